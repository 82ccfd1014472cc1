(** The checker as OCaml. Each directive here is trusted: it replaces a definition by code that must
    compute the same. [program/metered.ml] has that code where it counts work. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt ExtrOcamlNatBigInt Arith ZArith.
Require Meander.Statement Meander.theory.Soundness.

Extraction Blacklist List String Q.
Set Extraction KeepSingleton.

Extract Inductive Meander.Statement.term => "Metered.term" [ "Metered.Var" "Metered.Fun" ] "Metered.visit".

Extract Constant Pos.eqb => "Metered.equal".
Extract Constant Pos.eq_dec => "Metered.equal".
Extract Constant Pos.mul => "Metered.mul".
Extract Constant Z.mul => "Metered.mul".
Extract Constant Z.gcd => "Metered.gcd".
Extract Constant Z.ggcd => "Metered.ggcd".
Extract Constant Z.of_nat => "(fun n -> n)".
Extract Constant Z.to_nat => "Big_int_Z.(max_big_int zero_big_int)".
Extract Constant Pos.to_nat => "(fun p -> p)".
Extract Constant Pos.of_succ_nat => "Big_int_Z.succ_big_int".
Extract Constant Pos.of_nat => "Big_int_Z.(max_big_int unit_big_int)".

(** The library has each of these twice. *)
Extract Constant Init.Nat.eqb => "Metered.equal".
Extract Constant PeanoNat.Nat.eqb => "Metered.equal".
Extract Constant Init.Nat.leb => "Big_int_Z.le_big_int".
Extract Constant PeanoNat.Nat.leb => "Big_int_Z.le_big_int".
Extract Constant Init.Nat.add => "Big_int_Z.add_big_int".
Extract Constant PeanoNat.Nat.add => "Big_int_Z.add_big_int".
Extract Constant Init.Nat.mul => "Metered.mul".
Extract Constant PeanoNat.Nat.mul => "Metered.mul".
Extract Constant Init.Nat.max => "Big_int_Z.max_big_int".
Extract Constant PeanoNat.Nat.max => "Big_int_Z.max_big_int".

Separate Extraction Meander.theory.Soundness.check Meander.theory.Soundness.stated_bound.
