(** A graph of classes has the traces, the failures and the divergences of its system. *)
From Pomcert Require Export States.

Record graph := Graph { root : N; arcs_of : N → list (arc N) }.
Definition graph_system (G : graph) : system N := System (root G) (λ c e d, (e, d) ∈ arcs_of G c).
Lemma graph_listed G : lists (graph_system G) (arcs_of G).
Proof. done. Qed.

Section equivalence.
  Context {S : Type} (A : system S) (G : graph) (Z : S → Prop) (class rank : S → N).
  Let Q := graph_system G.
  Definition sinks (s : S) (a : arc S) : Prop := a.1 = None ∧ class a.2 = class s ∧ (rank a.2 < rank s)%N.

  Context (Hstart : Z (origin A)) (Hroot : root G = class (origin A))
    (Hclosed : ∀ s e t, Z s → can_step A s e t → Z t)
    (Hshown : ∀ s e t, Z s → can_step A s e t → sinks s (e, t) ∨ (e, class t) ∈ arcs_of G (class s))
    (Hbottom : ∀ s, Z s → (∃ t, can_step A s None t ∧ sinks s (None, t)) ∨
       (∀ e t, can_step A s e t → ¬ sinks s (e, t)) ∧
       ∀ e c, (e, c) ∈ arcs_of G (class s) → ∃ u t, walks A s [] u ∧ can_step A u e t ∧ class t = c).

  Lemma walks_inside s w t : walks A s w t → Z s → Z t.
  Proof. induction 1; eauto. Qed.

  Lemma to_bottom s : Z s → ∃ b, walks A s [] b ∧ class b = class s ∧
    (∀ e t, can_step A b e t → (e, class t) ∈ arcs_of G (class s)) ∧
    ∀ e c, (e, c) ∈ arcs_of G (class s) → ∃ u t, walks A b [] u ∧ can_step A u e t ∧ class t = c.
  Proof.
    remember (rank s) as n eqn:E. revert s E. induction (N.lt_wf_0 n) as [n _ IH]. intros s -> Hs.
    destruct (Hbottom s Hs) as [(t & Ht & _ & <- & Hr)|[Hn ?]].
    - destruct (IH _ Hr t) as (b & ? & ?); [eauto..|]. exists b. split; [|done].
      by eapply (walks_step _ _ None _ []).
    - exists s. split_and!; [constructor|done| |done]. intros e t Ht.
      destruct (Hshown _ _ _ Hs Ht); [by destruct (Hn e t)|done].
  Qed.

  Lemma mimic s e c :
    Z s → (e, c) ∈ arcs_of G (class s) → ∃ u t, walks A s [] u ∧ can_step A u e t ∧ class t = c.
  Proof.
    intros (b & ? & _ & _ & H)%to_bottom (u & t & ? & ?)%H. exists u, t. eauto using walks_settle.
  Qed.

  Lemma walks_up w s : walks A (origin A) w s → walks Q (origin Q) w (class s).
  Proof.
    intros H. apply (walks_from_start A (λ w s, Z s ∧ walks Q (origin Q) w (class s))) in H; [tauto|..].
    - split; [done|]. rewrite <-Hroot. constructor.
    - intros u t e x [Ht ?] Hx. split; [eauto|]. destruct (Hshown _ _ _ Ht Hx) as [(E & Ec & _)|?].
      + simpl in E, Ec. rewrite E, Ec. simpl. by rewrite app_nil_r.
      + by eapply walks_snoc.
  Qed.

  Lemma walks_down w c : walks Q (origin Q) w c → ∃ s, walks A (origin A) w s ∧ class s = c.
  Proof.
    revert w c. apply walks_from_start; [exists (origin A); split; [constructor|done]|].
    intros w ? e c (s & Hs & <-) (u & t & ? & ? & ?)%mimic; [|by eapply walks_inside].
    exists t. eauto using walks_snoc, walks_settle.
  Qed.

  Lemma divergence_up w : has_divergence A w → has_divergence Q w.
  Proof.
    intros (u & s & ? & Hs & D & ? & HD). exists u, (class s). split_and!; [done|by apply walks_up|].
    exists (λ c, ∃ x, Z x ∧ D x ∧ class x = c). split; [eauto 6 using walks_inside|].
    intros ? (x & Hx & Hd & <-). remember (rank x) as n eqn:E. revert x E Hx Hd.
    induction (N.lt_wf_0 n) as [n _ IH]. intros x -> Hx (y & Hy & ?)%HD.
    destruct (Hshown _ _ _ Hx Hy) as [(_ & <- & Hr)|?]; [apply (IH _ Hr); eauto|].
    exists (class y). eauto 6.
  Qed.

  Lemma divergence_down w : has_divergence Q w → has_divergence A w.
  Proof.
    intros (u & ? & ? & (s & Hs & <-)%walks_down & D & Hd & HD). exists u, s. do 2 (split; [done|]).
    set (E x := ∃ v t, walks A x [] v ∧ can_step A v None t ∧ Z t ∧ D (class t)).
    assert (∀ x, Z x → D (class x) → E x) as HE.
    { intros x Hx (c & (v & t & ? & ? & <-)%mimic & ?)%HD; [|done]. exists v, t. eauto 7 using walks_inside. }
    exists E. split; [eauto using walks_inside|]. intros x (v & t & Hw & ? & ? & ?).
    apply walks_silently in Hw as [<-|(y & ? & ?)]; [eauto|]. exists y. split; [done|]. by exists v, t.
  Qed.

  Lemma quotient_equivalent o : refines_in o A Q ∧ refines_in o Q A.
  Proof.
    split; intros w Hw; split_and!.
    - intros [s ?%walks_up]. by eexists.
    - intros _ X (s & Hs & Hr). exists (class s). split; [by apply walks_up|].
      intros e c (u & t & Hu & ? & _)%mimic; [|by eapply walks_inside].
      apply walks_silently in Hu as [<-|(y & (? & ? & _)%Hr & _)]; [eauto|done].
    - by intros ?%Hw ?%divergence_up.
    - intros (? & (s & ? & _)%walks_down). by exists s.
    - intros _ X (? & (s & Hs & <-)%walks_down & Hr).
      destruct (to_bottom s) as (b & ? & _ & Hb & _); [by eapply walks_inside|].
      exists b. split; [by eapply walks_settle|]. intros e t Ht%Hb. exact (Hr _ _ Ht).
    - by intros ?%Hw ?%divergence_down.
  Qed.
