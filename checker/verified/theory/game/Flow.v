(** The argument behind all rules by cost. Weight flows along edges and never shrinks, and from
    wherever it is, some of it reaches a gain. Then the gains add up without bound. *)

From Meander Require Export Reachability Sums.

Section Flow.
  Context {I : Type} (edges : I -> dist I) (gain weight : I -> Q) (nodes : list I).
  Hypotheses (Hedges : forall i, positive_weights (edges i)) (Hgain : forall i, 0 <= gain i).
  Hypothesis Hweight : forall i, 0 <= weight i <= mean (edges i) weight.

  Definition gains : I -> Prop := reaches (fun i => less 0 (gain i)) (fun i => map snd (edges i)).

  Hypothesis Hreach : forall i, 0 < weight i -> In i nodes /\ gains i.

  Fixpoint gained (n : nat) (i : I) : Q :=
    match n with O => 0 | S n => gain i + mean (edges i) (gained n) end.

  Lemma gained_nonneg n : forall i, 0 <= gained n i.
  Proof.
    induction n; intros i; simpl; [lra|]. specialize (Hgain i).
    enough (0 <= mean (edges i) (gained n)) by lra. apply mean_nonneg; auto. intros ? ? _. auto.
  Qed.

  Lemma gained_le n : forall k i, gained n i <= gained (n + k) i.
  Proof.
    induction n; intros k i; [apply gained_nonneg|]. simpl. apply Qplus_le_r, mean_le; auto. intros ? ? _.
    auto.
  Qed.

  Lemma gains_gained i : gains i -> exists n, 0 < gained n i.
  Proof.
    induction 1 as [i H%less_iff|i j ([p ?] & <- & Hj)%in_map_iff _ [n IH]]; [exists 1%nat|exists (S n)];
      simpl in *.
    - rewrite mean_zero. lra.
    - pose proof (mean_part _ (gained n) _ _ (Hedges i) (fun _ j _ => gained_nonneg n j) Hj).
      specialize (Hgain i). apply Hedges in Hj. nra.
  Qed.

  Lemma gained_share : exists n ε, 0 < ε /\ forall i, ε * weight i <= gained n i.
  Proof.
    enough (forall l, exists n ε, 0 < ε /\ forall i, In i l -> 0 < weight i -> ε * weight i <= gained n i)
      as H.
    { destruct (H nodes) as (n & ε & ? & Hall). exists n, ε. split; auto. intros i.
      destruct (Qlt_le_dec 0 (weight i)) as [Hi|]; [apply Hall; auto; now apply Hreach|].
      pose proof (gained_nonneg n i). nra. }
    induction l as [|i l (n & ε & Hε & IH)]; [now exists O, 1|].
    destruct (Qlt_le_dec 0 (weight i)) as [Hi|]; [|exists n, ε; split; auto; intros j [<-|?] ?; auto; lra].
    destruct (gains_gained i) as [k Hk]; [now apply Hreach|].
    assert (exists δ, 0 < δ <= ε /\ δ * weight i <= gained k i) as (δ & Hδ & Hown).
    { assert (gained k i / weight i * weight i == gained k i) by (field; lra).
      destruct (Qlt_le_dec ε (gained k i / weight i)); [exists ε|exists (gained k i / weight i)]; nra. }
    exists (n + k)%nat, δ. split; [lra|]. intros j [<-|Hj] Hpositive.
    - now rewrite Nat.add_comm, <- gained_le.
    - rewrite <- gained_le, <- IH by auto. nra.
  Qed.

  (** [low] says which functions are lower bounds on a cost. *)
  Theorem flow_unbounded (low : (I -> Q) -> Prop) :
    low (fun _ => 0) ->
    (forall f g, (forall i, g i <= f i) -> low f -> low g) ->
    (forall f, (forall i, 0 <= f i) -> low f -> low (fun i => gain i + mean (edges i) f)) ->
    forall t, low (fun i => t * weight i).
  Proof.
    intros Hzero Hle Hstep. destruct gained_share as (n & ε & Hε & Hshare).
    assert (Hmore : forall t k, 0 <= t -> low (fun i => t * weight i) ->
      low (fun i => gained k i + t * weight i)).
    { intros t k Ht H. induction k; [revert H; apply Hle; intros; simpl; lra|].
      apply Hstep in IHk; [|intros i; pose proof (gained_nonneg k i); specialize (Hweight i); nra].
      revert IHk. apply Hle. intros i. rewrite mean_plus, mean_scale. specialize (Hweight i). simpl. nra. }
    intros t. destruct (multiples_exceed t ε Hε) as [k Hk].
    apply (Hle (fun i => of_nat k * ε * weight i)); [intros i; specialize (Hweight i); nra|].
    clear Hk. induction k; [revert Hzero; apply Hle; intros; rewrite of_nat_O; lra|].
    apply (Hmore _ n) in IHk; [|pose proof (of_nat_nonneg k); nra].
    revert IHk. apply Hle. intros i. rewrite of_nat_S, <- Hshare. lra.
  Qed.
End Flow.

(** The edges out of a tree: those of each leaf, times its probability. *)
Definition spread_over {A I} (l : dist A) (out : A -> dist I) : dist I :=
  flat_map (fun o => map (fun e => (fst o * fst e, snd e)) (out (snd o))) l.

Lemma mean_spread {A I} (l : dist A) (out : A -> dist I) f :
  mean (spread_over l out) f == mean l (fun o => mean (out o) f).
Proof.
  induction l as [|[p o] l IH]; simpl; [easy|]. rewrite mean_app, IH. apply Qplus_inj_r.
  induction (out o) as [|[q i] d IHd]; simpl; lra.
Qed.

Lemma spread_positive {A I} (l : dist A) (out : A -> dist I) :
  positive_weights l -> all l (fun o => positive_weights (out o)) -> positive_weights (spread_over l out).
Proof.
  intros Hl Hout p i ([q o] & Ho & ([r j] & [= <- _] & Hj)%in_map_iff)%in_flat_map. simpl in *.
  apply Qmult_lt_0_compat; [|eapply Hout]; eauto.
Qed.

Lemma mean_flat_map {A I} (l : list A) (out : A -> dist I) f :
  mean (flat_map out l) f == sum l (fun a => mean (out a) f).
Proof. induction l; simpl; rewrite ?mean_app; lra. Qed.
