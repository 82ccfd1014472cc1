(** A descent whose arguments are only AST: the run of one call, which hands over to at most one other. *)

From Meander Require Export Descents.

(** Equal outcomes may have come with different bounds. The least one serves for all. *)
Lemma lasts_images (P : process) (d : dist term) (h : term -> term) g :
  distribution d -> all d (fun r => lasts_at_most P (h r) (g r)) ->
  exists least, all (dmap h d) (fun u => lasts_at_most P u (least u)) /\ mean (dmap h d) least <= mean d g.
Proof.
  intros Hd H. destruct (finally_all d (fun o n => worst P false n (h (snd o)) <= g (snd o))) as [n Hn].
  - intros [p r] [m Hm]%H. exists m. intros n Hn. now rewrite (chance_falls P m n).
  - exists (worst P false n). split; [intros ? ? _; exists n; lra|]. rewrite mean_dmap. apply mean_le; auto.
    intros p r. apply (Hn n (le_n n) (p, r)).
Qed.

Lemma horizons (P : process) (h : term -> term) args w :
  (forall a, In a args -> forall ε, 0 < ε -> lasts_at_most P (h a) (w a + ε)) ->
  forall ε, 0 < ε ->
    exists l, map snd l = map h args /\ sum l (fun o => worst P false (fst o) (snd o)) <= sum args w + ε.
