(** The right net is the left one with further places, which never hold it back. *)
From Pomcert Require Export Hiding.

Definition exactly (F : bag) (size : N) : formula :=
  let ones := (λ p, (p, 1%Z)) <$> upto size in
  AllOf [covering F; Compare (Atom ones (summed (gathered ones) F))].
Definition ending (A : subject) : formula := AnyOf ((λ F, exactly F (places A)) <$> finals A).

Lemma meets_exactly b F size :
  meets b (exactly F size) ↔
  (∀ p, count p F ≤ count p b) ∧ ∀ p, (p < size)%N → count p b = count p F.
Proof.
  unfold exactly. rewrite meets_all, Forall_cons, Forall_singleton, meets_covering, meets_compare.
  unfold obeys. cbn [terms_of bound_of]. rewrite summed_spec.
  assert ((∀ p, (p < size)%N → count p b = count p F) ↔ Forall (λ p, count p b = count p F) (upto size)) as ->.
  { rewrite Forall_forall. by setoid_rewrite elem_of_upto. }
  enough ((∀ p, count p F ≤ count p b) → ∀ l, let ones := (λ p, (p, 1%Z)) <$> l in
    (weighed ones F ≤ weighed ones b)%Z ∧
    ((weighed ones b ≤ weighed ones F)%Z ↔ Forall (λ p, count p b = count p F) l)) as H.
  { split; intros [Hc ?]; (split; [done|]); by apply (H Hc). }
  intros Hc. induction l as [|p l [? IH]]; [simpl; by rewrite Forall_nil|].
  cbv zeta. rewrite Forall_cons, <-IH, fmap_cons. cbn [weighed fst snd]. specialize (Hc p). lia.
Qed.

