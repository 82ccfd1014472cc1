(** The checker, and the theorem of [Statement.v]. *)

From Meander Require Import Indexed Termination.
From Meander Require Export Disproofs.

Inductive proof := Disproves (d : disproof) | DisprovesIndexed (d : indexed_proof) | Proves (p : termination).

Definition check (R : system) (from : start) (c : claim) (p : proof) : bool :=
  is_well_formed R &&
  match p, c with
  | Disproves d, _ => check_disproof R from c d
  | DisprovesIndexed d, NotAst => has_settled_meaning R && check_indexed R from true d
  | DisprovesIndexed d, NotPast => has_settled_meaning R && check_indexed R from false d
  | DisprovesIndexed _, _ => false
  | Proves p, _ => check_termination R from c p
  end.

(** The bound of the product rule. It means nothing until [check] has accepted it as a claim. *)
Definition stated_bound (d : disproof) : option Q :=
  match by_rule d, entry d with Product _ z, Some tr => Some (expected_product (kinds d) z tr) | _, _ => None end.

Theorem check_sound : sound check.
Proof.
  intros R from c [d|d|p] [WF%is_well_formed_sound H]%andb_prop.
  - now apply check_disproof_sound with d.
  - split; auto. destruct c; try easy; apply andb_prop in H as [_ H];
      apply check_indexed_sound in H as (t & ? & ?); eauto using fails_not_past, fails_not_ast.
  - now apply check_termination_sound with p.
Qed.
