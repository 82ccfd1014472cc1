(** Which cases a subterm of an outcome may fire. *)

From Meander Require Export Cases Unifiers.

(** A cap has this variable for each fresh one, and the first copy of the caller's variables. *)
Definition hole : term := Var xH.

Definition spread (each : term -> (name -> name) -> term) : list term -> (name -> name) -> list term :=
  fix go args k := match args with [] => [] | a :: rest => each a k :: go rest (fun p => k (xO p)) end.

(** Gives each hole a variable of the third copy, which spells out the way to it. *)
Fixpoint freshen (t : term) (k : name -> name) : term :=
  match t with
  | Var xH => third (k xH)
  | Var _ => t
  | Fun f args => Fun f (spread freshen args (fun p => k (xI p)))
  end.

Fixpoint follow (way : name) (l : list term) : term :=
  match way with
  | xH => hd hole l
  | xO p => follow p (tl l)
  | xI p => follow p (arguments (hd hole l))
  end.

Definition fits (σ : name -> term) (cap u : term) : Prop :=
  forall τ ρ k beside, (forall p, ρ (k p) = follow p (u :: beside)) -> subst (joint σ τ ρ) (freshen cap k) = u.

Lemma fits_hole σ u : fits σ hole u.
Proof. intros τ ρ k beside H. apply (H xH). Qed.

Lemma fits_fun σ f caps args : Forall2 (fits σ) caps args -> fits σ (Fun f caps) (Fun f args).
Proof.
  intros H τ ρ k beside Hk. simpl. f_equal.
  enough (Hj : forall j, (forall p, ρ (j p) = follow p args) ->
    map (subst (joint σ τ ρ)) (spread freshen caps j) = args).
  { apply Hj. intros p. apply (Hk (xI p)). }
  clear Hk.   induction H as [|cap a caps args Ha _ IH]; intros j Hj; simpl; f_equal; [eapply Ha, Hj|].
  apply IH. intros p. apply (Hj (xO p)).
Qed.

Section Calls.
  Variable R : system.

  (** More than all that steps can turn a term into. *)
  Inductive becomes : term -> term -> Prop :=
  | becomes_var x : becomes (Var x) (Var x)
  | becomes_below f args others : Forall2 becomes args others -> becomes (Fun f args) (Fun f others)
  | becomes_any f args others u :
      Forall2 becomes args others -> redex R (Fun f others) -> becomes (Fun f args) u.

  Inductive inside : term -> term -> Prop :=
  | inside_fun f args others : Forall2 becomes args others -> inside (Fun f args) (Fun f others).

  Definition fires (t : term) (c : case) : Prop := exists σ, applies R c σ /\ inside t (subst σ (source c)).

  Lemma becomes_refl t : becomes t t.
  Proof.
    induction t as [x|f args IH] using term_induction; constructor.
    induction args; constructor; auto with datatypes.
  Qed.

  Lemma inside_refl t : is_var t = false -> inside t t.
  Proof. destruct t as [|f args]; [easy|]. constructor. induction args; auto using becomes_refl. Qed.

  Lemma source_fun c σ : applies R c σ -> is_var (subst σ (source c)) = false.
  Proof. intros [[H _]%closed_parts _ _ _]. now destruct (source c). Qed.

  Lemma fires_itself c σ : applies R c σ -> fires (subst σ (source c)) c.
  Proof. exists σ. auto using inside_refl, source_fun. Qed.

  Lemma Forall2_middle {A B} (H : A -> B -> Prop) before a b after l :
    (forall v, H a v -> H b v) -> Forall2 H (before ++ a :: after) l -> Forall2 H (before ++ b :: after) l.
  Proof. intros Hab. revert l. induction before; simpl; inversion 1; auto. Qed.

  Lemma becomes_before c σ u C : applies R c σ ->
    forall v, becomes (plug C u) v -> becomes (plug C (subst σ (source c))) v.
  Proof.
    intros Hσ. induction C as [|[[f before] after] C IH]; simpl; intros v H.
    - pose proof (applies_redex _ _ _ Hσ) as Hredex. pose proof (source_fun c σ Hσ) as Hfun.
      destruct (subst σ (source c)) as [|f args]; [easy|]. apply becomes_any with args; auto.
      clear. induction args; auto using becomes_refl.
    - inversion H; subst; [apply becomes_below|eapply becomes_any]; eauto using Forall2_middle.
  Qed.

  Lemma inside_before c σ u fr C v : applies R c σ ->
    inside (plug (fr :: C) u) v -> inside (plug (fr :: C) (subst σ (source c))) v.
  Proof.
    destruct fr as [[f before] after]. intros Hσ. inversion 1; subst. constructor.
    eapply Forall2_middle; [apply becomes_before|]; eauto.
  Qed.

  Lemma fires_before c σ u fr C callee : applies R c σ ->
    fires (plug (fr :: C) u) callee -> fires (plug (fr :: C) (subst σ (source c))) callee.
  Proof. intros Hσ (τ & Hτ & H). exists τ. eauto using inside_before. Qed.

  Lemma normal_argument f args a : normal R (Fun f args) -> In a args -> normal R a.
  Proof. intros H Ha. eapply normal_subterm, subterms_argument; eauto. Qed.

  Lemma normal_stays t : normal R t -> forall u, (becomes t u -> u = t) /\ (inside t u -> u = t).
  Proof.
    induction t as [x|f args IH] using term_induction; intros H u; [split; now inversion 1|].
    assert (Hargs : forall others, Forall2 becomes args others -> others = args).
    { assert (Hall : forall a, In a args -> forall u, becomes a u -> u = a).
      { intros a Ha v. apply IH; eauto using normal_argument. }
      clear - Hall. induction 1; f_equal; auto with datatypes. }
    split; inversion 1; subst; try (f_equal; now auto).
    rewrite (Hargs others) in * by auto. edestruct redex_not_normal; eauto.
  Qed.

  Lemma normal_never_fires t c : normal R t -> ~ fires t c.
  Proof.
    intros H (σ & Hσ & E%(normal_stays t H)). apply (redex_not_normal R t); auto. rewrite <- E. auto.
  Qed.

  Definition knows (c : case) (t : term) : bool :=
    innermost R && existsb (fun k => member same t (subterms k)) (known c).

  Lemma knows_normal c σ t :
    (forall k, In k (known c) -> calm R (subst σ k)) -> knows c t = true -> normal R (subst σ t).
  Proof.
    intros H [E (k & Hk & Ht%(member_in _ _ _ same_eq))%existsb_exists]%andb_prop.
    apply (normal_subterm _ _ _ (H k Hk E)), subterms_subst, Ht.
  Qed.

  Definition may_fire (caller : case) (cap : term) (callee : case) : bool :=
    same_head cap (source callee) &&
    match unifier [(freshen cap (fun p => p), subst second (source callee))] with
    | Some μ => is_possible R caller (compose first μ) && is_possible R callee (compose second μ)
    | None => false
    end.

  Lemma may_fire_complete caller σ callee τ f caps :
    applies R caller σ -> applies R callee τ -> fits σ (Fun f caps) (subst τ (source callee)) ->
    may_fire caller (Fun f caps) callee = true.
  Proof.
    intros Hσ Hτ H. specialize (H τ (fun p => follow p [subst τ (source callee)]) (fun p => p) [] (fun _ =>
      eq_refl)).
    set (θ := joint _ _ _) in H. unfold may_fire. apply andb_true_intro. split.
    - apply same_head_instances in H; auto; [|apply closed_parts, Hτ]. destruct (source callee); auto.
      simpl in *. enough (E : forall k, length (spread freshen caps k) = length caps) by now rewrite E in H.
      clear. induction caps; simpl; auto.
    - edestruct (unifier_general θ) as (μ & -> & Hμ);
        [intros ? ? [[= <- <-]|[]]; unfold θ; now rewrite joint_second|].
      rewrite (applies_possible R caller σ _ θ), (applies_possible R callee τ _ θ); auto; intros x; apply Hμ.
  Qed.

  Definition may_fire_rule (c : case) (t cap : term) : bool :=
    existsb (fun r => may_fire c cap (case_of 0 r)) (rules R) && negb (knows c t).

  Fixpoint reduct (c : case) (t : term) : term :=
    match t with
    | Var x => if innermost R then first x else hole
    | Fun f args => let cap := Fun f (map (reduct c) args) in if may_fire_rule c t cap then hole else cap
    end.

  Definition cap (c : case) (t : term) : term :=
    match t with Var _ => t | Fun f args => Fun f (map (reduct c) args) end.

  Definition is_call (c : case) (t : term) : bool := may_fire_rule c t (cap c t).

  (** The numbers of the cases that [t] may fire. *)
  Definition callees (cases : list case) (c : case) (t : term) : list nat :=
    if is_call c t then map number (filter (may_fire c (cap c t)) cases) else [].

  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.

  Lemma may_fire_rule_complete c σ f args caps u :
    applies R c σ -> inside (subst σ (Fun f args)) u -> redex R u -> fits σ (Fun f caps) u ->
    may_fire_rule c (Fun f args) (Fun f caps) = true.
  Proof.
    intros Hσ Hinside Hredex Hfits. apply andb_true_intro. split.
    - pose proof Hredex as [(r & τ & Hr & ->) _]. destruct (original R r Hr) as [i Hi%(forallb_in closed)].
      destruct (applies_somehow R WF (case_of 0 r) τ) as (ρ & Hρ & E & _); try easy.
      apply existsb_exists. exists r. split; auto. apply (may_fire_complete c σ _ ρ); auto. now rewrite E.
    - apply negb_true_iff, not_true_iff_false. intros H%(knows_normal c σ); [|apply Hσ].
      apply (normal_stays _ H) in Hinside as ->. now apply (redex_not_normal R _ Hredex).
  Qed.

  Lemma fits_arguments c σ f args others :
    (forall a, In a args -> forall u, becomes (subst σ a) u -> fits σ (reduct c a) u) ->
    Forall2 becomes (map (subst σ) args) others -> fits σ (Fun f (map (reduct c) args)) (Fun f others).
  Proof.
    intros IH H. apply fits_fun. revert others H.
    induction args; inversion 1; subst; constructor; auto with datatypes.
  Qed.

  Lemma reduct_fits c σ t : applies R c σ -> forall u, becomes (subst σ t) u -> fits σ (reduct c t) u.
  Proof.
    intros Hσ. induction t as [x|f args IH] using term_induction; intros u H; simpl.
    - destruct (innermost R) eqn:E; [|apply fits_hole].
      now apply (normal_stays _ (applies_vars _ _ _ Hσ x E)) in H as ->.
    - destruct (may_fire_rule _ _ _) eqn:E; [apply fits_hole|].
      inversion H; subst; [now apply fits_arguments|].
      rewrite (may_fire_rule_complete c σ f args _ (Fun f others)) in E; auto using fits_arguments;
        [easy|now constructor].
  Qed.

  Lemma is_call_complete c σ t u :
    applies R c σ -> is_var t = false -> inside (subst σ t) u -> redex R u ->
    is_call c t = true /\ fits σ (cap c t) u.
  Proof.
    intros Hσ Ht H Hu. destruct t as [|f args]; [easy|]. assert (fits σ (cap c (Fun f args)) u).
    { inversion H; subst. apply fits_arguments; auto using reduct_fits. }
    split; auto. now apply (may_fire_rule_complete c σ _ _ _ u).
  Qed.

  (** [calls c t] lists each live case that an instance of [t] may come to fire. *)
  Definition foresees (calls : case -> term -> list nat) (live : list case) : Prop :=
    forall c σ t callee, applies R c σ -> is_var t = false -> In callee live ->
      fires (subst σ t) callee -> listed (calls c t) callee = true.

  Theorem callees_complete cases : foresees (callees cases) cases.
  Proof.
    intros c σ t callee Hσ Ht Hin (τ & Hτ & H). unfold callees.
    destruct (is_call_complete c σ t _ Hσ Ht H) as [-> Hfits]; auto.
    apply listed_in, in_map, filter_In. split; auto. destruct t; [easy|].
    now apply (may_fire_complete c σ _ τ).
  Qed.
End Calls.

Lemma foresees_part R calls live test : foresees R calls live -> foresees R calls (filter test live).
Proof. intros H c σ t callee ? ? [? _]%filter_In. now apply H. Qed.

Definition parts (c : case) : list term := flat_map (fun o => subterms (snd o)) (results c).

Lemma parts_in c p r t : In (p, r) (results c) -> In t (subterms r) -> In t (parts c).
Proof. intros. eapply in_flat; eauto. Qed.

Definition same_case (c e : case) : bool :=
  Nat.eqb (number c) (number e) && same (source c) (source e) &&
  same (Fun xH (normals c)) (Fun xH (normals e)).

Definition has_rules (R : system) (t : term) : bool := existsb (fun r => same_head t (lhs r)) (rules R).

Lemma callees_without_rules R cases c t : has_rules R t = false -> callees R cases c t = [].
Proof.
  intros N%not_true_iff_false. unfold callees. destruct (is_call R c t) eqn:E; auto. destruct N.
  apply andb_prop in E as [(r & Hr & [H _]%andb_prop)%existsb_exists _]. apply existsb_exists. exists r.
  destruct t; auto. simpl in *. now rewrite map_length in H.
Qed.

(** The calls of each case, worked out once. *)
Definition call_table (R : system) (cases : list case) : list (case * list (term * list nat)) :=
  map (fun c => (c, map (fun t => (t, callees R cases c t)) (filter (has_rules R) (parts c)))) cases.

Definition look_up (R : system) (cases : list case) (table : list (case * list (term * list nat))) c t :=
  if has_rules R t then
    match find (fun e => same_case c (fst e)) table with
    | Some (_, row) =>
        match find (fun e => same t (fst e)) row with Some e => snd e | None => callees R cases c t end
    | None => callees R cases c t
    end
  else [].

Lemma look_up_empty R cases c t : look_up R cases [] c t = callees R cases c t.
Proof. unfold look_up. destruct (has_rules R t) eqn:E; auto. now rewrite callees_without_rules. Qed.

Lemma look_up_callees R cases c t : look_up R cases (call_table R cases) c t = callees R cases c t.
Proof.
  unfold look_up. destruct (has_rules R t) eqn:N; [clear N|now rewrite callees_without_rules].
  destruct (find _ (call_table _ _)) as [[e row]|] eqn:E; auto.
  apply find_some in E as [(? & [= -> <-] & _)%in_map_iff H].
  destruct (find _ _) eqn:E; auto. apply find_some in E as [(u & <- & _)%in_map_iff ->%same_eq].
  apply andb_prop in H as [[_ Hl%same_eq]%andb_prop [= Hn]%same_eq].
  assert (Hknown : known e = known c) by (unfold known; simpl in Hl; congruence).
  assert (Hrule : forall t cap, may_fire_rule R e t cap = may_fire_rule R c t cap).
  { intros. unfold may_fire_rule, may_fire, is_possible, knows. now rewrite Hknown. }
  assert (Hreduct : forall t, reduct R e t = reduct R c t).
  { induction t as [|f args IH] using term_induction; auto. cbn [reduct].
    now rewrite Hrule, (map_ext_in _ _ _ IH). }
  assert (Hcap : cap R e u = cap R c u) by (destruct u; auto; simpl; now rewrite (map_ext _ _ Hreduct)).
  unfold callees, is_call. cbn [snd fst]. rewrite Hcap, Hrule. unfold may_fire, is_possible.
  now rewrite Hknown.
Qed.

Definition calls_into (calls : case -> term -> list nat) (group : list case) (c : case) (t : term) : bool :=
  let numbers := calls c t in negb (is_empty numbers) && existsb (listed numbers) group.

Lemma calls_into_complete R calls live group c σ t callee :
  foresees R calls live -> applies R c σ -> is_var t = false -> In callee live -> In callee group ->
  fires R (subst σ t) callee -> calls_into calls group c t = true.
Proof.
  intros H Hσ Ht Hlive Hgroup Hfires. apply (H c σ t callee) in Hfires; auto.
  apply andb_true_intro. split; [now destruct (calls c t)|]. apply existsb_exists. eauto.
Qed.

Definition within (numbers : list nat) (live : list case) : list case := filter (listed numbers) live.

(** No live case outside the group calls one inside. *)
Definition is_group (calls : case -> term -> list nat) (live : list case) (numbers : list nat) : bool :=
  let group := within numbers live in
  forallb (fun c => forallb (fun t => negb (calls_into calls group c t)) (parts c)) (without numbers live).