Proof.
  induction args as [|a args IH]; intros H ε Hε; [exists []; split; simpl; auto; lra|].
  assert (Hhalf : 0 < ε * (1 # 2)) by lra. destruct (H a (or_introl eq_refl) _ Hhalf) as [n Hn].
  destruct (IH (fun a Ha => H a (or_intror Ha)) _ Hhalf) as (l & E & Hl). exists ((n, h a) :: l).
  split; simpl; [congruence|lra].
Qed.

Section Threads.
  Variables (R : system) (guard : case -> term -> Prop) (movers : list case).
  Let P := guarded R guard movers.

  Definition has_ending_arguments (t : term) : Prop := forall a, In a (arguments t) -> ends P false a.

  Definition enters (p : site) (σ : name -> term) : Prop :=
    ready R guard movers false (caller p) σ /\ is_var (called p) = false /\
      has_ending_arguments (subst σ (called p)).

  Definition below_root (H : term -> Q -> Prop) (t : term) (q : Q) : Prop :=
    forall f before a after e, t = Fun f (before ++ a :: after) -> P a e ->
      exists g, all e (fun u => H (Fun f (before ++ u :: after)) (g u)) /\ mean e g <= q.

  Definition at_root (pairs : list site) (H : term -> Q -> Prop) (t : term) (q : Q) : Prop :=
    forall c σ, t = subst σ (source c) -> takes R guard movers c σ -> exists g, mean (results c) g <= q /\
      all (results c) (fun r => 0 <= g r /\ forall p, In p pairs -> caller p = c ->
        In (called p) (subterms r) ->
                                   enters p σ -> H (subst σ (called p)) (g r)).

  (** The call goes on for ever through these pairs with a chance of at most [q]. It is a least fixed point. *)
  Definition persists (pairs : list site) (t : term) (q : Q) : Prop :=
    forall H : term -> Q -> Prop, (forall t q, 1 <= q -> H t q) ->
      (forall t q, 0 <= q -> below_root H t q -> at_root pairs H t q -> H t q) -> H t q.

  Lemma persists_one pairs t q : 1 <= q -> persists pairs t q.
  Proof. intros ? H Hone _. auto. Qed.

  Lemma persists_step pairs t q :
    0 <= q -> below_root (persists pairs) t q -> at_root pairs (persists pairs) t q -> persists pairs t q.
  Proof.
    intros Hq Hbelow Hroot H Hone Hstep. apply Hstep; auto.
    - intros f l a m e E He. destruct (Hbelow f l a m e E He) as (g & Hg & ?). exists g. split; auto.
      intros p u Hu. now apply (Hg p u Hu).
    - intros c σ E Hσ. destruct (Hroot c σ E Hσ) as (g & ? & Hg). exists g. split; auto.
      intros p r [? Hr]%Hg. split; auto. intros s ? ? ? ?. now apply Hr.
  Qed.

  Definition fades_to (pairs : list site) (t : term) (b : Q) : Prop := forall q, b < q -> persists pairs t q.

  Definition fades (pairs : list site) : Prop := forall t, has_ending_arguments t -> fades_to pairs t 0.

  Lemma ending_step f before a after e : has_ending_arguments (Fun f (before ++ a :: after)) -> P a e ->
    all e (fun u => has_ending_arguments (Fun f (before ++ u :: after))).
  Proof.
    unfold has_ending_arguments. simpl. intros H He p u Hu v [Hv|[<-|Hv]]%in_app_or; auto with datatypes.
    eapply ends_outcome; eauto with datatypes.
  Qed.

  Section Extension.
    Variables (pairs fewer : list site).
    Hypothesis Hfewer : fades fewer.

    (** Follow the [fewer] pairs, for as long as [J] holds. *)
    Lemma extend (J : term -> Q -> Prop) :
      (forall t b, J t b -> has_ending_arguments t -> 0 <= b ->
         below_root (fun u b => 0 <= b /\ (J u b \/ fades_to pairs u b)) t b /\
         forall p σ, In p pairs -> enters p σ -> t = subst σ (source (caller p)) ->
           (In p fewer /\ J (subst σ (called p)) b) \/ fades_to pairs (subst σ (called p)) b) ->
      forall t b, J t b -> has_ending_arguments t -> 0 <= b -> fades_to pairs t b.
    Proof.
      intros HJ t b Ht Hargs Hb q Hq. set (δ := (q - b) * (1 # 2)). assert (Hδ : 0 < δ) by (unfold δ; lra).
      enough (H : 0 <= δ /\ forall b q, J t b -> has_ending_arguments t -> 0 <= b -> δ + (b + δ) <= q ->
        persists pairs t q)
        by (apply (proj2 H b); auto; unfold δ; lra).
      apply (Hfewer t Hargs δ Hδ (fun t x => 0 <= x /\
        forall b q, J t b -> has_ending_arguments t -> 0 <= b -> x + (b + δ) <= q -> persists pairs t q));
        clearbody δ; clear t b Ht Hargs Hb q Hq.
      { intros t x ?. split; [lra|]. intros. apply persists_one. lra. }
      intros t x Hx Hbelow Hroot. split; auto. intros b q Ht Hargs Hb Hq.
      destruct (HJ t b Ht Hargs Hb) as [Jbelow Jroot]. apply persists_step; [lra| |].
      - intros f l a m e E He.
        destruct (Hbelow f l a m e E He) as (g & Hg & ?), (Jbelow f l a m e E He) as (h & Hh & ?).
        exists (fun u => g u + (h u + δ)). rewrite !mean_plus, mean_const by eauto. split; [|lra].
        intros p u Hu. destruct (Hg p u Hu) as [? IH], (Hh p u Hu) as [? [Hj|Hfade]]; [|apply Hfade; lra].
        apply (IH (h u)); auto; [|lra]. subst t. eapply ending_step; eauto.
      - intros c σ E Hσ. destruct (Hroot c σ E Hσ) as (g & ? & Hg). exists (fun r => g r + (b + δ)).
        rewrite mean_plus, mean_const by (destruct Hσ as (_ & ? & _); eauto). split; [lra|].
        intros w r [? IH]%Hg. split; [lra|]. intros p Hp <- Hin Henters.
        destruct (Jroot p σ Hp Henters E) as [[? Hj]|Hfade]; [|apply Hfade; lra].
        apply (IH p) with (b := b); auto; [apply Henters|lra].
    Qed.

    Definition finished (p : site) (σ : name -> term) : Prop := fades_to pairs (subst σ (called p)) 0.

    Lemma below_constant (J : term -> Prop) t :
      (forall f l a m e, t = Fun f (l ++ a :: m) -> P a e -> all e (fun u => J (Fun f (l ++ u :: m)))) ->
      below_root (fun u b => 0 <= b /\ ((b = 0 /\ J u) \/ fades_to pairs u b)) t 0.
    Proof.
      intros H f l a m e E He. exists (fun _ => 0). rewrite mean_zero. split; [|lra]. intros p u Hu.
      split; [lra|]. left. split; auto. eapply H; eauto.
    Qed.

    Lemma all_finished : (forall p σ, In p pairs -> enters p σ -> finished p σ) -> fades pairs.
    Proof.
      intros H t Ht. apply (extend (fun _ b => b = 0 /\ True)); try easy. intros u b [-> _] _ _.
      split; [now apply (below_constant (fun _ => True))|]. right. now apply H.
    Qed.

    Lemma sweep (W : site -> (name -> term) -> Prop) :
      (forall p σ q τ, W p σ -> enters p σ -> In q pairs -> enters q τ ->
         reaches R guard movers (subst σ (called p)) (subst τ (source (caller q))) ->
         (In q fewer /\ W q τ) \/ finished q τ) ->
      forall p σ, W p σ -> enters p σ -> finished p σ.
    Proof.
      intros H p σ Hp Hσ. set (J := fun t => exists p σ, W p σ /\ enters p σ /\
        forall v, reaches R guard movers t v -> reaches R guard movers (subst σ (called p)) v).
      apply (extend (fun t b => b = 0 /\ J t)); [|unfold J; eauto 6|apply Hσ|easy].
      clear p σ Hp Hσ. intros t b [-> (p & σ & Hp & Hσ & Hreach)] _ _. split.
      - apply (below_constant J). intros f l a m e -> He. destruct He as [C c τ ? ? ?]. apply all_dmap.
        intros w r Hr. exists p, σ. do 2 (split; auto). intros v Hv.
        now apply Hreach, (reaches_step R guard movers (f, l, m) C c τ w r).
      - intros q τ Hq Hτ ->. destruct (H p σ q τ) as [[]|]; auto using reaches_refl. left. unfold J. eauto 8.
    Qed.

    Lemma worst_subterm n t u : In u (subterms t) -> worst P false n u <= worst P false n t.
    Proof.
      induction t as [x|f args IH] using term_induction; intros [<-|H]; try apply Qle_refl; [easy|].
      apply in_flat_map in H as (a & Ha & H). rewrite (IH a Ha H). apply in_split in Ha as (l & m & ->).
      apply worst_argument.
    Qed.

    Lemma shrinks_subterm strict σ t u : shrinks strict t u = true -> In (subst σ u) (subterms (subst σ t)) /\
      (strict = true -> length (subterms (subst σ u)) < length (subterms (subst σ t)))%nat.
    Proof.
      destruct strict; [|intros H%(member_in _ _ _ same_eq); split; [now apply subterms_subst|easy]].
      intros (a & Ha & H%(member_in _ _ _ same_eq)%(subterms_subst σ))%existsb_exists.
      destruct t as [|f args]; [easy|].
      apply (in_map (subst σ)) in Ha. split; [right; eauto using in_flat|]. intros _.
      apply subterms_shorter in H.
      simpl in *. apply in_split in Ha as (l & m & ->). rewrite flat_map_app. simpl. rewrite !app_length. lia.
    Qed.

    Lemma fades_weaken t a b : fades_to pairs t a -> a <= b -> fades_to pairs t b.
    Proof. intros H ? q ?. apply H. lra. Qed.

    (** The chosen argument ends almost surely, and can be cut down only so often between its steps. *)
    Lemma subterm_fades projections :
      (forall p σ, In p pairs -> enters p σ -> finished p σ \/ exists strict t u,
         (strict = false -> In p fewer) /\ project projections (source (caller p)) = Some t /\
         project projections (called p) = Some u /\ shrinks strict t u = true) ->
      fades pairs.
    Proof.
      intros H. set (index := fun t => match projection projections (head t) with Some i => i | None => O end).
      set (part := fun t => argument (index t) t).
      assert (Hpart : forall σ t a, project projections t = Some a -> part (subst σ t) = subst σ a).
      { intros σ t a (i & E & F)%(project_subst _ σ). unfold part, index. now rewrite E. }
      enough (Hn : forall n z t b, worst P false n (part t) <= b /\ (length (subterms (part t)) < z)%nat ->
                     has_ending_arguments t -> 0 <= b -> fades_to pairs t b).
      { intros t Ht q Hq. assert (Hends : ends P false (part t)).
        { unfold part, argument.
          destruct (nth_in_or_default (index t) (arguments t) hole) as [| ->]; [auto|apply ends_var]. }
        destruct (Hends (q * (1 # 2))) as [n ?]; [simpl; lra|]. eapply (Hn n _ t (q * (1 # 2))); eauto; lra. }
      induction n as [|n IHn]; [intros z t b [Hb _] _ _ q ?; apply persists_one; rewrite worst_O in Hb;
        simpl in Hb; lra|].
      induction z as [|z IHz]; [intros; lia|]. apply extend. intros t b [Hb Hz] Hargs Hpos. split.
      - intros f l a m e -> He. set (t := Fun f (l ++ a :: m)) in *.
        assert (Hindex : forall u, part (Fun f (l ++ u :: m)) = nth (index t) (l ++ u :: m) hole).
        { intros u. unfold part, index, t. simpl head. now rewrite !app_length. }
        unfold t in Hb, Hz. rewrite Hindex in Hb, Hz. destruct (Nat.eq_dec (index t) (length l)) as [E|N].
        + rewrite E in *. rewrite nth_middle in Hb. exists (worst P false n). split.
          * intros p u Hu. split; [apply worst_nonneg|right].
            eapply IHn; [|eapply ending_step; eauto|apply worst_nonneg].
            rewrite Hindex, nth_middle. split; [apply Qle_refl|auto].
          * apply (worst_step P false n) in He. simpl in He. lra.
        + exists (fun _ => b). rewrite mean_const by eauto. split; [|lra]. intros p u _. split; auto. left.
          now rewrite Hindex, (nth_elsewhere _ _ u a).
      - intros p σ Hp Hσ ->. destruct (H p σ Hp Hσ) as [Hdone|(strict & t & u & Hweak & Ht & Hu & Hshrinks)].
        { right. now apply (fades_weaken _ 0). }
        apply (shrinks_subterm _ σ) in Hshrinks as [Hin Hless]. rewrite (Hpart σ _ _ Ht) in *.
        rewrite <- (worst_subterm _ _ _ Hin) in Hb. apply subterms_shorter in Hin.
        destruct strict; [right; apply IHz; auto; [|apply Hσ]; specialize (Hless eq_refl)|left; split; auto];
          rewrite (Hpart σ _ _ Hu); split; auto; lia.
    Qed.
  End Extension.

  Lemma no_pairs_fade : fades [].
  Proof.
    intros [x|f args] Hargs q Hq.
    { apply persists_step; [lra|easy|]. intros c σ E (_ & H%source_fun & _). now rewrite <- E in H. }
    destruct (horizons P (fun a => a) args (fun _ => 0)) with (ε := q) as (l & E & Hl); auto.
    { intros a Ha ε Hε. apply lasts_weaken with ε; [now apply Hargs|lra]. }
    rewrite map_id in E. rewrite sum_const, Qmult_0_r, Qplus_0_l in Hl. rewrite <- E. clear Hargs Hq E.
    set (chance := fun o => worst P false (fst o) (snd o)) in *.
    assert (Hsum : forall l, 0 <= sum l chance) by (intros; apply sum_nonneg; intros; apply worst_nonneg).
    assert (exists n, (list_sum (map fst l) < n)%nat) as [n Hn] by eauto. revert l q Hl Hn.
    induction n as [|n IH]; intros l q Hq Hn; [lia|]. pose proof (Hsum l). apply persists_step; [lra| |].
    2: { intros c σ _ _. exists (fun _ => 0). rewrite mean_zero. split; [lra|easy]. }
    intros g before a after e [= <- E] He.
    apply map_eq_app in E as (l1 & ? & -> & <- & ([k b] & l2 & -> & <- & <-)%map_eq_cons).
    pose proof (Hsum l1). pose proof (Hsum l2). rewrite sum_app in Hq. cbn [sum snd] in *. destruct k as [|k].
    { exists (fun _ => 1). split; [intros ? ? _; now apply persists_one|]. rewrite mean_const by eauto.
      change (chance (O, b)) with (1 - 0) in Hq. lra. }
    exists (fun u => (sum l1 chance + sum l2 chance) + worst P false k u). split.
    - intros p u _. specialize (IH (l1 ++ (k, u) :: l2)). rewrite !map_app, list_sum_app in *. simpl in Hn, IH.
      apply IH; [|lia]. rewrite sum_app. cbn [sum]. change (chance (k, u)) with (worst P false k u). lra.
    - rewrite mean_plus, mean_const by eauto. apply (worst_step P false k) in He. simpl in He.
      change (chance (S k, b)) with (worst P false (S k) b) in Hq. lra.
  Qed.

  Variable calls : case -> term -> list nat.
  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hcalls : foresees R calls movers.

  Lemma handed_over pairs p σ q τ : In p pairs -> enters p σ -> enters q τ ->
    reaches R guard movers (subst σ (called p)) (subst τ (source (caller q))) ->
    listed (targets calls pairs) (caller q) = true.
  Proof.
    intros Hp ([(_ & Hσ & _) _] & Hfun & _) ([(Hq & Hτ & _) _] & _) H.
    apply listed_in, (in_flat _ _ _ _ Hp), listed_in, (Hcalls _ σ); eauto using reaches_fires.
  Qed.

  Lemma drop_idle_fades fuel : forall pairs,
    incl (drop_idle calls fuel pairs) pairs /\ (fades (drop_idle calls fuel pairs) -> fades pairs).
  Proof.
    induction fuel as [|fuel IH]; intros pairs; simpl; [easy|]. destruct (Nat.eqb _ _); [easy|].
    split; [eapply incl_tran; [apply IH|apply incl_filter]|]. intros H%IH. apply (all_finished _ _ H).
    apply (sweep _ _ H (fun p _ => In p pairs)). intros p σ q τ ? ? ? ? ?. left. split; auto.
    apply filter_In. eauto using handed_over.
  Qed.

  Theorem steps_fade every_site steps : Forall (fun step => ordered_by step <> BySizeChange) steps ->
    forall pairs, incl pairs every_site -> check_steps R movers calls true every_site steps pairs = true ->
      fades pairs.
  Proof.
    induction 1 as [|step rest Hstep _ IH]; intros all_pairs Hevery H;
      apply (drop_idle_fades (length all_pairs));
      apply (incl_tran (proj1 (drop_idle_fades (length all_pairs) all_pairs))) in Hevery;
      cbn [check_steps] in H; revert H Hevery; generalize (drop_idle calls (length all_pairs) all_pairs);
      intros pairs H Hevery.
    { destruct pairs; [apply no_pairs_fade|easy]. }
    apply andb_prop in H as [[Hclosed Horder]%andb_prop Hrest].
    apply IH in Hrest; [|eapply incl_tran; [apply incl_filter|auto]].
    assert (Hothers : forall p σ, In p pairs /\ named (compared step) p = false -> enters p σ ->
      finished pairs p σ).
    { apply (sweep _ _ Hrest (fun p _ => In p pairs /\ named (compared step) p = false)).
      intros p σ q τ [Hp E] Hσ Hq Hτ Hreach. pose proof (forallb_in Hclosed Hq) as H. cbv beta in H.
      rewrite (handed_over _ p σ q τ), andb_true_r in H; auto; [|apply filter_In; now rewrite E].
      apply negb_true_iff in H. left. split; auto. apply filter_In. now rewrite H. }
    assert (Hcompared : forall p, In p pairs -> named (compared step) p = true ->
      In p (filter (named (compared step)) every_site))
      by (intros; apply filter_In; auto).
    destruct (ordered_by step) as [|projections|M usable]; [easy| |].
    - apply (subterm_fades _ _ Hrest projections). intros p σ Hp Hσ.
      destruct (named (compared step) p) eqn:E; auto. right.
      pose proof (forallb_in Horder (Hcompared p Hp E)) as H. cbv beta in H.
      destruct (project _ (source _)) as [t|], (project _ (called _)) as [u|]; try easy. eexists _, t, u.
      repeat split; [|exact H]. intros F. apply filter_In. now rewrite F.
    - apply andb_prop in Horder as [[Husable Hsizes]%andb_prop H]. destruct (gauge_of_sound M) as [V HV].
      destruct (cost_gap _ V _ _ _ HV H) as (γ & Hγ & Hdrop). apply (all_finished _ _ Hrest). intros p σ Hp Hσ.
      destruct (named (compared step) p) eqn:E; auto.
      destruct (multiples_exceed (V (subst σ (called p)) O) γ Hγ) as [k Hk].
      generalize (conj Hp (conj E Hk)). intros Hw. clear Hp E Hk. revert p σ Hw Hσ. induction k as [|k IHk].
      { intros p σ (_ & _ & Hk). rewrite of_nat_O in Hk.
        pose proof (value_nonneg _ _ HV (subst σ (called p)) O). lra. }
      apply (sweep _ _ Hrest). intros p σ q τ (Hp & E & Hk) Hσ Hq Hτ Hreach.
      destruct (named (compared step) q) eqn:F; auto. specialize (Hdrop q (Hcompared q Hq F) τ).
      apply (reaches_cost R movers calls guard WF closed Hcalls _ V usable _ _ HV Husable Hsizes) in Hreach.
      + pose proof (of_nat_S k) as Ek. destruct (named (compared step) q && _) eqn:N.
        * right. apply IHk; auto. repeat split; auto. nra.
        * left. repeat split; auto; [apply filter_In; now rewrite N|lra].
      + pose proof (forallb_in H (Hcompared p Hp E)) as [Htame _]%andb_prop.
        destruct Hσ as ([(_ & Hσ & _) _] & _).
        now apply (is_tame_sound R movers calls _ _ V HV WF closed Hcalls Husable _ _ _ _ Hσ).
  Qed.
End Threads.
