(** Proofs that no reachable marking meets a formula (spec/reachability.md). *)
From Pomcert Require Export Connectives.
Local Open Scope Z_scope.

Notation literal := N (only parsing).
Notation fact := (list N * list (N * N))%type.
Inductive facts_step :=
  | OfAll (node position part : N) | OfAny (node : N) (parts : list N)
  | OfSum (terms : list (literal * N)) | OfChain (clause : list literal) (hints : list N)
  | OfFacts (facts : list fact).
Record facts_proof := FactsProof { further_atoms : list atom; proof_steps : list facts_step }.

Global Instance atom_eq_dec : EqDecision atom.
Proof. solve_decision. Defined.
Global Instance formula_eq_dec : EqDecision formula.
Proof.
  refine (fix go (f g : formula) : Decision (f = g) :=
    match f, g with
    | Compare a, Compare b => cast_if (decide (a = b))
    | AllOf l, AllOf k | AnyOf l, AnyOf k => cast_if (@list_eq_dec _ go l k)
    | _, _ => right _
    end); clear go; abstract congruence.
Defined.

Fixpoint nodes_of (f : formula) : list formula :=
  f :: match f with Compare _ => [] | AllOf l | AnyOf l => flat_map nodes_of l end.

Fixpoint nth_from {A} (l : list A) (k : N) : option A :=
  match l with [] => None | a :: l => if (k =? 0)%N then Some a else nth_from l (N.pred k) end.
Lemma nth_from_elem {A} (l : list A) k a : nth_from l k = Some a → a ∈ l.
Proof.
  revert k. induction l as [|b l IH]; intros k; [done|]. simpl.
  destruct (k =? 0)%N; [intros [= ->]; left|right; eauto].
Qed.

Definition denies (l : literal) : bool := N.odd l.
Definition node_of (l : literal) : N := N.div2 l.
Definition flipped (l : literal) : literal :=
  if denies l then N.double (node_of l) else N.succ_double (node_of l).

(** * Sums, with the weights of each place added up *)
Definition gathered (w : list (place * Z)) : place → Z :=
  let groups := grouped w in λ p, foldr Z.add 0 (groups p).
Fixpoint summed (weight : place → Z) (b : bag) : Z :=
  match b with [] => 0 | p :: b => weight p + summed weight b end.

Lemma gathered_spec w p : gathered w p = weighed w [p].
Proof.
  unfold gathered. rewrite grouped_spec. induction w as [|e w IH]; [done|].
  rewrite filter_cons. cbn [weighed count]. rewrite <-IH. repeat case_decide; csimpl; congruence || lia.
Qed.
Global Arguments gathered : simpl never.
Lemma summed_spec w b : summed (gathered w) b = weighed w b.
Proof.
  induction b as [|p b IH]; simpl; [by rewrite weighed_nil|].
  by rewrite IH, gathered_spec, <-weighed_app.
Qed.

Lemma weighed_positive w b : Forall (λ e : place * Z, 0 ≤ gathered w e.1) w → 0 ≤ weighed w b.
Proof.
  intros H. rewrite <-summed_spec. induction b as [|p b IH]; simpl; [done|].
  enough (0 ≤ gathered w p) by lia. rewrite Forall_forall in H.
  destruct (decide (p ∈ w.*1)) as [(e & -> & ?)%elem_of_list_fmap|Hp]; [auto|].
  unfold gathered. rewrite grouped_spec, filter_none; [done|].
  intros e ? <-. by apply Hp, elem_of_list_fmap_1.
Qed.

(** An atom, ready to weigh many bags. *)
Record scale := Scale { atom_of : atom; on_scale : bag → Z; falling : bool }.
Definition scale_of (a : atom) : scale :=
  Scale a (summed (gathered (terms_of a))) (bool_decide (Forall (λ e : place * Z, e.2 ≤ 0) (terms_of a))).
Definition ensured (s : scale) (c : bag) : bool := falling s && (on_scale s c <=? bound_of (atom_of s)).

Lemma ensured_spec a c rest : ensured (scale_of a) c → obeys (c ++ rest) a.
Proof.
  intros [H%bool_decide_unpack Hc%Is_true_true%Z.leb_le]%andb_True. simpl in Hc.
  rewrite summed_spec in Hc. unfold obeys. rewrite weighed_app.
  enough (weighed (terms_of a) rest ≤ 0) by lia. clear Hc. induction H; simpl; nia.