Section extension.
  Context (c : bool) (L R : subject).

  Definition own (b : bag) : bag := filter (λ p, (p < places L)%N) b.
  Definition further (b : bag) : bag := filter (λ p, ¬ (p < places L)%N) b.
  Definition is_copy (t u : transition) : Prop :=
    shows u = shows t ∧ same_bag (own (inputs u)) (inputs t) ∧ same_bag (own (outputs u)) (outputs t).

  Definition blocked (e : transition * list transition) : formula :=
    AllOf (covering (inputs e.1) :: ((λ u, lacking (further (inputs u))) <$> e.2)).
  Definition stuck_at (pairs : list (transition * list transition)) : formula :=
    AnyOf ((blocked <$> pairs) ++ if c then [] else [AllOf [ending L; negated (ending R)]]).

  Lemma count_own p b : count p (own b) = if decide (p < places L)%N then count p b else 0.
  Proof. unfold own. by rewrite count_filter. Qed.

  Lemma copy_fires t copies K rest :
    ¬ meets K (blocked (t, copies)) → Forall (is_copy t) copies → own K ≡ₚ inputs t ++ rest →
    ∃ u r, u ∈ copies ∧ K ≡ₚ inputs u ++ r ∧ own (outputs u ++ r) ≡ₚ outputs t ++ rest.
  Proof.
    intros H Hcopies E. assert (∀ p, count p (inputs t) ≤ count p (own K)) as Hown.
    { intros p. rewrite E, count_app. lia. }
    assert (Exists (λ u, meets K (covering (further (inputs u)))) copies) as Hu.
    { apply dec_stable. intros Hn. apply H, meets_all. constructor.
      - apply meets_covering. intros p. specialize (Hown p). rewrite count_own in Hown. case_decide; simpl; lia.
      - apply Forall_fmap, Forall_forall. intros u ?. apply meets_lacking. intros ?%meets_covering.
        apply Hn, Exists_exists. eauto. }
    apply Exists_exists in Hu as (u & ? & Hu). rewrite meets_covering in Hu.
    eapply Forall_forall in Hcopies as (_ & Ein%same_bag_spec & Eout%same_bag_spec); [|done].
    destruct (count_included (inputs u) K) as [r Er].
    { intros p. specialize (Hown p). specialize (Hu p). rewrite <-Ein, !count_own in Hown.
      unfold further in Hu. rewrite count_filter in Hu. repeat case_decide; done. }
    exists u, r. do 2 (split; [done|]). unfold own in *. rewrite Er, filter_app, Ein in E.
    apply (inj (inputs t ++.)) in E. by rewrite filter_app, Eout, E.
  Qed.

  Context (pairs : list (transition * list transition)).
  Context (Hpairs : ∀ t, t ∈ transitions L →
    ∃ copies, (t, copies) ∈ pairs ∧ Forall (is_copy t) copies ∧ copies ⊆ transitions R).
  Context (Hfree : ∀ b, reachable R b → ¬ meets b (stuck_at pairs)).

  Lemma extension_follows M σ M' :
    run M σ M' → uses (transitions L) σ → ∀ K, reachable R K.*1 → own K.*1 ≡ₚ M.*1 →
    ∃ ρ K', run K ρ K' ∧ uses (transitions R) ρ ∧ own K'.*1 ≡ₚ M'.*1 ∧
            paired Traces (actions σ) (actions ρ).
  Proof.
    induction 1 as [M M' E|M x rest σ M' Ex E _ IH].
    { intros _ K _ EK. exists [], K. rewrite run_nil, <-E. by repeat constructor. }
    intros [(copies & ? & Hcopies & Hsub)%Hpairs ?]%Forall_cons K HK EK. rewrite E, fmap_app, Ex in EK.
    apply (copy_fires _ copies) in EK as (u & r & Hu & EK & Eown); [| |done].
    2: { intros ?. apply (Hfree _ HK), meets_any, Exists_app. left. apply Exists_fmap, Exists_exists. eauto. }
    eapply Forall_forall in Hcopies as [Es _]; [|done]. apply Hsub in Hu.
    apply (can_fire _ _ _ (called x)) in EK as (T & K1 & Hfire & E1).
    destruct IH with (K := K1) as (ρ & K' & Hρ & ? & ? & ?); [done|by eapply reachable_fire|..].
    { unfold own in *. by rewrite E1, fmap_app, places_given. }
    exists (Firing u T (called x) :: ρ), K'. split_and!; [apply (run_join _ _ _ _ _ Hfire Hρ)|by constructor|done|].
    rewrite !actions_cons. simpl. rewrite Es. by destruct (shows (fired x)); repeat constructor.
  Qed.

  Lemma extension_accepts K b :
    has_size R (places R) → reachable R K → own K ≡ₚ b → accepts c L b → accepts c R K.
  Proof.
    intros Hsize HK E Hb. pose proof (Hfree _ HK) as H. unfold stuck_at in H. destruct c; [by left|].
    destruct Hb as [|(F & ? & EF)]; [done|]. right. assert (meets K (ending R)) as HR.
    { apply dec_stable. intros ?%meets_negated. apply H, meets_any, Exists_app. right. left.
      apply meets_all. repeat constructor; [|done].
      apply meets_any, Exists_fmap, Exists_exists. exists F. split; [done|]. apply meets_exactly.
      split; intros p; rewrite <-EF, <-E, count_own; case_decide; done || lia. }
    unfold ending in HR. rewrite meets_any, Exists_fmap, Exists_exists in HR.
    destruct HR as (G & ? & [Hle Heq]%meets_exactly).
    exists G. split; [done|]. apply count_equal. intros p. specialize (Hle p).
    destruct (decide (p ∈ K)) as [|Hp]; [|rewrite count_elem in Hp; lia].
    by apply Heq, (proj1 (Forall_forall _ _) (reachable_size _ _ _ Hsize HK)).
  Qed.
End extension.

Global Instance is_copy_dec L t u : Decision (is_copy L t u).
Proof. unfold is_copy. apply _. Defined.

Definition check_extension (s : semantics) (c : bool) (copies : list (list N)) (facts : facts_proof) : prover :=
  λ L R,
  check! require "semantics" (s = Traces) in
  check! require "model" (has_size R (places R)) in
  check! require "extension-start" (same_bag (own L (initial R)) (initial L)) in
  let transition_at := table (transitions R) in
  let! copies := traverse (traverse transition_at) copies in
  check! each_pair "extension-copy" (λ t l, require "extension-copy" (Forall (is_copy L t) l))
    (transitions L) copies in
  check_unreachable R (stuck_at c L R (zip (transitions L) copies)) facts.

Theorem extension_sound s c copies facts : establishes s c (check_extension s c copies facts).
Proof.
  intros L R _ _ H. unfold check_extension in H. required H as ->. required H as Hsize.
  required H as Estart%same_bag_spec. passed H as lists Hlists%traverse_ok. passed H as [] Hcopies%each_pair_ok.
  pose proof (unreachable_sound _ _ _ H) as Hfree. clear H.
  intros P (σ & M & Hrun & Hσ & Hend & <- & Hn).
  eapply extension_follows with (2 := Hfree) (K := tokens_on (initial R) ∅) in Hrun
    as (ρ & K & Hρ & ? & E & Hpaired); [| |done|apply reachable_start|by rewrite !places_tokens_on].
  - exists (actions ρ). split; [|done]. exists ρ, K. rewrite <-(paired_names _ _ _ Hpaired).
    split_and!; [done..| |done|done]. eapply extension_accepts; [done..| |done|done].
    eapply reachable_run; [done..|apply reachable_start].
  - intros t [i Hi]%elem_of_list_lookup.
    destruct (Forall2_lookup_l _ _ _ _ _ Hcopies Hi) as (l & Hl & ?%require_ok). exists l. split_and!; [|done|].
    + apply (elem_of_list_lookup_2 _ i). by rewrite lookup_zip_with, Hi, Hl.
    + destruct (Forall2_lookup_r _ _ _ _ _ Hlists Hl) as (numbers & _ & Hnumbers%traverse_ok).
      intros u Hu. by destruct (Forall2_elem_r _ _ _ _ Hnumbers Hu) as (k & _ & ?%table_elem).
Qed.
