(** The rules by which runs and linear facts settle a property (spec/questions.md). *)
From Pomcert Require Export Conditions Facts Verdicts.

Inductive property_evidence :=
  | ByRun (run : list N) | ByFacts (proof : facts_proof) | BySafety (proof : safety)
  | ByBound (most : Z) (proof : facts_proof) | ByPump (stem pump : list N)
  | ByStarving (run : list N) (action : N) (proof : facts_proof).

Definition overflow (size : N) (most : Z) : formula :=
  Compare (Atom ((λ p, (p, -1)%Z) <$> upto size) (- most - 1)).

Lemma overflow_spec size most b p :
  ¬ meets b (overflow size most) → (p < size)%N → count p b ≤ Z.to_nat most.
Proof.
  unfold overflow. rewrite meets_compare, <-elem_of_upto. unfold obeys. cbn [terms_of bound_of].
  intros H Hp. assert (∀ l, weighed ((λ p, (p, -1)%Z) <$> l) b ≤ 0)%Z as Hl.
  { induction l; csimpl; lia. }
  apply elem_of_list_split in Hp as (l & k & Hp). rewrite Hp, fmap_app, weighed_terms in H.
  csimpl in H. pose proof (Hl l). pose proof (Hl k). lia.
Qed.

Lemma pump_unbounded A σ ρ M K :
  reaches A σ M → goes (moves_of A) M ρ K → above K M → ¬ has_property A Bounded.
Proof.
  intros HM HK [Hle [p Hp]] [most H].
  assert (∀ n, ∃ σ J, reaches A σ J ∧ includes J M ∧ n ≤ J p) as Hn.
  { induction n as [|n (τ & J & HJ & HJM & ?)]; [exists σ, M; split_and!; [done|by intros ?|lia]|].
    exists (τ ++ ρ), (λ q, K q + (J q - M q)). split_and!; [|intros q; specialize (Hle q)|specialize (HJM p)]; try lia.
    apply goes_app. exists J. split; [done|].
    eapply goes_equal; [apply (goes_framed _ _ _ _ (λ q, J q - M q) HK)| |done].
    intros q. specialize (HJM q). simpl. lia. }
  destruct (Hn (S most)) as (τ & J & HJ & _ & ?). specialize (H _ _ HJ p). lia.
Qed.

