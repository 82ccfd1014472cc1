(** Two counters: one token with two pumps walks in a quarter of the plane. *)

From Meander Require Export InnerFirst OneMark Quadrant.

Definition pair_of (l : leaf) : option (Z * Z) :=
  match marks l with
  | [m] => match amount m, target m with Pair d1 d2, O => Some (d1, d2) | _, _ => None end
  | _ => None
  end.

Definition shift_of (which : Z * Z -> Z) (l : leaf) : Q :=
  match pair_of l with Some d => inject_Z (which d) | None => 0 end.

Section TwoCounters.
  Variables (R : system) (K : kind) (strict : bool).

  Let l := leaves (body K).
  Let d1 := shift_of fst.
  Let d2 := shift_of snd.

  Definition check_two_counters (first_sum second_sum product_sum : Q) : bool :=
    let e1 := average l d1 in
    let e2 := average l d2 in
    let e12 := average l (fun o => d1 o * d2 o) in
    is_nested_kind R [K] false K &&
    every l (fun o => match pair_of o with Some _ => true | None => false end) &&
    is_enough strict e1 0 && is_enough strict e2 0 &&
    (negb (Qeq_bool e1 0 && Qeq_bool e2 0) || Qle_bool 0 e12) &&
    (states e1 first_sum && states e2 second_sum && states e12 product_sum).

  Definition raises (own other : leaf -> Q) : bool :=
    existsb (fun o => Qle_bool 1 (own (snd o)) && Qle_bool 0 (other (snd o))) l.

  Definition opens_pair : mark -> term -> bool :=
    enters R (fun c => lift K (c, c) (root K)) (fun _ => raises d1 d2 && raises d2 d1).

  Lemma wander_within n :
    distribution l -> all l (fun o => pair_of o <> None) -> forall x y a b, a == of_nat x + 1 ->
    b == of_nat y + 1 ->
    survives (wander l d1 d2) (a, b) n <= goes_on (round [K]) [(O, (x, y))] n.
  Proof.
    intros Hl Hpairs. assert (fair : forall k, distribution (round [K] k)).
    { intros k. apply round_fair. now intros ? [<-|[]]. }
    induction n; intros x y a b Ha Hb; [apply Qle_refl|]. rewrite survives_S.
    destruct (wander_cases l d1 d2 a b) as [(_ & _ & ->)|[_ ->]]; [|apply survives_nonneg, play_proper, fair].
    rewrite goes_on_S. unfold round. rewrite !mean_dmap. apply mean_le; auto. intros p o Ho%Hpairs.
    unfold shifted, tokens, d1, d2, shift_of. unfold pair_of in *. destruct (marks o) as [|m [|]]; try easy.
    simpl. unfold offspring. destruct (amount m) as [| |e1 e2| |], (target m); try easy. simpl.
    assert (Hsum : forall q c e, q == of_nat c + 1 -> q + inject_Z e == inject_Z (Z.of_nat c + e) + 1).
    { intros q c e ->. unfold of_nat. rewrite inject_Z_plus. lra. }
    apply (Hsum _ _ e1) in Ha. apply (Hsum _ _ e2) in Hb.
    destruct (_ && _)%bool eqn:E.
    - apply IHn; unfold of_nat; rewrite Z2Nat.id by lia; auto.
    - destruct n; [apply Qle_refl|]. rewrite survives_S.
      destruct (wander_cases l (shift_of fst) (shift_of snd) (a + inject_Z e1) (b + inject_Z e2))
        as [(Hx & Hy & _)|[_ E']].
      + assert (Hpos : forall z, 0 < inject_Z z + 1 -> (0 <= z)%Z) by (intros z; unfold Qlt; simpl; lia).
        rewrite Ha in Hx. rewrite Hb in Hy. apply Hpos in Hx, Hy. lia.
      + unfold shift_of, pair_of in E'. rewrite E'. apply Qle_refl.
  Qed.

  Theorem two_counters_refute s1 s2 s12 :
    well_formed R -> check_two_counters s1 s2 s12 = true -> refutes R [K] strict opens_pair.
  Proof.
    unfold check_two_counters. rewrite !andb_true_iff.
    intros WF (((((HK & Hpairs) & E1%is_enough_sound) & E2%is_enough_sound) & E12) & _).
    pose proof HK as [[Hvalid%is_kind_sound _]%andb_prop _]%andb_prop.
    pose proof (kind_fair _ _ _ _ Hvalid) as Hl.
    assert (Hfar : far_out (fun s => bad strict (survives (wander l d1 d2) s))).
    { apply quadrant_walk; auto. destruct strict; simpl in E1, E2; rewrite <- !average_mean; [lra|].
      do 2 (split; [lra|]). intros Z1%Qeq_bool_iff Z2%Qeq_bool_iff. rewrite Z1, Z2 in E12.
      now apply Qle_bool_iff. }
    assert (Hfails : forall c δ, calm_subst R δ ->
      bad strict (survives (wander l d1 d2) (of_nat c + 1, of_nat c + 1)) ->
              fails R strict (subst δ (lift K (c, c) (root K)))).
    { intros c δ Hδ Hbad. exists (goes_on (round [K]) [(O, (c, c))]). split.
      - apply (nested_lasts R [K] WF false); [simpl; now rewrite HK|].
        apply placed_one. split; [simpl; lia|]. now apply calm_instance.
      - revert Hbad. apply bad_le. intros n. apply wander_within; try easy.
        intros p o Ho%(every_all Hpairs). now destruct (pair_of o). }
    split.
    - destruct Hfar as [N HN]. destruct (archimedes N) as [c Hc]. exists (lift K (c, c) (root K)).
      split; [eauto using kind_native|]. rewrite <- subst_var.
      apply Hfails, HN; auto using calm_identity; lra.
    - intros m u _ (c & -> & Hκ & [([p1 o1] & ? & ?)%existsb_exists
          ([p2 o2] & ? & ?)%existsb_exists]%andb_prop)%enters_sound; auto.
      read_tests. pose proof (of_nat_nonneg c).
      apply Hfails, (bad_everywhere l d1 d2 Hl strict p1 o1 p2 o2); auto; lra.
  Qed.
End TwoCounters.
