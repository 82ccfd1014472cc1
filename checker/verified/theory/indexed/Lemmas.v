(** Steps on indexed terms, and the lemmas that stand for many of them. *)

From Meander Require Export Derivations StandardForm.

(** An instance of a lemma's left-hand side, or of a kind's root, stands at the position. *)
Record use := { used : nat; used_at : position; used_with : instance }.

Inductive action := ByRule (index : nat) (at_ : position) | ByLemma (u : use) | Stop (marked : list use).

Inductive script := Script (t : tower) (does : action) (children : list script).

Record lemma := {
  left_side : tower;
  right_side : tower;
  least_steps : expression;
  base_case : script;
  step_case : option (name * script)
}.

Lemma script_induction (P : script -> Prop) :
  (forall t does children, (forall c, In c children -> P c) -> P (Script t does children)) -> forall s, P s.
Proof.
  intros H. fix recur 1. intros [t does children]. apply H.
  induction children as [|b l IH]; intros c Hc; [destruct Hc|].
  destruct Hc as [<-|Hc]; [apply recur|now apply IH].
Qed.

(** What stands in [t] at the variables of the pattern. *)
Fixpoint bound_in (pattern : term) (t : tower) : list (name * tower) :=
  match pattern with
  | Var x => [(x, t)]
  | Fun _ parts =>
      (fix go parts args :=
         match parts, args with p :: parts, a :: args => bound_in p a ++ go parts args | _, _ => [] end) parts
             (parts_of t)
  end.

