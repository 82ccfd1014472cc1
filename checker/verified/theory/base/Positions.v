(** A position lists the arguments to enter, counted from 0. *)

From Meander Require Export Terms.

Definition position := list nat.

Fixpoint subterm (t : term) (π : position) : option term :=
  match π with
  | [] => Some t
  | i :: below => match nth_error (arguments t) i with Some a => subterm a below | None => None end
  end.

Fixpoint replace (t : term) (π : position) (u : term) : term :=
  match π, t with
  | [], _ => u
  | i :: below, Fun f args => Fun f (update args i (fun a => replace a below u))
  | _, Var _ => t
  end.

(** Neither lies below the other. *)
Fixpoint apart (π ρ : position) : bool :=
  match π, ρ with
  | i :: π, j :: ρ => negb (Nat.eqb i j) || apart π ρ
  | _, _ => false
  end.

(** What is left of [π] after the prefix. *)
Fixpoint strip (prefix π : position) : option position :=
  match prefix, π with
  | [], _ => Some π
  | i :: prefix, j :: π => if Nat.eqb i j then strip prefix π else None
  | _, [] => None
  end.

Lemma strip_app prefix π ρ : strip prefix π = Some ρ -> π = prefix ++ ρ.
Proof.
  revert π. induction prefix as [|i prefix IH]; intros [|j π]; simpl; try congruence.
  destruct (Nat.eqb_spec i j); [|easy]. intros ->%IH. congruence.
Qed.

(** Induction over a position that exists. *)
Lemma position_induction (u : term) (P : term -> position -> Prop) :
  P u [] ->
  (forall f before a after π,
     let i := length before in
     subterm a π = Some u -> P a π -> nth_error (before ++ a :: after) i = Some a ->
     (forall change, update (before ++ a :: after) i change = before ++ change a :: after) ->
     P (Fun f (before ++ a :: after)) (i :: π)) ->
  forall π t, subterm t π = Some u -> P t π.
Proof.
  intros Hroot Hbelow. induction π as [|i π IH]; simpl; intros t H; [congruence|].
  destruct t as [x|f args]; simpl in H; [now destruct i|].
  destruct (nth_error args i) as [a|] eqn:E; [|easy].
  destruct (update_split _ _ _ E) as (before & after & -> & -> & ?). apply Hbelow; auto.
Qed.

Lemma subterm_subst σ t π u : subterm t π = Some u -> subterm (subst σ t) π = Some (subst σ u).
Proof.
  revert π t. apply position_induction; auto.
  intros f before a after π i _ IH E _. simpl. now rewrite (map_nth_error _ _ _ E).
Qed.

Lemma subterm_vars t π u : subterm t π = Some u -> incl (vars u) (vars t).
Proof.
  revert π t. apply position_induction; [easy|].
  intros f before a after π i _ IH _ _ x Hx. simpl. eapply in_flat; eauto with datatypes.
Qed.

Lemma replace_same t π u : subterm t π = Some u -> replace t π u = t.
Proof.
  revert π t. apply position_induction; auto.
  intros f before a after π i _ IH _ E. simpl. now rewrite E, IH.
Qed.

Lemma update_map {A B} (h : A -> B) l i a change other :
  nth_error l i = Some a -> h (change a) = other (h a) ->
  map h (update l i change) = update (map h l) i other.
Proof.
  revert i. induction l; intros [|i]; simpl; intros; try congruence. f_equal. auto.
Qed.

Lemma replace_subst σ v t π u :
  subterm t π = Some u -> subst σ (replace t π v) = replace (subst σ t) π (subst σ v).
Proof.
  revert π t. apply position_induction; auto.
  intros f before a after π i _ IH E _. simpl. f_equal. now apply update_map with a.
Qed.

Lemma replace_below ρ v t π u :
  subterm t π = Some u -> replace t (π ++ ρ) v = replace t π (replace u ρ v).
Proof.
  revert π t. apply position_induction; auto.
  intros f before a after π i _ IH _ E. simpl. now rewrite !E, IH.
Qed.

Lemma subterm_replace v t π u : subterm t π = Some u -> subterm (replace t π v) π = Some v.
Proof.
  revert π t. apply position_induction; auto.
  intros f before a after π i _ IH E _. simpl. now rewrite nth_update, Nat.eqb_refl, E.
Qed.

Lemma subterm_apart π ρ t v : apart π ρ = true -> subterm (replace t π v) ρ = subterm t ρ.
Proof.
  revert ρ t. induction π as [|i π IH]; intros [|j ρ] [x|f args]; try easy. simpl.
  rewrite nth_update. destruct (Nat.eqb i j); auto. destruct (nth_error args j); simpl; auto.
Qed.

Lemma position_of_var x t : In x (vars t) -> exists π, subterm t π = Some (Var x).
Proof.
  induction t as [y|f args IH] using term_induction; simpl; [intros [->|[]]; now exists []|].
  intros (a & Ha & H)%in_flat_map. destruct (IH a Ha H) as [π Hπ].
  apply In_nth_error in Ha as [i Hi]. exists (i :: π). simpl. now rewrite Hi.
Qed.

(** To change the image of a variable that occurs once is to replace one subterm. *)
Lemma rebind_once σ x v t π :
  subterm t π = Some (Var x) -> (count x (vars t) <= 1)%nat ->
  subst (rebind σ x v) t = replace (subst σ t) π v.
Proof.
  revert π t. refine (position_induction _ _ _ _).
  - intros _. simpl. unfold rebind. now rewrite Pos.eqb_refl.
  - intros f before a after π i Ha IH _ _ H. simpl in *.
    rewrite flat_map_app in H. simpl in H. rewrite !count_app in H.
    assert (count x (vars a) <> O).
    { rewrite count_zero. intros N. apply N, (subterm_vars _ _ _ Ha). simpl. auto. }
    assert (Hfree : forall l, count x (flat_map vars l) = O ->
                      map (subst (rebind σ x v)) l = map (subst σ) l).
    { intros l Hl%count_zero. apply map_ext_in. intros b Hb. apply subst_ext. intros y Hy.
      unfold rebind. destruct (Pos.eqb_spec y x); auto. subst. destruct Hl. eauto using in_flat. }
    f_equal.
    rewrite !map_app. simpl. rewrite IH, !Hfree by lia. subst i. clear.
    induction before; simpl; congruence.
Qed.

(** The positions of all variables. *)
Fixpoint var_positions (t : term) : list (position * name) :=
  match t with
  | Var x => [([], x)]
  | Fun _ args =>
      (fix go args i :=
         match args with
         | [] => []
         | a :: rest => map (fun o => (i :: fst o, snd o)) (var_positions a) ++ go rest (S i)
         end) args O
  end.

Lemma var_positions_vars t : map snd (var_positions t) = vars t.
Proof.
  induction t as [x|f args IH] using term_induction; simpl; auto. generalize O.
  induction args; intros i; simpl; auto. rewrite map_app, map_map, IHargs, <- IH; auto with datatypes.
Qed.
