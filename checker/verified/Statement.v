(** What [CERTIFIED] means. This file has no proof, and depends only on Coq's lists and rationals. *)

From Coq Require Export List QArith.
Export ListNotations.
Open Scope Q_scope.

(** * Terms *)

Definition name := positive.

Inductive term := Var (x : name) | Fun (f : name) (args : list term).

Definition arguments (t : term) : list term :=
  match t with Var _ => [] | Fun _ args => args end.

Fixpoint subst (σ : name -> term) (t : term) : term :=
  match t with Var x => σ x | Fun f args => Fun f (map (subst σ) args) end.

Fixpoint subterms (t : term) : list term :=
  t :: match t with Var _ => [] | Fun _ args => flat_map subterms args end.

(** A symbol is a name with an arity. A variable has none. *)
Definition head (t : term) : list (name * nat) :=
  match t with Var _ => [] | Fun f args => [(f, length args)] end.

Definition symbols (t : term) : list (name * nat) := flat_map head (subterms t).

(** * Rules *)

(** Outcomes with their probabilities. The same outcome may come twice. *)
Definition dist (A : Type) := list (Q * A).

Definition dmap {A B} (f : A -> B) (d : dist A) : dist B := map (fun o => (fst o, f (snd o))) d.

Fixpoint mean {A} (d : dist A) (f : A -> Q) : Q :=
  match d with [] => 0 | (p, a) :: rest => p * f a + mean rest f end.

Definition distribution {A} (d : dist A) : Prop :=
  (forall p a, In (p, a) d -> 0 < p) /\ mean d (fun _ => 1) == 1.

Record rule := { lhs : term; rhs : dist term }.

Record system := { rules : list rule; innermost : bool }.

Definition well_formed (R : system) : Prop :=
  forall r, In r (rules R) -> head (lhs r) <> [] /\ distribution (rhs r).

(** * Steps *)

Definition normal (R : system) (t : term) : Prop :=
  forall r σ, In r (rules R) -> ~ In (subst σ (lhs r)) (subterms t).

(** A variable that occurs only on the right of a rule may become any term. *)
Inductive step (R : system) : term -> dist term -> Prop :=
| step_root r σ :
    In r (rules R) ->
    (innermost R = true -> Forall (normal R) (arguments (subst σ (lhs r)))) ->
    step R (subst σ (lhs r)) (dmap (subst σ) (rhs r))
| step_below f before t after d :
    step R t d ->
    step R (Fun f (before ++ t :: after)) (dmap (fun u => Fun f (before ++ u :: after)) d).

(** * Strategies *)

(** A strategy sees which outcomes have come so far, by their indices, and the current term. It takes
    a step, or stops with [[]]. With a first term, that is a rewrite sequence tree. *)
Definition strategy := list nat -> term -> dist term.

Definition legal (R : system) (s : strategy) : Prop :=
  forall history t, s history t = [] \/ step R t (s history t).

Fixpoint numbered (i : nat) (d : dist term) : dist (nat * term) :=
  match d with [] => [] | (p, t) :: rest => (p, (i, t)) :: numbered (S i) rest end.

(** The probability that the strategy takes at least [n] steps from [t]. *)
Fixpoint alive (s : strategy) (t : term) (n : nat) : Q :=
  match n with
  | O => 1
  | S n => mean (numbered 0 (s [] t)) (fun o => alive (fun h => s (fst o :: h)) (snd o) n)
  end.

(** [a 1 + … + a n]. For [alive], that is the expected number of steps among the first [n]. *)
Fixpoint total (a : nat -> Q) (n : nat) : Q :=
  match n with O => 0 | S n => total a n + a (S n) end.

(** * Termination, from one term *)

Definition ast (R : system) (t : term) : Prop :=
  forall s, legal R s -> forall ε, 0 < ε -> exists n, alive s t n < ε.

Definition past (R : system) (t : term) : Prop :=
  forall s, legal R s -> exists bound, forall n, total (alive s t) n <= bound.

Definition sast (R : system) (t : term) : Prop :=
  exists bound, forall s, legal R s -> forall n, total (alive s t) n <= bound.

Definition may_end_with_at_most (R : system) (t : term) (p : Q) : Prop :=
  exists s, legal R s /\ forall n, 1 - p <= alive s t n.

(** * Claims *)

Definition signature (R : system) : list (name * nat) :=
  flat_map (fun r => flat_map symbols (lhs r :: map snd (rhs r))) (rules R).

Definition defined (R : system) : list (name * nat) := flat_map (fun r => head (lhs r)) (rules R).

Inductive start := AllTerms | BasicTerms | OneTerm (t : term).

(** A term stands for itself under any names of its variables. *)
Definition starts (R : system) (from : start) (t : term) : Prop :=
  match from with
  | AllTerms => incl (symbols t) (signature R)
  | BasicTerms =>
      incl (symbols t) (signature R) /\ (exists f, In f (head t) /\ In f (defined R)) /\
      forall f, In f (flat_map symbols (arguments t)) -> ~ In f (defined R)
  | OneTerm u => (exists σ, t = subst σ u) /\ (exists σ, u = subst σ t)
  end.

Inductive claim := Sast | Ast | NotPast | NotAst | EndsWithAtMost (p : Q).

(** A proof for all terms also holds for those with further symbols. *)
Definition holds (R : system) (from : start) (c : claim) : Prop :=
  well_formed R /\
  match c with
  | Sast => forall t, from = AllTerms \/ starts R from t -> sast R t
  | Ast => forall t, from = AllTerms \/ starts R from t -> ast R t
  | NotPast => exists t, starts R from t /\ ~ past R t
  | NotAst => exists t, starts R from t /\ ~ ast R t
  | EndsWithAtMost p => exists t, starts R from t /\ may_end_with_at_most R t p
  end.

(** A variable stands only on the right of a rule at most in a plain system under full rewriting, and the
    start term of a disproof has no foreign symbol. So the rules' own symbols are enough to refute. *)
Definition meaningful (R : system) (from : start) (c : claim) : Prop :=
  ((innermost R = false /\ forall r, In r (rules R) -> length (rhs r) = 1%nat) \/
   forall r p t x, In r (rules R) -> In (p, t) (rhs r) ->
     In (Var x) (subterms t) -> In (Var x) (subterms (lhs r))) /\
  match from, c with
  | OneTerm t, (NotPast | NotAst | EndsWithAtMost _) => incl (symbols t) (signature R)
  | _, _ => True
  end.

(** * The theorem, which [theory/Soundness.v] proves for the checker

    A certificate is its rules, its start, its claim and a proof. Nothing is assumed of the proof. *)

Definition sound {proof : Type} (check : system -> start -> claim -> proof -> bool) : Prop :=
  forall R from c p, check R from c p = true -> meaningful R from c /\ holds R from c.

(** * Two examples, which [theory/Examples.v] proves, so that no definition above is vacuous *)

Definition retry_is_past : Prop :=
  let '(toss, done) := (Fun 1%positive [], Fun 2%positive []) in
  let retry := {| lhs := toss; rhs := [(1 # 2, toss); (1 # 2, done)] |} in
  past {| rules := [retry]; innermost := false |} toss.

Definition walk_is_ast_but_not_past : Prop :=
  let '(g, x) := (fun t => Fun 1%positive [t], Var 1%positive) in
  let walk := {| lhs := g x; rhs := [(1 # 2, x); (1 # 2, g (g x))] |} in
  let R := {| rules := [walk]; innermost := false |} in
  ast R (g x) /\ ~ past R (g x).
