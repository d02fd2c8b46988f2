(** The envelope (spec/certificate.md). *)

open Refusal
open Schema

type t = { verdict : Proved.verdict; claim : Proved.claim; statement_sha256 : string }

let magic : string = "\x84\x67pomcert"
let most_bytes : int = 1 lsl 30

let body (file : string) : string =
  let start = String.length magic + 1 and sealed = String.length file - 34 in
  require "magic" (String.starts_with ~prefix:magic file && String.length file >= start);
  require "version" (file.[start - 1] = '\x01');
  require "digest" (sealed >= start);
  let digest = Sha256.to_bin (Sha256.substring file 0 sealed) in
  require "digest" (String.sub file sealed 34 = "\x58\x20" ^ digest);
  String.sub file start (sealed - start)

let verdict : Proved.verdict reader = function
  | Text "holds" -> Holds
  | Text "fails" -> Fails
  | _ -> mismatch ()

let decode (file : string) : t =
  let item, last_value = Cbor.decode (body file) in
  let map = fields [ "run"; "verdict"; "evidence"; "statement" ] item in
  let verdict = field map "verdict" verdict in
  let kind, statement = field map "statement" variant in
  let evidence_kind, evidence = field map "evidence" variant in
  require "kind" (kind = evidence_kind);
  let claim : Proved.claim =
    match kind with
    | "refinement" -> Compares (Comparisons.statement statement, Comparisons.evidence evidence)
    | "failures" -> ComparesFailures (Failures.statement statement, Failures.evidence evidence)
    | "soundness" -> Workflows.soundness statement evidence
    | "conformance" -> Workflows.conformance statement evidence
    | "property" -> Questions.claim statement evidence
    | _ -> raise (Not_covered ("a claim of the kind " ^ String.escaped kind))
  in
  (* The verdict does not rest on the complete run, so only its form is checked. *)
  ignore (optional map "run" (fun run -> field (fields [ "steps" ] run) "steps" numbers));
  (* [statement] is the longest key, and so the last. *)
  { verdict; claim; statement_sha256 = Sha256.to_hex (Sha256.string last_value) }
