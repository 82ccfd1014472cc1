(** The table of the proof rules that disprove. *)

From Meander Require Export Closing ContextPumping Duplication Exponential Growth NormalArguments Product
    TwoCounters.

(** Whether the kinds meet the rule's conditions, and the marks at which an entry may end. *)
Definition judge (R : system) (strict : bool) (r : proof_rule) (Ks : list kind) :
  bool * (mark -> term -> bool) :=
  match r, Ks with
  | Drift order, _ => (check_drift R Ks strict order, opens_drift R Ks)
  | NormalArguments first, _ => (check_normal_arguments R Ks strict first, opens_normally R Ks)
  | TwoCounters s1 s2 s12, [K] => (check_two_counters R K strict s1 s2 s12, opens_pair R K)
  | ClosingSubstitution base closing, [K] => (check_closing R K strict base closing, opens_closed R K closing)
  | ContextPumping frame hole base height, [K] =>
      (check_context_pumping R K strict frame hole base height, opens_tower R K)
  | Duplication weights, _ => (negb strict && check_duplication R Ks weights, opens_copies R Ks weights)
  | Growth, _ => (negb strict && check_growth R Ks, opens_growth R Ks)
  | ExponentialValues base pays, _ =>
      (negb strict && check_exponential R Ks base pays, opens_exponential R Ks pays)
  | _, _ => (false, fun _ _ => false)
  end.

Lemma judge_sound R strict r Ks :
  well_formed R -> fst (judge R strict r Ks) = true -> refutes R Ks strict (snd (judge R strict r Ks)).
Proof.
  intros WF. destruct r; simpl; try easy.
  - now apply drift_refutes.
  - now apply normal_arguments_refute.
  - destruct Ks as [|K [|]]; try easy. now apply two_counters_refute.
  - destruct Ks as [|K [|]]; try easy. now apply closing_refutes.
  - destruct Ks as [|K [|]]; try easy. now apply context_pumping_refutes.
  - destruct strict; [easy|]. now apply duplication_refutes.
  - destruct strict; [easy|]. now apply growth_refutes.
  - destruct strict; [easy|]. now apply exponential_refutes.
Qed.

Definition refutes_by (R : system) (from : start) (strict : bool) (d : disproof) : bool :=
  match by_rule d, entry d with
  | Product order z, Some tr => check_product R (kinds d) order z from tr
  | r, _ => let verdict := judge R strict r (kinds d) in fst verdict &&
    is_entered R (kinds d) (snd verdict) from (entry d)
  end.

Lemma refutes_by_sound R from strict d :
  well_formed R -> refutes_by R from strict d = true -> exists t, starts R from t /\ fails R strict t.
Proof.
  intros WF. assert (H : forall r e, let verdict := judge R strict r (kinds d) in
    fst verdict && is_entered R (kinds d) (snd verdict) from e = true -> exists t, starts R from t /\
    fails R strict t).
  { intros r e verdict [?%judge_sound ?]%andb_prop; eauto using entered_fails. }
  unfold refutes_by. destruct (by_rule d) as [| | | | | | | |order z]; try apply H.
  destruct (entry d) as [tr|]; [|apply H].
  intros (? & ? & ?)%product_lasts; auto. exists (top tr). split; auto. apply fails_weaken.
  eexists. split; eauto. exists (1 - expected_product (kinds d) z tr). split; intros; lra.
Qed.

Definition check_disproof (R : system) (from : start) (c : claim) (d : disproof) : bool :=
  match c, by_rule d, entry d with
  | NotAst, _, _ => refutes_by R from true d
  | NotPast, _, _ => refutes_by R from false d
  | EndsWithAtMost p, Product order z, Some tr =>
      check_product R (kinds d) order z from tr && Qle_bool (expected_product (kinds d) z tr) p
  | _, _, _ => false
  end.

Theorem check_disproof_sound R from c d : well_formed R -> check_disproof R from c d = true -> holds R from c.
Proof.
  intros WF H. unfold check_disproof in H. split; auto. destruct c as [| | | |p]; try easy.
  - apply refutes_by_sound in H as (t & ? & ?); eauto using fails_not_past.
  - apply refutes_by_sound in H as (t & ? & ?); eauto using fails_not_ast.
  - destruct (by_rule d); try easy. destruct (entry d) as [tr|]; [|easy].
    apply andb_prop in H as [H Hp%Qle_bool_iff]. apply product_lasts in H as (? & _ & H); auto.
    apply lasts_strategy in H as (s & ? & Hs); auto.
    exists (top tr). split; auto. exists s. split; auto. intros n. specialize (Hs n). lra.
Qed.
