(** Rank: the total cost of the pending calls into a group does not rise on average. *)

From Meander Require Export Usable Places.

Record rank := { ranked : list nat; rank_usable : list nat; rank_calls : list key; rank_removed :
  list removal }.

Definition chosen (keys : list key) (c : case) (o : nat * term) : list term :=
  map snd (filter (fun u => member same_key (key_of c (fst o) (fst u)) keys) (places (snd o))).

(** The listed calls of some outcomes, each with the probability of its outcome. *)
Definition spent (keys : list key) (c : case) (outcome : option nat) : dist term :=
  flat_map (fun o =>
    map (fun t => (fst o, t)) (chosen keys c (snd o))) (focus (numbered 0 (results c)) outcome).

Lemma focus_dmap {A B} (h : A -> B) d o : focus (dmap h d) o = dmap h (focus d o).
Proof.
  destruct o as [i|]; auto. unfold focus, dmap. rewrite nth_error_map. now destruct (nth_error d i) as [[]|].
Qed.

Lemma mean_spent keys c o f :
  mean (spent keys c o) f == mean (focus (numbered 0 (results c)) o) (fun r => sum (chosen keys c r) f).
Proof.
  unfold spent. induction (focus _ o) as [|[p r] d IH]; simpl; [easy|]. rewrite mean_app, IH.
  apply Qplus_inj_r. induction (chosen keys c r); simpl; lra.
Qed.

