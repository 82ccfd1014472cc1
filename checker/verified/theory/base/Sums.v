(** Sums and means of rationals. *)

From Coq Require Export Morphisms.
From Meander Require Export Lists.

(** With these, [rewrite] takes inequalities too. *)
#[export] Instance Qle_preorder : RelationClasses.PreOrder Qle.
Proof. split; [exact Qle_refl|exact Qle_trans]. Qed.

#[export] Instance Qplus_monotone : Proper (Qle ==> Qle ==> Qle) Qplus.
Proof. intros ? ? ? ? ? ?. lra. Qed.

Definition of_nat (n : nat) : Q := inject_Z (Z.of_nat n).

Lemma of_nat_add n m : of_nat (n + m) == of_nat n + of_nat m.
Proof. unfold of_nat. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma of_nat_S n : of_nat (S n) == of_nat n + 1.
Proof. rewrite <- Nat.add_1_r. apply of_nat_add. Qed.

Lemma of_nat_O : of_nat 0 == 0.
Proof. reflexivity. Qed.

Lemma of_nat_nonneg n : 0 <= of_nat n.
Proof. induction n; [easy|]. rewrite of_nat_S. lra. Qed.

Lemma archimedes q : exists n, q < of_nat n.
Proof.
  destruct (Qarchimedean q) as [p H]. exists (Pos.to_nat p). unfold of_nat. now rewrite positive_nat_Z.
Qed.

Lemma multiples_exceed q δ : 0 < δ -> exists n, q < of_nat n * δ.
Proof.
  intros H. destruct (archimedes (q / δ)) as [n Hn]. exists n.
  assert (q == q / δ * δ) by (field; lra). nra.
Qed.

Definition less (p q : Q) : bool := negb (Qle_bool q p).

Lemma less_iff p q : less p q = true <-> p < q.
Proof.
  unfold less. destruct (Qle_bool q p) eqn:E; simpl.
  - apply Qle_bool_iff in E. split; [easy|lra].
  - split; auto. intros _. apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

(** Turns each true comparison among the hypotheses into a proposition. *)
Ltac read_tests :=
  split_tests;
  repeat match goal with
  | H : less _ _ = true |- _ => apply less_iff in H
  | H : Qle_bool _ _ = true |- _ => apply Qle_bool_iff in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_iff in H
  end.

(** The same number, in lowest terms. The result is tested, so nothing rests on the divisor. *)
Definition lowest (q : Q) : Q :=
  let g := Z.gcd (Qnum q) (Zpos (Qden q)) in
  let r := Z.div (Qnum q) g # Z.to_pos (Z.div (Zpos (Qden q)) g) in
  if Qeq_bool r q then r else q.

Lemma lowest_eq q : lowest q == q.
Proof. unfold lowest. destruct (Qeq_bool _ q) eqn:E; now read_tests. Qed.

Global Opaque lowest.

Fixpoint sum {A} (l : list A) (f : A -> Q) : Q :=
  match l with [] => 0 | a :: rest => f a + sum rest f end.

Definition all {A} (d : dist A) (P : A -> Prop) : Prop := forall p a, In (p, a) d -> P a.

Definition positive_weights {A} (d : dist A) : Prop := forall p a, In (p, a) d -> 0 < p.

Lemma weights_positive {A} (d : dist A) : distribution d -> positive_weights d.
Proof. now intros []. Qed.

#[export] Hint Resolve weights_positive : core.

