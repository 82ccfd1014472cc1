(** Tokens of kinds, and the marks that make new ones. *)

From Meander Require Export Embedding Pumps Reachability.

Definition no_kind : kind :=
  {| weight := 0; stated_sum := 0; pumps := []; body := Leaf 1 {| content := Var 1%positive; marks :=
    [] |} |}.

Definition token := (nat * counters)%type.

Definition shifts (c : counter) : option (Z * Z) :=
  match c with Carried d => Some (d, 0%Z) | Pair d1 d2 => Some (d1, d2) | _ => None end.

Definition number (c : counter) : Z :=
  match c with Fixed m | Scaled m | Closed m => Z.of_nat m | Carried d | Pair d _ => d end.

Definition is_carried (m : mark) : bool := match amount m with Carried _ => true | _ => false end.

(** The token that a mark makes of the counters [n]. One with a negative counter is thrown away. *)
Definition offspring (n : counters) (m : mark) : list token :=
  match amount m, shifts (amount m) with
  | Fixed c, _ => [(target m, (c, O))]
  | _, Some (d1, d2) =>
      let x := (Z.of_nat (fst n) + d1)%Z in
      let y := (Z.of_nat (snd n) + d2)%Z in
      if (0 <=? x)%Z && (0 <=? y)%Z then [(target m, (Z.to_nat x, Z.to_nat y))] else []
  | _, None => []
  end.

Definition tokens (n : counters) (l : leaf) : list token := flat_map (offspring n) (marks l).

(** Asks something of the subterm of each mark. *)
Definition each_mark (test : mark -> term -> bool) (l : leaf) : bool :=
  forallb (fun m => match subterm (content l) (place m) with Some u => test m u | None => false end)
      (marks l).

Lemma each_mark_in test l m : each_mark test l = true -> In m (marks l) ->
  exists u, subterm (content l) (place m) = Some u /\ test m u = true.
Proof. intros H Hm%(forallb_in H). destruct (subterm _ _); [eauto|easy]. Qed.

Definition side_by_side (l : leaf) : bool := pairwise (fun m m' => apart (place m) (place m')) (marks l).

