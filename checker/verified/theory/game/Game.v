(** The game of tokens. A round replaces the first token by a random list of others, and the game
    ends when none is left. Each proof rule is an instance, and no term occurs here. *)

From Meander Require Export Walks.

Section Game.
  Context {T : Type} (round : T -> dist (list T)).
  Hypothesis fair : forall k, distribution (round k).

  Definition play (ks : list T) : dist (list T) :=
    match ks with [] => [] | k :: rest => dmap (fun new => new ++ rest) (round k) end.

  Lemma play_proper ks : play ks = [] \/ distribution (play ks).
  Proof. destruct ks; auto. right. now apply distribution_dmap. Qed.

  Definition goes_on : list T -> curve := survives play.

  Lemma goes_on_S k rest n : goes_on (k :: rest) (S n) = mean (round k) (fun new => goes_on (new ++ rest) n).
  Proof. apply mean_dmap. Qed.

  (** * A token in every outcome *)

  Theorem endless_game (valid : T -> Prop) k :
    (forall k, valid k -> all (round k) (fun new => new <> [] /\ Forall valid new)) ->
    valid k -> bad true (goes_on [k]).
  Proof.
    intros H Hk. exists 1. split; [lra|]. intros n. generalize (@nil T). revert k Hk.
    induction n; intros k Hk rest; [apply Qle_refl|].
    rewrite goes_on_S, <- (mean_const (round k) 1) by auto. apply mean_le; auto.
    intros p [|first new] [? Hnew]%(H k Hk); [easy|]. apply IHn. now inversion Hnew.
  Qed.

  (** * Drift *)

  Definition drifts (strict : bool) (change : Q) : Prop := if strict then 0 < change else 0 <= change.

  (** A round changes the total value by at least a [Δ], which has one of finitely many distributions. *)
  Theorem drifting_stack (valid : T -> Prop) (value : T -> Q) (tables : list (dist Q)) strict ks :
    (forall d, In d tables -> drifts strict (mean d (fun change => change)) \/ all d (Qle 0)) ->
    (forall k, valid k -> exists A (l : dist A) new Δ,
       round k = dmap new l /\ In (dmap Δ l) tables /\
       all l (fun o => Forall valid (new o) /\ value k + Δ o <= sum (new o) value)) ->
    Forall valid ks -> 0 < sum ks value -> bad strict (goes_on ks).
  Proof.
    intros Hdrift Hround Hk Hvalue.
    destruct (bounded_on (concat tables) snd) as (B & HB & Hbound).
    assert (exists ε, drifts strict ε /\ forall d, In d tables -> ε <= mean d (fun c => c) \/ all d (Qle 0))
      as (ε & Hε & Hleast).
    { destruct strict; [|exists 0; split; [easy|auto]].
      destruct (least_on (filter (fun d => less 0 (mean d (fun c => c))) tables)
          (fun d => mean d (fun c => c)))
        as (ε & ? & H); [now intros d [_ ?%less_iff]%filter_In|].
      exists ε. split; auto. intros d Hd. destruct (Hdrift d Hd) as [?%less_iff|]; auto. left.
      now apply H, filter_In. }
    set (worth := fun ks v => Forall valid ks /\ v <= sum ks value).
    assert (Hstart : worth ks (sum ks value)) by (split; [auto|lra]).
    enough (Hwalks : forall x v, worth x v -> 0 < v -> exists A (l : dist A) to Δ,
      play x = dmap to l /\ distribution l /\ (ε <= mean l Δ \/ all l (fun o => 0 <= Δ o)) /\
      all l (fun o => - B <= Δ o <= B /\ worth (to o) (v + Δ o))).
    { destruct strict; [eapply (rising_walk play play_proper worth B ε)|eapply
          (level_walk play play_proper worth B ε)]; eauto. }
    intros [|first rest] v [Hvalid Hv] Hpositive; simpl in Hv; [lra|].
    inversion_clear Hvalid as [|? ? Hfirst Hrest].
    destruct (Hround first Hfirst) as (A & l & new & Δ & E & Htable & Hall).
    exists A, l, (fun o => new o ++ rest), Δ. simpl. rewrite E, dmap_dmap. split; auto.
    split; [apply (distribution_dmap new); now rewrite <- E|].
    split.
    { destruct (Hleast _ Htable) as [H|H]; [left; now rewrite mean_dmap in H|right].
      intros p o Ho. apply (H p), in_dmap. eauto. }
    intros p o Ho. destruct (Hall p o Ho). split; [|split].
    - apply (Hbound (p, Δ o)), in_concat. exists (dmap Δ l). split; auto. apply in_dmap. eauto.
    - now apply Forall_app.
    - rewrite sum_app. lra.
  Qed.

  Corollary drifting_game (valid : T -> Prop) (value : T -> Q) (tables : list (dist Q)) strict k :
    (forall d, In d tables -> drifts strict (mean d (fun change => change))) ->
    (forall k, valid k -> exists A (l : dist A) new Δ,
       round k = dmap new l /\ In (dmap Δ l) tables /\
       all l (fun o => Forall valid (new o) /\ value k + Δ o <= sum (new o) value)) ->
    valid k -> 0 < value k -> bad strict (goes_on [k]).
  Proof. intros. apply (drifting_stack valid value tables); auto. simpl. lra. Qed.

  (** * Products *)

  Fixpoint product {A} (l : list A) (f : A -> Q) : Q :=
    match l with [] => 1 | a :: rest => f a * product rest f end.

  Lemma product_app {A} (l m : list A) f : product (l ++ m) f == product l f * product m f.
  Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

  Lemma product_nonneg {A} (l : list A) f : (forall a, 0 <= f a) -> 0 <= product l f.
  Proof. intros H. induction l; simpl; [lra|]. now apply Qmult_le_0_compat. Qed.

  Theorem product_game (valid : T -> Prop) (factor : T -> Q) :
    (forall k, 0 <= factor k) ->
    (forall k, valid k -> all (round k) (Forall valid) /\
      mean (round k) (fun new => product new factor) <= factor k) ->
    forall n ks, Forall valid ks -> 1 - product ks factor <= goes_on ks n.
  Proof.
    intros Hfactor H. induction n; intros ks Hks.
    { pose proof (product_nonneg ks factor Hfactor). change (goes_on ks O) with 1. lra. }
    destruct Hks as [|k rest [Hnew Hk]%H Hrest]; [easy|]. pose proof (product_nonneg rest factor Hfactor).
    rewrite goes_on_S, <- (mean_above _ 1 (- product rest factor) (fun new => product new factor)); auto.
    - simpl. nra.
    - intros p new Hin. rewrite <- IHn, product_app; [lra|]. apply Forall_app. eauto.
  Qed.

  (** * Costs *)

  (** The expected number of rounds is at least [c]. *)
  Definition costs (ks : list T) (c : Q) : Prop := exists n, c <= time play ks n.

  Lemma time_round k rest n :
    time play (k :: rest) (S n) == 1 + mean (round k) (fun new => time play (new ++ rest) n).
  Proof. rewrite time_S. simpl. rewrite mean_dmap, mean_plus, mean_const; auto. lra. Qed.

  Lemma time_empty n : time play [] n == 0.
  Proof. destruct n; [easy|]. now rewrite time_S. Qed.

  Lemma time_behind rest n : forall ks, time play rest n <= time play (ks ++ rest) n.
  Proof.
    induction n; intros [|k ks]; try apply Qle_refl. simpl app. rewrite time_round.
    assert (time play rest (S n) <= 1 + time play rest n).
    { pose proof (survives_at_most_one play play_proper rest (S n)). unfold time. cbn [total]. lra. }
    enough (time play rest n <= mean (round k) (fun new => time play (new ++ ks ++ rest) n)) by lra.
    rewrite <- (mean_const (round k) (time play rest n)) by auto. apply mean_le; auto.
    intros p new _. now rewrite app_assoc.
  Qed.

  Lemma time_app rest m n : forall ks, time play ks n + time play rest m <= time play (ks ++ rest) (n + m).
  Proof.
    induction n; intros ks.
    { pose proof (time_behind rest m ks). change (time play ks 0) with 0. simpl. lra. }
    destruct ks as [|k ks].
    { rewrite time_empty, Qplus_0_l. apply time_le; [apply play_proper|lia]. }
    simpl app. simpl plus. rewrite !time_round.
    rewrite <- (mean_above (round k) (time play rest m) 1 (fun new => time play (new ++ ks) n)
                 (fun new => time play (new ++ ks ++ rest) (n + m))); [lra|auto|].
    intros p new _. rewrite app_assoc, <- IHn. lra.
  Qed.

  Lemma costs_le ks c c' : c' <= c -> costs ks c -> costs ks c'.
  Proof. intros H [n ?]. exists n. lra. Qed.

  Lemma costs_nothing ks : costs ks 0.
  Proof. exists O. apply Qle_refl. Qed.

  Lemma costs_app ks rest c c' : costs ks c -> costs rest c' -> costs (ks ++ rest) (c + c').
  Proof. intros [n ?] [m ?]. exists (n + m)%nat. rewrite <- time_app. lra. Qed.

  Lemma costs_each {A} (l : list A) new c :
    (forall a, In a l -> costs (new a) (c a)) -> costs (flat_map new l) (sum l c).
  Proof. induction l; simpl; intros H; [apply costs_nothing|]. apply costs_app; auto. Qed.

  Lemma costs_round {A} k (l : dist A) new c :
    round k = dmap new l -> all l (fun o => costs (new o) (c o)) -> costs [k] (1 + mean l c).
  Proof.
    intros E H. assert (exists n, all l (fun o => c o <= time play (new o) n)) as [n Hn].
    { clear E. induction l as [|[p o] l IH]; [now exists O|].
      destruct IH as [n Hn]; [intros ? ? ?; eapply H; right; eauto|].
      destruct (H p o) as [m Hm]; [now left|]. exists (n + m)%nat.
      intros q o' [[= _ <-]|Ho]; [rewrite Hm|rewrite (Hn q o' Ho)]; apply time_le; auto using play_proper;
        lia. }
    exists (S n). rewrite time_round, E, mean_dmap. apply Qplus_le_r, mean_le.
    - apply weights_positive, (distribution_dmap new). now rewrite <- E.
    - intros p o Ho. rewrite app_nil_r. eauto.
  Qed.

  Lemma costs_unbounded ks v : 0 < v -> (forall t, costs ks (t * v)) -> bad false (goes_on ks).
  Proof.
    intros Hv H B. destruct (H ((B + 1) / v)) as [n Hn]. exists n.
    assert ((B + 1) / v * v == B + 1) by (field; lra). unfold time in Hn. unfold goes_on. lra.
  Qed.
End Game.
