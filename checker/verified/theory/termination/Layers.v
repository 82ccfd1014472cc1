(** Layers: under full rewriting, each group keeps terms AST, given that the later ones do. *)

From Meander Require Export Ranks Descents.

Section Layers.
  Variables (R : system) (movers : list case) (calls : case -> term -> list nat) (s : bool).
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hcalls : foresees R calls movers.

  (** The cases that are no longer live only fire at redexes that end. *)
  Definition confined (live : list case) (guard : case -> term -> Prop) : Prop :=
    forall c σ, takes R guard movers c σ -> ~ In c live ->
      ends (guarded R guard movers) s (subst σ (source c)).

  Definition layer_ends (live : list case) : Prop :=
    forall guard, confined live guard -> forall t, ends (guarded R guard movers) s t.

  Lemma no_layer : layer_ends [].
  Proof.
    intros guard H. apply ends_everywhere. intros c σ Hσ p r Hr. apply (ends_after R _ _ _ c σ [] p r Hσ Hr).
    now apply H.
  Qed.

  (** No call stands above one into the group, where it could copy it. *)
  Definition is_uncopied (live : list case) (numbers : list nat) : bool :=
    let group := within numbers live in
    forallb (fun c => forallb (fun t =>
      negb (existsb (calls_into calls group c) (flat_map subterms (arguments t)) &&
        is_call R c t)) (parts c)) live.

  Section Stage.
    Variables (live : list case) (numbers : list nat) (guard : case -> term -> Prop).
    Hypothesis Hlive : incl live movers.
    Hypothesis Hconfined : confined live guard.
    Hypothesis Hgroup : is_group calls live numbers = true.
    Let P := guarded R guard movers.

    Definition narrowed (gone : list nat) (c : case) (t : term) : Prop :=
      guard c t /\ (In c live -> listed gone c = true -> ends P s t).

    Lemma narrowed_ends gone :
      layer_ends (without gone live) -> forall t, ends (guarded R (narrowed gone) movers) s t.
    Proof.
      intros H. apply H. intros c σ (Hc & Hσ & Hguard & Hgone) N.
      apply (simulation_ends _ P (fun _ => True) 0); auto.
      - apply simulates_part. intros _ _ _ [C e τ ? ? []]. split; [now constructor|easy].
      - destruct (classic (In c live)); [|now apply Hconfined]. apply Hgone; auto.
        destruct (listed gone c) eqn:E; auto. destruct N. apply filter_In. now rewrite E.
    Qed.

    Definition main (t : term) : Prop := ~ ends P s t /\ exists c, In c live /\ listed numbers c = true /\
      fires R t c.

    Lemma ends_settled t : ends P s t -> settled main t.
    Proof. intros H u Hu [N _]. eapply N, ends_subterm; eauto. Qed.

    Lemma main_above c σ p u fr C : takes R guard movers c σ -> In (p, u) (results c) ->
      main (plug (fr :: C) (subst σ u)) -> main (plug (fr :: C) (subst σ (source c))).
    Proof.
      intros Hσ Hu (N & e & ? & ? & ?). split; [intros ?; eapply N, ends_after; eauto|]. exists e.
      destruct Hσ as (_ & ? & _). eauto using fires_before.
    Qed.

    Lemma main_calls c σ t : applies R c σ -> is_var t = false -> main (subst σ t) ->
      calls_into calls (within numbers live) c t = true.
    Proof.
      intros Hσ Ht (_ & e & ? & ? & ?). apply (calls_into_complete R _ movers _ c σ t e); auto.
      now apply filter_In.
    Qed.

    Lemma settled_instance c σ t : applies R c σ -> (forall x, In x (vars t) -> settled main (σ x)) ->
      (forall u, In u (subterms t) -> calls_into calls (within numbers live) c u <> true) ->
        settled main (subst σ t).
    Proof.
      intros Hσ Hvars H v [(u & Hu%H & Hfun & ->)|(x & Hx%Hvars & Hv)]%subterms_instance;
        eauto using main_calls.
    Qed.

    Lemma source_vars (H : term -> Prop) c σ : applies R c σ ->
      (forall a, In a (arguments (subst σ (source c))) -> throughout H a) ->
      forall x, In x (vars (source c)) -> throughout H (σ x).
    Proof.
      intros [[Hl _]%closed_parts _ _ _] Hargs x Hx. destruct (source c); [easy|].
      apply in_flat_map in Hx as (a & Ha & Hx).
      apply throughout_part with (subst σ a); [now apply Hargs, in_map|].
      apply (subterms_subst σ _ (Var x)), subterms_var, Hx.
    Qed.

    (** A step is a main one, or leaves no main call. *)
    Lemma main_or_idle c σ : takes R guard movers c σ ->
      (forall a, In a (arguments (subst σ (source c))) -> settled main a) ->
      (In c live /\ listed numbers c = true /\ main (subst σ (source c))) \/
        all (results c) (fun u => settled main (subst σ u)).
    Proof.
      intros Htakes Hargs. pose proof Htakes as (_ & Hσ & _).
      destruct (classic (ends P s (subst σ (source c)))) as [H|N].
      { right. intros p u Hu. now apply ends_settled, (ends_after R _ _ _ c σ [] p u). }
      assert (Hc : In c live) by (apply NNPP; auto). destruct (listed numbers c) eqn:E.
      { left. unfold main. eauto 9 using fires_itself. }
      right. intros p u Hu. apply (settled_instance c); auto.
      - intros x Hx. apply (source_vars _ c); auto. eapply closed_vars; eauto. apply Hσ.
      - intros v Hv. assert (Hin : In c (without numbers live)) by (apply filter_In; now rewrite E).
        apply not_true_iff_false, negb_true_iff, (forallb_in (forallb_in Hgroup Hin)). eauto using parts_in.
    Qed.

    Lemma settled_step c σ C : takes R guard movers c σ -> settled main (plug C (subst σ (source c))) ->
      all (results c) (fun u => settled main (plug C (subst σ u))).
    Proof.
      intros Hσ H p u Hu. pose proof (throughout_part _ _ _ H (plug_subterm _ _)) as Hredex.
      eapply throughout_plug; [| |exact H]; [intros fr D N ?; eapply N, main_above; eauto|].
      destruct (main_or_idle c σ Hσ) as [(_ & _ & N)|Hidle]; [| |eapply Hidle, Hu].
      - intros a Ha. eapply throughout_part, subterms_argument; eauto.
      - now apply (Hredex _ (subterms_self _)) in N.
    Qed.

    Lemma settled_ends t : layer_ends (without numbers live) -> settled main t -> ends P s t.
    Proof.
      intros H Ht. eapply (simulation_ends _ _ (settled main) 0), narrowed_ends, H; auto. apply simulates_part.
      intros u d Hu Hd. destruct Hd as [C c σ Hc Hσ Hguard]. split; [|now apply all_dmap, settled_step].
      constructor; auto. split; auto. intros ? ?. apply NNPP. intros N. apply (Hu _ (plug_subterm _ _)).
      unfold main. eauto 7 using fires_itself.
    Qed.

    Lemma outside_safe c : layer_ends (without numbers live) -> ~ In c (within numbers live) ->
      safe R guard movers s c.
    Proof.
      intros H N σ [Hσ Hargs] p u Hu. apply settled_ends; auto.
      destruct (main_or_idle c σ Hσ) as [(? & ? & _)|Hidle]; eauto using ends_settled. destruct N.
      now apply filter_In.
    Qed.

    (** Nothing above a main call fires. *)
    Definition sheltered : term -> Prop :=
      throughout (fun t => forall c, fires R t c -> forall a, In a (arguments t) -> settled main a).

    Lemma settled_sheltered t : settled main t -> sheltered t.
    Proof.
      intros H u Hu _ _ a Ha. eapply throughout_part, subterms_argument, Ha. eapply throughout_part; eauto.
    Qed.

    Lemma sheltered_redex c σ C : applies R c σ -> sheltered (plug C (subst σ (source c))) ->
      forall a, In a (arguments (subst σ (source c))) -> settled main a.
    Proof. intros Hσ H. apply (H _ (plug_subterm _ _) c), fires_itself, Hσ. Qed.

    Hypothesis Huncopied : is_uncopied live numbers = true.

    Lemma sheltered_step c σ C : takes R guard movers c σ -> sheltered (plug C (subst σ (source c))) ->
      all (results c) (fun u => sheltered (plug C (subst σ u))).
    Proof.
      intros Htakes H p u Hu. pose proof Htakes as (_ & Hσ & _).
      pose proof (sheltered_redex c σ C Hσ H) as Hargs.
      eapply throughout_plug; [| |exact H].
      { intros [[f l] m] D Hbefore e He%(fires_before R c σ); auto. specialize (Hbefore e He). simpl in *.
        intros a [Ha|[<-|Ha]]%in_app_or; auto with datatypes. eapply settled_step; eauto with datatypes. }
      destruct (main_or_idle c σ Htakes Hargs) as [(Hc & _)|Hidle]; [|eapply settled_sheltered, Hidle, Hu].
      assert (Hvars : forall x, In x (vars u) -> settled main (σ x)).
      { intros x Hx. apply (source_vars _ c); auto. eapply closed_vars; eauto. apply Hσ. }
      intros v [(w & Hw & Hfun & ->)|(x & Hx%Hvars%settled_sheltered & Hv)]%subterms_instance; [|now apply Hx].
      intros e (τ & Hτ & Hinside).
      pose proof (forallb_in (forallb_in Huncopied Hc) (parts_in c p u w Hu Hw)) as N.
      cbv beta in N. destruct (is_call_complete R WF closed c σ w _ Hσ Hfun Hinside) as [E _]; auto.
      rewrite E, andb_true_r in N. destruct w as [|f args]; [easy|]. intros ? (a & <- & Ha)%in_map_iff.
      apply (settled_instance c); auto.
      - intros x Hx. apply Hvars.
        assert (Hin : In a (subterms u)) by (eapply subterms_trans, subterms_argument; eauto).
        clear - Hin Hx. induction u as [y|g l IH] using term_induction; destruct Hin as [<-|Hin]; auto;
          [easy|].
        apply in_flat_map in Hin as (b & ? & ?). simpl. eauto using in_flat.
      - intros y Hy F. apply negb_true_iff, not_true_iff_false in N. apply N, existsb_exists.
        eauto using in_flat.
    Qed.
  End Stage.

  Theorem layered_rank live G V r : s = false -> incl live movers -> gauges G V ->
    passes_means G = true -> without (rank_usable r) movers = [] ->
    check_rank R movers live calls G r = true -> is_uncopied live (ranked r) = true ->
    layer_ends (without (map fst (rank_removed r)) live) -> layer_ends live.
  Proof.
    intros Es Hlive HV Hmeans Husable H Huncopied Hrest guard Hconfined.
    set (pending := main live (ranked r) guard).
    pose proof H as [[[[[Hgroup _]%andb_prop _]%andb_prop _]%andb_prop _]%andb_prop Htested]%andb_prop.
    assert (Horderly : forall t, orderly R movers G r pending t) by (intros t u _ _;
      now apply (tame_all R movers G _ V HV)).
    destruct (removal_gap R live _ _ (debt V pending) (fun c C σ => takes R guard movers c σ /\
      ~ ends (guarded R guard movers) s (subst σ (source c)) /\
      sheltered live (ranked r) guard (plug C (subst σ (source c)))) Htested) as (γ & Hγ & Hfalls).
    { intros c o Hc [[E (g & Hg & Hcost)%(cost_falls_sound _ _ HV)]%andb_prop Hsize]%andb_prop. exists g.
      split; auto.
      intros C σ Hσ (Htakes & N & HI). apply (group_step R movers live calls G r V pending HV H); auto.
      - intros. eapply main_above; eauto.
      - split; eauto 6 using fires_itself.
      - eapply source_vars, sheltered_redex; eauto.
      - intros t. now apply main_calls.
      - intros F. now rewrite F in Hsize. }
    assert (Hends : forall t, sheltered live (ranked r) guard t -> ends (guarded R guard movers) false t).
    { apply (falling_ends _ (guarded R (narrowed live guard (map fst (rank_removed r))) movers) _ _ γ Hγ
               (debt_nonneg G V pending HV)); [rewrite <- Es; now apply narrowed_ends|].
      intros t d Ht Hd. destruct Hd as [C c σ Hc Hσ Hguard].
      assert (Htakes : takes R guard movers c σ) by easy.
      pose proof (sheltered_redex _ _ _ c σ C Hσ Ht) as Hargs. split; [now apply all_dmap, sheltered_step|].
      split.
      - rewrite mean_dmap.
        destruct (main_or_idle live _ guard Hlive Hconfined Hgroup c σ Htakes Hargs) as [(? & ? & ?)|].
        + apply (group_keeps R movers live calls G r V pending HV H); auto.
          * intros. eapply main_above; eauto.
          * now apply source_vars.
          * intros u. now apply main_calls.
        + apply (idle_step R movers live calls G r V pending HV H); auto. intros. eapply main_above; eauto.
      - destruct (classic (narrowed live guard (map fst (rank_removed r)) c (subst σ (source c)))) as [|N];
          [left; now constructor|right].
        apply not_and_or in N as [|[? [(o & E & Ho)%listed_in%in_map_iff ?]%imply_to_and]%imply_to_and];
          [easy|].
        now apply (Hfalls c) with (r := o). }
    induction t as [x|f args IH] using term_induction; [apply ends_var|]. rewrite Es.
    apply Hends, throughout_fun.
    split; intros; [|apply settled_sheltered]; apply ends_settled; auto.
  Qed.

  Theorem layered_descent live numbers steps : incl live movers ->
    check_descent R movers live calls s numbers steps = true -> layer_ends (without numbers live) ->
      layer_ends live.
  Proof.
    intros Hlive H Hrest guard Hconfined.
    apply (descent_ends R movers live calls s guard s WF closed Hcalls) with numbers steps; auto with bool.
    apply andb_prop in H as [H _]. intros c _. now apply (outside_safe live numbers).
  Qed.
End Layers.
