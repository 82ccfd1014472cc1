(** Lower bounds on how long a term can be kept running, without naming a strategy. *)

From Coq Require Import ClassicalEpsilon.
From Meander Require Export Curves Steps.

Section Lasting.
  Variable R : system.
  Hypothesis WF : well_formed R.

  (** The curve asks for no step, or for one whose outcomes have curves that add up to it. *)
  Definition justified (P : term -> curve -> Prop) (t : term) (a : curve) : Prop :=
    a O <= 1 /\
    ((forall n, a (S n) <= 0) \/
     exists A (l : dist A) (to : A -> term) (b : A -> curve),
       step R t (dmap to l) /\ all l (fun o => P (to o) (b o)) /\
       forall n, a (S n) <= mean l (fun o => b o n)).

  Definition lasts (t : term) (a : curve) : Prop :=
    exists P : term -> curve -> Prop, P t a /\ forall t a, P t a -> justified P t a.

  Lemma justified_mono (P P' : term -> curve -> Prop) t a :
    (forall t a, P t a -> P' t a) -> justified P t a -> justified P' t a.
  Proof.
    intros H [? [?|(A & l & to & b & ? & Hl & ?)]]; split; auto.
    right. exists A, l, to, b. repeat split; auto. intros p o Ho. eauto.
  Qed.

  Lemma lasts_unfold t a : lasts t a -> justified lasts t a.
  Proof. intros (P & Ht & H). apply (justified_mono P); auto. intros. now exists P. Qed.

  Lemma lasts_fold t a : justified lasts t a -> lasts t a.
  Proof.
    intros H. exists (justified lasts). split; auto. intros u b. apply justified_mono, lasts_unfold.
  Qed.

  Lemma lasts_le t a b : (forall n, b n <= a n) -> lasts t a -> lasts t b.
  Proof.
    intros H [H0 Hstep]%lasts_unfold. apply lasts_fold. split; [eauto using Qle_trans|].
    destruct Hstep as [?|(A & l & to & c & ? & ? & ?)]; [left|right; exists A, l, to, c];
      eauto using Qle_trans.
  Qed.

  Lemma lasts_zero t : lasts t (fun _ => 0).
  Proof. apply lasts_fold. split; [|left; intros]; lra. Qed.

  Lemma lasts_context C t a : context R C -> lasts t a -> lasts (C t) a.
  Proof.
    intros HC H. exists (fun u a => exists t, u = C t /\ lasts t a). split; [eauto|].
    intros ? b (u & -> & [? [?|(A & l & to & c & Hs & Hl & ?)]]%lasts_unfold); split; auto.
    right. exists A, l, (fun o => C (to o)), c. repeat split; auto.
    - rewrite <- (dmap_dmap to C). auto.
    - intros p o Ho. eauto.
  Qed.

  (** * The strategy *)

  Lemma alive_ext n : forall s s' t, (forall h u, s h u = s' h u) -> alive s t n == alive s' t n.
  Proof.
    induction n; intros s s' t H; simpl; [lra|]. rewrite H. apply mean_eq. intros p o _. auto.
  Qed.

  Lemma mean_numbered {A} (to : A -> term) (f : A -> Q) (g : nat * term -> Q) l : forall i,
    positive_weights l ->
    (forall k p o, nth_error l k = Some (p, o) -> f o <= g ((i + k)%nat, to o)) ->
    mean l f <= mean (numbered i (dmap to l)) g.
  Proof.
    unfold positive_weights. induction l as [|[p o] l IH]; intros i Hp H; simpl; [lra|].
    apply Qplus_le_compat.
    - apply Qmult_le_l; [eauto with datatypes|]. rewrite <- (Nat.add_0_r i). now apply (H O p).
    - apply IH; [eauto with datatypes|]. intros k. rewrite Nat.add_succ_comm. apply (H (S k)).
  Qed.

  Definition plan := (term * curve)%type.

  Section Following.
    Variable next : plan -> dist plan.

    Fixpoint follow (x : plan) (history : list nat) (t : term) : dist term :=
      match history with
      | [] => if same t (fst x) then dmap fst (next x) else []
      | i :: later => match nth_error (next x) i with Some (_, y) => follow y later t | None => [] end
      end.
  End Following.

  Theorem lasts_strategy t a : lasts t a -> exists s, legal R s /\ forall n, a n <= alive s t n.
  Proof.
    set (good := fun x : plan => lasts (fst x) (snd x)).
    destruct (choice (fun x (e : dist plan) => good x ->
      (e = [] \/ step R (fst x) (dmap fst e)) /\ all e good /\
      forall n, snd x (S n) <= mean e (fun y => snd y n))) as [next Hnext].
    { intros x. destruct (classic (good x)) as [[_ [?|(A & l & to & b & ? & ? & ?)]]%lasts_unfold|].
      - exists []. repeat split; auto. easy.
      - exists (dmap (fun o => (to o, b o)) l). intros _. rewrite dmap_dmap.
        repeat split; auto using all_dmap. intros n. rewrite mean_dmap. simpl. auto.
      - now exists []. }
    intros H. change (good (t, a)) in H. exists (follow next (t, a)).
    change t with (fst (t, a)) at 3. change a with (snd (t, a)) at 2. revert H.
    generalize (t, a). clear t a. intros x Hx. split.
    - intros history t. revert x Hx. induction history as [|i later IH]; intros x Hx; simpl.
      + destruct (same t (fst x)) eqn:E; auto. apply same_eq in E as ->.
        destruct (Hnext x Hx) as [[->|] _]; auto.
      + destruct (nth_error (next x) i) as [[p y]|] eqn:E; auto.
        apply IH. eapply Hnext; eauto using nth_error_In.
    - intros n. revert x Hx. induction n; intros x Hx; [apply lasts_unfold in Hx; apply Hx|].
      destruct (Hnext x Hx) as (Hstep & Hgood & Hmean). eapply Qle_trans; [apply Hmean|].
      cbn [alive follow]. rewrite (proj2 (same_eq _ _) eq_refl). apply mean_numbered.
      + destruct Hstep as [->|Hs%step_distribution]; [easy| |auto]. apply distribution_dmap in Hs. auto.
      + intros k p y E. simpl. rewrite (alive_ext n _ (follow next y)); [|intros; now rewrite E].
        eauto using nth_error_In.
  Qed.

  (** * Terms that refute a claim *)

  Definition fails (strict : bool) (t : term) : Prop := exists a, lasts t a /\ bad strict a.

  Lemma fails_weaken strict t : fails true t -> fails strict t.
  Proof. intros (a & ? & ?). exists a. auto using bad_weaken. Qed.

  Lemma fails_subterm strict t π u : subterm t π = Some u -> fails strict u -> fails strict t.
  Proof.
    intros H (a & ? & ?). exists a. split; auto. rewrite <- (replace_same _ _ _ H).
    eauto using lasts_context, context_replace.
  Qed.

  Lemma fails_before strict t d p u : step R t d -> In (p, u) d -> fails strict u -> fails strict t.
  Proof.
    intros Hs Hu (a & Ha & Hbad).
    assert (Hp : 0 < p) by (eapply step_distribution; eauto).
    set (b := fun n => match n with O => 1 | S n => p * a n end). exists b. split.
    - apply lasts_fold. split; [simpl; lra|]. right. apply in_split in Hu as (l1 & l2 & ->).
      set (idle := dmap (fun v : term => (v, fun _ : nat => 0))).
      exists plan, (idle l1 ++ (p, (u, a)) :: idle l2), fst, snd. repeat split.
      + assert (E : forall l, dmap fst (idle l) = l)
          by (intros; unfold idle; rewrite dmap_dmap; apply dmap_id).
        rewrite <- (E l1), <- (E l2) in Hs. unfold dmap at 1. now rewrite map_app.
      + intros q o [(v & _ & ->)%in_dmap|[[= _ <-]|(v & _ & ->)%in_dmap]]%in_app_or; auto; apply lasts_zero.
      + intros n. rewrite mean_app. simpl. unfold idle. rewrite !mean_dmap. simpl. rewrite !mean_zero. lra.
    - apply (bad_before strict p a); auto; simpl; intros; lra.
  Qed.

  Theorem fails_not_ast t : fails true t -> ~ ast R t.
  Proof.
    intros (a & (s & Hs & Ha)%lasts_strategy & ε & Hε & H) N.
    destruct (N s Hs ε Hε) as [n ?]. specialize (H n). specialize (Ha n). lra.
  Qed.

  Theorem fails_not_past t : fails false t -> ~ past R t.
  Proof.
    intros (a & (s & Hs & Ha)%lasts_strategy & H) N. destruct (N s Hs) as [B HB].
    destruct (bad_le false _ _ Ha H B) as [n ?]. specialize (HB n). lra.
  Qed.
End Lasting.
