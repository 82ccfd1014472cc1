(** Indexed terms, in which a context is repeated a number of times, and what they stand for. *)

From Meander Require Export Embedding Expressions Inert Signature.

(** A [Literal] is a term as it stands. Only proofs build one. *)
Inductive tower :=
| Variable_ (x : name)
| Symbol (f : name) (args : list tower)
| Hole
| Power (e : expression) (frame inner : tower)
| Literal (t : term).

Lemma tower_induction (P : tower -> Prop) :
  (forall x, P (Variable_ x)) -> (forall f args, (forall a, In a args -> P a) -> P (Symbol f args)) ->
  P Hole ->
  (forall e frame inner, P frame -> P inner -> P (Power e frame inner)) -> (forall t, P (Literal t)) ->
  forall t, P t.
Proof.
  intros Hvar Hsymbol Hhole Hpower Hliteral. fix recur 1.
  intros [x|f args| |e frame inner|t];
    [apply Hvar|apply Hsymbol|apply Hhole|apply Hpower; apply recur|apply Hliteral].
  induction args as [|b args IH]; intros a H; [destruct H|]. destruct H as [<-|H]; [apply recur|now apply IH].
Qed.

Fixpoint repeated {A} (n : nat) (f : A -> A) (a : A) : A := match n with
  O => a | S n => f (repeated n f a) end.

Lemma repeated_add {A} n m (f : A -> A) a : repeated (n + m) f a = repeated n f (repeated m f a).
Proof. induction n; simpl; congruence. Qed.

Lemma repeated_ext {A} n (f g : A -> A) a : (forall a, f a = g a) -> repeated n f a = repeated n g a.
Proof. intros H. induction n; simpl; congruence. Qed.

Definition nothing : term := Var 1%positive.

Section Meaning.
  Variables (ν : numbers) (δ : name -> term).

  (** The term for these numbers and variables, with [h] in the holes outside powers. *)
  Fixpoint filled (t : tower) (h : term) : term :=
    match t with
    | Variable_ x => δ x
    | Symbol f args => Fun f (map (fun a => filled a h) args)
    | Hole => h
    | Power e frame inner => repeated (count_at ν e) (filled frame) (filled inner nothing)
    | Literal t => t
    end.

  Definition den (t : tower) : term := filled t nothing.
End Meaning.

Fixpoint holes (t : tower) : nat :=
  match t with Hole => 1 | Symbol _ args => list_sum (map holes args) | _ => O end.

Lemma no_holes ν δ t h : holes t = O -> filled ν δ t h = den ν δ t.
Proof.
  induction t as [|f args IH| | |] using tower_induction; try easy. simpl. intros H. unfold den. simpl.
  f_equal.
  apply map_ext_in. intros a Ha. apply IH; auto. apply (in_list_sum holes) in Ha. lia.
Qed.

Fixpoint alike (t u : tower) : bool :=
  match t, u with
  | Variable_ x, Variable_ y => Pos.eqb x y
  | Symbol f args, Symbol g others =>
      Pos.eqb f g &&
      (fix go args others :=
         match args, others with
         | [], [] => true
         | a :: args, b :: others => alike a b && go args others
         | _, _ => false
         end) args others
  | Hole, Hole => true
  | Power e frame inner, Power e' frame' inner' => same_value e e' && alike frame frame' && alike inner inner'
  | _, _ => false
  end.

