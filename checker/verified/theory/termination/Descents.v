(** Descent: a group of cases has no infinite chain of calls. *)

From Meander Require Export Usable SizeChange Maxima.

Inductive order :=
| BySizeChange
| BySubterm (projections : list (name * nat * nat))
| ByCost (M : valuation) (usable : list nat).

Record descent_step := { ordered_by : order; compared : list key; strict_pairs : list key }.

Definition projection (projections : list (name * nat * nat)) (symbol : list (name * nat)) : option nat :=
  option_map snd (find (fun e => member same_symbol (fst e) symbol) projections).

Definition project (projections : list (name * nat * nat)) (t : term) : option term :=
  match projection projections (head t) with Some i => nth_error (arguments t) i | None => None end.

Lemma project_subst projections σ t a : project projections t = Some a ->
  exists i, projection projections (head (subst σ t)) = Some i /\ argument i (subst σ t) = subst σ a.
Proof.
  unfold project. destruct (projection _ (head t)) as [i|] eqn:E; [|easy]. intros H. exists i.
  split; [|now apply argument_subst]. destruct t; [now destruct i|]. simpl. now rewrite map_length.
Qed.

Lemma cost_gap G V (test strict : site -> bool) pairs : gauges G V ->
  forallb (fun p => test p &&
    (if strict p then cost_falls else cost_kept) G (source (caller p)) [(1, called p)])
    pairs = true ->
  exists γ, 0 < γ /\ forall p, In p pairs -> forall τ,
    V (subst τ (called p)) O + (if strict p then γ else 0) <= V (subst τ (source (caller p))) O.
Proof.
  intros HV H. apply small_some, small_all. intros p [_ Hp]%(forallb_in H)%andb_prop. destruct (strict p).
  - apply (cost_falls_sound _ _ HV) in Hp as (g & ? & Hg). exists g. split; auto.
    intros δ ? τ. specialize (Hg τ). simpl in Hg. lra.
  - exists 1. split; [easy|]. intros _ _ τ. apply (cost_kept_sound _ _ HV _ _ τ) in Hp. simpl in Hp. lra.
Qed.

