(** A step that commutes with all others may as well be taken first. *)

From Meander Require Export Measures Quiet.

Lemma two_splits {A} (l m l' m' : list A) a b : l ++ a :: m = l' ++ b :: m' ->
  (l = l' /\ a = b /\ m = m') \/ (exists k, l' = l ++ a :: k /\ m = k ++ b :: m') \/
  exists k, l = l' ++ b :: k /\ m' = k ++ a :: m.
Proof.
  revert l'. induction l as [|x l IH]; intros [|y l'] [= -> E]; subst; simpl; eauto.
  destruct (IH _ E) as [(-> & ?)|[(k & -> & ?)|(k & -> & ?)]]; eauto.
Qed.

Lemma step_cases R f args e : step R (Fun f args) e ->
  (exists r σ, In r (rules R) /\ subst σ (lhs r) = Fun f args /\ (forall a, In a args -> calm R a) /\
     e = dmap (subst σ) (rhs r)) \/
  exists before a after d, args = before ++ a :: after /\ step R a d /\
    e = dmap (fun u => Fun f (before ++ u :: after)) d.
Proof.
  remember (Fun f args) as t eqn:E. destruct 1 as [r σ Hr H|g before a after d H].
  - left. exists r, σ. repeat split; auto. rewrite E in H. intros a Ha N. revert a Ha.
    apply Forall_forall, H, N.
  - right. injection E as -> <-. eauto 7.
Qed.

Lemma normal_no_step R t d : normal R t -> ~ step R t d.
Proof. intros H (C & r & σ & Hr & _ & -> & _)%step_plug. apply (H r σ Hr), plug_subterm. Qed.

Section Commuting.
  Variables (R : system) (u : term) (D : dist term).
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Let value := worst (steps R WF closed).

  (** The step [e] can be taken whatever stands for [u], and each outcome holds that once or not at all. *)
  Definition independent (C : list frame) (e : dist term) : Prop :=
    exists (E : dist term) (K : term -> term -> term), e = dmap (K u) E /\
      (forall v, step R (plug C v) (dmap (K v) E)) /\
      all E (fun j => (exists C', forall v, K v j = plug C' v) \/ forall v, K v j = K u j).

  Hypothesis Hstep : step R u D.
  Hypothesis Hargs : forall a, In a (arguments u) -> normal R a.
  Hypothesis Hroot : forall r σ, In r (rules R) -> subst σ (lhs r) = u ->
    forall f, mean (dmap (subst σ) (rhs r)) f == mean D f.
  Hypothesis Habove : forall r σ fr C, In r (rules R) -> subst σ (lhs r) = plug (fr :: C) u ->
    calm R (plug C u) -> independent (fr :: C) (dmap (subst σ) (rhs r)).

  Lemma diamond C : forall e, step R (plug C u) e ->
    (forall f, mean e f == mean D (fun v => f (plug C v))) \/ independent C e.
  Proof.
    induction C as [|[[f before] after] C IH]; intros e He.
    { left. simpl in *. inversion He as [r σ Hr _ E|f before a after d Ha E]; [now apply Hroot|].
      destruct (normal_no_step R a d); auto. apply Hargs. rewrite <- E. apply in_elt. }
    apply step_cases in He as [(r & σ & Hr & E & Hcalm & ->)|(l & a & m & d & E & Hd & ->)].
    { right. apply Habove; auto with datatypes. }
    apply two_splits in E as [(<- & <- & <-)|[(k & -> & ->)|(k & -> & ->)]].
    - destruct (IH d Hd) as [H|(E & K & -> & HK & Hall)]; [left; intros g; now rewrite mean_dmap, H|right].
      exists E, (fun v j => Fun f (before ++ K v j :: after)). split; [now rewrite dmap_dmap|]. split.
      + intros v. specialize (HK v). apply (step_below _ f before _ after) in HK. now rewrite dmap_dmap in HK.
      + intros p j [[C' H]|H]%Hall; [left; exists ((f, before, after) :: C')|right]; intros v; now rewrite H.
    - right. exists d, (fun v j => Fun f ((before ++ plug C v :: k) ++ j :: m)). split; auto. split.
      + intros v. apply (step_below _ f (before ++ plug C v :: k) _ m) in Hd. now rewrite <- app_assoc in Hd.
      + intros _ j _. left. exists ((f, before, k ++ j :: m) :: C). intros v. now rewrite <- app_assoc.
    - right. exists d, (fun v j => Fun f (l ++ j :: k ++ plug C v :: after)). split; auto. split.
      + intros v. simpl. rewrite <- app_assoc. now apply step_below.
      + intros _ j _. left. exists ((f, l ++ j :: k, after) :: C). intros v. simpl. now rewrite <- app_assoc.
  Qed.

  Theorem step_first b n :
    forall C, value b (S n) (plug C u) <= price b + mean D (fun v => value b n (plug C v)).
  Proof.
    assert (HD : distribution D) by eauto using step_distribution. pose proof (price_range b). unfold value.
    induction n as [|n IH]; intros C.
    { rewrite worst_S, (mean_eq D _ (fun _ => 1 - price b)), mean_const, worst_O; easy. }
    apply worst_le.
    { rewrite <- (mean_nonneg D); auto; [lra|]. intros ? ? _. apply worst_nonneg. }
    intros e He. apply Qplus_le_r. destruct (diamond C e He) as [->|(E & K & -> & HK & Hall)]; [lra|].
    assert (HE : distribution E) by (eapply distribution_dmap, step_distribution, (HK u); auto).
    rewrite mean_dmap, (mean_shifted E (price b) (fun j => mean D (fun v => value b n (K v j))) _ HE).
    - rewrite mean_swap, <- (mean_const D (price b) HD), <- mean_plus. apply mean_le; auto. intros _ v _.
      rewrite <- (worst_step (steps R WF closed) b n _ _ (HK v)), mean_dmap. apply Qle_refl.
    - intros p j [[C' E']|E']%Hall.
      + rewrite E', IH. apply Qplus_le_r, mean_le; auto. intros _ v _. now rewrite E'.
      + rewrite worst_S, <- (mean_const D (worst _ b n (K u j)) HD). apply Qplus_le_r, mean_le; auto.
        intros _ v _. now rewrite (E' v).
  Qed.
End Commuting.

Lemma rule_closed R r : forallb is_closed (originals R) = true -> In r (rules R) ->
  is_closed (case_of 0 r) = true.
Proof. intros H [i Hi%(forallb_in H)]%original. exact Hi. Qed.

Lemma same_results R r σ τ : forallb is_closed (originals R) = true -> In r (rules R) ->
  subst σ (lhs r) = subst τ (lhs r) -> dmap (subst σ) (rhs r) = dmap (subst τ) (rhs r).
Proof. intros H (_ & _ & Hsame)%(rule_closed R r H)%closed_parts E. now apply (Hsame σ τ). Qed.

Lemma pairwise_in {A} (test : A -> A -> bool) l a b :
  pairwise test l = true -> In a l -> In b l -> a = b \/ test a b = true \/ test b a = true.
Proof.
  induction l as [|c l IH]; [easy|]. intros [H Hl]%andb_prop [<-|Ha] [<-|Hb]; auto; right; [left|right];
    now apply (forallb_in H).
Qed.
