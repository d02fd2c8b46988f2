(** From a condition to its formula, and from firing sequences to reachable bags. *)
From Pomcert Require Export Properties Connectives Firing.

Lemma goes_reachable A b σ K :
  reachable A b → goes (moves_of A) (state_of b) σ K → ∃ c, reachable A c ∧ equal K (state_of c).
Proof.
  revert b. induction σ as [|e σ IH]; intros b Hb H; [by exists b|].
  destruct H as (He & [rest E]%count_included & H). apply (IH (outputs e.2 ++ rest)).
  - eapply reach_step; [done| |done..]. rewrite <-(numbered_snd 0 (transitions A)).
    by apply elem_of_list_fmap_1.
  - eapply goes_equal; [done| |done]. intros p. unfold successor, need, give, state_of.
    rewrite E, !count_app. lia.
Qed.

Lemma reaches_reachable A σ M : reaches A σ M → ∃ b, reachable A b ∧ equal M (state_of b).
Proof. apply goes_reachable. by constructor. Qed.

Definition enabling (move_at : N → result transition) (ks : list N) : formula :=
  AnyOf (map (λ k, match move_at k with Ok t => covering (inputs t) | Broken _ => AnyOf [] end) ks).

Fixpoint formula_of (move_at : N → result transition) (c : condition) : formula :=
  match c with
  | Weighs terms s n =>
      let le := Compare (Atom terms n) in let lt := Compare (Atom terms (n - 1)) in
      match s with
      | SignLe => le | SignLt => lt | SignGe => negated lt | SignGt => negated le
      | SignEq => AllOf [le; negated lt] | SignNe => AnyOf [lt; negated le]
      end
  | Enables ks => enabling move_at ks
  | Denial c => negated (formula_of move_at c)
  | Each l => AllOf (map (formula_of move_at) l)
  | Either l => AnyOf (map (formula_of move_at) l)
  end.

(** Only so that both checkers refuse alike. No proof needs it. *)
Fixpoint in_range (places transitions : N) (c : condition) : bool :=
  match c with
  | Weighs terms _ _ => forallb (λ e, e.1 <? places)%N terms
  | Enables ks => forallb (λ k, k <? transitions)%N ks
  | Denial c => in_range places transitions c
  | Each l | Either l => forallb (in_range places transitions) l
  end.

Section meaning.
  Context (A : net) (M : state) (b : bag) (E : equal M (state_of b)).

  Lemma covering_includes c : meets b (covering c) ↔ includes M (state_of c).
  Proof. rewrite meets_covering. split; intros H p; specialize (H p); by rewrite ?E in *. Qed.

  Lemma enabling_spec ks : meets b (enabling (table (transitions A)) ks) ↔ enables_one A M ks.
  Proof.
    unfold enabling. rewrite meets_any, Exists_map, Exists_exists. split.
    - intros (k & ? & H). destruct (table _ k) as [t|] eqn:Et; [|done].
      exists (k, t). split_and!; [by apply table_numbered|done|by apply covering_includes].
    - intros ([k t] & Ht & ? & ?). exists k. split; [done|].
      rewrite (numbered_table _ _ _ Ht). by apply covering_includes.
  Qed.

  Lemma formula_of_spec : ∀ c, meets b (formula_of (table (transitions A)) c) ↔ true_at A M c.
  Proof.
    fix IH 1. intros [terms s n|ks|c|l|l]; cbn [formula_of true_at].
    - assert (weight_at M terms = weighed terms b) as ->.
      { induction terms as [|e terms IHt]; simpl; [done|]. by rewrite IHt, E. }
      destruct s; rewrite ?meets_all, ?meets_any, ?Forall_cons, ?Forall_nil, ?Exists_cons, ?Exists_nil,
        ?meets_negated, !meets_compare; unfold obeys; simpl; lia.
    - apply enabling_spec.
    - by rewrite meets_negated, (IH c).
    - rewrite meets_all. induction l as [|c l IHl]; cbn [map foldr]; [by rewrite Forall_nil|].
      rewrite Forall_cons. pose proof (IH c). tauto.
    - rewrite meets_any. induction l as [|c l IHl]; cbn [map foldr]; [by rewrite Exists_nil|].
      rewrite Exists_cons. pose proof (IH c). tauto.
  Qed.
End meaning.
