(** The subterms of a case's outcomes, by the keys with which a certificate names them. *)

From Meander Require Export Calls.

Fixpoint places (t : term) : list (position * term) :=
  ([], t) ::
  match t with
  | Var _ => []
  | Fun _ args =>
      (fix go args i :=
         match args with
         | [] => []
         | a :: rest => map (fun o => (i :: fst o, snd o)) (places a) ++ go rest (S i)
         end) args O
  end.

Lemma places_subterms t : map snd (places t) = subterms t.
Proof.
  induction t as [x|f args IH] using term_induction; simpl; auto. f_equal. generalize O.
  induction args; intros i; simpl; auto. rewrite map_app, map_map, IHargs, <- IH; auto with datatypes.
Qed.

Lemma numbered_snd d : forall i, dmap snd (numbered i d) = d.
Proof. induction d as [|[p t] d IH]; intros i; simpl; congruence. Qed.

(** The number of a case, the index of an outcome, and then a position. *)
Definition key := list nat.

Definition key_of (c : case) (outcome : nat) (π : position) : key := number c :: outcome :: π.

Fixpoint same_key (k l : key) : bool :=
  match k, l with [], [] => true | i :: k, j :: l => Nat.eqb i j && same_key k l | _, _ => false end.

Record site := { caller : case; site_key : key; called : term }.

Definition sites (c : case) : list site :=
  flat_map (fun o => map (fun u => {| caller := c; site_key := key_of c (fst (snd o)) (fst u);
    called := snd u |})
                       (places (snd (snd o))))
    (numbered 0 (results c)).

Lemma sites_complete c p r t :
  In (p, r) (results c) -> In t (subterms r) -> exists s, In s (sites c) /\ caller s = c /\ called s = t.
Proof.
  rewrite <- (numbered_snd (results c) 0), <- places_subterms.
  intros (o & Ho & ->)%in_dmap (u & <- & Hu)%in_map_iff. eexists. split.
  - eapply in_flat; [exact Ho|]. apply in_map_iff. exists u. split; [reflexivity|auto].
  - easy.
Qed.

Definition named (keys : list key) (s : site) : bool := member same_key (site_key s) keys.
