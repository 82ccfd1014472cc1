(** The steps and trees of a certificate, and their replay on an instance. *)

From Meander Require Export Disproof Inert Leads Signature.

Definition chance (tr : tree) : Q := match tr with Leaf p _ | Node p _ _ _ => p end.

Definition top (tr : tree) : term := match tr with Leaf _ l => content l | Node _ t _ _ => t end.

Definition has_step (tr : tree) : bool := match tr with Leaf _ _ => false | _ => true end.

Fixpoint leaves (tr : tree) : dist leaf :=
  match tr with Leaf p l => [(p, l)] | Node _ _ _ children => flat_map leaves children end.

Fixpoint moves_of (tr : tree) : list move :=
  match tr with Leaf _ _ => [] | Node _ _ m children => m :: flat_map moves_of children end.

Definition all_marks (tr : tree) : list mark := flat_map (fun o => marks (snd o)) (leaves tr).

Definition has_lasting_mark (lasts : mark -> bool) (tr : tree) : bool :=
  every (leaves tr) (fun l => existsb lasts (marks l)).

Definition subset (l m : list name) : bool := forallb (fun x => among x m) l.

Lemma subset_incl l m : subset l m = true -> incl l m.
Proof. intros H x Hx. apply among_in, (forallb_in H Hx). Qed.

Definition extra_variables (r : rule) : list name :=
  filter (fun x => negb (among x (vars (lhs r)))) (flat_map (fun o => vars (snd o)) (rhs r)).

