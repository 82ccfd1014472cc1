(** Expressions over parameters, such as [2·n + 1/2·n²·3ᵐ]. *)

From Coq Require Export Arith Qround.
From Meander Require Export Sums.

(** For each parameter [n], a degree and a base: [n^degree · base^n]. They are sorted by name. *)
Definition powers := list (name * (nat * nat)).

Definition expression := list (powers * Q).

Definition numbers := name -> nat.

Fixpoint powers_at (ν : numbers) (m : powers) : nat :=
  match m with [] => 1 | (n, (degree, base)) :: rest => ν n ^ degree * base ^ ν n * powers_at ν rest end%nat.

Definition eval (ν : numbers) (e : expression) : Q := sum e (fun s => snd s * of_nat (powers_at ν (fst s))).

Lemma of_nat_mul n m : of_nat (n * m) == of_nat n * of_nat m.
Proof. unfold of_nat. now rewrite Nat2Z.inj_mul, inject_Z_mult. Qed.

Lemma of_nat_le n m : of_nat n <= of_nat m <-> (n <= m)%nat.
Proof. unfold of_nat, Qle. simpl. lia. Qed.

Lemma of_nat_inj n m : of_nat n == of_nat m -> n = m.
Proof. unfold of_nat, Qeq. simpl. lia. Qed.

Lemma eval_cons ν m c e : eval ν ((m, c) :: e) = c * of_nat (powers_at ν m) + eval ν e.
Proof. reflexivity. Qed.

Lemma eval_nil ν : eval ν [] = 0.
Proof. reflexivity. Qed.

Global Opaque eval.

