(** Variables, substitutions and matching. *)

From Meander Require Export Lists.

Section Induction.
  Variable P : term -> Prop.
  Hypothesis for_var : forall x, P (Var x).
  Hypothesis for_fun : forall f args, (forall a, In a args -> P a) -> P (Fun f args).

  Lemma term_induction : forall t, P t.
  Proof.
    fix recur 1. intros [x|f args]; [apply for_var|apply for_fun].
    induction args as [|b args IH]; intros a H; [destruct H|].
    destruct H as [<-|H]; [apply recur|now apply IH].
  Qed.
End Induction.

Fixpoint same (t u : term) : bool :=
  match t, u with
  | Var x, Var y => Pos.eqb x y
  | Fun f args, Fun g others =>
      Pos.eqb f g &&
      (fix go args others :=
         match args, others with
         | [], [] => true
         | a :: args, b :: others => same a b && go args others
         | _, _ => false
         end) args others
  | _, _ => false
  end.

Lemma same_eq t u : same t u = true <-> t = u.
Proof.
  revert u. induction t as [x|f args IH] using term_induction; intros [y|g others]; simpl;
    try easy; rewrite ?andb_true_iff, Pos.eqb_eq; [split; congruence|].
  match goal with |- _ /\ ?go args others = true <-> _ =>
    enough (go args others = true <-> args = others) as -> end.
  { split; [now intros [-> ->]|now intros [= -> ->]]. }
  revert others. induction args as [|a args IHargs]; intros [|b others]; try easy.
  rewrite andb_true_iff, IH, IHargs by auto with datatypes. intuition congruence.
Qed.

(** The variables from left to right, each as often as it occurs. *)
Fixpoint vars (t : term) : list name :=
  match t with Var x => [x] | Fun _ args => flat_map vars args end.

Definition is_var (t : term) : bool := match t with Var _ => true | _ => false end.

Definition compose (σ τ : name -> term) (x : name) : term := subst τ (σ x).

Definition rebind (σ : name -> term) (x : name) (t : term) (y : name) : term :=
  if Pos.eqb y x then t else σ y.

Lemma subst_ext σ τ t : (forall x, In x (vars t) -> σ x = τ x) -> subst σ t = subst τ t.
Proof.
  induction t as [x|f args IH] using term_induction; simpl; intros H; auto.
  f_equal. apply map_ext_in. eauto using in_flat.
Qed.

Lemma subst_var t : subst Var t = t.
Proof.
  induction t as [x|f args IH] using term_induction; simpl; auto.
  f_equal. rewrite <- map_id. now apply map_ext_in.
Qed.

Lemma subst_subst σ τ t : subst τ (subst σ t) = subst (compose σ τ) t.
Proof.
  induction t as [x|f args IH] using term_induction; simpl; auto.
  f_equal. rewrite map_map. now apply map_ext_in.
Qed.

Lemma vars_subst σ t : vars (subst σ t) = flat_map (fun x => vars (σ x)) (vars t).
Proof.
  induction t as [x|f args IH] using term_induction; simpl; [now rewrite app_nil_r|].
  induction args; simpl; auto. rewrite flat_map_app, IH, IHargs; auto with datatypes.
Qed.

Lemma subterms_self t : In t (subterms t).
Proof. destruct t; simpl; auto. Qed.

Lemma subterms_trans t u v : In u (subterms t) -> In v (subterms u) -> In v (subterms t).
Proof.
  induction t as [x|f args IH] using term_induction; intros [<-|H] Hv; auto; [easy|].
  right. apply in_flat_map in H as (a & Ha & H). eauto using in_flat.
Qed.

Lemma subterms_argument t a : In a (arguments t) -> In a (subterms t).
Proof. destruct t; simpl; [easy|]. eauto using in_flat, subterms_self. Qed.

Lemma subterms_subst σ t u : In u (subterms t) -> In (subst σ u) (subterms (subst σ t)).
Proof.
  induction t as [x|f args IH] using term_induction; intros [<-|H]; try apply subterms_self; [easy|].
  right. apply in_flat_map in H as (a & Ha & H). eauto using in_flat, in_map.
Qed.

Lemma subterms_var t x : In x (vars t) -> In (Var x) (subterms t).
Proof.
  induction t as [y|f args IH] using term_induction; simpl; [intros [->|[]]; auto|].
  intros (a & Ha & H)%in_flat_map. eauto using in_flat.
Qed.

Lemma symbols_subst σ t f :
  In f (symbols (subst σ t)) -> In f (symbols t) \/ exists x, In f (symbols (σ x)).
Proof.
  unfold symbols. induction t as [x|g args IH] using term_induction; [eauto|].
  simpl. rewrite map_length. intros [H|(u & Hu & H)%in_flat_map]; auto.
  apply in_flat_map in Hu as (? & (a & <- & Ha)%in_map_iff & Hu).
  destruct (IH a Ha) as [(v & ? & ?)%in_flat_map|]; eauto 6 using in_flat.
Qed.

(** A substitution as a certificate writes it. *)
Definition bindings := list (name * term).

Definition image (entries : bindings) (x : name) : term :=
  match lookup entries x with Some t => t | None => Var x end.

Lemma image_cases (P : term -> Prop) entries x :
  P (Var x) -> (forall t, In (x, t) entries -> P t) -> P (image entries x).
Proof. unfold image. pose proof (lookup_in entries x). destruct (lookup entries x); auto. Qed.

(** What stands in [t] at the variables of the pattern. *)
Fixpoint guess (pattern t : term) : bindings :=
  match pattern with
  | Var x => [(x, t)]
  | Fun _ parts =>
      (fix go parts args :=
         match parts, args with
         | p :: parts, a :: args => guess p a ++ go parts args
         | _, _ => []
         end) parts (arguments t)
  end.

Definition matches (pattern t : term) : bool := same (subst (image (guess pattern t)) pattern) t.

Lemma guess_instance σ pattern : guess pattern (subst σ pattern) = map (fun x => (x, σ x)) (vars pattern).
Proof.
  induction pattern as [x|f parts IH] using term_induction; simpl; auto.
  induction parts; simpl; auto. rewrite map_app, IH, IHparts; auto with datatypes.
Qed.

Lemma matches_iff pattern t : matches pattern t = true <-> exists σ, t = subst σ pattern.
Proof.
  unfold matches. rewrite same_eq. split; [eauto|]. intros [σ ->]. rewrite guess_instance.
  apply subst_ext. intros x. unfold image. induction (vars pattern) as [|y l IH]; simpl; [easy|].
  destruct (Pos.eqb_spec x y); intuition congruence.
Qed.

Definition same_symbol (f g : name * nat) : bool := Pos.eqb (fst f) (fst g) && Nat.eqb (snd f) (snd g).

Lemma same_symbol_eq f g : same_symbol f g = true <-> f = g.
Proof.
  destruct f, g. unfold same_symbol. simpl. rewrite andb_true_iff, Pos.eqb_eq, Nat.eqb_eq.
  intuition congruence.
Qed.
