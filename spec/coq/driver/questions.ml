(** The properties of a net that runs and linear facts settle (spec/questions.md). *)

open Refusal
open Schema

let sign : Proved.sign reader = function
  | Text "le" -> SignLe
  | Text "lt" -> SignLt
  | Text "eq" -> SignEq
  | Text "ne" -> SignNe
  | Text "ge" -> SignGe
  | Text "gt" -> SignGt
  | _ -> mismatch ()

let rec condition : Proved.condition reader =
 fun item ->
  match variant item with
  | "compare", stored ->
      let terms, sign, bound = triple (list (pair number (signed 64))) sign (signed 64) stored in
      Weighs (terms, sign, bound)
  | "enabled", transitions -> Enables (numbers transitions)
  | "not", part -> Denial (condition part)
  | "all", parts -> Each (list condition parts)
  | "any", parts -> Either (list condition parts)
  | _ -> mismatch ()

let errors_of : Proved.n list option reader =
 fun model ->
  match field (fields [ "source"; "options" ] model) "source" variant with
  | "import", Map import -> Option.map (List.map fst) (optional import "errors" (list (pair number text)))
  | _ -> None

(** The places of a diagram's sequence flows, in rising order. *)
let flows_of : Proved.n list option reader =
 fun model ->
  match field (fields [ "source"; "options" ] model) "source" variant with
  | "import", Map import ->
      Option.bind (optional import "outline" Outlines.outline) (fun outline ->
          require "subject" (List.sort compare outline.guessing = outline.guessing);
          Option.map (fun all -> List.map binary (List.sort_uniq compare (List.concat all))) outline.flows)
  | _ -> None

let question (model : Cbor.t) (errors : Proved.n list option) : Proved.question reader = function
  | Map [ ("always", stored) ] -> Always (condition stored)
  | Map [ ("reachable", stored) ] -> Sometimes (condition stored)
  | Text "safe" -> Capped (flows_of model, S O)
  | Text "error-free" ->
      require "subject" (errors <> None);
      Capped (errors, O)
  | Text "deadlock-free" -> DeadlockFree errors
  | Text "bounded" -> Bounded
  | Text "adequate" -> Live None
  | _ -> raise (Not_covered "this property of a net")

let pump : Proved.property_evidence reader =
 fun item ->
  let map = fields [ "pump"; "stem" ] item in
  ByPump (field map "stem" numbers, field map "pump" numbers)

let found : Proved.property_evidence reader =
 fun item ->
  match variant item with
  | "run", stored ->
      let map = fields [ "run"; "shortest" ] stored in
      ignore (field map "shortest" bool);
      ByRun (field map "run" numbers)
  | "facts", proof -> ByFacts (Facts.proof proof)
  | "bound", stored ->
      let map = fields [ "most"; "proof" ] stored in
      ByBound (field map "most" (signed 64), field map "proof" Facts.proof)
  | "pump", stored -> pump stored
  | "starved", stored ->
      let map = fields [ "run"; "proof"; "action" ] stored in
      ByStarving (field map "run" numbers, field map "action" number, field map "proof" Facts.proof)
  | _ -> mismatch ()

(** Of the evidence in spec/properties.md, that which lists no markings. *)
let evidence (asked : Proved.question) : Proved.property_evidence reader =
 fun item ->
  match (variant item, asked) with
  | ("reachability", stored), _ -> found stored
  | ("net", Map [ ("safety", proof) ]), _ -> BySafety (Comparisons.safety proof)
  | ("net", Map [ ("pump", stored) ]), _ -> pump stored
  | ("net", Map [ ("progress", Map [ ("deadlock", run) ]) ]), DeadlockFree None -> ByRun (numbers run)
  | _ -> raise (Not_covered "a listing of markings, or what is read off one")

let claim (statement : Cbor.t) (stored : Cbor.t) : Proved.claim =
  let map = fields [ "model"; "scale"; "property" ] statement in
  let asked = field map "property" (question (field map "model" Fun.id) (field map "model" errors_of)) in
  let evidence = evidence asked stored in
  if field map "scale" u32 <> 1 then raise (Not_covered "a scaled marking");
  if field map "model" Models.guesses_of <> None then raise (Not_covered "a property of a net that guesses");
  HasProperty (field map "model" Models.model, asked, evidence)