Lemma alike_sound ν δ t : forall u h, alike t u = true -> filled ν δ t h = filled ν δ u h.
Proof.
  induction t as [x|f args IH| |e frame inner IHframe IHinner|] using tower_induction;
    intros [y|g others| |e' frame' inner'|] h; simpl; try easy.
  - now intros ->%Pos.eqb_eq.
  - intros [->%Pos.eqb_eq H]%andb_prop. f_equal. revert others H.
    induction args as [|a args IHargs]; intros [|b others]; try easy. intros [? ?]%andb_prop. simpl.
    f_equal; auto with datatypes.
  - intros [[E%(same_value_sound ν) ?]%andb_prop ?]%andb_prop. unfold count_at, up.
    rewrite E, (IHinner inner') by auto.
    apply repeated_ext. auto.
Qed.

Fixpoint fill (frame t : tower) : tower :=
  match frame with Hole => t | Symbol f args => Symbol f (map (fun a => fill a t) args) | _ => frame end.

Lemma filled_fill ν δ frame t h : filled ν δ (fill frame t) h = filled ν δ frame (filled ν δ t h).
Proof.
  induction frame using tower_induction; simpl; auto. f_equal. rewrite map_map. now apply map_ext_in.
Qed.

Fixpoint tower_of (σ : name -> tower) (t : term) : tower :=
  match t with Var x => σ x | Fun f args => Symbol f (map (tower_of σ) args) end.

Lemma den_tower_of ν δ σ t : den ν δ (tower_of σ t) = subst (fun x => den ν δ (σ x)) t.
Proof.
  unfold den. induction t using term_induction; simpl; auto. f_equal. rewrite map_map. now apply map_ext_in.
Qed.

Definition parts_of (t : tower) : list tower := match t with Symbol _ args => args | _ => [] end.

(** The function symbols, those of contexts too. *)
Fixpoint tower_symbols (t : tower) : list (name * nat) :=
  match t with
  | Symbol f args => (f, length args) :: flat_map tower_symbols args
  | Power _ frame inner => tower_symbols frame ++ tower_symbols inner
  | Literal t => symbols t
  | _ => []
  end.

Section Symbols.
  Variable R : system.
  Hypothesis WF : well_formed R.

  (** A property that holds of a term if it does of its arguments, and its symbol is good. *)
  Lemma filled_keeps (good : name * nat -> Prop) (P : term -> Prop) ν δ t :
    (forall x, P (δ x)) -> P nothing ->
    (forall f args, good (f, length args) -> (forall a, In a args -> P a) -> P (Fun f args)) ->
    (forall f, In f (tower_symbols t) -> good f) ->
    (forall u, (forall f, In f (symbols u) -> good f) -> P u) ->
    forall h, P h -> P (filled ν δ t h).
  Proof.
    intros Hδ Hnothing Hfun H Hliteral.
    induction t as [x|f args IH| |e frame inner IHframe IHinner|] using tower_induction; simpl in *;
      intros h Hh; auto.
    - apply Hfun; [rewrite map_length; auto|]. intros ? (a & <- & Ha)%in_map_iff.
      apply IH; eauto using in_flat.
    - induction (count_at ν e); simpl; auto with datatypes.
  Qed.

  Lemma symbols_fun f args : symbols (Fun f args) = (f, length args) :: flat_map symbols args.
  Proof. unfold symbols. simpl. f_equal. induction args; simpl; auto. rewrite flat_map_app. congruence. Qed.

  Definition is_native_tower (t : tower) : bool :=
    let known := signature R in forallb (fun f => member same_symbol f known) (tower_symbols t).

  Lemma native_den ν t : is_native_tower t = true -> native R (den ν Var t).
  Proof.
    intros H. apply (filled_keeps (fun f => In f (signature R)) (native R)); try easy.
    - intros f args Hf Hargs g. rewrite symbols_fun. intros [<-|(a & Ha & Hg)%in_flat_map]; auto.
      now apply (Hargs a).
    - intros f Hf. apply (member_in same_symbol), (forallb_in H Hf). apply same_symbol_eq.
  Qed.

  (** Under innermost rewriting, it has no defined symbol. *)
  Definition is_data (t : tower) : bool := negb (innermost R) ||
    forallb (fun f => negb (is_defined R f)) (tower_symbols t).

  Lemma data_calm ν δ t : calm_subst R δ -> is_data t = true -> calm R (den ν δ t).
  Proof.
    unfold is_data. intros Hδ H E. rewrite E in H. simpl in H.
    assert (Hfun : forall f args, ~ In (f, length args) (defined R) -> (forall a, In a args -> normal R a) ->
      normal R (Fun f args)).
    { intros f args Hf Hargs. apply normal_fun; [now apply Forall_forall|]. intros r σ Hr Hl.
      apply Hf, (in_flat _ _ r); auto.
      apply WF in Hr as [Hr _]. destruct (lhs r); [easy|]. injection Hl as <- <-. rewrite map_length.
      now left. }
    apply (filled_keeps (fun f => ~ In f (defined R)) (normal R)); auto; try now apply normal_var.
    - intros x. now apply Hδ.
    - intros f Hf%(forallb_in H) N. apply (member_in same_symbol) in N; [|apply same_symbol_eq].
      unfold is_defined in Hf. now rewrite N in Hf.
    - induction u as [x|f args IH] using term_induction; [intros; now apply normal_var|]. rewrite symbols_fun.
      intros Hu. apply Hfun; [auto with datatypes|]. intros a Ha. apply IH; auto. intros g Hg. apply Hu.
      right. eauto using in_flat.
  Qed.
End Symbols.

(** * Plain positions, which enter a power only through its argument, and only if its context has one hole *)

Fixpoint part_at (t : tower) (π : position) {struct π} : option tower :=
  match π with
  | [] => Some t
  | i :: below =>
      match t with
      | Symbol _ args => match nth_error args i with Some a => part_at a below | None => None end
      | Power _ frame inner => if Nat.eqb i 0 && Nat.eqb (holes frame) 1 then part_at inner below else None
      | _ => None
      end
  end.

Fixpoint put (t : tower) (π : position) (u : tower) {struct π} : tower :=
  match π with
  | [] => u
  | i :: below =>
      match t with
      | Symbol f args => Symbol f (update args i (fun a => put a below u))
      | Power e frame inner => if Nat.eqb i 0 then Power e frame (put inner below u) else t
      | _ => t
      end
  end.

Lemma part_apart π : forall ρ t v, apart π ρ = true -> part_at (put t π v) ρ = part_at t ρ.
Proof.
  induction π as [|i π IH]; intros [|j ρ] [|f args| |e frame inner|] v; try easy; simpl.
  - rewrite nth_update. destruct (Nat.eqb i j); auto. destruct (nth_error args j); simpl; auto.
  - destruct i, j; simpl; auto. intros H. now rewrite IH.
Qed.

Section Places.
  Variables (R : system) (ν : numbers) (δ : name -> term).

  Lemma one_hole frame : holes frame = 1%nat -> context R (filled ν δ frame).
  Proof.
    induction frame as [|f args IH| | |] using tower_induction; try easy; [|intros; apply context_id]. simpl.
    intros H.
    assert (exists l a m, args = l ++ a :: m /\ holes a = 1%nat /\ forall b, In b (l ++ m) -> holes b = O)
      as (l & a & m & -> & Ha & Hrest).
    { clear IH. induction args as [|a args IH]; [easy|]. simpl in H. destruct (holes a) eqn:E.
      - destruct (IH H) as (l & b & m & -> & ? & ?). exists (a :: l), b, m. repeat split; auto.
        intros ? [<-|]; auto.
      - exists [], a, args. repeat split; [lia|]. intros b ?%(in_list_sum holes). simpl in *. lia. }
    apply context_ext with (fun h => Fun f (map (den ν δ) l ++ filled ν δ a h :: map (den ν δ) m)).
    - intros h. rewrite map_app. simpl.
      do 2 f_equal; [|f_equal]; apply map_ext_in; auto using no_holes with datatypes.
    - apply (context_compose R (fun v => Fun f (_ ++ v :: _))); auto using context_argument with datatypes.
  Qed.

  Lemma plain_context π : forall t u, part_at t π = Some u ->
    exists C, context R C /\ den ν δ t = C (den ν δ u) /\ forall v, den ν δ (put t π v) = C (den ν δ v).
  Proof.
    induction π as [|i π IH]; intros t u H; [injection H as ->; exists (fun v => v); auto using context_id|].
    destruct t as [|f args| |e frame inner|]; try easy; simpl in H.
    - destruct (nth_error args i) as [a|] eqn:Ha; [|easy].
      destruct (IH _ _ H) as (C & HC & E & Hput).
      destruct (update_split _ _ _ Ha) as (l & m & -> & _ & Hupdate).
      exists (fun v => Fun f (map (den ν δ) l ++ C v :: map (den ν δ) m)). split; [|split].
      + apply (context_compose R (fun v => Fun f (_ ++ v :: _))); auto using context_argument.
      + rewrite <- E. unfold den. simpl. now rewrite map_app.
      + intros v. simpl. rewrite Hupdate, <- Hput. unfold den. simpl. now rewrite map_app.
    - destruct i; [|easy]. simpl in H. destruct (Nat.eqb_spec (holes frame) 1); [|easy].
      destruct (IH _ _ H) as (C & HC & E & Hput).
      exists (fun v => repeated (count_at ν e) (filled ν δ frame) (C v)). split; [|split].
      + induction (count_at ν e); auto. apply (context_compose R (filled ν δ frame)); auto using one_hole.
      + now rewrite <- E.
      + intros v. now rewrite <- Hput.
  Qed.

  Lemma placed_parts {A T} (stands : T -> term -> Prop) (at_ : A -> position) (new : A -> list T) items :
    forall t,
    pairwise (fun a b => apart (at_ a) (at_ b)) items = true ->
    (forall a, In a items -> exists u, part_at t (at_ a) = Some u /\ placed R stands (new a) (den ν δ u)) ->
    placed R stands (flat_map new items) (den ν δ t).
  Proof.
    induction items as [|a items IH]; simpl; auto. intros t [Hapart Hrest]%andb_prop H.
    destruct (H a) as (u & Hu & Ha); auto. destruct (plain_context _ _ _ Hu) as (C & HC & -> & Hput).
    apply placed_app; auto. intros v. rewrite <- (Hput (Literal v) : _ = C v). apply IH; auto.
    intros b Hb. rewrite part_apart; auto. apply (forallb_in Hapart Hb).
  Qed.
End Places.