Section Trees.
  Variable R : system.
  Hypothesis WF : well_formed R.

  (** What is asked of each redex, so that the step keeps to the strategy. *)
  Variable allowed : term -> bool.

  Definition rewrite (t : term) (m : move) : option (dist term) :=
    match nth_error (rules R) (rule_index m), subterm t (redex m) with
    | Some r, Some u =>
        let σ := image (guess (lhs r) u ++ extra m) in
        let named := map fst (extra m) in
        if same (subst σ (lhs r)) u && allowed u &&
           (subset named (extra_variables r) && subset (extra_variables r) named && binds_native R (extra m))
        then Some (dmap (fun v => replace t (redex m) (subst σ v)) (rhs r))
        else None
    | _, _ => None
    end.

  Definition suits (θ : name -> term) : Prop := forall u, allowed u = true -> calm_arguments R (subst θ u).

  Lemma rewrite_step θ t m d : suits θ -> rewrite t m = Some d -> step R (subst θ t) (dmap (subst θ) d).
  Proof.
    intros Hθ. unfold rewrite. destruct (nth_error _ _) as [r|] eqn:Hr; [|easy].
    destruct (subterm t _) as [u|] eqn:Hu; [|easy]. set (σ := image _). clearbody σ.
    destruct (same _ u && _ && _) eqn:H; [|easy]. intros [= <-].
    apply andb_prop in H as [[E%same_eq Hallowed]%andb_prop _]. apply Hθ in Hallowed.
    pose proof (subterm_subst θ _ _ _ Hu) as Hat. rewrite <- (replace_same _ _ _ Hat) at 1.
    rewrite dmap_dmap, (dmap_ext _ (fun v => replace (subst θ t) (redex m) (subst (compose σ θ) v))).
    - rewrite <- (dmap_dmap (subst (compose σ θ))). apply (context_replace R _ _ _ Hat).
      rewrite <- E, subst_subst in *. apply step_root; eauto using nth_error_In.
      intros Hinner. revert Hallowed. apply Forall_impl. auto.
    - intros p v _. now rewrite (replace_subst _ _ _ _ _ Hu), subst_subst.
  Qed.

  Fixpoint are_outcomes (p : Q) (d : dist term) (children : list tree) : bool :=
    match d, children with
    | [], [] => true
    | (q, u) :: d, child :: children =>
        same u (top child) && Qeq_bool (chance child) (p * q) && are_outcomes p d children
    | _, _ => false
    end.

  Fixpoint is_subtree (tr : tree) : bool :=
    match tr with
    | Leaf _ _ => true
    | Node p t m children =>
        match rewrite t m with Some d => are_outcomes p d children | None => false end &&
        forallb is_subtree children
    end.

  (** That the leaves are a distribution follows from the rest, but is cheaper to test than to prove. *)
  Definition is_tree (tr : tree) : bool := Qeq_bool (chance tr) 1 && is_distribution (leaves tr) &&
    is_subtree tr.

  Lemma tree_distribution tr : is_tree tr = true -> distribution (leaves tr).
  Proof. unfold is_tree. intros H. split_tests. now apply is_distribution_sound. Qed.

  Fixpoint height (tr : tree) : nat :=
    match tr with Leaf _ _ => O | Node _ _ _ children => S (list_sum (map height children)) end.

  Section Replay.
    Variables (θ : name -> term) (X : Type) (P : X -> term -> Prop) (label : leaf -> X).
    Hypothesis Hθ : suits θ.

    Lemma subtree_leads n : forall tr moves, (height tr < n)%nat ->
      is_subtree tr = true -> 0 < chance tr -> (moves = true -> has_step tr = true) ->
      all (leaves tr) (fun l => P (label l) (subst θ (content l))) ->
      leads R P moves (subst θ (top tr)) (fun f => mean (leaves tr) (fun l => f (label l)) / chance tr).
    Proof.
      induction n; [lia|]. intros [p l|p t m children] moves Hn H Hp Hmoves HP; simpl in *.
      { destruct moves; [now discriminate Hmoves|]. apply leads_here with (label l).
        - apply (HP p). now left.
        - intros f. field. lra. }
      destruct (rewrite t m) as [d|] eqn:E; [|easy]. apply andb_prop in H as [Hout Hsub].
      apply (rewrite_step θ) in E; auto.
      assert (Hd : positive_weights d) by eauto using outcomes_distribution.
      assert (exists l : dist tree, dmap top l = d /\ map snd l = children /\
                forall q c, In (q, c) l -> chance c == p * q) as (l & <- & <- & Hl).
      { clear - Hout. revert children Hout. induction d as [|[q u] d IH]; intros [|c children] H; try easy.
        - now exists [].
        - simpl in H. read_tests. apply same_eq in H as ->. destruct (IH _ H0) as (l & <- & <- & Hl).
          exists ((q, c) :: l). repeat split. intros ? ? [[= <- <-]|]; auto. }
      assert (Hq : forall q c, In (q, c) l -> 0 < q) by (intros q c Hc; apply (Hd q (top c)), in_dmap; eauto).
      rewrite dmap_dmap in E.
      apply (leads_step R P _ _ _ _ l _ (fun c f => mean (leaves c) (fun l => f (label l)) / chance c) E).
      - intros q c Hc. pose proof (in_map snd _ _ Hc) as Hin.
        apply IHn; [|apply (forallb_in Hsub Hin)| |easy|].
        + apply (in_list_sum height) in Hin. simpl in Hin. lia.
        + rewrite (Hl q c Hc). apply Hq in Hc. nra.
        + intros r leaf Hleaf. apply (HP r). eauto using in_flat.
      - intros f. clear - Hl Hq Hp. induction l as [|[q c] l IH]; simpl; [field; lra|].
        assert (0 < q) by eauto with datatypes.
        rewrite <- IH, mean_app, (Hl q c) by eauto with datatypes. field. lra.
    Qed.

    Theorem tree_leads tr moves :
      is_tree tr = true -> (moves = true -> has_step tr = true) ->
      all (leaves tr) (fun l => P (label l) (subst θ (content l))) ->
      leads R P moves (subst θ (top tr)) (mean (dmap label (leaves tr))).
    Proof.
      unfold is_tree. intros H Hmoves HP. read_tests.
      eapply leads_ext; [|apply (subtree_leads (S (height tr))); auto; lra].
      intros f. simpl. rewrite mean_dmap, H. field.
    Qed.
  End Replay.
End Trees.

Lemma inert_suits R δ : calm_subst R δ -> suits R (has_inert_arguments R) δ.
Proof. intros H u. now apply inert_arguments. Qed.

Lemma calm_suits R : suits R (has_calm_arguments R) Var.
Proof. intros u. rewrite subst_var. apply has_calm_arguments_sound. Qed.

Lemma full_suits R allowed θ : innermost R = false -> suits R allowed θ.
Proof. intros H u _. now apply full_arguments. Qed.
