(** The statement and the evidence of [failures] and [failures-divergences] (spec/failures.md). *)

open Refusal
open Schema

let quotient : Proved.quotient reader =
 fun item ->
  let map = fields [ "ranks"; "classes" ] item in
  { state_ranks = field map "ranks" numbers; state_classes = field map "classes" numbers }

let pairs : Proved.pairs reader =
 fun item ->
  let map = fields [ "left"; "sets"; "nodes"; "right" ] item in
  let node item : Proved.pair_node =
    let left_class, right_set, next_nodes = triple number number numbers item in
    { left_class; right_set; next_nodes }
  in
  {
    left_quotient = field map "left" quotient;
    class_sets = field map "sets" (list numbers);
    pair_nodes = field map "nodes" (list node);
    right_quotient = field map "right" quotient;
  }

let inclusion : Proved.failures_inclusion reader =
 fun item ->
  match variant item with
  | "pairs", stored -> WithPairs (pairs stored)
  | "monitor", stored ->
      let map = fields [ "facts"; "right"; "weights" ] stored in
      WithMonitor
        {
          monitor_facts = field map "facts" Facts.proof;
          watcher = field map "right" quotient;
          place_weights = field map "weights" numbers;
        }
  | _ -> mismatch ()

let evidence : Proved.failures_evidence reader =
 fun item ->
  match variant item with
  | "holds", inclusions -> FailuresHold (list inclusion inclusions)
  | "fails", stored ->
      let map = fields [ "run"; "cycle"; "reversed" ] stored in
      FailuresFail (field map "run" numbers, field map "cycle" numbers, field map "reversed" bool)
  | _ -> mismatch ()

(** A process tree stands for another net here than its stored one, which Coq does not define. *)
let model : Proved.model reader =
 fun item ->
  require "model" (Models.allows_prefixes item);
  let model = Models.model item in
  (match field (fields [ "source"; "options" ] item) "source" variant with
  | "import", Map import
    when List.mem (field import "format" text) [ "PTML"; "tree text"; "POWL JSON" ] ->
      raise (Not_covered "the failures of a process tree")
  | _ -> ());
  model

let statement : Proved.failures_claim reader =
 fun item ->
  let map = fields [ "left"; "right"; "relation"; "divergences" ] item in
  let relation : Proved.claimed_relation reader = function
    | Text "refines" -> Refines
    | Text "equivalent" -> Equivalent
    | _ -> mismatch ()
  in
  {
    failures_left = field map "left" model;
    failures_right = field map "right" model;
    failures_relation = field map "relation" relation;
    with_divergences = field map "divergences" bool;
  }
