(** The statement and the evidence of [refines] and [equivalent] (spec/refinement.md, spec/structure.md). *)

open Refusal
open Schema

let semantics : Proved.semantics reader = function
  | Text "pomsets" -> Pomsets
  | Text "refinement" -> Refinement
  | Text "traces" -> Traces
  | _ -> mismatch ()

let statement : Proved.comparison_claim reader =
 fun item ->
  let map = fields [ "left"; "right"; "prefixes"; "relation"; "semantics" ] item in
  let relation : Proved.claimed_relation reader = function
    | Text "refines" -> Refines
    | Text "equivalent" -> Equivalent
    | _ -> mismatch ()
  in
  let exact side = field map side Models.allows_prefixes in
  require "model" ((not (field map "prefixes" bool)) || (exact "left" && exact "right"));
  {
    left_model = field map "left" Models.model;
    right_model = field map "right" Models.model;
    with_prefixes = field map "prefixes" bool;
    claimed = field map "relation" relation;
    semantics_of = field map "semantics" semantics;
  }

let safety : Proved.safety reader =
 fun item ->
  match variant item with
  | "cover", cover ->
      let map = fields [ "sets"; "empty" ] cover in
      Cover (field map "sets" (list numbers), field map "empty" numbers)
  | "markings", markings -> Markings (list numbers markings)
  | "facts", proof -> SafeByFacts (Facts.proof proof)
  | _ -> mismatch ()

let reply : (Proved.n * Proved.n) reader = pair number number

let edge : Proved.edge reader =
 fun item ->
  let edge_step, target, replies = triple number number (list reply) item in
  { edge_step; target; replies }

let node : Proved.node reader =
 fun item ->
  let map = fields [ "rank"; "edges"; "focus"; "finish"; "barrier"; "marking"; "options" ] item in
  let rank = optional map "rank" number in
  require "canonical" (rank <> Some N0);
  {
    rank = Option.value rank ~default:Proved.N0;
    edges = field map "edges" (list edge);
    focus = optional map "focus" numbers;
    finish = optional map "finish" reply;
    node_barrier = optional map "barrier" number;
    node_marking = field map "marking" number;
    options = field map "options" numbers;
  }

let barrier : Proved.barrier reader =
 fun item ->
  let map = fields [ "empty"; "least"; "weights" ] item in
  {
    empty_places = field map "empty" numbers;
    least = field map "least" (signed 64);
    weights = field map "weights" (list (pair number (signed 32)));
  }

let invariant : Proved.invariant reader =
 fun item ->
  let pools = [ "sets"; "debts"; "moves"; "firings"; "barriers"; "configurations" ] in
  let map = fields ([ "nodes"; "start"; "semantics" ] @ pools) item in
  let configuration item =
    let marking, debts, mirror = triple number number number item in
    ((marking, debts), mirror)
  in
  {
    stored_sets = field map "sets" (list (pair (nullable number) numbers));
    stored_debts = field map "debts" (list (pair number number));
    moves = field map "moves" (list numbers);
    nodes = field map "nodes" (list node);
    start = field map "start" numbers;
    firings = some map "firings" (pair number numbers);
    barriers = some map "barriers" barrier;
    proves = field map "semantics" semantics;
    stored_configurations = field map "configurations" (list configuration);
  }

(** A map from numbers. *)
let numbered (read : 'a reader) : (Proved.n * 'a) list reader = function
  | Map [] -> []
  | Numbered entries -> List.map (fun (key, value) -> (number key, read value)) entries
  | _ -> mismatch ()

let simulation : Proved.simulation reader =
 fun item ->
  let map = fields [ "spare"; "start"; "steps"; "finish"; "images" ] item in
  {
    spare_counts = field map "spare" Models.counts;
    opening = field map "start" numbers;
    step_moves = field map "steps" (numbered numbers);
    closing = field map "finish" (list numbers);
    images = field map "images" (numbered Models.counts);
  }

let supplied (map : fields) : Proved.supplied =
  {
    supplied_net = field map "net" (Models.net name);
    supplied_safety = field map "safety" (nullable safety);
  }

