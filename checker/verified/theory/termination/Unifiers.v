(** Most general unifiers. *)

From Meander Require Export Unification.

(** Robinson's algorithm. Without fuel it answers with what it has found so far. *)
Fixpoint unify (fuel : nat) (todo : equations) (μ : name -> term) : option (name -> term) :=
  match fuel, todo with
  | S fuel, (Fun f args, Fun g others) :: rest =>
      if same_symbol (f, length args) (g, length others) then unify fuel (combine args others ++ rest) μ
      else None
  | S fuel, (Var x, t) :: rest | S fuel, (t, Var x) :: rest =>
      if same t (Var x) then unify fuel rest μ
      else if among x (vars t) then None else unify fuel (eliminate x t rest) (compose μ (rebind Var x t))
  | _, _ => Some μ
  end.

Definition refines (θ μ : name -> term) : Prop := forall x, subst θ (μ x) = θ x.

Lemma refines_subst θ μ t : refines θ μ -> subst θ (subst μ t) = subst θ t.
Proof. intros H. rewrite subst_subst. apply subst_ext. intros x _. apply H. Qed.

Lemma unify_general θ fuel : forall todo μ,
  solves θ todo -> refines θ μ -> exists ν, unify fuel todo μ = Some ν /\ refines θ ν.
Proof.
  induction fuel as [|fuel IH]; intros [|[t u] rest] μ H Hμ; try (now exists μ).
  assert (Hrest : solves θ rest) by (intros ? ? ?; apply H; now right).
  specialize (H t u (or_introl eq_refl)).
  assert (Hvar : forall x v, θ x = subst θ v -> exists ν,
    (if same v (Var x) then unify fuel rest μ else if among x (vars v) then None
     else unify fuel (eliminate x v rest) (compose μ (rebind Var x v))) = Some ν /\ refines θ ν).
  { intros x v E. destruct (same v (Var x)) eqn:Hsame; auto. destruct (among x (vars v)) eqn:Hx.
    - apply among_in, (occurs_check θ), same_eq in Hx; congruence.
    - assert (Hkeep : refines θ (rebind Var x v)).
      { intros y. unfold rebind. now destruct (Pos.eqb_spec y x) as [->|]. }
      apply IH; [|intros y; unfold compose; now rewrite refines_subst].
      intros ? ? ([l r] & [= <- <-] & Hin)%in_map_iff. rewrite !refines_subst; auto. }
  destruct t as [x|f args]; [apply Hvar, H|].
  destruct u as [y|g others]; [apply (Hvar y (Fun f args)); auto|].
  injection H as -> H. cbn [unify]. rewrite (proj2 (same_symbol_eq _ _)).
  - apply IH; auto. intros t u [Hin|Hin]%in_app_or; auto. clear - H Hin. revert others H Hin.
    induction args; intros [|b others]; simpl; try easy. intros [= ? ?] [[= <- <-]|?]; eauto.
  - apply (f_equal (@length _)) in H. rewrite !map_length in H. congruence.
Qed.

Definition unifier (todo : equations) : option (name -> term) := unify unifying_fuel todo Var.

Lemma unifier_general θ todo : solves θ todo -> exists μ, unifier todo = Some μ /\ refines θ μ.
Proof. intros H. now apply unify_general. Qed.

(** Three disjoint copies of the variables. *)
Definition first (x : name) : term := Var (xO x).
Definition second (x : name) : term := Var (xI (xO x)).
Definition third (x : name) : term := Var (xI (xI x)).

Definition joint (σ τ ρ : name -> term) (x : name) : term :=
  match x with xO y => σ y | xI (xO y) => τ y | xI (xI y) => ρ y | _ => Var x end.

Lemma joint_first σ τ ρ t : subst (joint σ τ ρ) (subst first t) = subst σ t.
Proof. now rewrite subst_subst. Qed.

Lemma joint_second σ τ ρ t : subst (joint σ τ ρ) (subst second t) = subst τ t.
Proof. now rewrite subst_subst. Qed.

Lemma joint_third σ τ ρ t : subst (joint σ τ ρ) (subst third t) = subst ρ t.
Proof. now rewrite subst_subst. Qed.

Definition same_head (t u : term) : bool :=
  match t, u with Fun f args, Fun g others => same_symbol (f, length args) (g, length others) | _, _ =>
    false end.

Lemma same_head_instances σ τ t u :
  is_var t = false -> is_var u = false -> subst σ t = subst τ u -> same_head t u = true.
Proof.
  destruct t, u; try easy. intros _ _ [= -> E%(f_equal (@length _))]. rewrite !map_length in E.
  apply same_symbol_eq. congruence.
Qed.
