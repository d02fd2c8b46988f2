(** The statements and the evidence of [prove sound] and [conforms] (spec/soundness.md and
    spec/conformance.md). *)

open Refusal
open Schema
module Names = Set.Make (String)

let helpers : string list = [ "start"; "end"; "complete"; "throw"; "discard" ]

(** A transition's name without the number that tells it from others of its node. *)
let stem_of (name : string) : string =
  match String.rindex_opt name '.' with
  | None -> name
  | Some dot ->
      let number = String.sub name (dot + 1) (String.length name - dot - 1) in
      if String.for_all (fun c -> '0' <= c && c <= '9') number then String.sub name 0 dot else name

(** The transitions of each node of a BPMN diagram that has no outline. *)
let nodes (net : Proved.stored_net) : Proved.n list list =
  let title (t : Proved.stored_transition) = unchars t.transition_name in
  let keys = List.map (fun t -> (stem_of (title t), t.stored_label)) net.stored_transitions in
  let tasks = List.filter_map (fun (id, label) -> Option.map (fun _ -> id) label) keys in
  let excused = Names.of_list (helpers @ tasks) in
  let groups = Hashtbl.create 64 in
  List.iteri (fun k key -> Hashtbl.add groups key (binary k)) keys;
  List.sort_uniq compare keys
  |> List.filter (fun (id, label) -> label <> None || not (Names.mem id excused))
  |> List.map (Hashtbl.find_all groups)

(** Of each transition of an import: its name, its inputs and its outputs. *)
let arcs (import : fields) : (string * (int * int) list * (int * int) list) array =
  let transition : _ reader = function
    | List [ title; _; inputs; outputs ] ->
        (text title, list (pair u32 u32) inputs, list (pair u32 u32) outputs)
    | _ -> mismatch ()
  in
  let net = field import "net" (fields [ "finals"; "places"; "initial"; "transitions" ]) in
  Array.of_list (field net "transitions" (list transition))

let stored_elements (import : fields) : Proved.n list list =
  let outline = field import "outline" Outlines.outline and size = Array.length (arcs import) in
  let rises numbers = List.sort compare numbers = numbers in
  require "subject" (List.for_all (List.for_all (fun t -> t < size)) outline.elements);
  require "subject" (rises outline.guessing && rises outline.spent);
  List.map (List.map binary) outline.elements

(** A pump is the diagram's if it needs no guess, and adds a token that has not ended. *)
let require_real_pump (stem : int list) (pump : int list) (model : Cbor.t) : unit =
  match field (fields [ "source"; "options" ] model) "source" variant with
  | "import", Map import ->
      let arcs = arcs import and outline = optional import "outline" Outlines.outline in
      require "index" (List.for_all (fun t -> t < Array.length arcs) (List.rev_append stem pump));
      let is_guess t =
        match (Models.guesses_of model, outline, arcs.(t)) with
        | None, _, _ -> false
        | _, Some { guessing; _ }, _ -> List.mem t guessing
        | Some { early; _ }, None, (title, _, _) -> early <> [] && stem_of title = "complete"
      in
      require "guess" (not (List.exists is_guess (List.rev_append stem pump)));
      let growth = Hashtbl.create 64 in
      let add sign (place, n) =
        let before = Option.value (Hashtbl.find_opt growth place) ~default:0 in
        Hashtbl.replace growth place (before + (sign * n))
      in
      let fire (_, inputs, outputs) = List.iter (add (-1)) inputs; List.iter (add 1) outputs in
      List.iter (fun t -> fire arcs.(t)) pump;
      Option.iter (fun (o : Outlines.t) -> List.iter (Hashtbl.remove growth) o.spent) outline;
      require "guess" (Hashtbl.fold (fun _ n grows -> grows || n > 0) growth false)
  | _ -> ()

let notation : Proved.notation reader =
 fun model ->
  match field (fields [ "source"; "options" ] model) "source" variant with
  | "import", Map import when List.mem_assoc "outline" import -> AsDiagram (stored_elements import)
  | "import", Map import when field import "format" text = "BPMN" ->
      let label item = chars (Labels.normal_form ~ignore_case:false (text item)) in
      AsDiagram (nodes (field import "net" (Models.net label)))
  | ("import" | "expression"), _ -> AsTree
  | _ -> AsNet

let soundness (statement : Cbor.t) (evidence : Cbor.t) : Proved.claim =
  let model = field (fields [ "model" ] statement) "model" Fun.id in
  let foci = list (nullable number) in
  let evidence : Proved.soundness_evidence =
    match variant evidence with
    | "finishing", item ->
        let map = fields [ "graph"; "ranks" ] item in
        Finishing (field map "graph" foci, field map "ranks" numbers)
    | "stuck", item ->
        let map = fields [ "run"; "graph" ] item in
        Stuck (field map "run" numbers, field map "graph" foci)
    | "leftover", run -> Leftover (numbers run)
    | "pump", item ->
        let map = fields [ "pump"; "stem" ] item in
        require_real_pump (field map "stem" (list u32)) (field map "pump" (list u32)) model;
        Pump (field map "stem" numbers, field map "pump" numbers)
    | _ -> mismatch ()
  in
  let map = fields [ "model" ] statement in
  (match (field map "model" Models.guesses_of, evidence) with
  | Some { repeats = _ :: _; _ }, _ -> raise (Rejected "subject")
  | Some _, (Stuck _ | Leftover _) -> raise (Rejected "guess")
  | _ -> ());
  IsSound (field map "model" Models.model, field map "model" notation, evidence)

let replay : Proved.trace_replay reader =
 fun item ->
  match variant item with
  | "fits", run -> Fits (numbers run)
  | "stops", run -> Stops (numbers run)
  | _ -> mismatch ()

let conformance (statement : Cbor.t) (evidence : Cbor.t) : Proved.claim =
  let map = fields [ "log"; "model"; "prefixes"; "log-options" ] statement in
  ignore (optional map "log-options" (fun _ -> raise (Not_covered "a log with options of its own")));
  let log = field map "log" (fields [ "labels"; "variants" ]) in
  let model, log_labels = field map "model" (Models.model_with (field log "labels" Fun.id)) in
  require "question" ((not (field map "prefixes" bool)) || field map "model" Models.allows_prefixes);
  let evidence = fields [ "cap"; "replays" ] evidence in
  Conforms
    ( { log_labels; variants = field log "variants" (list (pair numbers number)) },
      model,
      field map "prefixes" bool,
      {
        count_cap = field evidence "cap" count;
        trace_replays = field evidence "replays" (list replay);
      } )
