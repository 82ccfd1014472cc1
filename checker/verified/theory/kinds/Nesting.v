(** The three orders of nesting, behind one test. *)

From Meander Require Export InnerFirst OuterFirst.

Section Nesting.
  Variables (R : system) (Ks : list kind) (order : nesting).
  Hypothesis WF : well_formed R.

  Definition nests : bool := match order with InnerFirst => true | _ => false end.

  Definition are_playable : bool :=
    match order with
    | OuterFirst => negb (innermost R) && forallb (is_outer_kind R Ks) Ks
    | _ => forallb (is_nested_kind R Ks nests) Ks
    end.

  Hypothesis playable_kinds : are_playable = true.

  Lemma playable_valid K : In K Ks -> valid_kind R Ks (has_inert_arguments R) K.
  Proof.
    intros HK. apply is_kind_sound with (root K). unfold are_playable in playable_kinds.
    destruct order; try apply andb_prop in playable_kinds as [_ playable_kinds'].
    all: match goal with H : forallb _ Ks = true |- _ => pose proof (forallb_in H HK) as Hkind end.
    all: unfold is_nested_kind, is_outer_kind, is_inert_kind in Hkind; rewrite !andb_true_iff in Hkind; tauto.
  Qed.

  Lemma token_lasts k δ : (fst k < length Ks)%nat ->
    (is_plain (kind_at Ks (fst k)) = true -> snd k = (O, O)) ->
    calm_subst R δ -> lasts R (subst δ (pattern Ks k)) (goes_on (round Ks) [k]).
  Proof.
    intros Hk Hplain Hδ. pose proof playable_kinds as H. unfold are_playable in H. destruct order.
    1, 2: eapply nested_lasts; eauto; apply placed_one; split; auto using calm_instance.
    apply andb_prop in H as [Hfull%negb_true_iff H]. apply outer_lasts; auto.
    destruct k as [i n]. simpl in *. rewrite Hplain; [apply found_here; auto using found_none|].
    apply (kind_in Ks), (forallb_in H) in Hk. unfold is_outer_kind in Hk. now split_tests.
  Qed.

  (** A leaf of a tree that is played once, as it stands. *)
  Definition is_first_leaf (K : kind) (l : leaf) : bool :=
    match order with OuterFirst => is_peeled Ks l | _ => is_leaf R Ks nests K l end.

  Lemma first_leaf_lasts K l : pumps K = [] -> (forall m, In m (marks l) -> target m < length Ks)%nat ->
    is_first_leaf K l = true -> lasts R (content l) (goes_on (round Ks) (tokens (O, O) l)).
  Proof.
    intros Hplain Htargets Hl. pose proof playable_kinds as H. unfold are_playable, is_first_leaf in *.
    destruct order.
    1, 2: eapply nested_lasts; eauto; rewrite <- (subst_var (content l));
      eapply (leaf_placed R Ks _ K l (O, O) Var); eauto using calm_identity; unfold entries;
        now rewrite Hplain.
    apply andb_prop in H as [Hfull%negb_true_iff H]. apply outer_lasts; auto using peeled_found.
  Qed.
End Nesting.
