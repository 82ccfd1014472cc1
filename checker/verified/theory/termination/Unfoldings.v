(** Unfolding: a call whose arguments are normal takes its step at once, as part of its case. *)

From Meander Require Export InnermostToFull.

Record unfolding := { unfolded : nat; unfolded_outcome : nat; unfolded_at : position; new_cases : list case }.

Definition instance (σ : name -> term) (c : case) : case :=
  {| number := number c; source := subst σ (source c); results := dmap (subst σ) (results c);
     normals := map (subst σ) (normals c) |}.

Definition sides (c : case) : term := Fun xH (source c :: map snd (results c)).

Fixpoint same_weights (d e : dist term) : bool :=
  match d, e with
  | [], [] => true
  | (p, _) :: d, (q, _) :: e => Qeq_bool p q && same_weights d e
  | _, _ => false
  end.

Definition covers (R : system) (special general : case) : bool :=
  let σ := image (guess (sides general) (sides special)) in
  same (subst σ (sides general)) (sides special) && same_weights (results general) (results special) &&
  forallb (fun t => knows R special (subst σ t)) (normals general).

Fixpoint take_out (o : Q * term) (d : dist term) : option (dist term) :=
  match d with
  | [] => None
  | e :: rest => if Qeq_bool (fst o) (fst e) && same (snd o) (snd e) then Some rest
                 else option_map (cons e) (take_out o rest)
  end.

Fixpoint same_outcomes (d e : dist term) : bool :=
  match d with
  | [] => is_empty e
  | o :: d => match take_out o e with Some e => same_outcomes d e | None => false end
  end.

Lemma same_outcomes_mean f d : forall e, same_outcomes d e = true -> mean d f == mean e f.
Proof.
  induction d as [|[p t] d IH]; intros e; simpl; [now destruct e|].
  destruct (take_out _ e) as [rest|] eqn:E; [|easy]. intros ->%IH. clear IH. revert rest E.
  induction e as [|[q u] e IH]; intros rest; simpl; [easy|]. destruct (_ && _) eqn:E.
  - intros [= <-]. now apply andb_prop in E as [->%Qeq_bool_iff ->%same_eq].
  - destruct (take_out _ e); [|easy]. intros [= <-]. rewrite <- (IH _ eq_refl). simpl. lra.
Qed.