Section Sums.
  Context {A : Type}.
  Implicit Types (l m : list A) (d e : dist A) (f g : A -> Q).

  Lemma sum_app l m f : sum (l ++ m) f == sum l f + sum m f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros H; [lra|]. apply Qplus_le_compat; auto. Qed.

  Lemma sum_eq l f g : (forall a, In a l -> f a == g a) -> sum l f == sum l g.
  Proof. intros H. apply Qle_antisym; apply sum_le; intros a Ha; rewrite (H a Ha); lra. Qed.

  Lemma sum_plus l f g : sum l (fun a => f a + g a) == sum l f + sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale l c f : sum l (fun a => c * f a) == c * sum l f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_const l c : sum l (fun _ => c) == of_nat (length l) * c.
  Proof. induction l; simpl; rewrite ?of_nat_S, ?of_nat_O; lra. Qed.

  Lemma sum_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
  Proof. intros H. apply (sum_le l (fun _ => 0)) in H. rewrite sum_const in H. lra. Qed.

  Lemma sum_part l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
  Proof.
    intros H Ha. apply in_split in Ha as (l1 & l2 & ->). rewrite sum_app. simpl.
    assert (0 <= sum l1 f /\ 0 <= sum l2 f); [|lra].
    split; apply sum_nonneg; auto with datatypes.
  Qed.

  Lemma bounded_on l f : exists B, 0 < B /\ forall a, In a l -> - B <= f a <= B.
  Proof.
    induction l as [|a l (B & HB & H)]; [now exists 1|]. exists (B + 1 + f a * f a).
    split; [nra|]. intros b [<-|Hb]; [|apply H in Hb]; nra.
  Qed.

  Lemma least_on l f : (forall a, In a l -> 0 < f a) -> exists ε, 0 < ε /\ forall a, In a l -> ε <= f a.
  Proof.
    induction l as [|a l IH]; intros H; [now exists 1|].
    destruct IH as (ε & Hε & IH); auto with datatypes.
    destruct (Qlt_le_dec (f a) ε); [exists (f a)|exists ε]; split; auto with datatypes;
      intros b [<-|Hb]; try apply IH in Hb; lra.
  Qed.

  Lemma mean_app d e f : mean (d ++ e) f == mean d f + mean e f.
  Proof. induction d as [|[p a] d IH]; simpl; lra. Qed.

  Lemma mean_plus d f g : mean d (fun a => f a + g a) == mean d f + mean d g.
  Proof. induction d as [|[p a] d IH]; simpl; lra. Qed.

  Lemma mean_scale d c f : mean d (fun a => c * f a) == c * mean d f.
  Proof. induction d as [|[p a] d IH]; simpl; lra. Qed.

  Lemma mean_zero d : mean d (fun _ => 0) == 0.
  Proof. induction d as [|[p a] d IH]; simpl; lra. Qed.

  Lemma mean_eq d f g : all d (fun a => f a == g a) -> mean d f == mean d g.
  Proof.
    unfold all. induction d as [|[p a] d IH]; simpl; intros H; [lra|].
    rewrite IH, (H p a) by eauto. lra.
  Qed.

  Lemma mean_le d f g : positive_weights d -> all d (fun a => f a <= g a) -> mean d f <= mean d g.
  Proof.
    unfold all, positive_weights. induction d as [|[p a] d IH]; simpl; intros Hp H; [lra|].
    apply Qplus_le_compat; [|apply IH; eauto]. apply Qmult_le_l; eauto.
  Qed.

  Lemma mean_nonneg d f : positive_weights d -> all d (fun a => 0 <= f a) -> 0 <= mean d f.
  Proof.
    intros Hp H. apply Qle_trans with (mean d (fun a => 0 * f a)); [rewrite mean_scale; lra|].
    apply mean_le; auto. intros p a Ha. apply H in Ha. lra.
  Qed.

  Lemma mean_part d f p a :
    positive_weights d -> all d (fun a => 0 <= f a) -> In (p, a) d -> p * f a <= mean d f.
  Proof.
    intros Hp H Ha. apply in_split in Ha as (l1 & l2 & ->). rewrite mean_app. simpl.
    assert (0 <= mean l1 f /\ 0 <= mean l2 f); [|lra].
    split; apply mean_nonneg; intros q b Hb; (eapply Hp || eapply H); eauto with datatypes.
  Qed.

  Lemma mean_const d c : distribution d -> mean d (fun _ => c) == c.
  Proof.
    intros [_ H]. rewrite (mean_eq d _ (fun _ => c * 1)), mean_scale, H; [|intros ? ? ?]; lra.
  Qed.

  Lemma mean_affine d c k f : distribution d -> mean d (fun a => c + k * f a) == c + k * mean d f.
  Proof. intros H. now rewrite mean_plus, mean_scale, mean_const. Qed.

  (** The mean of what is at least an affine function of [f]. *)
  Lemma mean_above d c k f g :
    distribution d -> all d (fun a => c + k * f a <= g a) -> c + k * mean d f <= mean d g.
  Proof. intros Hd H. rewrite <- mean_affine by auto. apply mean_le; auto. Qed.

  Lemma mean_below d c k f g :
    distribution d -> all d (fun a => g a <= c + k * f a) -> mean d g <= c + k * mean d f.
  Proof. intros Hd H. rewrite <- mean_affine by auto. apply mean_le; auto. Qed.

  Lemma mean_positive d f : positive_weights d -> 0 < mean d f -> exists p a, In (p, a) d /\ 0 < f a.
  Proof.
    unfold positive_weights. induction d as [|[p a] d IH]; simpl; intros Hp H; [lra|].
    destruct (Qlt_le_dec 0 (f a)); [eauto|]. assert (0 < p) by eauto.
    destruct IH as (? & ? & ? & ?); eauto. nra.
  Qed.

  (** The mean, with its numbers kept short. *)
  Fixpoint average d f : Q :=
    match d with [] => 0 | (p, a) :: rest => lowest (p * f a + average rest f) end.

  Lemma average_mean d f : average d f == mean d f.
  Proof. induction d as [|[p a] d IH]; simpl; rewrite ?lowest_eq; lra. Qed.

  Fixpoint add_up l f : Q := match l with [] => 0 | a :: rest => lowest (f a + add_up rest f) end.

  Lemma add_up_sum l f : add_up l f == sum l f.
  Proof. induction l; simpl; rewrite ?lowest_eq; lra. Qed.

  Definition every d (test : A -> bool) : bool := forallb (fun o => test (snd o)) d.

  Lemma every_all {d test} : every d test = true -> all d (fun a => test a = true).
  Proof. intros H p a Ha. apply (forallb_in H Ha). Qed.

  Definition is_distribution d : bool :=
    forallb (fun o => less 0 (fst o)) d && Qeq_bool (average d (fun _ => 1)) 1.

  Lemma is_distribution_sound d : is_distribution d = true -> distribution d.
  Proof.
    unfold is_distribution. intros H. read_tests. split; [|now rewrite <- average_mean].
    intros p a Ha. apply less_iff, (forallb_in H Ha).
  Qed.

  Lemma certain (a : A) : distribution [(1, a)].
  Proof. split; [intros p b [[= <- _]|[]]|simpl]; lra. Qed.
