(** Substitution keeps inclusion, and a normal form keeps the meaning. *)
From Pomcert Require Export Worlds.

Fixpoint substitute (σ : string → expression) (e : expression) : expression :=
  match e with
  | Zero | One => e
  | Act a => σ a
  | Alt e f => Alt (substitute σ e) (substitute σ f)
  | Seq e f => Seq (substitute σ e) (substitute σ f)
  | Par e f => Par (substitute σ e) (substitute σ f)
  | Star e => Star (substitute σ e)
  end.

Lemma substitute_nothing e : substitute Act e = e.
Proof. induction e; simpl; congruence. Qed.

Theorem below_context s σ τ e :
  (∀ a, lies_below s (σ a) (τ a)) → lies_below s (substitute σ e) (substitute τ e).
Proof.
  intros H W l HW. revert l. induction e; intros l Hn; simpl; try done.
  - by apply H.
  - intros []; auto.
  - intros (l1 & l2 & E & ? & ? & ?). rewrite E in Hn. apply NoDup_app in Hn as (? & _ & ?). exists l1, l2. auto.
  - intros (l1 & l2 & E & ? & ? & ?). rewrite E in Hn. apply NoDup_app in Hn as (? & _ & ?). exists l1, l2. auto.
  - induction 1 as [|l l1 l2 E]; [constructor|]. rewrite E in Hn. apply NoDup_app in Hn as (? & _ & ?).
    eapply again; eauto.
Qed.

(** * A world of blocks

    Each event stands for a block of events, and has a serial number to tell equal blocks apart. *)
Definition unpack (n : nat) : nat * list nat := default (0, []) (decode_nat n).
Definition serial (n : nat) := (unpack n).1.
Definition block (n : nat) := (unpack n).2.

Lemma some_block k l : ∃ n, serial n = k ∧ block n = l.
Proof. exists (encode_nat (k, l)). unfold serial, block, unpack. by rewrite decode_encode_nat. Qed.
Global Opaque serial block.

