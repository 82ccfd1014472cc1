(** The proof rule of indexed terms, by drift and by cost. *)

From Meander Require Export Valued.

Record indexed_proof := {
  by_cost : bool;
  stated_lemmas : list lemma;
  valued_kinds : list valued_kind;
  indexed_entry : option (term * script)
}.

Section Indexed.
  Variables (R : system) (lemmas : list lemma) (Ks : list valued_kind).

  Let worth := worth_of R Ks (fun _ => true).

  (** * By drift: in each leaf the value changes by at least a number *)

  Definition change_in (p : piece) (o : ending) : Q := coefficient [] (plus (worth o) (-1) (piece_value p)).

  Definition is_drifting (strict : bool) (p : piece) : bool :=
    let changes := dmap (change_in p) (piece_endings p) in
    every (piece_endings p) (fun o => at_least (worth o) (plus (piece_value p) 1 (constant (change_in p o))))
        &&
    (is_enough strict (average changes (fun c => c)) 0 || every changes (Qle_bool 0)).

  (** * By cost: the value does not sink, and steps and marks into earlier kinds pay for a share of it *)

  Definition mean_of (p : piece) (f : ending -> expression) : expression :=
    fold_right (fun o sum => plus sum (fst o) (f (snd o))) [] (piece_endings p).

  Lemma eval_mean_of ν p f : eval ν (mean_of p f) == mean (piece_endings p) (fun o => eval ν (f o)).
  Proof.
    unfold mean_of. induction (piece_endings p) as [|[q o] d IH]; simpl; rewrite ?eval_plus, ?eval_nil; lra.
  Qed.

  Definition paid (i : nat) (p : piece) : expression :=
    mean_of p (fun o => plus (all_steps o) 1 (worth_of R Ks (fun j => j <? i)%nat o)).

  Definition paid_share (i : nat) (p : piece) : Q :=
    let sum := paid i p in
    fold_right (fun s least => let q := coefficient (fst s) sum / snd s in if less q least then q
      else least) 1 (piece_value p).

  Definition is_paying (i : nat) (p : piece) : bool :=
    let share := paid_share i p in
    is_nonneg (piece_value p) && at_least (mean_of p worth) (piece_value p) &&
    less 0 share && at_least (paid i p) (plus [] share (piece_value p)).

  Definition all_pieces : list (nat * piece) :=
    flat_map (fun i => match nth_error Ks i with
      Some K => map (pair i) (listed (pieces_of R lemmas K)) | None => [] end) (seq 0 (length Ks)).

  Lemma in_all_pieces i p : is_piece R lemmas Ks i p -> In (i, p) all_pieces.
  Proof.
    intros (K & HK & Hp). apply (in_flat _ _ i); [|rewrite HK; now apply in_map].
    apply in_seq. assert (i < length Ks)%nat by (apply nth_error_Some; congruence). lia.
  Qed.

  Hypotheses (WF : well_formed R) (Hright : forall K, In K Ks -> is_right (pieces_of R lemmas K) = true).
  Hypothesis Hplayable : forall i p, is_piece R lemmas Ks i p -> is_playable R Ks p = true.

  Let Hmarked i p ν q o : is_piece R lemmas Ks i p -> In (q, o) (piece_endings p) ->
    (forall counts, sum (left_by R lemmas Ks ν (uses o)) (counted_value counts) ==
      eval ν (worth_of R Ks counts o)) /\
    Forall (is_token R lemmas Ks) (left_by R lemmas Ks ν (uses o)).
  Proof.
    intros Hp Ho. destruct (andb_prop _ _ (every_all (Hplayable i p Hp) q o Ho)) as [H _].
    now destruct (marked_tokens R lemmas Ks WF Hright ν o H) as (? & ? & _).
  Qed.

  Let value := counted_value (fun _ => true).

  Theorem indexed_drift strict ks : (forall o, In o all_pieces -> is_drifting strict (snd o) = true) ->
    Forall (is_token R lemmas Ks) ks -> 0 < sum ks value ->
    bad strict (goes_on (valued_round R lemmas Ks false) ks).
  Proof.
    intros H. apply (drifting_stack _ (valued_fair R lemmas Ks false) _ value
        (map (fun o => dmap (change_in (snd o)) (piece_endings (snd o))) all_pieces)).
    - intros d (o & <- & [_ [Hmean%is_enough_sound|Hsafe]%orb_prop]%H%andb_prop)%in_map_iff.
      + left. destruct strict; simpl in *; rewrite average_mean in Hmean; lra.
      + right. intros q c Hc. apply Qle_bool_iff, (every_all Hsafe q c Hc).
    - intros [[[i p] ν]|] Hp; [|easy].
      exists ending, (piece_endings p), (outcome_of R lemmas Ks false ν), (change_in p).
      split; [now apply piece_round|]. pose proof (in_all_pieces i p Hp) as Hin.
      split; [apply (in_map (fun o => dmap (change_in (snd o)) (piece_endings (snd o))) _ _ Hin)|].
      intros q o Ho. destruct (Hmarked i p ν q o Hp Ho) as [Hsum ?]. split; auto. unfold outcome_of, value.
      simpl. rewrite Hsum.
      destruct (andb_prop _ _ (H _ Hin)) as [Hleaves _].
      pose proof (at_least_sound ν _ _ (every_all Hleaves q o Ho)) as Hle.
      rewrite eval_plus, eval_constant in Hle. simpl in Hle. fold (worth o). lra.
  Qed.

  Section Cost.
    Hypothesis Hpaying : forall o, In o all_pieces -> is_paying (fst o) (snd o) = true.

    Let round := valued_round R lemmas Ks true.
    Let fair := valued_fair R lemmas Ks true.
    Let is_token := is_token R lemmas Ks.

    Lemma costs_ticks n : costs round (ticks n) (of_nat n).
    Proof.
      induction n; [apply costs_nothing|].
      eapply costs_le; [|apply (costs_app _ fair [None] _ 1), IHn]; [rewrite of_nat_S; lra|].
      exists 1%nat. apply Qle_refl.
    Qed.

    Lemma costs_tokens ks c : Forall is_token ks -> (forall k, is_token k -> costs round [k] (c k)) ->
      costs round ks (sum ks c).
    Proof.
      intros Hks H. induction Hks as [|k ks]; [apply costs_nothing|]. apply (costs_app _ fair [k]); auto.
    Qed.

    (** If all tokens cost [t] times their value, those of the first [n] kinds cost a fixed share more. *)
    Lemma costs_more n : exists η, 0 < η <= 1 /\ forall t, 0 <= t ->
      (forall k, is_token k -> costs round [k] (t * value k)) ->
      forall k, is_token k -> costs round [k] (t * value k + η * counted_value (fun j => j <? n)%nat k).
    Proof.
      destruct (least_on (1 :: map (fun o => paid_share (fst o) (snd o)) all_pieces) (fun q => q))
        as (ε & Hε & Hleast).
      { intros q [<-|(o & <- & H%Hpaying)%in_map_iff]; [easy|]. unfold is_paying in H. now read_tests. }
      assert (ε <= 1) by auto with datatypes.
      assert (Hvalue : forall i p ν, is_token (Some (i, p, ν)) -> 0 <= eval ν (piece_value p)).
      { intros i p ν Hp%in_all_pieces%Hpaying. unfold is_paying in Hp. split_tests.
        now apply is_nonneg_sound. }
      induction n as [|n (η & Hη & IH)].
      { exists 1. split; [lra|]. intros t _ Hlow k Hk. eapply costs_le; [|now apply Hlow].
        destruct k as [[[]]|]; simpl; lra. }
      exists (η * ε). split; [nra|]. intros t Ht Hlow [[[i p] ν]|] Hp; [|easy]. cbn [counted_value].
      destruct (Nat.ltb_spec i (S n)) as [Hi|]; [|eapply costs_le; [|now apply Hlow]; lra].
      destruct (piece_round R lemmas Ks true i p ν Hp) as [Hd Hround].
      pose proof (in_all_pieces i p Hp) as Hin.
      set (earlier := fun j => (j <? i)%nat).
      eapply costs_le; [|apply (costs_round _ fair _ _ _
          (fun o => -1 + 1 * (t * eval ν (worth o) + η * eval ν
              (plus (all_steps o) 1 (worth_of R Ks earlier o)))) Hround)].
      - rewrite mean_affine, mean_plus, !mean_scale, <- !eval_mean_of by auto. fold (paid i p).
        pose proof (Hpaying _ Hin)
          as [[[_ Hmean%(at_least_sound ν)]%andb_prop _]%andb_prop Hpaid%(at_least_sound ν)]%andb_prop.
        rewrite eval_plus, eval_nil in Hpaid. simpl in Hmean, Hpaid. specialize (Hvalue i p ν Hp).
        assert (ε <= paid_share i p)
          by (apply Hleast; right; apply (in_map (fun o => paid_share (fst o) (snd o)) _ _ Hin)).
        assert (ε * eval ν (piece_value p) <= eval ν (paid i p)) by nra. unfold value, earlier. simpl.
        fold (paid i p). nra.
      - intros q o Ho. destruct (Hmarked i p ν q o Hp Ho) as [Hsum Htokens].
        eapply costs_le; [|apply (costs_app _ fair);
          [apply costs_ticks|apply (costs_tokens _ (fun k => t * value k + η * counted_value earlier k));
            auto]].
        + rewrite sum_plus, !sum_scale, eval_plus. unfold value. rewrite !Hsum. fold (worth o).
          pose proof (all_steps_at ν o).
          pose proof (of_nat_nonneg (steps_at ν o)).
          assert (of_nat (steps_at ν o) <= of_nat (S (pred (steps_at ν o)))) as Hticks
            by (apply of_nat_le; lia). rewrite of_nat_S in Hticks. nra.
        + intros k Hk. eapply costs_le; [|now apply (IH t)]. destruct k as [[[j p'] ν']|]; [|easy].
          specialize (Hvalue _ _ _ Hk).
          unfold earlier. cbn [counted_value value_of].
          destruct (Nat.ltb_spec j i), (Nat.ltb_spec j n); try lia; nra.
    Qed.

    Theorem indexed_cost ks : Forall is_token ks -> 0 < sum ks value -> bad false (goes_on round ks).
    Proof.
      intros Hks Hpositive. destruct (costs_more (length Ks)) as (η & Hη & Hmore).
      assert (H : forall n k, is_token k -> costs round [k] (of_nat n * η * value k)).
      { induction n; intros k Hk; [eapply costs_le; [|apply costs_nothing]; rewrite of_nat_O; lra|].
        eapply costs_le; [|apply (Hmore (of_nat n * η)); auto; pose proof (of_nat_nonneg n); nra].
        destruct k as [[[i p] ν]|]; [|easy]. destruct Hk as (K & HK & _). unfold value. cbn [counted_value].
        rewrite (proj2 (Nat.ltb_lt _ _)), of_nat_S by (apply nth_error_Some; congruence). lra. }
      apply costs_unbounded with (sum ks value); auto. intros t.
      destruct (multiples_exceed t η) as [n Hn]; [lra|].
      eapply costs_le; [|apply (costs_tokens ks _ Hks (H n))]. rewrite sum_scale. nra.
    Qed.
  End Cost.
End Indexed.

Definition check_indexed (R : system) (from : start) (strict : bool) (d : indexed_proof) : bool :=
  let '(lemmas, Ks) := (stated_lemmas d, valued_kinds d) in
  are_proved R [] lemmas && forallb (fun K => is_right (pieces_of R lemmas K)) Ks &&
  forallb (fun o => is_playable R Ks (snd o) &&
                    if by_cost d then is_paying R Ks (fst o) (snd o) else is_drifting R Ks strict (snd o))
                        (all_pieces R lemmas Ks) &&
  negb (by_cost d && strict) &&
  existsb (fun K => is_native_tower R (kind_root K) && less 0 (eval (fun _ => 1%nat) (kind_value K))) Ks &&
  match indexed_entry d with
  | None => match from with AllTerms => true | _ => false end
  | Some (t, s) =>
      match script_endings R lemmas (tower_of Variable_ t) s with
      | Some l =>
          is_start R from t && every l (is_marked R Ks) &&
          (existsb (fun o => less 0 (eval (fun _ => O) (worth_of R Ks (fun _ => true) (snd o)))) l ||
           match from with AllTerms => true | _ => false end)
      | None => false
      end
  end.

Theorem check_indexed_sound R from strict d :
  well_formed R -> check_indexed R from strict d = true -> exists t, starts R from t /\ fails R strict t.
Proof.
  destruct d as [timed lemmas Ks entry]. unfold check_indexed. simpl. rewrite !andb_true_iff, !forallb_forall.
  intros WF (((((Hlemmas & Hright) & Hpieces) & Hclaim) & Hvalue) & Hentry).
  assert (Hplayable : forall i p, is_piece R lemmas Ks i p -> is_playable R Ks p = true).
  { now intros i p [? _]%in_all_pieces%Hpieces%andb_prop. }
  assert (Hbad : forall ks, Forall (is_token R lemmas Ks) ks -> 0 < sum ks (counted_value (fun _ => true)) ->
            bad strict (goes_on (valued_round R lemmas Ks timed) ks)).
  { intros ks. destruct timed; [destruct strict; [easy|apply indexed_cost]|apply indexed_drift]; auto;
      now intros o [_ ?]%Hpieces%andb_prop. }
  assert (Hall : from = AllTerms -> exists t, starts R from t /\ fails R strict t).
  { intros ->. apply existsb_exists in Hvalue
      as (K & [i Hi]%In_nth_error & [Hnative Hpositive%less_iff]%andb_prop).
    destruct (kind_tokens R lemmas Ks Hright i K (fun _ => 1%nat) Hi) as (Hsum & Htokens & Hplaced).
    exists (den (fun _ => 1%nat) Var (kind_root K)). split; [now apply native_den|]. eexists.
    split; [eapply placed_runs; eauto using calm_identity|]. apply Hbad; auto. now rewrite Hsum. }
  destruct entry as [[t s]|]; [|destruct from; auto; easy].
  destruct (script_endings _ _ _ s) as [l|] eqn:Hs; [|easy].
  apply andb_prop in Hentry as [[Hstart Hmarked]%andb_prop [H|]%orb_prop]; [|destruct from; auto; easy].
  apply existsb_exists in H as ([p o] & Ho & Hpositive%less_iff). exists t.
  split; [now apply is_start_sound|].
  destruct (entry_runs R lemmas Ks WF Hright timed Hlemmas Hplayable _ s l p o (fun _ => O) Hs Hmarked Ho)
    as [Hp Hlasts].
  rewrite den_tower_of in Hlasts. change (fun x => den _ Var (Variable_ x)) with Var in Hlasts.
  rewrite subst_var in Hlasts.
  eexists. split; [apply Hlasts|]. apply bad_scale; auto.
  destruct (marked_tokens R lemmas Ks WF Hright (fun _ => O) o (every_all Hmarked p o Ho)) as (Hsum & ? & _).
  apply Hbad; auto. now rewrite Hsum.
Qed.