Section Unfolding.
  Variable R : system.

  Definition agree (c : case) (u : term) (r other : rule) : bool :=
    match unifier [(subst first u, subst second (lhs r)); (subst first u, subst third (lhs other))] with
    | Some μ =>
        negb (is_possible R c (compose first μ) && is_possible R (case_of 0 r) (compose second μ) &&
              is_possible R (case_of 0 other) (compose third μ)) ||
        same_outcomes (dmap (subst (compose second μ)) (rhs r)) (dmap (subst (compose third μ)) (rhs other))
    | None => true
    end.

  (** The case [c], with these outcomes in place of the subterm at [π] of outcome [i], which is [(p, t)]. *)
  Definition stepped (c : case) (σ : name -> term) (i : nat) (p : Q) (t : term) (π : position)
      (d : dist term) : case :=
    let e := instance σ c in
    {| number := number c; source := source e; normals := normals e;
       results := firstn i (results e) ++ map (fun o => (p * fst o, replace (subst σ t) π (snd o))) d ++
                  skipn (S i) (results e) |}.

  Definition check_case (i : nat) (π : position) (stated : list case) (c : case) : bool :=
    match nth_error (results c) i with
    | Some (p, t) =>
        match subterm t π with
        | Some u =>
            let candidates := filter (fun r => same_head u (lhs r)) (rules R) in
            let stuck :=
              {| number := number c; source := source c; results := results c; normals := u :: normals c |} in
            negb (is_var u) && forallb (fun v => negb (is_call R c v)) (flat_map subterms (arguments u)) &&
            pairwise (agree c u) candidates &&
            forallb (fun r =>
              match unifier [(subst first u, subst second (lhs r))] with
              | Some μ =>
                  negb (is_possible R c (compose first μ) && is_possible R (case_of 0 r) (compose second μ)) ||
                  existsb (covers R (stepped c (compose first μ) i p t π
                    (dmap (subst (compose second μ)) (rhs r)))) stated
              | None => true
              end) candidates &&
            (negb (is_possible R stuck Var) || existsb (covers R stuck) stated)
        | None => false
        end
    | None => false
    end.

  Definition after_unfolding (live : list case) (u : unfolding) : list case :=
    without [unfolded u] live ++ possible R (new_cases u).

  Fixpoint check_unfoldings (live : list case) (l : list unfolding) : bool :=
    match l with
    | [] => true
    | u :: rest =>
        innermost R && forallb is_closed (new_cases u) &&
        forallb (check_case (unfolded_outcome u) (unfolded_at u) (new_cases u)) (within [unfolded u] live) &&
        check_unfoldings (after_unfolding live u) rest
    end.

  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Let value := worst (steps R WF closed).

  (** One of these cases rewrites [t], with the same mean as [d]. *)
  Definition offers (cases : list case) (t : term) (d : dist term) : Prop :=
    exists c σ, In c cases /\ applies R c σ /\ subst σ (source c) = t /\
      forall f, mean (dmap (subst σ) (results c)) f == mean d f.

  Lemma covers_sound stated special θ :
    forallb is_closed stated = true -> existsb (covers R special) stated = true ->
    redex R (subst θ (source special)) -> (forall k, In k (known special) -> calm R (subst θ k)) ->
    offers (possible R stated) (subst θ (source special)) (dmap (subst θ) (results special)).
  Proof.
    intros Hclosed (c & Hc & H)%existsb_exists Hredex Hknown. unfold covers in H. revert H.
    generalize (image (guess (sides c) (sides special))).
    intros σ [[[= El Er]%same_eq Hw]%andb_prop Hn]%andb_prop.
    destruct (applies_somehow R WF c (compose σ θ) (forallb_in Hclosed Hc)) as (τ & Hτ & E & F).
    - now rewrite <- subst_subst, El.
    - intros t Ht%(forallb_in Hn) _. rewrite <- subst_subst. eapply knows_normal; eauto.
    - exists c, τ. rewrite E, F, <- subst_subst, El. split; [eauto using possible_in|]. do 2 (split; auto).
      intros f. revert Hw Er. generalize (results special). clear.
      induction (results c) as [|[p t] d IH]; intros [|[q u] e]; try easy. simpl.
      intros [E%Qeq_bool_iff H]%andb_prop [= <- Er]. now rewrite (IH e), E, subst_subst.
  Qed.

  Lemma rule_case r σ : In r (rules R) -> (forall a, In a (arguments (subst σ (lhs r))) -> calm R a) ->
    exists τ, applies R (case_of 0 r) τ /\ subst τ (lhs r) = subst σ (lhs r) /\
      dmap (subst τ) (rhs r) = dmap (subst σ) (rhs r).
  Proof.
    intros Hr H. apply (applies_somehow R WF (case_of 0 r)); [now apply (rule_closed R)|split; eauto|easy].
  Qed.

  Lemma without_calls_normal c σ t : innermost R = true -> applies R c σ ->
    (forall v, In v (subterms t) -> is_call R c v = false) -> normal R (subst σ t).
  Proof.
    intros E Hσ. induction t as [x|f args IH] using term_induction; intros H;
      [now apply (applies_vars _ _ _ Hσ)|].
    assert (Hargs : forall a, In a (map (subst σ) args) -> normal R a).
    { intros ? (a & <- & Ha)%in_map_iff. apply IH; auto. intros v Hv. apply H. right. eauto using in_flat. }
    apply normal_fun; [now apply Forall_forall|]. intros r τ Hr N.
    destruct (is_call_complete R WF closed c σ (Fun f args) (subst σ (Fun f args))) as [F _];
      auto using inside_refl.
    - split; [eauto|]. intros a Ha _. auto.
    - now rewrite H in F by apply subterms_self.
  Qed.

  Lemma agree_sound c σ u r τ other ρ f :
    applies R c σ -> applies R (case_of 0 r) τ -> applies R (case_of 0 other) ρ ->
    subst τ (lhs r) = subst σ u -> subst ρ (lhs other) = subst σ u -> agree c u r other = true ->
    mean (dmap (subst τ) (rhs r)) f == mean (dmap (subst ρ) (rhs other)) f.
  Proof.
    intros Hσ Hτ Hρ E F. unfold agree. set (θ := joint σ τ ρ). edestruct (unifier_general θ) as (μ & -> & Hμ).
    { intros ? ? [[= <- <-]|[[= <- <-]|[]]]; unfold θ; now rewrite joint_first, ?joint_second, ?joint_third. }
    rewrite (applies_possible R c σ _ θ), (applies_possible R _ τ _ θ Hτ), (applies_possible R _ ρ _ θ Hρ);
      auto; try (intros x; apply Hμ).
    intros H%(same_outcomes_mean (fun t => f (subst θ t))). rewrite !mean_dmap in *.
    etransitivity; [|etransitivity; [exact H|]]; apply mean_eq; intros _ t _;
      rewrite <- subst_subst, refines_subst by auto; unfold θ; now rewrite ?joint_second, ?joint_third.
  Qed.

  (** A step of [t] with the outcomes [d] is, after [k] more steps, no worse than a step of a live case. *)
  Definition stands_for (k : nat) (live : list case) (t : term) (d : dist term) : Prop :=
    exists e, offers live t e /\ forall C b n,
      mean d (fun v => value b (k + n) (plug C v)) <= of_nat k * price b + mean e (fun v =>
        value b n (plug C v)).

  Lemma one_more d (C : list frame) b n : positive_weights d ->
    mean d (fun v => value b (S n) (plug C v)) <= price b * mean d (fun _ => 1) + mean d (fun v =>
      value b n (plug C v)).
  Proof.
    intros Hd. rewrite <- mean_scale, <- mean_plus. apply mean_le; auto. intros _ v _. unfold value.
    rewrite worst_S. lra.
  Qed.

  Lemma stands_itself live t d : distribution d -> offers live t d -> stands_for 1 live t d.
  Proof.
    intros Hd H. exists d. split; auto. intros C b n. simpl Nat.add. rewrite one_more, mean_const by auto.
    change (of_nat 1) with 1. lra.
  Qed.

  Lemma check_case_sound i π stated c σ : innermost R = true -> forallb is_closed stated = true ->
    check_case i π stated c = true -> applies R c σ ->
    stands_for 1 (possible R stated) (subst σ (source c)) (dmap (subst σ) (results c)).
  Proof.
    intros Hinner Hstated H Hσ. unfold check_case in H. destruct (nth_error _ i) as [[p t]|] eqn:Hi; [|easy].
    destruct (subterm t π) as [u|] eqn:Hπ; [|easy]. set (candidates := filter _ _) in H.
    apply andb_prop in H
      as [[[[Hfun%negb_true_iff Hinside]%andb_prop Hagree]%andb_prop Hrules]%andb_prop Hstuck].
    assert (Hd : distribution (dmap (subst σ) (results c))) by (apply distribution_dmap; eauto).
    assert (Hargs : forall a, In a (arguments (subst σ u)) -> normal R a).
    { destruct u as [|f args]; [easy|]. intros ? (a & <- & Ha)%in_map_iff.
      apply (without_calls_normal c); auto.
      intros v Hv. apply negb_true_iff, (forallb_in Hinside). eauto using in_flat. }
    assert (Hcandidate : forall r τ, In r (rules R) -> subst τ (lhs r) = subst σ u -> In r candidates /\
      exists ρ, applies R (case_of 0 r) ρ /\ subst ρ (lhs r) = subst σ u /\
        dmap (subst ρ) (rhs r) = dmap (subst τ) (rhs r)).
    { intros r τ Hr E. split.
      - apply filter_In. split; auto. apply (same_head_instances σ τ); auto. apply WF in Hr as [? _].
        now destruct (lhs r).
      - rewrite <- E. apply rule_case; auto. rewrite E. intros a Ha _. auto. }
    destruct (classic (exists r τ, In r (rules R) /\ subst τ (lhs r) = subst σ u)) as [(r & τ0 & Hr & E0)|N].
    2: { apply stands_itself; auto. set (stuck := Build_case _ _ _ _) in Hstuck.
         assert (Hknown : forall k, In k (known stuck) -> calm R (subst σ k)).
         { intros k [Hk|[<-|Hk]]%in_app_or; try (apply (applies_known _ _ _ Hσ), in_or_app; now auto).
           intros _.
           destruct u; [easy|]. apply normal_fun; [now apply Forall_forall|]. intros r τ ? ?. eauto. }
         rewrite (calm_possible R stuck σ Var σ) in Hstuck by auto. apply (covers_sound stated stuck); auto.
         apply (applies_redex _ _ _ Hσ). }
    destruct (Hcandidate r τ0 Hr E0) as (Hin & τ & Hτ & E & _). clear τ0 E0.
    pose proof (forallb_in Hrules Hin) as H. cbv beta in H. set (θ := joint σ τ Var).
    destruct (unifier_general θ [(subst first u, subst second (lhs r))]) as (μ & F & Hμ).
    { intros ? ? [[= <- <-]|[]]. unfold θ. now rewrite joint_first, joint_second. }
    rewrite F, (applies_possible R c σ _ θ), (applies_possible R _ τ _ θ Hτ) in H; auto;
      try (intros x; apply Hμ).
    assert (Hfirst : forall v, subst θ (subst (compose first μ) v) = subst σ v).
    { intros v. rewrite <- subst_subst, refines_subst by auto. apply joint_first. }
    assert (Hsecond : forall v, subst θ (subst (compose second μ) v) = subst τ v).
    { intros v. rewrite <- subst_subst, refines_subst by auto. apply joint_second. }
    apply (covers_sound stated _ θ Hstated) in H.
    2: { simpl. rewrite Hfirst. auto. }
    2: { unfold known. simpl. destruct (closed_parts c (applies_closed _ _ _ Hσ)) as [Hl _].
         pose proof (applies_known _ _ _ Hσ) as Hknown. unfold known in Hknown. destruct (source c); [easy|].
         simpl in *. rewrite <- map_app. intros ? (k & <- & Hk)%in_map_iff. rewrite Hfirst. auto. }
    cbn [stepped instance source results] in H. rewrite Hfirst in H. eexists. split; [exact H|]. clear H.
    intros C b n.
    destruct (subterm_plug _ _ _ (subterm_subst σ _ _ _ Hπ)) as [D HD].
    assert (Hearly : value b (S n) (plug C (subst σ t)) <=
                     price b + mean (rhs r) (fun v => value b n (plug C (replace (subst σ t) π (subst τ v))))).
    { rewrite <- (replace_same _ _ _ (subterm_subst σ _ _ _ Hπ)) at 1. rewrite HD, <- plug_app. unfold value.
      rewrite (step_first R (subst σ u) (dmap (subst τ) (rhs r))), mean_dmap; auto.
      - apply Qplus_le_r, Qle_lteq. right. apply mean_eq. intros _ v _. now rewrite HD, plug_app.
      - rewrite <- E. apply step_root; auto. intros _. rewrite E. now apply Forall_forall.
      - intros other ρ0 Hother E0 f. destruct (Hcandidate other ρ0 Hother E0) as (Hin' & ρ & Hρ & E' & <-).
        destruct (pairwise_in _ _ other r Hagree Hin' Hin) as [->|[A|A]];
          [rewrite (same_results R r ρ τ); auto; [easy|congruence]| |symmetry]; eapply (agree_sound c σ u);
          eauto.
      - intros ? ? ? C' _ _ N. destruct (N Hinner r τ Hr). rewrite E. apply plug_subterm. }
    apply nth_error_split in Hi as (l & m & Hsplit & <-). destruct Hd as [Hpos Hsum]. rewrite Hsplit in *.
    assert (Hcut : forall h, firstn (length l) (dmap h (l ++ (p, t) :: m)) = dmap h l /\
                             skipn (S (length l)) (dmap h (l ++ (p, t) :: m)) = dmap h m :> dist term).
    { intros h. clear. induction l as [|a l [IH ?]]; [easy|]. split; auto. simpl. now f_equal. }
    destruct (Hcut (subst (compose first μ))) as [-> ->]. clear Hcut.
    assert (Hsame : forall k f, mean (dmap (subst (compose first μ)) k) (fun v => f (subst θ v)) ==
      mean (dmap (subst σ) k) f).
    { intros k f. rewrite !mean_dmap. apply mean_eq. intros _ v _. now rewrite Hfirst. }
    rewrite (mean_dmap (subst θ)), !mean_app, !(Hsame _ (fun v => value b n (plug C v))).
    assert (Hmiddle : mean (map (fun o => (p * fst o, replace (subst (compose first μ) t) π (snd o)))
                              (dmap (subst (compose second μ)) (rhs r))) (fun v =>
                                value b n (plug C (subst θ v))) ==
                      p * mean (rhs r) (fun v => value b n (plug C (replace (subst σ t) π (subst τ v))))).
    { clear - Hfirst Hsecond Hπ. induction (rhs r) as [|[q v] d IH]; simpl; [lra|].
      rewrite IH, (replace_subst θ _ _ _ _ (subterm_subst _ _ _ _ Hπ)), Hfirst, Hsecond. lra. }
    rewrite Hmiddle. unfold dmap in *. rewrite map_app in *. rewrite mean_app in *.
    cbn [map mean fst snd Nat.add] in *.
    rewrite !(one_more _ C b n) by (intros q v Hv; apply (Hpos q v); auto with datatypes).
    assert (0 < p) by (eapply Hpos, in_elt). change (of_nat 1) with 1.
    apply (Qmult_le_l _ _ p) in Hearly; auto.
    clear - Hearly Hsum. destruct b; simpl price in *; lra.
  Qed.

  Definition represents (k : nat) (live : list case) : Prop :=
    forall r σ, In r (rules R) -> (forall a, In a (arguments (subst σ (lhs r))) -> calm R a) ->
      stands_for k live (subst σ (lhs r)) (dmap (subst σ) (rhs r)).

  Lemma unfoldings_represent l : forall k live, check_unfoldings live l = true -> represents k live ->
    exists k, represents k (fold_left after_unfolding l live).
  Proof.
    induction l as [|u l IH]; intros k live H Hlive; [eauto|].
    apply andb_prop in H as [[[Hinner Hstated]%andb_prop Hcases]%andb_prop Hrest].
    apply (IH (k + 1)%nat _ Hrest).
    intros r σ Hr Hargs. destruct (Hlive r σ Hr Hargs) as (e & (c & τ & Hc & Hτ & <- & He) & Hle).
    assert (stands_for 1 (after_unfolding live u) (subst τ (source c)) (dmap (subst τ) (results c)))
      as (e' & He' & Hle').
    { unfold after_unfolding. destruct (listed [unfolded u] c) eqn:E.
      - assert (Hin : In c (within [unfolded u] live)) by now apply filter_In.
        destruct (check_case_sound _ _ _ c τ Hinner Hstated (forallb_in Hcases Hin) Hτ)
          as (e' & (g & ρ & ? & ?) & ?).
        exists e'. split; auto. exists g, ρ. auto with datatypes.
      - apply stands_itself; [apply distribution_dmap; eauto|]. exists c, τ. split; [|easy].
        apply in_or_app. left. apply filter_In. now rewrite E. }
    exists e'. split; auto. intros C b n. rewrite <- Nat.add_assoc, Hle, <- He, Hle', of_nat_add. lra.
  Qed.

  Theorem unfoldings_sound l b t : check_unfoldings (possible R (originals R)) l = true ->
    succeeds (moves R (fold_left after_unfolding l (possible R (originals R)))) b t ->
      succeeds (steps R WF closed) b t.
  Proof.
    intros H. apply (unfoldings_represent l 0) in H as [k H].
    - apply (simulation_succeeds _ _ (fun _ => True) k); auto.
      intros ? d _ (C & r & σ & Hr & Hargs & -> & ->)%step_plug.
      destruct (H r σ Hr Hargs) as (e & (c & τ & Hc & Hτ & <- & He) & Hle). eexists. split; [now constructor|].
      split; [easy|]. intros b' n. specialize (Hle C b' n). rewrite <- He in Hle. now rewrite !mean_dmap in *.
    - intros r σ Hr Hargs. destruct (rule_applies R WF closed r σ Hr Hargs) as (c & τ & ? & ? & ? & <-).
      eexists. split; [now exists c, τ|]. intros. rewrite of_nat_O. simpl. lra.
  Qed.
End Unfolding.
