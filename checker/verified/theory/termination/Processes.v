(** The worst that a strategy can do in [n] steps, when each term has finitely many steps. *)

From Coq Require Export ClassicalEpsilon.
From Meander Require Export Steps.

Record process := {
  next :> term -> dist term -> Prop;
  next_finite : forall t, exists l, forall d, next t d -> In d l;
  next_distribution : forall t d, next t d -> distribution d }.

#[export] Hint Resolve next_distribution : core.

Definition is_worst (steps : dist term -> Prop) (f : dist term -> Q) (q : Q) : Prop :=
  0 <= q /\ (forall d, steps d -> f d <= q) /\ (q = 0 \/ exists d, steps d /\ q = f d).

Lemma worst_exists (P : process) t f : exists q, is_worst (P t) f q.
Proof.
  destruct (next_finite P t) as [l Hl].
  enough (exists q, is_worst (fun d => P t d /\ In d l) f q) as (q & ? & ? & H).
  { exists q. repeat split; auto. destruct H as [|(d & [] & ?)]; eauto. }
  clear. induction l as [|d l (q & Hq & Hle & H)]; [exists 0; repeat split; auto; easy|].
  destruct (classic (P t d /\ q < f d)) as [[Hd Hlt]|N].
  - exists (f d). repeat split; [lra| |simpl; eauto 6].
    intros e [He [<-|Hin]]; [lra|]. rewrite (Hle e) by auto. lra.
  - exists q. repeat split; auto.
    + intros e [He [<-|Hin]]; auto. apply Qnot_lt_le. tauto.
    + destruct H as [|(e & [] & ?)]; simpl; eauto 7.
Qed.

Definition price (counting : bool) : Q := if counting then 1 else 0.

Lemma price_range b : 0 <= price b <= 1.
Proof. now destruct b. Qed.

(** If [counting], the expected steps among the first [n]. Else the chance of taking all [n]. *)
Fixpoint worst (P : process) (counting : bool) (n : nat) (t : term) : Q :=
  match n with
  | O => 1 - price counting
  | S n => epsilon (inhabits 0) (is_worst (P t) (fun d => price counting + mean d (worst P counting n)))
  end.

Section Worst.
  Variable P : process.

  Lemma worst_spec b n t : is_worst (P t) (fun d => price b + mean d (worst P b n)) (worst P b (S n) t).
  Proof. cbn [worst]. apply epsilon_spec, worst_exists. Qed.

  Lemma worst_O b t : worst P b 0 t = 1 - price b.
  Proof. reflexivity. Qed.

  Lemma worst_nonneg b n t : 0 <= worst P b n t.
  Proof. destruct n; [now destruct b|apply worst_spec]. Qed.

  Lemma worst_step b n t d : P t d -> price b + mean d (worst P b n) <= worst P b (S n) t.
  Proof. apply (worst_spec b n t). Qed.

  Lemma worst_le b n t q :
    0 <= q -> (forall d, P t d -> price b + mean d (worst P b n) <= q) -> worst P b (S n) t <= q.
  Proof. destruct (worst_spec b n t) as (_ & _ & [->|(d & ? & ->)]); auto. Qed.
End Worst.

Global Opaque worst.

Lemma mean_at_most {A} (d : dist A) f q : distribution d -> all d (fun a => f a <= q) -> mean d f <= q.
Proof. intros Hd H. rewrite <- (mean_const d q Hd). apply mean_le; auto. Qed.

Lemma mean_shifted {A} (d : dist A) c f g :
  distribution d -> all d (fun a => g a <= c + f a) -> mean d g <= c + mean d f.
Proof. intros Hd H. rewrite (mean_below d c 1 f g Hd); [lra|]. intros p a Ha%H. lra. Qed.

Definition finally (H : nat -> Prop) : Prop := exists m, forall n, (m <= n)%nat -> H n.

Lemma finally_all {A} (l : list A) (H : A -> nat -> Prop) :
  (forall a, In a l -> finally (H a)) -> finally (fun n => forall a, In a l -> H a n).