End equivalence.

Global Instance sinks_dec {S} (class rank : S → N) s a : Decision (sinks class rank s a).
Proof. unfold sinks. apply _. Defined.

Record quotient := Quotient { state_ranks : list N; state_classes : list N }.

Section check.
  Context {S : Type} `{Countable S} (arcs : S → list (arc S)).

  (** The states in the order in which they first appear. No proof relies on this search. *)
  Fixpoint enumerate (fuel : list N) (front back done : list S) (seen : gmap S unit) : list S :=
    match fuel, (if front then (reverse back, []) else (front, back)) with
    | _ :: fuel, (s :: front, back) =>
        let add (f : list S * gmap S unit) (a : arc S) :=
          if f.2 !! a.2 then f else (a.2 :: f.1, <[a.2 := ()]> f.2) in
        let f := foldl add (back, seen) (arcs s) in enumerate fuel front f.1 (s :: done) f.2
    | _, _ => reverse done
    end.

  Definition check_quotient (start : S) (q : quotient) : result graph :=
    let states := enumerate (state_classes q) [start] [] [] {[start := ()]} in
    let size := length states in let n := N.of_nat size in
    check! require "classes" (length (state_ranks q) = size ∧ length (state_classes q) = size ∧
                              Forall (λ c, c < n)%N (state_classes q)) in
    let info : gmap S (N * N) := list_to_map (zip states (zip (state_classes q) (state_ranks q))) in
    let class s := from_option fst 0%N (info !! s) in
    let rank s := from_option snd 0%N (info !! s) in
    let Z := (map_to_list info).*1 in
    let shown s := (λ a, (a.1, class a.2)) <$> filter (λ a, ¬ sinks class rank s a) (arcs s) in
    let members := grouped ((λ s, (class s, s)) <$> Z) in
    let rows : Nmap (list (arc N)) :=
      list_to_map ((λ c, (c, as_set arc_le (members c ≫= shown))) <$> as_set N.leb (class <$> Z)) in
    let G := Graph (class start) (λ c, default [] (rows !! c)) in
    check! require "classes" (is_Some (info !! start) ∧ Forall (λ s, Forall (λ a, is_Some (info !! a.2)) (arcs s)) Z) in
    check! require "class-order" (map_Forall (λ c l, Forall (λ d, d ≤ c)%N (targets None l)) rows) in
    check! each (λ s,
      check! require "class-edges" (Forall (.∈ arcs_of G (class s)) (shown s)) in
      if decide (Exists (sinks class rank s) (arcs s)) then Ok () else
      let! near := closure (λ x, filter (λ t, class t = class x) (targets None (arcs x))) [s] in
      require "class-edges" (as_set arc_le (near ≫= shown) = arcs_of G (class s))) Z in
    Ok G.

  Definition descending (G : graph) : Prop := ∀ c d, (None, d) ∈ arcs_of G c → (d ≤ c)%N.

  Lemma quotient_sound A q G o :
    lists A arcs → check_quotient (origin A) q = Ok G →
    descending G ∧ refines_in o A (graph_system G) ∧ refines_in o (graph_system G) A.
  Proof.
    intros HA E. cbv beta delta [check_quotient] in E.
    cbv zeta in E. skipped E. revert E.
    generalize (list_to_map (zip (enumerate (state_classes q) [origin A] [] [] {[origin A := ()]})
                                 (zip (state_classes q) (state_ranks q))) : gmap S (N * N)).
    intros info. match goal with |- context [map_Forall _ ?r] => generalize r end. intros rows.
    set (class s := from_option fst 0%N (info !! s)). set (rank s := from_option snd 0%N (info !! s)).
    intros E. required E as [H0 Hc]. required E as Ho. passed E as [] Hs. injection E as <-.
    assert (∀ s, is_Some (info !! s) → s ∈ (map_to_list info).*1) as HZ.
    { intros s [v ?%elem_of_map_to_list]. by apply (elem_of_list_fmap_1 fst _ (s, v)). }
    split.
    { intros c d Hd%elem_of_targets. simpl in Hd. destruct (rows !! c) eqn:Ec; [|by apply elem_of_nil in Hd].
      apply Ho in Ec. rewrite Forall_forall in Ec. auto. }
    apply (quotient_equivalent _ _ (λ s, is_Some (info !! s)) class rank); [done|done|..].
    - intros s e t Hz%HZ Ht%HA. rewrite Forall_forall in Hc. apply Hc in Hz. rewrite Forall_forall in Hz. by apply Hz in Ht.
    - intros s e t Hz%HZ Ht%HA. eapply each_ok in Hs; [|done]. required Hs as Hf. rewrite Forall_forall in Hf.
      destruct (decide (sinks class rank s (e, t))); [by left|right].
      apply Hf, elem_of_list_fmap. exists (e, t). by rewrite elem_of_list_filter.
    - intros s Hz%HZ. eapply each_ok in Hs; [|done]. skipped Hs. case_decide as Hx; [left|right].
      { apply Exists_exists in Hx as ([e t] & ?%HA & Hx). pose proof (proj1 Hx) as K. simpl in K. subst. eauto. }
      split. { intros e t ?%HA ?. apply Hx, Exists_exists. eauto. }
      passed Hs as near Hn. apply require_ok in Hs. intros e c Hec.
      cbn [arcs_of] in Hs, Hec. unfold class in Hec. rewrite <-Hs in Hec.
      apply elem_of_as_set, elem_of_list_bind in Hec as (u & Hec & Hu).
      apply elem_of_list_fmap in Hec as ([e' t] & [= <- ->] & [_ ?%HA]%elem_of_list_filter).
      exists u, t. split; [|done]. apply (closure_spec _ _ _ Hn) in Hu as (? & ->%elem_of_list_singleton & Hu).
      clear - Hu HA. induction Hu as [|? ? ? [_ ?%elem_of_targets%HA]%elem_of_list_filter]; [constructor|].
      by eapply (walks_step _ _ None _ []).
  Qed.
End check.

Definition graph_of (A : net) : quotient → result graph := check_quotient (steps_of A) (origin (net_system A)).
