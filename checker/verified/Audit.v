(** The theorems say what [Statement.v] says, about the function that [Extract.v] extracts. [build] reads
    what they assume. *)

From Meander Require Statement Soundness Examples.

Definition checker : Statement.sound Soundness.check := Soundness.check_sound.
Definition retry : Statement.retry_is_past := Examples.retry_example.
Definition walk : Statement.walk_is_ast_but_not_past := Examples.walk_example.

Print Assumptions checker.
Print Assumptions retry.
Print Assumptions walk.
