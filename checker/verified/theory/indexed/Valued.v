(** Kinds with a value, split into cases, and their game of tokens. *)

From Meander Require Export Scripts.

(** A split puts 0 for the parameter [n] on its first side, and [n + 1] on the other. *)
Inductive cases := Split (n : name) (zero next : cases) | Case (tree : option script).

Record valued_kind := { kind_root : tower; kind_value : expression; kind_cases : cases }.

(** A case that has a tree. *)
Record piece := { piece_root : tower; piece_value : expression; piece_endings : dist ending }.

Inductive pieces := Both (n : name) (zero next : pieces) | Piece (p : piece) | Worthless | Wrong.

Fixpoint listed (ps : pieces) : list piece :=
  match ps with Both _ zero next => listed zero ++ listed next | Piece p => [p] | _ => [] end.

Fixpoint is_right (ps : pieces) : bool :=
  match ps with Both _ zero next => is_right zero && is_right next | Wrong => false | _ => true end.

(** The piece that these numbers fall into, and the numbers there. *)
Fixpoint resolve (ps : pieces) (ν : numbers) : list (piece * numbers) :=
  match ps with
  | Both n zero next => if Nat.eqb (ν n) 0 then resolve zero ν else resolve next (one_less ν n)
  | Piece p => [(p, ν)]
  | _ => []
  end.

