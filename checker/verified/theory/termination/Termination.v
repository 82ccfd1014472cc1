(** Proofs of termination. *)

From Meander Require Export Stages Unfoldings StartCase.

Record termination := {
  through_innermost : bool;
  layered : bool;
  start_symbol : name;
  unfoldings : list unfolding;
  stages : list stage
}.

Definition strategy_of (R : system) (p : termination) : system :=
  if through_innermost p then innermost_of R else R.

(** The system that the stages are about. *)
Definition setting (R : system) (from : start) (p : termination) : system :=
  match from with OneTerm t => with_start (strategy_of R p) (start_symbol p) t | _ => strategy_of R p end.

Definition unfolded_cases (S : system) (p : termination) : list case :=
  fold_left (after_unfolding S) (unfoldings p) (possible S (originals S)).

Definition needs_calls (from : start) (p : termination) : bool :=
  match from with OneTerm _ => true | _ => false end ||
  existsb (fun s => match s with Interpretation _ _ => false | _ => true end) (stages p).

Definition idle_cases (calls : case -> term -> list nat) (cases : list case) (from : start)
    (p : termination) : list nat :=
  match from with OneTerm t => unreached_from calls cases (start_source (start_symbol p) t) | _ => [] end.

Definition check_setting (R : system) (from : start) (counting : bool) (p : termination) : bool :=
  let S := setting R from p in
  forallb is_closed (originals S) && check_unfoldings S (possible S (originals S)) (unfoldings p) &&
  let cases := unfolded_cases S p in
  let calls := look_up S cases (if needs_calls from p then call_table S cases else []) in
  let check := check_stages S calls (layered p && negb (innermost S)) in
  match from with
  | AllTerms => check true counting cases (stages p)
  | BasicTerms => check false counting cases (stages p)
  | OneTerm t =>
      let idle := idle_cases calls cases from p in
      is_new (strategy_of R p) (start_symbol p) t &&
        never_reaches calls cases (start_source (start_symbol p) t) idle &&
      check false counting (without idle cases) (stages p)
  end.

Definition has_no_chance (R : system) : bool := forallb (fun r => Nat.eqb (length (rhs r)) 1) (rules R).

Definition check_termination (R : system) (from : start) (c : claim) (p : termination) : bool :=
  forallb is_closed (originals R) && (negb (through_innermost p) || is_independent R) &&
  match c with
  | Ast => check_setting R from false p
  | Sast => check_setting R from (negb (has_no_chance R)) p
  | NotPast | NotAst | EndsWithAtMost _ => false
  end.

(** For all terms, the signature plays no part. *)
Definition may_start (R : system) (from : start) (t : term) : Prop := from = AllTerms \/ starts R from t.

Lemma basic_normal R t : well_formed R -> starts R BasicTerms t -> forall a, In a (arguments t) -> normal R a.
Proof.
  intros WF (_ & _ & H) a Ha r σ Hr Hin. destruct (WF r Hr) as [Hl _].
  destruct (lhs r) as [|f args] eqn:E; [easy|].
  apply (H (f, length args)).
  - apply (in_flat _ _ _ _ Ha), (in_flat _ _ _ _ Hin). simpl. rewrite map_length. auto.
  - apply (in_flat _ _ _ _ Hr). rewrite E. now left.
Qed.

Lemma renaming_vars σ τ t : t = subst τ (subst σ t) -> forall x, In x (vars t) -> is_var (σ x) = true.
Proof.
  rewrite subst_subst. rewrite <- (subst_var t) at 1. intros E x Hx%(subst_agree _ _ _ E).
  unfold compose in Hx.
  now destruct (σ x).
Qed.

Lemma setting_sound R from b p t WF closed :
  check_setting R from b p = true -> may_start (strategy_of R p) from t ->
    succeeds (steps (strategy_of R p) WF closed) b t.
