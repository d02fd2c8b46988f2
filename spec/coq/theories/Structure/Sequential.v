(** A net that never has the tokens for two actions at once orders all its actions. *)
From Pomcert Require Export Following.

Fixpoint both (l : list transition) : list formula :=
  match l with
  | [] => []
  | t :: later => ((λ u, covering (inputs t ++ inputs u)) <$> l) ++ both later
  end.
Definition concurrent (A : net) : formula :=
  AnyOf (both (filter (λ t, is_Some (shows t)) (transitions A))).

Lemma meets_both b l t u rest :
  t ∈ l → u ∈ l → b ≡ₚ inputs t ++ inputs u ++ rest → Exists (λ f, meets b f) (both l).
Proof.
  intros Ht Hu E. induction l as [|v l IH]; [by apply elem_of_nil in Ht|].
  cbn [both]. rewrite Exists_app, Exists_fmap, Exists_exists. unfold compose. setoid_rewrite meets_covering.
  destruct (proj1 (elem_of_cons _ _ _) Ht) as [<-|]; [left; exists u|].
  2: destruct (proj1 (elem_of_cons _ _ _) Hu) as [<-|]; [left; exists t|auto].
  all: split; [done|]; intros p; rewrite E, !count_app; lia.
Qed.

Lemma actions_head σ a P :
  actions σ = a :: P →
  ∃ σ1 x σ2, σ = σ1 ++ x :: σ2 ∧ actions σ1 = [] ∧ is_Some (shows (fired x)) ∧
             called x = name a ∧ causes x = past a ∧ actions σ2 = P.
Proof.
  induction σ as [|x σ IH]; [done|]. rewrite actions_cons. destruct (shows (fired x)) eqn:E.
  - intros [= <- <-]. exists [], x, σ. by rewrite E.
  - intros (σ1 & y & σ2 & -> & ? & ?)%IH. exists (x :: σ1), y, σ2. by rewrite actions_cons, E.
Qed.

Lemma actions_split σ P Q : actions σ = P ++ Q → ∃ σ1 σ2, σ = σ1 ++ σ2 ∧ actions σ2 = Q.
Proof.
  revert σ. induction P as [|a P IH]; intros σ E; [by exists [], σ|].
  apply actions_head in E as (σ1 & x & ? & -> & _ & _ & _ & _ & (σ2 & σ3 & -> & ?)%IH).
  exists (σ1 ++ x :: σ2), σ3. by rewrite <-app_assoc.
Qed.

