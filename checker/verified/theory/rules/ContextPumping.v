(** Context pumping: a walk on the height of a tower of one context. *)

From Meander Require Export OneMark.

Section ContextPumping.
  Variables (R : system) (K : kind) (strict : bool) (frame : term) (hole : position) (base : term)
      (height : nat).

  Fixpoint stack (frame : term) (n : nat) (t : term) : term :=
    match n with O => t | S n => replace frame hole (stack frame n t) end.

  Definition is_tower (m : mark) (u : term) : bool :=
    match amount m, place m with Fixed k, [] => same u (stack frame k base) | _, _ => false end.

  Definition check_context_pumping : bool :=
    is_kind R [K] (has_calm_arguments R) (root K) K &&
    match subterm frame hole with Some _ => true | None => false end &&
    same (root K) (stack frame height base) && every (leaves (body K)) (only_mark is_tower) &&
    is_enough strict (expected_number K) (of_nat height) &&
    (less 0 (weight K) && states (of_nat height) (weight K) && states (expected_number K) (stated_sum K)).

  Definition opens_tower (m : mark) (u : term) : bool :=
    enters R (fun _ => root K) (Nat.eqb 0) m u && (negb (innermost R) || same u (root K)).

  Theorem context_pumping_refutes : well_formed R -> check_context_pumping = true ->
    refutes R [K] strict opens_tower.
  Proof.
    unfold check_context_pumping. rewrite !andb_true_iff, same_eq.
    intros WF (((((HK%is_kind_sound & Hhole) & Hroot) & Hleaves) & Henough) & _).
    destruct (subterm frame hole) as [w|] eqn:Hw; [|easy]. pose proof (kind_fair _ _ _ _ HK) as Hfair.
    assert (Hfails : forall δ, suits R (has_calm_arguments R) δ -> fails R strict (subst δ (root K))).
    { intros δ Hδ. set (C := stack (subst δ frame)).
      set (shift := fun l => (leaf_number l - Z.of_nat height)%Z).
      assert (HC : forall c, context R (C c)).
      { induction c; [apply context_id|]. apply (context_compose R (replace _ hole) (C c)); auto.
        eapply context_replace, subterm_subst, Hw. }
      assert (Hadd : forall c k, C c (subst δ (stack frame k base)) = C (c + k)%nat (subst δ base)).
      { unfold C. induction c; intros k; simpl; [|now rewrite IHc].
        induction k; simpl; auto. now rewrite (replace_subst _ _ _ _ _ Hw), IHk. }
      exists (goes_on (count_round (leaves (body K)) shift) [O]).
      split; [|apply counter_game; [auto|right; now apply enough_number]].
      apply (placed_lasts R (fun c t => t = C c (subst δ (root K)))); auto using count_round_fair;
        [|now apply placed_one].
      intros c ? ->. right.
      eapply leads_ext; cycle 1.
      - apply (leads_map R (fun ks u => placed R (fun c t => t = C c (subst δ (root K))) ks (C c u)) _ (C c)
            (fun ks => ks)); [auto..|].
        apply (tree_leads R WF (has_calm_arguments R) δ _ _ (moved shift c)); eauto
          using kind_tree, kind_moves.
        intros p l (m & u & E & Hu & Hm)%(every_all Hleaves)%only_mark_sound. apply placed_moved. intros c'.
        unfold shift, leaf_number, is_tower in *. rewrite E. destruct (amount m), (place m); try easy.
        injection Hu as ->. apply same_eq in Hm as ->. rewrite Hroot, !Hadd. simpl. intros. f_equal. lia.
      - reflexivity. }
    split.
    - exists (root K). split; [apply (kind_native _ _ _ _ HK (O, O))|]. rewrite <- subst_var.
      auto using calm_suits.
    - intros m u _ [(c & E & _)%enters_sound [Hfull%negb_true_iff| ->%same_eq]%orb_prop]%andb_prop; auto.
      + rewrite E. auto using full_suits.
      + rewrite <- subst_var. auto using calm_suits.
  Qed.
End ContextPumping.