Proof.
  induction l as [|a l IH]; intros Hl; [now exists O|].
  destruct IH as [m Hm]; auto with datatypes. destruct (Hl a) as [k Hk]; auto with datatypes.
  exists (m + k)%nat. intros n Hn b [<-|Hb]; [apply Hk|apply Hm]; auto; lia.
Qed.

Definition slack (surely : bool) (ε : Q) : Prop := if surely then 0 <= ε else 0 < ε.

Section Ending.
  Variable P : process.

  Lemma worst_S b n : forall t, worst P b (S n) t <= price b + worst P b n t.
  Proof.
    pose proof (price_range b).
    induction n as [|n IH]; intros t; (apply worst_le; [|intros d Hd]).
    - rewrite worst_O. lra.
    - rewrite (mean_at_most d _ (1 - price b)), worst_O; eauto; [lra|]. intros ? ? _. now rewrite worst_O.
    - pose proof (worst_nonneg P b (S n) t). lra.
    - rewrite <- (worst_step P b n t d Hd), (mean_shifted d (price b) (worst P b n)); eauto; [lra|].
      intros ? ? _. apply IH.
  Qed.

  Lemma chance_falls m n t : (m <= n)%nat -> worst P false n t <= worst P false m t.
  Proof. induction 1; [lra|]. rewrite worst_S. simpl. lra. Qed.

  Lemma work_grows m : forall n t, (m <= n)%nat -> worst P true m t <= worst P true n t.
  Proof.
    induction m as [|m IH]; intros n t H; [apply (worst_nonneg P true n t)|]. destruct n; [lia|].
    apply worst_le; [apply worst_nonneg|]. intros d Hd. rewrite <- (worst_step P _ n t d Hd).
    apply Qplus_le_r, mean_le; eauto. intros ? ? _. apply IH. lia.
  Qed.

  (** After some number of steps, no strategy is still running with a chance above [q]. *)
  Definition lasts_at_most (t : term) (q : Q) : Prop := exists n, worst P false n t <= q.

  Definition ends (surely : bool) (t : term) : Prop := forall ε, slack surely ε -> lasts_at_most t ε.

  Definition ends_in_time (t : term) : Prop := exists bound, forall n, worst P true n t <= bound.

  Lemma lasts_weaken t p q : lasts_at_most t p -> p <= q -> lasts_at_most t q.
  Proof. intros [n H] ?. exists n. lra. Qed.

  Lemma lasts_one t q : 1 <= q -> lasts_at_most t q.
  Proof. exists O. rewrite worst_O. simpl. lra. Qed.

  Lemma lasts_step t q :
    0 <= q -> (forall d, P t d -> exists g, all d (fun u => lasts_at_most u (g u)) /\ mean d g <= q) ->
    lasts_at_most t q.
  Proof.
    intros Hq H. destruct (next_finite P t) as [l Hl].
    destruct (finally_all l (fun d n => P t d -> mean d (worst P false n) <= q)) as [n Hn].
    - intros d _. destruct (classic (P t d)) as [Hd|]; [|now exists O]. destruct (H d Hd) as (g & Hg & Hle).
      destruct (finally_all d (fun o n => worst P false n (snd o) <= g (snd o))) as [m Hm].
      + intros [p u] [m Hm]%Hg. exists m. intros n Hn. now rewrite (chance_falls m n).
      + exists m. intros n Hn _. rewrite <- Hle. apply mean_le; eauto. intros p u. apply (Hm n Hn (p, u)).
    - exists (S n). apply worst_le; auto. intros d Hd. rewrite (Hn n) by auto. simpl. lra.
  Qed.

  Lemma slack_nonneg s ε : slack s ε -> 0 <= ε.
  Proof. destruct s; simpl; lra. Qed.

  Lemma ends_step s t : (forall d, P t d -> all d (ends s)) -> ends s t.
  Proof.
    intros H ε Hε. apply lasts_step; [eauto using slack_nonneg|]. intros d Hd. exists (fun _ => ε).
    rewrite mean_const by eauto. split; [|lra]. intros p u Hu. now apply (H d Hd p u).
  Qed.

  Lemma ends_weaken s t : ends true t -> ends s t.
  Proof. intros H ε Hε. apply H, (slack_nonneg s), Hε. Qed.

  Lemma no_chance_left n t d : worst P false (S n) t <= 0 -> P t d -> all d (fun u => worst P false n u <= 0).
  Proof.
    intros H Hd p u Hu. rewrite <- (worst_step P _ n t d Hd) in H. simpl in H.
    assert (0 < p) by (eapply weights_positive; eauto).
    assert (p * worst P false n u <= mean d (worst P false n)); [|nra].
    apply mean_part; eauto. intros ? ? _. apply worst_nonneg.
  Qed.

  Lemma surely_in_time t : ends true t -> ends_in_time t.
  Proof.
    intros H. destruct (H 0 (Qle_refl 0)) as [n Hn]. exists (of_nat n). clear H. revert t Hn.
    induction n as [|n IH]; intros t Hn m; [now destruct Hn|]. destruct m; [apply (of_nat_nonneg (S n))|].
    apply worst_le; [apply of_nat_nonneg|]. intros d Hd.
    rewrite of_nat_S, (mean_at_most d _ (of_nat n)); eauto; [simpl; lra|].
    intros p u Hu. eapply IH, no_chance_left; eauto.
  Qed.

  Lemma without_chance t : (forall t d, P t d -> length d = 1%nat) -> ends false t -> ends true t.
  Proof.
    intros Hone H ε Hε. destruct (H (1 # 2) eq_refl) as [n Hn]. exists n. clear H. revert t Hn.
    induction n as [|n IH]; intros t Hn; [now destruct Hn|]. apply worst_le; auto. intros d Hd.
    rewrite <- (worst_step P _ n t d Hd) in Hn. pose proof (Hone t d Hd).
    apply next_distribution in Hd as [_ Hd]. destruct d as [|[p u] [|]]; try easy. simpl in *.
    assert (E : p == 1) by lra. rewrite E in *. specialize (IH u). lra.
  Qed.

  (** AST, or with [counting] SAST. *)
  Definition succeeds (counting : bool) (t : term) : Prop := if counting then ends_in_time t else ends false t.

  Lemma succeeds_after b t u : P t [(1, u)] -> succeeds b t -> succeeds b u.
  Proof.
    intros Hd. pose proof (fun n => worst_step P b n _ _ Hd) as Hle. destruct b; simpl in *.
    - intros [B H]. exists B. intros n. specialize (H (S n)). specialize (Hle n). lra.
    - intros H ε [n Hn]%H. exists n. rewrite <- (chance_falls n (S n)), <- Hle in Hn by lia. lra.
  Qed.
End Ending.

Section Comparison.
  Variables (P P' : process) (I : term -> Prop).

  (** Each step of [P], with [k] more, does no worse than some step of [P']. *)
  Definition simulates (k : nat) : Prop :=
    forall t d, I t -> P t d -> exists e, P' t e /\ all e I /\
      forall b n, mean d (worst P b (k + n)) <= of_nat k * price b + mean e (worst P b n).

  Lemma simulation k b : simulates k ->
    forall n t, I t -> worst P b (n * S k) t <= of_nat (S k) * worst P' b n t.
  Proof.
    intros H. pose proof (of_nat_nonneg k). pose proof (price_range b). pose proof (of_nat_S k) as E.
    induction n as [|n IH]; intros t Ht; simpl Nat.mul; [rewrite !worst_O, E; nra|].
    apply worst_le; [pose proof (worst_nonneg P' b (S n) t); nra|]. intros d Hd.
    destruct (H t d Ht Hd) as (e & He & HI & Hle). rewrite Hle.
    rewrite (mean_below e 0 (of_nat (S k)) (worst P' b n)); eauto.
    - pose proof (worst_step P' b n t e He). rewrite E. nra.
    - intros p u Hu%HI%IH. lra.
  Qed.

  Lemma simulation_ends k s t : simulates k -> I t -> ends P' s t -> ends P s t.
  Proof.
    intros H Ht Hends ε Hε. pose proof (of_nat_nonneg k). pose proof (of_nat_S k).
    assert (E : ε == ε / of_nat (S k) * of_nat (S k)) by (field; lra).
    destruct (Hends (ε / of_nat (S k))) as [n Hn]; [destruct s; unfold slack in *; nra|].
    exists (n * S k)%nat. rewrite simulation by auto. nra.
  Qed.

  Lemma simulation_succeeds k b t : simulates k -> I t -> succeeds P' b t -> succeeds P b t.
  Proof.
    destruct b; [|apply simulation_ends]. intros H Ht [B HB]. exists (of_nat (S k) * B). intros n.
    rewrite (work_grows P n (n * S k)), simulation by (auto; nia).
    pose proof (of_nat_nonneg (S k)). specialize (HB n). nra.
  Qed.

  Lemma simulates_part : (forall t d, I t -> P t d -> P' t d /\ all d I) -> simulates 0.
  Proof.
    intros H t d Ht Hd. exists d. destruct (H t d Ht Hd). repeat split; auto.
    intros b n. rewrite of_nat_O. simpl. lra.
  Qed.
End Comparison.

(** * The link to strategies *)

Lemma mean_numbered d f q : positive_weights d -> (forall i u, f (i, u) <= q u) ->
  forall i, mean (numbered i d) f <= mean d q.
Proof.
  unfold positive_weights. intros Hd H. induction d as [|[p u] d IH]; intros i; simpl; [lra|].
  apply Qplus_le_compat; [apply Qmult_le_l|apply IH]; simpl in *; eauto.
Qed.

Lemma total_alive s t n :
  total (alive s t) (S n) ==
  mean (numbered 0 (s [] t)) (fun o => 1 + total (alive (fun h => s (fst o :: h)) (snd o)) n).
Proof.
  induction n as [|n IH]; [simpl; rewrite mean_plus, mean_zero; lra|].
  change (total (alive s t) (S (S n))) with (total (alive s t) (S n) + alive s t (S (S n))).
  rewrite IH. cbn [total]. rewrite !mean_plus, <- Qplus_assoc. reflexivity.
Qed.

Section Strategies.
  Variables (R : system) (P : process).
  Hypothesis has_steps : forall t d, step R t d -> P t d.

  Lemma alive_worst n : forall s t, legal R s -> alive s t n <= worst P false n t.
  Proof.
    induction n as [|n IH]; intros s t Hs; [easy|]. simpl.
    destruct (Hs [] t) as [->|Hd%has_steps]; [apply worst_nonneg|].
    rewrite <- (worst_step P _ n _ _ Hd), (mean_numbered _ _ (worst P false n)); eauto; [simpl; lra|].
    intros i u. apply IH. intros h. apply Hs.
  Qed.

  Lemma total_worst n : forall s t, legal R s -> total (alive s t) n <= worst P true n t.
  Proof.
    induction n as [|n IH]; intros s t Hs; [easy|]. rewrite total_alive.
    destruct (Hs [] t) as [->|Hd%has_steps]; [apply worst_nonneg|].
    rewrite <- (worst_step P _ n _ _ Hd), (mean_numbered _ _ (fun u => 1 + worst P true n u)); eauto.
    - rewrite mean_plus, mean_const by eauto. easy.
    - intros i u. apply Qplus_le_r, IH. intros h. apply Hs.
  Qed.

  Lemma succeeds_sound b t : succeeds P b t -> if b then sast R t else ast R t.
  Proof.
    destruct b.
    - intros [B H]. exists B. intros s Hs n. now rewrite total_worst.
    - intros H s Hs ε Hε. destruct (H (ε * (1 # 2))) as [n Hn]; [simpl; lra|].
      exists n. pose proof (alive_worst n s t Hs). lra.
  Qed.
End Strategies.

Lemma sast_past R t : sast R t -> past R t.
Proof. intros [B H] s Hs. eauto. Qed.
