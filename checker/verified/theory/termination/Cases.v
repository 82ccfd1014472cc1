(** Cases and their steps. *)

From Meander Require Export Supermartingales.

Record case := { number : nat; source : term; results : dist term; normals : list term }.

Definition case_of (i : nat) (r : rule) : case :=
  {| number := i; source := lhs r; results := rhs r; normals := [] |}.

Definition known (c : case) : list term := arguments (source c) ++ normals c.

Definition is_closed (c : case) : bool :=
  let bound := vars (source c) in
  let closed := fun t => forallb (fun x => among x bound) (vars t) in
  negb (is_var (source c)) && is_distribution (results c) && every (results c) closed &&
  forallb closed (normals c).

Definition listed (numbers : list nat) (c : case) : bool := member Nat.eqb (number c) numbers.

(** A context, from the root down. *)
Definition frame := (name * list term * list term)%type.

Fixpoint plug (C : list frame) (t : term) : term :=
  match C with [] => t | (f, before, after) :: C => Fun f (before ++ plug C t :: after) end.

Lemma plug_subterm C t : In t (subterms (plug C t)).
Proof.
  induction C as [|[[f l] m] C IH]; [apply subterms_self|]. right. eapply in_flat; eauto with datatypes.
Qed.

Lemma subst_agree σ τ t : subst σ t = subst τ t -> forall x, In x (vars t) -> σ x = τ x.
Proof.
  induction t as [y|f args IH] using term_induction; simpl; [now intros ? ? [<-|[]]|].
  intros [= E] x (a & Ha & Hx)%in_flat_map. apply (IH a); auto. revert a Ha Hx. intros a Ha _.
  revert a Ha. now apply map_ext_in_iff.
Qed.

Lemma closed_parts c : is_closed c = true ->
  is_var (source c) = false /\ distribution (results c) /\
  forall σ τ, subst σ (source c) = subst τ (source c) ->
    dmap (subst σ) (results c) = dmap (subst τ) (results c) /\
    forall t, In t (known c) -> subst σ t = subst τ t.
Proof.
  unfold is_closed. intros [[[Hl Hd]%andb_prop Hr]%andb_prop Hn]%andb_prop.
  split; [now destruct (is_var _)|]. split; [now apply is_distribution_sound|]. intros σ τ E.
  pose proof (subst_agree _ _ _ E) as Hvars. split.
  - apply dmap_ext. intros p r Hin%(every_all Hr). apply subst_ext. intros x Hx.
    apply Hvars, among_in, (forallb_in Hin Hx).
  - intros t [Ht|Ht%(forallb_in Hn)]%in_app_or; apply subst_ext; intros x Hx; apply Hvars.
    + destruct (source c); [easy|]. simpl in *. eauto using in_flat.
    + apply among_in, (forallb_in Ht Hx).
Qed.

Lemma finite_union {A B} (l : list A) (H : A -> B -> Prop) :
  (forall a, In a l -> exists m, forall b, H a b -> In b m) ->
  exists m, forall a b, In a l -> H a b -> In b m.
Proof.
  induction l as [|a l IH]; intros Hl; [now exists []|].
  destruct IH as [m Hm]; auto with datatypes. destruct (Hl a) as [k Hk]; auto with datatypes.
  exists (k ++ m). intros a' b [<-|Ha] Hb; apply in_or_app; eauto.
Qed.

Lemma finitely_many_places t : exists l, forall C u, t = plug C u -> In (C, u) l.
Proof.
  induction t as [x|f args IH] using term_induction.
  { exists [([], Var x)]. intros [|[[]]] u; simpl; [intros ->; auto|easy]. }
  destruct (finite_union (seq 0 (length args)) (fun i o => exists before after C,
    length before = i /\ fst o = (f, before, after) :: C /\ args = before ++ plug C (snd o) :: after))
    as [l Hl].
  - intros i Hi%in_seq. destruct (IH (nth i args (Var f))) as [l Hl]; [apply nth_In; lia|].
    exists (map (fun o => ((f, firstn i args, skipn (S i) args) :: fst o, snd o)) l).
    intros [D u] (before & after & C & <- & E & ->). simpl in E. subst D. apply in_map_iff. exists (C, u).
    split; [|apply Hl, nth_middle]. cbn [fst snd].
    do 3 f_equal; [f_equal|]; clear; induction before; simpl in *; congruence.
  - exists (([], Fun f args) :: l). intros [|[[g before] after] C] u; simpl; [intros ->; auto|].
    intros [= <- E]. right. apply (Hl (length before)); [|simpl; eauto 7].
    apply in_seq. rewrite E, app_length. simpl. lia.
