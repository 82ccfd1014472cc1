(** If a term does not end, some chain of calls is infinite. *)

From Coq Require Import Relations Wellfounded.
From Meander Require Export Reduction Places Sequences.

Definition is_part (u t : term) : bool := member same u (subterms t).

Definition is_proper_part (u t : term) : bool := existsb (is_part u) (arguments t).

Definition shrinks (strict : bool) (t u : term) : bool := if strict then is_proper_part u t else is_part u t.

Definition argument (i : nat) (t : term) : term := nth i (arguments t) hole.

Lemma argument_subst σ i t a : nth_error (arguments t) i = Some a -> argument i (subst σ t) = subst σ a.
Proof. destruct t; [now destruct i|]. intros H. apply nth_error_nth. simpl. now apply map_nth_error. Qed.

Section Chains.
  Variables (R : system) (guard : case -> term -> Prop) (movers : list case).
  Let P := guarded R guard movers.

  Definition just_lower (u t : term) : Prop := (exists d p, P t d /\ In (p, u) d) \/ In u (arguments t).

  (** By steps, and by taking arguments. *)
  Definition lower (strict : bool) (u t : term) : Prop :=
    clos_trans _ just_lower u t \/ (strict = false /\ u = t).

  Lemma lower_trans a b t u v : lower a v u -> lower b u t -> lower (a || b) v t.
  Proof. intros [?|[-> ->]] [?|[-> ->]]; unfold lower; eauto using t_trans. Qed.

  Lemma lower_weak a t u : lower a u t -> lower false u t.
  Proof. unfold lower. tauto. Qed.

  Lemma lower_founded t : ends P true t -> Acc (lower true) t.
  Proof.
    intros H. apply (Acc_incl _ _ (clos_trans _ just_lower)); [now intros ? ? [|[]]|]. apply Acc_clos_trans.
    destruct (H 0 (Qle_refl 0)) as [n Hn]. clear H. revert t Hn. induction n as [|n IHn]; [now intros t []|].
    induction t as [x|f args IH] using term_induction; intros Hn; constructor; intros u [(d & p & Hd & Hu)|Hu];
      try (apply IHn; eapply no_chance_left; eassumption); [easy|].
    apply IH; auto. apply in_split in Hu as (l & m & E). simpl in E. subst.
    now rewrite <- Hn; apply worst_argument.
  Qed.

  Lemma lower_subterm t u : In u (subterms t) -> lower false u t.
  Proof.
    induction t as [x|f args IH] using term_induction; intros [<-|H]; try (now right).
    apply in_flat_map in H as (a & Ha & H). apply (lower_trans false false _ a); auto. left. apply t_step.
    now right.
  Qed.

  Lemma shrinks_lower strict σ t u : shrinks strict t u = true -> lower strict (subst σ u) (subst σ t).
  Proof.
    assert (Hpart : forall t, is_part u t = true -> lower false (subst σ u) (subst σ t)).
    { intros v H%(member_in _ _ _ same_eq). now apply lower_subterm, subterms_subst. }
    destruct strict; [|apply Hpart]. intros (a & Ha & H%Hpart)%existsb_exists.
    apply (lower_trans false true _ _ _ H). left. apply t_step. right. destruct t; [easy|]. now apply in_map.
  Qed.

  Lemma reaches_lower t u : reaches R guard movers t u ->
    head u = head t /\ forall i, lower false (argument i u) (argument i t).
  Proof.
    induction 1 as [|[[f before] after] C c σ p r v Hσ Hr _ [E IH]]; [split; auto; now right|].
    split; [rewrite E; simpl; now rewrite !app_length|]. intros i.
    apply (lower_trans false false _ _ _ (IH i)).
    unfold argument. simpl. destruct (Nat.eq_dec i (length before)) as [->|N].
    - rewrite !nth_middle. left. apply t_step. left. eexists _, p. split; [apply takes_move, Hσ|].
      apply in_dmap. eauto.
    - right. split; auto. clear - N. revert i N. induction before; intros [|i] N; simpl in *; auto. easy.
  Qed.

  Variable s : bool.

  Definition ready (c : case) (σ : name -> term) : Prop :=
    takes R guard movers c σ /\ forall a, In a (arguments (subst σ (source c))) -> ends P s a.

  Definition safe (c : case) : Prop := forall σ, ready c σ -> all (results c) (fun r => ends P s (subst σ r)).

  Definition is_chain (site_at : nat -> site) (σ : nat -> name -> term) : Prop := forall n,
    ready (caller (site_at n)) (σ n) /\
    reaches R guard movers (subst (σ n) (called (site_at n)))
      (subst (σ (S n)) (source (caller (site_at (S n))))).

  Lemma ready_founded c σ i :
    innermost R || s = true -> ready c σ -> Acc (lower true) (argument i (subst σ (source c))).
  Proof.
    intros H [(_ & Hσ & _) Hargs]. apply lower_founded. unfold argument.
    destruct (nth_in_or_default i (arguments (subst σ (source c))) hole) as [Ha| ->]; [|apply ends_var].
    apply orb_prop in H as [E| <-]; auto. apply normal_ends. now apply Hσ.
  Qed.

  Let fails (o : case * (name -> term)) : Prop :=
    ready (fst o) (snd o) /\ ~ all (results (fst o)) (fun r => ends P s (subst (snd o) r)).

  Lemma failing_root f args : (forall a, In a args -> ends P s a) -> ~ ends P s (Fun f args) ->
    exists o, fails o /\ reaches R guard movers (Fun f args) (subst (snd o) (source (fst o))).
  Proof.
    intros Hargs N. apply NNPP. intros Hnone. apply N, ends_fun; auto. intros c σ Hσ H. apply NNPP.
    intros Hbad.
    apply Hnone. exists (c, σ). repeat split; auto; try apply Hσ. eapply reaches_ends; eauto.
  Qed.

  Lemma failing_part σ t : (forall x, In x (vars t) -> ends P s (σ x)) -> ~ ends P s (subst σ t) ->
    exists u o, In u (subterms t) /\ is_var u = false /\ ~ ends P s (subst σ u) /\ fails o /\
      reaches R guard movers (subst σ u) (subst (snd o) (source (fst o))).
  Proof.
    induction t as [x|f args IH] using term_induction; intros Hvars N; [destruct N; simpl in *; auto|].
    destruct (classic (exists a, In a args /\ ~ ends P s (subst σ a))) as [(a & Ha & Hbad)|Hnone].
    - destruct (IH a Ha) as (u & o & ? & ?); auto; [simpl in Hvars; eauto using in_flat|].
      exists u, o. simpl. eauto using in_flat.
    - destruct (failing_root f (map (subst σ) args)) as [o Ho]; auto.
      + intros ? (a & <- & Ha)%in_map_iff. apply NNPP. eauto.
      + exists (Fun f args), o. simpl. auto.
  Qed.

  Theorem infinite_chain t : ~ ends P s t -> exists site_at σ, is_chain site_at σ /\ forall n,
    let p := site_at n in
    In p (sites (caller p)) /\ ~ safe (caller p) /\ is_var (called p) = false /\
    is_proper_part (called p) (source (caller p)) = false.
  Proof.
    intros N. destruct (failing_part Var t) as (part & o & _ & _ & _ & Ho & _);
      [intros; apply ends_var|now rewrite subst_var|].
    set (link := fun (o e : case * (name -> term)) p => In p (sites (fst o)) /\ caller p = fst o /\
      is_var (called p) = false /\ is_proper_part (called p) (source (fst o)) = false /\
      reaches R guard movers (subst (snd o) (called p)) (subst (snd e) (source (fst e)))).
    destruct (dependent_choice fails (fun o e => exists p, link o e p) o) as [f Hf]; auto.
    - intros [c σ] [[(_ & Hσ & _) Hargs] [p [r [Hr Hbad]%imply_to_and]%not_all_ex_not]%not_all_ex_not].
      cbn [fst snd] in *.
      assert (Hparts : forall a u, In a (arguments (source c)) -> In u (subterms a) -> ends P s (subst σ u)).
      { intros a u Ha Hu. apply ends_subterm with (subst σ a); [apply Hargs|now apply subterms_subst].
        destruct (source c); [easy|]. now apply in_map. }
      destruct (failing_part σ r) as (u & e & Hu & Hfun & Hu_bad & He & Hreach); auto.
      { intros x Hx%(closed_vars c p r (applies_closed _ _ _ Hσ) Hr).
        pose proof (closed_parts c (applies_closed _ _ _ Hσ)) as [Hl _]. destruct (source c); [easy|].
        apply in_flat_map in Hx as (a & Ha & Hx). apply (Hparts a (Var x)); auto using subterms_var. }
      destruct (sites_complete c p r u Hr Hu) as (q & Hq & E & <-). exists e. split; auto. exists q.
      repeat split; auto. apply not_true_iff_false.
      intros (a & Ha & H%(member_in _ _ _ same_eq))%existsb_exists. eauto.
    - destruct (choice (fun n => link (f n) (f (S n)))) as [site_at Hsite]; [intros n; apply Hf|].
      exists site_at, (fun n => snd (f n)).
      split; intros n; destruct (Hf n) as [[Hready Hbad] _], (Hsite n) as (? & E & ? & ? & ?); cbv zeta;
        rewrite E.
      + now destruct (Hsite (S n)) as (_ & -> & _).
      + repeat split; auto.
  Qed.
End Chains.
