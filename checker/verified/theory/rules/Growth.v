(** The growth rule: counters multiply at least as fast as tokens die, and multiplying takes steps. *)

From Meander Require Export ByCost Derivations InnerFirst.

Definition is_linear (l : list name) : bool := pairwise (fun x y => negb (Pos.eqb x y)) l.

Lemma is_linear_sound l : is_linear l = true -> NoDup l.
Proof.
  induction l as [|x l IH]; simpl; [constructor|]. intros [H ?]%andb_prop. constructor; auto.
  intros N%(forallb_in H). now rewrite Pos.eqb_refl in N.
Qed.

Lemma list_sum_incl (f : name -> nat) l : forall V, NoDup l -> incl l V ->
  (list_sum (map f l) <= list_sum (map f V))%nat.
Proof.
  induction l as [|x l IH]; intros V Hl HV; simpl; [lia|]. inversion_clear Hl as [|? ? Hx Hrest].
  destruct (in_split x V) as (V1 & V2 & ->); [auto with datatypes|].
  specialize (IH (V1 ++ V2) Hrest). rewrite map_app, list_sum_app in *. simpl.
  enough (incl l (V1 ++ V2)) as ?%IH by lia. intros y Hy.
  destruct (in_app_or _ _ _ (HV y (or_intror Hy))) as [|[->|]]; auto with datatypes. easy.
Qed.