Section Descent.
  (** [founded] says that arguments have no infinite run. *)
  Variables (R : system) (movers live : list case) (calls : case -> term -> list nat) (founded : bool).

  Definition check_order (by_ : order) (pairs : list site) (strict : site -> bool) : bool :=
    match by_ with
    | BySizeChange => founded && check_size_change calls pairs
    | BySubterm projections =>
        founded && forallb (fun p =>
          match project projections (source (caller p)), project projections (called p) with
          | Some t, Some u => shrinks (strict p) t u
          | _, _ => false
          end) pairs
    | ByCost M usable =>
        let G := gauge_of M in
        let others := without usable movers in
        is_usable_closed R movers calls G usable &&
        forallb (fun c => every (results c) (fun r =>
          size_kept G (source c) [(1, r)])) (within usable movers) &&
        forallb (fun p => is_tame R calls G others (caller p) (called p) Top &&
          (if strict p then cost_falls else cost_kept) G (source (caller p)) [(1, called p)]) pairs
    end.

  Definition targets (pairs : list site) : list nat := flat_map (fun p => calls (caller p) (called p)) pairs.

  (** Drops the pairs of a case that no pair may fire, until there is none. *)
  Fixpoint drop_idle (fuel : nat) (pairs : list site) : list site :=
    match fuel with
    | O => pairs
    | S fuel =>
        let fired := targets pairs in
        let kept := filter (fun p => listed fired (caller p)) pairs in
        if Nat.eqb (length kept) (length pairs) then pairs else drop_idle fuel kept
    end.

  Fixpoint check_steps (every_site : list site) (steps : list descent_step) (pairs : list site) : bool :=
    let remaining := drop_idle (length pairs) pairs in
    match steps with
    | [] => is_empty remaining
    | step :: rest =>
        let is_compared := named (compared step) in
        let is_strict := fun p => is_compared p && named (strict_pairs step) p in
        let from_others := targets (filter (fun p => negb (is_compared p)) remaining) in
        forallb (fun p => negb (is_compared p && listed from_others (caller p))) remaining &&
        check_order (ordered_by step) (filter is_compared every_site) is_strict &&
        check_steps every_site rest (filter (fun p => negb (is_strict p)) remaining)
    end.

  Definition check_descent (numbers : list nat) (steps : list descent_step) : bool :=
    let group := within numbers live in
    is_group calls live numbers &&
    check_steps (flat_map sites live) steps
      (filter (fun p => calls_into calls group (caller p) (called p) &&
                        negb (is_proper_part (called p) (source (caller p)))) (flat_map sites group)).

  Variables (guard : case -> term -> Prop) (s : bool).
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hcalls : foresees R calls movers.
  Hypothesis Hfounded : founded = true -> innermost R || s = true.

  Lemma reaches_cost G V usable t u : gauges G V -> is_usable_closed R movers calls G usable = true ->
    forallb (fun c => every (results c) (fun r => size_kept G (source c) [(1, r)])) (within usable movers) =
      true ->
    reaches R guard movers t u -> tame R movers G usable Top t -> V u O <= V t O.
  Proof.
    intros HV Hclosed Hsizes. induction 1 as [|fr C c σ p r v (Hc & Hσ & _) Hr _ IH]; intros H; [lra|].
    rewrite IH by now apply (tame_step R movers calls G _ V HV WF closed Hcalls Hclosed c σ Hc Hσ p).
    rewrite <- (tame_cost R movers G usable V HV c σ Hc Hσ [(1, r)] fr C (certain r)); auto;
      [cbn [mean]; lra|].
    intros E. assert (Hin : In c (within usable movers)) by now apply filter_In.
    apply (every_all (forallb_in Hsizes Hin) p r Hr).
  Qed.

  Section Chain.
    Variables (site_at : nat -> site) (σ : nat -> name -> term).
    Hypothesis chain : is_chain R guard movers s site_at σ.
    Hypothesis follows :
      forall n, listed (calls (caller (site_at n)) (called (site_at n))) (caller (site_at (S n))) = true.

    Let redex_at (n : nat) : term := subst (σ n) (source (caller (site_at n))).

    Lemma subterm_order projections pairs strict m :
      check_order (BySubterm projections) pairs strict = true ->
        (forall n, (m <= n)%nat -> In (site_at n) pairs) ->
      ~ often (fun n => strict (site_at n) = true).
    Proof.
      intros [Hs%Hfounded H]%andb_prop Hpairs Hoften.
      set (x := fun n => argument (match projection projections (head (redex_at n)) with Some i => i | None =>
        O end)
                           (redex_at n)).
      assert (Hlow : forall n, (m <= n)%nat -> lower R guard movers (strict (site_at n)) (x (S n)) (x n)).
      { intros n Hn%Hpairs%(forallb_in H). destruct (project _ (source _)) as [t|] eqn:Ht; [|easy].
        destruct (project _ (called _)) as [u|] eqn:Hu; [|easy].
        apply (project_subst _ (σ n)) in Ht as (i & Hi & Ht), Hu as (j & Hj & Hu).
        destruct (chain n) as [_ [E Hlow]%reaches_lower]. unfold x, redex_at. rewrite E, Hi, Hj, Ht.
        apply (lower_trans _ _ _ false _ _ _ _ (Hlow j)). rewrite Hu. now apply shrinks_lower. }
      apply (no_descent (lower R guard movers true) (lower R guard movers false) x m); eauto using lower_weak.
      - intros ? ? ?. apply (lower_trans _ _ _ true false).
      - apply (ready_founded _ _ _ s); auto. apply chain.
      - intros k. destruct (Hoften (k + m)%nat) as (n & ? & E). exists n. split; [lia|]. rewrite <- E.
        apply Hlow. lia.
    Qed.

    Lemma cost_order M usable pairs strict m :
      check_order (ByCost M usable) pairs strict = true -> (forall n, (m <= n)%nat -> In (site_at n) pairs) ->
      ~ often (fun n => strict (site_at n) = true).
    Proof.
      intros [[Hclosed Hsizes]%andb_prop H]%andb_prop Hpairs Hoften. destruct (gauge_of_sound M) as [V HV].
      destruct (cost_gap _ V _ _ _ HV H) as (γ & Hγ & Hdrop).
      set (x := fun n => V (redex_at n) O).
      assert (Hlow : forall n, (m <= n)%nat -> x (S n) + (if strict (site_at n) then γ else 0) <= x n).
      { intros n Hn%Hpairs. unfold x, redex_at. rewrite <- (Hdrop _ Hn (σ n)).
        destruct (chain n) as [[(_ & Hσ & _) _] Hreach].
        apply Qplus_le_l, (reaches_cost _ V usable _ _ HV Hclosed Hsizes Hreach).
        apply (forallb_in H), andb_prop in Hn as [Hn _].
        now apply (is_tame_sound R movers calls _ _ V HV WF closed Hcalls Hclosed _ _ _ _ Hσ). }
      apply (no_descent (fun a b => 0 <= a /\ a + γ <= b) Qle x m).
      - intros. lra.
      - intros n Hn%Hlow. destruct (strict _); lra.
      - destruct (multiples_exceed (x m) γ Hγ) as [k Hk]. revert Hk. generalize (x m).
        induction k as [|k IH]; intros a Ha; constructor; intros b Hb; [rewrite of_nat_O in Ha; lra|].
        apply IH. rewrite of_nat_S in Ha. lra.
      - intros k. destruct (Hoften (k + m)%nat) as (n & ? & E). exists n. split; [lia|].
        split; [apply HV|]. specialize (Hlow n). rewrite E in Hlow. apply Hlow. lia.
    Qed.

    Definition stays_in (pairs : list site) : Prop := finally (fun n => In (site_at n) pairs).

    Lemma targets_next pairs n :
      In (site_at n) pairs -> listed (targets pairs) (caller (site_at (S n))) = true.
    Proof. intros H. apply listed_in, (in_flat _ _ _ _ H), listed_in, follows. Qed.

    Lemma drop_idle_stays fuel : forall pairs, stays_in pairs -> stays_in (drop_idle fuel pairs).
    Proof.
      induction fuel as [|fuel IH]; intros pairs H; simpl; auto. destruct (Nat.eqb _ _); auto.
      apply IH. destruct H as [m H]. exists (S m). intros [|n] Hn; [lia|]. apply filter_In.
      split; [|apply targets_next]; apply H; lia.
    Qed.

    Lemma steps_sound every_site steps : (forall n, In (site_at n) every_site) ->
      forall pairs, check_steps every_site steps pairs = true -> ~ stays_in pairs.
    Proof.
      intros Hevery. induction steps as [|step rest IH];
        intros pairs H [m Hm]%(drop_idle_stays (length pairs));
        cbn [check_steps] in H; revert H Hm; generalize (drop_idle (length pairs) pairs);
        intros remaining H Hm.
      { specialize (Hm m (le_n m)). now destruct remaining. }
      apply andb_prop in H as [[Hclosed Horder]%andb_prop Hrest]. apply (IH _ Hrest).
      destruct (often_or_not (fun n => named (compared step) (site_at n) &&
        named (strict_pairs step) (site_at n) = true))
        as [Hoften|[k Hk]].
      2: { exists (k + m)%nat. intros n Hn. apply filter_In. split; [apply Hm; lia|].
           apply negb_true_iff, not_true_iff_false, Hk. lia. }
      exfalso. assert (Hall : forall n, (m <= n)%nat ->
        In (site_at n) (filter (named (compared step)) every_site)).
      { intros n Hn. apply filter_In. split; auto. destruct (Hoften n) as (k & Hk & [E _]%andb_prop).
        induction Hk as [|k Hk IHk]; auto. apply IHk. destruct (named _ (site_at k)) eqn:N; auto.
        pose proof (forallb_in Hclosed (Hm (S k) ltac:(lia))) as H. cbv beta in H.
        rewrite E, targets_next in H; auto. apply filter_In. rewrite N. split; auto. apply Hm. lia. }
      destruct (ordered_by step).
      - apply andb_prop in Horder as [Hs%Hfounded H]. eapply size_change_sound; eauto.
      - eapply subterm_order; eauto.
      - eapply cost_order; eauto.
    Qed.
  End Chain.

  Theorem descent_ends numbers steps : check_descent numbers steps = true ->
    (forall c, In c movers -> ~ In c (within numbers live) -> safe R guard movers s c) ->
    forall t, ends (guarded R guard movers) s t.
  Proof.
    intros [_ H]%andb_prop Hsafe t. apply NNPP. intros (site_at & σ & Hchain & Hsites)%infinite_chain.
    assert (Hgroup : forall n, In (caller (site_at n)) (within numbers live)).
    { intros n. apply NNPP. intros N%Hsafe; [now apply (Hsites n)|apply Hchain]. }
    assert (Hfires : forall n, fires R (subst (σ n) (called (site_at n))) (caller (site_at (S n)))).
    { intros n. eapply reaches_fires; [|apply Hchain]. apply Hchain. }
    apply (steps_sound site_at σ Hchain) in H.
    - apply H. exists O. intros n _. destruct (Hsites n) as (Hin & _ & Hfun & E). apply filter_In.
      split; [eauto using in_flat|]. rewrite E, andb_true_r.
      apply (calls_into_complete R calls movers _ _ (σ n) _ (caller (site_at (S n)))); auto; apply Hchain.
    - intros n. apply (Hcalls _ (σ n)); auto; try apply Hchain. apply Hsites.
    - intros n. apply (in_flat _ _ (caller (site_at n))); [|apply Hsites].
      now pose proof (Hgroup n) as [? _]%filter_In.
  Qed.
