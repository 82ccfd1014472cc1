(** A test that two terms have no common instance. *)

From Meander Require Export Terms.

Definition equations := list (term * term).

Definition solves (θ : name -> term) (todo : equations) : Prop :=
  forall t u, In (t, u) todo -> subst θ t = subst θ u.

Definition eliminate (x : name) (t : term) (todo : equations) : equations :=
  map (fun e => (subst (rebind Var x t) (fst e), subst (rebind Var x t) (snd e))) todo.

(** Robinson's algorithm, which answers whether it fails. Without fuel it does not know. *)
Fixpoint clash (fuel : nat) (todo : equations) : bool :=
  match fuel, todo with
  | S fuel, (Fun f args, Fun g others) :: rest =>
      if same_symbol (f, length args) (g, length others) then clash fuel (combine args others ++ rest)
        else true
  | S fuel, (Var x, t) :: rest | S fuel, (t, Var x) :: rest =>
      if same t (Var x) then clash fuel rest
      else if among x (vars t) then true else clash fuel (eliminate x t rest)
  | _, _ => false
  end.

Lemma subterms_shorter t u : In u (subterms t) -> (length (subterms u) <= length (subterms t))%nat.
Proof.
  induction t as [x|f args IH] using term_induction; intros [<-|H]; auto; [easy|].
  apply in_flat_map in H as (a & Ha & H). apply (IH a Ha) in H.
  apply in_split in Ha as (l & m & ->). simpl. rewrite flat_map_app. simpl. rewrite !app_length. lia.
Qed.

Lemma occurs_check θ x t : In x (vars t) -> θ x = subst θ t -> t = Var x.
Proof.
  destruct t as [y|f args]; simpl; [now intros [->|[]]|]. intros (a & Ha & H)%in_flat_map E.
  apply subterms_var, (subterms_subst θ), subterms_shorter in H. simpl in H. rewrite E in H.
  apply in_split in Ha as (l & m & ->). simpl in H. rewrite map_app, flat_map_app in H. simpl in H.
  rewrite !app_length in H. lia.
Qed.

Lemma clash_sound θ fuel : forall todo, solves θ todo -> clash fuel todo = false.
Proof.
  induction fuel as [|fuel IH]; intros [|[t u] rest] H; auto.
  assert (Hrest : solves θ rest) by (intros ? ? ?; apply H; now right).
  specialize (H t u (or_introl eq_refl)).
  assert (Hvar : forall x v, θ x = subst θ v ->
    (if same v (Var x) then clash fuel rest
     else if among x (vars v) then true else clash fuel (eliminate x v rest)) = false).
  { intros x v E. destruct (same v (Var x)) eqn:Hsame; auto. destruct (among x (vars v)) eqn:Hx.
    - apply among_in, (occurs_check θ), same_eq in Hx; congruence.
    - assert (Hkeep : forall w, subst θ (subst (rebind Var x v) w) = subst θ w).
      { intros w. rewrite subst_subst. apply subst_ext. intros y _. unfold compose, rebind.
        now destruct (Pos.eqb_spec y x) as [->|]. }
      apply IH. intros ? ? ([l r] & [= <- <-] & Hin)%in_map_iff. rewrite !Hkeep. auto. }
  destruct t as [x|f args]; [apply Hvar, H|].
  destruct u as [y|g others]; [apply (Hvar y (Fun f args)); auto|].
  injection H as -> H. cbn [clash]. rewrite (proj2 (same_symbol_eq _ _)).
  - apply IH. intros t u [Hin|Hin]%in_app_or; auto. clear - H Hin. revert others H Hin.
    induction args; intros [|b others]; simpl; try easy. intros [= ? ?] [[= <- <-]|?]; eauto.
  - apply (f_equal (@length _)) in H. rewrite !map_length in H. congruence.
Qed.

Definition unifying_fuel : nat := Pos.to_nat 10000000.

Definition never_overlap (t u : term) : bool :=
  match t, u with
  | Fun f args, Fun g others => negb (same_symbol (f, length args) (g, length others))
  | _, _ => false
  end || clash unifying_fuel [(subst (fun x => Var (xO x)) t, subst (fun x => Var (xI x)) u)].

Global Opaque unifying_fuel.

Theorem never_overlap_sound t u σ τ : never_overlap t u = true -> subst σ t <> subst τ u.
Proof.
  unfold never_overlap. intros [H|H]%orb_prop E.
  - destruct t, u; try easy. injection E as -> E. apply (f_equal (@length _)) in E.
    rewrite !map_length in E. now rewrite E, (proj2 (same_symbol_eq _ _)) in H.
  - rewrite (clash_sound (fun x => match x with xO y => σ y | xI y => τ y | xH => Var x end)) in H; [easy|].
    intros ? ? [[= <- <-]|[]]. now rewrite !subst_subst.
Qed.