Section Growth.
  Variables (R : system) (Ks : list kind).

  Definition stays_linear (J : kind) : bool :=
    is_linear (vars (root J)) && is_linear (flat_map (fun y => vars (pump_of J 0 y)) (scope J (root J))).

  Lemma stays_linear_sound J n x : stays_linear J = true ->
    (count x (vars (lift J (n, O) (root J))) <= 1)%nat.
  Proof.
    intros [Hroot%is_linear_sound H%is_linear_sound]%andb_prop. apply NoDup_count_occ. clear x.
    induction n; auto. apply (NoDup_count_occ Pos.eq_dec). intros x.
    rewrite (NoDup_count_occ Pos.eq_dec) in H.
    specialize (H x). fold (count x (vars (lift J (S n, O) (root J)))). unfold lift. simpl.
    rewrite vars_subst, count_flat_map.
    fold (count x (flat_map (fun y => vars (pump_of J 0 y)) (scope J (root J)))) in H.
    rewrite count_flat_map in H. rewrite <- H. apply list_sum_incl; auto. apply (lift_scope J (n, O)).
  Qed.

  Definition factor_of (m : mark) : nat := match amount m with Scaled a => a | _ => O end.

  Definition is_derived (m : mark) (y : name) : bool :=
    let J := kind_at Ks (target m) in
    among y (scope J (root J)) && (is_tied J y || among y (map fst (pump_steps m))).

  Definition is_costly_at (m : mark) (y : name) : bool :=
    is_derived m y && negb (is_empty (steps_for (pump_steps m) y)) &&
    among y (vars (pump_of (kind_at Ks (target m)) 0 y)).

  Definition is_costly (m : mark) : bool := existsb (is_costly_at m) (vars (root (kind_at Ks (target m)))).

  Definition multiplies (K : kind) (m : mark) (u : term) : bool :=
    let J := kind_at Ks (target m) in
    let κ := image (matcher m) in
    (0 <? factor_of m)%nat && same u (subst κ (root J)) && (stays_linear J || binds_inert_at R Ks m) &&
    forallb (fun y => negb (is_derived m y) ||
      is_derivation R (subst (pump_of K 0) (κ y)) (steps_for (pump_steps m) y)
        (subst κ (pump (pump_of J 0) (factor_of m) (Var y)))) (scope J (root J)).

  (** A token, and the steps that it takes before it stands there. *)
  Definition waiting := (nat * nat * nat)%type.

  Definition stands_after (k : waiting) (t : term) : Prop :=
    let '(i, n, delay) := k in exists u, derives R delay t u /\ stands R Ks (i, (n, O)) u.

  Definition grown (n : nat) (m : mark) : list waiting :=
    [(target m, n * factor_of m, if is_costly m then n else O)%nat].

  Definition growth_round (k : waiting) : dist (list waiting) :=
    match k with
    | (i, n, O) => dmap (fun l => flat_map (grown n) (marks l)) (leaves (body (kind_at Ks i)))
    | (i, n, S delay) => [(1, [(i, n, delay)])]
    end.

  Lemma mark_grows K m u n δ :
    binds_inert R (entries K) = true -> (target m < length Ks)%nat -> multiplies K m u = true ->
    calm_subst R δ ->
    placed R stands_after (grown n m) (subst (filling K (n, O) δ) u).
  Proof.
    unfold multiplies. rewrite !andb_true_iff, same_eq, Nat.ltb_lt.
    intros Hpumps Hj (((Ha & ->) & Hripe) & Hderive) Hδ. apply placed_one.
    set (J := kind_at Ks (target m)) in *. set (κ := image (matcher m)) in *. set (a := factor_of m) in *.
    set (σ := pump_of J 0) in *. set (θ := fun n => filling K (n, O) δ).
    assert (Hclosed : forall y k z, is_derived m y = true -> In z (vars (pump σ k (Var y))) ->
      is_derived m z = true).
    { intros y k z Hy. revert z.
      apply (pump_keeps (fun t => forall z, In z (vars t) -> is_derived m z = true));
        [|now intros z [<-|[]]]. intros t Ht z. rewrite vars_subst. intros (x & Hx%Ht & Hz)%in_flat_map.
      destruct (is_tied J x) eqn:E;
        [|unfold σ in Hz; rewrite pump_free in Hz; auto; now destruct Hz as [<-|[]]].
      apply andb_prop in Hx as [Hx%among_in _]. unfold is_derived. fold J.
      rewrite (pump_tied J 0 x z), andb_true_r; auto.
      apply among_in, (scope_closed J (root J) 0 (Var x)); auto. now intros ? [<-|[]]. }
    assert (Hgrow : forall n y, is_derived m y = true ->
      derives R (if is_costly_at m y then n else O) (subst (θ n) (κ y))
          (subst (compose κ δ) (pump σ (n * a) (Var y)))).
    { clear n. induction n; intros y Hy; [destruct (is_costly_at m y); constructor|].
      pose proof Hy as [Hscope%among_in _]%andb_prop. apply (forallb_in Hderive) in Hscope.
      rewrite Hy in Hscope.
      apply (is_derivation_sound R (θ n)) in Hscope; [|now apply filling_calm].
      replace (subst (θ (S n)) (κ y)) with (subst (θ n) (subst (pump_of K 0) (κ y)))
        by (unfold θ; rewrite !filling_lift; unfold lift; cbn [fst snd]; now rewrite pump_first).
      replace (S n * a)%nat with (n * a + a)%nat by lia.
      rewrite pump_add, (pump_subst σ (n * a)), (subst_subst _ (compose κ δ)).
      eapply derives_le; [eapply derives_trans; [apply Hscope|]|].
      - rewrite subst_subst. apply (derives_subst R _ _ (fun z => if is_costly_at m z then n else O)).
        intros z Hz. apply IHn. eauto.
      - destruct (is_costly_at m y) eqn:E; [|lia].
        pose proof E as [[_ Hsteps]%andb_prop Hreturns%among_in]%andb_prop.
        assert (Hin : In y (vars (pump σ a (Var y)))).
        { apply (pump_keeps (fun t => In y (vars t))); [|now left]. intros t Ht. rewrite vars_subst.
          eauto using in_flat. }
        apply (in_list_sum (fun z => if is_costly_at m z then n else O)) in Hin. rewrite E in Hin.
        destruct (steps_for _ y); [easy|]. simpl. lia. }
    set (δ' := fun y => if is_derived m y then subst δ (κ y) else subst (θ n) (κ y)).
    exists (subst δ' (pump σ (n * a) (root J))). split.
    - rewrite (pump_subst σ), !subst_subst.
      eapply derives_le; [apply (derives_subst R _ _ (fun z => if is_costly_at m z then n else O))|].
      + intros y Hy%(scope_base J)%among_in. unfold compose. destruct (is_derived m y) eqn:E.
        * rewrite (subst_ext δ' (compose κ δ)); [now apply Hgrow|]. intros z Hz. unfold δ'.
          now rewrite (Hclosed y _ z E Hz).
        * unfold is_costly_at. rewrite E. pose proof E as Hfree. unfold is_derived in Hfree. fold J in Hfree.
          rewrite Hy in Hfree.
          apply orb_false_elim in Hfree as [Hfree _].
          rewrite (lift_free J (n * a, O)%nat y Hfree : pump σ (n * a) (Var y) = _).
          unfold δ'. simpl. rewrite E. constructor.
      + destruct (is_costly m) eqn:E; [|lia]. apply existsb_exists in E as (y & Hy & E).
        apply (in_list_sum (fun z => if is_costly_at m z then n else O)) in Hy. now rewrite E in Hy.
    - split; auto. exists δ'. split; auto. apply orb_prop in Hripe as [H|H].
      + intros y. right. now apply stays_linear_sound.
      + apply ripe_binding; auto. intros y Hy. unfold δ'. destruct (is_derived m y); apply Hy; auto.
        now apply filling_calm.
  Qed.

  Let share (m : mark) : Q := of_nat (factor_of m).
  Let follows (m : mark) : bool := (0 <? factor_of m)%nat.
  Let gain_of (m : mark) : Q := if is_costly m then 1 else 0.
  Let edges (i : nat) : dist nat := mark_edges share follows (kind_at Ks i).
  Let gain (i : nat) : Q := mark_gain gain_of (kind_at Ks i).

  Definition is_growing (K : kind) : bool :=
    is_inert_kind R Ks K && has_pumps 1 K && holds_weight Ks share follows K &&
    every (leaves (body K)) (fun l => side_by_side l && each_mark (multiplies K) l).

  Definition check_growth : bool :=
    negb (is_empty Ks) && forallb is_growing Ks && all_gain Nat.eqb edges gain (indices Ks) (indices Ks).

  Definition opens_growth (m : mark) : term -> bool :=
    enters R (fun c => pattern Ks (target m, (c, O))) (Nat.ltb 0) m.

  Section Sound.
    Hypotheses (WF : well_formed R) (Hkinds : forall K, In K Ks -> is_growing K = true).

    Lemma growing_kind K : In K Ks ->
      valid_kind R Ks (has_inert_arguments R) K /\ binds_inert R (entries K) = true /\
      holds_weight Ks share follows K = true /\
      every (leaves (body K)) (fun l => side_by_side l && each_mark (multiplies K) l) = true.
    Proof. now intros [[[[?%is_kind_sound ?]%andb_prop _]%andb_prop ?]%andb_prop ?]%Hkinds%andb_prop. Qed.

    Lemma growing_leaves i : distribution (leaves (body (kind_at Ks i))).
    Proof. apply leaves_fair. intros K HK. eapply kind_fair, growing_kind, HK. Qed.

    Lemma growth_fair k : distribution (growth_round k).
    Proof. destruct k as [[i n] [|]]; [apply distribution_dmap, growing_leaves|apply certain]. Qed.

    Lemma growth_ready k t : stands_after k t -> ready R stands_after growth_round k t.
    Proof.
      destruct k as [[i n] delay]. intros (u & Hderives & Hu). destruct Hderives as [t|delay t p v u Hs Hv].
      - destruct Hu as [Hi [(d & Hs & Hd)|(δ & Hδ & ->)]%ripe_cases]; auto.
        { left. exists d. split; auto. intros p v Hv. exists v. repeat split; eauto using derives_refl. }
        right. destruct (growing_kind _ (kind_in Ks i Hi)) as (Hvalid & Hpumps & _ & Hleaves).
        unfold pattern. cbn [fst snd]. rewrite <- filling_lift.
        apply (tree_leads R WF (has_inert_arguments R)); eauto using kind_tree, kind_moves, inert_suits,
          filling_calm.
        intros p l Hl. destruct (andb_prop _ _ (every_all Hleaves p l Hl)) as [Hapart Hmarks].
        apply (placed_apart R _ place); auto. intros m Hm.
        destruct (each_mark_in _ _ _ Hmarks Hm) as (u & Hu & Hgrows).
        eexists. split; [apply subterm_subst, Hu|].
        apply mark_grows; eauto using has_targets_in, kind_targets.
      - destruct delay as [|delay];
          [left; exists [(p, v)]; split; auto; intros ? ? [[= _ <-]|[]]; now exists u|right].
        apply leads_step with term [(p, v)] (fun w => w) (fun _ f => f [(i, n, delay)]); auto.
        + intros ? ? [[= _ <-]|[]]. apply leads_here with [(i, n, delay)]; [|easy]. apply placed_one.
          now exists u.
        + intros f. rewrite mean_const by eauto using step_distribution. simpl. lra.
    Qed.

    Lemma costs_waiting i n delay c : costs growth_round [(i, n, O)] c ->
      costs growth_round [(i, n, delay)] (of_nat delay + c).
    Proof.
      intros H. induction delay; [revert H; apply costs_le; rewrite of_nat_O; lra|].
      eapply costs_le; [|apply (costs_round _ growth_fair _ [(1, [(i, n, delay)])] (fun ks => ks)
          (fun _ => of_nat delay + c)); auto].
      - rewrite of_nat_S. simpl. lra.
      - now intros ? ? [[= _ <-]|[]].
    Qed.

    Lemma growth_costs t : (forall i, In i (indices Ks) -> gains edges gain i) ->
      forall i n, costs growth_round [(i, n, O)] (of_nat n * (t * weight (kind_at Ks i))).
    Proof.
      intros Hgains. apply (flow_unbounded edges gain (fun i => weight (kind_at Ks i)) (indices Ks))
        with (low := fun f => forall i n, costs growth_round [(i, n, O)] (of_nat n * f i)).
      - intros i. apply mark_edges_positive; [apply growing_leaves|]. intros m Hm%Nat.ltb_lt.
        unfold share, of_nat, Qlt. simpl. lia.
      - intros i. apply mark_gain_nonneg; [apply growing_leaves|]. intros m. unfold gain_of.
        now destruct (is_costly m).
      - intros i. unfold edges. rewrite mean_mark_edges. destruct (kind_cases Ks i) as [HK| ->]; [|easy].
        destruct (growing_kind _ HK) as (_ & _ & ?%holds_weight_sound & _). lra.
      - intros i Hi. enough (In i (indices Ks)) by auto. apply in_indices.
        destruct (le_lt_dec (length Ks) i); auto.
        unfold kind_at in Hi. now rewrite nth_overflow in Hi.
      - intros i n. eapply costs_le; [|apply costs_nothing]. lra.
      - intros f g Hle H i n. eapply costs_le; [|apply H]. specialize (Hle i). pose proof (of_nat_nonneg n).
        nra.
      - intros f _ H i n. unfold gain, edges.
        eapply costs_le; [|apply (costs_round _ growth_fair _ (leaves (body (kind_at Ks i)))
            (fun l => flat_map (grown n) (marks l))
                                   (fun l => of_nat n * sum (marks l)
                                       (fun m => gain_of m + mark_worth share follows f m))); auto].
        { rewrite mark_flow, mean_scale. lra. }
        intros p l _. eapply costs_le; [rewrite <- sum_scale; apply Qle_refl|].
        apply (costs_each _ growth_fair). intros m _.
        eapply costs_le; [|apply costs_waiting, H]. unfold gain_of, mark_worth, share, follows.
        assert (of_nat (n * factor_of m) == of_nat n * of_nat (factor_of m)) as ->
          by (unfold of_nat; now rewrite Nat2Z.inj_mul, inject_Z_mult).
        destruct (is_costly m), (factor_of m); simpl; rewrite ?of_nat_O; lra.
    Qed.
  End Sound.

  Theorem growth_refutes : well_formed R -> check_growth = true -> refutes R Ks false opens_growth.
  Proof.
    intros WF [[Hsome Hkinds]%andb_prop Hgain]%andb_prop. rewrite forallb_forall in Hkinds.
    assert (Hfails : forall i c δ, (i < length Ks)%nat -> (0 < c)%nat -> calm_subst R δ ->
      fails R false (subst δ (pattern Ks (i, (c, O))))).
    { intros i c δ Hi Hc Hδ. exists (goes_on growth_round [(i, c, O)]). split.
      - apply (placed_lasts R stands_after); auto using growth_fair, growth_ready.
        apply placed_one. eexists. split; [constructor|]. split; auto using calm_instance.
      - destruct (growing_kind Hkinds _ (kind_in Ks i Hi)) as (_ & _ & [Hweight _]%holds_weight_sound & _).
        assert (0 < of_nat c) by (unfold of_nat, Qlt; simpl; lia).
        apply costs_unbounded with (of_nat c * weight (kind_at Ks i)); [nra|]. intros t.
        eapply costs_le; [|apply (growth_costs Hkinds t)]; [lra|]. intros j.
        eapply all_gain_sound; eauto using Nat.eqb_eq. }
    split.
    - assert (H0 : (0 < length Ks)%nat) by (destruct Ks; simpl; [easy|lia]).
      exists (pattern Ks (0, (1, 0)))%nat.
      split; [eapply kind_native, (growing_kind Hkinds), kind_in, H0|]. rewrite <- subst_var.
      auto using calm_identity.
    - intros m u Hm (c & -> & ? & ?%Nat.ltb_lt)%enters_sound; auto.
  Qed.
End Growth.
