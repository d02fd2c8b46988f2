(** Without [zero] every run can be finished, so a claim on complete runs extends to prefixes. *)
From Pomcert Require Export Orders Terms.

Inductive finishing : expression → Prop :=
  | finishing_one : finishing One
  | finishing_act a : finishing (Act a)
  | finishing_last e : finishing e → finishing (Alt e Zero)
  | finishing_alt e f : finishing e → finishing f → finishing (Alt e f)
  | finishing_seq e f : finishing e → finishing f → finishing (Seq e f)
  | finishing_par e f : finishing e → finishing f → finishing (Par e f)
  | finishing_star e : finishing e → finishing (Star e).

Definition is_zero (t : term) : bool := match t with TZero | TChoice 0 => true | _ => false end.

Lemma finishing_term t es :
  ¬ is_zero t → length es = N.to_nat (arity t) → Forall finishing es → finishing (operate t es).
Proof.
  assert (∀ es, Forall finishing es → finishing (foldr Seq One es)) as Hseq.
  { induction 1; by constructor. }
  intros Ht El H. destruct t as [| | |n| | | | |]; simpl in *; try done; try (by constructor); auto.
  - assert (es ≠ []) as Hes by (intros ->; destruct n; simpl in *; [done|lia]). clear El.
    induction H as [|e [|] ? ? IH]; [done|by constructor|]. apply finishing_alt; auto.
  - clear El. induction H; by constructor.
  - destruct H; [done|by constructor].
  - destruct H; [done|by repeat constructor].
  - destruct H; [done|]. by apply Hseq, Forall_replicate.
Qed.

Lemma finishing_terms terms e :
  Forall (λ t, ¬ is_zero t) terms → expression_of terms = Some e → finishing e.
Proof.
  unfold expression_of. intros H. generalize (Forall_nil_2 finishing). generalize (@nil expression).
  induction H as [|t terms ? _ IH]; intros stack Hs; simpl.
  { destruct Hs as [|? ? ? []]; by intros [= <-]. }
  case_decide; [|done]. apply IH. constructor; [|by apply Forall_drop].
  apply finishing_term; [done|by rewrite reverse_length|by apply Forall_reverse, Forall_take].
Qed.

(** The further actions have the names from [n] on. *)
Definition completed (e : expression) (P : pomset) : Prop :=
  ∀ n, ∃ Q R m, denotes false e Q ∧ Q ≡ₚ P ++ R ∧ events R = seq n m.

Lemma completed_whole e P : denotes false e P → completed e P.
Proof. intros ? n. exists P, [], 0. by rewrite app_nil_r. Qed.
Lemma completed_as e f P : (∀ Q, denotes false e Q → denotes false f Q) → completed e P → completed f P.
Proof. intros ? H n. destruct (H n) as (Q & R & m & ? & ?). exists Q, R, m. auto. Qed.

