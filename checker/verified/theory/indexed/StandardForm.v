(** The standard form, in which a power has taken in all copies of its context below it, and then given its
    exponent's constant back on the outside. *)

From Meander Require Export Towers.

Fixpoint all_some {A} (l : list (option A)) : option (list A) :=
  match l with
  | [] => Some []
  | o :: rest => match o, all_some rest with Some a, Some l => Some (a :: l) | _, _ => None end
  end.

Lemma all_some_map {A B} (f : A -> option B) l : forall m, all_some (map f l) = Some m ->
  Forall2 (fun a b => f a = Some b) l m.
Proof.
  induction l as [|a l IH]; simpl; intros m; [intros [= <-]; constructor|].
  destruct (f a) eqn:E; [|easy]. destruct (all_some _); [|easy]. intros [= <-]. auto.
Qed.

(** What stands in [t] at the holes of the context. *)
Fixpoint fillers (frame t : tower) : list tower :=
  match frame with
  | Hole => [t]
  | Symbol _ parts =>
      (fix go parts args :=
         match parts, args with p :: parts, a :: args => fillers p a ++ go parts args | _, _ => [] end) parts
             (parts_of t)
  | _ => []
  end.

Fixpoint tower_depth (t : tower) : nat :=
  match t with
  | Symbol _ args => S (list_max (map tower_depth args))
  | Power _ _ inner => S (tower_depth inner)
  | _ => 1
  end.

(** How many copies of the context the term starts with, at least, and what is below them. *)
Definition unwrap (frame t : tower) : option (expression * tower) :=
  match t, fillers frame t with
  | Power e frame' inner, _ => if alike frame' frame && is_natural e then Some (e, inner) else None
  | _, inner :: _ => if alike t (fill frame inner) then Some (constant 1, inner) else None
  | _, [] => None
  end.

Fixpoint take_in (fuel : nat) (frame : tower) (e : expression) (t : tower) : expression * tower :=
  match fuel, unwrap frame t with
  | S fuel, Some (more, inner) => take_in fuel frame (plus e 1 more) inner
  | _, _ => (e, t)
  end.

Definition power (frame : tower) (e : expression) (t : tower) : option tower :=
  let '(e, t) := take_in (tower_depth t) frame e t in
  let outside := up (coefficient [] e) in
  let rest := plus e (-1) (constant (of_nat outside)) in
  if is_natural rest && Nat.eqb (holes t) 0
  then Some (repeated outside (fill frame) (if is_empty rest then t else Power rest frame t))
  else None.

Lemma power_sound ν δ frame e t n r h :
  eval ν e == of_nat n -> power frame e t = Some r ->
  filled ν δ r h = repeated n (filled ν δ frame) (den ν δ t).
Proof.
  unfold power. generalize (tower_depth t). intros fuel. revert e t n.
  assert (Hbase : forall e t n, eval ν e == of_nat n ->
    let outside := up (coefficient [] e) in let rest := plus e (-1) (constant (of_nat outside)) in
    (if is_natural rest && Nat.eqb (holes t) 0
     then Some (repeated outside (fill frame) (if is_empty rest then t else Power rest frame t))
       else None) = Some r ->
    filled ν δ r h = repeated n (filled ν δ frame) (den ν δ t)).
  { intros e t n He outside rest. destruct (_ && _) eqn:E; [|easy]. intros [= <-].
    apply andb_prop in E as [Hrest%(is_natural_sound ν) Hholes%Nat.eqb_eq].
    assert (n = outside + count_at ν rest)%nat as ->.
    { apply of_nat_inj. rewrite of_nat_add, <- Hrest. unfold rest. rewrite eval_plus, eval_constant. lra. }
    rewrite repeated_add. clear He Hrest. clearbody rest outside.
    induction outside; simpl; [|now rewrite filled_fill, IHoutside].
    destruct rest; auto. now apply no_holes. }
  induction fuel; intros e t n He; simpl; [now apply Hbase|].
  destruct (unwrap frame t) as [[more inner]|] eqn:E; [|now apply Hbase].
  assert (exists k, eval ν more == of_nat k /\ den ν δ t = repeated k (filled ν δ frame) (den ν δ inner))
    as (k & Hk & ->).
  { unfold unwrap in E. assert (Hwrap : forall l, match l with u :: _ => if alike t (fill frame u)
      then Some (constant 1, u) else None | [] => None end
      = Some (more, inner) -> exists k, eval ν more == of_nat k /\
      den ν δ t = repeated k (filled ν δ frame) (den ν δ inner)).
    { intros [|u l]; [easy|]. destruct (alike t _) eqn:Ht; [|easy]. intros [= <- <-]. exists 1%nat.
      split; [apply eval_constant|].
      unfold den. now rewrite (alike_sound _ _ _ _ _ Ht), filled_fill. }
    destruct t as [| | |e' frame' inner'|]; eauto. destruct (_ && _) eqn:H; [|easy]. injection E as <- <-.
    split_tests.
    exists (count_at ν e'). split; [now apply is_natural_sound|]. apply repeated_ext. intros.
    now apply alike_sound. }
  rewrite <- repeated_add. apply IHfuel. rewrite eval_plus, of_nat_add. lra.
Qed.

Record instance := { given : exponents; images : list (name * tower) }.

Definition unchanged : instance := {| given := []; images := [] |}.

Definition image_of (entries : list (name * tower)) (x : name) : tower :=
  match lookup entries x with Some t => t | None => Variable_ x end.

Section Form.
  Variables (R : system) (i : instance).

  Fixpoint open_form (t : tower) : option tower :=
    match t with
    | Variable_ x => let u := image_of (images i) x in if Nat.eqb (holes u) 0 then Some u else None
    | Symbol f args => option_map (Symbol f) (all_some (map open_form args))
    | Hole => Some Hole
    | Power e frame inner =>
        match instantiate (given i) e, open_form frame, open_form inner with
        | Some e', Some (Symbol _ _ as frame'), Some inner' =>
            if is_natural e && (0 <? holes frame')%nat && Nat.eqb (holes inner') 0 then power frame' e' inner'
              else None
        | _, _, _ => None
        end
    | Literal _ => None
    end.

  Definition form (t : tower) : option tower := if Nat.eqb (holes t) 0 && is_native_tower R t then open_form t
    else None.

  Theorem form_sound ν ν' δ t r : gives (given i) ν ν' -> form t = Some r ->
    den ν δ r = den ν' (fun x => den ν δ (image_of (images i) x)) t.
  Proof.
    intros Hν. unfold form. destruct (_ && _); [|easy]. unfold den at 1 2. generalize nothing. revert r.
    induction t as [x|f args IH| |e frame inner IHframe IHinner|] using tower_induction; simpl; intros r h;
      try easy.
    - destruct (Nat.eqb_spec (holes (image_of (images i) x)) 0); [|easy]. intros [= <-]. now apply no_holes.
    - destruct (all_some _) as [forms|] eqn:E; [|easy]. intros [= <-]. simpl. f_equal.
      apply all_some_map in E. induction E; simpl; f_equal; auto with datatypes.
    - now intros [= <-].
    - destruct (instantiate _ e) as [e'|] eqn:He; [|easy]. destruct (open_form frame) as [frame'|]; [|easy].
      destruct (open_form inner) as [inner'|]; [|now destruct frame']. intros H.
      assert (is_natural e = true /\ power frame' e' inner' = Some r) as [Hnatural Hr].
      { destruct frame'; try easy. destruct (is_natural e); [|easy]. now destruct (_ && _). }
      rewrite (power_sound ν δ frame' e' inner' (count_at ν' e) r h); auto.
      + unfold den at 1. rewrite (IHinner inner' nothing) by auto. apply repeated_ext. auto.
      + rewrite (instantiate_sound _ _ _ _ Hν _ He). now apply is_natural_sound.
  Qed.
End Form.

Lemma form_unchanged R ν δ t r : form R unchanged t = Some r -> den ν δ r = den ν δ t.
Proof. apply (form_sound R unchanged ν ν δ), gives_nothing. Qed.

(** A term as written is the expected one, which is in standard form. *)
Definition is_written (R : system) (written expected : tower) : bool :=
  match form R unchanged written with Some t => alike t expected | None => false end.

Lemma is_written_sound R ν δ written expected : is_written R written expected = true ->
  den ν δ written = den ν δ expected.
Proof.
  unfold is_written. destruct (form _ _ _) as [t|] eqn:E; [|easy]. rewrite <- (form_unchanged _ ν δ _ _ E).
  apply alike_sound.
Qed.