Section blocks.
  Context (W : world) (σ : string → expression).
  Let lifted R m n := across R (block m) (block n).
  Definition blocks := World (λ n a, fitting W (σ a) (block n)) (lifted (precedes W)) (lifted (beside W)).

  Lemma across_blocks R l k : across (lifted R) l k ↔ across R (l ≫= block) (k ≫= block).
  Proof.
    split.
    - intros H x y (m & ? & ?)%elem_of_list_bind (n & ? & ?)%elem_of_list_bind. by apply (H m n).
    - intros H m n ? ? x y ? ?. apply H; apply elem_of_list_bind; eauto.
  Qed.
  Lemma abreast_blocks l k : across (abreast blocks) l k ↔ across (abreast W) (l ≫= block) (k ≫= block).
  Proof.
    rewrite <-across_blocks. split; intros H m n Hm Hn; specialize (H m n Hm Hn).
    - intros x y ? ?. destruct H as [Hthere Hback]. split; [by apply Hthere|by apply Hback].
    - split; intros x y ? ?; [by destruct (H x y)|by destruct (H y x)].
  Qed.

  Lemma from_blocks e k : fitting blocks e k → fitting W (substitute σ e) (k ≫= block).
  Proof.
    revert k. induction e; intros k; simpl; try done.
    - by intros ->.
    - intros (n & -> & ?). csimpl. by rewrite app_nil_r.
    - intros []; auto.
    - intros (l1 & l2 & E & ? & ? & ?%across_blocks). exists (l1 ≫= block), (l2 ≫= block).
      rewrite E, bind_app. auto.
    - intros (l1 & l2 & E & ? & ? & ?%abreast_blocks). exists (l1 ≫= block), (l2 ≫= block).
      rewrite E, bind_app. auto.
    - induction 1 as [|l l1 l2 E ? ? ? Ha]; [constructor|]. apply across_blocks in Ha.
      eapply again; [by rewrite E, bind_app|auto..].
  Qed.

  Let divided (A : list nat → Prop) l := ∀ n, ∃ k m, A k ∧ l ≡ₚ k ≫= block ∧ serial <$> k = seq n m.

  Lemma divided_product R R' A B l :
    (∀ l k, across R' l k ↔ across R (l ≫= block) (k ≫= block)) →
    product R (divided A) (divided B) l → divided (product R' A B) l.
  Proof.
    intros HR (l1 & l2 & E & HA & HB & Ha) n.
    destruct (HA n) as (k1 & m1 & ? & E1 & S1), (HB (n + m1)) as (k2 & m2 & ? & E2 & S2).
    exists (k1 ++ k2), (m1 + m2). rewrite bind_app, fmap_app, seq_app, S1, S2, <-E1, <-E2.
    split; [|done]. exists k1, k2. split_and!; [done..|]. apply HR. intros x y. rewrite <-E1, <-E2. apply Ha.
  Qed.

  Lemma to_blocks e l : fitting W (substitute σ e) l → divided (fitting blocks e) l.
  Proof.
    revert l. induction e as [| |a|e IHe f IHf|e IHe f IHf|e IHe f IHf|e IHe]; intros l; simpl; try done.
    - intros -> n. by exists [], 0.
    - intros ? n. destruct (some_block n l) as (x & <- & <-). exists [x], 1. csimpl. rewrite app_nil_r. eauto.
    - intros [H%IHe|H%IHf] n; destruct (H n) as (k & m & ? & ?); exists k, m; auto.
    - intros (l1 & l2 & ? & ? & ? & ?). eapply divided_product; [apply across_blocks|]. exists l1, l2. auto.
    - intros (l1 & l2 & ? & ? & ? & ?). eapply divided_product; [apply abreast_blocks|]. exists l1, l2. auto.
    - induction 1 as [|l l1 l2]; intros n; [exists [], 0; by repeat constructor|].
      destruct (divided_product _ _ (fitting blocks e) (fitting blocks (Star e)) l (across_blocks (precedes W)))
        with (n := n) as (k & m & (? & ? & ? & ? & ? & ?) & ?); [exists l1, l2; auto|].
      exists k, m. split; [by eapply again|done].
  Qed.
End blocks.

(** Blocks are not in one sequence, so this fails for [Traces]. *)
Theorem below_instance s σ e f :
  s ≠ Traces → lies_below s e f → lies_below s (substitute σ e) (substitute σ f).
Proof.
  intros Hs H W l [HW _] _ Hl. destruct (to_blocks _ _ _ _ Hl 0) as (k & m & ? & E & Ek).
  eapply fitting_reorder; [done|]. apply from_blocks, H; [|apply (NoDup_fmap_1 serial); rewrite Ek; apply NoDup_seq|done].
  split; [|done]. intros ? ? ? ? ? _ _. by apply HW.
Qed.

(** * Normal forms *)
Definition alike_in (W : world) (e f : expression) : Prop := ∀ l, fitting W e l ↔ fitting W f l.

Global Instance expression_eq_dec : EqDecision expression.
Proof. solve_decision. Defined.

(** Any order would be sound. A total one makes the form unique. *)
Fixpoint compare_expressions (e f : expression) : comparison :=
  let rank e := match e with
                | Zero => 0 | One => 1 | Act _ => 2 | Alt _ _ => 3 | Seq _ _ => 4 | Par _ _ => 5 | Star _ => 6
                end%N in
  match e, f with
  | Act a, Act b => String.compare a b
  | Alt e1 e2, Alt f1 f2 | Seq e1 e2, Seq f1 f2 | Par e1 e2, Par f1 f2 =>
      match compare_expressions e1 f1 with Eq => compare_expressions e2 f2 | c => c end
  | Star e, Star f => compare_expressions e f
  | _, _ => N.compare (rank e) (rank f)
  end.
Definition merged : list expression → list expression → list expression :=
  list_merge (λ e f, Is_true (match compare_expressions e f with Gt => false | _ => true end)).

Fixpoint summands e := match e with Zero => [] | Alt e f => e :: summands f | _ => [e] end.
Fixpoint factors e := match e with One => [] | Seq e f => e :: factors f | _ => [e] end.
Fixpoint threads e := match e with One => [] | Par e f => e :: threads f | _ => [e] end.

Definition joined (op : expression → expression → expression) (unit : expression) (l : list expression) :=
  match l with [e] => e | _ => foldr op unit l end.

(** The normal form of [substitute σ e], if [σ] gives normal forms. *)
Fixpoint normal (σ : string → expression) (e : expression) : expression :=
  match e with
  | Zero | One => e
  | Act a => σ a
  | Alt e f => joined Alt Zero (squeeze (merged (summands (normal σ e)) (summands (normal σ f))))
  | Seq e f => joined Seq One (factors (normal σ e) ++ factors (normal σ f))
  | Par e f => joined Par One (merged (threads (normal σ e)) (threads (normal σ f)))
  | Star e => Star (normal σ e)
  end.

Section monoid.
  Context (W : world) (R : nat → nat → Prop) (op : expression → expression → expression).
  Hypothesis Hop : ∀ e f l, fitting W (op e f) l ↔ product R (fitting W e) (fitting W f) l.

  Lemma op_alike e e' f f' : alike_in W e e' → alike_in W f f' → alike_in W (op e f) (op e' f').
  Proof. unfold alike_in. intros He Hf l. rewrite !Hop. unfold product. setoid_rewrite He. by setoid_rewrite Hf. Qed.

  Lemma op_one_l e : alike_in W (op One e) e.
  Proof.
    intros l. rewrite Hop. split.
    - intros (? & k & E & -> & ? & _). by eapply fitting_reorder.
    - exists [], l. split_and!; [done..|]. by intros ? ? ?%elem_of_nil.
  Qed.
  Lemma op_one_r e : alike_in W (op e One) e.
  Proof.
    intros l. rewrite Hop. split.
    - intros (k & ? & E & ? & -> & _). rewrite app_nil_r in E. by eapply fitting_reorder.
    - exists l, []. rewrite app_nil_r. split_and!; [done..|]. by intros ? ? _ ?%elem_of_nil.
  Qed.

  Lemma op_assoc e f g : alike_in W (op e (op f g)) (op (op e f) g).
  Proof.
    intros l. rewrite !Hop. split.
    - intros (a & k & E & ? & (b & c & Ek & ? & ? & Hbc)%Hop & Ha). unfold across in Ha. setoid_rewrite Ek in Ha.
      setoid_rewrite elem_of_app in Ha. exists (a ++ b), c. split_and!; [by rewrite E, Ek, app_assoc| |done|].
      + apply Hop. exists a, b. unfold across. auto 6.
      + intros m n []%elem_of_app; auto.
    - intros (k & c & E & (a & b & Ek & ? & ? & Hab)%Hop & ? & Hc). unfold across in Hc. setoid_rewrite Ek in Hc.
      setoid_rewrite elem_of_app in Hc. exists a, (b ++ c). split_and!; [by rewrite E, Ek, app_assoc|done|..].
      + apply Hop. exists b, c. unfold across. auto 6.
      + intros m n ? []%elem_of_app; auto.
  Qed.

  Lemma fold_app a b : alike_in W (foldr op One (a ++ b)) (op (foldr op One a) (foldr op One b)).
  Proof.
    induction a as [|e a IH]; intros l; simpl; [symmetry; apply op_one_l|].
    rewrite <-(op_assoc _ _ _ l). by apply op_alike.
  Qed.

  Lemma joined_fold a : alike_in W (joined op One a) (foldr op One a).
  Proof. destruct a as [|e []]; try done. intros l. symmetry. apply op_one_r. Qed.

  Lemma fold_reorder a b : Symmetric R → a ≡ₚ b → alike_in W (foldr op One a) (foldr op One b).
  Proof.
    intros HR. induction 1 as [| |e f a|a b c _ H1 _ H2]; simpl; [done|by apply op_alike| |].
    - intros l. rewrite (op_assoc e _ _ l), (op_assoc f _ _ l). apply op_alike; [|done]. intros k. rewrite !Hop.
      split; intros (x & y & E & ? & ? & Ha); exists y, x; rewrite E; unfold across in *;
        (split_and!; [apply Permutation_app_comm|auto..]).
    - intros l. by rewrite (H1 l).
  Qed.
End monoid.

Lemma fold_factors W e : alike_in W (foldr Seq One (factors e)) e.
Proof. induction e; try done; try (by eapply (op_one_r _ _ Seq)). by eapply (op_alike _ _ Seq). Qed.
Lemma fold_threads W e : alike_in W (foldr Par One (threads e)) e.
Proof. induction e; try done; try (by eapply (op_one_r _ _ Par)). by eapply (op_alike _ _ Par). Qed.

Lemma fitting_summands W e l : Exists (λ e, fitting W e l) (summands e) ↔ fitting W e l.
Proof. induction e; cbn [summands]; rewrite ?Exists_cons, ?Exists_nil; simpl; tauto. Qed.
Lemma fitting_sum W a l : fitting W (joined Alt Zero a) l ↔ Exists (λ e, fitting W e l) a.
Proof.
  trans (fitting W (foldr Alt Zero a) l); [destruct a as [|e []]; simpl; tauto|].
  induction a; simpl; rewrite ?Exists_cons, ?Exists_nil; tauto.
Qed.
Lemma Exists_squeeze (P : expression → Prop) a : Exists P (squeeze a) ↔ Exists P a.
Proof.
  induction a as [|e a IH]; simpl; [done|]. case_decide as E; rewrite !Exists_cons, IH; [|done].
  apply head_Some_elem_of in E. split; [auto|]. intros [|]; [apply Exists_exists; eauto|done].
Qed.

Theorem normal_alike W σ e : alike_in W (normal σ e) (substitute σ e).
Proof.
  induction e as [| | |e IHe f IHf|e IHe f IHf|e IHe f IHf|e IHe]; try done; intros l; cbn [normal substitute].
  - unfold merged. rewrite fitting_sum, Exists_squeeze, merge_Permutation, Exists_app, !fitting_summands.
    by rewrite (IHe l), (IHf l).
  - assert (∀ e f l, fitting W (Seq e f) l ↔ product (precedes W) (fitting W e) (fitting W f) l) as Hop by done.
    rewrite (joined_fold _ _ _ Hop _ l), (fold_app _ _ _ Hop _ _ l).
    apply (op_alike _ _ _ Hop); intros k; by rewrite (fold_factors _ _ k).
  - assert (∀ e f l, fitting W (Par e f) l ↔ product (abreast W) (fitting W e) (fitting W f) l) as Hop by done.
    assert (Symmetric (abreast W)) as Hs by by intros ? ? [].
    unfold merged. rewrite (joined_fold _ _ _ Hop _ l), (fold_reorder _ _ _ Hop _ _ Hs (merge_Permutation _ _ _) l).
    rewrite (fold_app _ _ _ Hop _ _ l). apply (op_alike _ _ _ Hop); intros k; by rewrite (fold_threads _ _ k).
  - simpl. split; (induction 1; [constructor|]); (eapply again; [done|by apply IHe|done..]).
Qed.

Lemma below_normal s σ τ e f :
  lies_below s (normal σ e) (normal τ f) ↔ lies_below s (substitute σ e) (substitute τ f).
Proof. split; intros H W l ? ? ?; apply normal_alike, H, normal_alike; done. Qed.
