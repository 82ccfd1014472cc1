(** The two arguments about a value that walks along with a chain. *)

From Coq Require Import Classical.
From Meander Require Export Chain.

(** The tangent of [c / (c + v)], less what its curvature can take back over a step of at most [B]. *)
Lemma tangent c v d B β :
  0 <= v -> - B <= d <= B -> 0 < c - B -> B * B <= β * (c - B) ->
  c / (c + (v + d)) <= c / (c + v) - c / ((c + v) * (c + v)) * (d - β).
Proof.
  intros Hv Hd Hc Hβ. set (k := c / ((c + v) * (c + v))).
  assert (0 < k) by (apply Qlt_shift_div_l; nra).
  assert (E : c / (c + (v + d)) == c / (c + v) - k * (d - d * d / (c + (v + d)))) by (unfold k; field; lra).
  assert (0 <= β) by nra. assert (d * d / (c + (v + d)) <= β) by (apply Qle_shift_div_r; nra).
  rewrite E. nra.
Qed.

Lemma tangent_exists B β : 0 < β -> exists c, 0 < c - B /\ B * B <= β * (c - B).
Proof.
  intros H. exists (B + 1 + B * B / β). assert (β * (B * B / β) == B * B) by (field; lra).
  assert (0 <= B * B / β) by (apply Qle_shift_div_l; nra). nra.
Qed.

(** [1 - c / (c + v)] bounds the chance of never coming down from [v]. It rises on average. *)
Lemma escape_rises {A} (l : dist A) Δ c v B β :
  distribution l -> all l (fun o => - B <= Δ o <= B) -> β <= mean l Δ ->
  0 <= v -> 0 < B -> 0 < c - B -> B * B <= β * (c - B) ->
  mean l (fun o => c / (c + (v + Δ o))) <= c / (c + v).
Proof.
  intros Hl HΔ Hβ Hv HB Hc Hcurve. set (k := c / ((c + v) * (c + v))).
  assert (0 < k) by (apply Qlt_shift_div_l; nra).
  rewrite (mean_below l (c / (c + v) + k * β) (- k) Δ); [nra|auto|].
  intros p o Ho. rewrite (tangent c v (Δ o) B β); eauto. fold k. lra.
Qed.

Lemma share_at_least_one c v : 0 < c + v -> v <= 0 -> 1 <= c / (c + v).
Proof. intros. apply Qle_shift_div_l; lra. Qed.

Lemma share_positive c v : 0 < c -> 0 < c + v -> 0 < c / (c + v).
Proof. intros. apply Qlt_shift_div_l; lra. Qed.