Qed.

Section Cases.
  Variable R : system.

  Definition redex (t : term) : Prop :=
    (exists r σ, In r (rules R) /\ t = subst σ (lhs r)) /\ forall a, In a (arguments t) -> calm R a.

  (** Only those instances of a case count that a rule rewrites too. *)
  Record applies (c : case) (σ : name -> term) : Prop := {
    applies_closed : is_closed c = true;
    applies_redex : redex (subst σ (source c));
    applies_known : forall t, In t (known c) -> calm R (subst σ t);
    applies_vars : forall x, calm R (σ x) }.

  Lemma applies_distribution c σ : applies c σ -> distribution (results c).
  Proof. intros [H%closed_parts]. apply H. Qed.

  (** A step of a live case at a redex that the guard lets through. *)
  Inductive move (guard : case -> term -> Prop) (live : list case) : term -> dist term -> Prop :=
  | move_by C c σ : In c live -> applies c σ -> guard c (subst σ (source c)) ->
      move guard live (plug C (subst σ (source c))) (dmap (fun r => plug C (subst σ r)) (results c)).

  Lemma move_finite guard live t : exists l, forall d, move guard live t d -> In d l.
  Proof.
    destruct (finitely_many_places t) as [places H].
    exists (flat_map (fun o => map (fun c =>
      dmap (plug (fst o)) (dmap (subst (image (guess (source c) (snd o)))) (results c))) live) places).
    intros d Hd. destruct Hd as [C c σ Hc [(_ & _ & Hsame)%closed_parts _ _ _] _].
    eapply in_flat; [apply H; reflexivity|]. apply in_map_iff. exists c. split; auto. cbn [fst snd].
    rewrite <- (dmap_dmap (subst σ)). f_equal. apply Hsame, same_eq, matches_iff. eauto.
  Qed.

  Lemma move_distribution guard live t d : move guard live t d -> distribution d.
  Proof. intros []. apply distribution_dmap. eauto using applies_distribution. Qed.

  Definition guarded guard live : process :=
    Build_process _ (move_finite guard live) (move_distribution guard live).

  Definition moves : list case -> process := guarded (fun _ _ => True).

  Lemma calm_subterm t u : calm R t -> In u (subterms t) -> calm R u.
  Proof. intros H Hu E. eauto using normal_subterm. Qed.

  Lemma redex_not_normal t : redex t -> ~ normal R t.
  Proof. intros [(r & σ & Hr & ->) _] H. apply (H r σ Hr), subterms_self. Qed.

  Lemma step_plug t d : step R t d <-> exists C r σ, In r (rules R) /\
    (forall a, In a (arguments (subst σ (lhs r))) -> calm R a) /\
    t = plug C (subst σ (lhs r)) /\ d = dmap (fun u => plug C (subst σ u)) (rhs r).
  Proof.
    split.
    - induction 1 as [r σ Hr H|f before t after d _ (C & r & σ & Hr & H & -> & ->)].
      + exists [], r, σ. repeat split; auto. intros a Ha E. revert a Ha. apply Forall_forall. auto.
      + exists ((f, before, after) :: C), r, σ. now rewrite dmap_dmap.
    - intros (C & r & σ & Hr & H & -> & ->). induction C as [|[[f before] after] C IH].
      + apply step_root; auto. intros E. apply Forall_forall. intros a Ha. now apply H.
      + apply (step_below _ f before _ after) in IH. now rewrite dmap_dmap in IH.
  Qed.

  Hypothesis WF : well_formed R.

  (** What a substitution does outside the left-hand side plays no part. *)
  Lemma applies_somehow c σ :
    is_closed c = true -> redex (subst σ (source c)) -> (forall t, In t (normals c) -> calm R (subst σ t)) ->
    exists τ, applies c τ /\ subst τ (source c) = subst σ (source c) /\
      dmap (subst τ) (results c) = dmap (subst σ) (results c).
  Proof.
    intros Hc Hredex Hn. set (τ := fun x => if among x (vars (source c)) then σ x else Var x).
    assert (E : subst τ (source c) = subst σ (source c)).
    { apply subst_ext. intros x Hx%among_in. unfold τ. now rewrite Hx. }
    destruct (closed_parts c Hc) as (Hl & _ & Hsame). destruct (Hsame _ _ E) as [Er Ek].
    assert (Hargs : forall a, In a (arguments (source c)) -> calm R (subst σ a)).
    { intros a Ha. apply Hredex. destruct (source c); [easy|]. now apply in_map. }
    exists τ. split; auto. split; auto; [now rewrite E| |].
    - intros t Ht. rewrite Ek by auto. apply in_app_or in Ht as []; auto.
    - intros x. unfold τ. destruct (among x _) eqn:Hx; [|now apply calm_var]. apply among_in in Hx.
      destruct (source c); [easy|]. apply in_flat_map in Hx as (a & Ha & Hx).
      apply (calm_subterm _ _ (Hargs a Ha) (subterms_subst σ _ _ (subterms_var _ _ Hx))).
  Qed.

  Definition is_possible (c : case) (σ : name -> term) : bool :=
    forallb (fun t => is_calm R (subst σ t)) (known c).

  Lemma calm_possible c σ μ θ :
    (forall t, In t (known c) -> calm R (subst σ t)) -> (forall x, subst θ (μ x) = σ x) ->
      is_possible c μ = true.
  Proof.
    intros H E. apply forallb_forall. intros t Ht%H. unfold is_calm, calm in *.
    destruct (innermost R); auto. apply is_normal_iff. intros r τ Hr Hin%(subterms_subst θ).
    rewrite !subst_subst, (subst_ext (compose μ θ) σ) in Hin by (intros; apply E).
    now apply (Ht eq_refl r _ Hr) in Hin.
  Qed.

  Lemma applies_possible c σ μ θ : applies c σ -> (forall x, subst θ (μ x) = σ x) -> is_possible c μ = true.
  Proof. intros H. apply calm_possible, H. Qed.

  Definition possible (cases : list case) : list case := filter (fun c => is_possible c Var) cases.

  Lemma possible_in cases c σ : In c cases -> applies c σ -> In c (possible cases).
  Proof. intros Hc H. apply filter_In. split; auto. now apply (applies_possible c σ Var σ). Qed.

  Definition originals : list case :=
    map (fun o => case_of (fst o) (snd o)) (combine (seq 1 (length (rules R))) (rules R)).

  Lemma original r : In r (rules R) -> exists i, In (case_of i r) originals.
  Proof.
    unfold originals. generalize 1%nat. induction (rules R) as [|a l IH]; intros i; [easy|].
    intros [->|[j H]%(IH (S i))]; simpl; eauto.
  Qed.

  Hypothesis closed : forallb is_closed originals = true.

  Lemma rule_applies r σ :
    In r (rules R) -> (forall a, In a (arguments (subst σ (lhs r))) -> calm R a) ->
    exists c τ, In c (possible originals) /\ applies c τ /\ subst τ (source c) = subst σ (lhs r) /\
      dmap (subst τ) (results c) = dmap (subst σ) (rhs r).
  Proof.
    intros Hr H. destruct (original r Hr) as [i Hi].
    destruct (applies_somehow (case_of i r) σ (forallb_in closed Hi)) as (τ & Hτ & E); [split; eauto|easy|].
    exists (case_of i r), τ. eauto using possible_in.
  Qed.

  Lemma step_move t d : step R t d -> moves (possible originals) t d.
  Proof.
    intros (C & r & σ & Hr & H & -> & ->)%step_plug.
    destruct (rule_applies r σ Hr H) as (c & τ & Hc & Hτ & <- & E).
    rewrite <- (dmap_dmap (subst σ)), <- E, dmap_dmap. now constructor.
  Qed.

  Lemma step_finite t : exists l, forall d, step R t d -> In d l.
  Proof. destruct (next_finite (moves (possible originals)) t) as [l H]. eauto using step_move. Qed.

  Definition steps : process := Build_process _ step_finite (fun t d => step_distribution R t d WF).
End Cases.

#[export] Hint Resolve applies_distribution applies_redex : core.

Definition without (numbers : list nat) (live : list case) : list case :=
  filter (fun c => negb (listed numbers c)) live.

Lemma listed_in numbers c : listed numbers c = true <-> In (number c) numbers.
Proof. apply member_in, Nat.eqb_eq. Qed.
