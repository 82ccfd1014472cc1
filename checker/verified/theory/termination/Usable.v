(** Steps inside a call change its cost only if their cases are usable. *)

From Meander Require Export Gauges Reduction.

(** A term is a call whose cost counts, or its size is added to that, or the way to it subtracts. *)
Inductive role := Top | Added | Subtracted.

Definition is_top (m : role) : bool := match m with Top => true | _ => false end.

Lemma nth_error_middle {A} (before after : list A) a :
  nth_error (before ++ a :: after) (length before) = Some a.
Proof. induction before; auto. Qed.

Lemma in_indexed {A} (l : list A) i a : nth_error l i = Some a -> In (i, a) (combine (seq 0 (length l)) l).
Proof.
  change i with (0 + i)%nat at 2. generalize O. revert i. induction l; intros [|i] j Ha; try easy; simpl in *.
  - left. f_equal; [lia|congruence].
  - right. rewrite <- Nat.add_succ_comm. auto.
Qed.

Section Usable.
  Variables (R : system) (live : list case) (calls : case -> term -> list nat) (G : gauge) (usable : list nat).

  Definition role_below (m : role) (f : name * nat) (i : nat) : role :=
    match m with Subtracted => m | _ => if subtracts G (is_top m) f i then Subtracted else Added end.

  Inductive tame : role -> term -> Prop :=
  | tame_var m x : tame m (Var x)
  | tame_fun m f args :
      (m <> Top -> forall c, In c live -> fires R (Fun f args) c -> m = Added /\ listed usable c = true) ->
      (forall i a, nth_error args i = Some a -> regards G (is_top m) (f, length args) i = true ->
         tame (role_below m (f, length args) i) a) ->
      tame m (Fun f args).

  Fixpoint is_tame (others : list case) (c : case) (t : term) (m : role) : bool :=
    match t with
    | Var _ => true
    | Fun f args =>
        let n := length args in
        match m with Top => true | Added => negb (calls_into calls others c t) | Subtracted =>
          negb (is_call R c t) end &&
        forallb (fun o => if regards G (is_top m) (f, n) (fst o) then snd o (role_below m (f, n) (fst o))
          else true)
          (combine (seq 0 n) (map (is_tame others c) args))
    end.

  Definition is_usable_closed : bool :=
    let others := without usable live in
    (innermost R || passes_means G && is_empty others) &&
    forallb (fun c => every (results c) (fun r => is_tame others c r Added)) (within usable live).

  Lemma tame_normal t : normal R t -> forall m, tame m t.
  Proof.
    induction t as [x|f args IH] using term_induction; intros H m; constructor.
    - intros _ c _ N. now apply normal_never_fires in N.
    - intros i a Ha%nth_error_In _. eauto using normal_argument.
  Qed.

  Lemma tame_top t : (forall a, In a (arguments t) -> normal R a) -> tame Top t.
  Proof. destruct t; constructor; [easy|]. eauto using tame_normal, nth_error_In. Qed.

  Variable V : term -> nat -> Q.
  Hypothesis HV : gauges G V.

  Lemma tame_all t : passes_means G = true -> without usable live = [] -> forall m, m <> Subtracted ->
    tame m t.
  Proof.
    intros Hmeans H. induction t as [x|f args IH] using term_induction; intros m Hm; constructor.
    - intros ? c Hc _. split; [now destruct m|]. destruct (listed usable c) eqn:E; auto.
      destruct (in_nil (a := c)). rewrite <- H. apply filter_In. now rewrite E.
    - intros i a Ha%nth_error_In _. apply IH; auto. unfold role_below.
      rewrite (never_subtracts _ _ HV Hmeans). now destruct m.
  Qed.

  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.
  Hypothesis Hcalls : foresees R calls live.
  Hypothesis Hclosed : is_usable_closed = true.

  Lemma is_tame_sound c σ t m : applies R c σ -> m <> Subtracted ->
    is_tame (without usable live) c t m = true -> tame m (subst σ t).
  Proof.
    intros Hσ Hm. apply andb_prop in Hclosed as [[E|[? E]%andb_prop]%orb_prop _].
    2: { intros _. apply tame_all; auto. now destruct (without usable live). }
    clear Hm. revert m. induction t as [x|f args IH] using term_induction; intros m H;
      [now apply tame_normal, (applies_vars _ _ _ Hσ)|].
    apply andb_prop in H as [Hroot Hargs]. constructor.
    - intros Hm callee Hcallee Hfires. destruct m; [easy| |].
      + destruct (listed usable callee) eqn:N; auto.
        rewrite (calls_into_complete R calls live _ c σ _ callee) in Hroot; auto. apply filter_In.
        now rewrite N.
      + destruct Hfires as (τ & Hτ & H).
        destruct (is_call_complete R WF closed c σ (Fun f args) _ Hσ eq_refl H) as [N _]; auto.
        now rewrite N in Hroot.
    - intros i b. rewrite nth_error_map, map_length. destruct (nth_error args i) as [a|] eqn:Ha; [|easy].
      intros [= <-] Hregards. apply IH; [eauto using nth_error_In|].
      apply (map_nth_error (is_tame (without usable live) c)), in_indexed in Ha. rewrite map_length in Ha.
      apply (forallb_in Hargs) in Ha. cbn [fst snd] in Ha. now rewrite Hregards in Ha.
  Qed.

  Lemma tame_argument m f before a after : tame m (Fun f (before ++ a :: after)) ->
    regards G (is_top m) (f, length (before ++ a :: after)) (length before) = true ->
    tame (role_below m (f, length (before ++ a :: after)) (length before)) a.
  Proof. inversion 1; subst. eauto using nth_error_middle. Qed.

  Lemma role_below_top m f i : role_below m f i <> Top.
  Proof. unfold role_below. destruct m; try destruct (subtracts _ _ _ _); discriminate. Qed.

  Section Step.
    Variables (c : case) (σ : name -> term).
    Hypothesis Hc : In c live.
    Hypothesis Hσ : applies R c σ.

    Lemma tame_redex m : m <> Top -> tame m (subst σ (source c)) -> m = Added /\ listed usable c = true.
    Proof.
      intros Hm H. pose proof (fires_itself R c σ Hσ). pose proof (source_fun R c σ Hσ).
      destruct (subst σ (source c)); [easy|]. inversion H; auto.
    Qed.

    Lemma tame_step p r C : In (p, r) (results c) ->
      forall m, (C = [] -> m <> Top) -> tame m (plug C (subst σ (source c))) -> tame m (plug C (subst σ r)).
    Proof.
      intros Hr. induction C as [|[[f before] after] C IH]; intros m Htop H.
      - apply tame_redex in H as [-> H]; auto. apply (is_tame_sound c); try easy.
        assert (Hin : In c (within usable live)) by now apply filter_In.
        apply andb_prop in Hclosed as [_ Hall]. apply (every_all (forallb_in Hall Hin) p r Hr).
      - inversion H as [|? ? ? Hroot Hargs]; subst. constructor.
        + intros E callee Hcallee N. apply Hroot; auto.
          now apply (fires_before R c σ (subst σ r) (f, before, after)).
        + intros i a Ha. rewrite app_length in *. simpl in *. intros Hregards.
          destruct (Nat.eq_dec i (length before)) as [->|N].
          * rewrite nth_error_middle in Ha. injection Ha as <-.
            apply IH; eauto using nth_error_middle, role_below_top.
          * apply (Hargs i); auto. rewrite <- Ha. clear - N. revert i N.
            induction before; intros [|i] N; simpl in *; auto. easy.
    Qed.

    Lemma tame_subtracted u C : tame Subtracted (plug C (subst σ (source c))) ->
      forall j, V (plug C u) (S j) == V (plug C (subst σ (source c))) (S j).
    Proof.
      induction C as [|[[f before] after] C IH]; intros H j; [now apply tame_redex in H|]. cbn [plug] in *.
      apply Qle_antisym; apply (value_same _ _ HV f before after (plug C (subst σ (source c))));
        intros E; apply IH, (tame_argument _ _ _ _ _ H E).
    Qed.

    Lemma tame_value d C : distribution d -> (listed usable c = true -> size_kept G (source c) d = true) ->
      forall k, (C = [] -> k <> O) ->
        tame (if Nat.eqb k 0 then Top else Added) (plug C (subst σ (source c))) ->
      at_most G d (fun r => V (plug C (subst σ r)) k) (V (plug C (subst σ (source c))) k).
    Proof.
      intros Hd Hsize. induction C as [|[[f before] after] C IH]; intros k Hk H.
      { destruct k; [now destruct Hk|]. apply (size_kept_sound _ _ HV), Hsize. now apply tame_redex in H. }
      cbn [plug] in *. pose proof (tame_argument _ _ _ _ _ H) as Harg. set (sym := (f, _)) in Harg.
      assert (Harg' : regards G (Nat.eqb k 0) sym (length before) = true ->
        tame (if subtracts G (Nat.eqb k 0) sym (length before) then Subtracted else Added)
          (plug C (subst σ (source c)))) by now destruct k.
      clear Harg. destruct (regards G (Nat.eqb k 0) sym (length before)) eqn:Hregards;
        [destruct (subtracts _ _ _ _) eqn:Hsubtracts|].
      - apply at_most_all; auto. intros _ r _.
        apply (value_same _ _ HV f before after (plug C (subst σ (source c)))).
        intros _. now apply tame_subtracted, Harg'.
      - apply (value_monotone _ _ HV f before after _ d (fun r => plug C (subst σ r))); auto.
      - apply at_most_all; auto. intros _ r _.
        apply (value_same _ _ HV f before after (plug C (subst σ (source c)))).
        fold sym. now rewrite Hregards.
    Qed.

    Lemma tame_cost d fr C : distribution d -> (listed usable c = true -> size_kept G (source c) d = true) ->
      tame Top (plug (fr :: C) (subst σ (source c))) ->
      mean d (fun r => V (plug (fr :: C) (subst σ r)) 0) <= V (plug (fr :: C) (subst σ (source c))) 0.
    Proof. intros Hd Hsize H. apply (at_most_mean G); auto. now apply tame_value. Qed.
  End Step.
End Usable.
