(** Terms that use only the symbols of the rules, and start terms. *)

From Meander Require Export Steps.

Section Signature.
  Variable R : system.

  Definition native (t : term) : Prop := incl (symbols t) (signature R).

  Definition is_native (t : term) : bool :=
    let known := signature R in forallb (fun f => member same_symbol f known) (symbols t).

  Lemma is_native_sound t : is_native t = true -> native t.
  Proof. intros H f Hf. apply (member_in same_symbol), (forallb_in H Hf). apply same_symbol_eq. Qed.

  Definition binds_native (entries : bindings) : bool := forallb (fun e => is_native (snd e)) entries.

  Lemma native_image entries t : binds_native entries = true -> native t -> native (subst (image entries) t).
  Proof.
    intros H Ht f [Hf|[x Hf]]%symbols_subst; auto. revert Hf. apply image_cases; [easy|].
    intros u Hu. apply is_native_sound, (forallb_in H Hu).
  Qed.

  Lemma native_lhs r : In r (rules R) -> native (lhs r).
  Proof. intros H f Hf. apply (in_flat _ _ r); auto. simpl. auto with datatypes. Qed.

  Definition is_defined (f : name * nat) : bool := member same_symbol f (defined R).

  Definition is_start (from : start) (t : term) : bool :=
    match from with
    | AllTerms => is_native t
    | BasicTerms =>
        is_native t && existsb is_defined (head t) &&
        forallb (fun f => negb (is_defined f)) (flat_map symbols (arguments t))
    | OneTerm u => matches u t && matches t u
    end.

  Lemma is_start_sound from t : is_start from t = true -> starts R from t.
  Proof.
    assert (E : forall f, is_defined f = true <-> In f (defined R))
      by (intros; apply member_in, same_symbol_eq).
    destruct from; simpl; intros H; split_tests.
    - now apply is_native_sound.
    - split; [now apply is_native_sound|]. split.
      + apply existsb_exists in H1 as (f & ? & ?%E). eauto.
      + intros f Hf%(forallb_in H0) N%E. now rewrite N in Hf.
    - split; now apply matches_iff.
  Qed.
End Signature.