End Descent.

(** Under full rewriting the group is all that is live, so every run is finite. *)
Theorem descent_sound R live calls numbers steps s :
  well_formed R -> forallb is_closed (originals R) = true -> foresees R calls live ->
  innermost R || is_empty (without numbers live) = true ->
    check_descent R live live calls true numbers steps = true ->
  (forall t, ends (moves R (without numbers live)) s t) -> forall t, ends (moves R live) s t.
Proof.
  intros WF closed Hcalls Hwhole H Hrest.
  assert (Hout : forall c, In c live -> ~ In c (within numbers live) -> In c (without numbers live)).
  { intros c Hc N. apply filter_In. split; auto. destruct (listed numbers c) eqn:E; auto. destruct N.
    now apply filter_In. }
  apply orb_prop in Hwhole as [E|E].
  - apply (descent_ends R live live calls true _ s WF closed Hcalls) with numbers steps; auto;
      [now rewrite E|].
    intros c Hc [_ Hc']%(Hout c Hc)%filter_In σ [(_ & Hσ & _) _] p r Hr. apply andb_prop in H as [H _].
    apply (group_keeps_quiet R live calls _ Hcalls) in H.
    apply (simulation_ends _ _ _ _ _ _ (quiet_simulates R live _ H)); [|apply Hrest].
    eapply quiet_outcome; eauto. intros x _. now apply quiet_normal, (applies_vars _ _ _ Hσ).
  - intros t. apply ends_weaken, (descent_ends R live live calls true _ true WF closed Hcalls)
      with numbers steps;
      auto using orb_true_r.
    intros c Hc N%(Hout c Hc). now destruct (without numbers live).
Qed.
