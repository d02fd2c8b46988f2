(** A derivation between two expressions, from laws that are claims about smaller nets. *)
From Pomcert Require Export Hiding.
From Pomcert Require Import Correct Instances Finishing.

Record law (A : Type) := Law {
  law_left : list term; law_right : list term; law_semantics : semantics; law_proof : A;
}.
Arguments law_left {_}. Arguments law_right {_}. Arguments law_semantics {_}. Arguments law_proof {_}.

(** Each letter comes with an earlier step. *)
Inductive inference :=
  | InContext (context : list term) (letters : list (string * N))
  | OfLaw (number : N) (letters : list (string * N))
  | InChain (first second : N).

Record derivation (A : Type) := Derivation {
  derived_left : list term; derived_right : list term;
  laws : list (law A); inferences : list inference;
}.
Arguments derived_left {_}. Arguments derived_right {_}. Arguments laws {_}. Arguments inferences {_}.

Notation inequality := (expression * expression)%type.

(** An expression and its net. *)
Definition spelt (terms : list term) : result (expression * subject) :=
  let! A := found "schema" (translate terms) in
  let! e := found "schema" (expression_of terms) in Ok (e, Subject A.1 A.2 true).

Lemma spelt_sound terms e (A : subject) :
  spelt terms = Ok (e, A) →
  expression_of terms = Some e ∧ vouched A ∧ ∀ c P, net_language c A P ↔ expression_language c e P.