Section Rank.
  (** The [movers] are all cases that can take a step. *)
  Variables (R : system) (movers live : list case) (calls : case -> term -> list nat) (G : gauge) (r : rank).

  Definition removal_falls (c : case) (o : option nat) : bool :=
    listed (ranked r) c && cost_falls G (source c) (spent (rank_calls r) c o) &&
    (negb (listed (rank_usable r) c) || size_kept G (source c) (focus (results c) o)).

  Definition lists_calls (group : list case) (c : case) : bool :=
    every (numbered 0 (results c)) (fun o =>
      forallb (fun u => member same_key (key_of c (fst o) (fst u)) (rank_calls r) ||
                        negb (calls_into calls group c (snd u))) (places (snd o))).

  Definition check_rank : bool :=
    let group := within (ranked r) live in
    let others := without (rank_usable r) movers in
    is_group calls live (ranked r) && is_usable_closed R movers calls G (rank_usable r) &&
    forallb (fun c => size_kept G (source c) (results c)) (within (rank_usable r) movers) &&
    forallb (fun c => every (numbered 0 (results c)) (fun o =>
               forallb (fun t => is_tame R calls G others c t Top) (chosen (rank_calls r) c o))) live &&
    forallb (fun c => lists_calls group c && cost_kept G (source c) (spent (rank_calls r) c None)) group &&
    each_removal (rank_removed r) live removal_falls.

  Variables (V : term -> nat -> Q) (pending : term -> Prop).
  Hypothesis HV : gauges G V.
  Hypothesis checked : check_rank = true.

  Definition owed (t : term) : Q := if excluded_middle_informative (pending t) then V t O else 0.

  Definition debt (t : term) : Q := sum (subterms t) owed.

  Definition settled : term -> Prop := throughout (fun u => ~ pending u).

  Definition orderly : term -> Prop :=
    throughout (fun u => pending u -> tame R movers G (rank_usable r) Top u).

  Lemma owed_range t : 0 <= owed t <= V t O.
  Proof. unfold owed. pose proof (value_nonneg _ _ HV t O). destruct (excluded_middle_informative _); lra. Qed.

  Lemma debt_nonneg t : 0 <= debt t.
  Proof. apply sum_nonneg. intros. apply owed_range. Qed.

  Lemma debt_settled t : settled t -> debt t == 0.
  Proof.
    intros H. unfold debt. rewrite (sum_eq _ _ (fun _ => 0)), sum_const; [lra|].
    intros u Hu%H. unfold owed. now destruct (excluded_middle_informative _).
  Qed.

  Lemma debt_fun f args : debt (Fun f args) == owed (Fun f args) + sum args debt.
  Proof. unfold debt at 1. cbn [subterms sum]. now rewrite sum_flat_map. Qed.

  Lemma debt_instance σ t : (forall x, In x (vars t) -> settled (σ x)) ->
    debt (subst σ t) <= sum (subterms t) (fun u => if is_var u then 0 else owed (subst σ u)).
  Proof.
    induction t as [x|f args IH] using term_induction; intros H; [simpl; rewrite debt_settled; simpl in *;
      auto; lra|].
    cbn [subst subterms sum is_var]. rewrite debt_fun, sum_map, sum_flat_map. apply Qplus_le_r, sum_le.
    intros a Ha. apply IH; auto. intros x Hx. apply H. simpl. eauto using in_flat.
  Qed.

  Section Step.
    Variables (c : case) (σ : name -> term).
    Hypothesis Hc : In c movers.
    Hypothesis Hσ : applies R c σ.
    Hypothesis pending_before : forall p u fr C, In (p, u) (results c) ->
      pending (plug (fr :: C) (subst σ u)) -> pending (plug (fr :: C) (subst σ (source c))).

    Lemma debt_context o g C :
      (listed (rank_usable r) c = true -> size_kept G (source c) (focus (results c) o) = true) ->
      mean (focus (results c) o) (fun u => debt (subst σ u)) + g <= debt (subst σ (source c)) ->
      orderly (plug C (subst σ (source c))) ->
      mean (focus (results c) o) (fun u => debt (plug C (subst σ u))) + g <=
        debt (plug C (subst σ (source c))).
    Proof.
      intros Hsize Hroot. assert (Hd : distribution (focus (results c) o)) by eauto using focus_distribution.
      induction C as [|[[f before] after] C IH]; auto. intros [Htame Hargs]%throughout_fun.
      specialize (IH (Hargs _ (in_elt _ _ _))).
      assert (Htop : mean (focus (results c) o) (fun u => owed (plug ((f, before, after) :: C) (subst σ u))) <=
                     owed (plug ((f, before, after) :: C) (subst σ (source c)))).
      { unfold owed at 2. destruct (excluded_middle_informative _) as [Hp|N].
        - rewrite <- (tame_cost R movers G (rank_usable r) V HV c σ Hc Hσ _ _ C Hd Hsize) by now apply Htame.
          apply mean_le; auto. intros ? ? _. apply owed_range.
        - apply mean_at_most, focus_all; auto. intros p u Hu. unfold owed.
          destruct (excluded_middle_informative _); [destruct N; eauto|lra]. }
      cbn [plug] in *. rewrite (mean_shifted _ (sum before debt + sum after debt)
        (fun u => owed (Fun f (before ++ plug C (subst σ u) :: after)) + debt (plug C (subst σ u))) _ Hd).
      - rewrite mean_plus, debt_fun, sum_app. cbn [sum]. lra.
      - intros _ u _. rewrite debt_fun, sum_app. cbn [sum]. lra.
    Qed.

    Lemma usable_kept : listed (rank_usable r) c = true -> size_kept G (source c) (results c) = true.
    Proof.
      intros E. unfold check_rank in checked. split_tests.
      assert (Hin : In c (within (rank_usable r) movers)) by now apply filter_In.
      match goal with H : forallb _ (within _ movers) = true |- _ => apply (forallb_in H Hin) end.
    Qed.

    Lemma idle_step C :
      all (results c) (fun u => settled (subst σ u)) -> orderly (plug C (subst σ (source c))) ->
      mean (results c) (fun u => debt (plug C (subst σ u))) <= debt (plug C (subst σ (source c))).
    Proof.
      intros H HC. rewrite <- (debt_context None 0 C); auto using usable_kept; simpl; [lra|].
      rewrite (mean_eq _ _ (fun _ => 0)), mean_zero; [apply (Qle_trans _ 0), debt_nonneg; easy|].
      intros p u Hu. eapply debt_settled, H, Hu.
    Qed.

    Hypothesis Hlive : In c live.
    Hypothesis Hgroup : listed (ranked r) c = true.
    Hypothesis Hpending : pending (subst σ (source c)).
    Hypothesis Hvars : forall x, In x (vars (source c)) -> settled (σ x).
    Hypothesis Hparts : forall t, is_var t = false -> pending (subst σ t) ->
      calls_into calls (within (ranked r) live) c t = true.

    Lemma group_checked :
      lists_calls (within (ranked r) live) c = true /\ cost_kept G (source c) (spent (rank_calls r) c None) =
        true.
    Proof.
      unfold check_rank in checked. split_tests.
      assert (Hin : In c (within (ranked r) live)) by now apply filter_In.
      match goal with H : forallb _ (within _ live) = true |- _ => apply andb_prop, (forallb_in H Hin) end.
    Qed.

    Lemma pending_listed p o u : In (p, o) (numbered 0 (results c)) -> In u (places (snd o)) ->
      is_var (snd u) = false -> pending (subst σ (snd u)) ->
      member same_key (key_of c (fst o) (fst u)) (rank_calls r) = true.
    Proof.
      intros Ho Hu Hfun H%Hparts; auto. apply (every_all (proj1 group_checked)) in Ho.
      apply (forallb_in Ho) in Hu. now rewrite H, orb_false_r in Hu.
    Qed.

    Lemma group_step o g C :
      (listed (rank_usable r) c = true -> size_kept G (source c) (focus (results c) o) = true) ->
      mean (spent (rank_calls r) c o) (fun t => V (subst σ t) O) + g <= V (subst σ (source c)) O ->
      orderly (plug C (subst σ (source c))) ->
      mean (focus (results c) o) (fun u => debt (plug C (subst σ u))) + g <=
        debt (plug C (subst σ (source c))).
    Proof.
      intros Hsize Hcost. apply debt_context; auto.
      rewrite <- (sum_part _ owed _ (fun t _ => proj1 (owed_range t)) (subterms_self _) : _ <=
        debt (subst σ (source c))).
      unfold owed. destruct (excluded_middle_informative _); [|easy]. rewrite <- Hcost, mean_spent.
      rewrite <- (numbered_snd (results c) 0) at 1. rewrite focus_dmap, mean_dmap. apply Qplus_le_l, mean_le.
      { apply weights_positive, focus_distribution, (distribution_dmap snd). rewrite numbered_snd. eauto. }
      apply focus_all. intros q u Hu. rewrite debt_instance.
      - rewrite <- places_subterms. unfold chosen. pose proof (fun v => pending_listed q u v Hu) as Hlisted.
        induction (places (snd u)) as [|v l IH]; cbn [map sum filter]; [lra|].
        rewrite IH by auto with datatypes.
        specialize (Hlisted v (or_introl eq_refl)). pose proof (owed_range (subst σ (snd v))).
        destruct (member _ _ _), (is_var (snd v)); cbn [map sum]; try lra.
        unfold owed. destruct (excluded_middle_informative _) as [N|]; [now apply Hlisted in N|lra].
      - intros x Hx. apply Hvars, (closed_vars c q (snd u)); auto; [apply Hσ|].
        rewrite <- (numbered_snd (results c) 0). apply in_dmap. eauto.
    Qed.

    Lemma group_keeps C : orderly (plug C (subst σ (source c))) ->
      mean (results c) (fun u => debt (plug C (subst σ u))) <= debt (plug C (subst σ (source c))).
    Proof.
      intros H. rewrite <- (group_step None 0 C); auto using usable_kept; [simpl; lra|].
      rewrite (cost_kept_sound _ _ HV _ _ σ (proj2 group_checked)). lra.
    Qed.
  End Step.
