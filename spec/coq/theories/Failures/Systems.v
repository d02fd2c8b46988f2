(** Walks, refinement by an invariant, and a search for all that can be reached. *)
From Pomcert Require Export Observations.

Global Instance event_eq_dec : EqDecision event.
Proof. solve_decision. Defined.
Global Instance observed_eq_dec : EqDecision observed.
Proof. solve_decision. Defined.

Section walks.
  Context {S : Type} (A : system S).

  Lemma walks_app s u t w x : walks A s u t → walks A t w x → walks A s (u ++ w) x.
  Proof. induction 1; intros; [done|]. rewrite <-app_assoc. econstructor; eauto. Qed.
  Lemma walks_one s e t : can_step A s e t → walks A s (option_list e) t.
  Proof. intros. rewrite <-(app_nil_r (option_list e)). econstructor; [done|constructor]. Qed.
  Lemma walks_snoc s w t e x : walks A s w t → can_step A t e x → walks A s (w ++ option_list e) x.
  Proof. eauto using walks_app, walks_one. Qed.
  Lemma walks_settle s w t x : walks A s w t → walks A t [] x → walks A s w x.
  Proof. intros. rewrite <-(app_nil_r w). by eapply walks_app. Qed.

  Lemma walks_from_start (P : list event → S → Prop) s :
    P [] s → (∀ w t e x, P w t → can_step A t e x → P (w ++ option_list e) x) →
    ∀ w t, walks A s w t → P w t.
  Proof.
    intros H0 HP w t H. change w with ([] ++ w). revert H0. generalize (@nil event).
    induction H; intros v ?; [by rewrite app_nil_r|]. rewrite app_assoc. eauto.
  Qed.

  Lemma divergence_app u w : has_divergence A u → has_divergence A (u ++ w).
  Proof. intros (v & s & ? & ?). exists v, s. split; [by apply prefix_app_r|done]. Qed.
  Lemma walks_silently s t : walks A s [] t → s = t ∨ ∃ y, can_step A s None y ∧ walks A y [] t.
  Proof. remember [] as w eqn:E. destruct 1 as [|? []]; [auto|done|]. simpl in *. eauto. Qed.
End walks.

Lemma refines_in_trans {S T U} o (A : system S) (B : system T) (C : system U) :
  refines_in o A B → refines_in o B C → refines_in o A C.
Proof. intros H K w Hw. destruct (K w Hw) as (? & ? & HB). destruct (H w HB) as (? & ? & ?). auto 6. Qed.

Lemma by_invariant {S T} o (A : system S) (B : system T) (I : list event → S → Prop) :
  let calm w := o = Divergences → ¬ has_divergence B w in
  I [] (origin A) →
  (∀ w s e t, calm w → I w s → can_step A s e t → I (w ++ option_list e) t) →
  (∀ w s, I w s → has_trace B w) →
  (o ≠ OnlyTraces → ∀ w s X, calm w → I w s → refuses A s X → has_failure B w X) →
  (o = Divergences → ∃ m : S → N, ∀ w s t, calm w → I w s → can_step A s None t → (m t < m s)%N) →
  refines_in o A B.
Proof.
  intros calm H0 Hstep Ht Hf Hd.
  assert (∀ u w, calm (u ++ w) → calm u) as Hc by (intros u w H ? ?; by apply H, divergence_app).
  assert (∀ w s, walks A (origin A) w s → calm w → I w s) as HI.
  { apply (walks_from_start A (λ w s, calm w → I w s)); [done|]. intros w t e x ? ? ?%Hc. eauto. }
  intros w Hw. split_and!.
  - intros [s ?]. eauto.
  - intros ? X (s & ? & ?). eauto.
  - intros [m Hm]%Hd (u & s & [v ->] & Hs & D & HDs & HD). apply Hc in Hw. apply HI in Hs; [|done].
    revert Hs HDs. remember (m s) as n eqn:E. revert s E.
    induction (N.lt_wf_0 n) as [n _ IH]. intros s -> Hs (t & Hst & ?)%HD.
    eapply (IH (m t)); [eauto|done| |done]. rewrite <-(app_nil_r u). by apply (Hstep _ s None).
Qed.

(** * Systems whose steps are listed *)
Notation arc S := (option event * S)%type.
Definition lists {S} (A : system S) (arcs : S → list (arc S)) : Prop :=
  ∀ s e t, can_step A s e t ↔ (e, t) ∈ arcs s.

Definition targets {S} (e : option event) (l : list (arc S)) : list S := (filter (λ a, a.1 = e) l).*2.
Lemma elem_of_targets {S} e (l : list (arc S)) t : t ∈ targets e l ↔ (e, t) ∈ l.
Proof.
  unfold targets. rewrite elem_of_list_fmap. setoid_rewrite elem_of_list_filter. split.
  - by intros ([] & -> & <- & ?).
  - by exists (e, t).
