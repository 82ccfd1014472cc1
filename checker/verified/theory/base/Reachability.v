(** Reachability in a finite graph, where a cycle alone does not count. *)

From Meander Require Export Lists.

Section Reachability.
  Context {I : Type} (eqb : I -> I -> bool) (is_goal : I -> bool) (successors : I -> list I).
  Hypothesis eqb_eq : forall i j, eqb i j = true <-> i = j.

  Inductive reaches : I -> Prop :=
  | reaches_now i : is_goal i = true -> reaches i
  | reaches_later i j : In j (successors i) -> reaches j -> reaches i.

  Fixpoint spread (fuel : nat) (known open : list I) : list I :=
    match fuel with
    | O => known
    | S fuel =>
        let '(new, rest) := partition
            (fun i => is_goal i || existsb (fun j => member eqb j known) (successors i)) open in
        if is_empty new then known else spread fuel (new ++ known) rest
    end.

  (** Those of the nodes from which a goal is reached. *)
  Definition reaching (nodes : list I) : list I := spread (length nodes) [] nodes.

  Lemma reaching_sound nodes i : member eqb i (reaching nodes) = true -> reaches i.
  Proof.
    rewrite member_in by auto. unfold reaching. assert (H : forall i, In i [] -> reaches i) by easy.
    revert H. generalize (@nil I) (length nodes). intros known fuel. revert known nodes.
    induction fuel; simpl; intros known open H; auto.
    destruct (partition _ open) as [new rest] eqn:E. destruct (is_empty new); auto.
    apply IHfuel. intros j [Hj|Hj]%in_app_or; auto. clear IHfuel. revert new rest E Hj.
    induction open as [|k open IH]; simpl; intros new rest; [now intros [= <- _]|].
    destruct (partition _ open) as [new' rest']. destruct (_ || _) eqn:Hk; intros [= <- _]; eauto.
    intros [<-|]; eauto. apply orb_prop in Hk as [|(l & ? & ?%member_in)%existsb_exists]; eauto using reaches.
  Qed.
End Reachability.