Section rules.
  Context (A : net) (size : N) (sized : has_size A size).
  Local Notation move_at := (table (transitions A)).

  (** The markings of which a reachable one settles the question, and how it does. *)
  Definition target (q : question) : formula :=
    match q with
    | Always c => negated (formula_of move_at c)
    | Sometimes c => formula_of move_at c
    | Capped places most => AnyOf ((λ p, at_least p (S most)) <$> default (upto size) places)
    | DeadlockFree errors => AllOf (lacking <$> (inputs <$> transitions A) ++ ends_of A errors)
    | Live actions => if actions_of A actions then AnyOf [] else deadlocked A
    | Bounded => AnyOf []
    end.
  Definition on_arrival (q : question) : verdict := match q with Sometimes _ => Holds | _ => Fails end.
  Definition on_avoidance (q : question) : verdict := match q with Sometimes _ => Fails | _ => Holds end.
  Definition is_about_markings (q : question) : bool := match q with Bounded | Live _ => false | _ => true end.

  Lemma dead_stays b ρ K a :
    meets b (deadlocked A) → goes (moves_of A) (state_of b) ρ K → ¬ enables_one A K a.
  Proof.
    unfold deadlocked. rewrite meets_all, Forall_fmap, Forall_forall. intros H.
    assert (∀ e, e ∈ moves_of A → ¬ includes (state_of b) (need e)) as Hdead.
    { intros e He. apply meets_lacking, H. rewrite <-(numbered_snd 0 (transitions A)).
      by apply elem_of_list_fmap_1. }
    destruct ρ as [|e ρ]; [|intros (? & ? & _); by destruct (Hdead e)].
    intros E (e & ? & _ & Hen). apply (Hdead e); [done|]. intros p. by rewrite E.
  Qed.

  Lemma arrival_settles q σ b :
    reaches A σ (state_of b) → meets b (target q) → is_verdict_on (on_arrival q) (has_property A q).
  Proof.
    intros Hb. destruct q as [c|c|places most|errors| |actions]; cbn [target on_arrival is_verdict_on has_property].
    - rewrite meets_negated, (formula_of_spec A (state_of b)) by done. eauto.
    - rewrite (formula_of_spec A (state_of b)) by done. eauto.
    - rewrite meets_any, Exists_fmap, Exists_exists. intros (p & ? & Hp%meets_at_least) Hall.
      specialize (Hall _ _ Hb p). unfold state_of in Hall. destruct places; simpl in *; intuition lia.
    - rewrite meets_all, Forall_fmap, Forall_forall. intros H Hall.
      destruct (Hall _ _ Hb) as (c & Hc%H%meets_lacking & ?). by apply Hc.
    - done.
    - destruct (actions_of A actions) as [|a ?]; [done|]. intros H Hall.
      destruct (Hall _ _ Hb a) as (ρ & K & ? & ?); [left|]. by eapply dead_stays.
  Qed.

  Lemma beyond_size b p : reachable A b → (p < size)%N ∨ count p b = 0.
  Proof using sized.
    intros H%(reachable_size _ size); [|done]. rewrite Forall_forall in H.
    specialize (H p). rewrite count_elem in H. lia.
  Qed.

  Lemma avoidance_settles q :
    is_about_markings q → (∀ b, reachable A b → ¬ meets b (target q)) →
    is_verdict_on (on_avoidance q) (has_property A q).
  Proof using sized.
    intros Hq H. destruct q as [c|c|places most|errors| |]; [..|done|done].
    all: cbn [target on_avoidance is_verdict_on has_property] in *.
    - intros σ M (b & Hb%H & E)%reaches_reachable. rewrite meets_negated in Hb.
      apply (formula_of_spec A M b E). destruct (meets _ _); tauto.
    - intros (σ & M & (b & Hb%H & E)%reaches_reachable & ?). by apply Hb, (formula_of_spec A M).
    - intros σ M (b & Hb & E)%reaches_reachable p Hp. rewrite E. unfold state_of.
      apply Nat.nlt_ge. intros Hmore. apply (H b Hb), meets_any, Exists_fmap, Exists_exists.
      exists p. split; [|by apply meets_at_least]. destruct places; [done|].
      apply elem_of_upto. destruct (beyond_size b p Hb); lia.
    - intros σ M (b & Hb%H & E)%reaches_reachable. rewrite meets_all, Forall_fmap in Hb.
      apply not_Forall_Exists, Exists_exists in Hb as (c & ? & Hc); [|apply _].
      exists c. split; [done|]. apply (covering_includes M b E). simpl in Hc.
      change (¬ meets b (lacking c)) in Hc. rewrite meets_lacking, <-meets_covering in Hc.
      destruct (meets _ _); tauto.
  Qed.

  Definition judge_property (q : question) (e : property_evidence) : result verdict :=
    let reach := replay move_at (sort N.leb (initial A)) in
    match q, e with
    | _, ByRun run =>
        let! r := reach run in check! require "target" (meets r.2 (target q)) in Ok (on_arrival q)
    | Bounded, ByBound most proof => check! check_unreachable A (overflow size most) proof in Ok Holds
    | Bounded, ByPump stem pump =>
        let! before := reach stem in let! later := replay move_at before.2 pump in
        check! require "pump" (exceeds later.2 before.2) in Ok Fails
    | (Bounded | Capped _ 1), BySafety proof => check! check_safety A size proof in Ok Holds
    | Live actions, ByStarving run k proof =>
        let! a := table (actions_of A actions) k in let! r := reach run in
        check! check_unreachable (Net (transitions A) r.2 (finals A)) (enabling move_at a) proof in Ok Fails
    | _, ByFacts proof =>
        check! require "relevance" (is_about_markings q) in
        check! check_unreachable A (target q) proof in Ok (on_avoidance q)
    | _, _ => Broken "relevance"
    end.

  Lemma reach_sound run r : replay move_at (sort N.leb (initial A)) run = Ok r → reaches A r.1 (state_of r.2).
  Proof.
    destruct r. intros H%replay_sound. eapply goes_equal; [done| |done].
    intros p. unfold state_of. by rewrite sort_spec.
  Qed.

  Lemma safe_capped proof : check_safety A size proof = Ok () → ∀ σ M p, reaches A σ M → M p ≤ 1.
  Proof.
    intros H%safety_sound σ M p (b & Hb%H & E)%reaches_reachable. rewrite E. by apply count_NoDup.
  Qed.

  Theorem property_judged q e v : judge_property q e = Ok v → is_verdict_on v (has_property A q).
  Proof using sized.
    intros H. destruct e as [run|proof|proof|most proof|stem pump|run k proof].
    - assert (judge_property q (ByRun run) =
              let! r := replay move_at (sort N.leb (initial A)) run in
              check! require "target" (meets r.2 (target q)) in Ok (on_arrival q)) as E
        by (by destruct q as [| |? [|[|]]| | |]).
      rewrite E in H. passed H as r ?%reach_sound. required H as ?. injection H as <-.
      by eapply arrival_settles.
    - assert (judge_property q (ByFacts proof) =
              check! require "relevance" (is_about_markings q) in
              check! check_unreachable A (target q) proof in Ok (on_avoidance q)) as E
        by (by destruct q as [| |? [|[|]]| | |]).
      rewrite E in H. required H as ?. passed H as [] Hp. injection H as <-.
      apply avoidance_settles; [done|]. by eapply unreachable_sound.
    - destruct q as [| |? [|[|]]| | |]; try discriminate H; cbn [judge_property] in H.
      all: passed H as [] Hp; injection H as <-; try exists 1; intros ????; intros; by eapply safe_capped.
    - destruct q as [| |? [|[|]]| | |]; try discriminate H; cbn [judge_property] in H.
      passed H as [] Hp. injection H as <-. exists (Z.to_nat most).
      intros σ M (b & Hb & E)%reaches_reachable p. rewrite E. unfold state_of.
      destruct (beyond_size b p Hb); [|lia]. eapply overflow_spec; [|done]. by eapply unreachable_sound.
    - destruct q as [| |? [|[|]]| | |]; try discriminate H; cbn [judge_property] in H.
      passed H as before ?%reach_sound. passed H as [ρ later] ?%replay_sound.
      required H as ?%exceeds_spec. injection H as <-. by eapply pump_unbounded.
    - destruct q as [| |? [|[|]]| | |]; try discriminate H; cbn [judge_property] in H.
      passed H as a Ha%table_elem. passed H as r Hr%reach_sound. passed H as [] Hp. injection H as <-.
      intros Hall. destruct (Hall _ _ Hr a Ha) as (ρ & K & HK & ?).
      apply (reaches_reachable (Net (transitions A) r.2 (finals A))) in HK as (b & Hb & E).
      eapply unreachable_sound; [done..|]. by apply (enabling_spec A K).
  Qed.
End rules.

Definition check_property (v : verdict) (m : model) (q : question) (e : property_evidence) :=
  let! A := finishing_net "subject" true m in
  let! plain := found "subject" (source_net (source_of m)) in
  check! require "subject" (has_size A plain.2) in
  check! match q with
         | Always c | Sometimes c => require "index" (in_range plain.2 (N.of_nat (length (transitions A))) c)
         | Capped (Some l) _ | DeadlockFree (Some l) => require "subject" (Forall (λ p, p < plain.2)%N l)
         | _ => Ok ()
         end in
  let! proved := judge_property A plain.2 q e in
  require "conclusion" (proved = v).

Theorem property_sound v m q e : check_property v m q e = Ok () → settles_property v m q.
Proof.
  intros H. unfold check_property in H. passed H as A ?%finishing_net_spec. skipped H.
  required H as ?. skipped H. passed H as proved Hv. apply require_ok in H as <-.
  exists A. split; [done|]. by eapply property_judged.
Qed.
