(** Inclusion between expressions, in a form that every operator keeps.

    A world says of any events which labels they may have, which may be in sequence and which in
    parallel. Nothing is asked of these relations, so a world may have sets of events as its
    events. One expression lies [below] another if all events that fit the first fit the second. *)
From Pomcert Require Export Orders.

Record world := World {
  marks : nat → string → Prop; precedes : nat → nat → Prop; beside : nat → nat → Prop;
}.
Definition abreast (W : world) (m n : nat) : Prop := beside W m n ∧ beside W n m.
Definition across (R : nat → nat → Prop) (l k : list nat) : Prop := ∀ m n, m ∈ l → n ∈ k → R m n.

Definition product R (A B : list nat → Prop) (l : list nat) : Prop :=
  ∃ l1 l2, l ≡ₚ l1 ++ l2 ∧ A l1 ∧ B l2 ∧ across R l1 l2.

Inductive iterated R (A : list nat → Prop) : list nat → Prop :=
  | never : iterated R A []
  | again l l1 l2 : l ≡ₚ l1 ++ l2 → A l1 → iterated R A l2 → across R l1 l2 → iterated R A l.

Fixpoint fitting (W : world) (e : expression) (l : list nat) : Prop :=
  match e with
  | Zero => False
  | One => l = []
  | Act a => ∃ n, l = [n] ∧ marks W n a
  | Alt e f => fitting W e l ∨ fitting W f l
  | Seq e f => product (precedes W) (fitting W e) (fitting W f) l
  | Par e f => product (abreast W) (fitting W e) (fitting W f) l
  | Star e => iterated (precedes W) (fitting W e) l
  end.

(** Only [Pomsets] forbids to drop order, and under [Traces] the events are in one sequence. *)
Definition suits (s : semantics) (W : world) : Prop :=
  (s ≠ Pomsets → ∀ m n, beside W m n) ∧
  (s = Traces → ∃ w, NoDup w ∧ (∀ n a, marks W n a → n ∈ w) ∧ ∀ m n, precedes W m n ↔ before w m n).

Definition lies_below (s : semantics) (e f : expression) : Prop :=
  ∀ W l, suits s W → NoDup l → fitting W e l → fitting W f l.

Lemma below_weaken s s' e f : implies s s' → lies_below s e f → lies_below s' e f.
Proof. intros Hs H W l [Hb Hw]. apply H. destruct s, s'; try done; split; try done; intros _; by apply Hb. Qed.

Lemma fitting_reorder W e l k : l ≡ₚ k → fitting W e l → fitting W e k.
Proof.
  intros E. induction e; simpl; unfold product; try (by setoid_rewrite E); try tauto.
  - intros ->. by apply Permutation_nil_l in E.
  - intros (n & -> & ?). apply Permutation_singleton_l in E. eauto.
  - destruct 1; [apply Permutation_nil_l in E as <-; constructor|]. eapply again; [by rewrite <-E|done..].
Qed.

(** * Pomsets in a world *)
Definition respects (W : world) (P : pomset) : Prop :=
  (∀ n a, labelled P n a → marks W n a) ∧ (∀ m n, earlier P m n → precedes W m n) ∧
  ∀ m n, m ∈ events P → n ∈ events P → m ≠ n → ¬ earlier P m n → ¬ earlier P n m → beside W m n.

Global Instance respects_proper W : Proper ((≡ₚ) ==> iff) (respects W).
Proof. intros P Q E. unfold respects. by setoid_rewrite E. Qed.

Lemma respects_nil W : respects W [].
Proof. split_and!; [by intros ? ? ?%labelled_nil|by intros ? ? ?%earlier_nil|by intros ? ? ?%elem_of_nil]. Qed.

