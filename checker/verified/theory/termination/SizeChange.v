(** Size change: along an infinite chain, some argument would shrink for ever. *)

From Meander Require Export Chains.

(** An argument before, one after, and whether it must have shrunk. A strict arc comes with its weak twin. *)
Definition arc := (nat * nat * bool)%type.

Definition same_arc (a b : arc) : bool :=
  Nat.eqb (fst (fst a)) (fst (fst b)) && Nat.eqb (snd (fst a)) (snd (fst b)) && Bool.eqb (snd a) (snd b).

Lemma same_arc_eq a b : same_arc a b = true <-> a = b.
Proof.
  destruct a as [[] ?], b as [[] ?]. unfold same_arc. simpl.
  rewrite !andb_true_iff, !Nat.eqb_eq, eqb_true_iff. intuition congruence.
Qed.

Definition indexed {A} (l : list A) : list (nat * A) := combine (seq 0 (length l)) l.

Lemma indexed_nth {A} (l : list A) i a : In (i, a) (indexed l) -> nth_error l i = Some a.
Proof.
  unfold indexed. enough (forall j, In (i, a) (combine (seq j (length l)) l) -> exists k, i = (j + k)%nat /\
    nth_error l k = Some a) as H
    by now intros (k & -> & ?)%H.
  induction l as [|b l IH]; intros j; [easy|].
  intros [[= <- <-]|(k & -> & ?)%IH]; [exists O|exists (S k)]; split; auto; lia.
Qed.

Definition graph_of (p : site) : list arc :=
  flat_map (fun a => flat_map (fun b =>
      map (fun strict => (fst a, fst b, strict)) (filter (fun strict =>
        shrinks strict (snd a) (snd b)) [false; true]))
    (indexed (arguments (called p)))) (indexed (arguments (source (caller p)))).

Definition each_once (g : list arc) : list arc :=
  fold_right (fun a rest => if member same_arc a rest then rest else a :: rest) [] g.

Definition join (g h : list arc) : list arc :=
  each_once (flat_map (fun a => map (fun b => (fst (fst a), snd (fst b), snd a || snd b))
                                  (filter (fun b => Nat.eqb (snd (fst a)) (fst (fst b))) h)) g).

Lemma in_join g h i k s :
  In (i, k, s) (join g h) <-> exists j a b, In (i, j, a) g /\ In (j, k, b) h /\ s = a || b.
Proof.
  assert (Honce : forall l a, In a (each_once l) <-> In a l).
  { induction l as [|b l IH]; intros a; simpl; [easy|].
    destruct (member _ _ _) eqn:E; simpl; rewrite IH; [|easy].
    apply (member_in _ _ _ same_arc_eq), IH in E. intuition congruence. }
  unfold join. rewrite Honce, in_flat_map. split.
  - intros ([[? j] a] & Ha & ([[? ?] b] & [= <- <- <-] & [Hb E%Nat.eqb_eq]%filter_In)%in_map_iff).
    simpl in E. subst. eauto 7.
  - intros (j & a & b & Ha & Hb & ->). exists (i, j, a). split; auto. apply in_map_iff. exists (j, k, b).
    split; auto. apply filter_In. simpl. now rewrite Nat.eqb_refl.
Qed.

Definition same_graph (g h : list arc) : bool :=
  forallb (fun a => member same_arc a h) g && forallb (fun a => member same_arc a g) h.

Lemma same_graph_iff g h : same_graph g h = true <-> forall a, In a g <-> In a h.
Proof.
  unfold same_graph. rewrite andb_true_iff, !forallb_forall.
  setoid_rewrite (fun a l => member_in _ a l same_arc_eq).
  firstorder.
Qed.

(** From the number of one case to that of another. *)
Record path := { origin : nat; goal : nat; graph : list arc }.

Definition has_path (table : list path) (p : path) : bool :=
  existsb (fun q => Nat.eqb (origin p) (origin q) && Nat.eqb (goal p) (goal q) &&
    same_graph (graph p) (graph q)) table.

