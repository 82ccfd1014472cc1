(** Exponential values: some kinds raise a counter, and others take about [λⁿ] rounds to use it up. *)

From Meander Require Export ByCost InnerFirst.

Section Exponential.
  Variables (R : system) (Ks : list kind) (base : Q) (roles : list bool).

  Definition pays (i : nat) : bool := nth i roles true.

  Let share (m : mark) : Q := base ^ number (amount m).
  Let alike (i : nat) (m : mark) : bool := Bool.eqb (pays i) (pays (target m)).
  Let weight_of (j : nat) : Q := weight (kind_at Ks j).

  Definition keeps_role (i : nat) (m : mark) : bool :=
    is_carried m &&
    if pays i then pays (target m) && (number (amount m) <=? 0)%Z else pays (target m) ||
      (0 <=? number (amount m))%Z.

  Definition has_role (i : nat) : bool :=
    let K := kind_at Ks i in
    holds_weight Ks share (alike i) K && every (leaves (body K)) (fun l => forallb (keeps_role i) (marks l)).

  Definition generators : list nat := filter (fun i => negb (pays i)) (indices Ks).

  Let generates (m : mark) : bool := negb (pays (target m)).
  Let gain_of (m : mark) : Q := if pays (target m) then share m * weight_of (target m) else 0.
  Let edges (i : nat) : dist nat := mark_edges share generates (kind_at Ks i).
  Let gain (i : nat) : Q := mark_gain gain_of (kind_at Ks i).

  Definition check_exponential : bool :=
    less 1 base && negb (is_empty generators) && forallb (is_nested_kind R Ks false) Ks &&
    forallb has_role (indices Ks) && all_gain Nat.eqb edges gain generators generators.

  (** No mark of a generating kind uses the counter up. *)
  Definition is_high (c : nat) : bool :=
    forallb (fun i => forallb (fun m => 0 <=? Z.of_nat c + number (amount m))%Z
        (all_marks (body (kind_at Ks i)))) generators.

  Definition opens_exponential (m : mark) : term -> bool :=
    enters R (fun c => pattern Ks (target m, (c, O))) (fun c => negb (pays (target m)) && is_high c) m.

  Let value (k : token) : Q := weight_of (fst k) * base ^ Z.of_nat (fst (snd k)).

  Lemma carried_offspring n m : is_carried m = true ->
    let x := (Z.of_nat n + number (amount m))%Z in
    offspring (n, O) m = if (0 <=? x)%Z then [(target m, (Z.to_nat x, O))] else [].
  Proof. unfold is_carried, offspring. destruct (amount m); try easy. simpl. now rewrite andb_true_r. Qed.

  Section Sound.
    Hypotheses (Hbase : 1 < base) (Hvalid : forall K, In K Ks -> valid_kind R Ks (has_inert_arguments R) K).
    Hypothesis Hroles : forall i, (i < length Ks)%nat -> has_role i = true.

    Let Hleaves i : distribution (leaves (body (kind_at Ks i))).
    Proof. eauto using leaves_fair, kind_fair. Qed.

    Let fair k : distribution (round Ks k).
    Proof. now apply distribution_dmap. Qed.

    Let Hpower d : 0 < base ^ d.
    Proof. apply Qpower_0_lt. lra. Qed.

    Let Hweight j : 0 <= weight_of j.
    Proof.
      destruct (le_lt_dec (length Ks) j) as [|[[? _]%holds_weight_sound _]%Hroles%andb_prop];
        [|now apply Qlt_le_weak].
      unfold weight_of, kind_at. now rewrite nth_overflow.
    Qed.

    Let Hmark i p l m : (i < length Ks)%nat -> In (p, l) (leaves (body (kind_at Ks i))) -> In m (marks l) ->
      (target m < length Ks)%nat /\ keeps_role i m = true.
    Proof.
      intros Hi Hl Hm. split; [eapply has_targets_in; eauto using kind_targets, kind_in|].
      destruct (andb_prop _ _ (Hroles i Hi)) as [_ H]. apply (forallb_in (every_all H p l Hl) Hm).
    Qed.

    (** A paying token loses only a bounded value in each round. *)
    Lemma paying_costs : exists ε, 0 < ε /\ forall i n, (i < length Ks)%nat -> pays i = true ->
      costs (round Ks) [(i, (n, O))] (ε * value (i, (n, O))).
    Proof.
      destruct (bounded_on (flat_map (fun K => leaves (body K)) Ks)
          (fun o => sum (marks (snd o)) (fun m => weight_of (target m))))
        as (leak & Hleak & Hbound).
      assert (Hε : leak * (/ (2 * leak)) == 1 # 2) by (field; lra).
      exists (/ (2 * leak)). split; [apply Qinv_lt_0_compat; lra|]. intros i0 n0 Hi0 Hpays0.
      set (payer := fun k : token => (fst k < length Ks)%nat /\ pays (fst k) = true /\
        (fst (snd k) <= n0)%nat /\ snd (snd k) = O).
      set (v0 := value (i0, (n0, O))). assert (Hv0 : 0 < v0).
      { destruct (andb_prop _ _ (Hroles i0 Hi0)) as [[? _]%holds_weight_sound _].
        now apply Qmult_lt_0_compat. }
      pose proof (Hpower (Z.of_nat n0)) as Htop.
      destruct (leaking_walk (play (round Ks)) (play_proper _ fair)
          (fun ks v m => Forall payer ks /\ v <= sum ks value /\ v <= m)
                  (base ^ Z.of_nat n0 * leak) leak) with (x := [(i0, (n0, O))]) (v := v0) (m := v0)
                      (c := / (2 * leak) * v0)
        as [n Hn]; try nra; [|repeat constructor; simpl; auto; fold v0; lra|exists n; lra].
      intros [|[i [n y]] rest] v m (Hks & Hv & Hm) Hpositive; simpl in Hv; [lra|]. split; auto.
      apply Forall_cons_iff in Hks as [(Hi & Hpays & Hn & Hy) Hrest]. simpl in Hi, Hpays, Hn, Hy. subst y.
      set (l := leaves (body (kind_at Ks i))). set (worth := mark_worth share (alike i) weight_of).
      assert (Hnew : all l (fun o => Forall payer (tokens (n, O) o) /\
                - leak + base ^ Z.of_nat n * sum (marks o) worth <= sum (tokens (n, O) o) value <=
                    base ^ Z.of_nat n0 * leak)).
      { intros p o Ho. assert (Hb : sum (marks o) (fun m => weight_of (target m)) <= leak).
        { apply (Hbound (p, o)). eauto using in_flat, kind_in. }
        enough (Forall payer (tokens (n, O) o) /\
          base ^ Z.of_nat n * sum (marks o) worth - sum (marks o) (fun m => weight_of (target m)) <=
            sum (tokens (n, O) o) value <=
          base ^ Z.of_nat n0 * sum (marks o) (fun m => weight_of (target m))) as [? ?] by (split; [auto|nra]).
        pose proof (fun m => Hmark i p o m Hi Ho) as Hmarks. unfold tokens. clear Hb Ho.
        induction (marks o) as [|mk ms IH]; [split; [constructor|simpl; lra]|].
        destruct IH as [? IH]; auto with datatypes. destruct (Hmarks mk) as [Hj Hrole]; [now left|].
        unfold keeps_role in Hrole. rewrite Hpays in Hrole.
        apply andb_prop in Hrole as [Hcarried [Hpaid Hd%Z.leb_le]%andb_prop].
        cbn [flat_map sum]. rewrite sum_app, (carried_offspring n mk Hcarried). set (x := (Z.of_nat n + _)%Z).
        assert (E : base ^ Z.of_nat n * worth mk == weight_of (target mk) * base ^ x).
        { unfold worth, mark_worth, alike, share, x. rewrite Hpays, Hpaid, Qpower_plus by lra. simpl. lra. }
        specialize (Hweight (target mk)). destruct (Z.leb_spec 0 x).
        - split; [repeat constructor; simpl; auto; lia|]. unfold value at 1 3. simpl.
          rewrite Z2Nat.id by auto.
          assert (base ^ x <= base ^ Z.of_nat n0) by (apply Qpower_le_compat_l; [lia|lra]). nra.
        - split; auto. assert (Hsmall : base ^ x <= base ^ 0) by (apply Qpower_le_compat_l; [lia|lra]).
          simpl in *. nra. }
      assert (0 <= value (i, (n, O))) by (apply Qmult_le_0_compat; auto using Qlt_le_weak).
      exists leaf, l, (fun o => tokens (n, O) o ++ rest),
        (fun o => v - value (i, (n, O)) + sum (tokens (n, O) o) value).
      split; [apply dmap_dmap|]. split; [apply Hleaves|]. split.
      - rewrite <- (mean_above l (v - value (i, (n, O)) - leak) (base ^ Z.of_nat n)
            (fun o => sum (marks o) worth)); [|apply Hleaves|].
        + destruct (andb_prop _ _ (Hroles i Hi)) as [[_ Hsum]%holds_weight_sound _].
          change (weight_of i <= mean l (fun o => sum (marks o) worth)) in Hsum.
          specialize (Hpower (Z.of_nat n)). unfold value. simpl. nra.
        + intros p o [_ ?]%Hnew. lra.
      - intros p o [? ?]%Hnew. split; [now apply Forall_app|]. rewrite sum_app.
        change (v <= value (i, (n, O)) + sum rest value) in Hv. lra.
    Qed.

    Lemma in_generators i : In i generators <-> (i < length Ks)%nat /\ pays i = false.
    Proof. unfold generators. now rewrite filter_In, <- in_indices, negb_true_iff. Qed.

    Lemma generating_costs i c : (forall i, In i generators -> gains edges gain i) ->
      In i generators -> is_high c = true -> bad false (goes_on (round Ks) [(i, (c, O))]).
    Proof.
      intros Hgains Hi Hc. destruct paying_costs as (ε & Hε & Hpaying).
      set (w := fun j => if pays j then 0 else weight_of j).
      set (low := fun f : nat -> Q => forall i n, In i generators -> (c <= n)%nat ->
                    costs (round Ks) [(i, (n, O))] (ε * base ^ Z.of_nat n * f i)).
      enough (Hlow : forall t, low (fun j => t * w j)).
      { pose proof Hi as [Hlt Hgenerates]%in_generators.
        destruct (andb_prop _ _ (Hroles i Hlt)) as [[? _]%holds_weight_sound _].
        apply costs_unbounded with (ε * value (i, (c, O))); [repeat apply Qmult_lt_0_compat; auto|].
        intros t. eapply costs_le; [|apply (Hlow t i c); auto]. unfold w, value. rewrite Hgenerates. simpl.
        lra. }
      assert (Hedges : forall j, positive_weights (edges j))
        by (intros; apply mark_edges_positive; unfold share; auto).
      assert (Hw : forall j, 0 <= w j) by (intros j; unfold w; now destruct (pays j)).
      assert (Hpositive : forall j, 0 < w j -> In j generators).
      { intros j. unfold w. destruct (pays j) eqn:E; [easy|]. intros Hj. apply in_generators. split; auto.
        destruct (le_lt_dec (length Ks) j); auto. unfold weight_of, kind_at in Hj.
        now rewrite nth_overflow in Hj. }
      clear i Hi. apply (flow_unbounded edges gain w generators); auto.
      - intros i. apply mark_gain_nonneg; auto. intros m. unfold gain_of, share.
        destruct (pays _); [apply Qmult_le_0_compat; auto using Qlt_le_weak|lra].
      - intros i. split; auto. destruct (Qlt_le_dec 0 (w i)) as [[Hi E]%Hpositive%in_generators|Hzero].
        + destruct (andb_prop _ _ (Hroles i Hi)) as [[_ Hsum]%holds_weight_sound _]. unfold w at 1, edges.
          rewrite E, mean_mark_edges. unfold weight_of. rewrite Hsum. apply mean_le; auto. intros p l _.
          apply sum_le. intros m _.
          unfold mark_worth, alike, generates, w, weight_of. rewrite E.
          destruct (pays (target m)); simpl; lra.
        + rewrite Hzero. apply mean_nonneg; auto. intros ? ? _. auto.
      - intros i n _ _. eapply costs_le; [|apply costs_nothing]. lra.
      - intros f g Hle H i n Hi Hn. eapply costs_le; [|now apply H].
        apply Qmult_le_l; auto using Qmult_lt_0_compat.
      - intros f _ H i n Hin Hn. pose proof Hin as [Hi E]%in_generators. unfold gain, edges.
        eapply costs_le; [|apply (costs_round _ fair _ (leaves (body (kind_at Ks i))) (tokens (n, O))
            (fun l => ε * base ^ Z.of_nat n * sum (marks l)
                (fun m => gain_of m + mark_worth share generates f m))); auto].
        { rewrite mark_flow, mean_scale. lra. }
        intros p l Hl. eapply costs_le; [rewrite <- sum_scale; apply Qle_refl|]. apply (costs_each _ fair).
        intros m Hm.
        destruct (Hmark i p l m Hi Hl Hm) as [Hj [Hcarried Hrole]%andb_prop]. rewrite E in Hrole.
        assert (Hhigh : In m (all_marks (body (kind_at Ks i)))) by (eapply in_flat; eauto).
        apply (forallb_in (forallb_in Hc Hin)), Z.leb_le in Hhigh.
        rewrite (carried_offspring n m Hcarried), (proj2 (Z.leb_le _ _)) by lia.
        unfold gain_of, mark_worth, generates, share. destruct (pays (target m)) eqn:Hpays; simpl in Hrole.
        + eapply costs_le; [|now apply Hpaying]. unfold value. simpl.
          rewrite Z2Nat.id, Qpower_plus by (lia || lra). lra.
        + eapply costs_le; [|apply H; [now apply in_generators|lia]]. simpl.
          rewrite Z2Nat.id, Qpower_plus by (lia || lra). lra.
    Qed.
  End Sound.

  Lemma high_exists : exists c, is_high c = true.
  Proof.
    set (ms := flat_map (fun i => all_marks (body (kind_at Ks i))) generators).
    set (drop := fun m => Z.to_nat (- number (amount m))).
    exists (list_sum (map drop ms)). apply forallb_forall. intros i Hi. apply forallb_forall. intros m Hm.
    assert (Hin : In m ms) by (eapply in_flat; eauto). apply (in_list_sum drop) in Hin.
    unfold drop in Hin at 1. lia.
  Qed.

  Theorem exponential_refutes : well_formed R -> check_exponential = true ->
    refutes R Ks false opens_exponential.
  Proof.
    unfold check_exponential. rewrite !andb_true_iff, less_iff.
    intros WF ((((Hbase & Hsome) & Hkinds) & Hroles) & Hgain).
    assert (Hvalid : forall K, In K Ks -> valid_kind R Ks (has_inert_arguments R) K).
    { now intros K [[?%is_kind_sound _]%andb_prop _]%(forallb_in Hkinds)%andb_prop. }
    assert (Hfails : forall i c δ, In i generators -> is_high c = true -> calm_subst R δ ->
      fails R false (subst δ (pattern Ks (i, (c, O))))).
    { intros i c δ Hi Hc Hδ. exists (goes_on (round Ks) [(i, (c, O))]). split.
      - apply (nested_lasts R Ks WF false); auto. apply placed_one. split; auto using calm_instance.
        now apply in_generators.
      - apply generating_costs; auto.
        + intros j Hj%in_indices. apply (forallb_in Hroles Hj).
        + intros j. eapply all_gain_sound; eauto using Nat.eqb_eq. }
    split.
    - assert (exists i, In i generators) as [i Hi] by (destruct generators; [easy|simpl; eauto]).
      destruct high_exists as [c Hc]. exists (pattern Ks (i, (c, O))).
      split; [eapply kind_native, Hvalid, kind_in, in_generators, Hi|]. rewrite <- subst_var.
      auto using calm_identity.
    - intros m u Hm (c & -> & ? & [?%negb_true_iff ?]%andb_prop)%enters_sound; auto. apply Hfails; auto.
      now apply in_generators.
  Qed.
End Exponential.
