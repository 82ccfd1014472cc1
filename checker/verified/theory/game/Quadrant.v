(** A walk with two coordinates, which ends when one of them is not positive. *)

From Coq Require Import Classical.
From Meander Require Export Walks.

Definition point := (Q * Q)%type.

Section Quadrant.
  Context {A : Type} (l : dist A) (d1 d2 : A -> Q).
  Hypothesis Hl : distribution l.

  Definition shifted (s : point) (o : A) : point := (fst s + d1 o, snd s + d2 o).

  Definition wander (s : point) : dist point := if less 0 (fst s) && less 0 (snd s) then dmap (shifted s) l
    else [].

  Lemma wander_cases a b :
    0 < a /\ 0 < b /\ wander (a, b) = dmap (shifted (a, b)) l \/ (a <= 0 \/ b <= 0) /\ wander (a, b) = [].
  Proof.
    unfold wander. simpl. destruct (less 0 a && less 0 b) eqn:E; [read_tests; auto|]. right. split; auto.
    destruct (Qlt_le_dec 0 a) as [Ha%less_iff|], (Qlt_le_dec 0 b) as [Hb%less_iff|]; auto.
    now rewrite Ha, Hb in E.
  Qed.

  Lemma wander_proper s : wander s = [] \/ distribution (wander s).
  Proof. unfold wander. destruct (_ && _); auto. right. now apply distribution_dmap. Qed.

  Definition far_out (P : point -> Prop) : Prop := exists N, forall a b, N <= a -> N <= b -> P (a, b).

  Section Bounded.
    Variable B : Q.
    Hypotheses (HB : 0 < B) (H1 : all l (fun o => - B <= d1 o <= B)) (H2 : all l (fun o => - B <= d2 o <= B)).

    (** Both rise: each comes down only with a small probability. *)
    Theorem both_rise : 0 < mean l d1 -> 0 < mean l d2 -> far_out (fun s => bad true (survives wander s)).
    Proof.
      intros E1 E2. assert (exists ε, 0 < ε /\ ε <= mean l d1 /\ ε <= mean l d2) as (ε & Hε & Hε1 & Hε2).
      { destruct (Qlt_le_dec (mean l d1) (mean l d2)); [exists (mean l d1)|exists (mean l d2)]; lra. }
      destruct (tangent_exists B ε Hε) as (c & Hc & Hcurve).
      assert (H : forall n a b, - B <= a -> - B <= b ->
        1 - c / (c + a) - c / (c + b) <= survives wander (a, b) n).
      { induction n; intros a b Ha Hb; pose proof (share_positive c a); pose proof (share_positive c b).
        { rewrite survives_O. lra. }
        rewrite survives_S. destruct (wander_cases a b) as [(? & ? & ->)|[Hout ->]].
        - rewrite mean_dmap, <- (mean_above l 1 (-1) (fun o => c / (c + (a + d1 o)) + c / (c + (b + d2 o))));
            auto.
          + rewrite mean_plus. pose proof (escape_rises l d1 c a B ε Hl H1 Hε1).
            pose proof (escape_rises l d2 c b B ε Hl H2 Hε2). lra.
          + intros p o Ho. pose proof (H1 p o Ho). pose proof (H2 p o Ho). unfold shifted. simpl in *.
            rewrite <- IHn; lra.
        - pose proof (share_at_least_one c a). pose proof (share_at_least_one c b). simpl. lra. }
      exists (2 * c). intros a b Ha Hb. exists (1 # 3). split; [easy|]. intros n. rewrite <- H by lra.
      assert (c / (c + a) <= 1 # 3 /\ c / (c + b) <= 1 # 3); [split; apply Qle_shift_div_r|]; lra.
    Qed.

    (** The first rises and the second is level: take from the second what the first may lose. *)
    Theorem one_rises : 0 < mean l d1 -> mean l d2 == 0 -> far_out (fun s => bad false (survives wander s)).
    Proof.
      intros E1 E2. set (β := mean l d1 * (1 # 2)). assert (Hβ : 0 < β) by (unfold β; lra).
      destruct (tangent_exists B β Hβ) as (c & Hc & Hcurve).
      set (h := fun a b => b - (b + c) * (c / (c + a))).
      set (worth := fun (s : point) v m => v = h (fst s) (snd s) /\ snd s <= m /\ - B <= fst s /\
        - B <= snd s).
      exists (3 * c). intros a b Ha Hb limit.
      assert (Hh : 0 < h a b).
      { assert (c / (c + a) <= 1 # 2) by (apply Qle_shift_div_r; lra). unfold h. nra. }
      refine (leaking_walk wander wander_proper worth B 0 HB _ _ (a, b) (h a b) b limit _ Hh _);
        [lra| |repeat split; simpl; lra|lra].
      clear a b Ha Hb Hh. intros [a b] v m (-> & Hm & Ha & Hb) Hv. simpl in *.
      assert (0 < c / (c + a)) by (apply share_positive; lra). split; [unfold h; nra|].
      destruct (wander_cases a b) as [(Ha0 & Hb0 & E)|[Hout _]]; cycle 1.
      { pose proof (share_at_least_one c a). unfold h in Hv. destruct Hout; nra. }
      exists A, l, (shifted (a, b)), (fun o => h (a + d1 o) (b + d2 o)). split; auto. split; auto.
      split; cycle 1.
      { intros p o Ho. pose proof (H1 p o Ho). pose proof (H2 p o Ho). repeat split; simpl in *; lra. }
      set (k := c / ((c + a) * (c + a))). assert (Hk : 0 < k) by (apply Qlt_shift_div_l; nra).
      set (φ := c / (c + a)) in *.
      rewrite <- (mean_above l (b - (b + c) * (φ + k * β) - k * (B * B)) 1
                   (fun o => (1 - φ - k * β) * d2 o + k * (b + c) * d1 o)); auto.
      - rewrite mean_plus, !mean_scale, E2. assert (mean l d1 == 2 * β) as -> by (unfold β; lra).
        unfold h. fold φ. assert (B * B <= β * (b + c)) by nra. nra.
      - intros p o Ho. pose proof (H1 p o Ho) as Hd1. pose proof (H2 p o Ho) as Hd2. simpl in *.
        assert (T : c / (c + (a + d1 o)) <= φ - k * (d1 o - β)) by (apply tangent with B; auto; lra).
        apply (Qmult_le_l _ _ (b + d2 o + c)) in T; [|lra].
        assert (0 <= k * (d1 o * d2 o + B * B)) by (apply Qmult_le_0_compat; nra). unfold h. lra.
    Qed.

    (** Both are level. Their product does not fall, and a finite expected time would leave nothing of it. *)
    Section Level.
      Hypotheses (E1 : mean l d1 == 0) (E2 : mean l d2 == 0) (E12 : 0 <= mean l (fun o => d1 o * d2 o)).

      Let square (s : point) : Q := fst s * fst s + snd s * snd s.

      Lemma product_stays n : forall a b, - B <= a -> - B <= b ->
        a * b - B * B <= ahead wander square (a, b) n.
      Proof.
        induction n; intros a b Ha Hb; simpl.
        { unfold square. simpl. assert (forall q, 0 <= q * q) as S by (intros; nra). pose proof (S (a - b)).
          nra. }
        destruct (wander_cases a b) as [(? & ? & ->)|[Hout ->]].
        - rewrite mean_dmap, <- (mean_above l (a * b - B * B) 1 (fun o => b * d1 o + a * d2 o + d1 o * d2 o));
            auto.
          + rewrite !mean_plus, !mean_scale, E1, E2. lra.
          + intros p o Ho. pose proof (H1 p o Ho). pose proof (H2 p o Ho). unfold shifted. simpl in *.
            rewrite <- IHn; lra.
        - simpl. destruct Hout; [destruct (Qlt_le_dec 0 b)|destruct (Qlt_le_dec 0 a)]; nra.
      Qed.

      (** The square is at most twice that of a centre, plus twice the squared distance from it. *)
      Lemma square_spreads u v n : forall a b,
        ahead wander square (a, b) n <=
        2 * square (u, v) * survives wander (a, b) n + 2 * square (a - u, b - v) + 4 * (B * B) * time wander
            (a, b) n.
      Proof.
        assert (S : forall q, 0 <= q * q) by (intros; nra). induction n; intros a b.
        { rewrite survives_O. unfold time, square. simpl. pose proof (S (a - 2 * u)).
          pose proof (S (b - 2 * v)). lra. }
        rewrite time_S, survives_S. cbn [ahead].
        destruct (wander_cases a b) as [(_ & _ & ->)|[_ ->]]; cycle 1.
        { unfold square. simpl. pose proof (S (a - u)). pose proof (S (b - v)). lra. }
        rewrite !mean_dmap, (mean_below l (2 * square (a - u, b - v)) 1 (fun o =>
          2 * square (u, v) * survives wander (shifted (a, b) o) n + 4 * (B * B) *
              (1 + time wander (shifted (a, b) o) n) +
          (4 * (a - u) * d1 o + 4 * (b - v) * d2 o))); auto.
        - do 3 rewrite mean_plus at 1. rewrite !mean_scale, E1, E2. lra.
        - intros p o Ho. pose proof (H1 p o Ho). pose proof (H2 p o Ho). unfold shifted. simpl in *.
          rewrite IHn.
          assert (d1 o * d1 o <= B * B) by nra. assert (d2 o * d2 o <= B * B) by nra. unfold square. simpl.
          lra.
      Qed.

      Lemma square_later n k : forall a b M, - M <= a <= M -> - M <= b <= M ->
        ahead wander square (a, b) (k + n) <=
        4 * ((M + B * of_nat k) * (M + B * of_nat k)) * survives wander (a, b) (k + n)%nat +
        4 * (B * B) * (time wander (a, b) (k + n) - time wander (a, b) k).
      Proof.
        induction k; intros a b M Ha Hb; cbn [Nat.add].
        { rewrite (square_spreads a b), of_nat_O. change (time wander (a, b) 0) with 0.
          pose proof (survives_nonneg _ wander_proper n (a, b)). unfold square. simpl.
          assert (a * a + b * b <= 2 * (M * M)) by nra. nra. }
        rewrite !time_S, survives_S. cbn [ahead].
        destruct (wander_cases a b) as [(_ & _ & ->)|[_ ->]]; [|simpl; lra].
        set (W := 4 * _). rewrite !mean_dmap, (mean_below l 0 1 (fun o =>
          W * survives wander (shifted (a, b) o) (k + n)%nat + 4 * (B * B) *
              (1 + time wander (shifted (a, b) o) (k + n)) +
          -4 * (B * B) * (1 + time wander (shifted (a, b) o) k))); auto.
        - do 2 rewrite mean_plus at 1. rewrite !mean_scale. lra.
        - intros p o Ho. pose proof (H1 p o Ho). pose proof (H2 p o Ho). unfold shifted, W. simpl in *.
          rewrite (IHk _ _ (M + B)), of_nat_S; lra.
      Qed.

      Theorem both_level : far_out (fun s => bad false (survives wander s)).
      Proof.
        exists (2 * B). intros a b Ha Hb. apply NNPP. intros N. pose proof N as [limit Hlimit]%not_all_ex_not.
        pose proof (survives_falling _ wander_proper (a, b)) as Hfall.
        apply N, unbounded_by_steps with (1 # 2); [easy|]. intros k.
        set (W := 4 * ((a + b + B * of_nat k) * (a + b + B * of_nat k))).
        assert (HW : 0 <= W) by (unfold W; generalize (a + b + B * of_nat k); intros; nra).
        destruct (multiples_exceed (W * limit) (B * B)) as [n Hn]; [nra|]. exists (k + n)%nat.
        pose proof (product_stays (k + n) a b) as Hlow. rewrite (square_later n k a b (a + b)) in Hlow by lra.
        fold W in Hlow.
        assert (Hsmall : W * survives wander (a, b) (k + n)%nat <= B * B).
        { pose proof (total_later _ k n Hfall) as T. rewrite Nat.add_comm in T.
          assert (time wander (a, b) (k + n) <= limit) by (apply Qnot_lt_le; eauto).
          pose proof (time_nonneg _ wander_proper (a, b) k). pose proof (of_nat_nonneg n). unfold time in *.
          set (s := survives wander (a, b) (k + n)%nat) in *. assert (of_nat n * s <= limit) by lra.
          assert (W * (of_nat n * s) <= W * limit) by nra. apply Qnot_lt_le. intros ?. nra. }
        assert (4 * (B * B) <= a * b) by nra. assert (0 < B * B) by nra. unfold time in Hlow.
        apply (Qmult_le_l _ _ (B * B)); lra.
      Qed.
    End Level.
  End Bounded.

  (** Two outcomes lead from anywhere inside to far out. *)
  Theorem bad_everywhere strict p1 o1 p2 o2 :
    In (p1, o1) l -> 1 <= d1 o1 -> 0 <= d2 o1 -> In (p2, o2) l -> 0 <= d1 o2 -> 1 <= d2 o2 ->
    far_out (fun s => bad strict (survives wander s)) ->
    forall a b, 0 < a -> 0 < b -> bad strict (survives wander (a, b)).
  Proof.
    intros Ho1 ? ? Ho2 ? ? [N HN]. destruct (archimedes N) as [k Hk].
    assert (Hback : forall p o a b, In (p, o) l -> 0 < a -> 0 < b ->
              bad strict (survives wander (a + d1 o, b + d2 o)) -> bad strict (survives wander (a, b))).
    { intros p o a b Ho Ha Hb. apply (bad_earlier _ wander_proper _ _ p).
      destruct (wander_cases a b) as [(_ & _ & ->)|[? _]]; [|lra]. apply in_dmap. eauto. }
    enough (forall a b, 0 < a -> 0 < b -> N <= a + of_nat k -> N <= b + of_nat k ->
      bad strict (survives wander (a, b))) as Hall
      by (intros; apply Hall; lra).
    clear Hk. induction k; intros a b; rewrite ?of_nat_O, ?of_nat_S; intros; [apply HN; lra|].
    apply (Hback p1 o1), (Hback p2 o2), IHk; auto; lra.
  Qed.
End Quadrant.

Lemma wander_swap {A} (l : dist A) d1 d2 n : forall a b,
  survives (wander l d2 d1) (b, a) n == survives (wander l d1 d2) (a, b) n.
Proof.
  induction n; intros a b; [easy|]. rewrite !survives_S. unfold wander at 1 3. simpl. rewrite andb_comm.
  destruct (_ && _); [|easy]. rewrite !mean_dmap. apply mean_eq. intros p o _. apply IHn.
Qed.

Theorem quadrant_walk {A} (l : dist A) d1 d2 (strict : bool) :
  distribution l ->
  (if strict then 0 < mean l d1 /\ 0 < mean l d2
   else 0 <= mean l d1 /\ 0 <= mean l d2 /\
   (mean l d1 == 0 -> mean l d2 == 0 -> 0 <= mean l (fun o => d1 o * d2 o))) ->
  far_out (fun s => bad strict (survives (wander l d1 d2) s)).
Proof.
  intros Hl H. destruct (bounded_on (dmap d1 l ++ dmap d2 l) snd) as (B & HB & Hbound).
  assert (H1 : all l (fun o => - B <= d1 o <= B)).
  { intros p o Ho. apply (Hbound (p, d1 o)), in_or_app. left. apply in_dmap. eauto. }
  assert (H2 : all l (fun o => - B <= d2 o <= B)).
  { intros p o Ho. apply (Hbound (p, d2 o)), in_or_app. right. apply in_dmap. eauto. }
  destruct strict; [now apply both_rise with B|]. destruct H as (? & ? & Hlevel).
  destruct (Qlt_le_dec 0 (mean l d1)), (Qlt_le_dec 0 (mean l d2)).
  - destruct (both_rise l d1 d2 Hl B) as [N HN]; auto. exists N. auto using bad_weaken.
  - apply one_rises with B; auto. lra.
  - destruct (one_rises l d2 d1 Hl B) as [N HN]; auto; [lra|]. exists N. intros a b Ha Hb.
    eapply bad_le; [|apply (HN b a Hb Ha)]. intros n. now rewrite wander_swap.
  - apply both_level with B; auto; try apply Hlevel; lra.
Qed.
