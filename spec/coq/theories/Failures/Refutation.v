(** A run after which the left net has done, refuses or repeats too much. *)
From Pomcert Require Export States.

Section refutation.
  Context {S : Type} `{Countable S} (o : observed) (A B : system S).
  Context (steps : S → list (N * arc S)) (arcs : S → list (arc S)).

  (** Drops the states without a silent step to one that is left, until none is left. *)
  Fixpoint drains (fuel Z : list S) : bool :=
    match Z, fuel with
    | [], _ => true
    | _, [] => false
    | _, _ :: fuel =>
        let inside : gmap S unit := list_to_map ((λ s, (s, ())) <$> Z) in
        let Z' := filter (λ s, Exists (λ t, is_Some (inside !! t)) (targets None (arcs s))) Z in
        if decide (length Z' = length Z) then false else drains fuel Z'
    end.

  Definition settle (from : list S) : result (list S) :=
    let! Z := settled arcs from in
    check! (if decide (o = Divergences) then require "run-chaos" (drains Z Z) else Ok ()) in Ok Z.

  Definition take_step (s : S) (k : N) : result (arc S) :=
    found "run-enabled" (head (filter (λ x, x.1 = k) (steps s)).*2).

  Fixpoint follow_run (s : S) (Z : list S) (run : list N) : result (S * list S) :=
    match run with
    | [] => Ok (s, Z)
    | k :: run =>
        let! a := take_step s k in
        let! Z := if a.1 then settle (r ← Z; targets a.1 (arcs r)) else Ok Z in follow_run a.2 Z run
    end.

  Fixpoint go_round (s : S) (cycle : list N) : result S :=
    match cycle with
    | [] => Ok s
    | k :: cycle => let! a := take_step s k in check! require "run-cycle" (a.1 = None) in go_round a.2 cycle
    end.

  Definition check_refutation (run cycle : list N) : result unit :=
    let! Z := settle [origin B] in
    let! r := follow_run (origin A) Z run in
    let offers := (steps r.1).*2.*1 in
    match cycle, r.2 with
    | [], [] => Ok ()
    | [], _ => check! require "run-stable" (o ≠ OnlyTraces ∧ None ∉ offers) in
               require "run-refusal" (Forall (λ x, Exists (λ a, a.1 ∉ offers) (arcs x)) r.2)
    | _, _ => let! s := go_round r.1 cycle in require "run-cycle" (o = Divergences ∧ s = r.1)
    end.

  Context (HA : lists A (λ s, (steps s).*2)) (HB : lists B arcs).

  Lemma drains_sound (D : S → Prop) fuel Z s :
    (∀ x, D x → ∃ y, can_step B x None y ∧ D y) → drains fuel Z → (∀ x, D x → x ∈ Z) → ¬ D s.
  Proof.
    intros HD. revert Z. induction fuel as [|? fuel IH]; intros [|z Z] Hd HZ; try done;
      try by intros ?%HZ%elem_of_nil.
    cbn [drains] in Hd. case_decide; [done|]. apply (IH _ Hd). intros x Hx. apply elem_of_list_filter.
    split; [|auto]. apply Exists_exists. destruct (HD x Hx) as (y & ?%HB%elem_of_targets & Hy%HZ).
    exists y. split; [done|]. apply not_eq_None_Some. rewrite <-not_elem_of_list_to_map. intros [].
    apply (elem_of_list_fmap_1 fst _ (y, ())), elem_of_list_fmap. eauto.
  Qed.

  (** [Z] has all that [w] leads to, and the right system does not diverge on the way. *)
  Let tracks (w : list event) (Z : list S) :=
    (∀ r, walks B (origin B) w r → r ∈ Z) ∧ (o = Divergences → ¬ has_divergence B w).

  Lemma settle_sound w from Z :
    settle from = Ok Z → (∀ r, walks B (origin B) w r → ∃ x, x ∈ from ∧ walks B x [] r) →
    (∀ r, walks B (origin B) w r → r ∈ Z) ∧ (o = Divergences → ∀ r, walks B (origin B) w r → ¬ diverges B r).
  Proof.
    intros E Hf. unfold settle in E. passed E as Z' HZ. passed E as [] Hd. injection E as ->.
    assert (∀ r, walks B (origin B) w r → r ∈ Z) as K by (intros r ?; apply (settled_spec B _ _ _ HB HZ); auto).
    split; [done|]. intros Ho r ? (D & ? & HD). rewrite decide_True in Hd by done. apply require_ok in Hd.
    apply (drains_sound (λ x, D x ∧ walks B (origin B) w x) Z Z r); [|done|naive_solver|done].
    intros x [(y & Hy & ?)%HD Hx]. exists y. do 2 (split; [done|]). eapply walks_settle; [done|]. by apply (walks_one _ _ None).
  Qed.

  Lemma walks_last v r : walks B (origin B) v r → ∀ w a, v = w ++ [a] →
    ∃ x y, walks B (origin B) w x ∧ can_step B x (Some a) y ∧ walks B y [] r.
  Proof.
    intros Hw. apply (walks_from_start B (λ v r, walks B (origin B) v r ∧ ∀ w a, v = w ++ [a] →
      ∃ x y, walks B (origin B) w x ∧ can_step B x (Some a) y ∧ walks B y [] r)) in Hw; [tauto|..].
    { split; [constructor|by intros []]. }
    intros u t e x [Hu IH] Hs. split; [by eapply walks_snoc|]. intros w a. destruct e as [b|]; simpl.
    - intros [<- <-]%app_inj_tail. eauto using walks_nil.
    - rewrite app_nil_r. intros (y & z & ? & ? & ?)%IH. exists y, z. do 2 (split; [done|]).
      by apply (walks_snoc _ _ [] t None).
  Qed.

  Lemma take_step_sound s k a : take_step s k = Ok a → can_step A s a.1 a.2.
  Proof.
    intros (x & -> & [_ ?]%elem_of_list_filter)%found_ok%head_Some_elem_of%elem_of_list_fmap.
    apply HA. rewrite <-surjective_pairing. by apply elem_of_list_fmap_1.
  Qed.

  Lemma follow_run_sound run w s Z r :
    follow_run s Z run = Ok r → walks A (origin A) w s → tracks w Z → ∃ w, walks A (origin A) w r.1 ∧ tracks w r.2.
  Proof.
    revert w s Z. induction run as [|k run IH]; intros w s Z E Hs [HZ Hd]; cbn [follow_run] in E.
    { injection E as <-. by exists w. }
    passed E as [e t] ?%take_step_sound. passed E as Z' HZ'.
    apply (IH (w ++ option_list e) _ _ E); [by eapply walks_snoc|].
    destruct e as [a|]; cbn [fst option_list] in *; [|injection HZ' as <-; by rewrite app_nil_r].
    apply (settle_sound (w ++ [a])) in HZ' as [? Hn].
    - split; [done|]. intros Ho (u & x & [v Ev] & ? & ?). destruct v as [|b v _] using rev_ind.
      + rewrite app_nil_r in Ev. subst u. by apply (Hn Ho x).
      + rewrite app_assoc in Ev. apply app_inj_tail in Ev as [-> _]. apply (Hd Ho). exists u, x. split; [by exists v|done].
    - intros x Hx. destruct (walks_last _ _ Hx _ _ eq_refl) as (y & z & ?%HZ & ?%HB%elem_of_targets & ?).
      exists z. split; [|done]. apply elem_of_list_bind. eauto.
  Qed.

  Lemma go_round_sound cycle s t : go_round s cycle = Ok t → walks A s [] t.
  Proof.
    revert s. induction cycle as [|k cycle IH]; intros s E; cbn [go_round] in E; [injection E as <-; constructor|].
    passed E as [e x] ?%take_step_sound. required E as K. simpl in K. subst. eapply (walks_step _ _ None _ []); eauto.
  Qed.

  Theorem refutation_sound run cycle : check_refutation run cycle = Ok () → ¬ refines_in o A B.
  Proof.
    intros E Href. unfold check_refutation in E. passed E as Z0 H0. passed E as [s Z] Hr.
    apply (follow_run_sound _ []) in Hr as (w & Hw & HZ & Hd); [|constructor|].
    2: { apply (settle_sound []) in H0 as [? Hn]; [|intros; exists (origin B); split; [left|done]].
         split; [done|]. intros Ho (u & x & ->%prefix_nil_inv & ? & ?). by apply (Hn Ho x). }
    destruct (Href w Hd) as (Ht & Hf & Hdiv). cbn [fst snd] in *. destruct cycle as [|k cycle]; [destruct Z as [|z Z]|].
    - destruct Ht as [? ?%HZ%elem_of_nil]; [by exists s|done].
    - required E as [Ho Hst]. apply require_ok in E. rewrite Forall_forall in E.
      destruct (Hf Ho (λ a, Some a ∉ (steps s).*2.*1)) as (r & Hr%HZ%E & Hrf).
      + exists s. split; [done|]. intros e t He%HA%(elem_of_list_fmap_1 fst). destruct e; [eauto|done].
      + apply Exists_exists in Hr as ([e t] & (a & -> & ?)%HB%Hrf & ?). done.
    - passed E as t Hc. apply require_ok in E as [Ho ->]. apply (Hdiv Ho). exists w, s. do 2 (split; [done|]).
      cbn [go_round] in Hc. passed Hc as [e x] Hx%take_step_sound. required Hc as K. simpl in K, Hx, Hc. subst e.
      apply go_round_sound in Hc. exists (λ y, walks A y [] s). split; [constructor|].
      intros y [->|?]%walks_silently; eauto.
  Qed.
End refutation.
