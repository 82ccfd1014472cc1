(** Terms whose instances by normal forms are normal forms. Under full rewriting, all terms count. *)

From Meander Require Export Steps Unification.

Section Inert.
  Variable R : system.
  Hypothesis WF : well_formed R.

  Definition calm_subst (δ : name -> term) : Prop := forall x, calm R (δ x).

  (** No subterm unifies with a left-hand side, but for variables and those that are [known]. *)
  Definition is_inert_but (known : list term) (t : term) : bool :=
    negb (innermost R) ||
    forallb (fun u => is_var u || member same u known || forallb (fun r => never_overlap u (lhs r)) (rules R))
      (subterms t).

  Definition is_inert : term -> bool := is_inert_but [].

  Lemma is_inert_but_sound known θ t :
    is_inert_but known t = true ->
    (forall u, In u known -> calm R (subst θ u)) -> (forall x, In x (vars t) -> calm R (θ x)) ->
    calm R (subst θ t).
  Proof.
    unfold is_inert_but. intros H Hknown Hvars Hinner. rewrite Hinner in H. simpl in H.
    rewrite forallb_forall in H.
    induction t as [x|f args IH] using term_induction; [apply Hvars; simpl; auto|].
    destruct (orb_prop _ _ (H _ (subterms_self _))) as [Hk|Hr].
    - apply Hknown; auto. apply (member_in same); auto using same_eq.
    - apply normal_fun.
      + apply Forall_forall. intros ? (a & <- & Ha)%in_map_iff. apply IH; auto.
        * intros u Hu. apply H. right. eauto using in_flat.
        * intros x Hx. apply Hvars. simpl. eauto using in_flat.
      + intros r σ Hin E. now apply (never_overlap_sound _ _ θ σ (forallb_in Hr Hin)).
  Qed.

  Definition inert (t : term) : Prop := forall δ, calm_subst δ -> calm R (subst δ t).

  Lemma is_inert_sound t : is_inert t = true -> inert t.
  Proof. intros H δ Hδ. now apply (is_inert_but_sound []). Qed.

  Lemma inert_var x : inert (Var x).
  Proof. intros δ H. apply H. Qed.

  Lemma calm_identity : calm_subst Var.
  Proof. intros x. now apply calm_var. Qed.

  Lemma calm_compose σ δ : (forall x, inert (σ x)) -> calm_subst δ -> calm_subst (compose σ δ).
  Proof. intros H Hδ x. now apply H. Qed.

  Lemma inert_subst σ t : (forall x, inert (σ x)) -> inert t -> inert (subst σ t).
  Proof. intros H Ht δ Hδ. rewrite subst_subst. now apply Ht, calm_compose. Qed.

  Definition binds_inert (entries : bindings) : bool := forallb (fun e => is_inert (snd e)) entries.

  Lemma binds_inert_sound entries x : binds_inert entries = true -> inert (image entries x).
  Proof.
    intros H. apply image_cases; [apply inert_var|]. intros t Ht. apply is_inert_sound, (forallb_in H Ht).
  Qed.

  Definition binds_calm (entries : bindings) : bool := forallb (fun e => is_calm R (snd e)) entries.

  Lemma binds_calm_sound entries : binds_calm entries = true -> calm_subst (image entries).
  Proof.
    intros H x. apply image_cases; [now apply calm_var|]. intros t Ht. apply is_calm_sound, (forallb_in H Ht).
  Qed.

  (** * Redexes *)

  Definition calm_arguments (t : term) : Prop := Forall (calm R) (arguments t).

  Definition has_inert_arguments (t : term) : bool := forallb is_inert (arguments t).

  Definition has_calm_arguments (t : term) : bool := forallb (is_calm R) (arguments t).

  Lemma calm_has_calm_arguments t : calm R t -> calm_arguments t.
  Proof.
    intros H. apply Forall_forall. intros a Ha E. apply (normal_subterm R t); auto using subterms_argument.
  Qed.

  Lemma inert_arguments δ t : calm_subst δ -> has_inert_arguments t = true -> calm_arguments (subst δ t).
  Proof.
    intros Hδ H. destruct t as [x|f args]; [apply calm_has_calm_arguments, Hδ|].
    apply Forall_forall. intros ? (a & <- & Ha)%in_map_iff. now apply (is_inert_sound a (forallb_in H Ha)).
  Qed.

  Lemma has_calm_arguments_sound t : has_calm_arguments t = true -> calm_arguments t.
  Proof. intros H. apply Forall_forall. intros a Ha. apply is_calm_sound, (forallb_in H Ha). Qed.

  Lemma full_arguments t : innermost R = false -> calm_arguments t.
  Proof. intros H. apply Forall_forall. intros a _ E. congruence. Qed.

  (** * Normalising where a term has a variable only once *)

  Definition ripe (pattern : term) (δ : name -> term) : Prop :=
    forall x, calm R (δ x) \/ (count x (vars pattern) <= 1)%nat.

  Definition ripe_instance (pattern t : term) : Prop := exists δ, ripe pattern δ /\ t = subst δ pattern.

  Lemma calm_instance pattern δ : calm_subst δ -> ripe_instance pattern (subst δ pattern).
  Proof. intros H. exists δ. split; auto. now left. Qed.

  Lemma ripe_replace pattern t π x ρ v :
    subterm pattern π = Some (Var x) -> (count x (vars pattern) <= 1)%nat ->
    ripe_instance pattern t -> ripe_instance pattern (replace t (π ++ ρ) v).
  Proof.
    intros Hπ Honce (δ & Hδ & ->). exists (rebind δ x (replace (δ x) ρ v)). split.
    - intros y. unfold rebind. destruct (Pos.eqb_spec y x) as [->|]; auto.
    - rewrite (rebind_once _ _ _ _ _ Hπ Honce). apply replace_below. apply (subterm_subst δ _ _ _ Hπ).
  Qed.

  Theorem ripe_cases pattern t : ripe_instance pattern t ->
    (exists d, step R t d /\ all d (ripe_instance pattern)) \/
    exists δ, calm_subst δ /\ t = subst δ pattern.
  Proof.
    intros Ht. pose proof Ht as (δ & Hδ & E).
    destruct (classic (exists x, In x (vars pattern) /\ ~ calm R (δ x))) as [(x & Hx & Hloud)|Hall].
    - left. destruct (Hδ x) as [|Honce]; [easy|]. apply position_of_var in Hx as [π Hπ].
      destruct (normal_or_step R (δ x) WF) as [|[d Hd]]; [now destruct Hloud|].
      pose proof (subterm_subst δ _ _ _ Hπ) as Hat. rewrite <- E in Hat.
      exists (dmap (replace t π) d). split.
      + rewrite <- (replace_same _ _ _ Hat) at 1. now apply (context_replace R _ _ _ Hat).
      + apply all_dmap. intros p v _. rewrite <- (app_nil_r π). now apply ripe_replace with x.
    - right. exists (fun x => if among x (vars pattern) then δ x else Var x). split.
      + intros x. destruct (among x (vars pattern)) eqn:Hx; [|now apply calm_var].
        apply among_in in Hx. apply NNPP. eauto.
      + rewrite E. apply subst_ext. now intros x ->%among_in.
  Qed.
End Inert.
