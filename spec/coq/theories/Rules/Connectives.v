(** Formulas that the rules build, and what they say. *)
From Pomcert Require Export Formulas Sides.
Local Open Scope Z_scope.

Definition obeys (b : bag) (a : atom) : Prop := weighed (terms_of a) b ≤ bound_of a.

Lemma meets_compare b a : meets b (Compare a) ↔ obeys b a.
Proof. simpl. by rewrite Is_true_true, Z.leb_le. Qed.
Lemma meets_all b l : meets b (AllOf l) ↔ Forall (λ f, meets b f) l.
Proof. apply forallb_True. Qed.
Lemma meets_any b l : meets b (AnyOf l) ↔ Exists (λ f, meets b f) l.
Proof. apply existb_True. Qed.

Lemma formula_induction (P : formula → Prop) :
  (∀ a, P (Compare a)) → (∀ l, Forall P l → P (AllOf l)) → (∀ l, Forall P l → P (AnyOf l)) →
  ∀ f, P f.
Proof.
  intros Ha Hall Hany. fix IH 1. intros [a|l|l]; [apply Ha|apply Hall|apply Hany].
  all: induction l; constructor; [apply IH|assumption].
Qed.

Global Instance weighed_proper w : Proper ((≡ₚ) ==> (=)) (weighed w).
Proof. intros a b E. induction w as [|e w IH]; simpl; [done|]. by rewrite IH, E. Qed.
Global Instance meets_proper : Proper ((≡ₚ) ==> (=) ==> (=)) meets.
Proof.
  intros a b E f ? <-. induction f as [|l H|l H] using formula_induction; simpl; [by rewrite E|..].
  all: induction H; simpl; congruence.
Qed.
Lemma weighed_app w a b : weighed w (a ++ b) = weighed w a + weighed w b.
Proof. induction w as [|e w IH]; simpl; [done|]. rewrite IH, count_app. lia. Qed.
Lemma weighed_nil w : weighed w [] = 0.
Proof. induction w; simpl; lia. Qed.
Lemma weighed_terms v w b : weighed (v ++ w) b = weighed v b + weighed w b.
Proof. induction v; simpl; lia. Qed.

Definition scaled (k : Z) (w : list (place * Z)) : list (place * Z) := (λ e, (e.1, k * e.2)) <$> w.
Lemma weighed_scaled k w b : weighed (scaled k w) b = k * weighed w b.
Proof. unfold scaled. induction w as [|e w IH]; csimpl; [|rewrite IH]; lia. Qed.

Definition opposite (a : atom) : atom := Atom (scaled (-1) (terms_of a)) (- bound_of a - 1).
Lemma obeys_opposite b a : obeys b (opposite a) ↔ ¬ obeys b a.
Proof. unfold obeys. cbn [opposite terms_of bound_of]. rewrite weighed_scaled. lia. Qed.

Fixpoint negated (f : formula) : formula :=
  match f with
  | Compare a => Compare (opposite a)
  | AllOf l => AnyOf (map negated l)
  | AnyOf l => AllOf (map negated l)
  end.

Lemma meets_negated b f : meets b (negated f) ↔ ¬ meets b f.
Proof.
  induction f as [|l H|l H] using formula_induction; cbn [negated].
  { by rewrite !meets_compare, obeys_opposite. }
  all: simpl; induction H as [|f l Hf _ IH]; simpl; [tauto|].
  all: rewrite andb_True, orb_True, Hf, IH; destruct (meets b f); simpl; tauto.
Qed.

Definition at_least (p : place) (n : nat) : formula := Compare (Atom [(p, -1)] (- Z.of_nat n)).
Definition fewer (p : place) (n : nat) : formula := Compare (Atom [(p, 1)] (Z.of_nat n - 1)).
Definition covering (c : bag) : formula := AllOf ((λ p, at_least p (count p c)) <$> as_set N.leb c).
Definition lacking (c : bag) : formula := AnyOf ((λ p, fewer p (count p c)) <$> as_set N.leb c).
Definition deadlocked (A : net) : formula := AllOf (lacking ∘ inputs <$> transitions A).

Lemma meets_at_least b p n : meets b (at_least p n) ↔ (n ≤ count p b)%nat.
Proof. unfold at_least. rewrite meets_compare. unfold obeys. cbn [weighed terms_of bound_of fst snd]. lia. Qed.
Lemma meets_fewer b p n : meets b (fewer p n) ↔ (count p b < n)%nat.
Proof. unfold fewer. rewrite meets_compare. unfold obeys. cbn [weighed terms_of bound_of fst snd]. lia. Qed.

Lemma meets_covering b c : meets b (covering c) ↔ ∀ p, (count p c ≤ count p b)%nat.
Proof.
  unfold covering. rewrite meets_all, Forall_fmap, Forall_forall. unfold compose.
  setoid_rewrite meets_at_least. setoid_rewrite elem_of_as_set. setoid_rewrite count_elem.
  split; intros H p; specialize (H p); lia.
Qed.

Lemma meets_lacking b c : meets b (lacking c) ↔ ¬ ∀ p, (count p c ≤ count p b)%nat.
Proof.
  rewrite <-meets_covering. unfold lacking, covering. rewrite meets_any, meets_all.
  induction (as_set _ c) as [|p l IH].
  - rewrite !fmap_nil, Exists_nil, Forall_nil. tauto.
  - rewrite !fmap_cons, Exists_cons, Forall_cons, IH, meets_fewer, meets_at_least.
    destruct (decide (count p c ≤ count p b)%nat); intuition lia.
Qed.

(** * All the places of a net *)
Definition upto (size : N) : list place := Z.to_N <$> seqZ 0 (Z.of_N size).
Lemma elem_of_upto size p : p ∈ upto size ↔ (p < size)%N.
Proof.
  unfold upto. rewrite elem_of_list_fmap. setoid_rewrite elem_of_seqZ.
  split; [intros (? & ? & ?)|exists (Z.of_N p)]; lia.
Qed.

Definition has_size (A : net) (size : N) : Prop :=
  Forall (λ p, (p < size)%N) (initial A) ∧
  Forall (λ t, Forall (λ p, (p < size)%N) (outputs t)) (transitions A).
Global Instance has_size_dec A size : Decision (has_size A size).
Proof. unfold has_size. apply _. Defined.

Lemma reachable_size A size b : has_size A size → reachable A b → Forall (λ p, (p < size)%N) b.
Proof.
  intros [? HT]. rewrite Forall_forall in HT. induction 1 as [b E|b t rest b' _ IH ? E E']; [by rewrite E|].
  rewrite E, Forall_app in IH. rewrite E', Forall_app. destruct IH. auto.
Qed.
