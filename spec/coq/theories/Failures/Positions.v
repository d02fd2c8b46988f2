(** The net that an expression stands for under [failures]: a choice is resolved by its first
    action. It has no silent transition, and is numbered as in [spec/failures.md]. *)
From Pomcert Require Export Translate.

(** Whether a subexpression can finish without an action; each action that it can start with, and
    its marking then; and the markings in which it can finish once it has started. *)
Record piece := Piece { is_optional : bool; firsts : list (string * bag); lasts : list bag }.
Notation maker := (draft → piece * draft).

Definition connect (markings : list bag) (x : piece) (d : draft) : draft :=
  Draft (unused d) (reverse (b ← markings; (λ f, Transition (Some f.1) b f.2) <$> firsts x) ++ made d).

(** A new place, on which the piece has not yet started. *)
Definition idle (x : piece) (d : draft) : place * piece * draft :=
  let p := unused d in
  (p, Piece (is_optional x) (firsts x) (lasts x ++ if is_optional x then [[p]] else []),
   connect [[p]] x (reserve 1 d)).

Fixpoint make_all (ms : list maker) (d : draft) : list piece * draft :=
  match ms with [] => ([], d) | m :: ms => let '(x, d) := m d in let '(xs, d) := make_all ms d in (x :: xs, d) end.

Fixpoint idle_all (xs : list piece) (d : draft) : list (place * piece) * draft :=
  match xs with [] => ([], d) | x :: xs => let '(y, d) := idle x d in let '(ys, d) := idle_all xs d in (y :: ys, d) end.

Definition followed_by (r : piece * draft) (y : piece) : piece * draft :=
  let '(x, d) := r in
  (Piece (is_optional x && is_optional y) (firsts x ++ if is_optional x then firsts y else [])
         ((if is_optional y then lasts x else []) ++ lasts y), connect (lasts x) y d).

Definition side_by_side (ys : list (place * piece)) : piece :=
  Piece (forallb is_optional ys.*2)
    (y ← ys; (λ f, (f.1, sort N.leb (f.2 ++ filter (.≠ y.1) ys.*1))) <$> firsts y.2)
    (foldl (λ ends x, b ← ends; (λ c, sort N.leb (b ++ c)) <$> lasts x) [[]] ys.*2).

Definition make (t : term) (operands : list maker) : maker := λ d,
  let '(xs, d) := make_all (match t with TRepeat n => mjoin (replicate (N.to_nat n) operands) | _ => operands end) d in
  let in_turn := λ _ : unit, foldl followed_by (Piece true [] [], d) xs in
  match t with
  | TAction a => (Piece false [(a, [unused d])] [[unused d]], reserve 1 d)
  | TZero | TChoice _ => (Piece (existsb is_optional xs) (xs ≫= firsts) (xs ≫= lasts), d)
  | TOne | TSequence _ | TRepeat _ => in_turn ()
  | TPlus => let '(x, d) := in_turn () in (x, connect (lasts x) x d)
  | TStar => let '(x, d) := in_turn () in (Piece true (firsts x) (lasts x), connect (lasts x) x d)
  | TParallel _ => let '(ys, d) := idle_all xs d in (side_by_side ys, d)
  end.

(** The net, and the number of its places. *)
Definition position_net (terms : list term) : option (net * N) :=
  _ ← translate terms; m ← evaluate make [] terms;
  let '(x, d) := m (Draft 0 []) in let '(p, x, d) := idle x d in
  Some (Net (reverse (made d)) [p] (lasts x), unused d).
