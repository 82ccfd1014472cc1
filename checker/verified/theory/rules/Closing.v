(** The closing substitution: a counter that grows at its far end. *)

From Meander Require Export Derivations OneMark.

Section Closing.
  Variables (R : system) (K : kind) (strict : bool) (base : term) (closing : bindings).

  Let σ := pump_of K 0.
  Let τ := image closing.
  Let V := scope K base.

  Definition opening (y : name) : term := if negb (is_tied K y) && is_empty (vars (τ y)) then τ y else Var y.

  Definition closes (m : mark) (u : term) : bool :=
    let κ := image (matcher m) in
    match amount m with
    | Closed e =>
        same u (subst κ base) &&
        forallb (fun y =>
          is_derivation R (subst σ (κ y)) (steps_for (pump_steps m) y) (subst κ (σ y)) &&
          is_derivation R (subst τ (κ y)) (steps_for (closing_steps m) y) (subst τ (pump σ e (Var y)))) V
    | _ => false
    end.

  Definition check_closing : bool :=
    is_kind R [K] (has_inert_arguments R) base K && binds_inert R (entries K) &&
    binds_inert R closing && binds_native R closing &&
    same (root K) (subst opening (subst σ base)) && every (leaves (body K)) (only_mark closes) &&
    (every (leaves (body K)) (fun l => 1 <=? leaf_number l)%Z || is_enough strict (expected_number K) 1) &&
    (has_pumps 1 K && states 1 (weight K) && states (expected_number K) (stated_sum K)).

  Definition closed (c : nat) (t : term) : term := subst τ (pump σ c t).

  Definition opens_closed : mark -> term -> bool := enters R (fun c => closed c (root K)) (fun _ => true).

  Theorem closing_refutes : well_formed R -> check_closing = true -> refutes R [K] strict opens_closed.
  Proof.
    unfold check_closing. rewrite !andb_true_iff, same_eq.
    intros WF (((((((HK%is_kind_sound & Hpumps) & Hinert) & Hnative) & Hroot) & Hleaves) & Henough) & _).
    pose proof (kind_fair _ _ _ _ HK) as Hfair.
    assert (Hfails : forall c δ, calm_subst R δ -> fails R strict (subst δ (closed c (root K)))).
    { intros c0 δ Hδ. set (θ := fun c => filling K (c, O) (compose τ δ)).
      assert (Hθ : forall c t, subst (θ c) t = subst δ (closed c t)).
      { intros c t. unfold θ, closed. now rewrite filling_lift, subst_subst. }
      assert (Hcalm : forall c, calm_subst R (θ c)).
      { intros c. apply filling_calm, calm_compose; auto. intros x. now apply binds_inert_sound. }
      assert (Hnext : forall c t, subst (θ (S c)) t = subst (θ c) (subst σ t)).
      { intros c t. rewrite !Hθ. unfold closed. now rewrite pump_first. }
      assert (Hopen : forall c, subst (θ c) (root K) = subst (θ (S c)) base).
      { intros c. rewrite Hnext, Hroot, (subst_subst opening). apply subst_ext. intros y _.
        unfold compose, opening.
        destruct (is_tied K y) eqn:Hfree; auto. destruct (vars (τ y)) eqn:Hground; auto. simpl.
        unfold θ at 2, filling, compose. rewrite lift_free by auto. simpl. apply subst_ext.
        now rewrite Hground. }
      set (shift := fun l => (leaf_number l - 1)%Z). rewrite <- Hθ.
      exists (goes_on (count_round (leaves (body K)) shift) [c0]). split; cycle 1.
      { apply counter_game; auto. apply orb_prop in Henough as [H|H]; [left|right; now apply enough_number].
        intros p l Hl%(every_all H). unfold shift. lia. }
      apply (placed_lasts R (fun c t => derives R O t (subst (θ c) (root K))));
        auto using count_round_fair; [|apply placed_one; constructor].
      intros c t Ht. inversion Ht as [|? ? p v ? Hs Hv]; subst;
        [right|left; exists [(p, v)]; split; auto; now intros ? ? [[= _ <-]|[]]].
      apply (tree_leads R WF (has_inert_arguments R)); eauto using kind_tree, kind_moves, inert_suits.
      intros p l (m & u & E & Hu & Hm)%(every_all Hleaves)%only_mark_sound.
      apply (subterm_subst (θ c)) in Hu. rewrite <- (replace_same _ _ _ Hu), <- (app_nil_r (moved _ _ _)).
      apply (placed_app R _ (replace _ (place m))); [eapply context_replace, Hu| |easy].
      apply placed_moved. intros c'. unfold shift, leaf_number, closes in *. rewrite E.
      destruct (amount m) as [| | | |e]; try easy. apply andb_prop in Hm as [->%same_eq Hderive]. simpl.
      intros Hc'.
      rewrite Hopen, subst_subst. replace (S c') with (c + e)%nat by lia.
      enough (H : forall c y, In y V -> derives R O (subst (θ c) (image (matcher m) y)) (θ (c + e)%nat y)).
      { apply derives_instance. intros y Hy. now apply H, scope_base. }
      clear - Hderive Hcalm Hnext Hθ Hδ. induction c as [|c IH]; intros y Hy;
        destruct (andb_prop _ _ (forallb_in Hderive Hy)) as [Hpump Hclose].
      - change (θ (0 + e)%nat y) with (subst (θ e) (Var y)). rewrite !Hθ.
        eapply derives_le; [apply is_derivation_sound; eauto|lia].
      - change (θ (S c + e)%nat y) with (subst (θ (S (c + e))) (Var y)). rewrite !Hnext.
        eapply derives_le; [eapply derives_trans; [apply is_derivation_sound; eauto|]|apply Nat.le_0_l].
        rewrite subst_subst. apply derives_instance. intros x Hx. apply IH.
        apply (scope_closed K base 0 (Var y)); auto. now intros ? [<-|[]]. }
    split.
    - exists (closed O (root K)). split; [apply native_image, (kind_native _ _ _ _ HK (O, O)); auto|].
      rewrite <- subst_var. auto using calm_identity.
    - intros m u _ (c & -> & ? & _)%enters_sound; auto.
  Qed.
End Closing.
