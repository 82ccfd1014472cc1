(** What the rules by cost have in common, where weight flows between kinds. *)

From Meander Require Export Entry Flow.

Section ByCost.
  Variables (Ks : list kind) (share gain_of : mark -> Q) (follows : mark -> bool).

  (** The marks that are followed carry their share of a token's cost on, and each may gain something. *)
  Definition mark_edges (K : kind) : dist nat :=
    spread_over (leaves (body K))
      (fun l => flat_map (fun m => if follows m then [(share m, target m)] else []) (marks l)).

  Definition mark_gain (K : kind) : Q := mean (leaves (body K)) (fun l => sum (marks l) gain_of).

  Definition mark_worth (f : nat -> Q) (m : mark) : Q := if follows m then share m * f (target m) else 0.

  Lemma mean_mark_edges K f :
    mean (mark_edges K) f == mean (leaves (body K)) (fun l => sum (marks l) (mark_worth f)).
  Proof.
    unfold mark_edges. rewrite mean_spread. apply mean_eq. intros p l _. rewrite mean_flat_map.
    apply sum_eq. intros m _. unfold mark_worth. destruct (follows m); simpl; lra.
  Qed.

  Lemma mark_edges_positive K :
    distribution (leaves (body K)) -> (forall m, follows m = true -> 0 < share m) ->
    positive_weights (mark_edges K).
  Proof.
    intros Hl H. apply spread_positive; auto. intros p l _ q j (m & _ & Hm)%in_flat_map.
    destruct (follows m) eqn:E; [|easy]. destruct Hm as [[= <- _]|[]]. auto.
  Qed.

  Lemma mark_gain_nonneg K : distribution (leaves (body K)) -> (forall m, 0 <= gain_of m) -> 0 <= mark_gain K.
  Proof. intros Hl H. apply mean_nonneg; auto. intros p l _. now apply sum_nonneg. Qed.

  Lemma mark_flow K f :
    mark_gain K + mean (mark_edges K) f == mean (leaves (body K))
        (fun l => sum (marks l) (fun m => gain_of m + mark_worth f m)).
  Proof.
    unfold mark_gain. rewrite mean_mark_edges, <- mean_plus. apply mean_eq. intros p l _.
    now rewrite sum_plus.
  Qed.

  Definition expected_worth (K : kind) : Q :=
    average (leaves (body K)) (fun l => add_up (marks l) (mark_worth (fun j => weight (kind_at Ks j)))).

  Definition holds_weight (K : kind) : bool :=
    let expected := expected_worth K in
    less 0 (weight K) && Qle_bool (weight K) expected && states expected (stated_sum K).

  Lemma holds_weight_sound K : holds_weight K = true ->
    0 < weight K <= mean (leaves (body K))
        (fun l => sum (marks l) (mark_worth (fun j => weight (kind_at Ks j)))).
  Proof.
    unfold holds_weight, expected_worth. intros H. read_tests. split; auto. etransitivity; [eassumption|].
    rewrite average_mean. apply Qle_lteq. right. apply mean_eq. intros p l _. apply add_up_sum.
  Qed.
End ByCost.

(** From each of the nodes, the edges lead to a gain. *)
Definition all_gain {I} (eqb : I -> I -> bool) (edges : I -> dist I) (gain : I -> Q) (among nodes : list I) :
  bool :=
  let found := reaching eqb (fun i => less 0 (gain i)) (fun i => map snd (edges i)) among in
  forallb (fun i => member eqb i found) nodes.

Lemma all_gain_sound {I} eqb (edges : I -> dist I) gain among nodes i :
  (forall i j, eqb i j = true <-> i = j) -> all_gain eqb edges gain among nodes = true -> In i nodes ->
  gains edges gain i.
Proof. intros Heq H Hi. eapply reaching_sound, (forallb_in H Hi). auto. Qed.
