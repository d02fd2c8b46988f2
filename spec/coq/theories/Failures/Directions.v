(** The rules for [failures] and [failures-divergences], from the stored statement to the verdict. *)
From Pomcert Require Export FailuresClaim Pairs Monitor Refutation Models.

Inductive failures_inclusion := WithPairs (proof : pairs) | WithMonitor (proof : monitor).
Inductive failures_evidence :=
  | FailuresHold (proofs : list failures_inclusion)
  | FailuresFail (run cycle : list N) (backwards : bool).

Definition check_direction (o : observed) (proof : failures_inclusion) (A B : net * N) : result unit :=
  match proof with
  | WithPairs proof => check_pairs o proof A.1 B.1
  | WithMonitor proof => check_monitor o proof A.1 A.2 B.1
  end.

Lemma direction_sound o proof A B :
  check_direction o proof A B = Ok () → refines_in o (net_system A.1) (net_system B.1).
Proof. destruct proof; [apply pairs_sound|apply monitor_sound]. Qed.

Definition check_fault (o : observed) (A B : net) : list N → list N → result unit :=
  check_refutation o (net_system A) (net_system B) (numbered_steps A) (steps_of B).

Lemma fault_sound o A B run cycle :
  check_fault o A B run cycle = Ok () → ¬ refines_in o (net_system A) (net_system B).
Proof. apply refutation_sound; apply steps_listed. Qed.

Definition admit_observed (m : model) : result (net * N) :=
  let! _ := model_net m in
  let! A := found "model" (unlabelled_net m) in Ok (observed_net m A.1, A.2).

Definition check_failures (v : verdict) (q : failures_claim) (e : failures_evidence) : result unit :=
  let! A := admit_observed (failures_left q) in
  let! B := admit_observed (failures_right q) in
  let o := if with_divergences q then Divergences else StableFailures in
  match v, e, failures_relation q with
  | Holds, FailuresHold [there], Refines => check_direction o there A B
  | Holds, FailuresHold [there; back], Equivalent =>
      check! check_direction o there A B in check_direction o back B A
  | Fails, FailuresFail run cycle false, _ => check_fault o A.1 B.1 run cycle
  | Fails, FailuresFail run cycle true, Equivalent => check_fault o B.1 A.1 run cycle
  | Holds, FailuresHold _, _ | Fails, FailuresFail _ _ _, _ => Broken "directions"
  | _, _, _ => Broken "verdict"
  end.

Theorem failures_sound v q e : check_failures v q e = Ok () → settles_failures v q.
Proof.
  intros H. unfold check_failures, admit_observed in H. passed H as L HL. passed H as R HR.
  skipped HL. passed HL as A EA%found_ok. skipped HR. passed HR as B EB%found_ok.
  injection HL as <-. injection HR as <-. exists A, B. do 2 (split; [done|]). cbv zeta.
  destruct v, e as [[|there [|back [|]]]|run cycle []], (failures_relation q); try discriminate H; cbn [is_verdict_on].
  - by apply direction_sound in H.
  - passed H as [] H1%direction_sound. by apply direction_sound in H.
  - apply fault_sound in H. intros [_ K]. by apply H, K.
  - apply fault_sound in H. by intros [? _].
  - apply fault_sound in H. by intros [? _].
Qed.
