(** Evidence by pairs of a left class and right classes. *)
From Pomcert Require Export Quotient Sequential.

Record pair_node := PairNode { left_class : N; right_set : N; next_nodes : list N }.
Record pairs := Pairs {
  left_quotient : quotient; class_sets : list (list N); pair_nodes : list pair_node; right_quotient : quotient;
}.

Section pairs.
  Context (o : observed) (L R : graph) (set_at : N → result (list N)) (node_at : N → result pair_node).

  Definition check_reach (from : list N) (set : N) : result unit :=
    let! wanted := set_at set in
    check! require "pair-set" (wanted ≠ []) in
    let given := member from in
    if decide (Forall given wanted) then Ok () else
    let! Z := settled (arcs_of R) from in let inside := member Z in require "pair-reach" (Forall inside wanted).

  Definition loops (G : graph) (c : N) : Prop := o = Divergences ∧ (None, c) ∈ arcs_of G c.

  Global Instance loops_dec G c : Decision (loops G c).
  Proof. unfold loops. apply _. Defined.

  Definition check_pair (n : pair_node) : result unit :=
    let! U := set_at (right_set n) in let out := arcs_of L (left_class n) in
    if decide (Exists (loops R) U) then Ok () else
    check! require "pair-divergence" (¬ loops L (left_class n)) in
    check! require "pair-refusal" (o = OnlyTraces ∨ None ∈ out.*1 ∨
                                   Exists (λ r, Forall (λ a, a.1 ∈ out.*1) (arcs_of R r)) U) in
    each_pair "pair-edges" (λ (a : arc N) k,
      let! m := node_at k in
      check! require "pair-edges" (left_class m = a.2) in
      check_reach (if a.1 then r ← U; targets a.1 (arcs_of R r) else U) (right_set m)) out (next_nodes n).

  Let A := graph_system L.
  Let B := graph_system R.
  Let reached (w : list event) (set : N) := ∃ U, set_at set = Ok U ∧ U ≠ [] ∧ ∀ r, r ∈ U → walks B (origin B) w r.

  Lemma reach_sound w from set :
    check_reach from set = Ok () → (∀ r, r ∈ from → walks B (origin B) w r) → reached w set.
  Proof.
    intros H Hf. unfold check_reach in H. passed H as U ?. required H as ?. exists U. do 2 (split; [done|]).
    intros r Hr. case_decide as K.
    - rewrite Forall_forall in K. by apply Hf, member_spec, K.
    - passed H as Z HZ. apply require_ok in H. rewrite Forall_forall in H.
      apply H, member_spec, (settled_spec B _ _ _ (graph_listed R) HZ) in Hr as (x & ?%Hf & ?). by eapply walks_settle.
  Qed.

  Lemma graphs_sound first :
    descending L → (∀ k n, node_at k = Ok n → check_pair n = Ok ()) →
    node_at 0%N = Ok first → left_class first = root L → check_reach [root R] (right_set first) = Ok () →
    refines_in o A B.
  Proof.
    intros Hdown Hnodes H0 E0 Hr0.
    assert (∀ w (U : list N), (o = Divergences → ¬ has_divergence B w) →
              (∀ r, r ∈ U → walks B (origin B) w r) → ¬ Exists (loops R) U) as Hcalm.
    { intros w U Hw HU (r & ?%HU & ? & ?)%Exists_exists. apply Hw; [done|]. exists w, r.
      do 2 (split; [done|]). exists (eq r). split; [done|]. intros ? <-. by exists r. }
    apply (by_invariant _ _ _ (λ w c, ∃ k n, node_at k = Ok n ∧ left_class n = c ∧ reached w (right_set n))).
    - exists 0%N, first. do 2 (split; [done|]). eapply reach_sound; [done|].
      intros ? ->%elem_of_list_singleton. constructor.
    - intros w ? e c Hw (k & n & H%Hnodes & <- & U & EU & _ & HU) Hs.
      unfold check_pair in H. rewrite EU in H. cbn [bind] in H. rewrite decide_False in H by eauto.
      skipped H. skipped H. apply each_pair_ok in H. destruct (Forall2_elem_l _ _ _ _ H Hs) as (j & _ & K).
      passed K as m ?. required K as ?. exists j, m. do 2 (split; [done|]). eapply reach_sound; [done|].
      destruct e as [a|]; cbn [fst]; [|by rewrite app_nil_r].
      intros r (y & ?%elem_of_targets & ?%HU)%elem_of_list_bind. by eapply walks_snoc.
    - intros w ? (_ & ? & _ & _ & [|r U] & _ & ? & HU); [done|]. exists r. apply HU. left.
    - intros Ho w ? X Hw (k & n & H%Hnodes & <- & U & EU & _ & HU) Hs.
      unfold check_pair in H. rewrite EU in H. cbn [bind] in H. rewrite decide_False in H by eauto.
      skipped H. required H as [?|[K|K]]; [done|..].
      + apply elem_of_list_fmap in K as ([e t] & E & (? & ? & _)%Hs). by simplify_eq/=.
      + apply Exists_exists in K as (r & ?%HU & K). exists r. split; [done|].
        by eapply (refuses_as_much A B _ _ _ _ _ (graph_listed L) (graph_listed R)).
    - intros Ho. exists id. intros w ? c Hw (k & n & H%Hnodes & <- & U & EU & _ & HU) Hs.
      unfold check_pair in H. rewrite EU in H. cbn [bind] in H. rewrite decide_False in H by eauto.
      required H as K. pose proof (Hdown _ _ Hs). assert (c ≠ left_class n); [|simpl; lia].
      intros ->. by apply K.
  Qed.