Proof.
  unfold check_setting. intros [[Hclosed Hunfold]%andb_prop H]%andb_prop Ht. cbv zeta in H.
  set (S := setting R from p) in *. set (calls := look_up _ _ _) in H.
  assert (WF' : well_formed S) by (destruct from; auto; now apply with_start_well_formed).
  assert (Hcalls : foresees S calls (unfolded_cases S p)).
  { intros c σ u callee. unfold calls.
    destruct (needs_calls from p); rewrite ?look_up_callees, ?look_up_empty; now apply callees_complete. }
  clearbody calls. destruct from as [| |u].
  - apply (unfoldings_sound _ _ _ _ _ _ Hunfold).
    now apply (stages_sound S calls WF' Hclosed _ _ _ _ _ t Hcalls H).
  - apply (unfoldings_sound _ _ _ _ _ _ Hunfold), (stages_sound S calls WF' Hclosed _ _ _ _ _ t Hcalls H).
    intros _. destruct Ht; [easy|]. now apply basic_normal.
  - destruct Ht as [|[[σ ->] [τ E]]]; [easy|]. pose proof (renaming_vars _ _ _ E) as Hσ.
    apply andb_prop in H as [[Hnew Hidle]%andb_prop H].
    assert (Hargs : forall a, In a (arguments (subst σ (start_source (start_symbol p) u))) -> normal S a).
    { intros [] Ha%start_arguments; auto; [now apply normal_var|easy]. }
    apply (start_sound _ (start_symbol p) u σ WF closed WF' Hclosed Hnew Hσ),
      (unfoldings_sound _ _ _ _ _ _ Hunfold).
    apply (reached_sound S calls _ _ _ σ b WF' Hcalls Hidle eq_refl Hargs).
    now apply (stages_sound S calls WF' Hclosed _ _ _ _ _ _ (foresees_part _ _ _ _ Hcalls) H).
Qed.

Lemma termination_sound R from c p t :
  well_formed R -> check_termination R from c p = true -> may_start R from t ->
  match c with Sast => sast R t | Ast => ast R t | _ => False end.
Proof.
  intros WF [[closed Hfull]%andb_prop H]%andb_prop Ht.
  assert (Hsucceeds : forall b, check_setting R from b p = true -> succeeds (steps R WF closed) b t).
  { intros b Hb. pose proof (fun WF closed => setting_sound R from b p t WF closed Hb) as Hsetting.
    unfold strategy_of in Hsetting. destruct (through_innermost p); auto. destruct (innermost R) eqn:E.
    - destruct R as [l i]. simpl in E. subst i. now apply Hsetting.
    - now apply innermost_to_full, Hsetting. }
  pose proof (succeeds_sound R (steps R WF closed) (fun _ _ H => H)) as Hsound.
  destruct c; try easy; apply Hsucceeds in H; [apply (Hsound true)|now apply (Hsound false)].
  destruct (has_no_chance R) eqn:E; auto. apply surely_in_time, without_chance; auto.
  intros ? ? (C & r & σ & Hr%(forallb_in E)%Nat.eqb_eq & _ & _ & ->)%step_plug. unfold dmap.
  now rewrite map_length.
Qed.

Theorem check_termination_sound R from c p :
  well_formed R -> check_termination R from c p = true -> holds R from c.
Proof.
  intros WF H. split; auto.
  pose proof (fun t Ht => termination_sound R from c p t WF H Ht) as Hsound.
  destruct c; auto; unfold check_termination in H; now rewrite andb_false_r in H.
Qed.

Corollary checked_ast R p : well_formed R -> check_termination R AllTerms Ast p = true -> forall t, ast R t.
Proof. intros WF H t. apply (termination_sound R _ _ p t WF H). now left. Qed.

Corollary checked_sast R p : well_formed R -> check_termination R AllTerms Sast p = true -> forall t, sast R t.
Proof. intros WF H t. apply (termination_sound R _ _ p t WF H). now left. Qed.

Definition by_interpretations (l : list (measure * list removal)) : termination :=
  {| through_innermost := false; layered := false; start_symbol := xH; unfoldings := [];
     stages := map (fun o => Interpretation (fst o) (snd o)) l |}.