(** The labels of an expression in the evidence are taken as they stand. *)
let expression : Proved.term list reader = list (Models.term name)

let inference : Proved.inference reader =
 fun item ->
  let letters = list (pair name number) in
  match variant item with
  | "context", step ->
      let context, letters = pair expression letters step in
      InContext (context, letters)
  | "law", step ->
      let law, letters = pair number letters step in
      OfLaw (law, letters)
  | "chain", step ->
      let first, second = pair number number step in
      InChain (first, second)
  | _ -> mismatch ()

let rec inclusion : Proved.inclusion reader =
 fun item ->
  match variant item with
  | "embedding", embedding ->
      let map = fields [ "places"; "transitions" ] embedding in
      ByEmbedding (field map "places" numbers, field map "transitions" numbers)
  | "invariant", stored -> ByInvariant (invariant stored)
  | "simulation", stored -> BySimulation (simulation stored)
  | "extension", extension ->
      let map = fields [ "facts"; "copies" ] extension in
      ByExtension (field map "copies" (list numbers), field map "facts" Facts.proof)
  | "sequential", sequential ->
      let map = fields [ "facts"; "proof" ] sequential in
      BySequence (field map "facts" Facts.proof, field map "proof" inclusion)
  | "pairs", stored -> ByPairs (Failures.pairs stored)
  | "via", via ->
      let map = fields [ "net"; "first"; "safety"; "second" ] via in
      Via (supplied map, field map "first" inclusion, field map "second" inclusion)
  | "parts", parts -> ByParts (list part parts)
  | "ignoring", ignoring ->
      let map = fields [ "trap"; "proof" ] ignoring in
      ByIgnoring (field map "trap" numbers, field map "proof" inclusion)
  | "substitution", substitution ->
      let map = fields [ "laws"; "left"; "first"; "right"; "steps"; "second" ] substitution in
      let derivation : Proved.inclusion Proved.derivation =
        {
          derived_left = field map "left" expression;
          derived_right = field map "right" expression;
          laws = field map "laws" (list law);
          inferences = field map "steps" (list inference);
        }
      in
      BySubstitution (derivation, field map "first" inclusion, field map "second" inclusion)
  | _ -> mismatch ()

and law : Proved.inclusion Proved.law reader =
 fun item ->
  let map = fields [ "left"; "proof"; "right"; "semantics" ] item in
  {
    law_left = field map "left" expression;
    law_right = field map "right" expression;
    law_semantics = field map "semantics" semantics;
    law_proof = field map "proof" inclusion;
  }

and part : Proved.inclusion Proved.part reader =
 fun item ->
  let map = fields [ "proof"; "places"; "safety" ] item in
  {
    part_places = field map "places" numbers;
    part_safety = field map "safety" (nullable safety);
    part_proof = field map "proof" inclusion;
  }

let abstraction : (Proved.supplied * Proved.inclusion) reader =
 fun item ->
  let map = fields [ "net"; "proof"; "safety" ] item in
  (supplied map, field map "proof" inclusion)

let counterexample : Proved.counterexample reader =
 fun item ->
  let map = fields [ "cap"; "run"; "taken"; "reversed"; "semantics"; "abstraction" ] item in
  {
    crowding_cap = optional map "cap" number;
    refuting_run = field map "run" numbers;
    run_takes = some map "taken" numbers;
    reversed = field map "reversed" bool;
    refutes = optional map "semantics" semantics;
    abstraction = optional map "abstraction" abstraction;
  }

let proof : Proved.comparison_proof reader =
 fun item ->
  match variant item with
  | "holds", inclusions -> Inclusions (list inclusion inclusions)
  | "fails", stored -> Refutation (counterexample stored)
  | _ -> mismatch ()

let evidence : Proved.comparison_evidence reader =
 fun item ->
  let map = fields [ "proof"; "safety" ] item in
  let left_safety, right_safety = field map "safety" (pair (nullable safety) (nullable safety)) in
  { proof_of = field map "proof" proof; left_safety; right_safety }