Proof.
  intros H. unfold spelt in H. passed H as [B size] HB.
  apply found_ok, translate_correct in HB as (? & e' & ? & ?).
  passed H as e'' He%found_ok. simplify_eq/=. by unfold vouched.
Qed.

Definition check_law {A} (inner : semantics → bool → A → prover) (s : semantics) (x : law A) :=
  check! require "semantics" (implies (law_semantics x) s) in
  let! L := spelt (law_left x) in
  let! R := spelt (law_right x) in
  check! inner (law_semantics x) false (law_proof x) L.2 R.2 in Ok (law_semantics x, (L.1, R.1)).

Definition lawful (s : semantics) (x : semantics * inequality) : Prop :=
  implies x.1 s ∧ lies_below x.1 x.2.1 x.2.2.

Lemma law_sound {A} inner s (x : law A) y :
  (∀ s c p, establishes s c (inner s c p)) → check_law inner s x = Ok y → lawful s y.
Proof.
  intros Hinner H. unfold check_law in H. required H as Hs.
  passed H as [e L] (_ & VL & HL)%spelt_sound. passed H as [f R] (_ & VR & HR)%spelt_sound.
  passed H as [] Hincl. apply Hinner in Hincl; [|done..]. injection H as <-. split; [done|].
  apply language_lies_below. intros P (Q & ?%HR & ?)%HL%Hincl. eauto.
Qed.

(** The sides of each letter. A label that is not listed stands for itself. *)
Definition sides (known : Nmap inequality) (letters : list (string * N)) : result (string → inequality) :=
  let! entries := traverse (λ x, let! y := found "index" (known !! x.2) in Ok (x.1, y)) letters in
  let table : gmap string inequality := list_to_map entries in
  check! require "substitution-letters" (size table = length letters) in
  Ok (λ a, default (Act a, Act a) (table !! a)).

Definition instance (σ : string → inequality) (x : inequality) : inequality :=
  (normal (λ a, (σ a).1) x.1, normal (λ a, (σ a).2) x.2).

Definition infer (law_at : N → result (semantics * inequality)) (known : Nmap inequality) (x : inference) :=
  match x with
  | InContext terms letters =>
      let! e := spelt terms in let! σ := sides known letters in Ok (instance σ (e.1, e.1))
  | OfLaw number letters =>
      let! y := law_at number in
      check! require "substitution-traces" (y.1 = Traces → letters = []) in
      let! σ := sides known letters in Ok (instance σ y.2)
  | InChain first second =>
      let! y := found "index" (known !! first) in
      let! z := found "index" (known !! second) in
      check! require "substitution-chain" (y.2 = z.1) in Ok (y.1, z.2)
  end.

(** What the last step concludes. *)
Fixpoint conclude law_at (known : Nmap inequality) (next : N) (steps : list inference) : result inequality :=
  match steps with
  | [] => found "substitution-conclusion" (known !! N.pred next)
  | x :: steps => let! y := infer law_at known x in conclude law_at (<[next := y]> known) (N.succ next) steps
  end.

Section inferences.
  Context (s : semantics) (law_at : N → result (semantics * inequality)).
  Hypothesis Hlaws : ∀ k y, law_at k = Ok y → lawful s y.
  Let valid (x : inequality) := lies_below s x.1 x.2.
  Let all_valid (known : Nmap inequality) := ∀ k x, known !! k = Some x → valid x.

  Lemma sides_sound known letters σ : all_valid known → sides known letters = Ok σ → ∀ a, valid (σ a).
  Proof.
    intros Hknown H a. unfold sides in H. passed H as entries He%traverse_ok. skipped H. injection H as <-.
    destruct (list_to_map _ !! a) as [y|] eqn:E; [|by intros ? ?]. apply elem_of_list_to_map_2 in E.
    destruct (Forall2_elem_r _ _ _ _ He E) as (entry & _ & H). passed H as z Hz%found_ok. simplify_eq/=. eauto.
  Qed.

  Lemma infer_sound known x y : all_valid known → infer law_at known x = Ok y → valid y.
  Proof.
    intros Hknown H. destruct x as [terms letters|number letters|first second]; cbn [infer] in H.
    - passed H as e _. passed H as σ Hσ. injection H as <-.
      apply below_normal, below_context. by eapply sides_sound.
    - passed H as [s' [e f]] [Hs Hef]%Hlaws. required H as Ht. passed H as σ Hσ. injection H as <-.
      apply below_normal. simpl in *. intros W l ? ? ?.
      apply (below_context s (λ a, (σ a).1)); [by eapply sides_sound|done..|].
      eapply (below_weaken s' s _ _ Hs); [|done..]. destruct (decide (s' = Traces)) as [E|]; [|by apply below_instance].
      rewrite (Ht E) in Hσ. injection Hσ as <-. change (lies_below s' (substitute Act e) (substitute Act f)).
      by rewrite !substitute_nothing.
    - passed H as a Ha%found_ok%Hknown. passed H as b Hb%found_ok%Hknown. required H as E. injection H as <-.
      intros W l ? ? ?. apply Hb; [done..|]. rewrite <-E. by apply Ha.
  Qed.

  Lemma conclude_sound steps known next y : all_valid known → conclude law_at known next steps = Ok y → valid y.
  Proof.
    revert known next. induction steps as [|x steps IH]; intros known next Hknown H; cbn [conclude] in H.
    - by eapply Hknown, found_ok.
    - passed H as z Hz. apply IH in H; [done|]. intros k ? [[_ <-]|[_ ?]]%lookup_insert_Some; eauto using infer_sound.
  Qed.
End inferences.

Definition check_substitution {A} (inner : semantics → bool → A → prover) (s : semantics) (c : bool)
    (x : derivation A) (first second : A) : prover := λ L R,
  check! require "substitution-prefixes" (c = true → Forall (λ t, ¬ is_zero t) (derived_left x)) in
  let! E := spelt (derived_left x) in
  let! F := spelt (derived_right x) in
  let! proved := traverse (check_law inner s) (laws x) in
  let! y := conclude (table proved) ∅ 0 (inferences x) in
  check! require "substitution-conclusion" (y = (normal Act E.1, normal Act F.1)) in
  check! inner s c first L E.2 in inner s c second F.2 R.

Theorem substitution_sound {A} inner s c (x : derivation A) first second :
  (∀ s c p, establishes s c (inner s c p)) → establishes s c (check_substitution inner s c x first second).
Proof.
  intros Hinner L R VL VR H. unfold check_substitution in H. required H as Hzero.
  passed H as [e E] (He & VE & HE)%spelt_sound. passed H as [f F] (_ & VF & HF)%spelt_sound.
  passed H as proved Hproved%traverse_ok. passed H as y Hy. required H as ->. passed H as [] Hfirst.
  apply (included_trans _ _ _ E); [by eapply Hinner|]. apply (included_trans _ _ _ F); [|by eapply Hinner].
  apply (conclude_sound s) in Hy; [| |intros k ?; by rewrite lookup_empty].
  2: { intros k z Hz%table_elem. destruct (Forall2_elem_r _ _ _ _ Hproved Hz) as (? & _ & ?). by eapply law_sound. }
  apply below_normal in Hy. rewrite !substitute_nothing in Hy. apply lies_language_below in Hy.
  assert (included s false E F); [intros P (Q & ?%HF & ?)%HE%Hy; eauto|].
  destruct c; [|done]. eapply included_prefixes; eauto using finishing_terms.
Qed.
