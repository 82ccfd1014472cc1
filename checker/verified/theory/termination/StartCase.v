(** A proof for one start term has a rule that leads to it, and needs only the cases that it reaches. *)

From Meander Require Export Commuting.

Definition start_source (symbol : name) (t : term) : term :=
  Fun symbol (map Var (rev (distinct (rev (vars t))))).

Definition with_start (R : system) (symbol : name) (t : term) : system :=
  {| rules := rules R ++ [{| lhs := start_source symbol t; rhs := [(1, t)] |}]; innermost := innermost R |}.

Definition is_new (R : system) (symbol : name) (t : term) : bool :=
  forallb (fun u => negb (same_head u (start_source symbol t)))
    (subterms t ++ flat_map (fun r => flat_map subterms (lhs r :: map snd (rhs r))) (rules R)).

Lemma with_start_well_formed R symbol t : well_formed R -> well_formed (with_start R symbol t).
Proof. intros WF r [Hr|[<-|[]]]%in_app_or; auto. split; [easy|apply certain]. Qed.

Lemma same_head_subst σ t u : is_var t = false -> same_head (subst σ t) u = same_head t u.
Proof. destruct t; [easy|]. simpl. now rewrite map_length. Qed.

Section Start.
  Variables (R : system) (symbol : name) (t : term) (σ : name -> term).
  Let extended := with_start R symbol t.
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis WF' : well_formed extended.
  Hypothesis closed' : forallb is_closed (originals extended) = true.
  Hypothesis Hnew : is_new R symbol t = true.
  Hypothesis Hrenaming : forall x, In x (vars t) -> is_var (σ x) = true.

  Let clean := throughout (fun u => same_head u (start_source symbol t) = false).

  Lemma start_arguments a : In a (arguments (subst σ (start_source symbol t))) -> is_var a = true.
  Proof.
    simpl. rewrite map_map. intros (x & <- & Hx)%in_map_iff.
    now apply Hrenaming, in_rev, (nodup_In Pos.eq_dec), in_rev.
  Qed.

  Lemma clean_instance τ u : clean u -> (forall x, In x (vars u) -> clean (τ x)) -> clean (subst τ u).
  Proof.
    intros Hu H v [(w & Hw & Hfun & ->)|(x & Hx%H & Hv)]%subterms_instance; auto.
    rewrite same_head_subst; auto.
  Qed.

  Lemma clean_steps : simulates (steps R WF closed) (steps extended WF' closed') clean 0.
  Proof.
    apply simulates_part. intros ? d Hclean (C & r & τ & Hr & Hargs & -> & ->)%step_plug.
    assert (Hredex : clean (subst τ (lhs r))) by (eapply throughout_part, plug_subterm; eauto). split.
    - apply step_plug. exists C, r, τ. repeat split; [simpl; auto with datatypes|].
      intros a Ha E other ρ [Hother|[<-|[]]]%in_app_or; [now apply (Hargs a Ha E)|]. intros N.
      apply (throughout_part _ _ _ Hredex (subterms_argument _ _ Ha)) in N.
      now rewrite same_head_subst, (same_head_instances Var Var) in N.
    - apply all_dmap. intros p u Hu. eapply throughout_plug; [| |exact Hclean].
      { intros [[f l] m] D. simpl. now rewrite !app_length. }
      apply clean_instance.
      + intros v Hv. apply negb_true_iff, (forallb_in Hnew), in_or_app. right. apply (in_flat _ _ r); auto.
        apply (in_flat _ _ u); auto. right. apply (in_map snd _ _ Hu).
      + intros x Hx%(closed_vars _ p u (rule_closed R r closed Hr) Hu). apply (throughout_part _ _ _ Hredex).
        apply (subterms_subst τ _ (Var x)), subterms_var, Hx.
  Qed.

  Theorem start_sound b :
    succeeds (steps extended WF' closed') b (subst σ (start_source symbol t)) ->
      succeeds (steps R WF closed) b (subst σ t).
  Proof.
    intros H. apply (simulation_succeeds _ _ _ _ _ _ clean_steps).
    - apply clean_instance; [intros v Hv; apply negb_true_iff, (forallb_in Hnew); auto with datatypes|].
      intros x Hx%Hrenaming. destruct (σ x); [|easy]. now intros ? [<-|[]].
    - revert H. apply succeeds_after, (step_root extended {| lhs := start_source symbol t; rhs := [(1, t)] |}).
      + apply in_elt.
      + intros _. apply Forall_forall. intros [] Ha%start_arguments; [now apply normal_var|easy].
  Qed.
End Start.

(** The result is tested, so nothing rests on this search. *)
Fixpoint unreached (fuel : nat) (calls : case -> term -> list nat) (frontier rest : list case) : list nat :=
  match fuel, frontier with
  | S fuel, _ :: _ =>
      let fired := flat_map (fun c => flat_map (calls c) (parts c)) frontier in
      unreached fuel calls (within fired rest) (without fired rest)
  | _, _ => map number rest
  end.

Definition unreached_from (calls : case -> term -> list nat) (live : list case) (root : term) : list nat :=
  let '(own, rest) :=
    partition (fun c => same_head root (source c)) live in unreached (length live) calls own rest.

Definition never_reaches (calls : case -> term -> list nat) (live : list case) (root : term)
    (numbers : list nat) : bool :=
  is_group calls live numbers && forallb (fun c => negb (same_head root (source c))) (within numbers live).

Theorem reached_sound R calls live root numbers σ b :
  well_formed R -> foresees R calls live -> never_reaches calls live root numbers = true ->
    is_var root = false ->
  (forall a, In a (arguments (subst σ root)) -> normal R a) ->
  succeeds (moves R (without numbers live)) b (subst σ root) -> succeeds (moves R live) b (subst σ root).
Proof.
  intros WF Hcalls [H%(group_keeps_quiet R live calls _ Hcalls) Hroot]%andb_prop Hfun Hargs.
  apply (simulation_succeeds _ _ _ _ _ _ (quiet_simulates R live _ H)). destruct root as [|f args]; [easy|].
  apply throughout_fun. split; [|intros a Ha; now apply quiet_normal, Hargs].
  intros c Hc (τ & Hτ & Hinside). destruct (listed numbers c) eqn:E; auto.
  assert (Hin : In c (within numbers live)) by now apply filter_In.
  apply (forallb_in Hroot) in Hin.
  enough (F : same_head (Fun f args) (source c) = true) by now rewrite F in Hin.
  destruct (closed_parts c (applies_closed _ _ _ Hτ)) as [Hl _]. destruct (source c) as [|g others]; [easy|].
  inversion Hinside as [? ? ? Hall]; subst. apply same_symbol_eq. f_equal.
  rewrite <- (map_length (subst σ) args), <- (map_length (subst τ) others).
  change (Forall2 (becomes R) (map (subst σ) args) (map (subst τ) others)) in Hall. clear - Hall.
  induction Hall; simpl; auto.
Qed.
