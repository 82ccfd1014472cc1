(** The drift rule. A token is worth its kind's weight plus its counter. *)

From Meander Require Export Entry Nesting.

Section Drift.
  Variables (R : system) (Ks : list kind) (strict : bool).

  Definition loops : bool :=
    forallb (fun K => has_lasting_mark (fun m => 0 <=? number (amount m))%Z (body K)) Ks.

  (** The kind has at most one pump, and then each leaf carries its counter exactly once. *)
  Definition counts_once (K : kind) : bool :=
    (is_plain K || has_pumps 1 K) &&
    every (leaves (body K)) (fun l =>
      forallb (fun m => fits_pumps K (kind_at Ks (target m)) (amount m)) (marks l) &&
      (is_plain K || Nat.eqb (length (filter is_carried (marks l))) 1)).

  Definition is_single (k : token) : Prop :=
    (fst k < length Ks)%nat /\ snd (snd k) = O /\ (is_plain (kind_at Ks (fst k)) = true -> fst (snd k) = O).

  (** The counter that a mark gives, which may be negative. *)
  Definition counted (n : nat) (m : mark) : Z :=
    (number (amount m) + if is_carried m then Z.of_nat n else 0)%Z.

  Lemma one_pump_not_plain K : has_pumps 1 K = true -> is_plain K = false.
  Proof. unfold has_pumps, is_plain. now destruct (pumps K). Qed.

  Lemma single_leaf i n p l :
    (forall K, In K Ks -> counts_once K = true /\ has_targets R Ks (body K) = true) ->
    is_single (i, (n, O)) -> In (p, l) (leaves (body (kind_at Ks i))) ->
    (length (filter is_carried (marks l)) * n = n)%nat /\
    forall m, In m (marks l) -> (target m < length Ks)%nat /\
      ((0 <= counted n m)%Z /\ offspring (n, O) m = [(target m, (Z.to_nat (counted n m), O))] /\
       is_single (target m, (Z.to_nat (counted n m), O)) \/
       (counted n m < 0)%Z /\ offspring (n, O) m = [] /\ is_plain (kind_at Ks (target m)) = false).
  Proof.
    intros H (Hi & _ & Hplain) Hl. simpl in *.
    destruct (H _ (kind_in Ks i Hi)) as [[Hpumps Hleaves]%andb_prop Htargets].
    destruct (andb_prop _ _ (every_all Hleaves p l Hl)) as [Hfits Honce]. split.
    { apply orb_prop in Honce as [->%Hplain| ->%Nat.eqb_eq]; lia. }
    intros m Hm. pose proof (has_targets_in _ _ _ _ _ _ Htargets Hl Hm) as Hj. split; auto.
    apply (forallb_in Hfits) in Hm. unfold counted, offspring, is_carried, is_single.
    destruct (amount m) as [c|d|d1 d2| |]; simpl in *; try easy.
    - left. rewrite Z.add_0_r, Nat2Z.id. repeat split; auto; [lia|].
      apply orb_prop in Hm as [->%Nat.eqb_eq| ->%one_pump_not_plain]; easy.
    - apply andb_prop in Hm as [_ ->%one_pump_not_plain]. rewrite (Z.add_comm d).
      destruct (Z.leb_spec 0 (Z.of_nat n + d)); [left|right]; easy.
    - apply andb_prop in Hm as [Hm _]. unfold is_plain, has_pumps in *.
      now destruct (pumps (kind_at Ks i)) as [|? [|]].
  Qed.

  Lemma single_tokens i n p l :
    (forall K, In K Ks -> counts_once K = true /\ has_targets R Ks (body K) = true) ->
    is_single (i, (n, O)) -> In (p, l) (leaves (body (kind_at Ks i))) -> Forall is_single (tokens (n, O) l).
  Proof.
    intros H Hs Hl. apply Forall_flat_map, Forall_forall. intros m Hm.
    destruct (proj2 (single_leaf i n p l H Hs Hl) m Hm) as [_ [(_ & -> & ?)|(_ & -> & _)]]; auto.
  Qed.

  Definition worth (m : mark) : Q := weight (kind_at Ks (target m)) + inject_Z (number (amount m)).

  Definition is_balanced (K : kind) : bool :=
    let expected := average (leaves (body K)) (fun l => add_up (marks l) worth) in
    counts_once K && (if is_plain K then less 0 (weight K) else Qle_bool (weight K) 1) &&
    (states expected (stated_sum K) && (loops || is_enough strict expected (weight K))).

  Definition value (k : token) : Q := weight (kind_at Ks (fst k)) + of_nat (fst (snd k)).

  Theorem balanced_game allowed k :
    (forall K, In K Ks -> valid_kind R Ks (allowed K) K) -> forallb is_balanced Ks = true ->
    is_single k -> loops = true \/ 0 < value k -> bad strict (goes_on (round Ks) [k]).
  Proof.
    intros Hvalid H Hk Hstart. rewrite forallb_forall in H. unfold is_balanced in H.
    assert (fair : forall k, distribution (round Ks k)) by eauto using round_fair, kind_fair.
    assert (Hcounts : forall K, In K Ks -> counts_once K = true /\ has_targets R Ks (body K) = true).
    { intros K HK. split; [|eauto using kind_targets]. apply H in HK. rewrite !andb_true_iff in HK. tauto. }
    pose proof (fun i n p l => single_tokens i n p l Hcounts) as Hsingle.
    destruct loops eqn:Hloops.
    - apply bad_weaken, (endless_game _ fair is_single); auto. intros [i [n z]] Hs.
      pose proof Hs as (Hi & E & _). simpl in Hi, E. subst z. apply all_dmap. intros p l Hl. split; [|eauto].
      pose proof (every_all (forallb_in Hloops (kind_in Ks i Hi)) p l Hl)
        as (m & Hm & Hlasts%Z.leb_le)%existsb_exists.
      destruct (proj2 (single_leaf i n p l Hcounts Hs Hl) m Hm) as [_ [(_ & E & _)|(Hneg & _)]].
      + intros N. eapply in_nil. rewrite <- N. apply (in_flat _ _ m); auto. simpl. rewrite E. now left.
      + unfold counted in Hneg. destruct (is_carried m); lia.
    - destruct Hstart as [|Hstart]; [easy|]. set (Δ := fun K l => sum (marks l) worth - weight K).
      apply (drifting_game _ fair is_single value (map (fun K => dmap (Δ K) (leaves (body K))) Ks)); auto.
      { intros d (K & <- & HK)%in_map_iff.
        destruct (andb_prop _ _ (H K HK)) as [_ [_ E%is_enough_sound]%andb_prop].
        assert (Hmean : mean (dmap (Δ K) (leaves (body K))) (fun c => c) ==
                average (leaves (body K)) (fun l => add_up (marks l) worth) - weight K).
        { rewrite mean_dmap, average_mean. unfold Δ, Qminus.
          rewrite mean_plus, mean_const by eauto using kind_fair.
          apply Qplus_inj_r, mean_eq. intros p l _. now rewrite add_up_sum. }
        destruct strict; simpl in *; lra. }
      intros [i [n z]] Hs. pose proof Hs as (Hi & E & _). simpl in Hi, E. subst z.
      exists leaf, (leaves (body (kind_at Ks i))), (tokens (n, O)), (Δ (kind_at Ks i)). split; auto.
      split; [apply (in_map (fun K => dmap (Δ K) (leaves (body K)))), kind_in, Hi|].
      intros p l Hl. split; [eauto|]. destruct (single_leaf i n p l Hcounts Hs Hl) as [Honce Hmarks].
      unfold tokens, Δ. rewrite sum_flat_map.
      transitivity (sum (marks l) (fun m => worth m + if is_carried m then of_nat n else 0)).
      + rewrite sum_plus. unfold value. simpl.
        enough (sum (marks l) (fun m => if is_carried m then of_nat n else 0) == of_nat n) by lra.
        transitivity (of_nat (length (filter is_carried (marks l)) * n)); [|now rewrite Honce].
        clear. induction (marks l) as [|m ms IH]; [easy|]. simpl.
        destruct (is_carried m); simpl; rewrite ?of_nat_add; lra.
      + apply sum_le. intros m Hm. assert (E : worth m + (if is_carried m then of_nat n else 0) ==
                               weight (kind_at Ks (target m)) + inject_Z (counted n m)).
        { unfold worth, counted, of_nat. rewrite inject_Z_plus.
          destruct (is_carried m); change (inject_Z 0) with 0; lra. }
        rewrite E. destruct (Hmarks m Hm) as [Hj [(? & -> & _)|(Hneg & -> & Hpumped)]]; simpl.
        * unfold value, of_nat. simpl. rewrite Z2Nat.id by auto. lra.
        * apply (kind_in Ks), H in Hj. rewrite Hpumped in Hj. read_tests.
          assert (inject_Z (counted n m) <= -1) by (unfold Qle; simpl; lia). lra.
  Qed.

  (** The token for a counter that a certificate names. A plain kind has none. *)
  Definition token_for (i c : nat) : token := (i, (if is_plain (kind_at Ks i) then O else c, O)).

  Lemma token_for_pattern i c : pattern Ks (token_for i c) = pattern Ks (i, (c, O)).
  Proof.
    unfold token_for, pattern, is_plain. simpl. destruct (pumps (kind_at Ks i)) eqn:E; auto.
    unfold lift, pump_of. rewrite E. simpl. induction c; simpl; auto. now rewrite <- IHc, subst_var.
  Qed.

  Definition is_worth_something (i c : nat) : bool := loops || less 0 (weight (kind_at Ks i) + of_nat c).

  Lemma balanced_start allowed i c :
    (forall K, In K Ks -> valid_kind R Ks (allowed K) K) -> forallb is_balanced Ks = true ->
    (i < length Ks)%nat -> is_worth_something i c = true -> bad strict (goes_on (round Ks) [token_for i c]).
  Proof.
    intros Hvalid H Hi Hc. apply (balanced_game allowed); auto.
    - repeat split; auto. simpl. now intros ->.
    - apply orb_prop in Hc as [|Hc%less_iff]; auto. right. unfold value. simpl.
      apply (kind_in Ks), (forallb_in H) in Hi. unfold is_balanced in Hi.
      destruct (is_plain _); auto. read_tests. rewrite of_nat_O. lra.
  Qed.

  Definition check_drift (order : nesting) : bool :=
    negb (is_empty Ks) && are_playable R Ks order && forallb is_balanced Ks.

  Definition opens_drift (m : mark) : term -> bool :=
    enters R (fun c => pattern Ks (target m, (c, O))) (is_worth_something (target m)) m.

  Theorem drift_refutes order : well_formed R -> check_drift order = true -> refutes R Ks strict opens_drift.
  Proof.
    intros WF [[Hsome Hplay]%andb_prop H]%andb_prop. pose proof (playable_valid R Ks order Hplay) as Hvalid.
    assert (Hfails : forall i c δ, (i < length Ks)%nat -> is_worth_something i c = true -> calm_subst R δ ->
              fails R strict (subst δ (pattern Ks (i, (c, O))))).
    { intros i c δ Hi Hc Hδ. eexists.
      split; [|eapply (balanced_start (fun _ => has_inert_arguments R)); eauto]. rewrite <- token_for_pattern.
      apply token_lasts with order; auto. simpl. now intros ->. }
    split.
    - assert (H0 : (0 < length Ks)%nat) by (destruct Ks; simpl; [easy|lia]).
      destruct (archimedes (- weight (kind_at Ks 0))) as [c Hc]. exists (pattern Ks (O, (c, O))). split.
      + eapply kind_native, Hvalid, kind_in, H0.
      + rewrite <- subst_var. apply Hfails; auto using calm_identity. apply orb_true_iff. right.
        apply less_iff. lra.
    - intros m u Hm (c & -> & ? & ?)%enters_sound; auto.
  Qed.
End Drift.