Lemma completed_first e f P : completed e P → completed f [] → completed (Seq e f) P.
Proof.
  intros He Hf n. destruct (He n) as (Q & R & m & ? & E & ER), (Hf (n + m)) as (Q' & R' & m' & ? & E' & ER').
  exists (Q ++ after (names Q) Q'), (R ++ after (names Q) R'), (m + m'). split_and!; [by constructor|..].
  - rewrite app_assoc. apply Permutation_app; [done|]. by apply fmap_Permutation.
  - by rewrite events_app, events_after, seq_app, ER, ER'.
Qed.

Lemma completed_par e f P P' : completed e P → completed f P' → completed (Par e f) (P ++ P').
Proof.
  intros He Hf n. destruct (He n) as (Q & R & m & ? & E & ER), (Hf (n + m)) as (Q' & R' & m' & ? & E' & ER').
  exists (Q ++ Q'), (R ++ R'), (m + m'). split_and!; [by constructor|..].
  - rewrite E, E', <-!app_assoc. f_equiv. apply Permutation_app_swap_app.
  - by rewrite events_app, seq_app, ER, ER'.
Qed.

Lemma completed_nil e : finishing e → completed e [].
Proof.
  induction 1; eauto using completed_whole, by_one, by_leaving, completed_first, completed_as, by_left.
  - intros n. exists [Action n a ∅], [Action n a ∅], 1. split; [constructor|done].
  - by apply (completed_par _ _ [] []).
Qed.

Lemma finishing_completed c e P : denotes c e P → finishing e → completed e P.
Proof.
  induction 1 as [| | |c e f P _ IH|c e f P HP IH|e f P _ IH|c e f P Q HP _ _ IH| | |c e P _ IH]; intros He;
    try (by apply completed_nil).
  - apply completed_whole, by_act.
  - apply (completed_as e); [intros; by apply by_left|]. inversion He; auto.
  - inversion He; subst; [inversion HP; by apply completed_nil|].
    apply (completed_as f); [intros; by apply by_right|auto].
  - inversion He. auto using completed_first, completed_nil.
  - inversion_clear He as [| | | |? ? _ Hf| |]. intros n. destruct (IH Hf n) as (Q' & R & m & ? & E & ?).
    exists (P ++ after (names P) Q'), (after (names P) R), m. rewrite events_after, <-app_assoc, <-after_app.
    split_and!; [by constructor| |done]. f_equiv. by apply fmap_Permutation.
  - inversion He. auto using completed_par.
  - apply (completed_as (Seq e (Star e))); [intros; by apply by_looping|]. apply IH. inversion He. by constructor.
Qed.

Lemma language_extends e A P :
  finishing e → (∀ c P, net_language c A P ↔ expression_language c e P) →
  net_language true A P → ∃ R, net_language false A (P ++ R).
Proof.
  intros He HA HP%HA. pose proof (language_closed _ _ _ HP) as Hclosed. destruct HP as (HP & P' & H & E).
  destruct (finishing_completed _ _ _ H He (S (sum_list (events P)))) as (Q & R & m & ? & EQ & ER).
  rewrite <-E in EQ. assert (∀ n, n ∈ events P → n ∉ events R) as Hfresh.
  { intros n ?%(sum_list_with_in _ id). rewrite ER, elem_of_seq. simpl in *. lia. }
  assert (NoDup (events Q)) as Hn.
  { rewrite EQ, events_app. apply NoDup_app. split_and!; [by apply in_sequence_NoDup|done|rewrite ER; apply NoDup_seq]. }
  assert (net_language false A Q) as (σ & M & Hrun & Hσ & ? & <- & _).
  { apply HA. split; [by eapply denotes_in_sequence|by exists Q]. }
  destruct (run_separate _ _ _ _ _ Hrun EQ) as (σ1 & σ2 & (K & Hfirst & ?)%run_cut & Eσ & E1 & E2).
  { intros x Hx n Hin. rewrite names_events. apply Hfresh.
    apply elem_of_union in Hin as [->%elem_of_singleton|]; [by apply elem_of_list_fmap_1|].
    apply (Hclosed n (name x)). by exists x. }
  destruct (run_follow _ _ _ _ Hfirst E1 HP) as (ρ & ? & Eρ & <-). rewrite <-Eρ in Eσ.
  exists (actions σ2), (ρ ++ σ2), M. rewrite <-actions_app. split_and!; [by eapply run_join|by rewrite Eσ|done..|].
  by rewrite Eσ.
Qed.

Lemma language_prefix A P R : net_language false A (P ++ R) → net_language true A P.
Proof.
  intros (σ & M & Hrun & Hσ & _ & E & Hn). assert (∃ σ1 σ2, σ = σ1 ++ σ2 ∧ actions σ1 = P) as (σ1 & σ2 & -> & ?).
  { clear -E. revert P E. induction σ as [|x σ IH]; intros [|a P] E; [by exists [], []|done|by exists [], (x :: σ)|].
    rewrite actions_cons in E. destruct (shows _) eqn:Ex; [injection E as <- E|].
    all: destruct (IH _ E) as (σ1 & σ2 & -> & E1); exists (x :: σ1), σ2; by rewrite actions_cons, Ex, E1. }
  apply run_cut in Hrun as (K & ? & _). apply Forall_app in Hσ as [? _].
  rewrite fmap_app in Hn. apply NoDup_app in Hn as [? _]. exists σ1, K. unfold accepts. auto 6.
Qed.

Theorem included_prefixes s e A B :
  finishing e → (∀ c P, net_language c A P ↔ expression_language c e P) →
  included s false A B → included s true A B.
Proof.
  intros He HA H P (R & (Q & HQ & (Q1 & Q2 & ? & _ & ->)%Forall2_app_inv_l)%H)%(language_extends _ _ _ He HA).
  eauto using language_prefix.
Qed.