End Sums.

Lemma sum_map {A B} (h : A -> B) l f : sum (map h l) f = sum l (fun a => f (h a)).
Proof. induction l; simpl; congruence. Qed.

Lemma sum_flat_map {A B} (h : A -> list B) l f : sum (flat_map h l) f == sum l (fun a => sum (h a) f).
Proof. induction l; simpl; rewrite ?sum_app; lra. Qed.

Lemma sum_swap {A B} (l : list A) (m : list B) f :
  sum l (fun a => sum m (f a)) == sum m (fun b => sum l (fun a => f a b)).
Proof. induction l; simpl; [rewrite sum_const|rewrite sum_plus]; lra. Qed.

Lemma mean_sum {A B} (d : dist A) (m : list B) f :
  mean d (fun a => sum m (f a)) == sum m (fun b => mean d (fun a => f a b)).
Proof.
  induction d as [|[p a] d IH]; simpl; [rewrite sum_const|rewrite sum_plus, sum_scale]; lra.
Qed.

Lemma mean_dmap {A B} (h : A -> B) d f : mean (dmap h d) f = mean d (fun a => f (h a)).
Proof. induction d as [|[p a] d IH]; simpl; congruence. Qed.

Lemma dmap_dmap {A B C} (g : A -> B) (h : B -> C) d : dmap h (dmap g d) = dmap (fun a => h (g a)) d.
Proof. apply map_map. Qed.

Lemma dmap_ext {A B} (g h : A -> B) d : all d (fun a => g a = h a) -> dmap g d = dmap h d.
Proof. intros H. apply map_ext_in. intros [p a] Ha. simpl. now rewrite (H p a). Qed.

Lemma dmap_id {A} (d : dist A) : dmap (fun a => a) d = d.
Proof. induction d as [|[p a] d IH]; simpl; congruence. Qed.

Lemma in_dmap {A B} (h : A -> B) d p b : In (p, b) (dmap h d) <-> exists a, In (p, a) d /\ b = h a.
Proof.
  unfold dmap. rewrite in_map_iff. split.
  - intros ([q a] & [= <- <-] & H). eauto.
  - intros (a & H & ->). now exists (p, a).
Qed.

Lemma all_dmap {A B} (h : A -> B) d (P : B -> Prop) : all d (fun a => P (h a)) -> all (dmap h d) P.
Proof. intros H p b (a & Ha & ->)%in_dmap. eauto. Qed.

Lemma distribution_dmap {A B} (h : A -> B) d : distribution (dmap h d) <-> distribution d.
Proof.
  unfold distribution. rewrite mean_dmap. split; intros [H ?]; split; auto; intros p a Ha.
  - apply (H p (h a)), in_dmap. eauto.
  - apply in_dmap in Ha as (b & Hb & _). eauto.
Qed.
