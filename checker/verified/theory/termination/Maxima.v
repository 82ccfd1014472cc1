(** Measures with maxima: a size or a cost is the greatest of 0 and some affine pieces. *)

From Coq Require Import Qminmax.
From Meander Require Export Gauges.

(** Each summand is a constant, or a multiple of an argument's size. *)
Definition piece := dist (option nat).

(** For each symbol, the pieces of its cost and those of its size. *)
Definition maxima := list (name * nat * (list piece * list piece)).

Definition pieces (M : maxima) (cost : bool) (f : name * nat) : list piece :=
  match find (fun e => same_symbol f (fst e)) M with
  | Some e => map (filter (fun o => negb (Qeq_bool (fst o) 0))) (if cost then fst (snd e) else snd (snd e))
  | None => []
  end.

Definition greatest {A} (l : list A) (f : A -> Q) : Q := fold_right (fun a => Qmax (f a)) 0 l.

Lemma greatest_le {A} (l : list A) f g : (forall a, In a l -> f a <= g a) -> greatest l f <= greatest l g.
Proof. induction l; simpl; intros H; [lra|]. apply Q.max_le_compat; auto. Qed.

Definition input (sizes : list Q) (o : option nat) : Q := match o with Some i => nth i sizes 0 | None => 1 end.

Fixpoint height (M : maxima) (t : term) (cost : bool) : Q :=
  match t with
  | Var _ => 0
  | Fun f args => greatest (pieces M cost (f, length args)) (fun p =>
    mean p (input (map (fun a => height M a false) args)))
  end.

Lemma height_nonneg M t cost : 0 <= height M t cost.
Proof. destruct t; simpl; [lra|]. induction (pieces _ _ _); simpl; [lra|]. now rewrite <- Q.le_max_r. Qed.

Definition has_summand (M : maxima) (test : Q -> bool) (cost : bool) (f : name * nat) (i : nat) : bool :=
  existsb (existsb (fun o => match snd o with Some j => Nat.eqb j i && test (fst o) | None =>
    false end)) (pieces M cost f).

Lemma height_argument M f before after t u cost :
  (forall c, has_summand M (fun b => Qeq_bool b c) cost (f, length (before ++ t :: after)) (length before) =
    true ->
     c * height M u false <= c * height M t false) ->
  height M (Fun f (before ++ u :: after)) cost <= height M (Fun f (before ++ t :: after)) cost.
Proof.
  intros H. cbn [height]. rewrite !app_length in *. apply greatest_le. intros p Hp.
  assert (Hall : forall c, In (c, Some (length before)) p -> c * height M u false <= c * height M t false).
  { intros c Hc. apply H, existsb_exists. exists p. split; auto. apply existsb_exists. eexists.
    split; [exact Hc|].
    simpl. now rewrite Nat.eqb_refl, Qeq_bool_refl. }
  clear - Hall. induction p as [|[c o] p IH]; cbn [mean]; [lra|]. rewrite IH by auto with datatypes.
  apply Qplus_le_l. destruct o as [i|]; simpl; [|lra]. rewrite !map_app. simpl.
  destruct (Nat.eq_dec i (length (map (fun a => height M a false) before))) as [->|N].
  - rewrite !nth_middle. apply Hall. rewrite map_length. now left.
  - now rewrite (nth_elsewhere _ _ _ (height M t false)).
Qed.

Lemma has_summand_weaken M one other cost f i : (forall c, one c = true -> other c = true) ->
  has_summand M one cost f i = true -> has_summand M other cost f i = true.
Proof.
  intros H (p & Hp & ([c [j|]] & Ho & E)%existsb_exists)%existsb_exists; [|easy]. apply existsb_exists.
  exists p.
  split; auto. apply existsb_exists. eexists. split; [exact Ho|]. simpl in *. split_tests. auto with bool.
Qed.

(** * Maxima of polynomials *)

Definition maximum := list (polynomial unknown).

Definition difference (p q : polynomial unknown) : polynomial unknown := add_multiple (-1) [] q p.

Definition dominates (p q : polynomial unknown) : bool := never_negative (difference p q).

Definition pruned (m : maximum) : maximum :=
  fold_right (fun p kept => if existsb (fun q => dominates q p) kept then kept
                            else p :: filter (fun q => negb (dominates p q)) kept) [] m.

(** [c · m + rest], if that is a maximum again. *)
Definition add_maximum (c : Q) (m rest : option maximum) : option maximum :=
  match m, rest with
  | Some m, Some rest =>
      if Qle_bool 0 c || Nat.eqb (length m) 1
      then Some (pruned (flat_map (fun p => map (add_multiple c [] p) rest) m)) else None
  | _, _ => None
  end.

Definition sum_maxima {A} (d : dist A) (f : A -> option maximum) : option maximum :=
  fold_right (fun o => add_maximum (fst o) (f (snd o))) (Some [[]]) d.

Definition either (m k : option maximum) : option maximum :=
  match m, k with Some m, Some k => Some (pruned (m ++ k)) | _, _ => None end.

Fixpoint outline (M : maxima) (t : term) (cost : bool) : option maximum :=
  match t with
  | Var x => if cost then None else Some [[(1, [(x, 1%nat)])]]
  | Fun f args =>
      let sizes := map (fun a => outline M a false) args in
      fold_right (fun p => either (sum_maxima p (fun o => match o with Some i => nth i sizes None | None =>
        Some [[(1, [])]] end)))
        (Some [[]]) (pieces M cost (f, length args))
  end.

(** The middle of those [λ] in [[0, 1]] for which [base + λ · slope] has no negative coefficient that
    changes. *)
Definition middle (base slope : polynomial unknown) : Q :=
  let zero_at := fun o =>
    lowest (- add_up (filter (fun b => same_factors (snd b) (snd o)) base) fst / fst o) in
  let low := fold_right (fun o => Qmax (zero_at o)) 0 (filter (fun o => less 0 (fst o)) slope) in
  let high := fold_right (fun o => Qmin (zero_at o)) 1 (filter (fun o => less (fst o) 0) slope) in
  lowest ((low + high) * (1 # 2)).

Definition mix_exceeds (strict : bool) (p one other : polynomial unknown) : bool :=
  let base := difference one p in
  let slope := difference other one in
  let λ := middle base slope in
  let drop := add_multiple λ [] slope base in
  Qle_bool 0 λ && Qle_bool λ 1 && never_negative drop && (negb strict || less 0 (constant drop)).

Definition exceeds (M : maxima) (cost strict : bool) (l : term) (after : dist term) : bool :=
  match outline M l cost, sum_maxima after (fun r => outline M r cost) with
  | Some before, Some after =>
      forallb (fun p => existsb (fun one => existsb (mix_exceeds strict p one) before) before) after
  | _, _ => false
  end.

Section Values.
  Variable env : unknown -> Q.
  Hypothesis Henv : forall x, 0 <= env x.

  Definition is_maximum (m : maximum) (v : Q) : Prop :=
    (forall p, In p m -> evaluate env p <= v) /\ exists p, In p m /\ v <= evaluate env p.

  Definition denotes (m : option maximum) (v : Q) : Prop :=
    match m with Some m => is_maximum m v | None => True end.

  Lemma evaluate_difference p q : evaluate env (difference p q) == evaluate env p - evaluate env q.
  Proof. unfold difference. rewrite evaluate_multiple. simpl. lra. Qed.

  Lemma dominates_sound p q : dominates p q = true -> evaluate env q <= evaluate env p.
  Proof. intros H%(constant_least env _ Henv). rewrite evaluate_difference in H. lra. Qed.

  Lemma pruned_sound m v : is_maximum m v -> is_maximum (pruned m) v.
  Proof.
    assert (incl (pruned m) m /\ forall p, In p m -> exists q, In q (pruned m) /\
      evaluate env p <= evaluate env q)
      as [Hincl Hall].
    { induction m as [|p m [Hincl IH]]; [easy|]. simpl.
      destruct (existsb _ _) eqn:E; split; auto with datatypes.
      - apply existsb_exists in E as (q & ? & ?%dominates_sound). intros ? [<-|?]; eauto.
      - intros q [<-|[? _]%filter_In]; auto with datatypes.
      - intros r [<-|(q & Hq & ?)%IH]; [exists p; split; [now left|lra]|].
        destruct (dominates p q) eqn:D; [apply dominates_sound in D; exists p; split; [now left|lra]|].
        exists q. split; auto. right. apply filter_In. now rewrite D. }
    intros [H (p & (q & ? & ?)%Hall & ?)]. split; auto. exists q. split; [auto|lra].
  Qed.

  Lemma single_maximum p v : evaluate env p == v -> is_maximum [p] v.
  Proof. intros E. split; [intros ? [<-|[]]|exists p; split; [now left|]]; lra. Qed.

  Lemma sum_maxima_sound {A} (d : dist A) f g :
    (forall a, denotes (f a) (g a)) -> denotes (sum_maxima d f) (mean d g).
  Proof.
    intros H. induction d as [|[c a] d IH]; [now apply single_maximum|]. simpl. specialize (H a).
    destruct (f a) as [m|], (sum_maxima d f) as [k|]; try easy. simpl. destruct (_ || _) eqn:E; [|easy].
    destruct H as [Hm (p & Hp & Hle)], IH as [Hk (q & Hq & ?)]. pose proof (Hm p Hp).
    assert (Hc : forall r, In r m -> c * evaluate env r <= c * g a).
    { intros r Hr. apply orb_prop in E as [E%Qle_bool_iff|E]; [apply Hm in Hr; nra|].
      destruct m as [|? [|]]; try easy. destruct Hp as [->|[]], Hr as [<-|[]].
      setoid_replace (g a) with (evaluate env p); lra. }
    apply pruned_sound. split.
    - intros ? (r & Hr%Hc & (w & <- & Hw%Hk)%in_map_iff)%in_flat_map. rewrite evaluate_multiple. simpl. lra.
    - exists (add_multiple c [] p q). split; [eapply in_flat; eauto using in_map|].
      rewrite evaluate_multiple. simpl. setoid_replace (g a) with (evaluate env p); lra.
  Qed.

  Lemma either_sound m k v w : denotes m v -> denotes k w -> denotes (either m k) (Qmax v w).
  Proof.
    destruct m as [m|], k as [k|]; try easy. intros [Hm (p & ? & ?)] [Hk (q & ? & ?)]. apply pruned_sound.
    split; [intros r [Hr%Hm|Hr%Hk]%in_app_or; apply Q.max_le_iff; auto|].
    destruct (Q.max_spec v w) as [[_ E]|[_ E]]; [exists q|exists p]; rewrite E; auto with datatypes.
  Qed.
End Values.

Lemma outline_sound M σ t : forall cost,
  denotes (fun x => height M (σ (fst x)) false) (outline M t cost) (height M (subst σ t) cost).
Proof.
  assert (Henv : forall x : unknown, 0 <= height M (σ (fst x)) false) by (intros; apply height_nonneg).
  induction t as [x|f args IH] using term_induction; intros cost.
  { destruct cost; [easy|]. apply single_maximum. unfold evaluate. simpl. lra. }
  cbn [outline subst height]. rewrite map_length.
  induction (pieces _ _ _) as [|p l IHl]; [now apply single_maximum|].
  apply either_sound; auto. apply sum_maxima_sound; auto. intros [i|]; [|now apply single_maximum]. simpl.
  clear - IH. revert i. induction args; intros [|i]; simpl; auto with datatypes.
Qed.

Lemma exceeds_sound M cost strict l d : exceeds M cost strict l d = true -> exists g, 0 < g /\
  forall σ, mean d (fun r => height M (subst σ r) cost) + (if strict then g else 0) <=
    height M (subst σ l) cost.
Proof.
  unfold exceeds. destruct (outline M l cost) as [before|] eqn:El; [|easy].
  destruct (sum_maxima _ _) as [after|] eqn:Ed; [|easy]. intros H.
  assert (Henv : forall σ (x : unknown), 0 <= height M (σ (fst x)) false) by (intros; apply height_nonneg).
  assert (exists g, 0 < g /\ forall p, In p after -> forall σ,
    evaluate (fun x => height M (σ (fst x)) false) p + (if strict then g else 0) <= height M (subst σ l) cost)
    as (g & ? & Hg).
  { apply small_some, small_all.
    intros p (one & Hone & (other & Hother & Hmix)%existsb_exists)%(forallb_in H)%existsb_exists.
    unfold mix_exceeds in Hmix. revert Hmix. generalize (middle (difference one p) (difference other one)).
    intros λ [[Hλ Hdrop]%andb_prop Hstrict]%andb_prop. read_tests. set (drop := add_multiple _ _ _ _) in *.
    assert (Hle : forall σ, 0 <= constant drop /\
      evaluate (fun x => height M (σ (fst x)) false) p + constant drop <= height M (subst σ l) cost).
    { intros σ. destruct (constant_least _ drop (Henv σ) Hdrop) as [? E]. split; auto. rewrite E. unfold drop.
      rewrite evaluate_multiple, !evaluate_difference. pose proof (outline_sound M σ l cost) as Hl.
      rewrite El in Hl.
      apply (proj1 Hl) in Hone, Hother. simpl. unfold unknown in *. nra. }
    destruct strict; [apply less_iff in Hstrict; exists (constant drop)|exists 1];
      (split; [easy|]; intros δ ? σ; specialize (Hle σ); lra). }
  exists g. split; auto. intros σ.
  pose proof (sum_maxima_sound _ (Henv σ) d _ _ (fun r => outline_sound M σ r cost)) as Hd. rewrite Ed in Hd.
  destruct Hd as [_ (p & Hp & ->)]. auto.
Qed.

Definition maxima_gauge (M : maxima) : gauge :=
  {| passes_means := false;
     regards := has_summand M (fun _ => true);
     subtracts := has_summand M (fun c => less c 0);
     size_kept := fun l d => every d (fun r => exceeds M false false l [(1, r)]);
     cost_kept := exceeds M true false;
     cost_falls := exceeds M true true |}.

Lemma maxima_gauges M : gauges (maxima_gauge M) (fun t k => height M t (Nat.eqb k 0)).
Proof.
  split; try easy.
  - intros. apply height_nonneg.
  - intros f before after t u k H. split; apply height_argument; intros c E;
      apply (has_summand_weaken _ _ (fun _ => true)) in E; auto; rewrite app_length in *;
      specialize (H E O); simpl in H; rewrite H; lra.
  - intros f before after t d h k _ N H p a Ha. specialize (H O p a Ha). apply height_argument. intros c E.
    simpl in H, N. destruct (Qlt_le_dec c 0); [|nra].
    apply (has_summand_weaken _ _ (fun c => less c 0)) in E; [congruence|]. intros b ?. read_tests.
    apply less_iff. lra.
  - intros l d σ j H p r (g & _ & Hg)%(every_all H)%exceeds_sound. specialize (Hg σ). simpl in *. lra.
  - intros l d σ (g & _ & Hg)%exceeds_sound. specialize (Hg σ). simpl in *. lra.
  - intros l d. apply exceeds_sound.
Qed.

Inductive valuation := Polynomial (M : measure) | WithMaxima (M : maxima).

Definition gauge_of (v : valuation) : gauge :=
  match v with Polynomial M => polynomial_gauge M | WithMaxima M => maxima_gauge M end.

Lemma gauge_of_sound v : exists V, gauges (gauge_of v) V.
Proof. destruct v; eexists; [apply polynomial_gauges|apply maxima_gauges]. Qed.
