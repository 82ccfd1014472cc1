(** The two examples of [Statement.v], each by a small certificate. *)

From Meander Require Import Termination.
From Meander Require Drift.

(** The toss has the size 1, which halves on average. *)
Theorem retry_example : retry_is_past.
Proof.
  apply sast_past, (checked_sast _
    (by_interpretations [(measure_of 1 [((1%positive, O), [[]; [(1, [])]])], [(1%nat, None)])]));
    [apply is_well_formed_sound|]; now vm_compute.
Qed.

Section NotPast.
  Import Drift.

  Let x := Var 1%positive.
  Let g t := Fun 1%positive [t].
  Let R := {| rules := [{| lhs := g x; rhs := [(1 # 2, x); (1 # 2, g (g x))] |}]; innermost := false |}.
  Let on (π : position) (t : term) : mark :=
    {| place := π; target := 0; amount := Fixed 0; matcher := [(1%positive, t)]; pump_steps := []; closing_steps := [] |}.

  (** A round leaves one token on average. *)
  Lemma walk_not_past : ~ past R (g x).
  Proof.
    set (round := Node 1 (g x) {| rule_index := 0; redex := []; extra := [] |}
      [Leaf (1 # 2) {| content := x; marks := [] |};
       Leaf (1 # 2) {| content := g (g x); marks := [on [O] x; on [] (g x)] |}]).
    assert (WF : well_formed R) by (apply is_well_formed_sound; now vm_compute).
    destruct (drift_refutes R [{| weight := 1; stated_sum := 1; pumps := []; body := round |}] false InnerFirst WF)
      as [_ H]; [now vm_compute|].
    apply (fails_not_past R WF), (H (on [] x)); [simpl; lia|now vm_compute].
  Qed.
End NotPast.

(** Each [g] adds 1 to the size, which stays level on average and falls in the first outcome. *)
Theorem walk_example : walk_is_ast_but_not_past.
Proof.
  split; [|apply walk_not_past].
  apply (checked_ast _
    (by_interpretations [(measure_of 1 [((1%positive, 1%nat), [[]; [(1, [(0, 1)%nat]); (1, [])]])], [(1%nat, Some O)])]));
    [apply is_well_formed_sound|]; now vm_compute.
Qed.