Section Valued.
  Variables (R : system) (lemmas : list lemma) (Ks : list valued_kind).

  Definition script_endings (root : tower) (s : script) : option (dist ending) :=
    match endings R (among_lemmas lemmas) s with
    | Some d => if is_written R (script_top s) root && is_distribution d then Some d else None
    | None => None
    end.

  Fixpoint cut (root : tower) (value : expression) (cs : cases) : pieces :=
    match cs with
    | Split n zero next =>
        let side split cs :=
          match form R {| given := split; images := [] |} root, instantiate split value with
          | Some root, Some value => cut root value cs
          | _, _ => Wrong
          end in
        Both n (side (at_zero n) zero) (side (at_next n) next)
    | Case None => if is_empty value then Worthless else Wrong
    | Case (Some s) =>
        match script_endings root s with
        | Some d => Piece {| piece_root := root; piece_value := value; piece_endings := d |}
        | None => Wrong
        end
    end.

  Definition pieces_of (K : valued_kind) : pieces :=
    match form R unchanged (kind_root K) with
      Some root => cut root (kind_value K) (kind_cases K) | None => Wrong end.

  Lemma cut_scripts cs : forall root value p,
    In p (listed (cut root value cs)) -> exists s, script_endings (piece_root p) s = Some (piece_endings p).
  Proof.
    induction cs as [n zero IHzero next IHnext|[s|]]; intros root value p; cbn [cut listed].
    - intros [H|H]%in_app_or; revert H; (destruct (form _ _ root); [|easy]);
        (destruct (instantiate _ value); [|easy]); eauto.
    - destruct (script_endings root s) eqn:E; [|easy]. intros [<-|[]]. eauto.
    - now destruct (is_empty value).
  Qed.

  Lemma cut_resolve cs : forall root value ν, is_right (cut root value cs) = true ->
    resolve (cut root value cs) ν = [] /\ eval ν value == 0 \/
    exists p ν', resolve (cut root value cs) ν = [(p, ν')] /\ In p (listed (cut root value cs)) /\
      eval ν' (piece_value p) == eval ν value /\ forall δ, den ν' δ (piece_root p) = den ν δ root.
  Proof.
    induction cs as [n zero IHzero next IHnext|[s|]]; intros root value ν; cbn [cut listed is_right resolve].
    - intros [Hzero Hnext]%andb_prop. destruct (Nat.eqb_spec (ν n) 0) as [Hν%gives_zero|Hν%gives_next].
      + destruct (form R {| given := at_zero n; images := [] |} root) as [r|] eqn:Hr; [|easy].
        destruct (instantiate (at_zero n) value) as [v|] eqn:Hv; [|easy].
        apply (instantiate_sound _ _ _ _ Hν) in Hv.
        destruct (IHzero r v ν Hzero) as [[? ?]|(p & ν' & ? & ? & ? & Hden)];
          [left; split; auto; lra|right; exists p, ν'].
        repeat split; auto with datatypes; [lra|]. intros δ. rewrite Hden.
        now apply (form_sound R _ ν ν δ) in Hr.
      + destruct (form R {| given := at_next n; images := [] |} root) as [r|] eqn:Hr; [|easy].
        destruct (instantiate (at_next n) value) as [v|] eqn:Hv; [|easy].
        apply (instantiate_sound _ _ _ _ Hν) in Hv.
        destruct (IHnext r v (one_less ν n) Hnext) as [[? ?]|(p & ν' & ? & ? & ? & Hden)];
          [left; split; auto; lra|right; exists p, ν'].
        repeat split; auto with datatypes; [lra|]. intros δ. rewrite Hden.
        now apply (form_sound R _ (one_less ν n) ν δ) in Hr.
    - destruct (script_endings root s); [|easy]. intros _. right. do 2 eexists. split; [reflexivity|]. simpl.
      repeat split; auto.
    - destruct value; [|easy]. left. now rewrite eval_nil.
  Qed.

  (** A token is a kind's index, a piece and numbers. [None] stands for a step that has been taken. *)
  Definition valued := option (nat * piece * numbers).

  Definition tokens_at (i : nat) (ν : numbers) : list valued :=
    match nth_error Ks i with
      Some K => map (fun o => Some (i, fst o, snd o)) (resolve (pieces_of K) ν) | None => [] end.

  Definition left_by (ν : numbers) (us : list use) : list valued :=
    flat_map (fun u => tokens_at (used u) (numbers_for u ν)) us.

  Definition value_of (k : valued) : Q := match k with
    Some (_, p, ν) => eval ν (piece_value p) | None => 0 end.

  Definition is_piece (i : nat) (p : piece) : Prop := exists K, nth_error Ks i = Some K /\
    In p (listed (pieces_of K)).

  Definition is_token (k : valued) : Prop := match k with Some (i, p, _) => is_piece i p | None => False end.

  Definition stands_valued (k : valued) (t : term) : Prop :=
    match k with Some (i, p, ν) => is_piece i p /\ exists δ, calm_subst R δ /\
    t = den ν δ (piece_root p) | None => False end.

  (** The value of a mark, if it is valid. *)
  Definition use_value (t : tower) (u : use) : option expression :=
    match nth_error Ks (used u) with
    | Some K => match instance_in R t u (kind_root K) with Some i =>
        instantiate (given i) (kind_value K) | None => None end
    | None => None
    end.

  Definition is_marked (o : ending) : bool :=
    pairwise (fun u v => apart (used_at u) (used_at v)) (uses o) &&
    forallb (fun u => match use_value (reached o) u with Some _ => true | None => false end) (uses o).

  (** The total value of the marks into kinds that [count]. *)
  Definition worth_of (counts : nat -> bool) (o : ending) : expression :=
    fold_right (fun u sum => match counts (used u), use_value (reached o) u with
      true, Some v => plus sum 1 v | _, _ => sum end) [] (uses o).

  Definition counted_value (counts : nat -> bool) (k : valued) : Q :=
    match k with Some (i, _, _) => if counts i then value_of k else 0 | None => 0 end.

  Hypotheses (WF : well_formed R) (Hright : forall K, In K Ks -> is_right (pieces_of K) = true).

  Lemma kind_tokens i K ν : nth_error Ks i = Some K ->
    (forall counts, sum (tokens_at i ν) (counted_value counts) == if counts i then eval ν (kind_value K)
      else 0) /\
    Forall is_token (tokens_at i ν) /\
    forall δ, calm_subst R δ -> placed R stands_valued (tokens_at i ν) (den ν δ (kind_root K)).
  Proof.
    intros HK. pose proof (Hright K (nth_error_In _ _ HK)) as H. unfold tokens_at. rewrite HK.
    assert (Hpiece : forall p, In p (listed (pieces_of K)) -> is_piece i p) by (intros; now exists K).
    unfold pieces_of in *. destruct (form R unchanged (kind_root K)) as [root|] eqn:Hroot; [|easy].
    destruct (cut_resolve _ _ _ ν H) as [[-> ?]|(p & ν' & -> & Hp%Hpiece & ? & Hden)];
      (split; [intros counts; simpl; destruct (counts i); lra|]); (split; [repeat constructor; auto|]);
        [easy|].
    intros δ Hδ. apply placed_one. split; auto. exists δ. split; auto. simpl.
    now rewrite Hden, (form_unchanged _ _ _ _ _ Hroot).
  Qed.

  Lemma marked_tokens ν o : is_marked o = true ->
    (forall counts, sum (left_by ν (uses o)) (counted_value counts) == eval ν (worth_of counts o)) /\
    Forall is_token (left_by ν (uses o)) /\
    forall δ, calm_subst R δ -> placed R stands_valued (left_by ν (uses o)) (den ν δ (reached o)).
  Proof.
    intros [Hapart H]%andb_prop. rewrite forallb_forall in H.
    assert (Huse : forall u, In u (uses o) -> exists K i v, nth_error Ks (used u) = Some K /\
      instance_in R (reached o) u (kind_root K) = Some i /\ use_value (reached o) u = Some v /\
      eval ν v == eval (numbers_for u ν) (kind_value K)).
    { intros u Hu%H. unfold use_value in *. destruct (nth_error Ks _) as [K|]; [|easy].
      destruct (instance_in _ _ _ _) as [i|] eqn:Hi; [|easy].
      destruct (instantiate _ _) as [v|] eqn:Hv; [|easy]. exists K, i, v. repeat split; auto.
      apply (instance_in_sound R WF ν Var) in Hi as (_ & ? & _); auto using calm_identity.
      eapply instantiate_sound; eauto. }
    split; [|split].
    - intros counts. unfold worth_of, left_by. clear Hapart H.
      induction (uses o) as [|u us IH]; simpl; [now rewrite eval_nil|].
      destruct (Huse u) as (K & i & v & HK & _ & -> & Hv); [now left|].
      rewrite sum_app, IH, (proj1 (kind_tokens _ K _ HK)) by auto with datatypes.
      destruct (counts (used u)); rewrite ?eval_plus; lra.
    - apply Forall_flat_map, Forall_forall. intros u (K & _ & _ & HK & _)%Huse. now apply (kind_tokens _ K).
    - intros δ Hδ. apply (placed_parts R ν δ _ used_at); auto. intros u (K & i & _ & HK & Hi & _)%Huse.
      apply (instance_in_sound R WF ν δ) in Hi as (_ & _ & ? & part & ? & E); auto. exists part. split; auto.
      rewrite E. now apply (kind_tokens _ K).
  Qed.

  (** * The game. If steps are [timed], a round also leaves a token for each of its steps but one. *)

  Variable timed : bool.

  Definition ticks (n : nat) : list valued := repeat None n.

  Definition outcome_of (ν : numbers) (o : ending) : list valued :=
    ticks (if timed then pred (steps_at ν o) else O) ++ left_by ν (uses o).

  Definition valued_round (k : valued) : dist (list valued) :=
    match k with
    | Some (_, p, ν) => if is_distribution (piece_endings p) then dmap (outcome_of ν) (piece_endings p)
      else [(1, [])]
    | None => [(1, [])]
    end.

  Lemma valued_fair k : distribution (valued_round k).
  Proof.
    destruct k as [[[i p] ν]|]; simpl; [destruct (is_distribution _) eqn:E|]; try apply certain.
    now apply distribution_dmap, is_distribution_sound.
  Qed.

  Lemma script_endings_sound root s d : script_endings root s = Some d ->
    endings R (among_lemmas lemmas) s = Some d /\ is_written R (script_top s) root = true /\
    is_distribution d = true.
  Proof.
    unfold script_endings. destruct (endings _ _ s); [|easy]. destruct (_ && _) eqn:E; [|easy]. intros [= <-].
    now split_tests.
  Qed.

  Lemma piece_script i p : is_piece i p -> exists s, script_endings (piece_root p) s = Some (piece_endings p).
  Proof.
    intros (K & _ & H). unfold pieces_of in H. destruct (form _ _ _); [|easy]. eauto using cut_scripts.
  Qed.

  Lemma piece_round i p ν : is_piece i p ->
    distribution (piece_endings p) /\ valued_round (Some (i, p, ν)) = dmap (outcome_of ν) (piece_endings p).
  Proof.
    intros (s & (_ & _ & H)%script_endings_sound)%piece_script. simpl. rewrite H.
    auto using is_distribution_sound.
  Qed.

  Let run := goes_on valued_round.

  Lemma ticks_delay ks : delays (fun k => run (ticks k ++ ks)).
  Proof.
    intros k. split; [apply Qle_refl|]. split; [apply survives_falling, play_proper, valued_fair|].
    intros n. unfold run, ticks. simpl app. rewrite goes_on_S. simpl. lra.
  Qed.

  Lemma ticks_more ks k n : run ks n <= run (ticks k ++ ks) n.
  Proof.
    induction k; [apply Qle_refl|]. rewrite IHk. destruct n; [apply Qle_refl|].
    rewrite (proj1 (proj2 (ticks_delay ks k)) n). unfold run, ticks. simpl app. rewrite goes_on_S. simpl. lra.
  Qed.

  Definition is_playable (p : piece) : bool :=
    every (piece_endings p) (fun o => is_marked o && is_always_positive (all_steps o)).

  Hypotheses (Hlemmas : are_proved R [] lemmas = true) (Hplayable : forall i p, is_piece i p ->
    is_playable p = true).

  Let holds_tokens (t : term) (a : curve) : Prop := exists ks, placed R stands_valued ks t /\ a = run ks.

  Lemma script_runs root s d ν δ C rest moves :
    script_endings root s = Some d -> calm_subst R δ -> context R C ->
    (forall v, placed R stands_valued rest (C v)) ->
    all d (fun o => is_marked o = true /\ (moves = true -> steps_at ν o <> O)) ->
    keeps R holds_tokens moves (C (den ν δ root))
        (fun n => mean d (fun o => run (ticks (steps_at ν o) ++ left_by ν (uses o) ++ rest) n)).
  Proof.
    intros (Hs & Hroot & _)%script_endings_sound Hδ HC Hrest H. rewrite <- (is_written_sound _ ν δ _ _ Hroot).
    apply (script_keeps R (among_lemmas lemmas) WF holds_tokens ν δ C
        (fun us k => run (ticks k ++ left_by ν us ++ rest)));
      auto using lemmas_reliable, ticks_delay.
    intros p o [Hmarked ?]%H. split; auto. eexists. split; [|reflexivity].
    apply (placed_app R _ C rest (left_by ν (uses o))); auto.
    now apply marked_tokens.
  Qed.

  Lemma valued_lasts t a : keeps R holds_tokens false t a -> lasts R t a.
  Proof.
    apply keeps_lasts. clear t a.
    intros t a ([|k rest] & H & ->); [left; split; intros; apply Qle_refl|right].
    destruct H as (C & u & HC & -> & Hk & Hrest). destruct k as [[[i p] ν]|]; [|easy].
    destruct Hk as (Hp & δ & Hδ & ->).
    destruct (piece_script i p Hp) as [s Hs]. destruct (piece_round i p ν Hp) as [Hd Hround].
    assert (Hall : all (piece_endings p) (fun o => is_marked o = true /\ (true = true -> steps_at ν o <> O))).
    { intros q o [? Hsteps%(is_always_positive_sound ν)]%(every_all (Hplayable i p Hp))%andb_prop.
      split; auto.
      intros _ E. pose proof (all_steps_at ν o) as Hle. rewrite E, of_nat_O in Hle. lra. }
    eapply keeps_le; [|apply (script_runs _ s _ ν δ C rest true Hs); auto].
    intros [|n]; [rewrite (mean_const _ 1 Hd : mean _ (fun o => run _ O) == _); apply Qle_refl|].
    unfold run at 1. rewrite goes_on_S, Hround, mean_dmap. apply mean_le; auto. intros q o [_ Hsteps]%Hall.
    unfold outcome_of. destruct (steps_at ν o) as [|k]; [now destruct Hsteps|]. unfold run. simpl app.
    rewrite goes_on_S.
    simpl. rewrite Qplus_0_r, Qmult_1_l, <- app_assoc. destruct timed; [apply Qle_refl|apply ticks_more].
  Qed.

  Theorem placed_runs ks t : placed R stands_valued ks t -> lasts R t (goes_on valued_round ks).
  Proof. intros H. apply valued_lasts, keeps_here with (run ks); [now exists ks|intros; apply Qle_refl]. Qed.

  Theorem entry_runs root s d p o ν : script_endings root s = Some d -> every d is_marked = true ->
    In (p, o) d ->
    0 < p /\ lasts R (den ν Var root) (fun n => p * goes_on valued_round (left_by ν (uses o)) n).
  Proof.
    intros Hs Hmarked Ho. pose proof (script_endings_sound _ _ _ Hs)
      as (_ & _ & [Hp _]%is_distribution_sound). split; [eauto|].
    eapply valued_lasts, keeps_le;
      [|apply (script_runs root s d ν Var (fun v => v) [] false); auto using calm_identity, context_id;
        try easy].
    - intros n. simpl. rewrite <- (mean_part _ _ p o); auto.
      + rewrite app_nil_r. apply Qmult_le_l, ticks_more. eauto.
      + intros q e _. apply survives_nonneg, play_proper, valued_fair.
    - intros q e He. split; [apply (every_all Hmarked q e He)|easy].
  Qed.
End Valued.
