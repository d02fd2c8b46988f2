(** Evidence that the left net, watched by the classes of the right one, never shows a fault. *)
From Pomcert Require Export Quotient Facts.

Record monitor := Monitor { monitor_facts : facts_proof; watcher : quotient; place_weights : list N }.

Section monitor.
  (** The places of the classes begin at [size]. [steps] has each edge of [G] with its source. *)
  Context (A : net) (size : N) (G : graph) (steps : list (N * arc N)).

  Definition event_of (t : transition) : option event := Does <$> shows t.
  Definition events_used : list (option event) :=
    as_set event_le (None :: Some Finishes :: (event_of <$> transitions A) ++ steps.*2.*1).
  Definition showing (e : option event) := filter (λ t, event_of t = e) (transitions A).
  Definition steps_with (e : option event) := filter (λ x : N * arc N, x.2.1 = e) steps.

  Definition watched (e : option event) (t : transition) : list transition :=
    if e then (λ x, Transition None (inputs t ++ [size + x.1]) (outputs t ++ [size + x.2.2]))%N <$> steps_with e
    else [t].
  Definition product : net :=
    Net (e ← events_used; showing e ≫= watched e) (initial A ++ [size + root G])%N [].

  Definition just (F : bag) : formula :=
    AllOf (covering F :: ((λ p, fewer p (S (count p F))) <$> upto size)).
  Definition can (e : option event) : formula :=
    AnyOf ((covering ∘ inputs <$> showing e) ++ if decide (e = Some Finishes) then just <$> finals A else []).
  Definition offered (e : option event) : formula := AnyOf ((λ x, at_least (size + x.1)%N 1) <$> steps_with e).
  Definition fault : formula :=
    AnyOf (((λ e, AllOf [can e; negated (offered e)]) <$> filter (.≠ None) events_used) ++
           [AllOf [negated (can None); AnyOf ((λ e, AllOf [offered e; negated (can e)]) <$> events_used)]]).

  Definition inside (b : bag) : Prop := Forall (λ p, p < size)%N b.
  Definition fits_in : Prop :=
    inside (initial A) ∧ Forall inside (finals A) ∧ Forall (λ t, inside (inputs t) ∧ inside (outputs t)) (transitions A).

  Context (Hfits : fits_in) (Hsteps : ∀ c a, (c, a) ∈ steps ↔ a ∈ arcs_of G c)
    (Hend : ∀ c d, (Some Finishes, d) ∈ arcs_of G c → arcs_of G d = [])
    (Hsafe : ∀ b, reachable product b → ¬ meets b fault).

  Lemma count_outside b p : inside b → (size ≤ p)%N → count p b = 0.
  Proof. intros H ?. induction H; simpl; [done|]. case_decide; [lia|done]. Qed.

  Lemma count_both b c p : inside b →
    count p (b ++ [size + c]%N) = if decide (p < size)%N then count p b else if decide (size + c = p)%N then 1 else 0.
  Proof. intros H. pose proof (count_outside b p H). rewrite count_app. simpl. repeat case_decide; lia. Qed.

  Lemma covering_both b c part : inside b → inside part →
    meets (b ++ [size + c]%N) (covering part) ↔ ∀ p, count p part ≤ count p b.
  Proof.
    intros Hb Hp. rewrite meets_covering. split; intros H p; specialize (H p); pose proof (count_outside _ p Hp);
      rewrite count_both in * by done; repeat case_decide; lia.
  Qed.

  Lemma offered_spec b c e : inside b → meets (b ++ [size + c]%N) (offered e) ↔ ∃ d, (e, d) ∈ arcs_of G c.
  Proof.
    intros Hb. unfold offered, steps_with. rewrite meets_any, Exists_fmap, Exists_exists. unfold compose.
    setoid_rewrite meets_at_least. setoid_rewrite elem_of_list_filter. split.
    - intros ([c' [e' d]] & [<- ?%Hsteps] & K). rewrite count_both in K by done. cbn [fst snd] in *.
      assert (c' = c) as -> by (repeat case_decide; lia). eauto.
    - intros [d ?%Hsteps]. exists (c, (e, d)). split; [done|]. rewrite count_both by done. cbn [fst]. repeat case_decide; lia.
  Qed.

  Lemma can_spec b c e : inside b → meets (b ++ [size + c]%N) (can e) ↔ ∃ s, net_step A (Some b) e s.
  Proof.
    intros Hb. destruct Hfits as (_ & HF & HT). rewrite Forall_forall in HF. rewrite Forall_forall in HT.
    assert (∀ F, F ∈ finals A → meets (b ++ [size + c]%N) (just F) ↔ b ≡ₚ F) as Hjust.
    { intros F Hin%HF. unfold just. rewrite meets_all, Forall_cons, covering_both, Forall_fmap, Forall_forall by done.
      unfold compose. setoid_rewrite meets_fewer. setoid_rewrite elem_of_upto. split.
      - intros [H1 H2]. apply count_equal. intros p. specialize (H1 p). specialize (H2 p).
        pose proof (count_outside _ p Hb). rewrite count_both in H2 by done. case_decide; lia.
      - intros E. split; intros p; [by rewrite E|]. intros ?. rewrite count_both by done.
        rewrite decide_True by done. rewrite E. lia. }
    unfold can, showing. rewrite meets_any, Exists_app, Exists_fmap, Exists_exists. unfold compose.
    setoid_rewrite elem_of_list_filter. split.
    - intros [(t & [<- Ht] & K)|K].
      + destruct (count_included _ _ (proj1 (covering_both _ _ _ Hb (proj1 (HT _ Ht))) K)) as [rest ?].
        eexists. by apply by_firing.
      + case_decide; [subst|by apply Exists_nil in K]. apply Exists_exists in K as (? & (F & -> & ?)%elem_of_list_fmap & K).
        exists None. apply (by_finishing _ _ F); [done|by apply Hjust].
    - intros [s Hs]. inversion Hs as [? t rest Ht E|? F ? ?]; subst; [left|right].
      + exists t. split; [done|]. apply covering_both; [done|by apply HT|]. intros p. rewrite E, count_app. lia.
      + rewrite decide_True by done. apply Exists_fmap, Exists_exists. exists F. split; [done|by apply Hjust].
  Qed.

  Lemma step_used s e t : net_step A s e t → e ∈ events_used.
  Proof.
    intros H. apply elem_of_as_set. right. destruct H; [right|left].
    apply elem_of_app. left. by apply (elem_of_list_fmap_1 event_of).
  Qed.

  Let Q := graph_system G.
  Definition watches (w : list event) (s : option bag) : Prop := ∃ c, walks Q (origin Q) w c ∧
    match s with Some b => inside b ∧ reachable product (b ++ [size + c]%N) | None => arcs_of G c = [] end.

  Lemma watches_step w s e t : watches w s → net_step A s e t → watches (w ++ option_list e) t.
  Proof.
    intros (c & Hw & Hs) Hstep. pose proof (step_used _ _ _ Hstep) as He.
    destruct s as [b|]; [|by inversion Hstep]. destruct Hs as [Hb Hr].
    assert (e ≠ None → ∃ d, (e, d) ∈ arcs_of G c) as Hd.
    { intros ?. apply (offered_spec b); [done|]. destruct (decide (Is_true (meets (b ++ [size + c]%N) (offered e)))); [done|].
      destruct (Hsafe _ Hr). apply meets_any, Exists_app. left. apply Exists_fmap, Exists_exists. exists e.
      split; [by apply elem_of_list_filter|]. apply meets_all.
      rewrite Forall_cons, Forall_singleton, meets_negated, can_spec by done. eauto. }
    inversion Hstep as [? u rest Hu E|]; subst.
    2: { destruct Hd as [d ?]; [done|]. exists d. split; [by eapply walks_snoc|eauto]. }
    assert (inside (ordered (outputs u ++ rest))).
    { destruct Hfits as (_ & _ & HT). rewrite Forall_forall in HT. destruct (HT u Hu). unfold inside in *.
      rewrite E, Forall_app in Hb. rewrite ordered_spec, Forall_app. tauto. }
    assert (∀ x, x ∈ watched (event_of u) u → x ∈ transitions product) as Hin.
    { intros x ?. apply elem_of_list_bind. exists (event_of u). split; [|done]. apply elem_of_list_bind.
      exists u. split; [done|by apply elem_of_list_filter]. }
    unfold event_of in Hin. destruct (shows u) as [a|]; cbn [fmap option_fmap option_map watched] in *.
    - destruct Hd as [d Hd]; [done|]. exists d. split; [by eapply walks_snoc|]. split; [done|].
      eapply (reach_step _ _ (Transition None (inputs u ++ [size + c]) (outputs u ++ [size + d]))%N rest); [done|..].
      + apply Hin, elem_of_list_fmap. exists (c, (Some (Does a), d)). split; [done|]. apply elem_of_list_filter. by rewrite Hsteps.
      + simpl. rewrite E, <-!app_assoc. f_equiv. apply Permutation_app_comm.
      + simpl. rewrite ordered_spec, <-!app_assoc. f_equiv. apply Permutation_app_comm.
    - exists c. simpl. rewrite app_nil_r. do 2 (split; [done|]).
      eapply (reach_step _ _ u (rest ++ [size + c]%N)); [done|apply Hin; left|by rewrite E, app_assoc|].
      by rewrite ordered_spec, app_assoc.
  Qed.

  Lemma watches_refusal w s X : watches w s → refuses (net_system A) s X → has_failure Q w X.
  Proof.
    intros (c & Hw & Hs) HX. exists c. split; [done|]. intros e d Hd. simpl in Hd.
    destruct s as [b|]; [|rewrite Hs in Hd; by apply elem_of_nil in Hd]. destruct Hs as [Hb Hr].
    destruct (decide (Is_true (meets (b ++ [size + c]%N) (can e)))) as [K|K].
    { apply can_spec in K as [t ?]; [|done]. by eapply HX. }
    destruct (Hsafe _ Hr). apply meets_any, Exists_app. right. left. apply meets_all.
    rewrite Forall_cons, Forall_singleton, meets_negated, can_spec by done. split; [by intros [t (? & ? & _)%HX]|].
    apply meets_any, Exists_fmap, Exists_exists. exists e. split.
    - apply elem_of_as_set. do 2 right. apply elem_of_app. right. apply Hsteps in Hd.
      apply (elem_of_list_fmap_1 fst _ (e, d)). by apply (elem_of_list_fmap_1 snd _ (c, (e, d))).
    - apply meets_all. rewrite Forall_cons, Forall_singleton, meets_negated, offered_spec by done. eauto.
  Qed.

  Definition load (weight : place → N) (b : bag) : N := foldr N.add 0%N (weight <$> b).
  Lemma load_app f a b : load f (a ++ b) = (load f a + load f b)%N.
  Proof. unfold load. induction a; csimpl; lia. Qed.
  Lemma load_same f a b : a ≡ₚ b → load f a = load f b.
  Proof. unfold load. induction 1; csimpl; lia. Qed.

  Lemma product_sound o f :
    (o = Divergences → Forall (λ t, shows t = None → load f (outputs t) < load f (inputs t))%N (transitions A)) →
    refines_in o (net_system A) Q.
  Proof.
    intros Hf. apply (by_invariant _ _ _ watches).
    - exists (root G). split; [constructor|]. simpl. unfold inside. rewrite ordered_spec. split; [apply Hfits|by apply reach_start].
    - intros w s e t _. apply watches_step.
    - intros w s (c & ? & _). by exists c.
    - intros _ w s X _. apply watches_refusal.
    - intros Ho%Hf. rewrite Forall_forall in Ho. exists (from_option (load f) 0%N). intros w s t _ _ Hs.
      simpl in Hs. remember None as e eqn:Ee in Hs. destruct Hs as [b u rest Hu E|]; [|done]. apply fmap_None in Ee.
      specialize (Ho u Hu Ee). simpl. rewrite (load_same _ _ _ E), (load_same _ _ _ (ordered_spec _)), !load_app. lia.
  Qed.
End monitor.

Definition check_monitor (o : observed) (proof : monitor) (A : net) (size : N) (B : net) : result unit :=
  let weight_at := table (place_weights proof) in
  let f p := match weight_at p with Ok w => w | Broken _ => 0%N end in
  check! require "monitor-weights" (o = Divergences →
    Forall (λ t, shows t = None → load f (outputs t) < load f (inputs t))%N (transitions A)) in
  let! G := graph_of B (watcher proof) in
  let steps := c ← as_set N.leb (state_classes (watcher proof)); pair c <$> arcs_of G c in
  (* The same graph, by construction from its steps. *)
  let own := Graph (root G) (grouped steps) in
  check! require "classes" (Forall (λ x, x.2.2 ∈ state_classes (watcher proof)) steps ∧ root G ∈ state_classes (watcher proof)) in
  check! require "model" (Forall (λ p, p < size)%N (initial A) ∧ Forall (Forall (λ p, p < size)%N) (finals A) ∧
    Forall (λ t, Forall (λ p, p < size)%N (inputs t) ∧ Forall (λ p, p < size)%N (outputs t)) (transitions A)) in
  check! require "classes" (Forall (λ x, x.2.1 = Some Finishes → arcs_of own x.2.2 = []) steps) in
  check_unreachable (product A size own steps) (fault A size steps) (monitor_facts proof).

Lemma restricted_sound o G (listed : list N) :
  let steps := c ← as_set N.leb listed; pair c <$> arcs_of G c in
  Forall (λ x, x.2.2 ∈ listed) steps → root G ∈ listed →
  refines_in o (graph_system (Graph (root G) (grouped steps))) (graph_system G).
Proof.
  intros steps Hc Hr. rewrite Forall_forall in Hc. set (own := graph_system (Graph _ _)).
  assert (∀ c e d, can_step own c e d ↔ (e, d) ∈ arcs_of G c ∧ c ∈ listed) as K.
  { intros c e d. simpl. rewrite elem_of_grouped. unfold steps. rewrite elem_of_list_bind.
    setoid_rewrite elem_of_list_fmap. setoid_rewrite elem_of_as_set. naive_solver. }
  assert (∀ w c, walks own (origin own) w c → c ∈ listed ∧ walks (graph_system G) (root G) w c) as HW.
  { apply walks_from_start; [split; [done|constructor]|]. intros w c e d [_ ?] Hs. split.
    - by apply elem_of_grouped, Hc in Hs.
    - apply K in Hs as [? _]. by eapply walks_snoc. }
  intros w Hw. split_and!.
  - intros [c [_ ?]%HW]. by exists c.
  - intros _ X (c & [? ?]%HW & HX). exists c. split; [done|]. intros e d ?. by apply (HX e d), K.
  - intros Ho (u & c & ? & [_ ?]%HW & D & ? & HD). apply (Hw Ho). exists u, c. do 2 (split; [done|]).
    exists D. split; [done|]. intros x (y & [? _]%K & ?)%HD. by exists y.
Qed.

Theorem monitor_sound o proof A size B :
  check_monitor o proof A size B = Ok () → refines_in o (net_system A) (net_system B).
Proof.
  intros H. unfold check_monitor in H. required H as Hf.
  passed H as G (_ & _ & HG)%(quotient_sound _ _ _ _ o (steps_listed B)).
  required H as [Hc Hr]. required H as Hfits. required H as Hend.
  eapply refines_in_trans; [|exact HG]. eapply refines_in_trans; [|exact (restricted_sound o G _ Hc Hr)].
  eapply product_sound; [exact Hfits| | |exact (unreachable_sound _ _ _ H)|exact Hf].
  - intros c a. symmetry. apply elem_of_grouped.
  - intros c d K%elem_of_grouped. rewrite Forall_forall in Hend. by apply Hend in K.
Qed.
