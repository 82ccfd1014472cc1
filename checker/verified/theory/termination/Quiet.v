(** Terms whose subterms fire only some cases. *)

From Meander Require Export Calls.

Lemma subterms_instance σ t u : In u (subterms (subst σ t)) ->
  (exists v, In v (subterms t) /\ is_var v = false /\ u = subst σ v) \/
  exists x, In x (vars t) /\ In u (subterms (σ x)).
Proof.
  induction t as [x|f args IH] using term_induction; [simpl; eauto|]. intros [<-|H].
  - left. exists (Fun f args). simpl. auto.
  - apply in_flat_map in H as (? & (a & <- & Ha)%in_map_iff & H).
    destruct (IH a Ha H) as [(v & ? & ?)|(x & ? & ?)]; [left; exists v|right; exists x]; simpl;
      eauto using in_flat.
Qed.

Lemma closed_vars c p r : is_closed c = true -> In (p, r) (results c) -> incl (vars r) (vars (source c)).
Proof.
  intros [[_ H]%andb_prop _]%andb_prop Hr%(every_all H) x Hx. apply among_in, (forallb_in Hr Hx).
Qed.

Definition throughout (H : term -> Prop) (t : term) : Prop := forall u, In u (subterms t) -> H u.

Lemma throughout_fun H f args :
  throughout H (Fun f args) <-> H (Fun f args) /\ forall a, In a args -> throughout H a.
Proof.
  unfold throughout. simpl. split; [eauto 7 using in_flat|].
  intros [? Hargs] u [<-|(a & ? & ?)%in_flat_map]; eauto.
Qed.

Lemma throughout_part H t u : throughout H t -> In u (subterms t) -> throughout H u.
Proof. intros Ht Hu v Hv. eauto using subterms_trans. Qed.

Lemma throughout_plug (H : term -> Prop) t u C :
  (forall fr C, H (plug (fr :: C) t) -> H (plug (fr :: C) u)) ->
  throughout H u -> throughout H (plug C t) -> throughout H (plug C u).
Proof.
  intros Habove Hu. induction C as [|[[f before] after] C IH]; auto. simpl. rewrite !throughout_fun.
  intros [Hroot Hargs]. split; [now apply (Habove (f, before, after))|].
  intros a [Ha|[<-|Ha]]%in_app_or; auto with datatypes.
Qed.

Section Quiet.
  Variables (R : system) (live : list case).

  Definition quiet (allowed : case -> Prop) : term -> Prop :=
    throughout (fun u => forall c, In c live -> fires R u c -> allowed c).

  Lemma quiet_normal allowed t : normal R t -> quiet allowed t.
  Proof. intros H u Hu c _ Hfires. destruct (normal_never_fires R u c); eauto using normal_subterm. Qed.

  Definition keeps_quiet (allowed : case -> Prop) : Prop :=
    forall c σ t, In c live -> allowed c -> applies R c σ -> In t (parts c) -> is_var t = false ->
      forall callee, In callee live -> fires R (subst σ t) callee -> allowed callee.

  Lemma quiet_outcome allowed c σ p r :
    keeps_quiet allowed -> In c live -> allowed c -> applies R c σ -> In (p, r) (results c) ->
    (forall x, In x (vars (source c)) -> quiet allowed (σ x)) -> quiet allowed (subst σ r).
  Proof.
    intros H Hc Hallowed Hσ Hr Hvars u [(v & Hv & Hfun & ->)|(x & Hx & Hu)]%subterms_instance.
    - apply (H c); eauto using parts_in.
    - apply (Hvars x); auto. eapply closed_vars; eauto. apply Hσ.
  Qed.

  Lemma quiet_simulates (test : case -> bool) : keeps_quiet (fun c => test c = true) ->
    simulates (moves R live) (moves R (filter test live)) (quiet (fun c => test c = true)) 0.
  Proof.
    intros H. apply simulates_part. intros t d Ht Hd. destruct Hd as [C c σ Hc Hσ _].
    assert (Htest : test c = true) by (apply (Ht _ (plug_subterm _ _)); auto using fires_itself).
    split; [constructor; auto; now apply filter_In|]. apply all_dmap. intros p r Hr.
    eapply throughout_plug; [| |exact Ht]; [cbv beta; eauto using fires_before|].
    eapply quiet_outcome; eauto. intros x Hx. eapply throughout_part; [exact Ht|].
    eapply subterms_trans; [apply plug_subterm|]. apply (subterms_subst σ _ (Var x)), subterms_var, Hx.
  Qed.

  Lemma group_keeps_quiet calls numbers : foresees R calls live -> is_group calls live numbers = true ->
    keeps_quiet (fun c => negb (listed numbers c) = true).
  Proof.
    intros Hcalls H c σ t Hc Hout Hσ Ht Hfun callee Hcallee Hfires.
    destruct (listed numbers callee) eqn:E; auto.
    assert (Hin : In c (without numbers live)) by now apply filter_In.
    pose proof (forallb_in (forallb_in H Hin) Ht) as N. cbv beta in N.
    rewrite (calls_into_complete R calls live _ c σ t callee) in N; auto. now apply filter_In.
  Qed.
End Quiet.
