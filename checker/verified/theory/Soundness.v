(** The checker, and the theorem of [Statement.v]. *)

From Meander Require Export Disproofs.

Inductive proof := Disproves (d : disproof).

Definition check (R : system) (from : start) (c : claim) (p : proof) : bool :=
  is_well_formed R && match p with Disproves d => check_disproof R from c d end.

(** The bound of the product rule. It means nothing until [check] has accepted it as a claim. *)
Definition stated_bound (d : disproof) : option Q :=
  match by_rule d, entry d with Product _ z, Some tr => Some (expected_product (kinds d) z tr) | _, _ => None end.

Theorem check_sound : sound check.
Proof. intros R from c [d] [WF%is_well_formed_sound H]%andb_prop. now apply check_disproof_sound with d. Qed.
