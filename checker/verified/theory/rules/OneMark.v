(** What the rules with one kind, and one mark in each leaf, have in common. *)

From Meander Require Export Counter Entry.

Definition only_mark (test : mark -> term -> bool) (l : leaf) : bool :=
  match marks l with [_] => each_mark test l | _ => false end.

Lemma only_mark_sound test l : only_mark test l = true ->
  exists m u, marks l = [m] /\ subterm (content l) (place m) = Some u /\ test m u = true.
Proof.
  unfold only_mark, each_mark. destruct (marks l) as [|m [|]]; try easy. simpl.
  destruct (subterm _ _) eqn:E; [|easy]. rewrite andb_true_r. eauto.
Qed.

Definition leaf_number (l : leaf) : Z := match marks l with m :: _ => number (amount m) | [] => 0%Z end.

Definition expected_number (K : kind) : Q := average (leaves (body K)) (fun l => inject_Z (leaf_number l)).

Lemma enough_number strict K least :
  distribution (leaves (body K)) -> is_enough strict (expected_number K) (inject_Z least) = true ->
  drifts strict (mean (leaves (body K)) (fun l => inject_Z (leaf_number l - least))).
Proof.
  intros Hl H%is_enough_sound.
  assert (mean (leaves (body K)) (fun l => inject_Z (leaf_number l - least)) ==
    expected_number K - inject_Z least).
  { unfold expected_number.
    rewrite average_mean, (mean_eq _ _ (fun l => - inject_Z least + 1 * inject_Z (leaf_number l))).
    - rewrite mean_affine by auto. lra.
    - intros p l _. unfold Z.sub. rewrite inject_Z_plus, inject_Z_opp. lra. }
  destruct strict; simpl in *; lra.
Qed.
