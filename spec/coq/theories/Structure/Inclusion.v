(** All the evidence that one net refines another. *)
From Pomcert Require Export Embedding InvariantSound Simulation Ignoring Parts Extension Sequential Pairs.
From Pomcert Require Export Substitution.

Inductive inclusion :=
  | ByEmbedding (place_map transition_map : list N)
  | ByInvariant (proof : invariant)
  | BySimulation (proof : simulation)
  | ByExtension (copies : list (list N)) (facts : facts_proof)
  | BySequence (facts : facts_proof) (proof : inclusion)
  | ByPairs (proof : pairs)
  | Via (middle : supplied) (first second : inclusion)
  | ByParts (parts : list (part inclusion))
  | ByIgnoring (trap : list place) (proof : inclusion)
  | BySubstitution (proof : derivation inclusion) (first second : inclusion).

Fixpoint check_nested (levels : nat) (s : semantics) (c : bool) (proof : inclusion) (L R : subject) :=
  match levels with
  | O => Broken "limit"
  | S levels =>
      let inner := check_nested levels s c in
      match proof with
      | ByEmbedding places transitions => check_embedding c (side_of L) (side_of R) places transitions
      | ByInvariant proof => check_invariant s c (side_of L) (side_of R) proof
      | BySimulation proof => check_simulation s c proof L R
      | ByExtension copies facts => check_extension s c copies facts L R
      | BySequence facts proof => check_sequential s facts (check_nested levels Traces c proof) L R
      | ByPairs proof => check_trace_pairs s c proof L R
      | Via middle first second => check_via middle (inner first) (inner second) L R
      | ByParts parts => check_parts inner s parts L R
      | ByIgnoring trap proof => check_ignoring s trap (inner proof) L R
      | BySubstitution proof first second => check_substitution (check_nested levels) s c proof first second L R
      end
  end.

(** Inclusions nest 12 deep at most. *)
Definition check_inclusion : semantics → bool → inclusion → prover := check_nested 13.

Theorem inclusion_sound s c proof : establishes s c (check_inclusion s c proof).
Proof.
  unfold check_inclusion. generalize 13. intros levels. revert s c proof.
  induction levels as [|levels IH]; [by intros ? ? ? L R|]. intros s c [].
  - intros L R HL%side_of_indexed HR%side_of_indexed. apply (embedding_sound _ _ _ _ _ _ HL HR).
  - intros L R HL%side_of_indexed HR%side_of_indexed. apply (invariant_sound _ _ _ _ _ HL HR).
  - intros L R _ _. apply simulation_sound.
  - apply extension_sound.
  - by apply sequential_sound.
  - intros L R _ _. apply trace_pairs_sound.
  - by apply via_sound.
  - by apply (parts_sound _ _ (check_nested levels s c)).
  - by apply ignoring_sound.
  - by apply (substitution_sound (check_nested levels)).
Qed.
