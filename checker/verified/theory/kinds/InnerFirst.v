(** Tokens that stand side by side, or inner ones first, under either strategy. *)

From Meander Require Export Marks.

(** The variable of the pattern at or below which the path ends. *)
Fixpoint hole_on (pattern : term) (π : position) : option name :=
  match pattern, π with
  | Var x, _ => Some x
  | Fun _ args, i :: below => match nth_error args i with Some a => hole_on a below | None => None end
  | _, [] => None
  end.

Lemma hole_on_sound π : forall pattern x,
  hole_on pattern π = Some x -> exists ρ rest, π = ρ ++ rest /\ subterm pattern ρ = Some (Var x).
Proof.
  induction π as [|i π IH]; intros [y|f args] x; simpl; try easy;
    try (intros [= ->]; exists []; simpl; eauto).
  destruct (nth_error args i) eqn:E; [|easy]. intros (ρ & rest & -> & H)%IH.
  exists (i :: ρ), rest. simpl. now rewrite E.
Qed.

Section InnerFirst.
  Variables (R : system) (Ks : list kind).
  Hypothesis WF : well_formed R.

  Definition stands (k : token) (t : term) : Prop := (fst k < length Ks)%nat /\
    ripe_instance R (pattern Ks k) t.

  Definition binds_inert_at (m : mark) : bool :=
    let J := kind_at Ks (target m) in
    forallb (fun y => is_loose J y || is_inert R (image (matcher m) y)) (scope J (root J)).

  Lemma ripe_binding m n δ :
    binds_inert_at m = true -> (forall y, inert R (image (matcher m) y) -> calm R (δ y)) ->
    ripe R (pattern Ks (target m, n)) δ.
  Proof.
    intros H Hδ y. unfold pattern. simpl. set (J := kind_at Ks (target m)) in *.
    destruct (classic (In y (scope J (root J)))) as [Hy|Hy].
    - apply (forallb_in H), orb_prop in Hy as [Hy|Hy]; [right; now apply loose_once|].
      auto using is_inert_sound.
    - right. rewrite (proj2 (count_zero _ _)); [lia|]. now intros ?%lift_scope.
  Qed.

  (** What becomes of the first mark leaves the second an occurrence. *)
  Definition harmless (nests : bool) (m outer : mark) : bool :=
    apart (place m) (place outer) ||
    nests && match strip (place outer) (place m) with
             | Some ρ => let J := kind_at Ks (target outer) in
                         match hole_on (root J) ρ with Some x => is_loose J x | None => false end
             | None => false
             end.

  Definition is_leaf (nests : bool) (K : kind) (l : leaf) : bool :=
    pairwise (harmless nests) (marks l) && each_mark (fun m u => occurs Ks K m u && binds_inert_at m) l.

  Lemma leaf_placed nests K l n δ :
    binds_inert R (entries K) = true -> (forall m, In m (marks l) -> target m < length Ks)%nat ->
    is_leaf nests K l = true -> calm_subst R δ ->
    placed R stands (tokens n l) (subst (filling K n δ) (content l)).
  Proof.
    intros Hpumps Htargets [Hpairs Hmarks]%andb_prop Hδ.
    apply (placed_items R stands place (offspring n) (fun m u => forall k, In k (offspring n m) -> stands k u)
        (harmless nests)); auto.
    - intros m u H. destruct (offspring_one n m) as [E|[c E]]; rewrite E in *; [easy|].
      apply placed_one, H. now left.
    - intros m outer t v [H|[_ H]%andb_prop]%orb_prop (u & Hu & Hk); [rewrite subterm_apart; eauto|].
      destruct (strip _ _) as [π|] eqn:E; [|easy]. apply strip_app in E as ->. simpl in H.
      destruct (hole_on _ π) as [x|] eqn:Hx; [|easy]. apply hole_on_sound in Hx as (ρ & rest & -> & Hρ).
      rewrite (replace_below _ _ _ _ _ Hu), (subterm_replace _ _ _ _ Hu). eexists. split; eauto.
      intros k Hin. destruct (Hk k Hin) as [? Hripe]. split; auto.
      destruct (offspring_one n outer) as [E|[c E]]; rewrite E in Hin; [easy|]. destruct Hin as [<-|[]].
      destruct (loose_once _ c x H) as [Hfree Honce]. apply ripe_replace with x; auto.
      unfold pattern. simpl. rewrite lift_subst, (subterm_subst _ _ _ _ Hρ). simpl. now rewrite lift_free.
    - intros m Hm. destruct (each_mark_in _ _ _ Hmarks Hm) as (u & Hu & [Hoccurs Hinert]%andb_prop).
      eexists. split; [apply subterm_subst, Hu|]. intros [j c] Hk.
      destruct (occurs_sound _ _ _ _ _ _ Hoccurs Hk) as (E & κ' & Hκ & Hparts). simpl in E. subst j.
      split; [now apply Htargets|]. exists (compose κ' δ). split.
      + apply ripe_binding; auto. intros y Hy. unfold compose. destruct (Hparts y) as [n' ->].
        now apply lift_inert.
      + now rewrite filling_lift, Hκ, subst_subst.
  Qed.

  Definition is_nested_kind (nests : bool) (K : kind) : bool :=
    is_inert_kind R Ks K && every (leaves (body K)) (is_leaf nests K).

  Theorem nested_lasts nests ks t :
    forallb (is_nested_kind nests) Ks = true -> placed R stands ks t -> lasts R t (goes_on (round Ks) ks).
  Proof.
    intros H. assert (HK : forall K, In K Ks -> valid_kind R Ks (has_inert_arguments R) K /\
      binds_inert R (entries K) = true /\ every (leaves (body K)) (is_leaf nests K) = true).
    { intros K [[?%is_kind_sound ?]%andb_prop ?]%(forallb_in H)%andb_prop. auto. }
    apply placed_lasts; auto.
    { intros k. apply round_fair. intros K Hin. eapply kind_fair, HK, Hin. }
    clear ks t. intros [i n] t [Hi [(d & Hs & Hd)|(δ & Hδ & ->)]%ripe_cases]; auto.
    { left. exists d. split; auto. intros p u Hu. split; eauto. }
    right. destruct (HK _ (kind_in Ks i Hi)) as (Hvalid & Hpumps & Hleaves).
    unfold pattern. simpl. rewrite <- filling_lift.
    apply (tree_leads R WF (has_inert_arguments R)); eauto using kind_tree, kind_moves, inert_suits,
      filling_calm.
    intros p l Hl. apply leaf_placed with nests; auto.
    - intros m. eapply has_targets_in; eauto using kind_targets.
    - apply (every_all Hleaves p l Hl).
  Qed.
End InnerFirst.
