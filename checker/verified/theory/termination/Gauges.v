(** What ranks and descents ask of a measure, be it polynomial or with maxima. *)

From Meander Require Export Measures.

(** The first [bool] of [regards] and [subtracts] says that the cost is meant, and not the size. *)
Record gauge := {
  passes_means : bool;
  regards : bool -> name * nat -> nat -> bool;
  subtracts : bool -> name * nat -> nat -> bool;
  size_kept : term -> dist term -> bool;
  cost_kept : term -> dist term -> bool;
  cost_falls : term -> dist term -> bool }.

Definition at_most (G : gauge) {A} (d : dist A) (f : A -> Q) (q : Q) : Prop :=
  if passes_means G then mean d f <= q else all d (fun a => f a <= q).

Lemma at_most_mean G {A} (d : dist A) f q : distribution d -> at_most G d f q -> mean d f <= q.
Proof. unfold at_most. destruct (passes_means G); auto using mean_at_most. Qed.

Lemma at_most_all G {A} (d : dist A) f q : distribution d -> all d (fun a => f a <= q) -> at_most G d f q.
Proof. unfold at_most. destruct (passes_means G); auto using mean_at_most. Qed.

Record gauges (G : gauge) (V : term -> nat -> Q) : Prop := {
  value_nonneg : forall t k, 0 <= V t k;
  never_subtracts : passes_means G = true -> forall top f i, subtracts G top f i = false;
  value_same : forall f before after t u k,
    (regards G (Nat.eqb k 0) (f, length (before ++ t :: after)) (length before) = true ->
     forall j, V u (S j) == V t (S j)) ->
    V (Fun f (before ++ u :: after)) k <= V (Fun f (before ++ t :: after)) k /\
    V (Fun f (before ++ t :: after)) k <= V (Fun f (before ++ u :: after)) k;
  value_monotone : forall f before after t (d : dist term) h k, distribution d ->
    subtracts G (Nat.eqb k 0) (f, length (before ++ t :: after)) (length before) = false ->
    (forall j, at_most G d (fun a => V (h a) (S j)) (V t (S j))) ->
    at_most G d (fun a => V (Fun f (before ++ h a :: after)) k) (V (Fun f (before ++ t :: after)) k);
  size_kept_sound : forall l d σ j, size_kept G l d = true ->
    at_most G d (fun r => V (subst σ r) (S j)) (V (subst σ l) (S j));
  cost_kept_sound : forall l d σ, cost_kept G l d = true -> mean d (fun r => V (subst σ r) O) <=
  V (subst σ l) O;
  cost_falls_sound : forall l d, cost_falls G l d = true ->
    exists g, 0 < g /\ forall σ, mean d (fun r => V (subst σ r) O) + g <= V (subst σ l) O }.

Definition polynomial_gauge (M : measure) : gauge :=
  {| passes_means := true;
     regards := fun top f i =>
       if top then mentions M f 0 i else existsb (fun k => mentions M f k i) (seq 1 (dimension M));
     subtracts := fun _ _ _ => false;
     size_kept := keeps_size M;
     cost_kept := keeps_cost M;
     cost_falls := fun l d => keeps_cost M l d && less 0 (gap M 0 l d) |}.

Lemma polynomial_gauges M : gauges (polynomial_gauge M) (worth M).
Proof.
  split; auto using worth_nonneg.
  - assert (Hone : forall f before after t u k,
      (mentions M (f, length (before ++ t :: after)) k (length before) = true ->
       forall j, worth M u (S j) == worth M t (S j)) ->
      worth M (Fun f (before ++ u :: after)) k <= worth M (Fun f (before ++ t :: after)) k).
    { intros f before after t u k H. destruct (mentions _ _ _ _) eqn:E.
      - rewrite <- (worth_monotone M _ (certain u) f before after t (fun u => u)); [cbn [mean]; lra|].
        intros j. cbn [mean]. rewrite H by auto. lra.
      - rewrite <- (worth_unmentioned M _ (certain u) f before after t (fun u => u) k E). cbn [mean]. lra. }
    assert (Hregards : forall f k i, mentions M f k i = true ->
      regards (polynomial_gauge M) (Nat.eqb k 0) f i = true).
    { intros f [|k] i E; auto. apply existsb_exists. exists (S k). split; auto. apply in_seq.
      unfold mentions, meaning in E. destruct (Nat.leb_spec (S k) (dimension M)); [lia|easy]. }
    intros f before after t u k H. split; apply Hone; intros E%Hregards j; [auto|].
    symmetry. apply H. now rewrite app_length in *.
  - intros f before after t d h k Hd _ H. now apply worth_monotone.
  - intros l d σ j H. now apply keeps_size_sound.
  - intros l d σ H. destruct (gap_sound M 0 l d σ H). lra.
  - intros l d [H Hg%less_iff]%andb_prop. eexists. split; [exact Hg|]. intros σ. now apply gap_sound.
Qed.