Qed.

Lemma refuses_as_much {S T} (A : system S) (B : system T) f g s t X :
  lists A f → lists B g → Forall (λ a, a.1 ∈ (f s).*1) (g t) → refuses A s X → refuses B t X.
Proof.
  intros HA HB H Hs e u Hu%HB. rewrite Forall_forall in H.
  apply H, elem_of_list_fmap in Hu as ([e' x] & E & ?%HA). simpl in E. subst. eauto.
Qed.

Section closure.
  Context `{Countable X} (next : X → list X).
  Let leads := rtc (λ a b, b ∈ next a).

  (** Up to 2 to the power [n] visits. *)
  Fixpoint flood (n : nat) (f : list X * gmap X unit) : list X * gmap X unit :=
    match n, f.1 with
    | _, [] => f
    | 0, x :: rest => if f.2 !! x then (rest, f.2) else (next x ++ rest, <[x := ()]> f.2)
    | S n, _ => flood n (flood n f)
    end.

  Definition closure (starts : list X) : result (list X) :=
    let f := flood 24 (starts, ∅) in if f.1 then Ok (map_to_list f.2).*1 else Broken "limit".

  Let known (f : list X * gmap X unit) x := x ∈ f.1 ∨ is_Some (f.2 !! x).
  Let exact (starts : list X) f :=
    (∀ x, x ∈ starts → known f x) ∧ (∀ x y, is_Some (f.2 !! x) → y ∈ next x → known f y) ∧
    ∀ y, known f y → ∃ x, x ∈ starts ∧ leads x y.

  Lemma flood_exact starts n f : exact starts f → exact starts (flood n f).
  Proof.
    revert f. induction n as [|n IH]; intros [[|x rest] m] Hf; try done; [|by apply IH, IH].
    destruct Hf as (H1 & H2 & H3). cbn [flood fst snd]. destruct (m !! x) eqn:E.
    - assert (∀ y, known (rest, m) y ↔ known (x :: rest, m) y) as K.
      { intros y. unfold known. simpl. rewrite elem_of_cons. naive_solver. }
      unfold exact. by setoid_rewrite K.
    - assert (∀ y, known (next x ++ rest, <[x := ()]> m) y ↔ y ∈ next x ∨ known (x :: rest, m) y) as K.
      { intros y. unfold known. simpl. rewrite elem_of_cons, elem_of_app, lookup_insert_is_Some'. naive_solver. }
      unfold exact. setoid_rewrite K. split_and!; [auto| |].
      + cbn [snd] in *. intros z y [<-|?]%lookup_insert_is_Some'; eauto.
      + intros y [?|?]; [|auto]. destruct (H3 x) as (s & ? & ?); [left; left|].
        exists s. split; [done|]. by eapply rtc_r.
  Qed.

  Lemma closure_spec starts Z :
    closure starts = Ok Z → ∀ y, y ∈ Z ↔ ∃ x, x ∈ starts ∧ leads x y.
  Proof.
    unfold closure. generalize 24. intros n E y.
    destruct (flood_exact starts n (starts, ∅)) as (H1 & H2 & H3).
    { unfold exact, known. simpl. setoid_rewrite lookup_empty.
      split_and!; [auto|by intros ? ? []|]. intros x [?|[? ?]]; [|done]. by exists x. }
    destruct (flood n _) as [[|] m]; [|done]. injection E as <-.
    assert (∀ x, known ([], m) x ↔ is_Some (m !! x)) as K.
    { intros x. unfold known. simpl. rewrite elem_of_nil. tauto. }
    trans (is_Some (m !! y)).
    { rewrite elem_of_list_fmap. split.
      - by intros ([] & -> & ?%elem_of_map_to_list).
      - intros [u ?%elem_of_map_to_list]. by exists (y, u). }
    split; [by intros ?%K%H3|]. intros (x & Hx%H1%K & Hy).
    induction Hy; [done|]. apply IHHy, K. eauto.
  Qed.
End closure.
Global Opaque closure.

(** The states to which silent steps lead. *)
Definition settled {S : Type} `{Countable S} (arcs : S → list (arc S)) := closure (λ s, targets None (arcs s)).

Lemma settled_spec {S : Type} `{Countable S} (A : system S) arcs starts Z :
  lists A arcs → settled arcs starts = Ok Z → ∀ y, y ∈ Z ↔ ∃ x, x ∈ starts ∧ walks A x [] y.
Proof.
  intros HA E y. rewrite (closure_spec _ _ _ E). split; intros (x & Hx & Hy); exists x; (split; [done|]); clear Hx.
  - induction Hy as [|? ? ? ?%elem_of_targets%HA]; [constructor|]. by eapply (walks_step _ _ None _ []).
  - remember [] as w eqn:Ew. induction Hy as [|? [] ? ? ? ?%HA%elem_of_targets]; [done..|]. eapply rtc_l; eauto.
Qed.
