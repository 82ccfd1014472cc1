(** Proofs of termination. *)

From Meander Require Export Interpretations.

Definition termination := list (measure * list removal).

Fixpoint check_stages (live : list case) (stages : termination) : bool :=
  match stages with
  | [] => is_empty live
  | (M, removed) :: rest =>
      check_interpretation live M removed && check_stages (without (map fst removed) live) rest
  end.

Definition check_termination (R : system) (from : start) (c : claim) (p : termination) : bool :=
  let live := possible R (originals R) in
  forallb is_closed (originals R) && check_stages live p &&
  match c, p with
  | Ast, _ => true
  | Sast, [(_, removed)] => all_on_average removed live
  | _, _ => false
  end.

Lemma stages_sound R p : forall live t, check_stages live p = true -> ends (moves R live) false t.
Proof.
  induction p as [|[M removed] p IH]; simpl; intros live t H.
  - destruct live; [|easy]. apply ends_step. now intros d [].
  - split_tests. eapply interpretation_sound; eauto.
Qed.

Theorem checked_ast R p : well_formed R -> check_termination R AllTerms Ast p = true -> forall t, ast R t.
Proof.
  unfold check_termination. intros WF H t. split_tests.
  apply (succeeds_sound R (moves R (possible R (originals R))) (step_move R WF H) false).
  eapply stages_sound; eauto.
Qed.

Theorem checked_sast R p : well_formed R -> check_termination R AllTerms Sast p = true -> forall t, sast R t.
Proof.
  unfold check_termination. intros WF H t. destruct p as [|[M removed] [|]]; simpl in H; split_tests; try easy.
  apply (succeeds_sound R (moves R (possible R (originals R))) (step_move R WF H) true).
  eapply interpretation_sound; eauto.
Qed.

Theorem check_termination_sound R from c p :
  well_formed R -> check_termination R from c p = true -> holds R from c.
Proof.
  intros WF H. split; auto. destruct c; eauto using checked_ast, checked_sast;
    unfold check_termination in H; now split_tests.
Qed.
