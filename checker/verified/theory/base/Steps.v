(** Steps, contexts and normal forms. *)

From Coq Require Export Classical.
From Meander Require Export Positions Sums.

Section Steps.
  Variable R : system.

  Definition is_well_formed : bool :=
    forallb (fun r => negb (is_var (lhs r)) && is_distribution (rhs r)) (rules R).

  Lemma is_well_formed_sound : is_well_formed = true -> well_formed R.
  Proof.
    intros H r Hr. apply (forallb_in H) in Hr. split_tests.
    split; [now destruct (lhs r)|now apply is_distribution_sound].
  Qed.

  Lemma step_distribution t d : well_formed R -> step R t d -> distribution d.
  Proof. intros WF. induction 1; apply distribution_dmap; auto. now apply WF. Qed.

  (** Whatever steps pass through. *)
  Definition context (C : term -> term) : Prop := forall t d, step R t d -> step R (C t) (dmap C d).

  Lemma context_id : context (fun t => t).
  Proof. intros t d. now rewrite dmap_id. Qed.

  Lemma context_compose C D : context C -> context D -> context (fun t => C (D t)).
  Proof. intros HC HD t d H. rewrite <- (dmap_dmap D C). auto. Qed.

  Lemma context_argument f before after : context (fun t => Fun f (before ++ t :: after)).
  Proof. intros t d. apply step_below. Qed.

  Lemma context_ext C D : (forall t, D t = C t) -> context C -> context D.
  Proof. intros E HC t d H. rewrite E, (dmap_ext D C); auto. now intros ? ? _. Qed.

  Lemma context_replace t π u : subterm t π = Some u -> context (replace t π).
  Proof.
    revert π t. apply position_induction; [apply context_id|].
    intros f before a after π i _ IH _ E.
    eapply context_ext; [|apply (context_compose _ _ (context_argument f before after) IH)].
    intros v. simpl. now rewrite E.
  Qed.

  Lemma normal_subterm t u : normal R t -> In u (subterms t) -> normal R u.
  Proof. intros H Hu r σ Hr N. apply (H r σ Hr). eauto using subterms_trans. Qed.

  Lemma normal_fun f args :
    Forall (normal R) args -> (forall r σ, In r (rules R) -> subst σ (lhs r) <> Fun f args) ->
    normal R (Fun f args).
  Proof.
    rewrite Forall_forall. intros Hargs Hroot r σ Hr [E|(a & Ha & H)%in_flat_map].
    - now apply (Hroot r σ Hr).
    - now apply (Hargs a Ha r σ Hr).
  Qed.

  Lemma normal_var x : well_formed R -> normal R (Var x).
  Proof. intros WF r σ Hr [E|[]]. apply WF in Hr as [H _]. now destruct (lhs r). Qed.

  (** A term that is no normal form has an innermost step. *)
  Lemma normal_or_step t : well_formed R -> normal R t \/ exists d, step R t d.
  Proof.
    intros WF. induction t as [x|f args IH] using term_induction; [auto using normal_var|].
    destruct (classic (exists a d, In a args /\ step R a d)) as [(a & d & Ha & H)|Hnone].
    { apply in_split in Ha as (before & after & ->). eauto using step_below. }
    assert (Hargs : Forall (normal R) args).
    { apply Forall_forall. intros a Ha. destruct (IH a Ha) as [|[d ?]]; auto. destruct Hnone. eauto. }
    destruct (classic (exists r σ, In r (rules R) /\ subst σ (lhs r) = Fun f args)) as [(r & σ & Hr & E)|N].
    - right. rewrite <- E. eexists. apply step_root; auto. now rewrite E.
    - left. apply normal_fun; auto. intros r σ Hr E. apply N. eauto.
  Qed.

  Definition is_normal (t : term) : bool :=
    forallb (fun u => forallb (fun r => negb (matches (lhs r) u)) (rules R)) (subterms t).

  Lemma is_normal_iff t : is_normal t = true <-> normal R t.
  Proof.
    split.
    - intros H r σ Hr Hu. apply (forallb_in (forallb_in H Hu)) in Hr.
      now rewrite (proj2 (matches_iff _ _)) in Hr by eauto.
    - intros H. apply forallb_forall. intros u Hu. apply forallb_forall. intros r Hr.
      destruct (matches (lhs r) u) eqn:E; auto. apply matches_iff in E as [σ ->]. now destruct (H r σ).
  Qed.

  (** What a step asks of the arguments of its redex: nothing, unless rewriting is innermost. *)
  Definition calm (t : term) : Prop := innermost R = true -> normal R t.

  Definition is_calm (t : term) : bool := negb (innermost R) || is_normal t.

  Lemma is_calm_sound t : is_calm t = true -> calm t.
  Proof. unfold is_calm. intros H E. rewrite E in H. now apply is_normal_iff. Qed.

  Lemma calm_var x : well_formed R -> calm (Var x).
  Proof. intros WF _. now apply normal_var. Qed.
End Steps.
