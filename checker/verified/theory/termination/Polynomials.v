(** Polynomials with rational coefficients. Like monomials are added up, but nothing rests on that. *)

From Meander Require Export Steps.

Definition polynomial (X : Type) := dist (list X).

Fixpoint product {X} (env : X -> Q) (factors : list X) : Q :=
  match factors with [] => 1 | x :: rest => env x * product env rest end.

Definition evaluate {X} (env : X -> Q) (p : polynomial X) : Q := mean p (product env).

Lemma product_le {X} (env other : X -> Q) m :
  (forall x, 0 <= env x <= other x) -> 0 <= product env m <= product other m.
Proof. intros H. induction m as [|x m IH]; simpl; [lra|]. specialize (H x). nra. Qed.

Lemma product_nonneg {X} (env : X -> Q) m : (forall x, 0 <= env x) -> 0 <= product env m.
Proof. intros H. apply (product_le env env). split; [auto|lra]. Qed.

Lemma product_eq {X} (env other : X -> Q) m :
  (forall x, In x m -> env x == other x) -> product env m == product other m.
Proof. induction m as [|x m IH]; simpl; intros H; [lra|]. rewrite IH, H by auto. lra. Qed.

(** A variable, and a part of its value. *)
Definition unknown := (name * nat)%type.

Fixpoint insert_factor (x : unknown) (m : list unknown) : list unknown :=
  match m with
  | [] => [x]
  | y :: rest =>
      if (if Pos.eqb (fst x) (fst y) then Nat.leb (snd x) (snd y) else Pos.ltb (fst x) (fst y))
      then x :: m else y :: insert_factor x rest
  end.

Fixpoint same_factors (m k : list unknown) : bool :=
  match m, k with
  | [], [] => true
  | x :: m, y :: k => same_symbol x y && same_factors m k
  | _, _ => false
  end.

Fixpoint add_monomial (c : Q) (m : list unknown) (p : polynomial unknown) : polynomial unknown :=
  match p with
  | [] => [(lowest c, m)]
  | (b, k) :: rest => if same_factors m k then (lowest (c + b), k) :: rest else (b, k) :: add_monomial c m rest
  end.

(** [c · m · p + q] *)
Definition add_multiple (c : Q) (m : list unknown) (p q : polynomial unknown) : polynomial unknown :=
  fold_right (fun o => add_monomial (c * fst o) (fold_right insert_factor (snd o) m)) q p.

Definition times (p q : polynomial unknown) : polynomial unknown :=
  fold_right (fun o => add_multiple (fst o) (snd o) q) [] p.

Definition weighted_sum {A} (d : dist A) (f : A -> polynomial unknown) : polynomial unknown :=
  fold_right (fun o => add_multiple (fst o) [] (f (snd o))) [] d.

Definition substitute {X} (f : X -> polynomial unknown) (p : polynomial X) : polynomial unknown :=
  weighted_sum p (fold_right (fun x => times (f x)) [(1, [])]).

Definition constant (p : polynomial unknown) : Q := average p (product (fun _ => 0)).

Definition never_negative (p : polynomial unknown) : bool := forallb (fun o => Qle_bool 0 (fst o)) p.

Section Evaluation.
  Variable env : unknown -> Q.

  Lemma same_factors_eq m : forall k, same_factors m k = true -> m = k.
  Proof.
    induction m; intros [|y k]; simpl; try easy. intros [->%same_symbol_eq ->%IHm]%andb_prop. easy.
  Qed.

  Lemma product_merge m k : product env (fold_right insert_factor k m) == product env m * product env k.
  Proof.
    induction m as [|x m IH]; simpl; [lra|]. rewrite <- Qmult_assoc, <- IH.
    generalize (fold_right insert_factor k m). clear. induction l as [|y l IH]; simpl; [lra|].
    destruct (if Pos.eqb _ _ then _ else _); simpl; rewrite ?IH; lra.
  Qed.

  Lemma evaluate_monomial c m p : evaluate env (add_monomial c m p) == c * product env m + evaluate env p.
  Proof.
    unfold evaluate. induction p as [|[b k] p IH]; simpl; [rewrite lowest_eq; lra|].
    destruct (same_factors m k) eqn:E; simpl; [|lra]. apply same_factors_eq in E as ->. rewrite lowest_eq. lra.
  Qed.

  Lemma evaluate_multiple c m p q :
    evaluate env (add_multiple c m p q) == c * product env m * evaluate env p + evaluate env q.
  Proof.
    induction p as [|[b k] p IH]; simpl; [|rewrite evaluate_monomial, IH, product_merge];
      unfold evaluate; simpl; lra.
  Qed.

  Lemma evaluate_times p q : evaluate env (times p q) == evaluate env p * evaluate env q.
  Proof.
    induction p as [|[b k] p IH]; simpl; [|rewrite evaluate_multiple, IH]; unfold evaluate; simpl; lra.
  Qed.

  Lemma evaluate_sum {A} (d : dist A) f :
    evaluate env (weighted_sum d f) == mean d (fun a => evaluate env (f a)).
  Proof. induction d as [|[b a] d IH]; simpl; [easy|]. rewrite evaluate_multiple, IH. simpl. lra. Qed.

  Lemma evaluate_substitute {X} f (other : X -> Q) p :
    (forall x, evaluate env (f x) == other x) -> evaluate env (substitute f p) == evaluate other p.
  Proof.
    intros H. unfold substitute. rewrite evaluate_sum. apply mean_eq. intros _ m _.
    induction m as [|x m IH]; simpl; [easy|]. now rewrite evaluate_times, IH, H.
  Qed.

  Lemma constant_least p :
    (forall x, 0 <= env x) -> never_negative p = true -> 0 <= constant p <= evaluate env p.
  Proof.
    intros Henv. unfold constant, evaluate. rewrite average_mean.
    induction p as [|[b m] p IH]; simpl; intros H; [lra|]. read_tests. specialize (IH ltac:(assumption)).
    assert (0 <= product (fun _ => 0) m <= product env m); [|nra]. apply product_le. split; [lra|auto].
  Qed.
End Evaluation.
