(** The product rule. A token counts as the factor [q·zⁿ]. *)

From Meander Require Export Drift.

Section Product.
  Variables (R : system) (Ks : list kind) (order : nesting) (z : Q).

  Definition mark_factor (m : mark) : Q := weight (kind_at Ks (target m)) * z ^ number (amount m).

  Definition expected_product (tr : tree) : Q := average (leaves tr) (fun l => product (marks l) mark_factor).

  Definition drops : bool :=
    existsb (fun K => existsb (fun m => number (amount m) <? 0)%Z (all_marks (body K))) Ks.

  Definition keeps_product (K : kind) : bool :=
    let expected := expected_product (body K) in
    counts_once Ks K && Qle_bool 0 (weight K) && (is_plain K || negb drops || Qle_bool z (weight K)) &&
    Qle_bool expected (weight K) && states expected (stated_sum K).

  Definition check_product (from : start) (tr : tree) : bool :=
    less 0 z && less z 1 && are_playable R Ks order && forallb keeps_product Ks &&
    is_entry_tree R Ks from tr && less (expected_product tr) 1 &&
    every (leaves tr) (fun l =>
      is_first_leaf R Ks order (as_kind tr) l &&
      forallb (fun m => fits_pumps (as_kind tr) (kind_at Ks (target m)) (amount m)) (marks l)).

  Definition factor (k : token) : Q := weight (kind_at Ks (fst k)) * z ^ Z.of_nat (fst (snd k)).

  Lemma product_le {A} (l : list A) f g :
    (forall a, In a l -> 0 <= f a <= g a) -> 0 <= product l f <= product l g.
  Proof.
    induction l as [|a l IH]; simpl; intros H; [lra|].
    assert (0 <= f a <= g a) by auto. assert (0 <= product l f <= product l g) by auto. nra.
  Qed.

  Lemma product_flat_map {A B} (h : A -> list B) l f :
    product (flat_map h l) f == product l (fun a => product (h a) f).
  Proof. induction l; simpl; [easy|]. now rewrite product_app, IHl. Qed.

  Lemma power_below_zero d : 0 < z < 1 -> (d < 0)%Z -> 1 <= z * z ^ d.
  Proof.
    intros Hz Hd. replace d with (- (1 + Z.of_nat (Z.to_nat (- d - 1))))%Z by lia.
    assert (H : forall n, 0 < z ^ Z.of_nat n <= 1).
    { induction n; [simpl; lra|]. rewrite Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus by lra.
      change (z ^ 1) with z. nra. }
    specialize (H (Z.to_nat (- d - 1))). rewrite Qpower_opp, Qpower_plus by lra. change (z ^ 1) with z.
    apply Qle_shift_div_l; nra.
  Qed.

  Theorem product_lasts from tr : well_formed R -> check_product from tr = true ->
    starts R from (top tr) /\ expected_product tr < 1 /\ lasts R (top tr) (fun _ => 1 - expected_product tr).
  Proof.
    unfold check_product, is_entry_tree. rewrite !andb_true_iff, !less_iff, forallb_forall.
    intros WF ((((((Hz & Hz1) & Hplay) & H) & ((Htree & Hstart) & Htargets) & _) & Hbelow) & Hleaves).
    split; [now apply is_start_sound|]. split; auto. pose proof (playable_valid R Ks order Hplay) as Hvalid.
    assert (HK : forall K, In K Ks -> (((counts_once Ks K = true /\ 0 <= weight K) /\
      is_plain K || negb drops || Qle_bool z (weight K) = true) /\ expected_product (body K) <= weight K)).
    { intros K Hin%H. unfold keeps_product in Hin. rewrite !andb_true_iff, !Qle_bool_iff in Hin. tauto. }
    assert (Hweight : forall i, 0 <= weight (kind_at Ks i)).
    { intros i. destruct (kind_cases Ks i) as [Hin| ->]; [now apply HK|easy]. }
    assert (Hpower : forall d, 0 < z ^ d) by (intros; now apply Qpower_0_lt).
    assert (Hfactor : forall k, 0 <= factor k) by (intros; apply Qmult_le_0_compat; auto using Qlt_le_weak).
    assert (Hcounts : forall K, In K Ks -> counts_once Ks K = true /\ has_targets R Ks (body K) = true).
    { intros K Hin. split; [now apply HK|eauto using kind_targets]. }
    assert (fair : forall k, distribution (round Ks k)) by eauto using round_fair, kind_fair.
    assert (Hgame : forall n ks, Forall (is_single Ks) ks ->
      1 - product ks factor <= goes_on (round Ks) ks n).
    { apply product_game; auto. intros [i [n y]] Hs. pose proof Hs as (Hi & E & _). simpl in Hi, E. subst y.
      pose proof (kind_in Ks i Hi) as Hin. split.
      { apply all_dmap. intros p l Hl. eapply single_tokens; eauto. }
      unfold round. simpl. rewrite mean_dmap,
        (mean_below _ 0 (z ^ Z.of_nat n) (fun l => product (marks l) mark_factor)).
      { rewrite <- average_mean. destruct (HK _ Hin) as [_ Hsum]. specialize (Hpower (Z.of_nat n)).
        unfold factor, expected_product in *. simpl. nra. }
      { eauto using kind_fair. }
      intros p l Hl. destruct (single_leaf R Ks i n p l Hcounts Hs Hl) as [Honce Hmarks].
      unfold tokens. rewrite product_flat_map.
      transitivity (product (marks l) (fun m => weight (kind_at Ks (target m)) * z ^ counted n m)).
      - apply product_le. intros m Hm. split; [now apply product_nonneg|].
        destruct (Hmarks m Hm) as [Hj [(? & -> & _)|(Hneg & -> & Hpumped)]]; simpl.
        + unfold factor. simpl. rewrite Z2Nat.id by auto. lra.
        + assert (Hdrops : drops = true).
          { apply existsb_exists. eexists. split; [apply Hin|]. apply existsb_exists. exists m.
            split; [eapply in_flat; eauto|]. unfold counted in Hneg. destruct (is_carried m); lia. }
          destruct (HK _ (kind_in Ks _ Hj)) as [[_ Hcover] _]. rewrite Hpumped, Hdrops in Hcover.
          simpl in Hcover. read_tests.
          pose proof (power_below_zero _ (conj Hz Hz1) Hneg). specialize (Hpower (counted n m)). nra.
      - replace (Z.of_nat n) with (Z.of_nat (length (filter is_carried (marks l)) * n)) by congruence.
        rewrite Qplus_0_l. apply Qle_lteq. right. clear - Hz.
        induction (marks l) as [|m ms IH]; [easy|]. cbn [product filter]. rewrite IH.
        unfold counted, mark_factor.
        destruct (is_carried m); cbn [length Nat.mul]; rewrite ?Nat2Z.inj_add, ?Z.add_0_r, ?Qpower_plus
          by lra; ring. }
    rewrite <- (subst_var (top tr)).
    apply lasts_le with (fun _ => mean (dmap (fun l => l) (leaves tr))
        (fun l => 1 + -1 * product (marks l) mark_factor)).
    { intros _. rewrite dmap_id, mean_affine by eauto using tree_distribution. unfold expected_product.
      rewrite average_mean. lra. }
    apply (lasts_after R WF (fun l u => lasts R u (fun _ => 1 + -1 * product (marks l) mark_factor)) false);
      auto.
    apply (tree_leads R WF (has_calm_arguments R)); auto using calm_suits; [easy|].
    intros p l Hl. destruct (andb_prop _ _ (every_all Hleaves p l Hl)) as [Hfirst Hfits]. rewrite subst_var.
    assert (Hmarks : forall m, In m (marks l) -> (target m < length Ks)%nat) by eauto using has_targets_in.
    eapply lasts_le; [|apply (first_leaf_lasts R Ks order WF Hplay (as_kind tr)); auto].
    enough (Forall (is_single Ks) (tokens (O, O) l) /\
      product (tokens (O, O) l) factor == product (marks l) mark_factor) as [Hs E].
    { intros n. simpl. rewrite <- Hgame; auto. lra. }
    unfold tokens. clear - Hfits Hmarks. induction (marks l) as [|m ms IH]; [now split; [constructor|]|].
    simpl in *.
    apply andb_prop in Hfits as [Hm Hms]. destruct IH as [? E]; auto.
    unfold offspring at 1 3, mark_factor at 1.
    destruct (amount m) as [c| | | |]; try easy. simpl. split; [|now rewrite E]. constructor; auto.
    repeat split; simpl; auto. apply orb_prop in Hm as [->%Nat.eqb_eq| ->%one_pump_not_plain]; easy.
  Qed.
End Product.
