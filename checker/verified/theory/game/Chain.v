(** A Markov chain, which ends in a state without successors. *)

From Meander Require Export Curves.

Section Chain.
  Context {X : Type} (next : X -> dist X).
  Hypothesis proper : forall x, next x = [] \/ distribution (next x).

  (** The mean of [f] after [n] steps, where a run that has ended counts 0. *)
  Fixpoint ahead (f : X -> Q) (x : X) (n : nat) : Q :=
    match n with O => f x | S n => mean (next x) (fun y => ahead f y n) end.

  Definition survives : X -> curve := ahead (fun _ => 1).

  Lemma survives_O x : survives x O = 1.
  Proof. reflexivity. Qed.

  Lemma survives_S x n : survives x (S n) = mean (next x) (fun y => survives y n).
  Proof. reflexivity. Qed.

  Lemma next_positive x : positive_weights (next x).
  Proof. destruct (proper x) as [->|]; [easy|auto]. Qed.

  Lemma survives_nonneg n : forall x, 0 <= survives x n.
  Proof.
    induction n; intros x; [easy|]. apply mean_nonneg; [apply next_positive|]. intros p y _. apply IHn.
  Qed.

  Lemma survives_one x : survives x 1%nat <= 1.
  Proof.
    unfold survives. simpl. destruct (proper x) as [->|H]; [easy|]. rewrite mean_const; auto. lra.
  Qed.

  Lemma survives_falling x : falling (survives x).
  Proof.
    intros n. revert x. induction n; intros x; [apply survives_one|].
    rewrite (survives_S x (S n)), (survives_S x n). apply mean_le; [apply next_positive|]. intros p y _.
    apply IHn.
  Qed.

  Lemma survives_at_most_one x n : survives x n <= 1.
  Proof. apply (falling_le _ O n (survives_falling x)). lia. Qed.

  (** The expected number of steps among the first [n]. *)
  Definition time (x : X) (n : nat) : Q := total (survives x) n.

  Lemma time_S x n : time x (S n) == mean (next x) (fun y => 1 + time y n).
  Proof.
    unfold time. induction n.
    - simpl. rewrite survives_S, Qplus_0_l. apply mean_eq. intros p y _. rewrite survives_O. lra.
    - change (total (survives x) (S (S n))) with (total (survives x) (S n) + survives x (S (S n))).
      rewrite IHn, survives_S, <- mean_plus. apply mean_eq. intros p y _. simpl. lra.
  Qed.

  Lemma time_le x n m : (n <= m)%nat -> time x n <= time x m.
  Proof. unfold time. induction 1; simpl; [lra|]. pose proof (survives_nonneg (S m) x). lra. Qed.

  Lemma time_nonneg x n : 0 <= time x n.
  Proof. apply (time_le x O). lia. Qed.

  Lemma bad_earlier strict x p y : In (p, y) (next x) -> bad strict (survives y) -> bad strict (survives x).
  Proof.
    intros H. apply (bad_before strict p); [eapply next_positive; eauto|reflexivity|].
    intros n. apply (mean_part (next x) (fun y => survives y n)); auto using next_positive.
    intros q z _. apply survives_nonneg.
  Qed.
End Chain.
