(** Interpretation: the size of the whole term does not rise on average. *)

From Meander Require Export Measures.

Definition is_monotone (M : measure) (f : name * nat) : bool :=
  forallb (fun i => Qle_bool 1 (slope (meaning M f 1) i)) (seq 0 (snd f)).

(** A symbol that is not monotone adds up its arguments instead. *)
Definition mended (M : measure) : measure :=
  {| dimension := dimension M;
     stated := fun f k =>
       if Nat.eqb k 1 && negb (is_monotone M f) then map (fun i => (1, [(i, 1%nat)])) (seq 0 (snd f))
       else stated M f k |}.

Lemma mended_slope M f i : (1 <= dimension M)%nat -> (i < snd f)%nat -> 1 <= slope (meaning (mended M) f 1) i.
Proof.
  intros Hdim%Nat.leb_le Hi. assert (Hin : In i (seq 0 (snd f))) by (apply in_seq; lia).
  destruct (is_monotone M f) eqn:E.
  - apply (forallb_in E), Qle_bool_iff in Hin. unfold meaning in *. cbn [mended stated dimension].
    now rewrite E.
  - unfold slope. rewrite <- (mean_part _ _ 1 [(i, 1%nat)]);
      [now rewrite Nat.eqb_refl|apply meaning_positive| |].
    + intros _ [|[j [|[|]]] [|]] _; try easy. now destruct (Nat.eqb j i).
    + unfold meaning. cbn [mended stated dimension]. rewrite Hdim, E. apply filter_In. split; auto.
      apply (in_map (fun i => (1, [(i, 1%nat)]))), Hin.
Qed.

Lemma size_falls M l d σ C : (1 <= dimension M)%nat -> distribution d -> keeps_size (mended M) l d = true ->
  mean d (fun r => worth (mended M) (plug C (subst σ r)) 1) + gap (mended M) 1 l d <=
  worth (mended M) (plug C (subst σ l)) 1.
Proof.
  intros Hdim Hd H. destruct (keeps_size_gap _ l d σ 0 H) as [Hgap Hroot].
  apply (@proj2 (no_larger (mended M) d (plug C (subst σ l)) (fun r => plug C (subst σ r)))).
  induction C as [|[[f before] after] C [Hsize Hfall]]; [split; auto; now apply keeps_size_sound|].
  cbn [plug]. split; [intros k; now apply worth_monotone|].
  rewrite <- (worth_argument _ d Hd f before after _ _ 1 _ Hsize Hfall). apply Qplus_le_r.
  assert (1 <= slope (meaning (mended M) (f, length (before ++ plug C (subst σ l) :: after)) 1)
    (length before));
    [|nra].
  apply mended_slope; auto. simpl. rewrite app_length. simpl. lia.
Qed.

Definition case_symbols (c : case) : list (name * nat) := flat_map symbols (source c :: map snd (results c)).

Definition check_interpretation (live : list case) (M : measure) (removed : list removal) : bool :=
  Nat.leb 1 (dimension M) && forallb (fun c => forallb (is_monotone M) (case_symbols c)) live &&
  forallb (fun c => keeps_size (mended M) (source c) (results c)) live &&
  each_removal removed live (fun c o =>
    keeps_size (mended M) (source c) (focus (results c) o) &&
    less 0 (gap (mended M) 1 (source c) (focus (results c) o))).

Theorem interpretation_sound R live M removed t : check_interpretation live M removed = true ->
  ((forall t, ends (moves R (without (map fst removed) live)) false t) -> ends (moves R live) false t) /\
  (all_on_average removed live = true -> ends_in_time (moves R live) t).
Proof.
  intros [[[Hdim%Nat.leb_le _]%andb_prop Hlive]%andb_prop Hremoved]%andb_prop.
  set (V := fun t => worth (mended M) t 1).
  assert (Hkeeps : forall t d, True -> moves R live t d -> all d (fun _ => True) /\ mean d V <= V t).
  { intros _ _ _ [C c σ Hc%(forallb_in Hlive) Hσ _]. split; [easy|]. rewrite mean_dmap. unfold V.
    rewrite <- (size_falls M (source c) (results c)) by eauto. destruct (keeps_size_gap _ _ _ σ 0 Hc). lra. }
  split; intros H; [eapply (removal_ends R live removed _ V _ Hremoved)|
                    eapply (removal_in_time R live removed _ V _ Hremoved)];
    try exact Hkeeps; try easy; try (intros; apply worth_nonneg).
  all: intros c o _ Htest; cbv beta in Htest; read_tests; eexists; split; [eassumption|];
    intros C σ Hσ _; apply size_falls; eauto using focus_distribution.
Qed.