Section Marks.
  Variables (R : system) (Ks : list kind).

  Definition kind_at (i : nat) : kind := nth i Ks no_kind.

  Definition indices : list nat := seq 0 (length Ks).

  Lemma kind_cases i : In (kind_at i) Ks \/ kind_at i = no_kind.
  Proof. destruct (nth_in_or_default i Ks no_kind); auto. Qed.

  Lemma kind_in i : (i < length Ks)%nat -> In (kind_at i) Ks.
  Proof. apply nth_In. Qed.

  Lemma in_indices i : (i < length Ks)%nat <-> In i indices.
  Proof. unfold indices. rewrite in_seq. lia. Qed.

  (** The conditions on a kind's form that no argument needs, but that the format states. *)
  Definition is_tidy (K : kind) (base : term) : bool :=
    let from y := map fst (filter (fun e => among y (vars (snd e))) (entries K)) in
    let met := reaching Pos.eqb (fun y => among y (vars base)) from (scope K base) in
    subset (map fst (entries K)) met &&
    forallb (fun m => forallb (fun e => subset (vars (snd e)) (vars (root K))) (extra m)) (moves_of (body K)).

  Definition has_targets (tr : tree) : bool :=
    forallb (fun m => (target m <? length Ks)%nat && binds_native R (matcher m)) (all_marks tr).

  Lemma has_targets_in tr p l m :
    has_targets tr = true -> In (p, l) (leaves tr) -> In m (marks l) -> (target m < length Ks)%nat.
  Proof.
    intros H Hl Hm. assert (Hin : In m (all_marks tr)) by (eapply in_flat; eauto).
    apply (forallb_in H), andb_prop in Hin. now apply Nat.ltb_lt.
  Qed.

  Definition is_kind (allowed : term -> bool) (base : term) (K : kind) : bool :=
    is_tree R allowed (body K) && has_step (body K) && has_targets (body K) &&
    is_native R (root K) && binds_native R (entries K) && is_tidy K base.

  Record valid_kind (allowed : term -> bool) (K : kind) : Prop := {
    kind_tree : is_tree R allowed (body K) = true;
    kind_moves : has_step (body K) = true;
    kind_targets : has_targets (body K) = true;
    kind_native : forall n, native R (lift K n (root K));
    kind_fair : distribution (leaves (body K))
  }.

  Lemma is_kind_sound allowed base K : is_kind allowed base K = true -> valid_kind allowed K.
  Proof.
    unfold is_kind. intros H. split_tests.
    split; eauto using tree_distribution, lift_native, is_native_sound.
  Qed.

  (** The usual conditions for innermost rewriting: redexes have inert arguments, and pumps are inert. *)
  Definition is_inert_kind (K : kind) : bool :=
    is_kind (has_inert_arguments R) (root K) K && binds_inert R (entries K).

  Definition round (k : token) : dist (list token) := dmap (tokens (snd k)) (leaves (body (kind_at (fst k)))).

  Lemma leaves_fair i :
    (forall K, In K Ks -> distribution (leaves (body K))) -> distribution (leaves (body (kind_at i))).
  Proof. intros H. destruct (kind_cases i) as [| ->]; auto. apply certain. Qed.

  Lemma round_fair k : (forall K, In K Ks -> distribution (leaves (body K))) -> distribution (round k).
  Proof. intros H. now apply distribution_dmap, leaves_fair. Qed.

  Definition pattern (k : token) : term := lift (kind_at (fst k)) (snd k) (root (kind_at (fst k))).

  (** * Occurrences *)

  Definition fits_pumps (K J : kind) (c : counter) : bool :=
    match c with
    | Fixed m => Nat.eqb m 0 || has_pumps 1 J
    | Carried _ => has_pumps 1 K && has_pumps 1 J
    | Pair _ _ => has_pumps 2 K && has_pumps 2 J
    | _ => false
    end.

  Definition occurs (K : kind) (m : mark) (u : term) : bool :=
    let J := kind_at (target m) in
    let κ := image (matcher m) in
    fits_pumps K J (amount m) &&
    match amount m, shifts (amount m) with
    | Fixed c, _ => same u (subst κ (lift J (c, O) (root J)))
    | _, Some (d1, d2) =>
        pumps_commute K && pumps_commute J && commutes K J κ &&
        same (lift K (Z.to_nat (- d1), Z.to_nat (- d2)) u)
            (subst κ (lift J (Z.to_nat d1, Z.to_nat d2) (root J)))
    | _, None => false
    end.

  (** The marked subterm of a pumped leaf is an instance of the new token, by pumped parts of [κ]. *)
  Lemma occurs_sound K m u n k : occurs K m u = true -> In k (offspring n m) ->
    fst k = target m /\
    exists κ', lift K n u = subst κ' (pattern k) /\
    forall y, exists n', κ' y = lift K n' (image (matcher m) y).
  Proof.
    unfold occurs, offspring. intros [_ H]%andb_prop. set (J := kind_at (target m)) in *.
    set (κ := image (matcher m)) in *.
    assert (Hcarry : forall d1 d2,
      pumps_commute K && pumps_commute J && commutes K J κ &&
      same (lift K (Z.to_nat (- d1), Z.to_nat (- d2)) u)
          (subst κ (lift J (Z.to_nat d1, Z.to_nat d2) (root J))) = true ->
      let x := (Z.of_nat (fst n) + d1)%Z in let y := (Z.of_nat (snd n) + d2)%Z in
      In k (if (0 <=? x)%Z && (0 <=? y)%Z then [(target m, (Z.to_nat x, Z.to_nat y))] else []) ->
      fst k = target m /\ exists κ', lift K n u = subst κ' (pattern k) /\
      forall y, exists n', κ' y = lift K n' (κ y)).
    { clear H. intros d1 d2 [[[HK HJ]%andb_prop Hκ]%andb_prop E%same_eq]%andb_prop x y.
      destruct (Z.leb_spec 0 x), (Z.leb_spec 0 y); try easy. intros [<-|[]]. split; auto.
      set (rest := (fst n - Z.to_nat (- d1), snd n - Z.to_nat (- d2))%nat).
      exists (fun z => if is_tied J z then κ z else lift K rest (κ z)). split.
      - transitivity (lift K rest (lift K (Z.to_nat (- d1), Z.to_nat (- d2)) u)).
        + rewrite <- lift_add by auto. f_equal. destruct n. simpl in *. f_equal; lia.
        + rewrite E, (lift_through K J), <- lift_add by auto. unfold pattern. simpl. do 3 f_equal; lia.
      - intros z. destruct (is_tied J z); [now exists (O, O)|eauto]. }
    destruct (amount m); simpl in *; try easy; try (apply Hcarry; assumption).
    intros [<-|[]]. split; auto. apply same_eq in H as ->.
    exists (fun y => lift K n (κ y)). split; [|eauto].
    rewrite lift_subst, subst_subst. apply subst_ext. intros y _. symmetry. apply lift_subst.
  Qed.

  Lemma offspring_one n m : offspring n m = [] \/ exists c, offspring n m = [(target m, c)].
  Proof. unfold offspring. destruct (amount m); simpl; eauto; destruct (_ && _); eauto. Qed.

  (** The stated sum is the computed one. *)
  Definition states (sum stated : Q) : bool := Qeq_bool sum stated.

  Definition is_enough (strict : bool) (sum least : Q) : bool :=
    if strict then less least sum else Qle_bool least sum.

  Lemma is_enough_sound strict sum least : is_enough strict sum least = true -> drifts strict (sum - least).
  Proof. destruct strict; simpl; intros H; read_tests; lra. Qed.
End Marks.
