(** A term ends if its arguments do, and all that its root leads to. *)

From Meander Require Export Quiet.

Section Reduction.
  Variables (R : system) (guard : case -> term -> Prop) (live : list case).
  Let P := guarded R guard live.

  Definition takes (c : case) (σ : name -> term) : Prop :=
    In c live /\ applies R c σ /\ guard c (subst σ (source c)).

  (** Steps below the root. *)
  Inductive reaches : term -> term -> Prop :=
  | reaches_refl t : reaches t t
  | reaches_step fr C c σ p r v : takes c σ -> In (p, r) (results c) ->
      reaches (plug (fr :: C) (subst σ r)) v -> reaches (plug (fr :: C) (subst σ (source c))) v.

  Lemma reaches_inside t u : reaches t u -> is_var u = false -> inside R t u.
  Proof. induction 1 as [|? ? ? ? ? ? ? (_ & ? & _)]; eauto using inside_refl, inside_before. Qed.

  Lemma reaches_fires t c σ : applies R c σ -> reaches t (subst σ (source c)) -> fires R t c.
  Proof. intros Hσ H. exists σ. eauto using reaches_inside, source_fun. Qed.

  Lemma redex_not_calm c σ C : applies R c σ -> ~ normal R (plug C (subst σ (source c))).
  Proof. intros Hσ H. eapply redex_not_normal, normal_subterm, plug_subterm; eauto. Qed.

  Lemma normal_ends s t : normal R t -> ends P s t.
  Proof. intros H. apply ends_step. intros d Hd. destruct Hd. edestruct redex_not_calm; eauto. Qed.

  Lemma move_cases t d : P t d ->
    (exists c σ, takes c σ /\ t = subst σ (source c) /\ d = dmap (subst σ) (results c)) \/
    exists f before a after e, t = Fun f (before ++ a :: after) /\ P a e /\
      d = dmap (fun u => Fun f (before ++ u :: after)) e /\
      all e (fun u => forall v, reaches (Fun f (before ++ u :: after)) v -> reaches t v).
  Proof.
    intros [[|[[f before] after] C] c σ Hc Hσ Hguard]; [left; exists c, σ; unfold takes; auto|right].
    eexists f, before, _, after, _. split; [reflexivity|]. split; [now constructor|].
    split; [now rewrite dmap_dmap|]. apply all_dmap. intros p r Hr v.
    now apply (reaches_step (f, before, after) C c σ p r).
  Qed.

  Lemma lasts_arguments f δ : 0 <= δ -> forall n (l : list (nat * term)), (list_sum (map fst l) < n)%nat ->
    (forall c σ, takes c σ -> reaches (Fun f (map snd l)) (subst σ (source c)) ->
       all (results c) (fun r => lasts_at_most P (subst σ r) δ)) ->
    lasts_at_most P (Fun f (map snd l)) (δ + sum l (fun o => worst P false (fst o) (snd o))).
  Proof.
    intros Hδ. set (chance := fun o => worst _ false (fst o) (snd o)).
    assert (Hsum : forall l, 0 <= sum l chance) by (intros; apply sum_nonneg; intros; apply worst_nonneg).
    induction n as [|n IH]; intros l Hn Hroot; [lia|]. pose proof (Hsum l).
    apply lasts_step; [lra|]. intros d Hd. pose proof (next_distribution _ _ _ Hd) as Hdist.
    apply move_cases in Hd as [(c & σ & Hσ & E & ->)|(g & before & a & after & e & E & He & -> & Hreach)].
    { exists (fun _ => δ). rewrite mean_const by auto. split; [|lra].
      apply all_dmap, Hroot; auto. rewrite E. constructor. }
    injection E as <- E. apply map_eq_app in E as (l1 & ? & -> & <- & ([k b] & l2 & -> & <- & <-)%map_eq_cons).
    pose proof (Hsum l1). pose proof (Hsum l2). destruct k as [|k].
    { exists (fun _ => 1). split; [intros ? ? _; now apply lasts_one|]. rewrite mean_const, sum_app by auto.
      cbn [sum]. change (chance (O, b)) with (1 - 0). lra. }
    exists (fun u => (δ + sum l1 chance + sum l2 chance) + chance (k,
      nth (length (map snd l1)) (arguments u) u)).
    split.
    - apply all_dmap. intros p u Hu. cbn [arguments]. rewrite nth_middle.
      specialize (IH (l1 ++ (k, u) :: l2)). rewrite !map_app, list_sum_app in *. simpl in Hn, IH.
      eapply lasts_weaken; [apply IH; [lia|]|rewrite sum_app; simpl; lra].
      intros c σ Hσ ?. apply Hroot; auto. now apply (Hreach p u).
    - rewrite mean_plus, mean_const, mean_dmap, sum_app by auto.
      rewrite (mean_eq e _ (worst P false k)) by (intros ? ? _; simpl; now rewrite nth_middle).
      apply (worst_step P false k) in He. cbn [sum price snd] in *.
      change (chance (S k, b)) with (worst P false (S k) b). lra.
  Qed.

  (** A term ends if its arguments do, and all that a first step at its root may yield. *)
  Theorem ends_fun s f args :
    (forall a, In a args -> ends P s a) ->
    (forall c σ, takes c σ -> reaches (Fun f args) (subst σ (source c)) ->
       all (results c) (fun r => ends P s (subst σ r))) ->
    ends P s (Fun f args).
  Proof.
    intros Hargs Hroot.
    assert (Hhalf : forall ε, slack s ε -> slack s (ε * (1 # 2))) by (destruct s; simpl; intros; lra).
    assert (Hl : forall ε, slack s ε -> exists l, map snd l = args /\
                   sum l (fun o => worst P false (fst o) (snd o)) <= ε).
    { clear Hroot. induction args as [|a args IH]; intros ε Hε; [exists []; split; eauto using slack_nonneg|].
      apply Hhalf in Hε. destruct (Hargs a (or_introl eq_refl) _ Hε) as [n Hn].
      edestruct IH as (l & <- & Hl); eauto with datatypes. exists ((n, a) :: l). split; simpl; auto. lra. }
    intros ε Hε%Hhalf. destruct (Hl _ Hε) as (l & <- & Hle).
    eapply lasts_weaken; [apply (lasts_arguments f _ (slack_nonneg _ _ Hε) _ l (Nat.lt_succ_diag_r _))|lra].
    intros c σ Hσ H p r Hr. now apply (Hroot c σ Hσ H p r).
  Qed.

  Lemma ends_var s x : ends P s (Var x).
  Proof.
    apply ends_step. intros d
      [(c & σ & (_ & H%source_fun & _) & E & _)|(? & ? & ? & ? & ? & ? & _)]%move_cases; [|easy].
    now rewrite <- E in H.
  Qed.

  Corollary ends_everywhere s :
    (forall c σ, takes c σ ->
       all (results c) (fun r => ends P s (subst σ r))) ->
    forall t, ends P s t.
  Proof. intros H t. induction t using term_induction; auto using ends_var, ends_fun. Qed.

  Lemma ends_outcome s t d : P t d -> ends P s t -> all d (ends P s).
  Proof.
    intros Hd H p u Hu ε Hε. assert (Hdist : distribution d) by eauto.
    assert (0 < p) by (eapply Hdist, Hu).
    destruct (H (p * ε)) as [n Hn]; [destruct s; unfold slack in *; nra|].
    exists n. rewrite <- (chance_falls _ n (S n)), <- (worst_step P _ n t d Hd) in Hn by lia.
    rewrite <- (mean_part d _ p u) in Hn; auto; [simpl in Hn; nra|]. intros ? ? _. apply worst_nonneg.
  Qed.

  Lemma move_argument f before after t d :
    P t d -> P (Fun f (before ++ t :: after)) (dmap (fun u => Fun f (before ++ u :: after)) d).
  Proof. intros [C c σ]. rewrite dmap_dmap. now apply (move_by R guard live ((f, before, after) :: C)). Qed.

  Lemma worst_argument f before after n : forall t,
    worst P false n t <= worst P false n (Fun f (before ++ t :: after)).
  Proof.
    induction n as [|n IH]; intros t; [easy|]. apply worst_le; [apply worst_nonneg|]. intros d Hd.
    rewrite <- (worst_step P _ n _ _ (move_argument f before after t d Hd)), mean_dmap.
    apply Qplus_le_r, mean_le; eauto. intros ? ? _. apply IH.
  Qed.

  Lemma ends_subterm s t u : ends P s t -> In u (subterms t) -> ends P s u.
  Proof.
    induction t as [x|f args IH] using term_induction; intros H [<-|Hu]; auto; [easy|].
    apply in_flat_map in Hu as (a & Ha & Hu). apply (IH a Ha); auto. apply in_split in Ha as (l & m & ->).
    intros ε [n Hn]%H. exists n. now rewrite (worst_argument f l m).
  Qed.

  Lemma takes_move c σ C : takes c σ ->
    P (plug C (subst σ (source c))) (dmap (fun r => plug C (subst σ r)) (results c)).
  Proof. intros (? & ? & ?). now constructor. Qed.

  Lemma ends_after s c σ C p r : takes c σ -> In (p, r) (results c) ->
    ends P s (plug C (subst σ (source c))) -> ends P s (plug C (subst σ r)).
  Proof. intros Hσ Hr H. apply (ends_outcome s _ _ (takes_move c σ C Hσ) H p), in_dmap. eauto. Qed.

  Lemma reaches_ends s t u : reaches t u ->
    (forall a, In a (arguments t) -> ends P s a) -> forall a, In a (arguments u) -> ends P s a.
  Proof.
    induction 1 as [|[[f before] after] C c σ p r v Hσ Hr _ IH]; auto. intros H. apply IH. simpl in *.
    intros a [Ha|[<-|Ha]]%in_app_or; auto with datatypes. eapply ends_after; eauto with datatypes.
  Qed.
End Reduction.
