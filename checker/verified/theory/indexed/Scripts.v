(** The tree of a case, with the steps on the way to each leaf. *)

From Meander Require Export Lemmas.

Record ending := { reached : tower; taken : list expression; uses : list use }.

Definition after_steps (steps : expression) (o : ending) : ending :=
  {| reached := reached o; taken := steps :: taken o; uses := uses o |}.

Definition steps_at (ν : numbers) (o : ending) : nat := list_sum (map (count_at ν) (taken o)).

Definition all_steps (o : ending) : expression := fold_right (fun e sum => plus sum 1 e) [] (taken o).

Lemma all_steps_at ν o : eval ν (all_steps o) <= of_nat (steps_at ν o).
Proof.
  unfold all_steps, steps_at. induction (taken o) as [|e l IH]; simpl; [now rewrite eval_nil|].
  rewrite eval_plus, of_nat_add. pose proof (up_above (eval ν e)). unfold count_at at 1. lra.
Qed.

Definition scaled {A} (p : Q) (d : dist A) : dist A := map (fun o => (lowest (p * fst o), snd o)) d.

Lemma mean_scaled {A} p (d : dist A) f : mean (scaled p d) f == p * mean d f.
Proof. induction d as [|[q a] d IH]; simpl; rewrite ?lowest_eq; lra. Qed.

(** * Finite trees that keep up a curve, step by step *)
Section Keeping.
  Variables (R : system) (P : term -> curve -> Prop).

  Inductive keeps : bool -> term -> curve -> Prop :=
  | keeps_here t (a b : curve) : P t b -> (forall n, a n <= b n) -> keeps false t a
  | keeps_step moves t (a : curve) A (l : dist A) to (b : A -> curve) :
      a O <= 1 -> step R t (dmap to l) -> (forall p o, In (p, o) l -> keeps false (to o) (b o)) ->
      (forall n, a (S n) <= mean l (fun o => b o n)) -> keeps moves t a.

  Lemma keeps_le moves t (a b : curve) : (forall n, a n <= b n) -> keeps moves t b -> keeps moves t a.
  Proof. intros H K. destruct K; [eapply keeps_here|eapply keeps_step]; eauto using Qle_trans. Qed.

  Theorem keeps_lasts t a :
    (forall t a, P t a -> (a O <= 1 /\ forall n, a (S n) <= 0) \/ keeps true t a) -> keeps false t a ->
    lasts R t a.
  Proof.
    intros H K. exists (keeps false). split; auto. clear t a K.
    assert (Hmoves : forall t a, keeps true t a -> justified R (keeps false) t a).
    { intros t a K. inversion K; subst. split; auto. right. exists A, l, to, b. auto. }
    intros t a K. inversion K as [? ? b Hb Hle|]; subst; [|apply Hmoves; eapply keeps_step; eauto].
    destruct (H t b Hb) as [[? ?]|?]; [split; [|left]|apply Hmoves]; eauto using Qle_trans, keeps_le.
  Qed.

  (** [a k] is a curve that has [k] steps still to take. *)
  Definition delays (a : nat -> curve) : Prop := forall k, a k O <= 1 /\ falling (a k) /\
    forall n, a (S k) (S n) <= a k n.

  Lemma keeps_derives a k t u moves : well_formed R -> delays a ->
    derives R k t u -> keeps (moves && Nat.eqb k 0) u (a O) -> keeps moves t (a k).
  Proof.
    intros WF Ha H. revert moves.
    induction H as [|k t p v u Hs _ IH]; intros moves K; [now rewrite andb_true_r in K|].
    apply keeps_step with term [(p, v)] (fun w => w) (fun _ => a (pred k)); auto; [apply Ha| |].
    - intros ? ? [[= _ <-]|[]]. apply IH. simpl. destruct K; [eapply keeps_here|eapply keeps_step]; eauto.
    - intros n. rewrite mean_const by eauto using step_distribution. destruct k; apply Ha.
  Qed.
End Keeping.

