(** Infinite sequences: dependent choice, descent in a well-founded order, and Ramsey's theorem. *)

From Meander Require Export Processes.

Lemma dependent_choice {A} (I : A -> Prop) (L : A -> A -> Prop) a :
  (forall a, I a -> exists b, I b /\ L a b) -> I a -> exists f, forall n, I (f n) /\ L (f n) (f (S n)).
Proof.
  intros H Ha. destruct (choice (fun a b => I a -> I b /\ L a b)) as [g Hg].
  { intros b. destruct (classic (I b)) as [[c Hc]%H|]; [now exists c|now exists b]. }
  exists (fun n => Nat.iter n g a). intros n. enough (I (Nat.iter n g a)) by (split; [|apply Hg]; auto).
  induction n; auto. now apply Hg.
Qed.

Definition often (H : nat -> Prop) : Prop := forall m, exists n, (m <= n)%nat /\ H n.

Lemma often_or_not H : often H \/ finally (fun n => ~ H n).
Proof.
  destruct (classic (often H)) as [|[m N]%not_all_ex_not]; auto. right. exists m. intros n ? ?. eauto.
Qed.

Lemma no_descent {A} (lt le : A -> A -> Prop) (x : nat -> A) m :
  (forall a b c, lt a b -> le b c -> lt a c) -> (forall n, (m <= n)%nat -> le (x (S n)) (x n)) ->
  Acc lt (x m) -> ~ often (fun n => lt (x (S n)) (x n)).
Proof.
  intros Htrans Hle Hacc Hoften. remember (x m) as a eqn:E. revert m Hle E.
  induction Hacc as [a _ IH]; intros m Hle ->. destruct (Hoften m) as (n & Hn & Hlt).
  apply (IH (x (S n))) with (S n); auto; [|intros; apply Hle; lia].
  revert Hlt. generalize (x (S n)). induction Hn; eauto.
Qed.

Section Ramsey.
  Definition infinite_part (T S : nat -> Prop) : Prop := often T /\ forall n, T n -> S n.

  Definition rich (H : nat -> nat -> Prop) (S : nat -> Prop) : Prop :=
    forall T, infinite_part T S -> exists x, T x /\ often (fun y => T y /\ H x y).

  Lemma some_colour_rich {A} (colour : A -> nat -> nat -> Prop) l : forall S, often S ->
    (forall x, S x -> finally (fun y => S y -> exists a, In a l /\ colour a x y)) ->
    exists a T, In a l /\ often T /\ rich (colour a) T.
  Proof.
    induction l as [|a l IH]; intros S HS H.
    { destruct (HS O) as (x & _ & [m Hm]%H). destruct (HS m) as (y & Hy & ?).
      now destruct (Hm y) as (? & ? & _). }
    destruct (classic (rich (colour a) S)) as [|[T [[HT Hpart] N]%imply_to_and]%not_all_ex_not];
      [exists a, S; auto with datatypes|].
    destruct (IH T HT) as (b & U & ? & ?); [|exists b, U; auto with datatypes]. intros x Hx.
    destruct (often_or_not (fun y => T y /\ colour a x y)) as [|[k Hk]]; [destruct N; eauto|].
    destruct (H x) as [m Hm]; auto. exists (k + m)%nat. intros y Hy HTy.
    destruct (Hm y) as (b & [<-|Hb] & Hcolour); eauto; [lia|]. destruct (Hk y); auto. lia.
  Qed.

  Theorem ramsey {A} (colour : A -> nat -> nat -> Prop) l m :
    (forall x y, (m <= x < y)%nat -> exists a, In a l /\ colour a x y) ->
    exists a (x : nat -> nat), In a l /\ forall k, (m <= x k < x (S k))%nat /\
      colour a (x k) (x (S k)) /\ colour a (x k) (x (S (S k))).
  Proof.
    intros H. destruct (some_colour_rich colour l (le m)) as (a & T & Ha & HT & Hrich).
    { intros k. exists (k + m)%nat. lia. }
    { intros x Hx. exists (S x). intros. apply H. lia. }
    set (I := fun o : nat * (nat -> Prop) => (m <= fst o)%nat /\ infinite_part (snd o) T /\
                forall y, snd o y -> (fst o < y)%nat /\ colour a (fst o) y).
    assert (Hnext : forall U, infinite_part U T -> exists o, I o /\ U (fst o) /\ forall y, snd o y -> U y).
    { intros U [HU Hpart]. destruct (Hrich (fun y => U y /\ (m <= y)%nat)) as (x & [? ?] & Hx).
      { split; [|intuition]. intros k. destruct (HU (k + m)%nat) as (y & ? & ?). exists y. intuition lia. }
      exists (x, fun y => U y /\ (x < y)%nat /\ colour a x y). unfold I, infinite_part. simpl. intuition.
      intros k. destruct (Hx (k + S x)%nat) as (y & ? & [? _] & ?). exists y. intuition lia. }
    destruct (Hnext T) as (o & Ho & _); [now split|].
    destruct (dependent_choice I (fun o e => snd o (fst e) /\ forall y, snd e y -> snd o y) o) as [f Hf]; auto.
    { intros e He. apply Hnext, He. }
    exists a, (fun k => fst (f k)). split; auto. intros k.
    destruct (Hf k) as ((? & _ & Hall) & Hone & Hsub), (Hf (S k)) as (_ & Htwo & _).
    apply Hall in Hone. apply Hsub, Hall in Htwo. tauto.
  Qed.
End Ramsey.
