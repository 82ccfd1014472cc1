(** Normal arguments: the drift rule, kept innermost because every token's arguments stay normal forms. *)

From Meander Require Export Drift.

Section NormalArguments.
  Variables (R : system) (Ks : list kind) (strict : bool).
  Hypothesis WF : well_formed R.

  Definition proper_subterms (t : term) : list term := flat_map subterms (arguments t).

  (** The term's arguments are normal forms whenever those of the root are. *)
  Definition stays_normal (K : kind) (u : term) : bool :=
    negb (innermost R) ||
    subset (vars u) (flat_map vars (arguments (root K))) &&
    forallb (is_inert_but R (proper_subterms (root K))) (arguments u).

  Lemma stays_normal_suits K θ : calm_arguments R (subst θ (root K)) -> suits R (stays_normal K) θ.
  Proof.
    intros Hroot u [H%negb_true_iff|[Hvars%subset_incl H]%andb_prop]%orb_prop; [now apply full_arguments|].
    assert (Hknown : forall v, In v (proper_subterms (root K)) -> calm R (subst θ v)).
    { intros v (a & Ha & Hv)%in_flat_map E. apply (normal_subterm R (subst θ a)); auto using subterms_subst.
      unfold calm_arguments in Hroot. rewrite Forall_forall in Hroot. apply Hroot; auto.
      destruct (root K); [easy|]. now apply in_map. }
    assert (Hθ : forall x, In x (vars u) -> calm R (θ x)).
    { intros x (a & Ha & Hx)%Hvars%in_flat_map. apply (Hknown (Var x)).
      eapply in_flat; eauto using subterms_var. }
    destruct u as [x|f args]; [apply calm_has_calm_arguments, Hθ; now left|].
    apply Forall_forall. intros ? (a & <- & Ha)%in_map_iff.
    apply (is_inert_but_sound R _ _ _ (forallb_in H Ha)); auto. intros x Hx. apply Hθ. simpl.
    eauto using in_flat.
  Qed.

  Definition keeps_arguments_normal (K : kind) : bool :=
    is_kind R Ks (stays_normal K) (root K) K &&
    every (leaves (body K)) (fun l => side_by_side l &&
      each_mark (fun m u => occurs Ks K m u && stays_normal K u) l).

  Definition stands_normally (k : token) (t : term) : Prop :=
    (fst k < length Ks)%nat /\ calm_arguments R t /\ exists δ, t = subst δ (pattern Ks k).

  Lemma normal_lasts k t :
    forallb keeps_arguments_normal Ks = true -> stands_normally k t -> lasts R t (goes_on (round Ks) [k]).
  Proof.
    intros H Hk. rewrite forallb_forall in H. apply (placed_lasts R stands_normally); auto using placed_one.
    { intros k'. apply round_fair. intros K [?%is_kind_sound _]%H%andb_prop. eauto using kind_fair. }
    clear k t Hk. intros [i n] t (Hi & Hargs & δ & ->). right. unfold pattern in *. simpl in *.
    destruct (andb_prop _ _ (H _ (kind_in Ks i Hi))) as [Hvalid%is_kind_sound Hleaves].
    rewrite <- filling_lift in *. apply stays_normal_suits in Hargs.
    eapply (tree_leads R WF); eauto using kind_tree, kind_moves.
    intros p l Hl. destruct (andb_prop _ _ (every_all Hleaves p l Hl)) as [Hapart Hmarks].
    apply (placed_apart R _ place (offspring n)); auto. intros m Hm.
    destruct (each_mark_in _ _ _ Hmarks Hm) as (u & Hu & [Hoccurs Hnormal]%andb_prop).
    eexists. split; [apply subterm_subst, Hu|]. destruct (offspring_one n m) as [E|[c E]]; rewrite E; [easy|].
    destruct (occurs_sound _ _ _ _ n (target m, c) Hoccurs) as (_ & κ & Hκ & _); [rewrite E; now left|].
    apply placed_one. split; [eapply has_targets_in; eauto using kind_targets|]. split; auto.
    exists (compose κ δ). now rewrite filling_lift, Hκ, subst_subst.
  Qed.

  Definition check_normal_arguments (first : nat) : bool :=
    negb (is_empty Ks) && forallb keeps_arguments_normal Ks && forallb (is_balanced Ks strict) Ks &&
    less 0 (weight (kind_at Ks 0) + of_nat first) && has_calm_arguments R (pattern Ks (O, (first, O))).

  Definition opens_normally (m : mark) (u : term) : bool := opens_drift R Ks m u && has_calm_arguments R u.

  Theorem normal_arguments_refute first :
    check_normal_arguments first = true -> refutes R Ks strict opens_normally.
  Proof.
    intros [[[[Hsome Hkinds]%andb_prop H]%andb_prop Hfirst]%andb_prop Hnormal]%andb_prop.
    assert (Hvalid : forall K, In K Ks -> valid_kind R Ks (stays_normal K) K).
    { now intros K [?%is_kind_sound _]%(forallb_in Hkinds)%andb_prop. }
    assert (Hfails : forall i c δ, let t := subst δ (pattern Ks (i, (c, O))) in
              (i < length Ks)%nat -> is_worth_something Ks i c = true -> has_calm_arguments R t = true ->
              fails R strict t).
    { intros i c δ t Hi Hc Ht. eexists. split; [|eapply (balanced_start R Ks strict stays_normal); eauto].
      apply normal_lasts; auto. repeat split; auto using has_calm_arguments_sound. exists δ.
      now rewrite token_for_pattern. }
    split.
    - assert (H0 : (0 < length Ks)%nat) by (destruct Ks; simpl; [easy|lia]).
      exists (pattern Ks (O, (first, O))). split; [eapply kind_native, Hvalid, kind_in, H0|].
      rewrite <- subst_var. apply Hfails; rewrite ?subst_var; auto. apply orb_true_iff. auto.
    - intros m u Hm [(c & -> & _ & ?)%enters_sound ?]%andb_prop; auto.
  Qed.
End NormalArguments.