Qed.

Section facts.
  Context (A : net) (node : N → result formula).

  (** A node that does not exist is not met. *)
  Definition is_met (b : bag) (n : N) : bool := match node n with Ok f => meets b f | _ => false end.
  Definition truth (b : bag) (l : literal) : bool := xorb (denies l) (is_met b (node_of l)).
  Definition satisfies (b : bag) (C : list literal) : Prop := Exists (λ l, truth b l) C.
  Definition universal (C : list literal) : Prop := ∀ b, reachable A b → satisfies b C.

  Lemma truth_met b n : truth b (N.double n) = is_met b n.
  Proof. unfold truth. destruct n; apply xorb_false_l. Qed.
  Lemma truth_unmet b n : truth b (N.succ_double n) = negb (is_met b n).
  Proof. unfold truth. destruct n; apply xorb_true_l. Qed.
  Lemma truth_flipped b l : truth b (flipped l) ↔ ¬ truth b l.
  Proof.
    unfold flipped, truth at 2. destruct (denies l); rewrite ?truth_met, ?truth_unmet.
    all: destruct (is_met _ _); simpl; tauto.
  Qed.

  Definition inequality (l : literal) : result atom :=
    let! f := node (node_of l) in
    match f with Compare a => Ok (if denies l then opposite a else a) | _ => Broken "facts-atom" end.

  Lemma inequality_spec l a b : inequality l = Ok a → truth b l ↔ obeys b a.
  Proof.
    intros H. unfold inequality in H. passed H as [a'| |] E; [|done..]. injection H as <-.
    unfold truth, is_met. rewrite E.
    destruct (denies l); rewrite ?obeys_opposite, <-meets_compare; destruct (meets _ _); simpl; tauto.
  Qed.

  Lemma inequalities_spec C atoms b :
    traverse inequality C = Ok atoms → satisfies b C ↔ Exists (obeys b) atoms.
  Proof.
    intros H%traverse_ok. unfold satisfies. induction H as [|l a C atoms E _ IH]; [by rewrite !Exists_nil|].
    by rewrite !Exists_cons, IH, (inequality_spec _ _ _ E).
  Qed.

  (** ** Parts *)
  Definition check_parts_of (n : N) (parts : list formula) (named : list N) : result (list literal) :=
    check! each_pair "facts-part" (λ f k, let! g := node k in require "facts-part" (g = f)) parts named in
    Ok (N.succ_double n :: (N.double <$> named)).

  Lemma parts_of_sound n f parts named C :
    node n = Ok f → (∀ b, meets b f → Exists (λ g, meets b g) parts) →
    check_parts_of n parts named = Ok C → universal C.
  Proof.
    intros En Hf H b _. unfold check_parts_of in H. passed H as [] Hparts%each_pair_ok. injection H as <-.
    apply Exists_cons. rewrite truth_unmet. unfold is_met. rewrite En.
    specialize (Hf b). destruct (meets b f); [right|by left].
    apply Exists_exists in Hf as (g & Hg & ?); [|done].
    destruct (Forall2_elem_l _ _ _ _ Hparts Hg) as (k & ? & Hk). passed Hk as g' Ek. apply require_ok in Hk as ->.
    apply Exists_fmap, Exists_exists. exists k. simpl. rewrite truth_met. unfold is_met. by rewrite Ek.
  Qed.

  (** ** Sums *)
  Fixpoint add_up (terms : list (literal * N)) : result atom :=
    match terms with
    | [] => Ok (Atom [] 0)
    | e :: terms =>
        let! a := inequality e.1 in let! s := add_up terms in
        Ok (Atom (scaled (Z.of_N e.2) (terms_of a) ++ terms_of s) (Z.of_N e.2 * bound_of a + bound_of s))
    end.

  Definition check_sum (terms : list (literal * N)) : result (list literal) :=
    let! s := add_up terms in
    let weight := gathered (terms_of s) in
    check! require "facts-sum" (bound_of s < 0 ∧ Forall (λ e : place * Z, 0 ≤ weight e.1) (terms_of s)) in
    Ok (flipped <$> terms.*1).

  Lemma sum_sound terms C : check_sum terms = Ok C → universal C.
  Proof.
    intros H b _. unfold check_sum in H. passed H as s Hs. required H as [? ?%(weighed_positive _ b)].
    injection H as <-. assert (¬ obeys b s) as Hb by (unfold obeys; lia). clear -Hs Hb.
    revert s Hs Hb. induction terms as [|e terms IH]; intros s Hs Hb; cbn [add_up] in Hs.
    { injection Hs as <-. by destruct Hb. }
    passed Hs as a Ha. passed Hs as r Hr. injection Hs as <-. apply Exists_cons.
    rewrite truth_flipped, (inequality_spec _ _ _ Ha). specialize (IH _ Hr).
    unfold obeys in *. simpl in Hb. rewrite weighed_terms, weighed_scaled in Hb.
    destruct (decide (weighed (terms_of a) b ≤ bound_of a)); [right; apply IH; nia|by left].
  Qed.

  (** ** Chains. The clauses so far are a map from their numbers. *)
  Notation clauses := (Nmap (list literal)).
  Definition all_of (P : list literal → Prop) (known : clauses) := ∀ k C, known !! k = Some C → P C.

  Fixpoint propagate (known : clauses) (assumed : Nset) (hints : list N) : result unit :=
    match hints with
    | [] => Broken "facts-chain"
    | k :: hints =>
        let! C := found "index" (known !! k) in
        match filter (.∉ assumed) C with
        | [] => Ok ()
        | l :: others =>
            check! require "facts-chain" (Forall (.= l) others) in
            propagate known ({[flipped l]} ∪ assumed) hints
        end
    end.

  Lemma propagate_sound known b hints : all_of (satisfies b) known →
    ∀ assumed, propagate known assumed hints = Ok () → ¬ ∀ l, l ∈ assumed → ¬ truth b l.
  Proof.
    intros Hknown. induction hints as [|k hints IH]; intros assumed H Hfalse; [done|].
    cbn [propagate] in H. passed H as C (l & HC & Hl)%found_ok%Hknown%Exists_exists.
    assert (l ∈ filter (.∉ assumed) C) as Hopen.
    { apply elem_of_list_filter. split; [|done]. by intros ?%Hfalse. }
    destruct (filter _ C) as [|u others]; [by apply elem_of_nil in Hopen|]. required H as Hsame.
    assert (l = u) as ->. { rewrite Forall_forall in Hsame. apply elem_of_cons in Hopen as [|]; auto. }
    apply (IH _ H). intros l [->%elem_of_singleton|]%elem_of_union; [rewrite truth_flipped|]; auto.
  Qed.

  Definition check_chain (known : clauses) (C : list literal) (hints : list N) :=
    check! each (λ l, let! _ := node (node_of l) in Ok ()) C in
    check! propagate known (list_to_set C) hints in Ok C.

  Lemma chain_sound known C hints C' :
    all_of universal known → check_chain known C hints = Ok C' → universal C'.
  Proof.
    intros Hknown H b Hb. unfold check_chain in H. skipped H. passed H as [] Hp. injection H as <-.
    unfold satisfies. apply dec_stable. intros Hn. apply (propagate_sound _ b) in Hp.
    - apply Hp. intros l ?%elem_of_list_to_set ?. apply Hn, Exists_exists. eauto.
    - intros k D ?. by eapply Hknown.
  Qed.

  (** ** Facts *)
  Definition gain (s : scale) (t : transition) : Z := on_scale s (outputs t) - on_scale s (inputs t).

  Definition excuses (scales : list scale) (t : transition) (before : atom) : bool :=
    existsb (λ s, bool_decide (terms_of (atom_of s) = terms_of before) &&
                  (bound_of before + gain s t <=? bound_of (atom_of s))) scales ||
    ensured (scale_of (opposite before)) (inputs t).

  Definition check_fact (known : clauses) (moves : list (N * transition)) (F : fact) : result unit :=
    let! atoms := traverse inequality F.1 in
    let scales := scale_of <$> atoms in
    let hint := grouped F.2 in
    check! require "facts-start" (Exists (λ s, on_scale s (initial A) ≤ bound_of (atom_of s)) scales) in
    each (λ e : N * transition,
      if decide (Forall (λ s, gain s e.2 ≤ 0) scales ∨ Exists (λ s, ensured s (outputs e.2)) scales)
      then Ok () else
      let! k := found "facts-step" (head (hint e.1)) in
      let! D := found "index" (known !! k) in
      let! before := traverse inequality D in
      require "facts-hint" (Forall (λ a, excuses scales e.2 a) before)) moves.

  Lemma gain_spec a t rest :
    weighed (terms_of a) (outputs t ++ rest) = weighed (terms_of a) (inputs t ++ rest) + gain (scale_of a) t.
  Proof. unfold gain. simpl. rewrite !summed_spec, !weighed_app. lia. Qed.

  Lemma fact_starts known moves F : check_fact known moves F = Ok () → satisfies (initial A) F.1.
  Proof.
    intros H. unfold check_fact in H. passed H as atoms E. required H as Hs.
    rewrite Exists_fmap in Hs. apply (inequalities_spec _ _ _ E). eapply Exists_impl; [exact Hs|]. intros a. simpl. by rewrite summed_spec.
  Qed.

  Lemma fact_stays known moves F e rest :
    check_fact known moves F = Ok () → e ∈ moves → all_of (satisfies (inputs e.2 ++ rest)) known →
    satisfies (inputs e.2 ++ rest) F.1 → satisfies (outputs e.2 ++ rest) F.1.
  Proof.
    intros H He Hknown. unfold check_fact in H. passed H as atoms E. skipped H.
    rewrite !(inequalities_spec _ _ _ E), !Exists_exists. intros (a & Ha & Hobeys).
    eapply each_ok in H; [|done]. cbv beta in H. case_decide as Hplain.
    { rewrite Forall_fmap, Forall_forall, Exists_fmap, Exists_exists in Hplain.
      destruct Hplain as [Hfalls|(a' & ? & ?)]; [|eauto using ensured_spec].
      exists a. split; [done|]. apply Hfalls in Ha. unfold obeys, compose in *. rewrite gain_spec. lia. }
    skipped H. passed H as D HD. apply found_ok, Hknown in HD. passed H as before Ebefore. apply require_ok in H.
    rewrite (inequalities_spec _ _ _ Ebefore), Exists_exists in HD. destruct HD as (d & ? & Hd).
    eapply Forall_forall in H; [|done]. apply orb_True in H as [H|H].
    - rewrite existb_True, Exists_fmap, Exists_exists in H. destruct H as (a' & ? & H).
      apply andb_True in H as [Et%bool_decide_unpack H%Is_true_true%Z.leb_le]. exists a'. split; [done|].
      unfold obeys in *. rewrite gain_spec. cbn [atom_of scale_of] in Et, H. rewrite Et. lia.
    - by apply (ensured_spec _ _ rest), obeys_opposite in H.
  Qed.

  (** ** Steps. A state is the clauses, their number, and the last of them. *)
  Notation progress := (clauses * N * list literal)%type.
  Definition record (s : progress) (C : list literal) : progress :=
    (<[s.1.2 := C]> s.1.1, N.succ s.1.2, C).
  Definition sound_so_far (s : progress) : Prop := all_of universal s.1.1 ∧ (s.2 = [] ∨ universal s.2).

  Lemma record_all (P : list literal → Prop) l : Forall P l →
    ∀ s, all_of P s.1.1 → all_of P (foldl record s l).1.1.
  Proof.
    induction 1 as [|C l ? _ IH]; intros s Hs; [done|]. apply IH.
    intros k D. unfold record. cbn [fst]. intros [[_ <-]|[_ ?]]%lookup_insert_Some; eauto.
  Qed.

  Lemma record_sound l s : Forall universal l → sound_so_far s → sound_so_far (foldl record s l).
  Proof.
    intros Hl [Hs Hlast]. split; [by apply record_all|]. clear Hs. revert s Hlast.
    induction Hl as [|C l ? _ IH]; intros s ?; [done|]. apply IH. by right.
  Qed.

  Lemma satisfies_order a b C : a ≡ₚ b → satisfies a C → satisfies b C.
  Proof.
    intros E H. eapply Exists_impl; [exact H|]. intros l. unfold truth, is_met.
    destruct (node _); [by rewrite E|done].
  Qed.

  Lemma facts_sound s facts :
    all_of universal s.1.1 →
    each (check_fact (foldl record s facts.*1).1.1 (numbered 0 (transitions A))) facts = Ok () →
    Forall universal facts.*1.
  Proof.
    intros Hs H. enough (∀ b, reachable A b → Forall (satisfies b) facts.*1) as Hall.
    { apply Forall_forall. intros C ? b Hb%Hall. by eapply Forall_forall in Hb. }
    induction 1 as [b E|b t rest b' Hb IH Ht E E']; apply Forall_fmap, Forall_forall; intros F HF.
    all: pose proof (each_ok _ _ _ H HF) as Hfact.
    { eapply satisfies_order; [by symmetry|by eapply fact_starts]. }
    rewrite <-(numbered_snd 0) in Ht. apply elem_of_list_fmap in Ht as (e & -> & He).
    eapply satisfies_order; [by symmetry|]. apply (fact_stays _ _ _ _ _ Hfact He).
    - intros k C HC. apply (satisfies_order _ _ _ E). revert k C HC.
      apply record_all; [done|]. intros k C ?. by eapply Hs.
    - apply (satisfies_order _ _ _ E). rewrite Forall_fmap, Forall_forall in IH. by apply IH.
  Qed.

  Definition derive (moves : list (N * transition)) (s : progress) (x : facts_step) : result (list (list N)) :=
    let one (r : result (list N)) := let! C := r in Ok [C] in
    match x with
    | OfAll n position part => one (
        let! f := node n in
        match f with
        | AllOf l => let! g := found "index" (nth_from l position) in check_parts_of n [g] [part]
        | _ => Broken "facts-part"
        end)
    | OfAny n named => one (
        let! f := node n in
        match f with AnyOf l => check_parts_of n l named | _ => Broken "facts-part" end)
    | OfSum terms => one (check_sum terms)
    | OfChain C hints => one (check_chain s.1.1 C hints)
    | OfFacts facts =>
        check! each (check_fact (foldl record s facts.*1).1.1 moves) facts in Ok facts.*1
    end.

  Lemma derive_sound s x l :
    all_of universal s.1.1 → derive (numbered 0 (transitions A)) s x = Ok l → Forall universal l.
  Proof.
    intros Hs H. destruct x; cbn [derive] in H.
    5: { passed H as [] ?. injection H as <-. by eapply facts_sound. }
    all: passed H as C HC; injection H as <-; apply Forall_singleton.
    - passed HC as [|l|] En; [done| |done]. passed HC as g Hg%found_ok%nth_from_elem.
      eapply parts_of_sound; [done| |done]. intros b Hb%meets_all. left. by eapply Forall_forall in Hb.
    - passed HC as [| |l] En; [done..|]. eapply parts_of_sound; [done| |done]. intros b. apply meets_any.
    - by eapply sum_sound.
    - by eapply chain_sound.
  Qed.

  Fixpoint derive_all (moves : list (N * transition)) (s : progress) (steps : list facts_step) :=
    match steps with
    | [] => Ok s.2
    | x :: steps => let! l := derive moves s x in derive_all moves (foldl record s l) steps
    end.

  Lemma derive_all_sound steps s C :
    sound_so_far s → derive_all (numbered 0 (transitions A)) s steps = Ok C → C = [] ∨ universal C.
  Proof.
    revert s. induction steps as [|x steps IH]; intros s Hs H; cbn [derive_all] in H.
    - injection H as <-. apply Hs.
    - passed H as l Hl. apply derive_sound in Hl; [|apply Hs]. eapply IH, H. by apply record_sound.
  Qed.
End facts.

Definition check_unreachable (A : net) (f : formula) (proof : facts_proof) : result unit :=
  let node := table ((Compare <$> further_atoms proof) ++ nodes_of f) in
  let root := N.of_nat (length (further_atoms proof)) in
  let! last := derive_all A node (numbered 0 (transitions A)) (∅, 0%N, []) (proof_steps proof) in
  let! g := node root in
  require "facts-end" (last = [N.succ_double root] ∧ g = f).

Theorem unreachable_sound A f proof :
  check_unreachable A f proof = Ok () → ∀ b, reachable A b → ¬ meets b f.
Proof.
  intros H b Hb. unfold check_unreachable in H. passed H as C HC. passed H as g Eg.
  apply require_ok in H as [-> ->]. apply derive_all_sound in HC as [|HC]; [done|..].
  - apply HC, Exists_cons in Hb as [Hb|[]%Exists_nil]. rewrite truth_unmet in Hb.
    unfold is_met in Hb. rewrite Eg in Hb. by apply negb_True.
  - split; [|by left]. intros k C. simpl. by rewrite lookup_empty.
Qed.
