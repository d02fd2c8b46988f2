(** What an import says of its diagram beside the net (spec/bpmn.md). *)

open Schema

type t = { flows : int list list option; elements : int list list; guessing : int list; spent : int list }

let observed : unit reader = function Text ("conditions" | "events") -> () | _ -> mismatch ()

let flow : int list reader =
 fun item ->
  let map = fields [ "id"; "places" ] item in
  ignore (field map "id" text);
  field map "places" (list u32)

let element : int list reader =
 fun item ->
  let map = fields [ "name"; "label"; "title"; "transitions" ] item in
  ignore (field map "name" text, field map "label" (nullable text), field map "title" text);
  field map "transitions" (list u32)

let outline : t reader =
 fun item ->
  let map = fields [ "flows"; "spent"; "elements"; "guessing" ] item in
  {
    flows = optional map "flows" (list flow);
    elements = field map "elements" (list element);
    guessing = field map "guessing" (list u32);
    spent = field map "spent" (list u32);
  }
