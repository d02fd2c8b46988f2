(** Formulas, and proofs that no reachable marking meets them (spec/reachability.md). *)

open Schema

let atom (item : Cbor.t) =
  let terms_of, bound_of = pair (list (pair number (signed 64))) (signed 64) item in
  { Proved.terms_of; bound_of }

let rec formula : Proved.formula reader =
 fun item ->
  match variant item with
  | "atom", stored -> Compare (atom stored)
  | "all", parts -> AllOf (list formula parts)
  | "any", parts -> AnyOf (list formula parts)
  | _ -> mismatch ()

let multiplier : Proved.n reader = function
  | Natural 0L -> N0
  | Natural n -> Npos (positive n)
  | _ -> mismatch ()

let hints : (Proved.n * Proved.n) list reader = function
  | Map [] -> []
  | Numbered entries -> List.map (fun (key, value) -> (number key, number value)) entries
  | _ -> mismatch ()

let step : Proved.facts_step reader =
 fun item ->
  match variant item with
  | "all", stored ->
      let node, position, part = triple number number number stored in
      OfAll (node, position, part)
  | "any", stored ->
      let node, parts = pair number numbers stored in
      OfAny (node, parts)
  | "sum", terms -> OfSum (list (pair number multiplier) terms)
  | "chain", stored ->
      let clause, hints = pair numbers numbers stored in
      OfChain (clause, hints)
  | "facts", facts -> OfFacts (list (pair numbers hints) facts)
  | _ -> mismatch ()

let proof : Proved.facts_proof reader =
 fun item ->
  let map = fields [ "atoms"; "steps" ] item in
  { further_atoms = field map "atoms" (list atom); proof_steps = field map "steps" (list step) }
