(** The checker, and the final theorems. Their statements use only the files that say what
    claims mean, and [check]. *)
From Pomcert Require Export Directions Comparison Verdicts Questions.

Inductive claim :=
  | Compares (q : comparison_claim) (e : comparison_evidence)
  | ComparesFailures (q : failures_claim) (e : failures_evidence)
  | IsSound (m : model) (written : notation) (e : soundness_evidence)
  | Conforms (log : event_log) (m : model) (prefixes : bool) (e : conformance_evidence)
  | HasProperty (m : model) (q : question) (e : property_evidence).

Definition check (v : verdict) (c : claim) : result unit :=
  match c with
  | Compares q e => check_comparison v q e
  | ComparesFailures q e => check_failures v q e
  | IsSound m written e => check_soundness v m written e
  | Conforms log m prefixes e => check_conformance v log m prefixes e
  | HasProperty m q e => check_property v m q e
  end.

(** If a certificate of [refines] or [equivalent] is accepted, its verdict is right. *)
Theorem accepted_comparison v q e : check v (Compares q e) = Ok () → settles_comparison v q.
Proof. apply comparison_sound. Qed.

(** The same for two expressions with hiding and renaming, spelt out. It mentions no net. *)
Theorem accepted_expressions v left_terms h1 o1 r1 right_terms h2 o2 r2 prefixes r s e :
  let left := Model (OfExpression left_terms) h1 o1 r1 None [] in
  let right := Model (OfExpression right_terms) h2 o2 r2 None [] in
  check v (Compares (Comparison left right prefixes r s) e) = Ok () →
  ∃ E F, expression_of left_terms = Some E ∧ expression_of right_terms = Some F ∧
    is_verdict_on v (related r s (relabelled (relabelling left) (expression_language prefixes E))
                                 (relabelled (relabelling right) (expression_language prefixes F))).
Proof.
  intros left right (L & R & HL & HR & H)%accepted_comparison.
  apply fmap_Some in HL as (? & (E & ? & ->)%fmap_Some & ->), HR as (? & (F & ? & ->)%fmap_Some & ->).
  by exists E, F.
Qed.

Theorem accepted_failures v q e : check v (ComparesFailures q e) = Ok () → settles_failures v q.
Proof. apply failures_sound. Qed.

Theorem accepted_soundness v m written e :
  check v (IsSound m written e) = Ok () → settles_soundness v m written.
Proof. apply soundness_sound. Qed.

Theorem accepted_conformance v log m prefixes e :
  check v (Conforms log m prefixes e) = Ok () → settles_conformance v log m prefixes.
Proof. apply conformance_sound. Qed.

Theorem accepted_property v m q e : check v (HasProperty m q e) = Ok () → settles_property v m q.
Proof. apply property_sound. Qed.