Definition longer (edges : list path) (p : path) : list path :=
  map (fun e => {| origin := origin p; goal := goal e; graph := join (graph p) (graph e) |})
    (filter (fun e => Nat.eqb (goal p) (origin e)) edges).

(** The result is tested, so nothing rests on this search. *)
Fixpoint all_paths (fuel : nat) (edges todo table : list path) : list path :=
  match fuel, todo with
  | S fuel, p :: rest =>
      if has_path table p then all_paths fuel edges rest table
      else all_paths fuel edges (longer edges p ++ rest) (p :: table)
  | _, _ => table
  end.

Definition has_thread (p : path) : bool :=
  negb (Nat.eqb (origin p) (goal p) && same_graph (join (graph p) (graph p)) (graph p)) ||
  existsb (fun a => Nat.eqb (fst (fst a)) (snd (fst a)) && snd a) (graph p).

Definition edges_of (calls : case -> term -> list nat) (pairs : list site) : list path :=
  flat_map (fun p => map (fun to => {| origin := number (caller p); goal := to; graph := graph_of p |})
      (filter (fun to =>
        existsb (fun q => Nat.eqb to (number (caller q))) pairs) (calls (caller p) (called p))))
    pairs.

Definition check_size_change (calls : case -> term -> list nat) (pairs : list site) : bool :=
  let edges := edges_of calls pairs in
  let table := all_paths unifying_fuel edges edges [] in
  forallb (has_path table) edges &&
  forallb (fun p => has_thread p && forallb (has_path table) (longer edges p)) table.