Section products.
  Context (W : world) (P Q : pomset).
  Hypotheses (HP : closed P) (HQ : closed Q) (Hn : NoDup (events P ++ events Q)).

  Local Ltac at_events m n :=
    pose proof (HP m n); pose proof (HP n m); pose proof (HQ m n); pose proof (HQ n m);
    pose proof (proj1 (proj2 (proj1 (NoDup_app _ _) Hn)) m);
    pose proof (proj1 (proj2 (proj1 (NoDup_app _ _) Hn)) n).
  Local Ltac spell := rewrite ?labelled_app, ?labelled_after, ?earlier_app, ?earlier_after,
    ?events_app, ?events_after, ?elem_of_app, ?names_events.

  Lemma respects_seq :
    respects W (P ++ after (names P) Q) ↔
    respects W P ∧ respects W Q ∧ across (precedes W) (events P) (events Q).
  Proof.
    split.
    - intros (Hl & Ho & Hb). repeat split; intros m n; intros.
      all: first [apply Hl|apply Ho|apply Hb]; spell; try tauto; at_events m n; tauto.
    - intros ((Hl & Ho & Hb) & (Hl' & Ho' & Hb') & Ha). split_and!; intros m n; spell.
      + intros []; auto.
      + intros [|[[]|]]; auto.
      + intros [] [] ? ? ?; [apply Hb| | |apply Hb']; tauto.
  Qed.

  Lemma respects_par :
    respects W (P ++ Q) ↔ respects W P ∧ respects W Q ∧ across (abreast W) (events P) (events Q).
  Proof.
    split.
    - intros (Hl & Ho & Hb). split_and!; [split_and!..|]; intros m n; intros; try split.
      all: first [apply Hl|apply Ho|apply Hb]; spell; try tauto; at_events m n; try tauto; intros ->; tauto.
    - intros ((Hl & Ho & Hb) & (Hl' & Ho' & Hb') & Ha). split_and!; intros m n; spell.
      + intros []; auto.
      + intros []; auto.
      + intros [] [] ? ? ?; [apply Hb|by destruct (Ha m n)|by destruct (Ha n m)|apply Hb']; tauto.
  Qed.
End products.

Lemma denotes_fitting W e P : denotes false e P → NoDup (events P) → respects W P → fitting W e (events P).
Proof.
  remember false as c eqn:Ec. induction 1 as [| | | | | |c e f P Q HP IHP HQ IHQ|c e f P Q HP IHP HQ IHQ| |c e P _ IH];
    try done; subst; simpl; auto.
  - intros _ [Hl _]. eexists. split; [done|]. apply Hl, labelled_cons. by left.
  - rewrite events_app, events_after. intros Hn (? & ? & ?)%respects_seq; eauto using denotes_closed.
    apply NoDup_app in Hn as (? & _ & ?). exists (events P), (events Q). auto.
  - rewrite events_app. intros Hn (? & ? & ?)%respects_par; eauto using denotes_closed.
    apply NoDup_app in Hn as (? & _ & ?). exists (events P), (events Q). auto.
  - constructor.
  - intros. destruct IH as (? & ? & ? & ? & ? & ?); [done..|]. by eapply again.
Qed.

Section witnesses.
  Context (W : world).
  Let witnessed e l := NoDup l → ∃ P, denotes false e P ∧ events P ≡ₚ l ∧ respects W P.

  Lemma witnessed_seq e f l : product (precedes W) (witnessed e) (witnessed f) l → witnessed (Seq e f) l.
  Proof.
    intros (l1 & l2 & E & He & Hf & Ha) Hn. rewrite E in Hn. pose proof Hn as (Hn1 & _ & Hn2)%NoDup_app.
    destruct (He Hn1) as (P & ? & EP & ?), (Hf Hn2) as (Q & ? & EQ & ?). eexists. split_and!; [by apply by_seq|..].
    - by rewrite events_app, events_after, EP, EQ.
    - apply respects_seq; eauto using denotes_closed; [by rewrite EP, EQ|].
      split_and!; [done..|]. intros m n. rewrite EP, EQ. apply Ha.
  Qed.

  Lemma fitting_denotes e l : fitting W e l → witnessed e l.
  Proof.
    revert l. induction e as [| |a|e IHe f IHf|e IHe f IHf|e IHe f IHf|e IHe]; intros l; simpl.
    - done.
    - intros -> _. exists []. auto using by_one, respects_nil.
    - intros (n & -> & ?) _. exists [Action n a ∅]. split_and!; [constructor|done|]. split_and!.
      + by intros ? ? [[<- <-]|?%labelled_nil]%labelled_cons.
      + by intros ? ? [[_ ?%not_elem_of_empty]|?%earlier_nil]%earlier_cons.
      + by intros ? ? ->%elem_of_list_singleton ->%elem_of_list_singleton.
    - intros [H%IHe|H%IHf] (P & ? & ?)%H; exists P; auto using by_left, by_right.
    - intros (l1 & l2 & ? & ? & ? & ?). apply witnessed_seq. exists l1, l2. auto.
    - intros (l1 & l2 & E & He%IHe & Hf%IHf & Ha) Hn. rewrite E in Hn. pose proof Hn as (Hn1 & _ & Hn2)%NoDup_app.
      destruct (He Hn1) as (P & ? & EP & ?), (Hf Hn2) as (Q & ? & EQ & ?). eexists. split_and!; [by apply by_par|..].
      + by rewrite events_app, EP, EQ.
      + apply respects_par; eauto using denotes_closed; [by rewrite EP, EQ|].
        split_and!; [done..|]. intros m n. rewrite EP, EQ. apply Ha.
    - induction 1 as [|l l1 l2]; [intros _; exists []; auto using by_leaving, respects_nil|].
      intros Hn. destruct (witnessed_seq e (Star e) l) as (P & ? & ?); [exists l1, l2; auto|done|].
      exists P. auto using by_looping.
  Qed.
End witnesses.

Lemma language_fitting W e P : expression_language false e P → respects W P → fitting W e (events P).
Proof.
  intros (Hn%in_sequence_NoDup & Q & ? & E) ?. apply (fitting_reorder _ _ (events Q)); [by rewrite E|].
  apply denotes_fitting; [done|by rewrite <-E..].
Qed.

(** * [lies_below] is inclusion of languages *)
Definition language_below (s : semantics) (e f : expression) : Prop :=
  ∀ P, expression_language false e P → ∃ Q, expression_language false f Q ∧ paired s P Q.

Theorem language_lies_below s e f : language_below s e f → lies_below s e f.
Proof.
  intros H W l [Hbeside Hw] Hn (P & He & El & HP)%fitting_denotes; [|done]. rewrite <-El in Hn.
  apply (fitting_reorder _ _ _ _ El). clear l El. destruct (decide (s = Traces)) as [->|Hs].
  - destruct Hw as (w & ? & Hmarks & Hw); [done|].
    destruct (events_reorder P (filter (.∈ events P) w)) as (P' & E & EP').
    { apply NoDup_Permutation; [done|by apply NoDup_filter|]. intros n. rewrite elem_of_list_filter.
      split; [|tauto]. intros Hin. split; [done|]. apply labelled_event in Hin as [a ?%HP]. eauto. }
    destruct (H P') as (Q & HQ & (EQ & Hl & _)%paired_corresponds).
    { split; [|by exists P]. apply in_sequence_before. split; [by rewrite <-E|]. intros m n Hmn _.
      rewrite <-E in Hmn. rewrite EP', before_filter, <-Hw. split; [by apply HP|by eapply denotes_closed]. }
    apply (fitting_reorder _ _ (events Q)); [by rewrite <-EQ, E|]. apply language_fitting; [done|]. split_and!.
    + intros n a ?%Hl. apply HP. by rewrite E.
    + intros m n Hmn%(language_before _ _ _ _ _ HQ). rewrite <-EQ, EP', before_filter, <-Hw in Hmn. tauto.
    + intros. by apply Hbeside.
  - destruct (H P) as (Q & HQ & (EQ & Hl & Ho)%paired_corresponds).
    { split; [by eapply denotes_in_sequence|by exists P]. }
    rewrite EQ. apply language_fitting; [done|]. destruct HP as (? & HPo & HPb). split_and!; [auto|..].
    + intros m n ?. by apply HPo, Ho.
    + intros m n. destruct (decide (s = Pomsets)); [|auto]. rewrite <-EQ. intros.
      pose proof (Ho m n). pose proof (Ho n m). apply HPb; tauto.
Qed.

Theorem lies_language_below s e f : lies_below s e f → language_below s e f.
Proof.
  intros H P HP. pose proof (in_sequence_NoDup _ (proj1 HP)) as Hn. fold (events P) in Hn.
  pose proof (λ m n, language_before _ _ _ m n HP) as Hbefore.
  set (W := World (labelled P) (if decide (s = Traces) then before (events P) else earlier P)
                  (λ m n, s = Pomsets → ¬ earlier P m n)).
  assert (fitting W f (events P)) as (Q' & Hf & (Q & E & EQ)%events_reorder & HQ)%fitting_denotes; [| |done].
  { apply H; [|done|apply language_fitting; [done|]].
    - split; [by intros ? m n ?|]. intros ->. exists (events P). split_and!; [done| |done].
      intros n a ?. apply labelled_event. by exists a.
    - split_and!; simpl; [done|case_decide; auto|done]. }
  rewrite E in HQ. destruct HQ as (Hl & Ho & Hb). simpl in Hl, Ho, Hb. exists Q. split.
  - split; [|by exists Q']. apply in_sequence_before. rewrite EQ. split; [done|].
    intros m n Hmn%Ho _. case_decide; auto.
  - apply corresponds_paired; [done|]. split_and!; [done..|]. intros m n. split.
    + intros ? Hmn%Ho. by case_decide.
    + intros -> Hmn. rewrite decide_False in Ho by done. pose proof (Hbefore _ _ Hmn) as Hfirst.
      pose proof (before_asymmetric _ _ _ Hn Hfirst). pose proof (before_elem _ _ _ Hfirst) as [].
      assert (Decision (earlier Q m n)) as [|Hno]; [|done|].
      { destruct (decide (Exists (λ x, name x = n ∧ m ∈ past x) Q)) as [Hx|Hx];
          rewrite Exists_exists in Hx; [by left|by right]. }
      destruct (Hb m n); rewrite ?EQ; try done; [by intros ->|auto].
Qed.
