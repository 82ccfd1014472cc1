(** What a proof rule shows, and the way from a start term to one of its tokens. *)

From Meander Require Export Marks.

Section Entry.
  Variables (R : system) (Ks : list kind).
  Hypothesis WF : well_formed R.

  (** Some term of the signature refutes the claim, and so does each marked term that [opens] accepts. *)
  Definition refutes (strict : bool) (opens : mark -> term -> bool) : Prop :=
    (exists t, native R t /\ fails R strict t) /\
    forall m u, (target m < length Ks)%nat -> opens m u = true -> fails R strict u.

  (** A fixed mark on an instance, by normal forms, of the term for its counter. *)
  Definition enters (term_for : nat -> term) (wanted : nat -> bool) (m : mark) (u : term) : bool :=
    match amount m with
    | Fixed c => same u (subst (image (matcher m)) (term_for c)) && binds_calm R (matcher m) && wanted c
    | _ => false
    end.

  Lemma enters_sound term_for wanted m u : enters term_for wanted m u = true ->
    exists c, u = subst (image (matcher m)) (term_for c) /\ calm_subst R (image (matcher m)) /\
    wanted c = true.
  Proof.
    unfold enters. destruct (amount m) as [c| | | |]; try easy.
    intros [[?%same_eq ?%binds_calm_sound]%andb_prop ?]%andb_prop; eauto.
  Qed.

  Definition as_kind (tr : tree) : kind := {| weight := 0; stated_sum := 0; pumps := []; body := tr |}.

  Definition is_entry_tree (from : start) (tr : tree) : bool :=
    is_tree R (has_calm_arguments R) tr && is_start R from (top tr) && has_targets R Ks tr &&
    (is_native R (top tr) && is_tidy (as_kind tr) (top tr)).

  Definition is_entered (opens : mark -> term -> bool) (from : start) (entry : option tree) : bool :=
    match entry, from with
    | None, AllTerms => true
    | None, _ => false
    | Some tr, _ =>
        is_entry_tree from tr && negb (is_empty (all_marks tr)) &&
        every (leaves tr) (fun l => side_by_side l && each_mark opens l)
    end.

  Theorem entered_fails strict opens from entry :
    refutes strict opens -> is_entered opens from entry = true -> exists t, starts R from t /\
    fails R strict t.
  Proof.
    intros [Hsome Hopens]. destruct entry as [tr|]; [|now destruct from]. unfold is_entered, is_entry_tree.
    intros [[[[[Htree Hstart]%andb_prop Htargets]%andb_prop _]%andb_prop Hmarks]%andb_prop Hleaves]%andb_prop.
    exists (top tr). split; [now apply is_start_sound|]. rewrite <- (subst_var (top tr)).
    apply (fails_after R WF (fun l u => marks l <> [] -> fails R strict u) strict false _
             (mean (dmap (fun l => l) (leaves tr))) (fun l => if is_empty (marks l) then 0 else 1)).
    - apply (tree_leads R WF (has_calm_arguments R)); auto using calm_suits; [easy|].
      intros p l Hl Hsomemark. destruct (marks l) as [|m ms] eqn:E; [easy|].
      assert (Hm : In m (marks l)) by (rewrite E; now left).
      destruct (andb_prop _ _ (every_all Hleaves p l Hl)) as [_ Heach].
      destruct (each_mark_in _ _ _ Heach Hm) as (u & Hu & Hopen). rewrite subst_var.
      eapply fails_subterm; eauto using has_targets_in.
    - rewrite dmap_id. destruct (all_marks tr) as [|m ms] eqn:E; [easy|].
      assert (Hm : In m (all_marks tr)) by (rewrite E; now left).
      apply in_flat_map in Hm as ([p l] & Hl & Hm).
      apply tree_distribution in Htree as [Hp _]. eapply Qlt_le_trans; [|apply (mean_part _ _ p l); auto].
      + simpl in *. destruct (marks l); [easy|]. apply Hp in Hl. simpl. lra.
      + intros ? l' _. now destruct (is_empty (marks l')).
    - intros l u H. destruct (marks l); [easy|]. intros _. now apply H.
  Qed.
End Entry.
