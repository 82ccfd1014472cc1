(** Cases under which a value falls can be removed. *)

From Meander Require Export Cases.

(** A case by its number, and the outcome that falls, if it is not the mean. *)
Definition removal := (nat * option nat)%type.

Definition each_removal (removed : list removal) (live : list case) (test : case -> option nat -> bool) :=
  forallb (fun c => forallb (fun r => if Nat.eqb (number c) (fst r) then test c (snd r)
    else true) removed) live.

Definition all_on_average (removed : list removal) (live : list case) : bool :=
  forallb (listed (map fst (filter (fun r : removal => if snd r then false else true) removed))) live.

Lemma removal_gap R live removed test (V : term -> Q) (ready : case -> list frame -> (name -> term) -> Prop) :
  each_removal removed live test = true ->
  (forall c o, In c live -> test c o = true -> exists g, 0 < g /\ forall C σ, applies R c σ -> ready c C σ ->
     mean (focus (results c) o) (fun r => V (plug C (subst σ r))) + g <= V (plug C (subst σ (source c)))) ->
  exists γ, 0 < γ /\ forall c, In c live -> forall r, In r removed -> number c = fst r -> forall C σ,
    let t := plug C (subst σ (source c)) in
    let d := dmap (fun r => plug C (subst σ r)) (results c) in
    applies R c σ -> ready c C σ -> falls γ V t d /\ (snd r = None -> mean d V + γ <= V t).
Proof.
  intros tested drops. apply small_some, small_all. intros c Hc. apply small_all. intros [i o] Hr.
  cbn [fst snd].
  pose proof (forallb_in (forallb_in tested Hc) Hr) as H. cbn [fst snd] in H.
  destruct (Nat.eqb_spec (number c) i); [|now exists 1]. destruct (drops c o Hc H) as (g & Hg & Hdrop).
  destruct (focus_falls (results c) o g Hg) as (γ & ? & Hγ). exists γ. split; auto.
  intros δ [? Hδ]%Hγ _ C σ Hσ HI. specialize (Hdrop C σ Hσ HI). split; [eauto|].
  intros ->. rewrite mean_dmap. simpl in Hdrop. lra.
Qed.

Section Removal.
  Variables (R : system) (live : list case) (removed : list removal) (I : term -> Prop) (V : term -> Q).
  Variable test : case -> option nat -> bool.
  Hypothesis tested : each_removal removed live test = true.
  Hypothesis nonneg : forall t, 0 <= V t.
  Hypothesis keeps : forall t d, I t -> moves R live t d -> all d I /\ mean d V <= V t.
  Hypothesis drops : forall c o, In c live -> test c o = true -> exists g, 0 < g /\
    forall C σ, applies R c σ -> I (plug C (subst σ (source c))) ->
      mean (focus (results c) o) (fun r => V (plug C (subst σ r))) + g <= V (plug C (subst σ (source c))).

  Theorem removal_ends :
    (forall t, ends (moves R (without (map fst removed) live)) false t) ->
    forall t, I t -> ends (moves R live) false t.
  Proof.
    destruct (removal_gap _ _ _ _ _ _ tested drops) as (γ & Hγ & H).
    intros Hrest. apply (falling_ends _ _ I V γ Hγ nonneg Hrest).
    intros t d Ht Hd. destruct (keeps t d Ht Hd). repeat split; auto. destruct Hd as [C c σ Hc Hσ _].
    destruct (listed (map fst removed) c) eqn:E.
    - right. apply listed_in, in_map_iff in E as (r & E & Hr). now apply (H c Hc r).
    - left. constructor; auto. apply filter_In. now rewrite E.
  Qed.

  Theorem removal_in_time :
    all_on_average removed live = true -> forall t, I t -> ends_in_time (moves R live) t.
  Proof.
    destruct (removal_gap _ _ _ _ _ _ tested drops) as (γ & Hγ & H).
    intros Hall. apply (falling_in_time _ I V γ Hγ nonneg).
    intros t d Ht Hd. split; [now apply (keeps t)|]. destruct Hd as [C c σ Hc Hσ _].
    pose proof (forallb_in Hall Hc) as (r & E & [Hr Ho]%filter_In)%listed_in%in_map_iff.
    apply (H c Hc r); auto. now destruct (snd r).
  Qed.
End Removal.
