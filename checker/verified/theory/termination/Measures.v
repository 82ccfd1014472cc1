(** Measures. Part 0 of a term's value is its cost, and the parts from 1 on are its size. *)

From Meander Require Export Removals Polynomials.

(** The unknowns are an argument, counted from 0, and a part of its value. *)
Definition formula := polynomial (nat * nat).

Record measure := { dimension : nat; stated : name * nat -> nat -> formula }.

Definition measure_of (d : nat) (entries : list (name * nat * list formula)) : measure :=
  {| dimension := d;
     stated := fun f k =>
       match find (fun e => same_symbol f (fst e)) entries with Some e => nth k (snd e) [] | None => [] end |}.

Definition has_argument (i : nat) (m : list (nat * nat)) : bool := existsb (fun x => Nat.eqb (fst x) i) m.

Fixpoint is_affine (m : list (nat * nat)) : bool :=
  match m with
  | [] => true
  | x :: rest => negb (Nat.eqb (snd x) 0) && negb (has_argument (fst x) rest) && is_affine rest
  end.

(** The coefficient of the first component of an argument. *)
Definition slope (p : formula) (i : nat) : Q :=
  mean p (fun m => match m with [(j, 1%nat)] => if Nat.eqb j i then 1 else 0 | _ => 0 end).

Lemma mean_swap {A B} (d : dist A) (e : dist B) f :
  mean d (fun a => mean e (f a)) == mean e (fun b => mean d (fun a => f a b)).
Proof. induction d as [|[p a] d IH]; simpl; [rewrite mean_zero|rewrite mean_plus, mean_scale]; lra. Qed.

Lemma nth_elsewhere {A} (before after : list A) a b z j :
  j <> length before -> nth j (before ++ a :: after) z = nth j (before ++ b :: after) z.
Proof. revert j. induction before; intros [|j] H; simpl in *; auto. easy. Qed.

Section Measure.
  Variable M : measure.

  (** Monomials that a measure may not have are left out. *)
  Definition meaning (f : name * nat) (k : nat) : formula :=
    if Nat.leb k (dimension M) then filter (fun o => less 0 (fst o) && is_affine (snd o)) (stated M f k)
      else [].

  Lemma meaning_sound f k c m : In (c, m) (meaning f k) -> 0 < c /\ is_affine m = true.
  Proof. unfold meaning. destruct (Nat.leb _ _); [|easy]. intros [_ H]%filter_In. now read_tests. Qed.

  Lemma meaning_positive f k : positive_weights (meaning f k).
  Proof. intros c m H. now apply meaning_sound in H. Qed.

  Fixpoint worth (t : term) (k : nat) : Q :=
    match t with
    | Var _ => 0
    | Fun f args =>
        evaluate (fun x => nth (fst x) (map worth args) (fun _ => 0) (snd x)) (meaning (f, length args) k)
    end.

  Definition inputs (args : list term) (x : nat * nat) : Q :=
    worth (nth (fst x) args (Var 1%positive)) (snd x).

  Lemma worth_fun f args k : worth (Fun f args) k == evaluate (inputs args) (meaning (f, length args) k).
  Proof.
    apply mean_eq. intros _ m _. apply product_eq. intros x _. unfold inputs. now rewrite <- (map_nth worth).
  Qed.

  Lemma worth_nonneg t : forall k, 0 <= worth t k.
  Proof.
    induction t as [x|f args IH] using term_induction; intros k; [easy|]. rewrite worth_fun.
    apply mean_nonneg; [apply meaning_positive|]. intros _ m _. apply product_nonneg. intros x. unfold inputs.
    destruct (nth_in_or_default (fst x) args (Var 1%positive)) as [| ->]; [auto|easy].
  Qed.

  Lemma worth_beyond t k : (dimension M < k)%nat -> worth t k = 0.
  Proof. intros H%Nat.leb_gt. destruct t; simpl; auto. unfold meaning. now rewrite H. Qed.

  Fixpoint symbolic (t : term) : list (polynomial unknown) :=
    match t with
    | Var x => map (fun k => [(1, [(x, k)])]) (seq 0 (S (dimension M)))
    | Fun f args =>
        let parts := map symbolic args in
        map (fun k => substitute (fun x => nth (snd x) (nth (fst x) parts []) []) (meaning (f, length args) k))
          (seq 0 (S (dimension M)))
    end.

  Lemma nth_table (f : nat -> polynomial unknown) n k :
    nth k (map f (seq 0 n)) [] = if Nat.ltb k n then f k else [].
  Proof.
    destruct (Nat.ltb_spec k n); [|apply nth_overflow; now rewrite map_length, seq_length].
    rewrite (nth_indep _ _ (f O)), map_nth, seq_nth; auto. now rewrite map_length, seq_length.
  Qed.

  Lemma symbolic_worth σ t :
    forall k, evaluate (fun x => worth (σ (fst x)) (snd x)) (nth k (symbolic t) []) == worth (subst σ t) k.
  Proof.
    induction t as [x|f args IH] using term_induction; intros k; cbn [symbolic]; rewrite nth_table;
      (destruct (Nat.ltb_spec k (S (dimension M))); [|now rewrite worth_beyond]).
    - unfold evaluate. simpl. lra.
    - cbn [subst]. rewrite worth_fun, map_length. apply evaluate_substitute. intros [i j]. unfold inputs.
      simpl.
      revert i. induction args as [|a args IHargs]; intros [|i]; simpl; try (now destruct j);
        auto with datatypes.
  Qed.

  (** By how much each part of [l] exceeds the weighted sum. *)
  Definition excess (l : term) (after : dist term) : list (polynomial unknown) :=
    let sides := (1, symbolic l) :: map (fun o => (- fst o, symbolic (snd o))) after in
    map (fun k => weighted_sum sides (fun parts => nth k parts [])) (seq 0 (S (dimension M))).

  Definition gap (k : nat) (l : term) (after : dist term) : Q := constant (nth k (excess l after) []).

  Definition keeps_cost (l : term) (after : dist term) : bool := never_negative (nth 0 (excess l after) []).

  Definition keeps_size (l : term) (after : dist term) : bool := forallb never_negative (tl (excess l after)).

  Lemma gap_sound k l after σ : never_negative (nth k (excess l after) []) = true ->
    0 <= gap k l after /\ mean after (fun r => worth (subst σ r) k) + gap k l after <= worth (subst σ l) k.
  Proof.
    intros H. apply (constant_least (fun x => worth (σ (fst x)) (snd x))) in H; [|intros; apply worth_nonneg].
    fold (gap k l after) in H. destruct H as [? H]. split; auto. rewrite H. clear. unfold excess.
    rewrite nth_table. destruct (Nat.ltb_spec k (S (dimension M))).
    - rewrite evaluate_sum. cbn [mean]. rewrite symbolic_worth.
      induction after as [|[p r] after IH]; cbn [mean map fst snd]; rewrite ?symbolic_worth; lra.
    - rewrite (mean_eq _ _ (fun _ => 0)), mean_zero, worth_beyond; [easy..|].
      intros ? ? _. now rewrite worth_beyond.
  Qed.

  Lemma keeps_size_gap l after σ k : keeps_size l after = true ->
    0 <= gap (S k) l after /\
    mean after (fun r => worth (subst σ r) (S k)) + gap (S k) l after <= worth (subst σ l) (S k).
  Proof.
    intros H. apply gap_sound. unfold keeps_size in H. destruct (excess l after) as [|p ps]; [easy|].
    simpl in *.
    destruct (nth_in_or_default k ps []) as [Hin| ->]; [apply (forallb_in H Hin)|easy].
  Qed.

  Section Contexts.
    Context {A : Type} (d : dist A).
    Hypothesis Hd : distribution d.

    Definition no_larger (t : term) (h : A -> term) : Prop :=
      forall k, mean d (fun a => worth (h a) (S k)) <= worth t (S k).

    Lemma product_elsewhere before after t u m : has_argument (length before) m = false ->
      product (inputs (before ++ u :: after)) m == product (inputs (before ++ t :: after)) m.
    Proof.
      intros H. apply product_eq. intros x Hx. unfold inputs. rewrite (nth_elsewhere _ _ u t); [easy|].
      intros E%Nat.eqb_eq. apply not_true_iff_false in H. apply H, existsb_exists. eauto.
    Qed.

    Lemma product_mean before after t h m : no_larger t h -> is_affine m = true ->
      mean d (fun a => product (inputs (before ++ h a :: after)) m) <=
        product (inputs (before ++ t :: after)) m.
    Proof.
      intros H. induction m as [|[i k] m IH]; simpl; [now rewrite mean_const|].
      intros [[Hk Hi%negb_true_iff]%andb_prop Hm]%andb_prop. destruct k as [|k]; [easy|].
      destruct (Nat.eq_dec i (length before)) as [->|N].
      - rewrite (mean_eq d _ (fun a => product (inputs (before ++ t :: after)) m * worth (h a) (S k))).
        + rewrite mean_scale, Qmult_comm. apply Qmult_le_compat_r.
          * unfold inputs. simpl. now rewrite nth_middle.
          * apply product_nonneg. intros. apply worth_nonneg.
        + intros _ a _. rewrite (product_elsewhere _ _ t) by auto. unfold inputs at 1. simpl.
          rewrite nth_middle. lra.
      - rewrite (mean_eq d _ (fun a => inputs (before ++ t :: after) (i, S k) *
                                       product (inputs (before ++ h a :: after)) m)).
        + rewrite mean_scale, !(Qmult_comm (inputs _ _)). apply Qmult_le_compat_r; auto. apply worth_nonneg.
        + intros _ a _. unfold inputs at 1 3. simpl. now rewrite (nth_elsewhere _ _ (h a) t).
    Qed.

    Lemma mean_worth f before after t h k :
      mean d (fun a => worth (Fun f (before ++ h a :: after)) k) ==
      mean (meaning (f, length (before ++ t :: after)) k)
        (fun m => mean d (fun a => product (inputs (before ++ h a :: after)) m)).
    Proof.
      rewrite mean_swap. apply mean_eq. intros _ a _. rewrite worth_fun, !app_length. reflexivity.
    Qed.

    Lemma worth_argument f before after t h k g :
      no_larger t h -> mean d (fun a => worth (h a) 1) + g <= worth t 1 ->
      mean d (fun a => worth (Fun f (before ++ h a :: after)) k) +
        g * slope (meaning (f, length (before ++ t :: after)) k) (length before) <=
      worth (Fun f (before ++ t :: after)) k.
    Proof.
      intros H Hg. rewrite (mean_worth _ _ _ t), worth_fun. unfold slope. rewrite <- mean_scale, <- mean_plus.
      apply mean_le; [apply meaning_positive|]. intros c m [_ Hm]%meaning_sound.
      apply (product_mean before after t h m H) in Hm.
      destruct m as [|[j [|[|]]] [|]]; try lra. destruct (Nat.eqb_spec j (length before)) as [->|]; [|lra].
      unfold inputs. simpl. rewrite nth_middle, (mean_eq d _ (fun a => worth (h a) 1)); [lra|].
      intros _ a _. rewrite nth_middle. lra.
    Qed.

    Lemma worth_monotone f before after t h k : no_larger t h ->
      mean d (fun a => worth (Fun f (before ++ h a :: after)) k) <= worth (Fun f (before ++ t :: after)) k.
    Proof. intros H. rewrite <- (worth_argument f before after t h k 0); auto; [|specialize (H O)]; lra. Qed.

    Definition mentions (f : name * nat) (k i : nat) : bool :=
      existsb (fun o => has_argument i (snd o)) (meaning f k).

    Lemma worth_unmentioned f before after t h k :
      mentions (f, length (before ++ t :: after)) k (length before) = false ->
      mean d (fun a => worth (Fun f (before ++ h a :: after)) k) <= worth (Fun f (before ++ t :: after)) k.
    Proof.
      intros H%not_true_iff_false. rewrite (mean_worth _ _ _ t), worth_fun.
      apply mean_le; [apply meaning_positive|]. intros c m Hm. apply mean_at_most; auto. intros _ a _.
      rewrite (product_elsewhere _ _ t); [lra|]. apply not_true_iff_false. intros E.
      apply H, existsb_exists. eauto.
    Qed.
  End Contexts.

  Lemma keeps_size_sound l after σ : keeps_size l after = true -> no_larger after (subst σ l) (subst σ).
  Proof. intros H k. destruct (keeps_size_gap l after σ k H). lra. Qed.
End Measure.
