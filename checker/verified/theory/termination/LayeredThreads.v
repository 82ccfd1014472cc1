(** Descents in a layered proof. With the subterm criterion, the calls into the group form one thread. *)

From Meander Require Export Layers Threads.

Section LayeredThreads.
  Variables (R : system) (movers : list case) (calls : case -> term -> list nat).

  Definition has_one_thread (live : list case) (numbers : list nat) : bool :=
    let group := within numbers live in
    forallb (fun c => every (results c) (fun r =>
      Nat.leb (length (filter (calls_into calls group c) (subterms r))) 1)) live.

  Definition check_layered_descent (live : list case) (numbers : list nat) (steps : list descent_step) :
    bool :=
    if existsb (fun step => match ordered_by step with BySubterm _ => true | _ => false end) steps
    then forallb (fun step => match ordered_by step with BySizeChange => false | _ => true end) steps &&
         is_uncopied R calls live numbers && has_one_thread live numbers &&
         check_descent R movers live calls true numbers steps
    else check_descent R movers live calls false numbers steps.

  Section Stage.
    Hypothesis WF : well_formed R.
    Hypothesis closed : forallb is_closed (originals R) = true.
    Hypothesis Hcalls : foresees R calls movers.
    Variables (live : list case) (numbers : list nat) (guard : case -> term -> Prop).
    Hypothesis Hlive : incl live movers.
    Hypothesis Hconfined : confined R movers false live guard.
    Hypothesis Hgroup : is_group calls live numbers = true.
    Hypothesis Hrest : layer_ends R movers false (without numbers live).
    Hypothesis Huncopied : is_uncopied R calls live numbers = true.
    Hypothesis Hone : has_one_thread live numbers = true.
    Let P := guarded R guard movers.
    Let group := within numbers live.
    Let nearly (t : term) (q : Q) : Prop := forall ε, 0 < ε -> lasts_at_most P t (q + ε).

    Lemma ends_nearly t q : 0 <= q -> ends P false t -> nearly t q.
    Proof. intros Hq H ε Hε. apply lasts_weaken with ε; [now apply H|lra]. Qed.

    Lemma idle_ends c σ t : applies R c σ -> (forall x, In x (vars t) -> ends P false (σ x)) ->
      (forall u, In u (subterms t) -> calls_into calls group c u <> true) -> ends P false (subst σ t).
    Proof.
      intros Hσ Hvars H. eapply (settled_ends R movers calls) with (live := live) (numbers := numbers); eauto.
      eapply (settled_instance R movers calls); eauto. intros x Hx. now apply ends_settled, Hvars.
    Qed.

    Lemma outcome_nearly c σ g t : In c live -> applies R c σ -> 0 <= g -> incl (subterms t) (parts c) ->
      (forall x, In x (vars t) -> ends P false (σ x)) ->
      (forall u, In u (subterms t) -> is_var u = false -> calls_into calls group c u = true ->
         has_ending_arguments R guard movers (subst σ u) -> nearly (subst σ u) g) ->
      nearly (subst σ t) (sum (subterms t) (fun u => if calls_into calls group c u then g else 0)).
    Proof.
      intros Hc Hσ Hg. set (own := fun u => if calls_into calls group c u then g else 0).
      assert (Hown : forall u, 0 <= own u) by (intros u; unfold own; destruct (calls_into _ _ _ _); lra).
      assert (Hsum : forall l, 0 <= sum l own) by (intros; now apply sum_nonneg).
      induction t as [x|f args IH] using term_induction; intros Hparts Hvars H;
        [apply ends_nearly; simpl in Hvars; auto; apply Hvars; auto|].
      pose proof (forallb_in (forallb_in Huncopied Hc) (Hparts _ (subterms_self _))) as N%negb_true_iff.
      assert (Hargvars : forall a x, In a args -> In x (vars a) -> ends P false (σ x)) by (simpl in Hvars;
        eauto using in_flat).
      apply andb_false_iff in N as [N%not_true_iff_false|N].
      - assert (Hinner : forall u, In u (flat_map subterms args) -> calls_into calls group c u <> true).
        { intros u Hu E. apply N, existsb_exists. eauto. }
        destruct (calls_into calls group c (Fun f args)) eqn:E.
        + intros ε Hε. apply lasts_weaken with (g + ε).
          * apply H; auto using subterms_self. intros ? (a & <- & Ha)%in_map_iff.
            apply (idle_ends c); eauto using in_flat.
          * cbn [subterms sum]. unfold own at 1. rewrite E, <- Hsum. lra.
        + apply ends_nearly, (idle_ends c); auto. intros u [<-|Hu]; auto. congruence.
      - intros ε Hε. assert (Hhalf : 0 < ε * (1 # 2)) by lra.
        destruct (horizons P (subst σ) args (fun a => sum (subterms a) own)) with (ε := ε * (1 # 2))
          as (l & E & Hl); auto.
        { intros a Ha. apply IH; eauto.
          - intros u Hu. apply Hparts. right. eauto using in_flat.
          - intros u Hu. apply H. right. eauto using in_flat. }
        cbn [subst]. rewrite <- E. eapply lasts_weaken.
        + apply (lasts_arguments R guard movers f _ (Qlt_le_weak _ _ Hhalf) _ l (Nat.lt_succ_diag_r _)).
          rewrite E.
          intros e τ (_ & Hτ & _) Hreach%reaches_inside; eauto using source_fun.
          destruct (is_call_complete R WF closed c σ (Fun f args) _ Hσ eq_refl Hreach); auto. congruence.
        + cbn [subterms sum]. rewrite sum_flat_map. specialize (Hown (Fun f args)). fold P. lra.
    Qed.

    Lemma persists_nearly t q :
      persists R guard movers (filter (fun p => calls_into calls group (caller p) (called p) &&
        negb (is_proper_part (called p) (source (caller p)))) (flat_map sites group)) t q ->
      has_ending_arguments R guard movers t -> nearly t q.
    Proof.
      intros H. apply (H (fun t q => has_ending_arguments R guard movers t -> nearly t q)); clear t q H.
      { intros t q ? _ ε ?. apply lasts_one. lra. }
      intros t q Hq Hbelow Hroot Hargs ε Hε. apply lasts_step; [lra|]. intros d Hd.
      assert (Hdist : distribution d) by eauto.
      apply move_cases in Hd as [(c & σ & Hσ & E & ->)|(f & l & a & m & e & E & He & -> & _)].
      2: { destruct (Hbelow f l a m e E He) as (g & Hg & ?). exists (fun u => g (argument (length l) u) + ε).
           split.
           - apply all_dmap. intros p u Hu. unfold argument. simpl. rewrite nth_middle.
             apply (Hg p u Hu); auto.
             subst t. eapply ending_step; eauto.
           - rewrite mean_plus, mean_const, mean_dmap, (mean_eq e _ g); auto; [lra|].
             intros _ u _. unfold argument. simpl. now rewrite nth_middle. }
      destruct (Hroot c σ E Hσ) as (g & ? & Hg). subst t.
      assert (Hready : ready R guard movers false c σ) by easy.
      destruct (lasts_images P (results c) (subst σ) (fun r => g r + ε)) as (h & ? & Hh);
        [destruct Hσ as (_ & ? & _); eauto| |exists h; split; auto; rewrite Hh, mean_plus, mean_const;
        [lra|now apply distribution_dmap in Hdist]].
      intros p r Hr. destruct (Hg p r Hr) as [Hpos Hnext]. destruct (classic (In c group)) as [Hin|N].
      2: { apply ends_nearly; auto.
           eapply (outside_safe R movers calls) with (live := live) (numbers := numbers); eauto. }
      pose proof Hin as [Hc _]%filter_In. destruct Hσ as (_ & Hσ & _).
      assert (Hparts : forall a u, In a (arguments (source c)) -> In u (subterms a) ->
        ends P false (subst σ u)).
      { intros a u Ha Hu. apply ends_subterm with (subst σ a); [apply Hargs|now apply subterms_subst].
        destruct (source c); [easy|]. now apply in_map. }
      eapply lasts_weaken; [apply (outcome_nearly c σ (g r) r Hc Hσ Hpos) with (ε := ε); auto|].
      - intros u. eauto using parts_in.
      - intros x Hx%(closed_vars c p r (applies_closed _ _ _ Hσ) Hr).
        pose proof (closed_parts c (applies_closed _ _ _ Hσ)) as [Hl _]. destruct (source c); [easy|].
        apply in_flat_map in Hx as (a & Ha & Hx). apply (Hparts a (Var x)); auto using subterms_var.
      - intros u Hu Hfun Hown Hending. destruct (is_proper_part u (source c)) eqn:F.
        { apply existsb_exists in F as (a & Ha & F%(member_in _ _ _ same_eq)). apply ends_nearly; eauto. }
        destruct (sites_complete c p r u Hr Hu) as (s & Hs & <- & <-). apply Hnext; auto; [|easy].
        apply filter_In. rewrite Hown, F. eauto using in_flat.
      - apply Qplus_le_l. pose proof (every_all (forallb_in Hone Hc) p r Hr) as Hlength%Nat.leb_le.
        fold group in Hlength.
        apply Qle_trans with (of_nat (length (filter (calls_into calls group c) (subterms r))) * g r).
        + clear. induction (subterms r) as [|u l IH]; simpl; [rewrite of_nat_O; lra|].
          destruct (calls_into _ _ _ _); simpl; rewrite ?of_nat_S; lra.
        + destruct (length _) as [|[|]]; [| |lia]; rewrite ?of_nat_S, of_nat_O; lra.
    Qed.
  End Stage.
End LayeredThreads.

Lemma check_steps_founded R movers calls founded every_site steps : forall pairs,
  check_steps R movers calls false every_site steps pairs = true ->
  check_steps R movers calls founded every_site steps pairs = true.
Proof.
  induction steps as [|step rest IH]; intros pairs; auto. cbn [check_steps].
  intros [[-> H]%andb_prop ->%IH]%andb_prop. destruct (ordered_by step); try easy. now rewrite andb_true_r.
Qed.

Theorem any_layered_descent R movers calls s :
  well_formed R -> forallb is_closed (originals R) = true -> foresees R calls movers ->
  forall live numbers steps, incl live movers -> check_layered_descent R movers calls live numbers steps =
    true ->
    layer_ends R movers s (without numbers live) -> layer_ends R movers s live.
Proof.
  unfold check_layered_descent. intros WF closed Hcalls live numbers steps Hlive H Hrest.
  destruct (existsb _ steps).
  2: { apply (layered_descent R movers calls s WF closed Hcalls live numbers steps); auto.
       apply andb_prop in H as [? ?]. apply andb_true_intro. auto using check_steps_founded. }
  apply andb_prop in H as [[[Hkinds Huncopied]%andb_prop Hone]%andb_prop H].
  destruct s; [now apply (layered_descent R movers calls true WF closed Hcalls live numbers steps)|].
  apply andb_prop in H as [Hgroup H]. intros guard Hconfined.
  apply (steps_fade R guard movers calls WF closed Hcalls) in H.
  - induction t as [x|f args IH] using term_induction; [apply ends_var|]. intros ε Hε. simpl in Hε.
    apply lasts_weaken with (ε * (1 # 2) + ε * (1 # 2)); [|lra].
    eapply (persists_nearly R movers calls) with (live := live) (numbers := numbers); eauto;
      [apply H; auto|]; lra.
  - apply Forall_forall. intros step E%(forallb_in Hkinds) N. now rewrite N in E.
  - intros p [(c & [Hc _]%filter_In & Hp)%in_flat_map _]%filter_In. eauto using in_flat.
Qed.
