(** The checker, and the theorem of [Statement.v]. *)

From Meander Require Import Indexed Termination.
From Meander Require Export Disproofs.

Inductive proof := Disproves (d : disproof) | DisprovesIndexed (d : indexed_proof) | Proves (p : termination).

Definition is_meaningful (R : system) (from : start) (c : claim) : bool :=
  (negb (innermost R) && forallb (fun r => Nat.eqb (length (rhs r)) 1) (rules R) ||
   forallb (fun r => every (rhs r) (fun t => subset (vars t) (vars (lhs r)))) (rules R)) &&
  match from, c with OneTerm t, (NotPast | NotAst | EndsWithAtMost _) => is_native R t | _, _ => true end.

Lemma is_meaningful_sound R from c : is_meaningful R from c = true -> meaningful R from c.
Proof.
  intros [Hrules Hstart]%andb_prop. split; [|destruct from, c; auto; now apply is_native_sound].
  apply orb_prop in Hrules as [[Hfull%negb_true_iff H]%andb_prop|H]; [left|right].
  - split; auto. intros r Hr. apply Nat.eqb_eq, (forallb_in H Hr).
  - intros r p t x Hr Ht Hx. apply subterms_var, (subset_incl _ _ (every_all (forallb_in H Hr) p t Ht)).
    clear - Hx. induction t as [y|f args IH] using term_induction; destruct Hx as [E|Hx]; try easy.
    + injection E as ->. now left.
    + apply in_flat_map in Hx as (a & ? & ?). simpl. eauto using in_flat.
Qed.

Definition check (R : system) (from : start) (c : claim) (p : proof) : bool :=
  is_well_formed R && is_meaningful R from c &&
  match p, c with
  | Disproves d, _ => check_disproof R from c d
  | DisprovesIndexed d, NotAst => check_indexed R from true d
  | DisprovesIndexed d, NotPast => check_indexed R from false d
  | DisprovesIndexed _, _ => false
  | Proves p, _ => check_termination R from c p
  end.

(** The bound of the product rule. It means nothing until [check] has accepted it as a claim. *)
Definition stated_bound (d : disproof) : option Q :=
  match by_rule d, entry d with
    Product _ z, Some tr => Some (expected_product (kinds d) z tr) | _, _ => None end.

Theorem check_sound : sound check.
Proof.
  intros R from c p [[WF%is_well_formed_sound ?%is_meaningful_sound]%andb_prop Hp]%andb_prop. split; auto.
  destruct p as [d|d|p].
  - now apply check_disproof_sound with d.
  - split; auto. destruct c; try easy;
      apply check_indexed_sound in Hp as (t & ? & ?); eauto using fails_not_past, fails_not_ast.
  - now apply check_termination_sound with p.
Qed.
