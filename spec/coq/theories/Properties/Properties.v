(** What the properties of [spec/questions.md] mean for a net. *)
From Pomcert Require Export Claims.

Inductive sign := SignLe | SignLt | SignEq | SignNe | SignGe | SignGt.
Inductive condition :=
  | Weighs (terms : list (place * Z)) (s : sign) (n : Z) | Enables (transitions : list N)
  | Denial (c : condition) | Each (l : list condition) | Either (l : list condition).

Definition sign_relation (s : sign) : Z → Z → Prop :=
  match s with
  | SignLe => Z.le | SignLt => Z.lt | SignEq => eq | SignNe => λ a b, a ≠ b | SignGe => Z.ge | SignGt => Z.gt
  end.
Definition weight_at (M : state) (terms : list (place * Z)) : Z :=
  foldr (λ e sum, e.2 * Z.of_nat (M e.1) + sum)%Z 0%Z terms.
Definition enables_one (A : net) (M : state) (transitions : list N) : Prop :=
  ∃ e, e ∈ moves_of A ∧ e.1 ∈ transitions ∧ includes M (need e).

Fixpoint true_at (A : net) (M : state) (c : condition) : Prop :=
  match c with
  | Weighs terms s n => sign_relation s (weight_at M terms) n
  | Enables transitions => enables_one A M transitions
  | Denial c => ¬ true_at A M c
  | Each l => foldr and True (map (true_at A M) l)
  | Either l => foldr or False (map (true_at A M) l)
  end.

(** [None] stands for all the places, for a model without ERROR and END, and for each transition alone. *)
Inductive question :=
  | Always (c : condition) | Sometimes (c : condition)
  | Capped (places : option (list place)) (most : nat)
  | DeadlockFree (errors : option (list place))
  | Bounded
  | Live (actions : option (list (list N))).

Definition ends_of (A : net) (errors : option (list place)) : list bag :=
  from_option (λ errors, ((λ p, [p]) <$> errors) ++ finals A) [] errors.
Definition actions_of (A : net) : option (list (list N)) → list (list N) :=
  default ((λ e : move, [e.1]) <$> moves_of A).

Definition has_property (A : net) (q : question) : Prop :=
  let always (P : state → Prop) := ∀ σ M, reaches A σ M → P M in
  match q with
  | Always c => always (λ M, true_at A M c)
  | Sometimes c => ∃ σ M, reaches A σ M ∧ true_at A M c
  | Capped places most => always (λ M, ∀ p, from_option (p ∈.) True places → M p ≤ most)
  | DeadlockFree errors =>
      always (λ M, ∃ b, b ∈ (inputs <$> transitions A) ++ ends_of A errors ∧ includes M (state_of b))
  | Bounded => ∃ most, always (λ M, ∀ p, M p ≤ most)
  | Live actions =>
      always (λ M, ∀ a, a ∈ actions_of A actions → ∃ ρ K, goes (moves_of A) M ρ K ∧ enables_one A K a)
  end.

Definition settles_property (v : verdict) (m : model) (q : question) : Prop :=
  ∃ A, net_of_model m = Some A ∧ is_verdict_on v (has_property A q).
