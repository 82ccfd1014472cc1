(** A game of tokens that is played inside a term. *)

From Meander Require Export Game Leads.

Section Embedding.
  Variable R : system.
  Hypothesis WF : well_formed R.
  Context {T : Type} (round : T -> dist (list T)).
  Hypothesis fair : forall k, distribution (round k).

  (** The term can take steps that change no token, or else play the round of the first. *)
  Definition playable (has : list T -> term -> Prop) : Prop :=
    forall k rest t, has (k :: rest) t ->
      leads R has true t (fun f => f (k :: rest)) \/
      leads R has true t (fun f => mean (round k) (fun new => f (new ++ rest))).

  Theorem playable_lasts has ks t : playable has -> has ks t -> lasts R t (goes_on round ks).
  Proof.
    intros H. pose proof (survives_falling _ (play_proper round fair)) as Hfall.
    apply (lasts_by_rounds R WF has (goes_on round)).
    - intros x. split; [apply Qle_refl|apply Hfall].
    - intros [|k rest] u Hu; [left; intros; apply Qle_refl|]. right.
      destruct (H k rest u Hu); eexists; (split; [eassumption|]); intros n; [apply Hfall|].
      rewrite goes_on_S. apply Qle_refl.
  Qed.
End Embedding.

(** * Tokens side by side, or inner ones first *)
Section Placing.
  Variable R : system.
  Context {T : Type} (stands : T -> term -> Prop).

  (** The first token stands in the term, and the others stay whatever it becomes. *)
  Fixpoint placed (ks : list T) (t : term) : Prop :=
    match ks with
    | [] => True
    | k :: rest => exists C u, context R C /\ t = C u /\ stands k u /\ forall v, placed rest (C v)
    end.

  Lemma placed_one k t : stands k t -> placed [k] t.
  Proof. intros H. exists (fun u => u), t. simpl. auto using context_id. Qed.

  Lemma placed_app C rest ks : forall u,
    context R C -> placed ks u -> (forall v, placed rest (C v)) -> placed (ks ++ rest) (C u).
  Proof.
    induction ks as [|k ks IH]; intros u HC H Hrest; [apply Hrest|].
    destruct H as (D & w & HD & -> & Hk & H). exists (fun v => C (D v)), w.
    repeat split; auto using context_compose.
  Qed.

  Lemma placed_subst θ (new : name -> list T) t :
    (forall x, placed (new x) (θ x)) -> placed (flat_map new (vars t)) (subst θ t).
  Proof.
    intros H. induction t as [x|f args IH] using term_induction; simpl; [now rewrite app_nil_r|].
    change (map (subst θ) args) with ([] ++ map (subst θ) args). generalize (@nil term).
    induction args as [|a args IHargs]; intros before; simpl; auto. rewrite flat_map_app.
    apply (placed_app (fun v => Fun f (before ++ v :: map (subst θ) args)));
      auto using context_argument with datatypes.
    intros v. change (v :: ?l) with ([v] ++ l). rewrite app_assoc. auto with datatypes.
  Qed.

  (** Items at positions, of which none is harmed by what becomes of an earlier one. *)
  Lemma placed_items {A} (at_ : A -> position) (new : A -> list T) (good : A -> term -> Prop) harmless :
    let found := fun t a => exists u, subterm t (at_ a) = Some u /\ good a u in
    (forall a u, good a u -> placed (new a) u) ->
    (forall a b t v, harmless a b = true -> found t b -> found (replace t (at_ a) v) b) ->
    forall items t, pairwise harmless items = true -> (forall a, In a items -> found t a) ->
    placed (flat_map new items) t.
  Proof.
    intros found Hgood Hharmless. induction items as [|a items IH]; intros t Hpairs H; simpl in *; auto.
    split_tests. destruct (H a) as (u & Hu & Ha); auto. rewrite <- (replace_same _ _ _ Hu).
    apply (placed_app (replace t (at_ a))); eauto using context_replace.
    intros v. apply IH; auto. intros b Hb. apply Hharmless; eauto using forallb_in.
  Qed.

  Lemma placed_apart {A} (at_ : A -> position) (new : A -> list T) items t :
    pairwise (fun a b => apart (at_ a) (at_ b)) items = true ->
    (forall a, In a items -> exists u, subterm t (at_ a) = Some u /\ placed (new a) u) ->
    placed (flat_map new items) t.
  Proof.
    apply (placed_items at_ new (fun a => placed (new a))); auto.
    intros a b u v H. now rewrite subterm_apart.
  Qed.

  Variable round : T -> dist (list T).

  (** The token's term has a step that keeps it that token, or a tree for its round. *)
  Definition ready (k : T) (t : term) : Prop :=
    (exists d, step R t d /\ all d (stands k)) \/ leads R placed true t (mean (round k)).

  Theorem placed_lasts ks t :
    well_formed R -> (forall k, distribution (round k)) -> (forall k t, stands k t -> ready k t) ->
    placed ks t -> lasts R t (goes_on round ks).
  Proof.
    intros WF fair Hready. apply playable_lasts; auto.
    intros k rest ? (C & u & HC & -> & [(d & Hs & Hd)|H]%Hready & Hrest); [left|right].
    - apply leads_stay with (dmap C d); auto. apply all_dmap. intros p v Hv. exists C, v. eauto.
    - apply (leads_map R placed placed C (fun new => new ++ rest) true u (mean (round k))); auto
        using placed_app.
  Qed.
End Placing.

Lemma placed_map R {T U} (stands : T -> term -> Prop) (other : U -> term -> Prop) h ks :
  (forall k t, stands k t -> other (h k) t) -> forall t, placed R stands ks t -> placed R other (map h ks) t.
Proof.
  intros H. induction ks; simpl; auto. intros t (C & u & ? & ? & ? & ?). exists C, u. auto.
Qed.
