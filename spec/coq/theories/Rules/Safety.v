(** Evidence that no reachable marking has two tokens on a place. *)
From Pomcert Require Export Facts.

Inductive safety :=
  | Cover (sets : list (list place)) (empty : list place) | Markings (l : list bag)
  | SafeByFacts (proof : facts_proof).

Definition within (a b : bag) : bool :=
  let in_a := counter a in let in_b := counter b in bool_decide (Forall (λ p, in_a p ≤ in_b p) a).

Lemma within_spec a b : within a b ↔ ∀ p, count p a ≤ count p b.
Proof.
  unfold within. rewrite bool_decide_spec, Forall_forall. setoid_rewrite counter_spec.
  split; [|done]. intros H p. specialize (H p). rewrite count_elem in H. lia.
Qed.

(** * By sets of places that hold one token at most *)
Section cover.
  Context (sets_of : place → list N) (is_empty : place → bool).

  Let usable p := ¬ is_empty p ∧ sets_of p ≠ [].
  Let sparse (b : bag) := Forall usable b ∧ ¬ repeats (sort N.leb (b ≫= sets_of)).

  Definition check_cover (A : net) : result unit :=
    check! require "safety-empty" (Forall usable (initial A)) in
    check! require "safety-start" (rising (sort N.leb (initial A ≫= sets_of))) in
    each (λ t,
      if decide (sparse (inputs t)) then
        check! require "safety-empty" (Forall usable (outputs t)) in
        require "safety-step" (within (outputs t ≫= sets_of) (inputs t ≫= sets_of))
      else Ok ()) (transitions A).

  Lemma cover_sound A : check_cover A = Ok () → safe A.
  Proof.
    intros H. required H as H0. required H as H1%rising_NoDup. rewrite sort_spec in H1.
    intros b Hb. assert (Forall usable b ∧ NoDup (b ≫= sets_of)) as [Hu Hn].
    { induction Hb as [b E|b t rest b' _ [Hu Hn] Ht E E']; [by rewrite E|].
      rewrite E, Forall_app in Hu. rewrite E, bind_app in Hn.
      eapply each_ok in H; [|done]. rewrite decide_True in H.
      2: { split; [tauto|]. apply repeats_NoDup. rewrite sort_spec. by apply NoDup_app in Hn as []. }
      required H as ?. apply require_ok in H. rewrite within_spec in H.
      split; [rewrite E'; apply Forall_app; tauto|].
      rewrite E', bind_app. rewrite count_NoDup in Hn |- *.
      intros p. specialize (H p). specialize (Hn p). rewrite count_app in *. lia. }
    clear Hb. induction Hu as [|p b [_ Hp] _ IH]; [constructor|].
    rewrite bind_cons in Hn. apply NoDup_app in Hn as (_ & Hd & ?). constructor; [|auto].
    intros ?. destruct (sets_of p) as [|k ?] eqn:E; [done|].
    apply (Hd k); [left|]. apply elem_of_list_bind. exists p. rewrite E. split; [left|done].
  Qed.
End cover.

(** * By a closed list of markings *)
Definition check_closed (A : net) (markings : list bag) : result unit :=
  let listed : gset bag := list_to_set markings in
  check! require "safety-start" (sort N.leb (initial A) ∈ listed) in
  each (λ b,
    check! require "sorted" (rising b) in
    let marked := member b in
    each (λ t,
      if decide (Forall marked (inputs t) ∧ ¬ repeats (inputs t))
      then require "safety-step" (sort N.leb (outputs t ++ filter (.∉ inputs t) b) ∈ listed)
      else Ok ()) (transitions A)) markings.

Lemma closed_sound A markings : check_closed A markings = Ok () → safe A.
Proof.
  intros H. unfold check_closed in H. required H as H0%elem_of_list_to_set.
  intros b Hb. assert (∃ m, m ∈ markings ∧ b ≡ₚ m) as (m & Hm & ->).
  2: { eapply each_ok in H; [|done]. required H as ?. by apply rising_NoDup. }
  induction Hb as [b E|b t rest b' _ (m & Hm & Em) Ht E E'].
  { eexists. split; [done|]. by rewrite sort_spec. }
  eapply each_ok in H; [|done]. required H as Hn%rising_NoDup. eapply each_ok in H; [|done].
  rewrite Em in E. rewrite E in Hn. apply NoDup_app in Hn as (? & Hd & _).
  rewrite decide_True in H.
  2: { split; [|by apply repeats_NoDup]. apply Forall_forall. intros p ?.
       apply member_spec. rewrite E, elem_of_app. auto. }
  apply require_ok, elem_of_list_to_set in H. eexists. split; [done|].
  rewrite sort_spec, E', E, filter_app, filter_none, filter_all; [done|naive_solver..].
Qed.

(** * By facts *)
Definition check_uncrowded (A : net) (size : N) (proof : facts_proof) : result unit :=
  check! require "model" (has_size A size) in
  check_unreachable A (AnyOf ((λ p, at_least p 2) <$> upto size)) proof.

Lemma uncrowded_sound A size proof : check_uncrowded A size proof = Ok () → safe A.
Proof.
  intros H b Hb. unfold check_uncrowded in H. required H as Hsize. apply count_NoDup. intros p.
  apply dec_stable. intros ?. apply (unreachable_sound _ _ _ H b Hb), meets_any, Exists_fmap, Exists_exists.
  exists p. split; [|apply meets_at_least; lia]. apply elem_of_upto.
  apply (proj1 (Forall_forall _ _) (reachable_size _ _ _ Hsize Hb)), count_elem. lia.
Qed.

Definition check_safety (A : net) (size : N) (evidence : safety) : result unit :=
  match evidence with
  | Cover sets empty =>
      check! each (check_places size) (empty :: sets) in
      let sets_of := grouped (e ← numbered 0 sets; (λ p, (p, e.1)) <$> e.2) in
      let is_empty := member empty in
      check! require "safety-cover" (Forall (λ p, is_empty p ∨ sets_of p ≠ []) (below size)) in
      check_cover sets_of is_empty A
  | Markings markings => check! each (check_places size) markings in check_closed A markings
  | SafeByFacts proof => check_uncrowded A size proof
  end.

Theorem safety_sound A size evidence : check_safety A size evidence = Ok () → safe A.
Proof.
  destruct evidence; [| |apply uncrowded_sound]; intros H; unfold check_safety in H; skipped H.
  - skipped H. by eapply cover_sound.
  - by eapply closed_sound.
Qed.

(** The net as a subject, safe if there is evidence or [known] says so. *)
Definition examine (A : net) (size : N) (known : bool) (evidence : option safety) :=
  match evidence with
  | None => Ok (Subject A size known)
  | Some evidence => check! check_safety A size evidence in Ok (Subject A size true)
  end.

Lemma examine_sound A size known evidence B :
  examine A size known evidence = Ok B → (known → safe A) → vouched B ∧ net_of B = A.
Proof.
  destruct evidence; simpl; intros H ?; [passed H as [] ?%safety_sound|];
    injection H as <-; unfold vouched; auto.
Qed.