Section Scripts.
  Variables (R : system) (available : use -> option lemma).
  Hypothesis WF : well_formed R.

  Definition gather (steps : expression) (endings : script -> option (dist ending)) :=
    fix go (children : list script) (d : dist tower) : option (dist ending) :=
      match children, d with
      | [], [] => Some []
      | child :: children, (p, v) :: d =>
          match endings child, go children d with
          | Some own, Some rest =>
              if starts_from R child v && is_distribution own
                then Some (scaled p (dmap (after_steps steps) own) ++ rest) else None
          | _, _ => None
          end
      | _, _ => None
      end.

  Fixpoint endings (s : script) : option (dist ending) :=
    let 'Script t does children := s in
    match advance R available t does, does, children with
    | Some (steps, d), _, _ => gather steps endings children d
    | None, Stop marked, [] => Some [(1, {| reached := t; taken := []; uses := marked |})]
    | None, _, _ => None
    end.

  Lemma gather_sound steps children : forall d result, gather steps endings children d = Some result ->
    exists l : dist (tower * dist ending), dmap fst l = d /\
      all l (fun o => distribution (snd o) /\ exists c, In c children /\ starts_from R c (fst o) = true /\
        endings c = Some (snd o)) /\
      (forall f, mean result f == mean l (fun o => mean (snd o) (fun e => f (after_steps steps e)))) /\
      forall Q, all result Q -> all l (fun o => all (snd o) (fun e => Q (after_steps steps e))).
  Proof.
    induction children as [|c children IH]; intros [|[p v] d] result; simpl; try easy;
      [intros [= <-]; now exists []|].
    destruct (endings c) as [own|] eqn:Hc; [|easy].
    destruct (gather _ _ children d) as [rest|] eqn:E; [|easy].
    destruct (_ && _) eqn:H; [|easy]. apply andb_prop in H as [Hv Hown%is_distribution_sound]. intros [= <-].
    destruct (IH _ _ E) as (l & <- & Hl & Hmean & Hall). exists ((p, (v, own)) :: l). split; auto.
    split; [|split].
    - intros q o [[= _ <-]|(? & c' & ? & ?)%Hl]; eauto 6.
    - intros f. rewrite mean_app, mean_scaled, mean_dmap, Hmean. easy.
    - intros Q HQ q o [[= _ <-]|Ho];
        [|apply (Hall Q) with q; auto; intros ? ? ?; eapply HQ; eauto with datatypes].
      intros r e He. apply (HQ (lowest (p * r))), in_or_app. left.
      apply (in_map (fun o => (lowest (p * fst o), snd o)) _ (r, _)), in_dmap. eauto.
  Qed.

  Variables (P : term -> curve -> Prop) (ν : numbers) (δ : name -> term) (C : term -> term)
      (G : list use -> nat -> curve).
  Hypotheses (Hν : reliable R available ν) (Hδ : calm_subst R δ) (HC : context R C)
      (HG : forall us, delays (G us)).

  Theorem script_keeps s : forall d moves, endings s = Some d ->
    all d (fun o => P (C (den ν δ (reached o))) (G (uses o) O) /\ (moves = true -> steps_at ν o <> O)) ->
    keeps R P moves (C (den ν δ (script_top s))) (fun n => mean d (fun o => G (uses o) (steps_at ν o) n)).
  Proof.
    induction s as [t does children IH] using script_induction. intros result moves. simpl.
    destruct (advance R available t does) as [[steps d]|] eqn:E; cycle 1.
    { destruct does, children; try easy. intros [= <-] H. destruct (H _ _ (or_introl eq_refl)) as [HP Hmoves].
      destruct moves; [now destruct Hmoves|]. eapply keeps_here; [apply HP|]. intros n. unfold steps_at.
      simpl. lra. }
    intros (l & <- & Hl & Hmean & Hall)%gather_sound H%Hall.
    set (a := fun (o : tower * dist ending) k n => mean (snd o)
        (fun e => G (uses e) (k + steps_at ν e)%nat n)).
    assert (Hdelays : all l (fun o => delays (a o))).
    { intros p o [Hd _]%Hl k. unfold a.
      split; [rewrite <- (mean_const _ 1 Hd)|split; intros n]; apply mean_le; auto; intros q e _; apply HG. }
    assert (Hchild : forall moves', (moves' = true -> moves = true /\ count_at ν steps = O) ->
              all l (fun o => keeps R P moves' (C (den ν δ (fst o))) (a o O))).
    { intros moves' Hmoves p o Ho. destruct (Hl p o Ho) as (_ & c & Hc & Hv & Hown).
      rewrite <- (starts_from_sound _ _ _ _ _ Hv). apply IH; auto. intros q e [? Hsteps]%(H p o Ho).
      split; auto.
      intros [Hm Hzero]%Hmoves. unfold steps_at in *. simpl in Hsteps. rewrite Hzero in Hsteps. auto. }
    apply keeps_le with (fun n => mean l (fun o => a o (count_at ν steps) n));
      [intros n; rewrite Hmean; apply Qle_refl|].
    apply (advance_sound R WF _ ν δ) in E as [[-> Hs%HC]|(v & Hv & Hderives)]; auto.
    - rewrite !dmap_dmap in Hs. pose proof (outcomes_distribution R WF _ _ _ Hs) as Hd.
      apply (keeps_step R P _ _ _ _ l _ (fun o => a o O) ) with (2 := Hs).
      + rewrite <- (mean_const _ 1 Hd). apply mean_le; auto. intros p o Ho. apply (Hdelays p o Ho).
      + now apply Hchild.
      + intros n. apply mean_le; auto. intros p o Ho. apply (Hdelays p o Ho).
    - destruct l as [|[p o] [|]]; try easy. injection Hv as -> <-.
      apply keeps_le with (a o (count_at ν steps)); [intros n; simpl; lra|].
      apply keeps_derives with (C (den ν δ (fst o))); auto using derives_context;
        [apply (Hdelays 1); now left|].
      eapply Hchild; [|now left]. now intros [? ?%Nat.eqb_eq]%andb_prop.
  Qed.
End Scripts.
