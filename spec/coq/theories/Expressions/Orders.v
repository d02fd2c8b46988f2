(** A pomset as a list of names with two relations. *)
From Pomcert Require Export Algebra.
From Pomcert Require Import Relabel.

Definition events (P : pomset) : list nat := name <$> P.
Definition labelled (P : pomset) (n : nat) (a : string) := ∃ x, x ∈ P ∧ name x = n ∧ label x = a.
Definition earlier (P : pomset) (m n : nat) := ∃ x, x ∈ P ∧ name x = n ∧ m ∈ past x.

Global Instance events_proper : Proper ((≡ₚ) ==> (≡ₚ)) events.
Proof. intros P Q. apply fmap_Permutation. Qed.
Global Instance labelled_proper : Proper ((≡ₚ) ==> (=) ==> (=) ==> iff) labelled.
Proof. intros P Q E ? ? -> ? ? ->. unfold labelled. by setoid_rewrite E. Qed.
Global Instance earlier_proper : Proper ((≡ₚ) ==> (=) ==> (=) ==> iff) earlier.
Proof. intros P Q E ? ? -> ? ? ->. unfold earlier. by setoid_rewrite E. Qed.

Lemma events_app P Q : events (P ++ Q) = events P ++ events Q.
Proof. apply fmap_app. Qed.
Lemma events_after d P : events (after d P) = events P.
Proof. unfold events, after. by rewrite <-list_fmap_compose. Qed.
Lemma names_events n P : n ∈ names P ↔ n ∈ events P.
Proof. apply elem_of_names. Qed.

Lemma labelled_nil n a : ¬ labelled [] n a.
Proof. by intros (? & ?%elem_of_nil & _). Qed.
Lemma earlier_nil m n : ¬ earlier [] m n.
Proof. by intros (? & ?%elem_of_nil & _). Qed.
Lemma labelled_cons x P n a : labelled (x :: P) n a ↔ name x = n ∧ label x = a ∨ labelled P n a.
Proof. unfold labelled. setoid_rewrite elem_of_cons. naive_solver. Qed.
Lemma earlier_cons x P m n : earlier (x :: P) m n ↔ name x = n ∧ m ∈ past x ∨ earlier P m n.
Proof. unfold earlier. setoid_rewrite elem_of_cons. naive_solver. Qed.
Lemma labelled_app P Q n a : labelled (P ++ Q) n a ↔ labelled P n a ∨ labelled Q n a.
Proof. unfold labelled. setoid_rewrite elem_of_app. naive_solver. Qed.
Lemma earlier_app P Q m n : earlier (P ++ Q) m n ↔ earlier P m n ∨ earlier Q m n.
Proof. unfold earlier. setoid_rewrite elem_of_app. naive_solver. Qed.
Lemma labelled_after d P n a : labelled (after d P) n a ↔ labelled P n a.
Proof. unfold after. induction P as [|x P IH]; [done|]. by rewrite fmap_cons, !labelled_cons, IH. Qed.
Lemma earlier_after d P m n : earlier (after d P) m n ↔ m ∈ d ∧ n ∈ events P ∨ earlier P m n.
Proof.
  unfold after, events. induction P as [|x P IH]; csimpl; [rewrite elem_of_nil; tauto|].
  rewrite !earlier_cons, IH, elem_of_cons. simpl. rewrite elem_of_union. intuition.
Qed.

Lemma earlier_event P m n : earlier P m n → n ∈ events P.
Proof. intros (x & ? & <- & _). by apply elem_of_list_fmap_1. Qed.
Lemma labelled_event P n : n ∈ events P ↔ ∃ a, labelled P n a.
Proof. unfold events, labelled. rewrite elem_of_list_fmap. naive_solver. Qed.

Lemma events_reorder P l : events P ≡ₚ l → ∃ Q, P ≡ₚ Q ∧ events Q = l.
Proof. intros (Q & -> & ?)%symmetry%Permutation_map_inv. by exists Q. Qed.

(** * The order of a list *)
Fixpoint before (w : list nat) (m n : nat) : Prop :=
  match w with [] => False | z :: w => m = z ∧ n ∈ w ∨ before w m n end.

Lemma before_elem w m n : before w m n → m ∈ w ∧ n ∈ w.
Proof. induction w; simpl; [done|]. rewrite !elem_of_cons. tauto. Qed.
Lemma before_app v w m n : before (v ++ w) m n ↔ before v m n ∨ m ∈ v ∧ n ∈ w ∨ before w m n.
Proof.
  induction v as [|z v IH]; simpl; [rewrite elem_of_nil; tauto|].
  rewrite IH, elem_of_app, elem_of_cons. tauto.
Qed.
Lemma before_asymmetric w m n : NoDup w → before w m n → ¬ before w n m.
Proof.
  induction 1 as [|z w ? _ IH]; simpl; [done|].
  pose proof (before_elem w m n). pose proof (before_elem w n m). intuition; subst; tauto.
Qed.
Lemma before_filter (l w : list nat) m n :
  before (filter (.∈ l) w) m n ↔ before w m n ∧ m ∈ l ∧ n ∈ l.
