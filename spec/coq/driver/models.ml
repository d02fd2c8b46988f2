(** Stored models (spec/models.md). *)

open Refusal
open Schema

let counts : (Proved.n * Proved.n) list reader = list (pair number count)

let transition (label : char list reader) : Proved.stored_transition reader = function
  | List [ title; shown; inputs; outputs ] ->
      {
        transition_name = name title;
        stored_label = nullable label shown;
        stored_inputs = counts inputs;
        stored_outputs = counts outputs;
      }
  | _ -> mismatch ()

let net (label : char list reader) : Proved.stored_net reader =
 fun item ->
  let map = fields [ "finals"; "places"; "initial"; "transitions" ] item in
  {
    stored_places = field map "places" (list name);
    stored_transitions = field map "transitions" (list (transition label));
    stored_initial = field map "initial" counts;
    stored_finals = field map "finals" (list counts);
  }

let term (label : char list reader) : Proved.term reader = function
  | Text "zero" -> TZero
  | Text "one" -> TOne
  | Text "star" -> TStar
  | Text "plus" -> TPlus
  | Map [ ("action", a) ] -> TAction (label a)
  | Map [ ("repeat", n) ] -> TRepeat (number n)
  | Map [ ("choice", n) ] -> TChoice (number n)
  | Map [ ("parallel", n) ] -> TParallel (number n)
  | Map [ ("sequence", n) ] -> TSequence (number n)
  | _ -> mismatch ()

(** Where the net of an import is not exact for its diagram. The theorems are about the net, so
    the rules on guesses only refuse more. *)
type guesses = { early : string list; repeats : string list }

let guesses : guesses reader =
 fun item ->
  let map = fields [ "early"; "repeats" ] item in
  { early = field map "early" (list text); repeats = field map "repeats" (list text) }

let guesses_of : guesses option reader =
 fun model ->
  match field (fields [ "source"; "options" ] model) "source" variant with
  | "import", Map import -> optional import "guesses" guesses
  | _ -> None

let allows_prefixes : bool reader =
 fun model -> match guesses_of model with Some { early = _ :: _; _ } -> false | _ -> true

let source (label : char list reader) : Proved.source reader =
 fun item ->
  match variant item with
  | "expression", terms -> OfExpression (list (term label) terms)
  | "net", stored -> OfNet (net label stored)
  | "import", import ->
      let of_diagrams = [ "guesses"; "observe"; "outline"; "process"; "approximations" ] in
      let map = fields ([ "net"; "errors"; "format"; "keep-i"; "sha256" ] @ of_diagrams) import in
      ignore (some map "observe" Outlines.observed, optional map "outline" Outlines.outline);
      ignore (field map "format" text, optional map "process" text, some map "approximations" text);
      ignore (optional map "guesses" guesses, optional map "errors" (list (pair u32 text)));
      require "canonical" (optional map "keep-i" bool <> Some false);
      field map "sha256" (function Bytes b when String.length b = 32 -> () | _ -> mismatch ());
      OfNet (field map "net" (net label))
  | "high-level", document -> OfColoured (Coloured.document label document)
  | (("cosy" | "pres") as kind), _ -> raise (Not_covered ("a " ^ kind ^ " model"))
  | _ -> mismatch ()

let option_keys : string list =
  [ "hide"; "only"; "finals"; "rename"; "initial"; "ignore-case"; "hide-matching" ]

(** A model, and further labels to which its options apply. Labels are brought to normal form, and
    patterns are replaced by the labels that they match. *)
let model_with (labels : Cbor.t) : (Proved.model * char list list) reader =
 fun item ->
  let map = fields [ "source"; "options" ] item in
  let given = optional map "options" (fields option_keys) in
  require "canonical" (given <> Some []);
  let options = Option.value given ~default:[] in
  let folded = optional options "ignore-case" bool in
  require "canonical" (folded <> Some false);
  let normal item = Labels.normal_form ~ignore_case:(folded <> None) (text item) in
  let met = ref [] in
  let label item =
    let form = normal item in
    met := form :: !met;
    chars form
  in
  let marking = list (pair name count) in
  let model : Proved.model =
    {
      source_of = field map "source" (source label);
      hide = some options "hide" label;
      only = optional options "only" (list label);
      rename = some options "rename" (pair label label);
      new_initial = optional options "initial" marking;
      new_finals = some options "finals" marking;
    }
  in
  (match model with
  | { new_initial = None; new_finals = []; _ } | { source_of = OfNet _ | OfExpression _; _ } -> ()
  | _ -> Coloured.beyond "a marking given by options");
  let labels = list label labels in
  let patterns = some options "hide-matching" normal in
  let matched label = List.exists (fun pattern -> Labels.matches pattern label) patterns in
  ({ model with hide = List.map chars (List.filter matched !met) @ model.hide }, labels)

let model : Proved.model reader = fun item -> fst (model_with (List []) item)