Fixpoint same_powers (m m' : powers) : bool :=
  match m, m' with
  | [], [] => true
  | (n, (d, b)) :: m, (n', (d', b')) :: m' => Pos.eqb n n' && Nat.eqb d d' && Nat.eqb b b' && same_powers m m'
  | _, _ => false
  end.

Lemma same_powers_eq m : forall m', same_powers m m' = true -> m = m'.
Proof.
  induction m as [|[n [d b]] m IH]; intros [|[n' [d' b']] m']; try easy. simpl.
  rewrite !andb_true_iff, Pos.eqb_eq, !Nat.eqb_eq. now intros [[[-> ->] ->] ->%IH].
Qed.

Fixpoint add_summand (m : powers) (c : Q) (e : expression) : expression :=
  match e with
  | [] => if Qeq_bool c 0 then [] else [(m, lowest c)]
  | (m', c') :: rest =>
      if same_powers m m' then (if Qeq_bool (c + c') 0 then rest else (m, lowest (c + c')) :: rest)
      else (m', c') :: add_summand m c rest
  end.

Lemma eval_add_summand ν m c e : eval ν (add_summand m c e) == c * of_nat (powers_at ν m) + eval ν e.
Proof.
  induction e as [|[m' c'] e IH]; simpl;
    [|destruct (same_powers m m') eqn:E; [apply same_powers_eq in E as <-|]];
    try destruct (Qeq_bool _ 0) eqn:Z; read_tests; rewrite ?eval_cons, ?eval_nil, ?lowest_eq; nra.
Qed.

(** [e + c·other]. *)
Definition plus (e : expression) (c : Q) (other : expression) : expression :=
  fold_right (fun s => add_summand (fst s) (c * snd s)) e other.

Lemma eval_plus ν e c other : eval ν (plus e c other) == eval ν e + c * eval ν other.
Proof.
  induction other as [|[m k] other IH]; simpl; rewrite ?eval_add_summand, ?eval_cons, ?eval_nil; lra.
Qed.

Definition constant (c : Q) : expression := add_summand [] c [].

Definition parameter (n : name) : expression := [([(n, (1, 1)%nat)], 1)].

Lemma eval_constant ν c : eval ν (constant c) == c.
Proof. unfold constant. rewrite eval_add_summand, eval_nil. change (of_nat _) with 1. lra. Qed.

Lemma eval_parameter ν n : eval ν (parameter n) == of_nat (ν n).
Proof.
  unfold parameter. rewrite eval_cons, eval_nil. cbn [powers_at].
  rewrite Nat.pow_1_l, Nat.pow_1_r, !Nat.mul_1_r. lra.
Qed.

Fixpoint add_factor (n : name) (d b : nat) (m : powers) : powers :=
  match m with
  | [] => [(n, (d, b))]
  | (n', (d', b')) :: rest =>
      if Pos.eqb n n' then (n, (d + d', b * b')%nat) :: rest
      else if Pos.ltb n n' then (n, (d, b)) :: m else (n', (d', b')) :: add_factor n d b rest
  end.

Definition times_powers (m other : powers) : powers :=
  fold_right (fun f => add_factor (fst f) (fst (snd f)) (snd (snd f))) other m.

Lemma powers_times ν m other : (powers_at ν (times_powers m other) = powers_at ν m * powers_at ν other)%nat.
Proof.
  induction m as [|[n [d b]] m IH]; simpl; [lia|]. rewrite <- Nat.mul_assoc, <- IH. clear IH.
  induction (times_powers m other) as [|[n' [d' b']] l IH]; simpl; auto.
  destruct (Pos.eqb_spec n n') as [<-|]; [|destruct (Pos.ltb n n')]; simpl;
    rewrite ?IH, ?Nat.pow_add_r, ?Nat.pow_mul_l; ring.
Qed.

Definition times (e other : expression) : expression :=
  fold_right (fun s sum => plus sum (snd s) (map (fun t => (times_powers (fst s) (fst t), snd t)) other)) []
      e.

Lemma eval_times ν e other : eval ν (times e other) == eval ν e * eval ν other.
Proof.
  induction e as [|[m c] e IH]; simpl; [rewrite eval_nil; lra|]. rewrite eval_plus, IH, eval_cons.
  enough (eval ν (map (fun t => (times_powers m (fst t), snd t)) other) ==
    of_nat (powers_at ν m) * eval ν other) as -> by lra.
  clear. induction other as [|[m' c'] l IH]; simpl; rewrite ?eval_cons, ?eval_nil, ?powers_times, ?of_nat_mul;
    lra.
Qed.

(** * Comparing, coefficient by coefficient *)

Definition is_nonneg (e : expression) : bool := forallb (fun s => Qle_bool 0 (snd s)) e.

Lemma is_nonneg_sound ν e : is_nonneg e = true -> 0 <= eval ν e.
Proof.
  induction e as [|[m c] e IH]; simpl; [now rewrite eval_nil|]. intros [?%Qle_bool_iff ?%IH]%andb_prop.
  rewrite eval_cons. pose proof (of_nat_nonneg (powers_at ν m)). nra.
Qed.

Definition at_least (large small : expression) : bool := is_nonneg (plus large (-1) small).

Lemma at_least_sound ν large small : at_least large small = true -> eval ν small <= eval ν large.
Proof. intros H%(is_nonneg_sound ν). rewrite eval_plus in H. lra. Qed.

Definition same_value (e other : expression) : bool := is_empty (plus e (-1) other).

Lemma same_value_sound ν e other : same_value e other = true -> eval ν e == eval ν other.
Proof.
  unfold same_value. pose proof (eval_plus ν e (-1) other) as H. destruct (plus _ _ _); [|easy].
  rewrite eval_nil in H. lra.
Qed.

Definition is_always_positive (e : expression) : bool :=
  is_nonneg e && existsb (fun s => less 0 (snd s) &&
    forallb (fun f => Nat.eqb (fst (snd f)) 0 && (0 <? snd (snd f))%nat) (fst s)) e.

Lemma is_always_positive_sound ν e : is_always_positive e = true -> 0 < eval ν e.
Proof.
  intros [Hnonneg H]%andb_prop. induction e as [|[m c] e IH]; [easy|]. simpl in *. rewrite eval_cons.
  read_tests.
  apply orb_prop in H as [[Hc%less_iff Hm]%andb_prop|?%IH]; auto;
    [|pose proof (of_nat_nonneg (powers_at ν m)); nra].
  assert (0 <= eval ν e) by now apply is_nonneg_sound. enough (1 <= of_nat (powers_at ν m)) by nra.
  apply (of_nat_le 1). clear - Hm. induction m as [|[n [d b]] m IH]; simpl in *; auto.
  apply andb_prop in Hm as [[->%Nat.eqb_eq ?%Nat.ltb_lt]%andb_prop ?%IH].
  pose proof (Nat.pow_nonzero b (ν n)). simpl. nia.
Qed.

Definition coefficient (m : powers) (e : expression) : Q :=
  match find (fun s => same_powers m (fst s)) e with Some s => snd s | None => 0 end.

(** * Natural numbers *)

(** The least natural number that is not below. *)
Definition up (q : Q) : nat := Z.to_nat (Qceiling q).

Lemma up_above q : q <= of_nat (up q).
Proof. rewrite (Qle_ceiling q) at 1. unfold up, of_nat. rewrite <- Zle_Qle. lia. Qed.

Lemma up_least q n : q <= of_nat n -> (up q <= n)%nat.
Proof. intros H%Qceiling_resp_le. unfold of_nat in H. rewrite Qceiling_Z in H. unfold up. lia. Qed.

Lemma up_exact q n : q == of_nat n -> up q = n.
Proof. intros H. unfold up, of_nat in *. rewrite H, Qceiling_Z. lia. Qed.

Definition is_whole (q : Q) : bool := Qeq_bool q (of_nat (up q)).

Definition is_natural (e : expression) : bool := forallb (fun s => is_whole (snd s)) e.

Definition count_at (ν : numbers) (e : expression) : nat := up (eval ν e).

Lemma is_natural_sound ν e : is_natural e = true -> eval ν e == of_nat (count_at ν e).
Proof.
  intros H. enough (exists k, eval ν e == of_nat k) as [k E] by (unfold count_at; now rewrite (up_exact _ k)).
  induction e as [|[m c] e IH]; [now exists O|]. apply andb_prop in H as [Hc%Qeq_bool_iff [k E]%IH].
  exists (up c * powers_at ν m + k)%nat. rewrite eval_cons, of_nat_add, of_nat_mul, <- Hc, E. easy.
Qed.

(** * Instances *)

(** [base] to the power of a sum of numbers and of multiples of parameters. *)
Fixpoint exponential (base : nat) (e : expression) : option expression :=
  match e with
  | [] => Some (constant 1)
  | (m, c) :: rest =>
      match is_whole c, m, exponential base rest with
      | true, [], Some r => Some (times (constant (of_nat (base ^ up c))) r)
      | true, [(n, (1, 1)%nat)], Some r => Some (times [([(n, (O, base ^ up c)%nat)], 1)] r)
      | _, _, _ => None
      end
  end.

Lemma exponential_sound ν base e : forall r,
  exponential base e = Some r -> exists k, eval ν e == of_nat k /\ eval ν r == of_nat (base ^ k).
Proof.
  induction e as [|[m c] e IH]; cbn [exponential]; intros r;
    [intros [= <-]; exists O; now rewrite eval_constant|].
  destruct (is_whole c) eqn:Hc; [|easy]. apply Qeq_bool_iff in Hc. set (j := up c) in *.
  destruct m as [|[n [[|[|]] [|[|]]]] [|]], (exponential base e) as [r'|]; try easy;
    destruct (IH r' eq_refl) as (k & Ek & Er); intros E;
      apply (f_equal (fun o => match o with Some r => r | None => [] end)) in E; subst r.
  - exists (j + k)%nat. rewrite eval_times, eval_constant, eval_cons, Nat.pow_add_r, of_nat_mul, of_nat_add,
      Er, Ek, Hc.
    change (of_nat (powers_at ν [])) with 1. lra.
  - exists (j * ν n + k)%nat. rewrite eval_times, !eval_cons, eval_nil. cbn [powers_at].
    rewrite Nat.pow_1_l, Nat.pow_1_r, Nat.pow_0_r, !Nat.mul_1_r, Nat.mul_1_l, Nat.pow_add_r, Nat.pow_mul_r.
    rewrite of_nat_add, !of_nat_mul, Er, Ek, Hc. lra.
Qed.

Definition exponents := list (name * expression).

Definition exponent_for (given : exponents) (n : name) : expression :=
  match lookup given n with Some e => e | None => parameter n end.

(** The numbers [ν'] are those of the exponents at [ν]. *)
Definition gives (given : exponents) (ν ν' : numbers) : Prop :=
  forall n, eval ν (exponent_for given n) == of_nat (ν' n).

Definition are_natural (given : exponents) : bool := forallb (fun e => is_natural (snd e)) given.

Definition numbers_of (given : exponents) (ν : numbers) : numbers :=
  fun n => count_at ν (exponent_for given n).

Lemma numbers_given given ν : are_natural given = true -> gives given ν (numbers_of given ν).
Proof.
  intros H n. apply is_natural_sound. unfold exponent_for. pose proof (lookup_in given n) as Hin.
  destruct (lookup given n); [apply (forallb_in H Hin)|reflexivity].
Qed.

Lemma gives_nothing ν : gives [] ν ν.
Proof. intros n. apply eval_parameter. Qed.

Fixpoint raise (e : expression) (degree : nat) : expression :=
  match degree with O => constant 1 | S degree => times e (raise e degree) end.

Fixpoint instantiate_powers (given : exponents) (m : powers) : option expression :=
  match m with
  | [] => Some (constant 1)
  | (n, (degree, base)) :: rest =>
      let e := exponent_for given n in
      match (if Nat.eqb base 1 then Some (constant 1) else exponential base e),
        instantiate_powers given rest with
      | Some power, Some r => Some (times (times (raise e degree) power) r)
      | _, _ => None
      end
  end.

Fixpoint instantiate (given : exponents) (e : expression) : option expression :=
  match e with
  | [] => Some []
  | (m, c) :: rest =>
      match instantiate_powers given m, instantiate given rest with
      | Some r, Some sum => Some (plus sum c r)
      | _, _ => None
      end
  end.

Global Opaque plus times constant.

Lemma instantiate_sound given ν ν' e : gives given ν ν' -> forall r, instantiate given e = Some r ->
  eval ν r == eval ν' e.
Proof.
  intros Hν. assert (Hpowers : forall m r, instantiate_powers given m = Some r ->
    eval ν r == of_nat (powers_at ν' m)).
  { induction m as [|[n [d b]] m IH]; simpl; intros r; [intros [= <-]; apply eval_constant|].
    destruct (if Nat.eqb b 1 then _ else _) as [power|] eqn:E; [|easy].
    destruct (instantiate_powers given m); [|easy].
    intros [= <-]. rewrite !eval_times, !of_nat_mul, (IH _ eq_refl).
    apply Qmult_comp; [apply Qmult_comp|easy].
    - induction d; simpl; [apply eval_constant|]. now rewrite eval_times, of_nat_mul, IHd, (Hν n).
    - destruct (Nat.eqb_spec b 1) as [->|]; [injection E as <-; now rewrite eval_constant, Nat.pow_1_l|].
      apply (exponential_sound ν) in E as (k & Ek & ->). rewrite (Hν n) in Ek.
      now apply of_nat_inj in Ek as ->. }
  induction e as [|[m c] e IH]; simpl; intros r; [intros [= <-]; now rewrite !eval_nil|].
  destruct (instantiate_powers given m) eqn:E; [|easy]. destruct (instantiate given e); [|easy].
  intros [= <-].
  rewrite eval_plus, eval_cons, (IH _ eq_refl), (Hpowers _ _ E). lra.
Qed.

(** What a split puts in for [n]. *)
Definition at_zero (n : name) : exponents := [(n, [])].
Definition at_next (n : name) : exponents := [(n, plus (parameter n) 1 (constant 1))].

Definition one_less (ν : numbers) (n : name) : numbers := fun m => if Pos.eqb m n then pred (ν n) else ν m.

Lemma gives_zero ν n : ν n = O -> gives (at_zero n) ν ν.
Proof.
  intros H m. unfold exponent_for. simpl.
  destruct (Pos.eqb_spec m n) as [->|]; [now rewrite H|apply eval_parameter].
Qed.

Lemma gives_next ν n : ν n <> O -> gives (at_next n) (one_less ν n) ν.
Proof.
  intros H m. unfold exponent_for, at_next. cbn [lookup]. destruct (Pos.eqb m n) eqn:E.
  - apply Pos.eqb_eq in E as ->. rewrite eval_plus, eval_parameter, eval_constant. unfold one_less.
    rewrite Pos.eqb_refl.
    destruct (ν n); [easy|]. rewrite of_nat_S. simpl. lra.
  - rewrite eval_parameter. unfold one_less. now rewrite E.
Qed.
