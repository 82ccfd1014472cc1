(** Pumping a term, and how a mark's substitution carries a counter on. *)

From Meander Require Export Trees.

Fixpoint pump (σ : name -> term) (n : nat) (t : term) : term :=
  match n with O => t | S n => subst σ (pump σ n t) end.

Lemma pump_add σ n m t : pump σ (n + m) t = pump σ n (pump σ m t).
Proof. induction n; simpl; congruence. Qed.

Lemma pump_first σ n t : pump σ (S n) t = pump σ n (subst σ t).
Proof. now rewrite <- Nat.add_1_r, pump_add. Qed.

Lemma pump_subst σ n t : pump σ n t = subst (fun x => pump σ n (Var x)) t.
Proof. induction n; simpl; [now rewrite subst_var|]. now rewrite IHn, subst_subst. Qed.

Lemma pump_keeps (P : term -> Prop) σ n t : (forall t, P t -> P (subst σ t)) -> P t -> P (pump σ n t).
Proof. induction n; simpl; auto. Qed.

Lemma pump_swap σ τ n m t :
  (forall t, subst τ (subst σ t) = subst σ (subst τ t)) -> pump τ m (pump σ n t) = pump σ n (pump τ m t).
Proof.
  intros H. induction m; simpl; auto. rewrite IHm. generalize (pump τ m t). clear IHm.
  induction n; intros u; simpl; congruence.
Qed.

(** Lemma 1 of the manual, for one pump. [κ'] is [κ], but for what stands at free variables. *)
Lemma pump_through (tied : name -> bool) own σ κ :
  (forall y, tied y = false -> σ y = Var y) ->
  (forall y z, tied y = true -> In z (vars (σ y)) -> tied z = true) ->
  (forall y, tied y = true -> subst own (κ y) = subst κ (σ y)) ->
  forall κ' n t, (forall y, tied y = true -> κ' y = κ y) ->
  pump own n (subst κ' t) = subst (fun y => if tied y then κ y else pump own n (κ' y)) (pump σ n t).
Proof.
  intros Hfree Hclosed Hcommute κ' n t Hκ. induction n; simpl.
  - apply subst_ext. intros y _. destruct (tied y) eqn:E; auto.
  - rewrite IHn, !subst_subst. apply subst_ext. intros y _. unfold compose. destruct (tied y) eqn:E.
    + rewrite Hcommute by auto. apply subst_ext. intros z Hz. now rewrite (Hclosed y z).
    + rewrite Hfree by auto. simpl. now rewrite E.
Qed.

(** * Kinds *)

Definition root (K : kind) : term := top (body K).

Definition entries (K : kind) : bindings := concat (pumps K).

(** A kind has two pumps here. One that it lacks changes nothing. *)
Definition pump_of (K : kind) (i : nat) : name -> term := image (nth i (pumps K) []).

Definition counters := (nat * nat)%type.

Definition lift (K : kind) (n : counters) (t : term) : term :=
  pump (pump_of K 1) (snd n) (pump (pump_of K 0) (fst n) t).

Definition tied_variables (K : kind) : list name :=
  distinct (flat_map (fun e => if same (snd e) (Var (fst e)) then [] else fst e :: vars (snd e)) (entries K)).

Definition is_tied (K : kind) (x : name) : bool := among x (tied_variables K).

(** [V], for a kind that pumps [base]. *)
Definition scope (K : kind) (base : term) : list name :=
  distinct (vars base ++ flat_map (fun e => fst e :: vars (snd e)) (entries K)).

Definition is_loose (K : kind) (x : name) : bool := negb (is_tied K x) && Nat.eqb (count x (vars (root K))) 1.

Definition is_plain (K : kind) : bool := is_empty (pumps K).

Definition has_pumps (n : nat) (K : kind) : bool := Nat.eqb (length (pumps K)) n.

Definition pumps_commute (K : kind) : bool :=
  forallb (fun x => same (subst (pump_of K 1) (pump_of K 0 x)) (subst (pump_of K 0) (pump_of K 1 x)))
    (tied_variables K).

Section Kind.
  Variable K : kind.

  Lemma pump_cases i x :
    pump_of K i x = Var x \/ pump_of K i x <> Var x /\ In (x, pump_of K i x) (entries K).
  Proof.
    destruct (classic (pump_of K i x = Var x)) as [|N]; auto. right. split; auto. revert N.
    unfold pump_of. apply image_cases; [easy|]. intros t H _. apply in_concat. eexists. split; eauto.
    destruct (nth_in_or_default i (pumps K) []) as [|E]; auto. unfold bindings in *. now rewrite E in H.
  Qed.

  Lemma changed_tied i x z :
    pump_of K i x <> Var x -> In z (x :: vars (pump_of K i x)) -> is_tied K z = true.
  Proof.
    intros N Hz. destruct (pump_cases i x) as [|[_ H]]; [easy|]. apply among_in, nodup_In.
    eapply in_flat; eauto. simpl. destruct (same _ _) eqn:E; auto. now apply same_eq in E.
  Qed.

  Lemma pump_free i x : is_tied K x = false -> pump_of K i x = Var x.
  Proof. intros H. apply NNPP. intros N. rewrite (changed_tied i x x N) in H; [easy|now left]. Qed.

  Lemma pump_tied i x z : is_tied K x = true -> In z (vars (pump_of K i x)) -> is_tied K z = true.
  Proof.
    intros H Hz. destruct (pump_cases i x) as [E|[N _]]; [|apply (changed_tied i x); auto with datatypes].
    rewrite E in Hz. now destruct Hz as [<-|[]].
  Qed.

  Lemma scope_base base : incl (vars base) (scope K base).
  Proof. intros x H. apply nodup_In. auto with datatypes. Qed.

  Lemma scope_closed base i t :
    incl (vars t) (scope K base) -> incl (vars (subst (pump_of K i) t)) (scope K base).
  Proof.
    intros H z. rewrite vars_subst. intros (x & Hx & Hz)%in_flat_map.
    destruct (pump_cases i x) as [E|[_ Hin]]; [rewrite E in Hz; destruct Hz as [<-|[]]; auto|].
    apply nodup_In, in_or_app. right. eapply in_flat; eauto. now right.
  Qed.

  Lemma lift_keeps (P : term -> Prop) n t :
    (forall i t, P t -> P (subst (pump_of K i) t)) -> P t -> P (lift K n t).
  Proof. intros. unfold lift. do 2 (apply pump_keeps; auto). Qed.

  Lemma lift_subst n t : lift K n t = subst (fun x => lift K n (Var x)) t.
  Proof.
    unfold lift. rewrite (pump_subst _ (snd n)), (pump_subst _ (fst n)), subst_subst.
    apply subst_ext. intros x _. symmetry. apply pump_subst.
  Qed.

  Lemma lift_free n x : is_tied K x = false -> lift K n (Var x) = Var x.
  Proof. intros H. apply (lift_keeps (fun t => t = Var x)); auto. intros i t ->. now apply pump_free. Qed.

  Lemma lift_scope n : incl (vars (lift K n (root K))) (scope K (root K)).
  Proof. apply (lift_keeps (fun t => incl (vars t) _)); auto using scope_closed, scope_base. Qed.

  Lemma lift_count n x t : is_tied K x = false -> count x (vars (lift K n t)) = count x (vars t).
  Proof.
    intros H. apply (lift_keeps (fun u => count x (vars u) = _)); auto. intros i u <-.
    rewrite vars_subst. induction (vars u) as [|y l IH]; auto.
    change (y :: l) with ([y] ++ l) at 2. cbn [flat_map]. rewrite !count_app, IH. f_equal.
    destruct (is_tied K y) eqn:E; [|now rewrite pump_free].
    transitivity O; [|symmetry]; apply count_zero.
    - intros N%(pump_tied i y x E). congruence.
    - intros [->|[]]. congruence.
  Qed.

  Lemma loose_once n x : is_loose K x = true -> is_tied K x = false /\
    (count x (vars (lift K n (root K))) <= 1)%nat.
  Proof. intros [H%negb_true_iff E%Nat.eqb_eq]%andb_prop. rewrite lift_count by auto. split; auto. lia. Qed.

  Lemma lift_add n m t :
    pumps_commute K = true -> lift K (fst n + fst m, snd n + snd m)%nat t = lift K n (lift K m t).
  Proof.
    intros H. unfold lift. simpl. rewrite !pump_add. f_equal. apply pump_swap.
    intros u. rewrite !subst_subst. apply subst_ext. intros x _. unfold compose.
    destruct (is_tied K x) eqn:E; [apply same_eq, (forallb_in H), among_in, E|].
    rewrite !pump_free by auto. simpl. now rewrite !pump_free.
  Qed.

  Lemma entries_pump (P : term -> Prop) i x :
    P (Var x) -> (forall t, In (x, t) (entries K) -> P t) -> P (pump_of K i x).
  Proof. intros. destruct (pump_cases i x) as [->|[]]; auto. Qed.

  Variable R : system.

  Lemma pump_inert i x : binds_inert R (entries K) = true -> inert R (pump_of K i x).
  Proof.
    intros H. apply entries_pump; [apply inert_var|]. intros t Ht. apply is_inert_sound, (forallb_in H Ht).
  Qed.

  Lemma lift_inert n t : binds_inert R (entries K) = true -> inert R t -> inert R (lift K n t).
  Proof. intros H. apply lift_keeps. intros i u. apply inert_subst. auto using pump_inert. Qed.

  Lemma lift_native n t : binds_native R (entries K) = true -> native R t -> native R (lift K n t).
  Proof.
    intros H. apply lift_keeps. intros i u Hu f [Hf|[x Hf]]%symbols_subst; auto. revert Hf.
    apply entries_pump; [easy|]. intros v Hv. apply is_native_sound, (forallb_in H Hv).
  Qed.

  (** What a token with counters [n] and the substitution [δ] has at each variable. *)
  Definition filling (n : counters) (δ : name -> term) : name -> term :=
    compose (fun x => lift K n (Var x)) δ.

  Lemma filling_lift n δ t : subst (filling n δ) t = subst δ (lift K n t).
  Proof. now rewrite (lift_subst n t), subst_subst. Qed.

  Lemma filling_calm n δ : binds_inert R (entries K) = true -> calm_subst R δ -> calm_subst R (filling n δ).
  Proof. intros H. apply calm_compose. intros x. apply lift_inert; auto using inert_var. Qed.
End Kind.

Definition commutes (K J : kind) (κ : name -> term) : bool :=
  forallb (fun y => forallb (fun i => same (subst (pump_of K i) (κ y)) (subst κ (pump_of J i y))) [0; 1]%nat)
    (tied_variables J).

Lemma lift_through K J κ n t : commutes K J κ = true ->
  lift K n (subst κ t) = subst (fun y => if is_tied J y then κ y else lift K n (κ y)) (lift J n t).
Proof.
  intros H. unfold lift.
  assert (Hthrough := fun i (Hi : In i [0; 1]%nat) =>
    pump_through (is_tied J) (pump_of K i) (pump_of J i) κ (pump_free J i) (pump_tied J i)
      (fun y Hy => proj1 (same_eq _ _) (forallb_in (forallb_in H (proj1 (among_in _ _) Hy)) Hi))).
  rewrite (Hthrough 0%nat), (Hthrough 1%nat); simpl; auto; [|now intros y ->].
  apply subst_ext. intros y _. now destruct (is_tied J y).
Qed.
