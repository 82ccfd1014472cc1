(** A list of stages, each of which removes some live cases. *)

From Meander Require Export Interpretations LayeredThreads.

Inductive stage :=
| Interpretation (M : measure) (removed : list removal)
| Rank (M : valuation) (r : rank)
| Descent (numbers : list nat) (steps : list descent_step).

Definition removes (s : stage) : list nat :=
  match s with
  | Interpretation _ removed => map fst removed
  | Rank _ r => map fst (rank_removed r)
  | Descent numbers _ => numbers
  end.

Definition is_descent (s : stage) : bool := match s with Descent _ _ => true | _ => false end.

Section Stages.
  Variables (R : system) (calls : case -> term -> list nat).

  Definition check_stage (live : list case) (s : stage) : bool :=
    match s with
    | Interpretation M removed => check_interpretation live M removed
    | Rank M r => innermost R && check_rank R live live calls (gauge_of M) r
    | Descent numbers steps =>
        (innermost R || is_empty (without numbers live)) && check_descent R live live calls true numbers steps
    end.

  Definition check_layer (movers : list case) (live : list case) (s : stage) : bool :=
    match s with
    | Interpretation _ _ => false
    | Rank M r =>
        passes_means (gauge_of M) && is_empty (without (rank_usable r) movers) &&
        check_rank R movers live calls (gauge_of M) r && is_uncopied R calls live (ranked r)
    | Descent numbers steps => check_layered_descent R movers calls live numbers steps
    end.

  Fixpoint check_each (check : list case -> stage -> bool) (live : list case) (stages : list stage) : bool :=
    match stages with
    | [] => is_empty live
    | s :: rest => check live s && check_each check (without (removes s) live) rest
    end.

  Definition bounds_steps (nests : bool) (live : list case) (stages : list stage) : bool :=
    match stages with
    | [Interpretation _ removed] => all_on_average removed live
    | [Rank M r] =>
        passes_means (gauge_of M) && all_on_average (rank_removed r) live &&
        (negb nests || is_empty (without (rank_usable r) live))
    | _ => false
    end.

  (** [nests] says that the arguments of a start term need not be normal. *)
  Definition check_stages (layered nests counting : bool) (live : list case) (stages : list stage) : bool :=
    let surely := forallb is_descent stages in
    check_each (if layered then check_layer live else check_stage) live stages &&
    (negb counting || surely || negb layered && bounds_steps nests live stages).

  Hypothesis WF : well_formed R.
  Hypothesis closed : forallb is_closed (originals R) = true.

  Lemma plain_stages s stages : (s = true -> forallb is_descent stages = true) ->
    forall live, foresees R calls live -> check_each check_stage live stages = true ->
      forall t, ends (moves R live) s t.
  Proof.
    induction stages as [|st stages IH]; intros Hs live Hcalls H.
    { destruct live; [|easy]. intros t. apply ends_step. now intros d []. }
    apply andb_prop in H as [H Hrest].
    pose proof (IH ltac:(intros [_ ?]%Hs%andb_prop; auto) _ (foresees_part _ _ _ _ Hcalls) Hrest) as Hends.
    destruct st as [M removed|M r|numbers steps]; try (destruct s; [now specialize (Hs eq_refl)|]).
    - intros t. now apply (interpretation_sound R live M removed t H).
    - apply andb_prop in H as [? ?]. destruct (gauge_of_sound M) as [V HV]. eapply rank_ends; eauto.
    - apply andb_prop in H as [? ?]. eapply descent_sound; eauto.
  Qed.

  Lemma layered_stages movers s stages :
    foresees R calls movers -> (s = true -> forallb is_descent stages = true) ->
    forall live, incl live movers -> check_each (check_layer movers) live stages = true ->
      layer_ends R movers s live.
  Proof.
    intros Hcalls. induction stages as [|st stages IH]; intros Hs live Hlive H;
      [destruct live; [apply no_layer|easy]|].
    apply andb_prop in H as [H Hrest].
    apply IH in Hrest; [|now intros [_ ?]%Hs%andb_prop|now intros c [?%Hlive _]%filter_In].
    destruct st as [|M r|numbers steps];
      [easy| |now apply (any_layered_descent R movers calls s WF closed Hcalls live numbers steps)].
    simpl in H. split_tests. destruct (gauge_of_sound M) as [V HV].
    apply (layered_rank R movers calls s WF closed Hcalls live _ V r) with (3 := HV); auto.
    - destruct s; [now specialize (Hs eq_refl)|auto].
    - now destruct (without (rank_usable r) movers).
  Qed.

  Theorem stages_sound layered nests b live stages t : foresees R calls live ->
    check_stages layered nests b live stages = true -> (nests = false -> forall a, In a (arguments t) ->
      normal R a) ->
    succeeds (moves R live) b t.
  Proof.
    intros Hcalls [H Hclaim]%andb_prop Ht. assert (Hends : ends (moves R live) (forallb is_descent stages) t).
    { destruct layered; [|now apply (plain_stages _ stages)].
      apply (layered_stages live (forallb is_descent stages) stages Hcalls) in H; auto using incl_refl.
      apply H. now intros c σ [? _]. }
    destruct (forallb is_descent stages); [destruct b; [now apply surely_in_time|now apply ends_weaken]|].
    destruct b; auto. destruct layered; [easy|]. simpl in Hclaim.
    destruct stages as [|[M removed|M r|] [|]]; try easy; apply andb_prop in H as [H _].
    - now apply (interpretation_sound R live M removed t H).
    - apply andb_prop in H as [? ?]. apply andb_prop in Hclaim as [[? ?]%andb_prop Hnests].
      destruct (gauge_of_sound M) as [V HV]. eapply rank_in_time; eauto. destruct nests; auto.
      right. now destruct (without (rank_usable r) live).
  Qed.
End Stages.
