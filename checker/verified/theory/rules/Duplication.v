(** The duplication rule: a loop copies a redex at least as fast as it loses copies, and each copy that
    leaves the loop costs a step. *)

From Meander Require Export ByCost.

Lemma count_swap l m : list_sum (map (fun x => count x m) l) = list_sum (map (fun x => count x l) m).
Proof.
  induction l as [|x l IH]; simpl; [now induction m|]. rewrite IH. clear IH. unfold count.
  induction m as [|y m IH]; simpl; auto. rewrite <- IH.
  destruct (Pos.eq_dec y x), (Pos.eq_dec x y); try congruence; lia.
Qed.

Lemma count_repeats (times : name -> nat) y l :
  NoDup l -> (count y (flat_map (fun z => repeat z (times z)) l) <= times y)%nat.
Proof.
  induction 1 as [|z l Hz _ IH]; simpl; [lia|]. rewrite count_app. unfold count at 1.
  destruct (Pos.eq_dec y z) as [->|]; [|now rewrite count_occ_repeat_neq].
  rewrite count_occ_repeat_eq, (proj2 (count_zero _ _)); auto; [lia|].
  intros (w & Hw & ->%repeat_spec)%in_flat_map. auto.
Qed.

Section Duplication.
  Variables (R : system) (Ks : list kind) (weights : list (list (name * (Q * Q)))).

  (** A token lists its variables, each as often as it holds a redex. [None] is a redex outside all tokens. *)
  Definition loaded := option (nat * list name).

  Definition has_redexes (n : nat) : term -> Prop :=
    placed R (fun (_ : unit) t => exists d, step R t d) (repeat tt n).

  Lemma has_redexes_le n m : (n <= m)%nat -> forall t, has_redexes m t -> has_redexes n t.
  Proof.
    revert m. induction n; intros [|m] H t; try easy.
    intros (C & u & ? & ? & ? & Hrest). exists C, u. repeat split; auto. intros v.
    apply (IHn m); [lia|apply Hrest].
  Qed.

  Lemma has_redexes_subst θ n t :
    (forall x, has_redexes (n x) (θ x)) -> has_redexes (list_sum (map n (vars t))) (subst θ t).
  Proof.
    intros H. unfold has_redexes. replace (repeat tt _) with (flat_map (fun x => repeat tt (n x)) (vars t)).
    - now apply placed_subst.
    - induction (vars t); simpl; auto. rewrite repeat_app. congruence.
  Qed.

  Definition stands_loaded (k : loaded) (t : term) : Prop :=
    match k with
    | None => exists d, step R t d
    | Some (i, copies) =>
        (i < length Ks)%nat /\ exists δ, t = subst δ (root (kind_at Ks i)) /\
        forall x, has_redexes (count x copies) (δ x)
    end.

  (** A leaf hands copies on through its marks, and releases those at a variable outside them. *)
  Definition outlet := (mark + position * name)%type.

  Definition outlet_place (o : outlet) : position := match o with inl m => place m | inr (π, _) => π end.

  Definition outlets (l : leaf) : list outlet :=
    let outside := filter (fun o => forallb (fun m => apart (place m) (fst o)) (marks l))
        (var_positions (content l)) in
    map inl (marks l) ++ map inr outside.

  Definition flows (m : mark) (x : name) : list name :=
    flat_map (fun y => repeat y (count x (vars (image (matcher m) y))))
        (distinct (vars (root (kind_at Ks (target m))))).

  Definition passed (copies : list name) (o : outlet) : list loaded :=
    match o with
    | inl m => [Some (target m, flat_map (flows m) copies)]
    | inr (_, x) => repeat None (count x copies)
    end.

  Definition copy_round (k : loaded) : dist (list loaded) :=
    match k with
    | None => [(1, [])]
    | Some (i, copies) => dmap (fun l => flat_map (passed copies) (outlets l)) (leaves (body (kind_at Ks i)))
    end.

  Definition is_outlet (l : leaf) (o : outlet) : bool :=
    match subterm (content l) (outlet_place o), o with
    | Some u, inl m =>
        (target m <? length Ks)%nat && same u (subst (image (matcher m)) (root (kind_at Ks (target m)))) &&
        match amount m with Fixed O => true | _ => false end
    | Some u, inr (_, x) => same u (Var x)
    | None, _ => false
    end.

  Definition is_copying (K : kind) : bool :=
    is_kind R Ks (has_inert_arguments R) (root K) K && is_plain K &&
    every (leaves (body K)) (fun l =>
      pairwise (fun o o' => apart (outlet_place o) (outlet_place o')) (outlets l) &&
      forallb (is_outlet l) (outlets l)).

  (** * The flow between pairs of a kind and a variable *)

  Definition pair := (nat * name)%type.

  Definition same_pair (p q : pair) : bool := same_symbol (snd p, fst p) (snd q, fst q).

  Definition outlet_edges (x : name) (o : outlet) : dist pair :=
    match o with inl m => map (fun y => (1, (target m, y))) (flows m x) | inr _ => [] end.

  Definition outlet_gain (x : name) (o : outlet) : Q :=
    match o with inr (_, y) => if Pos.eqb x y then 1 else 0 | inl _ => 0 end.

  Let edges (p : pair) : dist pair :=
    spread_over (leaves (body (kind_at Ks (fst p)))) (fun l => flat_map (outlet_edges (snd p)) (outlets l)).

  Let gain (p : pair) : Q :=
    mean (leaves (body (kind_at Ks (fst p)))) (fun l => sum (outlets l) (outlet_gain (snd p))).

  Definition balance (p : pair) : option (Q * Q) := lookup (nth (fst p) weights []) (snd p).

  Definition pair_weight (p : pair) : Q := match balance p with Some (w, _) => w | None => 0 end.

  Definition weighed : list pair :=
    flat_map (fun i => map (fun e => (i, fst e)) (nth i weights [])) (seq 0 (length weights)).

  Definition holds_copies (p : pair) : bool :=
    let expected := average (edges p) pair_weight in
    (fst p <? length Ks)%nat && less 0 (pair_weight p) && Qle_bool (pair_weight p) expected &&
    match balance p with Some (_, stated) => states expected stated | None => false end.

  Definition check_duplication : bool :=
    negb (innermost R) && negb (is_empty (rules R)) && negb (is_empty weighed) &&
    forallb is_copying Ks && forallb holds_copies weighed &&
    all_gain same_pair edges gain
      (flat_map (fun i => map (fun x => (i, x)) (distinct (vars (root (kind_at Ks i)))))
          (indices Ks)) weighed.

  Definition opens_copies (m : mark) : term -> bool :=
    let has_redex p := Nat.eqb (fst p) (target m) && negb (is_normal R (image (matcher m) (snd p))) in
    enters R (fun _ => root (kind_at Ks (target m))) (fun _ => existsb has_redex weighed) m.

  Section Sound.
    Hypotheses (WF : well_formed R) (full : innermost R = false)
        (Hkinds : forall K, In K Ks -> is_copying K = true).

    Lemma copying_valid K : In K Ks -> valid_kind R Ks (has_inert_arguments R) K.
    Proof. now intros [[?%is_kind_sound _]%andb_prop _]%Hkinds%andb_prop. Qed.

    Lemma copying_leaves i : distribution (leaves (body (kind_at Ks i))).
    Proof. eauto using leaves_fair, kind_fair, copying_valid. Qed.

    Lemma copy_fair k : distribution (copy_round k).
    Proof. destruct k as [[i copies]|]; [apply distribution_dmap, copying_leaves|apply certain]. Qed.

    Lemma copy_ready k t : stands_loaded k t -> ready R stands_loaded copy_round k t.
    Proof.
      destruct k as [[i copies]|]; cycle 1.
      { intros [d Hd]. right. eapply leads_ext; [|apply (leads_stay R WF _ [] t d); auto; easy]. intros f.
        simpl. lra. }
      intros (HK%kind_in & δ & -> & Hδ). right. pose proof (copying_valid _ HK) as Hvalid.
      apply (tree_leads R WF (has_inert_arguments R)); eauto using kind_tree, kind_moves, full_suits.
      destruct (andb_prop _ _ (Hkinds _ HK)) as [_ Hleaves].
      intros p l [Hapart Houtlets]%(every_all Hleaves)%andb_prop.
      apply (placed_apart R _ outlet_place); auto. intros o Ho%(forallb_in Houtlets). unfold is_outlet in Ho.
      destruct (subterm _ _) as [u|] eqn:Hu; [|easy]. eexists. split; [apply subterm_subst, Hu|].
      destruct o as [m|[π x]].
      - apply andb_prop in Ho as [[Hj%Nat.ltb_lt ->%same_eq]%andb_prop _]. apply placed_one. split; auto.
        exists (compose (image (matcher m)) δ). split; [apply subst_subst|]. intros y.
        eapply has_redexes_le; [|apply has_redexes_subst, Hδ]. rewrite count_swap, count_flat_map. clear.
        induction copies as [|x copies IH]; simpl; auto. apply Nat.add_le_mono; auto.
        apply (count_repeats (fun z => count x (vars (image (matcher m) z)))), NoDup_nodup.
      - apply same_eq in Ho as ->. specialize (Hδ x).
        apply (placed_map R _ stands_loaded (fun _ => None)) in Hδ; auto.
        simpl. replace (repeat None _) with
            (map (fun _ : unit => None : loaded) (repeat tt (count x copies))); auto.
        clear. induction (count x copies); simpl; [|f_equal]; auto.
    Qed.

    Lemma costs_released n : costs copy_round (repeat None n) (of_nat n).
    Proof.
      induction n; [apply costs_nothing|].
      eapply costs_le; [|apply (costs_app _ copy_fair [None] _ (1 + 1 * 0 + 0)), IHn].
      - rewrite of_nat_S. lra.
      - eapply costs_le; [|apply (costs_round _ copy_fair None [(1, [])] (fun ks => ks) (fun _ => 0)); auto].
        + simpl. lra.
        + intros ? ? _. apply costs_nothing.
    Qed.

    Lemma copy_costs t : forallb holds_copies weighed = true ->
      (forall p, In p weighed -> gains edges gain p) ->
      forall i copies, costs copy_round [Some (i, copies)] (sum copies (fun x => t * pair_weight (i, x))).
    Proof.
      intros Hholds Hgains.
      assert (Hedges : forall p, positive_weights (edges p)).
      { intros p. apply spread_positive; auto using copying_leaves.
        intros ? l _ q ? ([m|] & _ & H)%in_flat_map; [|easy].
        now apply in_map_iff in H as (? & [= <- _] & _). }
      assert (Hweighed : forall p, pair_weight p = 0 \/ In p weighed).
      { intros [i x]. unfold pair_weight, balance. simpl. pose proof (lookup_in (nth i weights []) x) as H.
        destruct (lookup _ x) as [e|]; auto. right.
        apply (in_flat _ _ i); [|now apply (in_map (fun e => (i, fst e))) in H].
        apply in_seq. destruct (le_lt_dec (length weights) i); [now rewrite nth_overflow in H|lia]. }
      assert (Hnonneg : forall p, 0 <= pair_weight p).
      { intros p. destruct (Hweighed p) as [->|H%(forallb_in Hholds)]; [easy|]. unfold holds_copies in H.
        read_tests. lra. }
      apply (flow_unbounded edges gain pair_weight weighed)
        with (low := fun f => forall i copies, costs copy_round [Some (i, copies)]
            (sum copies (fun x => f (i, x)))); auto.
      - intros p. apply mean_nonneg; auto using copying_leaves. intros ? l _. apply sum_nonneg.
        intros [|[? y]] _; simpl; [easy|]. now destruct (Pos.eqb _ y).
      - intros p. split; auto. destruct (Hweighed p) as [->|H%(forallb_in Hholds)].
        + apply mean_nonneg; auto. intros ? ? _. auto.
        + unfold holds_copies in H. read_tests. now rewrite <- average_mean.
      - intros p H. destruct (Hweighed p) as [E|]; auto. now rewrite E in H.
      - intros i copies. eapply costs_le; [|apply costs_nothing]. rewrite sum_const. lra.
      - intros f g Hle H i copies. eapply costs_le; [|apply H]. apply sum_le. auto.
      - intros f _ H i copies. set (own := fun o x => outlet_gain x o + mean (outlet_edges x o) f).
        eapply costs_le; [|apply (costs_round _ copy_fair _ (leaves (body (kind_at Ks i)))
            (fun l => flat_map (passed copies) (outlets l))
                                   (fun l => sum (outlets l) (fun o => sum copies (own o)))); auto].
        + enough (E : mean (leaves (body (kind_at Ks i)))
              (fun l => sum (outlets l) (fun o => sum copies (own o))) ==
                      sum copies (fun x => gain (i, x) + mean (edges (i, x)) f)) by (rewrite E; lra).
          rewrite (mean_eq _ _ _ (fun _ l _ => sum_swap (outlets l) copies own)), mean_sum. apply sum_eq.
          intros x _.
          unfold gain, edges. rewrite mean_spread, <- mean_plus. apply mean_eq. intros p l _.
          simpl. now rewrite mean_flat_map, <- sum_plus.
        + intros p l _. apply (costs_each _ copy_fair). intros [m|[π y]] _; unfold own; simpl.
          * eapply costs_le; [|apply H]. rewrite sum_flat_map. apply sum_le. intros x _.
            induction (flows m x); simpl; lra.
          * eapply costs_le; [|apply costs_released]. unfold count. clear.
            induction copies as [|x l IH]; [easy|]. simpl.
            destruct (Pos.eqb_spec x y), (Pos.eq_dec x y); try congruence; rewrite ?of_nat_S; lra.
    Qed.
  End Sound.

  Theorem duplication_refutes : well_formed R -> check_duplication = true -> refutes R Ks false opens_copies.
  Proof.
    unfold check_duplication. rewrite !andb_true_iff, (forallb_forall is_copying), negb_true_iff.
    intros WF (((((full & Hrules) & Hsome) & Hkinds) & Hholds) & Hgain).
    assert (Hpair : forall i x, In (i, x) weighed -> (i < length Ks)%nat /\ 0 < pair_weight (i, x)).
    { intros i x H%(forallb_in Hholds). unfold holds_copies in H. read_tests. split; auto.
      now apply Nat.ltb_lt. }
    assert (Hfails : forall i x δ, In (i, x) weighed -> ~ normal R (δ x) ->
      fails R false (subst δ (root (kind_at Ks i)))).
    { intros i x δ [Hi Hweight]%Hpair Hredex. exists (goes_on copy_round [Some (i, [x])]). split.
      - apply (placed_lasts R stands_loaded); auto using copy_fair, copy_ready. apply placed_one. split; auto.
        exists δ. split; auto. intros y. unfold count. simpl. destruct (Pos.eq_dec x y) as [<-|]; [|easy].
        apply placed_one. now destruct (normal_or_step R (δ x) WF).
      - apply costs_unbounded with (pair_weight (i, x)); auto. intros t.
        eapply costs_le; [|apply (copy_costs Hkinds t Hholds)]; [simpl; lra|].
        intros p. eapply all_gain_sound; eauto. intros [] []. unfold same_pair. rewrite same_symbol_eq. simpl.
        split; congruence. }
    split.
    - assert (exists p, In p weighed) as [[i x] Hp] by (destruct weighed; [easy|simpl; eauto]).
      assert (exists r, In r (rules R)) as [r Hr] by (destruct (rules R); [easy|simpl; eauto]).
      exists (subst (fun _ => lhs r) (root (kind_at Ks i))). split.
      + intros f [Hf|[_ Hf]]%symbols_subst; [|eapply native_lhs; eauto].
        apply (kind_native _ _ _ _ (copying_valid Hkinds _ (kind_in Ks i (proj1 (Hpair i x Hp)))) (O, O)), Hf.
      + apply (Hfails i x); auto. intros N. apply (N r Var Hr). rewrite subst_var. apply subterms_self.
    - intros m u _ (_ & -> & _ & ([i x] & Hp & [E%Nat.eqb_eq Hredex]%andb_prop)%existsb_exists)%enters_sound;
        auto.
      simpl in *. subst i. apply (Hfails _ x); auto. intros N%is_normal_iff. now rewrite N in Hredex.
  Qed.
End Duplication.