Section Threads.
  Variables (R : system) (guard : case -> term -> Prop) (movers : list case) (s : bool).
  Variables (site_at : nat -> site) (σ : nat -> name -> term).
  Hypothesis chain : is_chain R guard movers s site_at σ.

  (** The graph of the [k + 1] pairs from [m] on. *)
  Fixpoint stretch (m k : nat) : list arc :=
    match k with O => graph_of (site_at m) | S k => join (stretch m k) (graph_of (site_at (S k + m))) end.

  Lemma stretch_split m k l a : In a (stretch m (l + S k)) <-> In a (join (stretch m k) (stretch (S k + m) l)).
  Proof.
    revert a. induction l as [|l IH]; intros [[i j] b]; [easy|]. cbn [stretch Nat.add]. rewrite !in_join.
    setoid_rewrite IH. setoid_rewrite in_join. replace (S (l + S k + m)) with (S (l + S (k + m))) by lia.
    split.
    - intros (? & ? & ? & (? & ? & ? & ? & ? & ->) & ? & ->). rewrite <- orb_assoc. eauto 12.
    - intros (? & ? & ? & ? & (? & ? & ? & ? & ? & ->) & ->). rewrite orb_assoc. eauto 12.
  Qed.

  Let held (n i : nat) : term := argument i (subst (σ n) (source (caller (site_at n)))).

  Lemma arc_lower n i j b :
    In (i, j, b) (graph_of (site_at n)) -> lower R guard movers b (held (S n) j) (held n i).
  Proof.
    intros ([? t] & Ht%indexed_nth & ([? u] & Hu%indexed_nth & H)%in_flat_map)%in_flat_map.
    apply in_map_iff in H as (? & [= -> -> ->] & [_ H]%filter_In).
    destruct (chain n) as [_ [_ Hlow]%reaches_lower].
    apply (lower_trans _ _ _ false b _ _ _ (Hlow j)). unfold held.
    rewrite (argument_subst _ _ _ _ Ht), (argument_subst _ _ _ _ Hu). now apply shrinks_lower.
  Qed.

  Lemma stretch_lower m k : forall i j b,
    In (i, j, b) (stretch m k) -> lower R guard movers b (held (S k + m) j) (held m i).
  Proof.
    induction k as [|k IH]; intros i j b; [apply arc_lower|].
    intros (? & ? & ? & H%IH & H'%arc_lower & ->)%in_join. rewrite orb_comm. eapply lower_trans; eauto.
  Qed.

  Theorem size_change_sound calls pairs m : innermost R || s = true -> check_size_change calls pairs = true ->
    (forall n, listed (calls (caller (site_at n)) (called (site_at n))) (caller (site_at (S n))) = true) ->
    ~ forall n, (m <= n)%nat -> In (site_at n) pairs.
  Proof.
    unfold check_size_change. set (edges := edges_of _ _). generalize (all_paths unifying_fuel edges edges []).
    intros table Hs [Hedges Htable]%andb_prop Hcalls Hpairs. set (at_ := fun n => number (caller (site_at n))).
    assert (Hedge : forall n, (m <= n)%nat ->
      In (Build_path (at_ n) (at_ (S n)) (graph_of (site_at n))) edges).
    { intros n Hn. apply (in_flat _ _ (site_at n)); auto. apply in_map_iff. exists (at_ (S n)). split; auto.
      apply filter_In. split; [apply listed_in, Hcalls|]. apply existsb_exists. exists (site_at (S n)).
      rewrite Nat.eqb_refl. auto. }
    set (colour := fun p x y => origin p = at_ x /\ goal p = at_ y /\
                     forall a, In a (stretch x (y - S x)) <-> In a (graph p)).
    assert (Hhas : forall p x y, has_path table p = true -> colour p x y -> exists q, In q table /\
      colour q x y).
    { intros p x y (q & Hq & [[E%Nat.eqb_eq F%Nat.eqb_eq]%andb_prop H]%andb_prop)%existsb_exists (? & ? & Hp).
      rewrite same_graph_iff in H. exists q. unfold colour. setoid_rewrite Hp.
      intuition congruence || firstorder. }
    destruct (ramsey colour table m) as (p & x & Hp & Hx).
    { intros x y [Hx Hy]. induction Hy as [|y Hy (p & Hp & E & F & H)].
      - apply (Hhas _ _ _ (forallb_in Hedges (Hedge x Hx))). unfold colour. now rewrite Nat.sub_diag.
      - apply (forallb_in Htable), andb_prop in Hp as [_ Hp]. eapply Hhas.
        + apply (forallb_in Hp), in_map_iff. eexists. split; [reflexivity|]. apply filter_In.
          split; [apply (Hedge y); lia|now apply Nat.eqb_eq].
        + split; [|split]; auto. replace (S y - S x)%nat with (S (y - S x)) by lia. cbn [stretch graph].
          replace (S (y - S x) + x)%nat with y by lia. intros [[i j] b]. rewrite !in_join.
          now setoid_rewrite H. }
    apply (forallb_in Htable), andb_prop in Hp as [[Hp%negb_true_iff%not_true_iff_false|Hp]%orb_prop _].
    - destruct (Hx O) as (? & (_ & E & H01) & (_ & _ & H02)), (Hx 1%nat) as (? & (F & _ & H12) & _).
      apply Hp, andb_true_intro. split; [apply Nat.eqb_eq; congruence|]. apply same_graph_iff.
      intros [[i j] b].
      rewrite <- H02. replace (x 2 - S (x 0))%nat with (x 2 - S (x 1) + S (x 1 - S (x 0)))%nat by lia.
      rewrite stretch_split, !in_join. replace (S (x 1 - S (x 0)) + x 0)%nat with (x 1%nat) by lia.
      setoid_rewrite H01. now setoid_rewrite H12.
    - apply existsb_exists in Hp as ([[i j] b] & Ha & [E%Nat.eqb_eq F]%andb_prop). simpl in E, F. subst j b.
      apply (no_descent (lower R guard movers true) (lower R guard movers false) (fun k => held (x k) i) 0).
      + intros ? ? ?. apply (lower_trans _ _ _ true false).
      + intros k _. destruct (Hx k) as (? & (_ & _ & H) & _). apply H, stretch_lower, lower_weak in Ha.
        now replace (S _ + x k)%nat with (x (S k)) in Ha by lia.
      + apply (ready_founded _ _ _ s); auto. apply chain.
      + intros k. exists k. split; auto. destruct (Hx k) as (? & (_ & _ & H) & _).
        apply H, stretch_lower in Ha.
        now replace (S _ + x k)%nat with (x (S k)) in Ha by lia.
  Qed.
End Threads.
