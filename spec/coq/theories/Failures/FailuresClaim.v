(** The statement of [failures] and [failures-divergences]. This file has no proof to read. *)
From Pomcert Require Export Statement Observations Positions.

(** An expression stands for [position_net], unless a marking is replaced. *)
Definition unlabelled_net (m : model) : option (net * N) :=
  match source_of m, new_initial m, new_finals m with
  | OfExpression terms, None, [] => position_net terms
  | s, _, _ => (λ '(A, size), (with_markings m A size, size)) <$> source_net s
  end.

(** With the labels hidden and renamed. *)
Definition observed_net (m : model) (A : net) : net :=
  Net ((λ t, Transition (shows t ≫= relabelling m) (inputs t) (outputs t)) <$> transitions A)
      (initial A) (finals A).

Record failures_claim := FailuresClaim {
  failures_left : model; failures_right : model; failures_relation : claimed_relation;
  with_divergences : bool;
}.

Definition settles_failures (v : verdict) (q : failures_claim) : Prop :=
  ∃ A B, unlabelled_net (failures_left q) = Some A ∧ unlabelled_net (failures_right q) = Some B ∧
    let L := net_system (observed_net (failures_left q) A.1) in
    let R := net_system (observed_net (failures_right q) B.1) in
    let o := if with_divergences q then Divergences else StableFailures in
    is_verdict_on v (refines_in o L R ∧ (failures_relation q = Equivalent → refines_in o R L)).
