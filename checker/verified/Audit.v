(** The theorems say what [Statement.v] says, about the function that [Extract.v] extracts. [audit] reads
    what they assume. Each name is written in full, so that no other file can stand in for it. *)

Require Meander.Statement Meander.theory.Soundness Meander.theory.Examples.

Definition checker : Meander.Statement.sound Meander.theory.Soundness.check :=
  Meander.theory.Soundness.check_sound.
Definition retry : Meander.Statement.retry_is_past := Meander.theory.Examples.retry_example.
Definition walk : Meander.Statement.walk_is_ast_but_not_past := Meander.theory.Examples.walk_example.

Print Assumptions checker.
Print Assumptions retry.
Print Assumptions walk.