Section sequential.
  Context (A : net) (Halone : ∀ b, reachable A b → ¬ meets b (concurrent A)).

  (** The silent firings that [y] needs do not need [x], so [x] and [y] would be enabled together. *)
  Lemma next_is_caused M x σ y M' :
    reachable A M.*1 → run M (x :: σ ++ [y]) M' → uses (transitions A) (x :: σ ++ [y]) →
    is_Some (shows (fired x)) → is_Some (shows (fired y)) →
    called x ≠ called y → called y ∉ causes x → called x ∈ causes y.
  Proof.
    intros HM H Huses [a Ea] [b Eb] Hne Hyx. apply dec_stable. intros Hxy.
    set (early z := called x ∉ stamp z).
    apply (run_partition (λ e, e ≠ called x) early) in H; [|unfold early; naive_solver].
    assert (¬ early x) as Hx by (unfold early; erewrite stamp_visible by done; set_solver +).
    assert (early y) as Hy by (unfold early; erewrite stamp_visible by done; set_solver +Hne Hxy).
    rewrite filter_cons_False, filter_cons_True, filter_app, filter_cons_True, filter_nil in H by done.
    rewrite <-app_assoc in H. apply run_cut in H as (K & HK & H).
    apply Forall_cons in Huses as [? [Hσ [? _]%Forall_cons]%Forall_app].
    eapply reachable_run in HK; [| |done].
    2: { rewrite Forall_forall in Hσ |- *. intros z [_ ?]%elem_of_list_filter. auto. }
    apply run_cons in H as (r1 & Ey & E1 & (r2 & Ex & E2 & _)%run_cons).
    apply split_apart in E2 as (r & E2 & _).
    2: { intros k [_ Ek]%elem_of_tokens_on ?. apply Hyx, elem_of_causes. exists k. split; [done|].
         erewrite Ek, stamp_visible by done. set_solver +. }
    apply (Halone _ HK), meets_any, (meets_both _ _ (fired y) (fired x) r.*1).
    1,2: apply elem_of_list_filter; by eauto.
    by rewrite E1, E2, !fmap_app, Ex, Ey.
  Qed.

  Lemma neighbours_ordered c P a b Q : net_language c A (P ++ a :: b :: Q) → name a ∈ past b.
  Proof.
    intros HP. pose proof (language_in_sequence _ _ _ HP) as Hseq.
    assert (in_sequence (a :: b :: Q)) as (Hn & Hp & _).
    { clear HP. induction P as [|? P IH]; [done|]. apply IH, Hseq. }
    destruct HP as (σ & M & H & Hσ & _ & E & _). apply actions_split in E as (σ0 & ρ0 & -> & E).
    apply actions_head in E as (σ1 & x & ρ1 & -> & _ & ? & Enx & Epx & E).
    apply actions_head in E as (σ2 & y & σ3 & -> & ? & ? & Eny & <- & _).
    replace (σ0 ++ σ1 ++ x :: σ2 ++ y :: σ3) with ((σ0 ++ σ1) ++ (x :: σ2 ++ [y]) ++ σ3) in *
      by (by simpl; rewrite <-!app_assoc).
    apply run_cut in H as (K & HK & (K' & H & _)%run_cut).
    apply Forall_app in Hσ as [? [? _]%Forall_app]. rewrite !names_cons in *. rewrite <-Enx.
    eapply next_is_caused; [eapply reachable_run; [exact HK|done|apply reachable_start]|done..| |].
    - rewrite Enx, Eny. set_solver +Hn.
    - rewrite Eny, Epx. set_solver +Hp.
  Qed.

  Lemma all_ordered c P b Q : net_language c A (P ++ b :: Q) → names P ⊆ past b.
  Proof.
    revert b Q. induction P as [|a P IH] using rev_ind; intros b Q H; [set_solver +|].
    rewrite <-app_assoc in H. pose proof (neighbours_ordered _ _ _ _ _ H) as Hab.
    assert (past a ⊆ past b) as Hsub by (apply (language_transitive _ _ _ H); [set_solver +..|done]).
    apply IH in H. rewrite names_app, names_cons. set_solver +H Hab Hsub.
  Qed.
End sequential.

(** An action depends on none but earlier ones. *)
Lemma past_is_earlier c A P b Q : net_language c A (P ++ b :: Q) → past b ⊆ names P.
Proof.
  intros (σ & M & H & _ & _ & E & _).
  enough (∀ K, run K σ M → ∀ D, (∀ k, k ∈ K → k.2 ⊆ D) → ∀ P, actions σ = P ++ b :: Q → past b ⊆ D ∪ names P) as Hrun.
  { etrans; [apply (Hrun _ H ∅), E|set_solver +]. by intros k [_ ->]%elem_of_tokens_on. }
  clear. induction 1 as [|K x rest σ M _ EK _ IH]; intros D HD P; [by destruct P|].
  setoid_rewrite EK in HD. setoid_rewrite elem_of_app in HD.
  assert (causes x ⊆ D) as Hx by (intros e (k & ? & ?)%elem_of_causes; eapply HD; eauto).
  unfold given, stamp in IH. rewrite actions_cons. destruct (shows _).
  - destruct P as [|a P]; intros [= <- E]; [set_solver +Hx|]. rewrite names_cons.
    apply (IH ({[called x]} ∪ D)) in E; [set_solver +E|].
    intros k [[_ ->]%elem_of_tokens_on|Hk]%elem_of_app; [set_solver +Hx|].
    specialize (HD k (or_intror Hk)). set_solver +HD.
  - apply IH. intros k [[_ ->]%elem_of_tokens_on|]%elem_of_app; auto.
Qed.

Definition check_sequential (s : semantics) (facts : facts_proof) (proof : prover) : prover := λ L R,
  check! require "semantics" (s = Refinement) in
  check! check_unreachable L (concurrent L) facts in proof L R.

Lemma traces_suffice c A B :
  (∀ b, reachable A b → ¬ meets b (concurrent A)) → included Traces c A B → included Refinement c A B.
Proof.
  intros Halone H P HP. destruct (H _ HP) as (Q & HQ & Hpaired). exists Q. split; [done|].
  apply Forall2_same_length_lookup_2; [by eapply Forall2_length|]. intros i a b Ha Hb.
  destruct (Forall2_lookup_lr _ _ _ _ _ _ Hpaired Ha Hb) as (? & ? & _). do 2 (split; [done|]).
  rewrite <-(take_drop_middle _ _ _ Ha) in HP. rewrite <-(take_drop_middle _ _ _ Hb) in HQ.
  apply past_is_earlier in HQ. apply (all_ordered _ Halone) in HP.
  rewrite (paired_name_set Traces _ (take i Q)) in HP by by apply Forall2_take. by etrans.
Qed.

Theorem sequential_sound s c facts proof :
  establishes Traces c proof → establishes s c (check_sequential s facts proof).
Proof.
  intros Hproof L R HL HR H. unfold check_sequential in H. required H as ->. passed H as [] Hfacts.
  exact (traces_suffice _ _ _ (unreachable_sound _ _ _ Hfacts) (Hproof _ _ HL HR H)).
Qed.
