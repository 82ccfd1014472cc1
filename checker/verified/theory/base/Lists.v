(** Lists, and Boolean tests on them. *)

From Coq Require Export Bool Lia Lqa Qpower.
From Meander Require Export Statement.

(** Splits each hypothesis [_ && _ = true]. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

Lemma forallb_in {A} {test : A -> bool} {l a} : forallb test l = true -> In a l -> test a = true.
Proof. rewrite forallb_forall. auto. Qed.

Definition member {A} (eqb : A -> A -> bool) (a : A) (l : list A) : bool := existsb (eqb a) l.

Lemma member_in {A} (eqb : A -> A -> bool) a l :
  (forall a b, eqb a b = true <-> a = b) -> member eqb a l = true <-> In a l.
Proof.
  intros Heq. unfold member. rewrite existsb_exists. split.
  - intros (b & Hb & E). apply Heq in E. now subst.
  - intros H. exists a. now rewrite Heq.
Qed.

Definition among : name -> list name -> bool := member Pos.eqb.

Lemma among_in x l : among x l = true <-> In x l.
Proof. apply member_in, Pos.eqb_eq. Qed.

Definition distinct : list name -> list name := nodup Pos.eq_dec.

Definition count (x : name) (l : list name) : nat := count_occ Pos.eq_dec l x.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

(** The test holds between each element and each later one. *)
Fixpoint pairwise {A} (test : A -> A -> bool) (l : list A) : bool :=
  match l with [] => true | a :: rest => forallb (test a) rest && pairwise test rest end.

Fixpoint update {A} (l : list A) (i : nat) (change : A -> A) : list A :=
  match l, i with
  | [], _ => []
  | a :: rest, O => change a :: rest
  | a :: rest, S i => a :: update rest i change
  end.

Lemma update_split {A} (l : list A) i a :
  nth_error l i = Some a ->
  exists before after, l = before ++ a :: after /\ i = length before /\
    forall change, update l i change = before ++ change a :: after.
Proof.
  revert i. induction l as [|b l IH]; intros [|i] H; try discriminate; simpl in H.
  - injection H as ->. now exists [], l.
  - destruct (IH _ H) as (before & after & -> & -> & E). exists (b :: before), after.
    repeat split. intros change. simpl. now rewrite E.
Qed.

Lemma nth_update {A} (l : list A) i j change :
  nth_error (update l i change) j =
  if Nat.eqb i j then option_map change (nth_error l j) else nth_error l j.
Proof.
  revert i j. induction l as [|a l IH]; intros [|i] [|j]; simpl; auto. now destruct (Nat.eqb i j).
Qed.

Fixpoint lookup {A} (entries : list (name * A)) (x : name) : option A :=
  match entries with
  | [] => None
  | (y, a) :: rest => if Pos.eqb x y then Some a else lookup rest x
  end.

Lemma lookup_in {A} (entries : list (name * A)) x :
  match lookup entries x with Some a => In (x, a) entries | None => ~ In x (map fst entries) end.
Proof.
  induction entries as [|[y a] rest IH]; simpl; auto.
  destruct (Pos.eqb_spec x y); [subst; auto|]. destruct (lookup rest x); intuition.
Qed.

Lemma flat_map_map {A B C} (f : A -> B) (g : B -> list C) l :
  flat_map g (map f l) = flat_map (fun a => g (f a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma in_flat {A B} (f : A -> list B) l a b : In a l -> In b (f a) -> In b (flat_map f l).
Proof. intros. apply in_flat_map. eauto. Qed.

Lemma count_app x l m : count x (l ++ m) = (count x l + count x m)%nat.
Proof. apply count_occ_app. Qed.

Lemma count_zero x l : count x l = O <-> ~ In x l.
Proof. symmetry. apply count_occ_not_In. Qed.

Lemma count_flat_map {A} x (f : A -> list name) l :
  count x (flat_map f l) = list_sum (map (fun a => count x (f a)) l).
Proof. induction l; simpl; auto. rewrite count_app. congruence. Qed.

Lemma in_list_sum {A} (f : A -> nat) l a : In a l -> (f a <= list_sum (map f l))%nat.
Proof. induction l; simpl; [easy|]. intros [->|H]; [|apply IHl in H]; lia. Qed.
