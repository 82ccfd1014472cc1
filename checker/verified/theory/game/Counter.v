(** The game of one token, which is a counter. *)

From Meander Require Export Embedding.

Section Counter.
  Context {A : Type} (l : dist A) (shift : A -> Z).
  Hypothesis Hl : distribution l.

  Definition moved (c : nat) (o : A) : list nat :=
    if (0 <=? Z.of_nat c + shift o)%Z then [Z.to_nat (Z.of_nat c + shift o)] else [].

  Definition count_round (c : nat) : dist (list nat) := dmap (moved c) l.

  Lemma count_round_fair c : distribution (count_round c).
  Proof. now apply distribution_dmap. Qed.

  Theorem counter_game strict c :
    all l (fun o => 0 <= shift o)%Z \/ drifts strict (mean l (fun o => inject_Z (shift o))) ->
    bad strict (goes_on count_round [c]).
  Proof.
    assert (Hany : forall ks : list nat, Forall (fun _ => True) ks) by (intros; now apply Forall_forall).
    intros [H|H].
    - apply bad_weaken, (endless_game _ count_round_fair (fun _ => True)); auto.
      intros k _. apply all_dmap. intros p o Ho%H. split; auto. unfold moved.
      destruct (Z.leb_spec 0 (Z.of_nat k + shift o)); [easy|lia].
    - set (Δ := fun o => inject_Z (shift o)).
      apply (drifting_game _ count_round_fair (fun _ => True) (fun c => of_nat c + 1) [dmap Δ l]); auto.
      + intros d [<-|[]]. now rewrite mean_dmap.
      + intros k _. exists A, l, (moved k), Δ. split; auto. split; [now left|]. intros p o _. split; auto.
        unfold moved, Δ, of_nat. destruct (Z.leb_spec 0 (Z.of_nat k + shift o)); simpl.
        * rewrite Z2Nat.id, inject_Z_plus by auto. lra.
        * assert (Hneg : inject_Z (Z.of_nat k + shift o) <= -1) by (unfold Qle; simpl; lia).
          rewrite inject_Z_plus in Hneg. lra.
      + pose proof (of_nat_nonneg c). lra.
  Qed.

  Lemma placed_moved R (stands : nat -> term -> Prop) c o t :
    (forall c', Z.of_nat c' = Z.of_nat c + shift o -> stands c' t)%Z -> placed R stands (moved c o) t.
  Proof.
    intros H. unfold moved. destruct (Z.leb_spec 0 (Z.of_nat c + shift o)); [|easy]. apply placed_one, H. lia.
  Qed.
End Counter.
