(** Outer tokens first, under full rewriting. No leaf loses a copy of a variable, and so none loses a token.
    *)

From Coq Require Import Permutation.
From Meander Require Export Marks.

Definition keeps_variables (t u : term) : bool :=
  forallb (fun x => count x (vars t) <=? count x (vars u))%nat (vars t).

Lemma sub_multiset (l : list name) : forall m,
  (forall x, In x l -> count x l <= count x m)%nat -> exists rest, Permutation (rest ++ l) m.
Proof.
  induction l as [|x l IH]; intros m H; [exists m; now rewrite app_nil_r|].
  assert (Hx : In x m).
  { apply (count_occ_In Pos.eq_dec). specialize (H x (or_introl eq_refl)). unfold count in H.
    rewrite count_occ_cons_eq in H; auto. lia. }
  apply in_split in Hx as (m1 & m2 & ->). destruct (IH (m1 ++ m2)) as [rest Hrest].
  - intros y Hy. specialize (H y (or_intror Hy)). rewrite count_app in *. unfold count in *. simpl in H.
    destruct (Pos.eq_dec x y); lia.
  - exists rest. now apply Permutation_elt.
Qed.

Section OuterFirst.
  Variables (R : system) (Ks : list kind).
  Hypotheses (WF : well_formed R) (full : innermost R = false).

  Definition plain (i : nat) : token := (i, (O, O)).

  (** The tokens are found in the terms by going down, in this order. *)
  Inductive found : list term -> list token -> Prop :=
  | found_none us : found us []
  | found_skip u us ks : found us ks -> found (u :: us) ks
  | found_below f args us ks : found (args ++ us) ks -> found (Fun f args :: us) ks
  | found_here i δ us ks : (i < length Ks)%nat ->
      found (map δ (vars (root (kind_at Ks i))) ++ us) ks ->
      found (subst δ (root (kind_at Ks i)) :: us) (plain i :: ks)
  | found_any_order us vs ks : Permutation us vs -> found us ks -> found vs ks.

  (** The first mark and the others, if it is a plain one at this position. *)
  Definition mark_at (π : position) (ms : list mark) : option (mark * list mark) :=
    match ms with
    | m :: later => match strip (place m) π, amount m with Some [], Fixed O => Some (m, later) | _, _ =>
        None end
    | [] => None
    end.

  (** Goes down the terms, which carry their positions, and uses up the marks. *)
  Fixpoint peel (fuel : nat) (todo : list (position * term)) (ms : list mark) : bool :=
    match fuel, todo with
    | O, _ => false
    | _, [] => is_empty ms
    | S fuel, (π, u) :: todo =>
        match mark_at π ms, u with
        | Some (m, later), _ =>
            let r := root (kind_at Ks (target m)) in
            let κ := image (matcher m) in
            (target m <? length Ks)%nat && same u (subst κ r) &&
            peel fuel (map (fun o => (π ++ fst o, κ (snd o))) (var_positions r) ++ todo) later
        | None, Var _ => peel fuel todo ms
        | None, Fun _ args => peel fuel
            (combine (map (fun i => π ++ [i]) (seq 0 (length args))) args ++ todo) ms
        end
    end.

  Lemma peel_sound n δ ks fuel : forall todo ms us, peel fuel todo ms = true ->
    found (map δ (flat_map vars (map snd todo)) ++ us) ks ->
    found (map (subst δ) (map snd todo) ++ us) (flat_map (offspring n) ms ++ ks).
  Proof.
    induction fuel as [|fuel IH]; [easy|]. intros [|[π u] todo] ms us H Hks; simpl in *; [now destruct ms|].
    destruct (mark_at π ms) as [[m later]|] eqn:E.
    - assert (flat_map (offspring n) ms = plain (target m) :: flat_map (offspring n) later) as ->.
      { destruct ms as [|m' ms]; [easy|]. simpl in *. unfold offspring at 1.
        destruct (strip _ _) as [[|]|], (amount m') as [[|]| | | |]; try easy. now injection E as -> ->. }
      apply andb_prop in H as [[Hm%Nat.ltb_lt ->%same_eq]%andb_prop H].
      rewrite subst_subst. apply found_here; auto. apply (IH _ _ us) in H; clear IH.
      all: rewrite vars_subst, <- var_positions_vars in *.
      + rewrite !map_app, <- app_assoc, !map_map in H. now rewrite !map_map.
      + rewrite map_app, flat_map_app, map_map, flat_map_map. now rewrite flat_map_map in Hks.
    - destruct u as [x|f args]; simpl in *.
      + eapply found_any_order; [symmetry; apply Permutation_middle|]. apply IH; auto.
        eapply found_any_order; [apply Permutation_middle|auto].
      + assert (Hargs : forall πs : list position, length πs = length args ->
          map snd (combine πs args) = args).
        { clear. induction args; intros [|? ?]; simpl; try easy. intros [= ?]. f_equal. auto. }
        apply found_below. apply (IH _ _ us) in H.
        * rewrite !map_app, Hargs, <- app_assoc in H; auto. now rewrite map_length, seq_length.
        * rewrite map_app, Hargs, flat_map_app; auto. now rewrite map_length, seq_length.
  Qed.

  Definition is_peeled (l : leaf) : bool :=
    peel (S (length (subterms (content l)) + length (marks l))) [([], content l)] (marks l).

  (** [v] may take the place of an instance of [r], and brings the tokens [new]. *)
  Definition succeeds (r : term) (δ : name -> term) (new : list token) (v : term) : Prop :=
    forall us ks, found (map δ (vars r) ++ us) ks -> found (v :: us) (new ++ ks).

  Lemma leaf_succeeds r δ n l :
    is_peeled l = true -> keeps_variables r (content l) = true ->
    succeeds r δ (tokens n l) (subst δ (content l)).
  Proof.
    intros H Hkeeps us ks Hks. apply (peel_sound n δ ks _ _ _ us H). simpl. rewrite app_nil_r.
    destruct (sub_multiset (vars r) (vars (content l))) as [rest Hrest].
    { intros x Hx. apply Nat.leb_le, (forallb_in Hkeeps Hx). }
    eapply found_any_order; [apply Permutation_app_tail, Permutation_map, Hrest|].
    clear Hrest. induction rest; simpl; auto using found_skip.
  Qed.

  Lemma first_found us ks : found us ks -> forall k rest, ks = k :: rest ->
    exists i δ C others, k = plain i /\ (i < length Ks)%nat /\ context R C /\
      Permutation (C (subst δ (root (kind_at Ks i))) :: others) us /\
      forall new v, succeeds (root (kind_at Ks i)) δ new v -> found (C v :: others) (new ++ rest).
  Proof.
    induction 1 as [|u us ks _ IH|f args us ks _ IH|i δ us ks Hi H _|us vs ks Hperm _ IH]; intros k rest E;
      try destruct (IH k rest E) as (i & δ & C & others & -> & Hi & HC & Hin & Hnew); [easy|..].
    - exists i, δ, C, (u :: others). repeat split; auto.
      + rewrite perm_swap. auto.
      + intros new v Hv. eapply found_any_order; [apply perm_swap|]. auto using found_skip.
    - set (t := C _) in Hin. destruct (in_app_or args us t) as [Ht|Ht];
        [eapply Permutation_in; eauto; now left|..];
        apply in_split in Ht as (l & m & ->).
      + exists i, δ, (fun v => Fun f (l ++ C v :: m)), us. repeat split; auto.
        * apply (context_compose R (fun v => Fun f (l ++ v :: m))); auto using context_argument.
        * intros new v Hv. apply found_below. eapply found_any_order; [|apply (Hnew new v Hv)].
          rewrite <- app_assoc in *. apply Permutation_cons_app. eapply Permutation_cons_app_inv, Hin.
      + exists i, δ, C, (Fun f args :: l ++ m). repeat split; auto.
        * rewrite perm_swap. apply perm_skip, Permutation_middle.
        * intros new v Hv. eapply found_any_order; [apply perm_swap|]. apply found_below.
          eapply found_any_order; [|apply (Hnew new v Hv)]. apply Permutation_cons_app.
          rewrite app_assoc in *. eapply Permutation_cons_app_inv, Hin.
    - injection E as <- <-. exists i, δ, (fun v => v), us. repeat split; auto using context_id.
    - exists i, δ, C, others. repeat split; auto. now rewrite Hin.
  Qed.

  Definition is_outer_kind (K : kind) : bool :=
    is_inert_kind R Ks K && is_plain K &&
    every (leaves (body K)) (fun l => is_peeled l && keeps_variables (root K) (content l)).

  Theorem outer_lasts ks t : forallb is_outer_kind Ks = true -> found [t] ks ->
    lasts R t (goes_on (round Ks) ks).
  Proof.
    intros H. assert (HK : forall K, In K Ks -> valid_kind R Ks (has_inert_arguments R) K /\
      every (leaves (body K)) (fun l => is_peeled l && keeps_variables (root K) (content l)) = true).
    { intros K [[[?%is_kind_sound _]%andb_prop _]%andb_prop ?]%(forallb_in H)%andb_prop. auto. }
    apply (playable_lasts R WF (round Ks)) with (has := fun ks t => found [t] ks).
    { intros k. apply round_fair. intros K Hin. eapply kind_fair, HK, Hin. }
    clear ks t. intros k rest t Ht. right.
    destruct (first_found _ _ Ht k rest eq_refl) as (i & δ & C & others & -> & Hi & HC & Hperm & Hnew).
    apply Permutation_sym, Permutation_length_1_inv in Hperm as [= <- ->].
    destruct (HK _ (kind_in Ks i Hi)) as [Hvalid Hleaves].
    apply (leads_map R (succeeds (root (kind_at Ks i)) δ) _ C (fun new => new ++ rest) true _
        (mean (round Ks (plain i)))); auto.
    apply (tree_leads R WF (has_inert_arguments R)); eauto using kind_tree, kind_moves, full_suits.
    intros p l [? ?]%(every_all Hleaves)%andb_prop. now apply leaf_succeeds.
  Qed.

  Lemma peeled_found n l : is_peeled l = true -> found [content l] (tokens n l).
  Proof.
    intros H. pose proof (peel_sound n Var [] _ _ _ [] H (found_none _)) as Hfound.
    simpl in Hfound. now rewrite subst_var, app_nil_r in Hfound.
  Qed.
End OuterFirst.
