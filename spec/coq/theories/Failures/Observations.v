(** What [failures] and [failures-divergences] mean. This file has no proof to read. *)
From Pomcert Require Export Base.

Inductive event := Finishes | Does (a : string).

(** A step with [None] is silent. *)
Record system (S : Type) := System { origin : S; can_step : S → option event → S → Prop }.
Arguments System {_} _ _.
Arguments origin {_} _.
Arguments can_step {_} _ _ _ _.

Section observations.
  Context {S : Type} (A : system S).

  Inductive walks : S → list event → S → Prop :=
    | walks_nil s : walks s [] s
    | walks_step s e t w u : can_step A s e t → walks t w u → walks s (option_list e ++ w) u.

  (** The state has no silent step, and no step with an event of [X]. *)
  Definition refuses (s : S) (X : event → Prop) : Prop :=
    ∀ e t, can_step A s e t → ∃ a, e = Some a ∧ ¬ X a.

  (** Silent steps can go on for ever. *)
  Definition diverges (s : S) : Prop :=
    ∃ D : S → Prop, D s ∧ ∀ x, D x → ∃ y, can_step A x None y ∧ D y.

  Definition has_trace (w : list event) : Prop := ∃ s, walks (origin A) w s.
  Definition has_failure (w : list event) (X : event → Prop) : Prop :=
    ∃ s, walks (origin A) w s ∧ refuses s X.
  Definition has_divergence (w : list event) : Prop :=
    ∃ u s, u `prefix_of` w ∧ walks (origin A) u s ∧ diverges s.
End observations.

Inductive observed := OnlyTraces | StableFailures | Divergences.

(** With [Divergences], the right system allows everything once it can diverge. *)
Definition refines_in {S T} (o : observed) (A : system S) (B : system T) : Prop :=
  ∀ w, (o = Divergences → ¬ has_divergence B w) →
    (has_trace A w → has_trace B w) ∧
    (o ≠ OnlyTraces → ∀ X, has_failure A w X → has_failure B w X) ∧
    (o = Divergences → ¬ has_divergence A w).

(** A state of a net is a sorted bag, or [None] once it has finished. *)
Definition ordered : bag → bag := merge_sort N.le.

Inductive net_step (A : net) : option bag → option event → option bag → Prop :=
  | by_firing b t rest : t ∈ transitions A → b ≡ₚ inputs t ++ rest →
      net_step A (Some b) (Does <$> shows t) (Some (ordered (outputs t ++ rest)))
  | by_finishing b F : F ∈ finals A → b ≡ₚ F → net_step A (Some b) (Some Finishes) None.

Definition net_system (A : net) : system (option bag) := System (Some (ordered (initial A))) (net_step A).