Section Walks.
  Context {X : Type} (next : X -> dist X).
  Hypothesis proper : forall x, next x = [] \/ distribution (next x).

  (** While its value [v] is positive, the chain goes on and loses at most [leak] of it on average.
      The value stays below a ceiling [m], which rises by [B] with each step. *)
  Section Level.
    Variables (worth : X -> Q -> Q -> Prop) (B leak : Q).
    Hypotheses (HB : 0 < B) (Hleak : 0 <= leak).
    Hypothesis walks : forall x v m, worth x v m -> 0 < v ->
      v <= m /\ exists A (l : dist A) to v',
        next x = dmap to l /\ distribution l /\ v <= leak + mean l v' /\
        all l (fun o => worth (to o) (v' o) (m + B)).

    Lemma level_bound n : forall x v m, worth x v m -> 0 <= m ->
      v <= survives next x n * (m + B * of_nat n) + leak * time next x n.
    Proof.
      induction n; intros x v m H Hm; (destruct (Qlt_le_dec 0 v) as [Hv|Hv]).
      - destruct (walks x v m H Hv) as [? _]. rewrite survives_O, of_nat_O. unfold time. simpl. lra.
      - rewrite survives_O, of_nat_O. unfold time. simpl. lra.
      - destruct (walks x v m H Hv) as (_ & A & l & to & v' & E & Hl & Hmean & Hworth).
        rewrite time_S, survives_S, E, !mean_dmap, Hmean, (Qmult_comm (mean _ _)), <- !mean_scale,
          <- mean_plus.
        rewrite <- (Qmult_1_l (mean l v')). apply mean_above; auto. intros p o Ho.
        pose proof (IHn _ _ _ (Hworth p o Ho)). rewrite of_nat_S. lra.
      - pose proof (survives_nonneg next proper (S n) x). pose proof (time_nonneg next proper x (S n)).
        pose proof (of_nat_nonneg (S n)). assert (0 <= B * of_nat (S n)) by nra. nra.
    Qed.

    Theorem leaking_walk x v m c : worth x v m -> 0 < v -> leak * c < v -> exists n, c < time next x n.
    Proof.
      intros H Hv Hc. apply NNPP. intros N. destruct (walks x v m H Hv) as [Hm _].
      apply N, (harmonic _ (v - leak * c) m B); auto using survives_falling; try lra.
      intros n. pose proof (level_bound n x v m H).
      assert (time next x n <= c) by (apply Qnot_lt_le; eauto). nra.
    Qed.
  End Level.

  (** The same with no leak and with changes of at most [B]. Each step drifts by [ε], or cannot lose. *)
  Section Drifting.
    Variables (worth : X -> Q -> Prop) (B ε : Q).
    Hypothesis HB : 0 < B.
    Hypothesis walks : forall x v, worth x v -> 0 < v ->
      exists A (l : dist A) to Δ,
        next x = dmap to l /\ distribution l /\ (ε <= mean l Δ \/ all l (fun o => 0 <= Δ o)) /\
        all l (fun o => - B <= Δ o <= B /\ worth (to o) (v + Δ o)).

    Theorem level_walk x v : 0 <= ε -> worth x v -> 0 < v -> bad false (survives next x).
    Proof.
      intros Hε H Hv c.
      refine (leaking_walk (fun x v m => worth x v /\ v <= m) B 0 HB _ _ x v v c _ Hv _);
        [lra| |split; [auto|lra]|lra].
      clear x v H Hv. intros x v m [H Hm] Hv. split; auto.
      destruct (walks x v H Hv) as (A & l & to & Δ & E & Hl & Hmean & Hall).
      exists A, l, to, (fun o => v + Δ o). split; auto. split; auto. split.
      - rewrite mean_plus, mean_const by auto. destruct Hmean as [|?%mean_nonneg]; auto; lra.
      - intros p o [? ?]%Hall. split; auto. lra.
    Qed.

    Theorem rising_walk x v : 0 < ε -> worth x v -> 0 < v -> bad true (survives next x).
    Proof.
      intros Hε H Hv. destruct (tangent_exists B ε Hε) as (c & Hc & Hcurve).
      exists (1 - c / (c + v)). split.
      { enough (c / (c + v) < 1) by lra. apply Qlt_shift_div_r; lra. }
      intros n. assert (Hlow : - B <= v) by lra. clear Hv. revert x v H Hlow.
      induction n; intros x v H Hlow.
      { rewrite survives_O. enough (0 < c / (c + v)) by lra. apply share_positive; lra. }
      destruct (Qlt_le_dec 0 v) as [Hv|Hv].
      - destruct (walks x v H Hv) as (A & l & to & Δ & E & Hl & Hmean & Hall).
        rewrite survives_S, E, mean_dmap, <- (mean_above l 1 (-1) (fun o => c / (c + (v + Δ o)))); auto.
        + enough (mean l (fun o => c / (c + (v + Δ o))) <= c / (c + v)) by lra.
          destruct Hmean as [|Hsafe]; [apply escape_rises with B ε; auto; [now intros p o [? ?]%Hall|lra]|].
          rewrite <- (mean_const l (c / (c + v))) by auto. apply mean_le; auto. intros p o ?%Hsafe.
          apply Qle_shift_div_r; [lra|]. assert (c / (c + v) * (c + v) == c) by (field; lra).
          assert (0 < c / (c + v)) by (apply share_positive; lra). nra.
        + intros p o [? Hw]%Hall. apply IHn in Hw; lra.
      - pose proof (survives_nonneg next proper (S n) x). pose proof (share_at_least_one c v). lra.
    Qed.
  End Drifting.
End Walks.