Section Lemmas.
  Variable R : system.
  Hypothesis WF : well_formed R.

  (** The use's instance in standard form, if it makes [general] the subterm of [t]. *)
  Definition instance_in (t : tower) (u : use) (general : tower) : option instance :=
    match all_some (map (fun e => option_map (pair (fst e)) (form R unchanged (snd e)))
        (images (used_with u))) with
    | Some formed =>
        let i := {| given := given (used_with u); images := formed |} in
        match part_at t (used_at u), form R i general with
        | Some part, Some expected =>
            if are_natural (given i) && forallb (fun e => is_data R (snd e)) formed &&
              is_written R part expected
            then Some i else None
        | _, _ => None
        end
    | None => None
    end.

  Definition numbers_for (u : use) : numbers -> numbers := numbers_of (given (used_with u)).

  Lemma instance_in_sound ν δ t u general i : calm_subst R δ -> instance_in t u general = Some i ->
    let δ' := fun x => den ν δ (image_of (images i) x) in
    given i = given (used_with u) /\ gives (given i) ν (numbers_for u ν) /\ calm_subst R δ' /\
    exists part, part_at t (used_at u) = Some part /\ den ν δ part = den (numbers_for u ν) δ' general.
  Proof.
    unfold instance_in. intros Hδ. destruct (all_some _) as [formed|]; [|easy].
    destruct (part_at _ _) as [part|]; [|easy].
    destruct (form R _ general) as [expected|] eqn:E; [|easy]. destruct (_ && _) eqn:H; [|easy].
    intros [= <-].
    apply andb_prop in H as [[Hν%(numbers_given _ ν) Hdata]%andb_prop Hpart]. repeat split; auto.
    - intros x. unfold image_of. simpl. pose proof (lookup_in formed x) as Hin.
      destruct (lookup formed x); [apply data_calm, (forallb_in Hdata Hin); auto|apply Hδ].
    - exists part. split; auto. rewrite (is_written_sound _ _ _ _ _ Hpart).
      now apply (form_sound R _ ν _ δ general).
  Qed.

  Definition true_at (L : lemma) (ν : numbers) : Prop :=
    forall δ, calm_subst R δ ->
    derives R (count_at ν (least_steps L)) (den ν δ (left_side L)) (den ν δ (right_side L)).

  Section Advancing.
    (** The lemma that a use may rely on. *)
    Variable available : use -> option lemma.

    Definition reliable (ν : numbers) : Prop := forall u L, available u = Some L ->
      true_at L (numbers_for u ν).

    (** The steps that an action takes, and what it makes of the term. *)
    Definition advance (t : tower) (does : action) : option (expression * dist tower) :=
      match does with
      | ByRule index π =>
          match nth_error (rules R) index, match part_at t π with
            Some u => form R unchanged u | None => None end with
          | Some r, Some redex =>
              let σ := image_of (bound_in (lhs r) redex) in
              if alike (tower_of σ (lhs r)) redex && forallb (is_data R) (parts_of (tower_of σ (lhs r)))
              then Some (constant 1, dmap (fun v => put t π (tower_of σ v)) (rhs r)) else None
          | _, _ => None
          end
      | ByLemma u =>
          match available u with
          | Some L =>
              match instance_in t u (left_side L) with
              | Some i =>
                  match instantiate (given i) (least_steps L), form R i (right_side L) with
                  | Some steps, Some v => Some (steps, [(1, put t (used_at u) v)])
                  | _, _ => None
                  end
              | None => None
              end
          | None => None
          end
      | Stop _ => None
      end.

    Lemma advance_sound ν δ t does steps d : reliable ν -> calm_subst R δ ->
      advance t does = Some (steps, d) ->
      count_at ν steps = 1%nat /\ step R (den ν δ t) (dmap (den ν δ) d) \/
      exists v, d = [(1, v)] /\ derives R (count_at ν steps) (den ν δ t) (den ν δ v).
    Proof.
      intros Hν Hδ. destruct does as [index π|u|]; simpl; [| |easy].
      - destruct (nth_error _ _) as [r|] eqn:Hr; [|easy]. apply nth_error_In in Hr.
        destruct (part_at t π) as [part|] eqn:Hπ; [|easy].
        destruct (form _ _ part) as [redex|] eqn:E; [|easy]. set (σ := image_of _). clearbody σ.
        destruct (_ && _) eqn:H; [|easy]. apply andb_prop in H as [Hmatch Hdata]. intros [= <- <-]. left.
        split; [apply up_exact, eval_constant|].
        destruct (plain_context R ν δ _ _ _ Hπ) as (C & HC & -> & Hput).
        rewrite <- (form_unchanged _ ν δ _ _ E),
          <- (alike_sound ν δ _ _ nothing Hmatch : den ν δ _ = den ν δ _), dmap_dmap.
        rewrite (dmap_ext _ (fun v => C (subst (fun x => den ν δ (σ x)) v)))
          by (intros p v _; now rewrite Hput, den_tower_of).
        rewrite <- (dmap_dmap (subst _) C), den_tower_of. apply HC, step_root; auto. intros Hinner.
        apply WF in Hr as [Hr _]. destruct (lhs r) as [|f args]; [easy|]. apply Forall_forall.
        intros ? (a & <- & Ha)%in_map_iff.
        rewrite <- den_tower_of. apply data_calm; auto. apply (forallb_in Hdata). simpl. now apply in_map.
      - destruct (available u) as [L|] eqn:HL; [|easy]. destruct (instance_in _ _ _) as [i|] eqn:Hi; [|easy].
        destruct (instantiate _ _) as [s|] eqn:Hs; [|easy]. destruct (form R i _) as [v|] eqn:Hv; [|easy].
        intros [= <- <-].
        right. eexists. split; eauto.
        apply (instance_in_sound ν δ) in Hi as (_ & Hgives & Hcalm & part & Hπ & Hpart); auto.
        destruct (plain_context R ν δ _ _ _ Hπ) as (C & HC & -> & ->). apply derives_context; auto.
        rewrite Hpart, (form_sound _ _ _ _ δ _ _ Hgives Hv). unfold count_at, up.
        rewrite (instantiate_sound _ _ _ _ Hgives _ Hs).
        now apply (Hν u L HL).
    Qed.

    (** The script starts from the term, whose standard form is meant. *)
    Definition starts_from (s : script) (t : tower) : bool :=
      let 'Script written _ _ := s in match form R unchanged t with
        Some u => is_written R written u | None => false end.

    Definition script_top (s : script) : tower := let 'Script t _ _ := s in t.

    Lemma starts_from_sound ν δ s t : starts_from s t = true -> den ν δ (script_top s) = den ν δ t.
    Proof.
      destruct s. simpl. destruct (form R unchanged t) as [u|] eqn:E; [|easy].
      rewrite <- (form_unchanged _ ν δ _ _ E). apply is_written_sound.
    Qed.

    (** Where a script without chance ends, and after how many steps. *)
    Fixpoint follow_script (s : script) : option (expression * tower) :=
      match s with
      | Script t (Stop _) [] => Some ([], t)
      | Script t does [child] =>
          match advance t does, follow_script child with
          | Some (steps, [(_, v)]), Some (later, last) =>
              if starts_from child v then Some (plus steps 1 later, last) else None
          | _, _ => None
          end
      | _ => None
      end.

    Lemma follow_sound ν δ s : reliable ν -> calm_subst R δ ->
      forall steps last, follow_script s = Some (steps, last) ->
      exists k, eval ν steps <= of_nat k /\ derives R k (den ν δ (script_top s)) (den ν δ last).
    Proof.
      intros Hν Hδ. induction s as [t does children IH] using script_induction. intros steps last H.
      destruct children as [|child [|]]; [| |now destruct does].
      { destruct does; try easy. injection H as <- <-. exists O. split; [now rewrite eval_nil|constructor]. }
      assert (H' : match advance t does, follow_script child with
                   | Some (steps, [(_, v)]), Some (later, last) =>
                       if starts_from child v then Some (plus steps 1 later, last) else None
                   | _, _ => None end = Some (steps, last)) by now destruct does.
      clear H. destruct (advance t does) as [[own [|[p v] [|]]]|] eqn:E; try easy.
      destruct (follow_script child) as [[later u]|] eqn:Hchild; [|easy].
      destruct (starts_from child v) eqn:Hv; [|easy].
      injection H' as <- <-. destruct (IH child (or_introl eq_refl) _ _ Hchild) as (k & Hk & Hlater).
      rewrite (starts_from_sound _ _ _ _ Hv) in Hlater. exists (count_at ν own + k)%nat. split.
      { rewrite eval_plus, of_nat_add. pose proof (up_above (eval ν own)). unfold count_at. lra. }
      eapply derives_trans; [|apply Hlater].
      apply (advance_sound ν δ) in E as [[-> Hs]|(w & [= _ <-] & ?)]; auto.
      apply (derives_step _ _ _ _ _ _ Hs). constructor.
    Qed.

    Definition derives_case (L : lemma) (split : exponents) (s : script) : bool :=
      let i := {| given := split; images := [] |} in
      match form R i (left_side L), form R i (right_side L), instantiate split (least_steps L),
        follow_script s with
      | Some first, Some goal, Some least, Some (steps, last) =>
          is_written R (script_top s) first && is_written R last goal && at_least steps least
      | _, _, _, _ => false
      end.

    Lemma derives_case_sound L split s ν ν' : reliable ν -> gives split ν ν' ->
      derives_case L split s = true -> true_at L ν'.
    Proof.
      unfold derives_case. intros Hν Hgives H δ Hδ. set (i := {| given := split; images := [] |}) in H.
      destruct (form R i (left_side L)) as [first|] eqn:Hfirst; [|easy].
      destruct (form R i (right_side L)) as [goal|] eqn:Hgoal; [|easy].
      destruct (instantiate _ _) as [least|] eqn:Hleast; [|easy].
      destruct (follow_script s) as [[steps last]|] eqn:Hs; [|easy].
      apply andb_prop in H as [[Htop Hlast]%andb_prop Hsteps%(at_least_sound ν)].
      apply (follow_sound ν δ) in Hs as (k & Hk & Hs); auto.
      rewrite (is_written_sound _ _ _ _ _ Htop), (is_written_sound _ _ _ _ _ Hlast) in Hs.
      rewrite (form_sound R i ν ν' δ _ _ Hgives Hfirst), (form_sound R i ν ν' δ _ _ Hgives Hgoal) in Hs.
      apply (derives_le R _ _ _ Hs), up_least. rewrite <- (instantiate_sound _ _ _ _ Hgives _ Hleast). lra.
    Qed.
  End Advancing.

  Definition among_lemmas (proved : list lemma) (u : use) : option lemma := nth_error proved (used u).

  (** In a step of induction on [n], the lemma itself holds for that very [n]. *)
  Definition with_hypothesis (proved : list lemma) (L : lemma) (n : name) (u : use) : option lemma :=
    if Nat.eqb (used u) (length proved) && same_value (exponent_for (given (used_with u)) n) (parameter n)
      then Some L
    else among_lemmas proved u.

  Definition is_proved (proved : list lemma) (L : lemma) : bool :=
    match step_case L with
    | None => derives_case (among_lemmas proved) L [] (base_case L)
    | Some (n, s) =>
        derives_case (among_lemmas proved) L (at_zero n) (base_case L) &&
        derives_case (with_hypothesis proved L n) L (at_next n) s
    end.

  Fixpoint are_proved (proved todo : list lemma) : bool :=
    match todo with [] => true | L :: rest => is_proved proved L && are_proved (proved ++ [L]) rest end.

  Theorem lemmas_reliable lemmas ν : are_proved [] lemmas = true -> reliable (among_lemmas lemmas) ν.
  Proof.
    set (all_true := fun proved => forall L ν, In L proved -> true_at L ν).
    assert (Hreliable : forall proved ν, all_true proved -> reliable (among_lemmas proved) ν).
    { intros proved ν' H u L ?%nth_error_In. auto. }
    enough (forall proved, all_true proved -> are_proved proved lemmas = true -> all_true (proved ++ lemmas))
      as H
      by (intros; now apply Hreliable, (H [])).
    clear ν. induction lemmas as [|L lemmas IH]; intros proved Hproved; [now rewrite app_nil_r|].
    intros [HL H]%andb_prop.
    change (L :: lemmas) with ([L] ++ lemmas). rewrite app_assoc. apply IH; auto.
    intros L' ν [|[<-|[]]]%in_app_or; auto. unfold is_proved in HL.
    destruct (step_case L) as [[n s]|]; [|eapply derives_case_sound; eauto using gives_nothing].
    apply andb_prop in HL as [Hzero Hnext]. remember (ν n) as k eqn:E. revert ν E. induction k; intros ν E.
    - apply (derives_case_sound _ _ _ _ ν ν) in Hzero; auto using gives_zero.
    - apply (derives_case_sound _ _ _ _ (one_less ν n) ν) in Hnext; auto; [|apply gives_next; congruence].
      intros u L''. unfold with_hypothesis. destruct (_ && _) eqn:Hu; [|now apply Hreliable]. intros [= <-].
      apply IHk.
      apply andb_prop in Hu as [_ Hu%(same_value_sound (one_less ν n))]. symmetry. apply up_exact.
      rewrite Hu, eval_parameter. unfold one_less. now rewrite Pos.eqb_refl, <- E.
  Qed.
End Lemmas.