End Rank.

Section Innermost.
  Variables (R : system) (live : list case) (calls : case -> term -> list nat) (G : gauge) (r : rank).
  Variable V : term -> nat -> Q.
  Hypothesis HV : gauges G V.
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hcalls : foresees R calls live.
  Hypothesis Hinnermost : innermost R = true.
  Hypothesis checked : check_rank R live live calls G r = true.

  Let pending (t : term) : Prop := exists c, In c live /\ listed (ranked r) c = true /\ fires R t c.
  Let I := orderly R live G r pending.

  Lemma normal_settled t : normal R t -> settled pending t.
  Proof. intros H u Hu (c & _ & _ & N). eapply normal_never_fires, N. eauto using normal_subterm. Qed.

  Lemma pending_above c σ u fr C : applies R c σ ->
    pending (plug (fr :: C) u) -> pending (plug (fr :: C) (subst σ (source c))).
  Proof. intros Hσ (e & ? & ? & ?). exists e. eauto using fires_before. Qed.

  Lemma pending_calls c σ t : applies R c σ -> is_var t = false -> pending (subst σ t) ->
    calls_into calls (within (ranked r) live) c t = true.
  Proof.
    intros Hσ Ht (e & ? & ? & ?). apply (calls_into_complete R _ live _ c σ t e); auto. now apply filter_In.
  Qed.

  Lemma outside_settled c σ : In c live -> applies R c σ -> listed (ranked r) c = false ->
    all (results c) (fun u => settled pending (subst σ u)).
  Proof.
    intros Hc Hσ E p u Hu v Hv (e & He & Hgroup & Hfires). unfold check_rank in checked. split_tests.
    enough (negb (listed (ranked r) e) = true) by now rewrite Hgroup in *.
    apply (quiet_outcome R live (fun c => negb (listed (ranked r) c) = true) c σ p u) with v; auto.
    - now apply (group_keeps_quiet R live calls).
    - now rewrite E.
    - intros x _. now apply quiet_normal, (applies_vars _ _ _ Hσ).
  Qed.

  Lemma own_pending c σ : In c live -> applies R c σ -> listed (ranked r) c = true ->
    pending (subst σ (source c)).
  Proof. exists c. auto using fires_itself. Qed.

  Lemma vars_settled c σ x : applies R c σ -> settled pending (σ x).
  Proof. intros Hσ. now apply normal_settled, (applies_vars _ _ _ Hσ). Qed.

  Lemma rank_keeps t d : I t -> moves R live t d -> all d I /\ mean d (debt V pending) <= debt V pending t.
  Proof.
    intros Ht Hd. destruct Hd as [C c σ Hc Hσ _]. split.
    - pose proof checked as [[[[[_ Hclosed]%andb_prop _]%andb_prop Htame]%andb_prop _]%andb_prop _]%andb_prop.
      apply all_dmap. intros p u Hu. eapply throughout_plug; [| |exact Ht].
      { intros fr D H Hp.
        apply (tame_step R live calls G _ V HV WF closed Hcalls Hclosed c σ Hc Hσ p); try easy.
        eauto using pending_above. }
      destruct (listed (ranked r) c) eqn:E;
        [|intros v Hv N; now apply (outside_settled c σ Hc Hσ E p u Hu) in N].
      intros v [(w & Hw & Hfun & ->)|(x & _ & Hv)]%subterms_instance Hp;
        [|now apply (vars_settled c σ x) in Hp].
      rewrite <- (numbered_snd (results c) 0) in Hu. apply in_dmap in Hu as (o & Ho & ->).
      rewrite <- places_subterms in Hw. apply in_map_iff in Hw as (place & <- & Hplace).
      apply (is_tame_sound R live calls G _ V HV WF closed Hcalls Hclosed c); try easy.
      apply (forallb_in (every_all (forallb_in Htame Hc) p o Ho)), in_map, filter_In. split; auto.
      eapply (pending_listed R live live calls G r pending); eauto using pending_calls.
    - rewrite mean_dmap. destruct (listed (ranked r) c) eqn:E.
      + eapply group_keeps; eauto using pending_above, pending_calls, own_pending, vars_settled.
      + eapply idle_step; eauto using pending_above, outside_settled.
  Qed.

  Lemma rank_drops c o : In c live -> removal_falls G r c o = true -> exists g, 0 < g /\
    forall C σ, applies R c σ -> I (plug C (subst σ (source c))) ->
      mean (focus (results c) o) (fun u => debt V pending (plug C (subst σ u))) + g <=
      debt V pending (plug C (subst σ (source c))).
  Proof.
    intros Hc [[E (g & Hg & H)%(cost_falls_sound _ _ HV)]%andb_prop Hsize]%andb_prop. exists g. split; auto.
    intros C σ Hσ. eapply group_step; eauto using pending_above, pending_calls, own_pending, vars_settled.
    intros N. now rewrite N in Hsize.
  Qed.

  Lemma basic_orderly t : (forall a, In a (arguments t) -> normal R a) -> I t.
  Proof.
    intros H. destruct t as [x|f args]; [intros u [<-|[]]; constructor|]. apply throughout_fun.
    split; [intros _; now apply tame_top|]. intros a Ha%H%normal_settled u Hu N. now apply Ha in N.
  Qed.

  Theorem rank_ends :
    (forall t, ends (moves R (without (map fst (rank_removed r)) live)) false t) ->
    forall t, ends (moves R live) false t.
  Proof.
    intros Hrest. apply ends_everywhere. intros c σ Hσ p u Hu. apply (ends_after R _ live _ c σ [] p u Hσ Hu).
    apply (removal_ends R live _ I _ _ (proj2 (andb_prop _ _ checked))
      (debt_nonneg G V _ HV) rank_keeps rank_drops Hrest).
    apply basic_orderly. intros a Ha. destruct Hσ as (_ & [_ H]%applies_redex & _). now apply H.
  Qed.

  Theorem rank_in_time t : all_on_average (rank_removed r) live = true ->
    (forall a, In a (arguments t) -> normal R a) \/
      (passes_means G = true /\ without (rank_usable r) live = []) ->
    ends_in_time (moves R live) t.
  Proof.
    intros Hall H.
    apply (removal_in_time R live _ I _ _ (proj2 (andb_prop _ _ checked))
      (debt_nonneg G V _ HV) rank_keeps rank_drops Hall).
    destruct H as [H|[]]; [now apply basic_orderly|]. intros u _ _. now apply (tame_all R live G _ V HV).
  Qed.
End Innermost.