End pairs.

Definition check_pairs (o : observed) (proof : pairs) (A B : net) : result unit :=
  let! L := graph_of A (left_quotient proof) in
  let! R := graph_of B (right_quotient proof) in
  let size := N.of_nat (length (state_classes (right_quotient proof))) in
  let left_size := N.of_nat (length (state_classes (left_quotient proof))) in
  check! require "pair-set" (Forall (λ U, U ≠ [] ∧ Forall (λ r, r < size)%N U) (class_sets proof)) in
  check! require "index" (Forall (λ n, left_class n < left_size)%N (pair_nodes proof)) in
  let set_at := table (class_sets proof) in let node_at := table (pair_nodes proof) in
  let! first := node_at 0%N in
  check! require "pair-start" (left_class first = root L) in
  check! check_reach R set_at [root R] (right_set first) in
  each (check_pair o L R set_at node_at) (pair_nodes proof).

Theorem pairs_sound o proof A B : check_pairs o proof A B = Ok () → refines_in o (net_system A) (net_system B).
Proof.
  intros H. unfold check_pairs in H.
  passed H as L (Hd & HL & _)%(quotient_sound _ _ _ _ o (steps_listed A)).
  passed H as R (_ & _ & HR)%(quotient_sound _ _ _ _ o (steps_listed B)).
  skipped H. skipped H. passed H as first H0. required H as E0. passed H as [] Hr.
  eapply refines_in_trans; [done|]. eapply refines_in_trans; [|done].
  eapply graphs_sound; [done| |done..]. intros k n ?%table_elem. by eapply each_ok.
Qed.

(** * The same evidence for [traces] with [prefixes] *)
Definition endless (A : net) : net := Net (transitions A) (initial A) [].

