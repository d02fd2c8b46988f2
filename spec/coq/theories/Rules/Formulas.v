(** Conditions on a marking. [count p b] is how often [p] is in [b]. *)
From Pomcert Require Export Base.
Local Open Scope Z_scope.

(** The weighted sum of the tokens is at most the bound. *)
Record atom := Atom { terms_of : list (place * Z); bound_of : Z }.
Inductive formula := Compare (a : atom) | AllOf (l : list formula) | AnyOf (l : list formula).

Fixpoint weighed (terms : list (place * Z)) (b : bag) : Z :=
  match terms with [] => 0 | e :: terms => e.2 * Z.of_nat (count e.1 b) + weighed terms b end.

Fixpoint meets (b : bag) (f : formula) : bool :=
  match f with
  | Compare a => weighed (terms_of a) b <=? bound_of a
  | AllOf l => forallb (meets b) l
  | AnyOf l => existsb (meets b) l
  end.
