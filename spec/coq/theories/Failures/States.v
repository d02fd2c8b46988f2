(** The steps of a net, listed in the order of the specification. *)
From Pomcert Require Export Systems.

Lemma ordered_spec b : ordered b ≡ₚ b.
Proof. apply merge_sort_Permutation. Qed.
Lemma ordered_same a b : a ≡ₚ b → ordered a = ordered b.
Proof.
  intros E. apply (Sorted_unique N.le); [apply Sorted_merge_sort, _..|]. by rewrite !ordered_spec.
Qed.

Fixpoint take_one (p : place) (b : bag) : option bag :=
  match b with [] => None | q :: b => if decide (q = p) then Some b else cons q <$> take_one p b end.
Fixpoint take_all (part b : bag) : option bag :=
  match part with [] => Some b | p :: part => take_one p b ≫= take_all part end.

Lemma take_one_spec p b : match take_one p b with Some rest => b ≡ₚ p :: rest | None => p ∉ b end.
Proof.
  induction b as [|q b IH]; simpl; [apply not_elem_of_nil|]. case_decide; [by subst|].
  destruct (take_one p b); simpl; [by rewrite IH, perm_swap|by apply not_elem_of_cons].
Qed.
Lemma take_all_spec part b :
  match take_all part b with Some rest => b ≡ₚ part ++ rest | None => ∀ rest, ¬ b ≡ₚ part ++ rest end.
Proof.
  revert b. induction part as [|p part IH]; intros b; simpl; [done|].
  pose proof (take_one_spec p b) as E. destruct (take_one p b) as [c|]; simpl.
  - specialize (IH c). destruct (take_all part c); [by rewrite E, IH|].
    intros rest. rewrite E. by intros ?%(inj (cons p))%IH.
  - intros rest K. apply E. rewrite K. left.
Qed.

Definition event_le (a b : option event) : bool :=
  match a, b with
  | None, _ => true
  | Some Finishes, Some _ => true
  | Some (Does x), Some (Does y) => String.leb x y
  | _, _ => false
  end.
Definition arc_le (a b : arc N) : bool := if decide (a.1 = b.1) then N.leb a.2 b.2 else event_le a.1 b.1.

(** Each step with the number of its transition. *)
Definition numbered_steps (A : net) : option bag → list (N * arc (option bag)) :=
  let key (e : N * transition) := from_option N.succ 0%N (head (inputs e.2)) in
  let takers := grouped ((λ e, (key e, e)) <$> numbered 0 (transitions A)) in
  let last := N.of_nat (length (transitions A)) in
  let ends := ordered <$> finals A in
  λ s, match s with
  | None => []
  | Some b =>
      let fire (e : N * transition) :=
        (λ rest, (e.1, (Does <$> shows e.2, Some (ordered (outputs e.2 ++ rest))))) <$> take_all (inputs e.2) b in
      sort (λ x y, arc_le (x.2.1, x.1) (y.2.1, y.1))
        ((if decide (ordered b ∈ ends) then [(last, (Some Finishes, None))] else []) ++
         omap fire ((0%N :: (N.succ <$> squeeze b)) ≫= takers))
  end.

Definition steps_of (A : net) : option bag → list (arc (option bag)) :=
  let steps := numbered_steps A in λ s, (steps s).*2.

Lemma elem_of_squeeze (l : bag) a : a ∈ l → a ∈ squeeze l.
Proof.
  induction l as [|b k IH]; simpl; [done|].
  case_decide as E; [apply head_Some_elem_of in E|]; rewrite ?elem_of_cons; naive_solver.
Qed.

Lemma steps_listed A : lists (net_system A) (steps_of A).
Proof.
  intros [b|] e s; [|split; [inversion 1|by intros ?%elem_of_nil]].
  unfold steps_of, numbered_steps. cbv zeta. rewrite sort_spec, fmap_app, elem_of_app. split.
  - inversion 1 as [? t rest Ht E|? F HF E]; subst.
    + right. rewrite <-(numbered_snd 0 (transitions A)) in Ht.
      apply elem_of_list_fmap in Ht as ([k t'] & Et & Ht). simpl in Et. subst t'.
      pose proof (take_all_spec (inputs t) b) as K. destruct (take_all _ _) as [r|] eqn:Er; [|by destruct (K rest)].
      eapply (elem_of_list_fmap_1 snd _ (k, _)), elem_of_list_omap. exists (k, t). split.
      * apply elem_of_list_bind. exists (from_option N.succ 0%N (head (inputs t))). split.
        { apply elem_of_grouped, elem_of_list_fmap. by exists (k, t). }
        destruct (inputs t); [left|right]. apply (elem_of_list_fmap_1 N.succ), elem_of_squeeze. rewrite E. left.
      * cbn [fst snd]. rewrite Er. simpl. do 4 f_equal. apply ordered_same. f_equiv.
        apply (inj (inputs t ++.)). by rewrite <-E.
    + left. rewrite decide_True; [left|]. rewrite (ordered_same _ _ E). by apply elem_of_list_fmap_1.
  - intros [H|H].
    + case_decide as E; [|by apply elem_of_nil in H]. apply elem_of_list_singleton in H as [= -> ->].
      apply elem_of_list_fmap in E as (F & E & ?). apply (by_finishing _ _ F); [done|].
      by rewrite <-(ordered_spec b), E, ordered_spec.
    + apply elem_of_list_fmap in H as (x & E & ([k t] & Ht & (rest & Er & ->)%fmap_Some)%elem_of_list_omap).
      injection E as -> ->. apply by_firing.
      * apply elem_of_list_bind in Ht as (? & (y & [= _ <-] & Ht)%elem_of_grouped%elem_of_list_fmap & _).
        rewrite <-(numbered_snd 0 (transitions A)). by apply (elem_of_list_fmap_1 snd _ (k, t)).
      * pose proof (take_all_spec (inputs t) b) as K. simpl in Er. by rewrite Er in K.
Qed.
Global Opaque numbered_steps.