Proof.
  induction w as [|z w IH]; [simpl; tauto|]. rewrite filter_cons.
  case_decide; simpl; rewrite IH, ?elem_of_list_filter; intuition; subst; tauto.
Qed.

Lemma in_sequence_before P :
  in_sequence P ↔ NoDup (events P) ∧ ∀ m n, earlier P m n → m ∈ events P → before (events P) m n.
Proof.
  induction P as [|x P IH].
  { split; [|done]. split; [constructor|]. by intros ? ? ?%earlier_nil. }
  cbn [in_sequence]. rewrite IH, elem_of_disjoint. setoid_rewrite names_events.
  change (events (x :: P)) with (name x :: events P). rewrite NoDup_cons. cbn [before]. clear IH. split.
  - intros (? & Hx & ? & HP). split; [done|]. intros m n [[_ ?]|Hn]%earlier_cons Hm; [by destruct (Hx m)|].
    apply elem_of_cons in Hm as [|]; eauto using earlier_event.
  - intros [[Hx ?] HP]. split_and!; [done| |done|].
    + intros m ? ?. by destruct (HP m (name x)) as [[]|[]%before_elem]; [apply earlier_cons; auto|..].
    + intros m n ? ?. by destruct (HP m n) as [[-> _]|]; [apply earlier_cons; auto|by right|..].
Qed.

Lemma denotes_before c e P m n : denotes c e P → earlier P m n → before (events P) m n.
Proof.
  induction 1; try done; try (by intros ?%earlier_nil).
  - by intros [[_ ?%not_elem_of_empty]|?%earlier_nil]%earlier_cons.
  - rewrite earlier_app, earlier_after, events_app, events_after, before_app, names_events. tauto.
  - rewrite earlier_app, events_app, before_app. tauto.
Qed.

Lemma denotes_in_sequence c e P : denotes c e P → NoDup (events P) → in_sequence P.
Proof. intros. apply in_sequence_before. eauto using denotes_before. Qed.

Definition closed (P : pomset) : Prop := ∀ m n, earlier P m n → m ∈ events P ∧ n ∈ events P.

Lemma denotes_closed c e P : denotes c e P → closed P.
Proof. intros ? m n ?. by eapply before_elem, denotes_before. Qed.
Lemma language_closed c e P : expression_language c e P → closed P.
Proof. intros (_ & Q & H%denotes_closed & E) m n. rewrite E. apply H. Qed.
Lemma language_before c e P m n : expression_language c e P → earlier P m n → before (events P) m n.
Proof. intros H ?. apply in_sequence_before; [apply H|done|]. by eapply (language_closed _ _ _ H m n). Qed.

(** * Partners *)
Definition corresponds (s : semantics) (P Q : pomset) : Prop :=
  events P = events Q ∧ (∀ n a, labelled Q n a → labelled P n a) ∧
  ∀ m n, (s ≠ Traces → earlier Q m n → earlier P m n) ∧ (s = Pomsets → earlier P m n → earlier Q m n).

Lemma paired_corresponds s P Q : paired s P Q → corresponds s P Q.
Proof.
  intros H. split_and!; [by eapply paired_names|..].
  - intros n a (y & Hy & <- & <-). destruct (Forall2_elem_r _ _ _ _ H Hy) as (x & ? & ? & ? & _). by exists x.
  - intros m n. split.
    + intros ? (y & Hy & <- & ?). destruct (Forall2_elem_r _ _ _ _ H Hy) as (x & ? & Hx).
      exists x. split_and!; [done|apply Hx|by eapply (partners_past _ _ _ Hx)].
    + intros -> (x & Hx & <- & ?). destruct (Forall2_elem_l _ _ _ _ H Hx) as (y & ? & ? & _ & E).
      exists y. by rewrite E.
Qed.

Lemma corresponds_paired s P Q : NoDup (events P) → corresponds s P Q → paired s P Q.
Proof.
  intros HP (E & Hl & Ho). assert (NoDup (events Q)) as HQ by by rewrite <-E.
  apply Forall2_same_length_lookup_2; [by rewrite <-(fmap_length name P), <-(fmap_length name Q); f_equal|].
  intros i x y Hx Hy. assert (name x = name y) as En.
  { apply (f_equal (.!! i)) in E. unfold events in E. rewrite !list_lookup_fmap, Hx, Hy in E. by injection E. }
  apply elem_of_list_lookup_2 in Hx, Hy.
  assert (s ≠ Traces → past y ⊆ past x) as Hless.
  { intros Hs m ?. destruct (proj1 (Ho m (name x)) Hs) as (x' & ? & ? & ?); [by exists y|].
    by rewrite <-(same_name P x' x). }
  split_and!; [done| |destruct s; [|by apply Hless|done]].
  - destruct (Hl (name x) (label y)) as (x' & ? & ? & ?); [by exists y|]. by rewrite <-(same_name P x' x).
  - apply set_eq. intros m. split; [by apply Hless|]. intros ?.
    destruct (proj2 (Ho m (name y)) eq_refl) as (y' & ? & ? & ?); [by exists x|].
    by rewrite <-(same_name Q y' y).
Qed.
