(** A curve gives, for each [n], a probability of taking at least [n] steps. *)

From Meander Require Export Sums.

Definition curve := nat -> Q.

Definition falling (a : curve) : Prop := forall n, a (S n) <= a n.

(** If [strict], the curve refutes AST, and otherwise PAST. *)
Definition bad (strict : bool) (a : curve) : Prop :=
  if strict then exists ε, 0 < ε /\ forall n, ε <= a n else forall B, exists n, B < total a n.

Lemma total_le a b n : (forall n, a n <= b n) -> total a n <= total b n.
Proof. intros H. induction n; simpl; [lra|]. specialize (H (S n)). lra. Qed.

Lemma total_const c n : total (fun _ => c) n == of_nat n * c.
Proof. induction n; simpl; rewrite ?of_nat_S, ?of_nat_O; lra. Qed.

Lemma falling_le a n m : falling a -> (n <= m)%nat -> a m <= a n.
Proof. intros H. induction 1; [lra|]. specialize (H m). lra. Qed.

Lemma total_later a n k : falling a -> total a n + of_nat k * a (k + n)%nat <= total a (k + n).
Proof.
  intros H. induction k; simpl; [rewrite of_nat_O; lra|]. rewrite of_nat_S.
  pose proof (H (k + n)%nat). pose proof (of_nat_nonneg k). nra.
Qed.

Lemma bad_le strict a b : (forall n, a n <= b n) -> bad strict a -> bad strict b.
Proof.
  intros H. destruct strict; simpl.
  - intros (ε & ? & Ha). exists ε. split; eauto using Qle_trans.
  - intros Ha B. destruct (Ha B) as [n ?]. exists n. pose proof (total_le a b n H). lra.
Qed.

Lemma bad_weaken strict a : bad true a -> bad strict a.
Proof.
  destruct strict; auto. intros (ε & Hε & H). apply (bad_le _ _ _ H). intros B.
  destruct (multiples_exceed B ε Hε) as [n ?]. exists n. now rewrite total_const.
Qed.

Lemma bad_scale strict p a : 0 < p -> bad strict a -> bad strict (fun n => p * a n).
Proof.
  intros Hp. destruct strict; simpl.
  - intros (ε & Hε & Ha). exists (p * ε). split; [|intros n; specialize (Ha n)]; nra.
  - intros Ha B. destruct (Ha (B / p)) as [n Hn]. exists n. assert (B == p * (B / p)) by (field; lra).
    enough (total (fun n => p * a n) n == p * total a n) by nra. clear. induction n; simpl; lra.
Qed.

(** One more step in front, which leads on with probability [p]. *)
Lemma bad_before strict p a b :
  0 < p -> b O == 1 -> (forall n, p * a n <= b (S n)) -> bad strict a -> bad strict b.
Proof.
  intros Hp H0 H. destruct strict; simpl.
  - intros (ε & Hε & Ha). assert (0 < p * ε) by nra.
    destruct (Qlt_le_dec (p * ε) 1); [exists (p * ε)|exists 1]; (split; [lra|]);
      (intros [|n]; [lra|]); specialize (H n); specialize (Ha n); nra.
  - intros Ha B. destruct (Ha ((B - b 1%nat) / p)) as [n Hn]. exists (S n).
    assert (B - b 1%nat == p * ((B - b 1%nat) / p)) by (field; lra).
    enough (b 1%nat + p * total a n <= total b (S n)) by nra.
    clear Hn. induction n; simpl in *; [lra|]. specialize (H (S n)). lra.
Qed.

Lemma unbounded_by_steps a δ :
  0 < δ -> (forall n, exists m, total a n + δ <= total a m) -> bad false a.
Proof.
  intros Hδ H B. destruct (multiples_exceed B δ Hδ) as [k Hk].
  enough (exists n, of_nat k * δ <= total a n) as [n ?] by (exists n; lra).
  clear Hk. induction k as [|k [n ?]]; [exists O; simpl; rewrite of_nat_O; lra|].
  destruct (H n) as [m ?]. exists m. rewrite of_nat_S. lra.
Qed.

(** The harmonic series diverges. *)
Lemma harmonic a δ M B :
  falling a -> 0 < δ -> 0 <= M -> 0 < B -> (forall n, δ <= a n * (M + B * of_nat n)) -> bad false a.
Proof.
  intros Ha Hδ HM HB H. apply unbounded_by_steps with (δ / (M + 2 * B)).
  { apply Qlt_shift_div_l; lra. }
  intros n. exists (S n + n)%nat. pose proof (total_later a n (S n) Ha).
  enough (δ / (M + 2 * B) <= of_nat (S n) * a (S n + n)%nat) by lra.
  apply Qle_shift_div_r; [lra|]. specialize (H (S n + n)%nat).
  rewrite of_nat_add, of_nat_S in *. pose proof (of_nat_nonneg n).
  set (v := a (S n + n)%nat) in *. set (k := of_nat n) in *.
  assert (0 <= B * k) by nra. assert (0 < v) by nra. assert (0 <= v * M) by nra. nra.
Qed.
