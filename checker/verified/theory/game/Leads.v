(** Finite rewrite sequence trees, seen only through the means over their leaves. *)

From Meander Require Export Lasting.

Section Leads.
  Variable R : system.
  Hypothesis WF : well_formed R.

  Definition expectation (X : Type) := (X -> Q) -> Q.

  (** [t] is the root of a finite tree, which has a step if [moves]. Each leaf [u] has a label [x]
      with [P x u], and [E f] is the mean of [f] over the labels. *)
  Inductive leads {X} (P : X -> term -> Prop) : bool -> term -> expectation X -> Prop :=
  | leads_here x t E : P x t -> (forall f, E f == f x) -> leads P false t E
  | leads_step moves t E A (l : dist A) to (F : A -> expectation X) :
      step R t (dmap to l) ->
      (forall p o, In (p, o) l -> leads P false (to o) (F o)) ->
      (forall f, E f == mean l (fun o => F o f)) ->
      leads P moves t E.

  Lemma outcomes_distribution {A} t (to : A -> term) l : step R t (dmap to l) -> distribution l.
  Proof. intros H. eapply distribution_dmap, step_distribution; eauto. Qed.

  Lemma leads_ext {X} (P : X -> term -> Prop) moves t E E' :
    (forall f, E' f == E f) -> leads P moves t E -> leads P moves t E'.
  Proof.
    intros H Hl. destruct Hl; [eapply leads_here|eapply leads_step]; eauto; intros f; rewrite H; auto.
  Qed.

  (** A tree in a context, with other labels. *)
  Lemma leads_map {X Y} (P : X -> term -> Prop) (P' : Y -> term -> Prop) C (h : X -> Y) moves t E :
    context R C -> (forall x u, P x u -> P' (h x) (C u)) ->
    leads P moves t E -> leads P' moves (C t) (fun f => E (fun x => f (h x))).
  Proof.
    intros HC HP. induction 1 as [x t E Hx HE|moves t E A l to F Hs _ IH HE].
    - apply leads_here with (h x); auto. intros f. apply HE.
    - apply leads_step with A l (fun o => C (to o)) (fun o f => F o (fun x => f (h x))); auto.
      rewrite <- (dmap_dmap to C). auto.
  Qed.

  (** One step that leaves the label as it is. *)
  Lemma leads_stay {X} (P : X -> term -> Prop) x t d :
    step R t d -> all d (P x) -> leads P true t (fun f => f x).
  Proof.
    intros Hs H. apply leads_step with term d (fun u => u) (fun _ f => f x).
    - now rewrite dmap_id.
    - intros p u Hu. apply leads_here with x; eauto. reflexivity.
    - intros f. rewrite mean_const; eauto using step_distribution. reflexivity.
  Qed.

  Section Labels.
    Context {X : Type} (P : X -> term -> Prop).

    Lemma leads_le moves t E f g : leads P moves t E -> (forall x, f x <= g x) -> E f <= E g.
    Proof.
      intros H Hfg. induction H as [x t E _ HE|moves t E A l to F Hs _ IH HE]; rewrite !HE; auto.
      apply mean_le; eauto using outcomes_distribution.
    Qed.

    Lemma leads_const moves t E c : leads P moves t E -> E (fun _ => c) == c.
    Proof.
      induction 1 as [x t E _ HE|moves t E A l to F Hs _ IH HE]; rewrite HE; [lra|].
      rewrite (mean_eq _ _ _ IH). eauto using mean_const, outcomes_distribution.
    Qed.

    (** Rounds that go on for ever: each label has a curve, which its round keeps up. *)
    Theorem lasts_by_rounds (a : X -> curve) :
      (forall x, a x O <= 1 /\ falling (a x)) ->
      (forall x t, P x t ->
         (forall n, a x (S n) <= 0) \/
         exists E, leads P true t E /\ forall n, a x (S n) <= E (fun y => a y n)) ->
      forall x t, P x t -> lasts R t (a x).
    Proof.
      intros Ha Hround x t Hx.
      set (within := fun t (b : curve) => exists E, leads P false t E /\ forall n, b n <= E (fun y => a y n)).
      exists within. split.
      { exists (fun f => f x). split; [apply leads_here with x; auto|]; intros; lra. }
      assert (Hgo : forall t (b : curve) E, leads P true t E -> b O <= 1 ->
                (forall n, b (S n) <= E (fun y => a y n)) -> justified R within t b).
      { intros u b E H H0 Hb. inversion H as [|? ? ? A l to F Hs Hl HE]; subst. split; auto.
        right. exists A, l, to, (fun o n => F o (fun y => a y n)). repeat split; auto.
        - intros p o Ho. exists (F o). split; [eauto|]. intros; lra.
        - intros n. now rewrite <- HE. }
      clear x t Hx. intros t b (E & H & Hb).
      assert (b O <= 1).
      { rewrite Hb, <- (leads_const _ _ _ 1 H). eapply leads_le; eauto. apply Ha. }
      inversion H as [x ? ? Hx HE|? ? ? A l to F Hs Hl HE]; subst.
      - destruct (Hround x t Hx) as [Hend|(E' & H' & Hnext)].
        + split; auto. left. intros n. now rewrite Hb, HE.
        + apply Hgo with E'; auto. intros n. now rewrite Hb, HE.
      - apply Hgo with E; auto; [eapply leads_step; eauto|].
        intros n. rewrite Hb. eapply leads_le; eauto. intros y. apply Ha.
    Qed.

    (** A tree that is played once. *)
    Lemma lasts_after moves t E (c : X -> Q) :
      leads P moves t E -> (forall x u, P x u -> lasts R u (fun _ => c x)) -> lasts R t (fun _ => E c).
    Proof.
      intros H Hc. induction H as [x t E Hx HE|moves t E A l to F Hs _ IH HE].
      - eapply lasts_le; [|eauto]. intros. simpl. rewrite HE. lra.
      - apply lasts_fold. pose proof (outcomes_distribution _ _ _ Hs) as Hl. split.
        + rewrite HE, <- (mean_const l 1 Hl). apply mean_le; auto.
          intros p o Ho. apply IH, lasts_unfold in Ho. apply Ho.
        + right. exists A, l, to, (fun o _ => F o c). repeat split; auto. intros. rewrite HE. lra.
    Qed.

    Lemma fails_after strict moves t E (f : X -> Q) :
      leads P moves t E -> 0 < E f -> (forall x u, P x u -> 0 < f x -> fails R strict u) ->
      fails R strict t.
    Proof.
      intros H Hf Hleaf. induction H as [x t E Hx HE|moves t E A l to F Hs _ IH HE]; rewrite HE in Hf; eauto.
      apply mean_positive in Hf as (p & o & Ho & Hf); eauto using outcomes_distribution.
      apply (fails_before R WF strict t (dmap to l) p (to o)); eauto. apply in_dmap. eauto.
    Qed.
  End Labels.
End Leads.