Lemma run_walks A M σ M' :
  run M σ M' → uses (transitions A) σ →
  walks (net_system A) (Some (ordered M.*1)) (Does ∘ label <$> actions σ) (Some (ordered M'.*1)).
Proof.
  induction 1 as [? ? E|M x rest σ M' Ex E _ IH].
  { intros _. rewrite (ordered_same M.*1 M'.*1) by (by rewrite E). constructor. }
  intros [Hx Hw%IH]%Forall_cons. rewrite fmap_app, places_given in Hw.
  eapply (walks_step _ _ (Does <$> shows (fired x))) in Hw.
  - rewrite actions_cons. by destruct (shows (fired x)).
  - apply by_firing; [done|]. by rewrite ordered_spec, E, fmap_app, Ex.
Qed.

Lemma walks_run A s w t : walks (net_system (endless A)) s w t →
  ∀ b (M : list token) P, s = Some b → M.*1 ≡ₚ b → w = Does ∘ label <$> P →
  ∃ σ M', run M σ M' ∧ uses (transitions A) σ ∧ paired Traces P (actions σ).
Proof.
  induction 1 as [|? ? ? ? ? [? u rest Hu Eb|? ? ?%elem_of_nil] _ IH]; [| |done]; intros b0 M P Es EM Ew.
  { destruct P; [|done]. exists [], M. split_and!; by constructor. }
  injection Es as <-. rewrite Eb in EM.
  destruct (can_fire _ _ _ (from_option name 0 (head P)) EM) as (T & K & Hrun & EK).
  rewrite <-(ordered_spec (outputs u ++ rest)) in EK.
  destruct (IH _ K (if shows u then tail P else P) eq_refl EK) as (σ & M' & Hσ & ? & ?).
  { destruct (shows u), P; by simplify_eq/=. }
  eexists (_ :: σ), M'. split_and!; [exact (run_join _ _ _ _ _ Hrun Hσ)|by constructor|].
  rewrite actions_cons. cbn [fired called]. destruct (shows u), P; simplify_eq/=; try done. by constructor.
Qed.

Lemma traces_sound proof A B : check_pairs OnlyTraces proof (endless A) (endless B) = Ok () → included Traces true A B.
Proof.
  intros H. apply pairs_sound in H. intros P (σ & M & Hσ & ? & _ & <- & ?).
  apply (run_walks (endless A)) in Hσ; [|done]. rewrite places_tokens_on in Hσ.
  destruct (proj1 (H (Does ∘ label <$> actions σ) ltac:(done))) as [t Ht]; [by eexists|].
  destruct (walks_run _ _ _ _ Ht _ (tokens_on (initial B) ∅) (actions σ) eq_refl) as (ρ & K & ? & ? & Hp); [|done|].
  { by rewrite places_tokens_on, ordered_spec. }
  exists (actions ρ). split; [|done]. exists ρ, K. split_and!; [done|done|by left|done|].
  by rewrite <-(paired_names _ _ _ Hp).
Qed.

Definition has_one_token (A : net) : Prop :=
  length (initial A) = 1 ∧ Forall (λ t, length (inputs t) = 1 ∧ length (outputs t) = 1) (transitions A).
Global Instance has_one_token_dec A : Decision (has_one_token A).
Proof. unfold has_one_token. apply _. Defined.

Lemma one_token_alone A b : has_one_token A → reachable A b → ¬ meets b (concurrent A).
Proof.
  intros [H0 HT] Hb. rewrite Forall_forall in HT. assert (length b = 1) as Hl.
  { induction Hb as [b E|b t rest b' _ IH [? ?]%HT E E']; [by rewrite E|].
    rewrite E, app_length in IH. rewrite E', app_length. lia. }
  unfold concurrent. rewrite meets_any. set (l := filter _ _).
  assert (∀ t, t ∈ l → length (inputs t) = 1) as K by (by intros t [_ [? _]%HT]%elem_of_list_filter).
  clearbody l. induction l as [|t l IH]; [by intros ?%Exists_nil|]. cbn [both].
  intros [(u & Hu%K & H)%Exists_fmap%Exists_exists|]%Exists_app; [|apply IH; [intros; apply K; by right|done]].
  destruct (count_included _ _ (proj1 (meets_covering _ _) H)) as [rest E].
  rewrite E, !app_length, (K t) in Hl by left. lia.
Qed.

Definition check_trace_pairs (s : semantics) (c : bool) (proof : pairs) (A B : net) : result unit :=
  check! require "semantics" (c = true ∧ (s = Traces ∨ s = Refinement ∧ has_one_token A)) in
  check_pairs OnlyTraces proof (endless A) (endless B).

Theorem trace_pairs_sound s c proof A B : check_trace_pairs s c proof A B = Ok () → included s c A B.
Proof.
  intros H. required H as [-> [->|[-> ?]]]; apply traces_sound in H; [done|].
  apply traces_suffice; [|done]. intros b. by apply one_token_alone.
Qed.
