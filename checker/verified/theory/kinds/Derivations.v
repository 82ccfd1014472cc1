(** Equations that hold up to steps with one outcome. *)

From Meander Require Export Marks.

Section Derivations.
  Variable R : system.
  Hypothesis WF : well_formed R.

  (** The first term becomes the second for sure, in at least so many steps. *)
  Inductive derives : nat -> term -> term -> Prop :=
  | derives_refl t : derives O t t
  | derives_step n t p v u : step R t [(p, v)] -> derives (pred n) v u -> derives n t u.

  Lemma derives_le n t u : derives n t u -> forall m, (m <= n)%nat -> derives m t u.
  Proof.
    induction 1 as [|n t p v u Hs _ IH]; intros m Hm.
    - replace m with O by lia. constructor.
    - apply (derives_step _ _ _ _ _ Hs), IH. lia.
  Qed.

  Lemma derives_trans n m t u w : derives n t u -> derives m u w -> derives (n + m) t w.
  Proof.
    induction 1 as [|n t p v u Hs _ IH]; intros Hm; auto.
    apply (derives_step _ _ _ _ _ Hs), (derives_le _ _ _ (IH Hm)). lia.
  Qed.

  Lemma derives_context C n t u : context R C -> derives n t u -> derives n (C t) (C u).
  Proof.
    intros HC. induction 1 as [|n t p v u Hs%HC]; [constructor|now apply (derives_step _ _ _ _ _ Hs)].
  Qed.

  Lemma derives_subst θ θ' cost t :
    (forall x, In x (vars t) -> derives (cost x) (θ x) (θ' x)) ->
    derives (list_sum (map cost (vars t))) (subst θ t) (subst θ' t).
  Proof.
    induction t as [x|f args IH] using term_induction; simpl; intros H; [rewrite Nat.add_0_r; auto|].
    change (map (subst ?σ) args) with ([] ++ map (subst σ) args). generalize (@nil term).
    induction args as [|a args IHargs]; intros before; simpl in *; [constructor|].
    rewrite map_app, list_sum_app. eapply derives_trans.
    - apply (derives_context (fun v => Fun f (before ++ v :: _))); auto using context_argument with datatypes.
    - change (?v :: map ?σ args) with ([v] ++ map σ args). rewrite !app_assoc. auto with datatypes.
  Qed.

  Lemma derives_instance θ θ' t :
    (forall x, In x (vars t) -> derives O (θ x) (θ' x)) -> derives O (subst θ t) (subst θ' t).
  Proof. intros H. eapply derives_le; [apply (derives_subst _ _ (fun _ => O)), H|lia]. Qed.

  Fixpoint is_derivation (t : term) (steps : list move) (goal : term) : bool :=
    match steps with
    | [] => same t goal
    | m :: later =>
        match rewrite R (has_inert_arguments R) t m with
        | Some [(_, v)] => is_derivation v later goal
        | _ => false
        end
    end.

  Lemma is_derivation_sound δ goal steps : calm_subst R δ ->
    forall t, is_derivation t steps goal = true -> derives (length steps) (subst δ t) (subst δ goal).
  Proof.
    intros Hδ. induction steps as [|m later IH]; simpl; intros t; [intros ->%same_eq; constructor|].
    destruct (rewrite R _ t m) as [[|[p v] [|]]|] eqn:E; try easy. intros H.
    apply (rewrite_step R _ δ) in E; auto using inert_suits. apply (derives_step _ _ _ _ _ E), IH, H.
  Qed.

  Definition steps_for (all_steps : derivations) (y : name) : list move :=
    match lookup all_steps y with Some steps => steps | None => [] end.
End Derivations.
