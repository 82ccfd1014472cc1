(** If no step copies, compares or destroys a redex, no order of steps is slower than an innermost one. *)

From Meander Require Export Commuting.

Definition has_no_twins (t : term) : bool := pairwise (fun x y => negb (Pos.eqb x y)) (vars t).

Lemma no_twins_count t x : has_no_twins t = true -> (count x (vars t) <= 1)%nat.
Proof.
  unfold has_no_twins. induction (vars t) as [|y l IH]; [auto|]. intros [H Hl%IH]%andb_prop.
  unfold count in *. simpl.
  destruct (Pos.eq_dec y x) as [->|]; auto. rewrite (proj1 (count_occ_not_In _ _ _)); auto.
  intros N%(forallb_in H). now rewrite Pos.eqb_refl in N.
Qed.

Lemma subterm_plug t π u : subterm t π = Some u -> exists C, forall v, replace t π v = plug C v.
Proof.
  revert π t. apply position_induction; [now exists []|]. intros f before a after π i _ [C IH] _ E.
  exists ((f, before, after) :: C). intros v. simpl. now rewrite E, IH.
Qed.

Lemma plug_app C D t : plug (C ++ D) t = plug C (plug D t).
Proof. induction C as [|[[f l] m] C IH]; simpl; congruence. Qed.

(** A subterm of an instance is the instance of a part of the pattern, or lies in a variable. *)
Lemma place_in_instance σ u C : forall l, subst σ l = plug C u ->
  (exists v, is_var v = false /\ subst σ v = u /\
    In v (if is_empty C then [l] else flat_map subterms (arguments l))) \/
  exists π x C', subterm l π = Some (Var x) /\ σ x = plug C' u /\
    forall v, plug C v = replace (subst σ l) π (plug C' v).
Proof.
  induction C as [|[[f before] after] C IH]; intros [x|g args] E;
    try (right; exists [], x; eexists; now repeat split; [exact E|]).
  { left. exists (Fun g args). simpl. auto. }
  injection E as -> (l & ? & -> & <- & (a & m & -> & E & <-)%map_eq_cons)%map_eq_app.
  destruct (IH a E) as [(v & ? & ? & Hv)|(π & x & C' & Hπ & Hx & H)].
  - left. exists v. repeat split; auto. apply (in_flat _ _ a); [apply in_elt|].
    destruct C; simpl in Hv; [destruct Hv as [<-|[]]; apply subterms_self|]. destruct a; [easy|now right].
  - right. exists (length l :: π), x, C'. repeat split; auto; [simpl; clear - Hπ; induction l; auto|].
    intros v. simpl. f_equal. rewrite H. clear. induction l; simpl; congruence.
Qed.

Definition innermost_of (R : system) : system := {| rules := rules R; innermost := true |}.

Definition is_independent (R : system) : bool :=
  forallb (fun r => has_no_twins (lhs r) && every (rhs r) has_no_twins &&
     forallb (fun v => is_var v || forallb (fun other => never_overlap v (lhs other)) (rules R))
       (flat_map subterms (arguments (lhs r)))) (rules R) &&
  pairwise (fun r other => never_overlap (lhs r) (lhs other)) (rules R).

Section Full.
  Variable R : system.
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hfull : innermost R = false.

  Lemma any_step r σ : In r (rules R) -> step R (subst σ (lhs r)) (dmap (subst σ) (rhs r)).
  Proof. intros Hr. apply step_root; auto. now rewrite Hfull. Qed.

  Hypothesis checked : is_independent R = true.

  Lemma above_independent r σ other τ fr C : In r (rules R) -> In other (rules R) ->
    subst τ (lhs other) = plug (fr :: C) (subst σ (lhs r)) ->
    independent R (subst σ (lhs r)) (fr :: C) (dmap (subst τ) (rhs other)).
  Proof.
    intros Hr Hother E. apply andb_prop in checked as [H _].
    pose proof (forallb_in H Hother) as [[Hl Hresults]%andb_prop Hparts]%andb_prop.
    apply place_in_instance in E as [(v & Hfun & E & Hv%(forallb_in Hparts))|(π & x & C' & Hπ & Hx & Hplug)].
    { rewrite Hfun in Hv. now apply never_overlap_sound in E; [|apply (forallb_in Hv Hr)]. }
    exists (rhs other), (fun v => subst (rebind τ x (plug C' v))). split; [|split].
    - apply dmap_ext. intros _ j _. apply subst_ext. intros y _. unfold rebind.
      now destruct (Pos.eqb_spec y x) as [->|].
    - intros v. rewrite Hplug, <- (rebind_once τ x); auto using any_step, no_twins_count.
    - intros p j Hj%(every_all Hresults). destruct (classic (In x (vars j))) as [[ρ Hρ]%position_of_var|N].
      + left. destruct (subterm_plug _ _ _ (subterm_subst τ _ _ _ Hρ)) as [D HD]. exists (D ++ C'). intros v.
        rewrite plug_app, <- HD. auto using rebind_once, no_twins_count.
      + right. intros v. apply subst_ext. intros y Hy. unfold rebind. now destruct (Pos.eqb_spec y x) as [->|].
  Qed.

  Lemma full_within_innermost b n : forall t,
    worst (steps R WF closed) b n t <= worst (steps (innermost_of R) WF closed) b n t.
  Proof.
    induction n as [|n IH]; intros t; [now rewrite !worst_O|].
    destruct (normal_or_step (innermost_of R) t WF) as [Hnormal|[d Hd]].
    { apply worst_le; [apply worst_nonneg|]. intros d N. now apply (normal_no_step R t d Hnormal) in N. }
    rewrite <- (worst_step (steps (innermost_of R) WF closed) b n t d Hd).
    apply step_plug in Hd as (C & r & σ & Hr & Hargs & -> & ->).
    rewrite (step_first R _ _ WF closed (any_step r σ Hr)), !mean_dmap.
    - apply Qplus_le_r, mean_le; [now apply weights_positive, WF|]. intros ? ? _. apply IH.
    - intros a Ha. now apply Hargs.
    - intros other τ Hother E f. apply andb_prop in checked as [_ H].
      destruct (pairwise_in _ _ other r H Hother Hr) as [->|[N|N]];
        [now rewrite (same_results R r τ σ)| |symmetry in E];
        now apply never_overlap_sound in E.
    - intros. now apply above_independent.
  Qed.

  Theorem innermost_to_full b t :
    succeeds (steps (innermost_of R) WF closed) b t -> succeeds (steps R WF closed) b t.
  Proof.
    destruct b; [intros [B H]; exists B; intros n|intros H ε [n Hn]%H; exists n];
      now rewrite full_within_innermost.
  Qed.
End Full.
