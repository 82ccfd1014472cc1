(** A value that does not rise on average cannot fall for ever. *)

From Meander Require Export Processes.

(** It holds of all positive numbers that are small enough. *)
Definition small (H : Q -> Prop) : Prop := exists γ, 0 < γ /\ forall δ, 0 < δ <= γ -> H δ.

Lemma small_all {A} (l : list A) (H : A -> Q -> Prop) :
  (forall a, In a l -> small (H a)) -> small (fun δ => forall a, In a l -> H a δ).
Proof.
  induction l as [|a l IH]; intros Hl; [now exists 1|].
  destruct IH as (γ & ? & Hγ); auto with datatypes. destruct (Hl a) as (β & ? & Hβ); auto with datatypes.
  destruct (Qlt_le_dec γ β); [exists γ|exists β]; split; auto;
    (intros δ ? b [<-|Hb]; [apply Hβ|apply Hγ]; auto; lra).
Qed.

Lemma small_some H : small H -> exists γ, 0 < γ /\ H γ.
Proof. intros (γ & ? & Hγ). exists γ. split; auto. apply Hγ. lra. Qed.

Definition falls (γ : Q) (V : term -> Q) (t : term) (d : dist term) : Prop :=
  mean d V + γ <= V t \/ exists p u, In (p, u) d /\ γ <= p /\ V u + γ <= V t.

(** Concave, and 1 from 1 on. *)
Definition bent (v : Q) : Q := if Qlt_le_dec v 1 then 2 * v - v * v else 1.

Lemma square_nonneg x : 0 <= x * x.
Proof. nra. Qed.

Lemma bent_tangent v u g : v < 1 -> 0 <= g -> bent u <= bent v + 2 * (1 - v + g) * (u - v) + g * g.
Proof.
  intros. unfold bent. destruct (Qlt_le_dec v 1); [|lra]. destruct (Qlt_le_dec u 1).
  - pose proof (square_nonneg (u - v + g)). lra.
  - pose proof (square_nonneg (1 - v + g)). assert (0 <= (1 - v + g) * (u - 1)) by nra. lra.
Qed.

Lemma bent_range v : 0 <= v -> 0 <= bent v <= 2 * v.
Proof. unfold bent. destruct (Qlt_le_dec v 1); nra. Qed.

Lemma bent_mean (d : dist term) V v g :
  distribution d -> v < 1 -> 0 <= g -> mean d V + g <= v -> mean d (fun u => bent (V u)) + g * g <= bent v.
Proof.
  intros Hd Hv Hg H. rewrite (mean_below d (bent v - 2 * (1 - v + g) * v + g * g) (2 * (1 - v + g)) V); auto.
  - assert (0 <= (1 - v + g) * (v - g - mean d V)) by nra. nra.
  - intros p u _. pose proof (bent_tangent v (V u) g Hv Hg). lra.
Qed.

Lemma bent_outcome (d : dist term) V v g p u :
  distribution d -> v < 1 -> 0 <= g -> mean d V <= v -> In (p, u) d -> V u + g <= v ->
  mean d (fun u => bent (V u)) + p * (g * g) <= bent v.
Proof.
  intros Hd Hv Hg H Hu Hfall. assert (0 < p) by (eapply weights_positive; eauto).
  set (gap := fun u => (bent v - 2 * (1 - v) * v + 2 * (1 - v) * V u) + -1 * bent (V u)).
  assert (Hpart : p * gap u <= mean d gap).
  { apply mean_part; auto. intros q w _. pose proof (bent_tangent v (V w) 0 Hv (Qle_refl 0)). unfold gap.
    lra. }
  assert (g * g <= gap u) by (pose proof (bent_tangent v (V u) g Hv Hg); unfold gap; nra).
  unfold gap at 2 in Hpart. rewrite mean_plus, mean_affine, mean_scale in Hpart by auto.
  assert (p * (g * g) <= p * gap u) by nra. nra.
Qed.

Section Supermartingale.
  Variables (P rest : process) (I : term -> Prop) (V : term -> Q).
  Hypothesis keeps : forall t d, I t -> P t d -> all d I.
  Hypothesis rest_ends : forall t, ends rest false t.

  Lemma lasts_below δ :
    0 < δ -> (forall t, 0 <= V t) ->
    (forall t d, I t -> V t < 1 -> P t d -> mean d V <= V t /\ (rest t d \/ mean d V + 2 * δ <= V t)) ->
    forall a t, 0 < a -> I t -> lasts_at_most P t (V t + a).
  Proof.
    intros Hδ HV Hstep a. destruct (multiples_exceed (1 - a) δ Hδ) as [k Hk]. revert a Hk.
    induction k as [|k IH]; intros a Hk t Ha Ht.
    { apply lasts_one. rewrite of_nat_O in Hk. specialize (HV t). lra. }
    rewrite of_nat_S in Hk. assert (exists η, 0 < η /\ η <= a /\ η <= δ) as (η & Hη & ? & ?).
    { destruct (Qlt_le_dec a δ); [exists a|exists δ]; lra. }
    destruct (rest_ends t η Hη) as [m Hm].
    apply lasts_weaken with (a - η + (V t + worst rest false m t)); [|lra]. clear Hm. revert t Ht.
    induction m as [|m IHm]; intros t Ht; pose proof (HV t); [apply lasts_one; rewrite worst_O; simpl; lra|].
    pose proof (worst_nonneg rest false (S m) t). destruct (Qlt_le_dec (V t) 1); [|apply lasts_one; lra].
    apply lasts_step; [lra|]. intros d Hd. destruct (Hstep t d) as [Hle [Hrest|Hfall]]; auto.
    - eexists. split; [intros p u Hu; eapply IHm, keeps; eauto|]. cbv beta.
      rewrite mean_plus, mean_const, mean_plus by eauto.
      apply (worst_step rest false m) in Hrest. simpl in Hrest. lra.
    - exists (fun u => V u + (a + δ)). split; [intros p u Hu; apply IH; try lra; eapply keeps; eauto|].
      rewrite mean_plus, mean_const by eauto. lra.
  Qed.
End Supermartingale.

Theorem falling_ends (P rest : process) (I : term -> Prop) V γ :
  0 < γ -> (forall t, 0 <= V t) -> (forall t, ends rest false t) ->
  (forall t d, I t -> P t d -> all d I /\ mean d V <= V t /\ (rest t d \/ falls γ V t d)) ->
  forall t, I t -> ends P false t.
Proof.
  intros Hγ HV Hrest Hstep t Ht ε Hε. simpl in Hε. pose proof (HV t).
  assert (exists κ, 0 < κ /\ 4 * (κ * V t) <= ε) as (κ & Hκ & Hsmall).
  { exists (ε / (4 * V t + 1)). assert (ε == ε / (4 * V t + 1) * (4 * V t + 1)) by (field; lra). nra. }
  assert (Hg : 0 < κ * γ) by nra. assert (Hgg : 0 < κ * γ * (κ * γ)) by (now apply Qmult_lt_0_compat).
  assert (exists δ, 0 < δ /\ 2 * δ <= κ * γ * (κ * γ) /\ 2 * δ <= γ * (κ * γ * (κ * γ))) as (δ & ? & ? & ?).
  { revert Hgg. generalize (κ * γ * (κ * γ)). intros g ?.
    destruct (Qlt_le_dec γ 1); [exists (γ * g * (1 # 2))|exists (g * (1 # 2))]; nra. }
  assert (Hpos : forall u, 0 <= κ * V u) by (intros u; apply Qmult_le_0_compat; auto; lra).
  apply lasts_weaken with (bent (κ * V t) + ε * (1 # 2)); [|pose proof (bent_range _ (Hpos t)); lra].
  apply (lasts_below P rest I (fun u => bent (κ * V u))) with δ; auto; try lra.
  - intros u d Hu Hd. now apply (Hstep u).
  - intros u. now apply bent_range.
  - intros u d Hu Hlow Hd. destruct (Hstep u d Hu Hd) as (_ & Hle & Hfall). apply next_distribution in Hd.
    assert (Hv : κ * V u < 1) by (unfold bent in Hlow; destruct (Qlt_le_dec (κ * V u) 1); lra).
    assert (Hscale : forall x y, x <= y -> κ * x <= κ * y) by (intros; now apply Qmult_le_l).
    apply Hscale in Hle. pose proof (mean_scale d κ V). split.
    + rewrite <- (bent_mean d (fun u => κ * V u) (κ * V u) 0); auto; lra.
    + destruct Hfall as [|[Hfall%Hscale|(p & w & Hw & Hp & Hfall%Hscale)]]; auto; right.
      * rewrite <- (bent_mean d (fun u => κ * V u) (κ * V u) (κ * γ)); auto; lra.
      * rewrite <- (bent_outcome d (fun u => κ * V u) (κ * V u) (κ * γ) p w); auto; try lra.
        apply (Qmult_le_r _ _ _ Hgg) in Hp. lra.
Qed.

Theorem falling_in_time (P : process) (I : term -> Prop) V γ :
  0 < γ -> (forall t, 0 <= V t) -> (forall t d, I t -> P t d -> all d I /\ mean d V + γ <= V t) ->
  forall t, I t -> ends_in_time P t.
Proof.
  intros Hγ HV Hstep t Ht. exists (/ γ * V t). intros n. revert t Ht.
  assert (0 < / γ) by now apply Qinv_lt_0_compat. assert (/ γ * γ == 1) by (field; lra).
  induction n as [|n IH]; intros t Ht; pose proof (HV t); [rewrite worst_O; simpl; nra|].
  apply worst_le; [nra|]. intros d Hd. destruct (Hstep t d Ht Hd) as [HI Hle].
  rewrite (mean_below d 0 (/ γ) V); eauto; [simpl; nra|]. intros p u Hu%HI%IH. lra.
Qed.

(** The outcome that a removal names, or all of them. *)
Definition focus {A} (d : dist A) (outcome : option nat) : dist A :=
  match outcome with
  | Some i => match nth_error d i with Some (_, a) => [(1, a)] | None => d end
  | None => d
  end.

Lemma focus_distribution {A} (d : dist A) o : distribution d -> distribution (focus d o).
Proof. destruct o as [i|]; simpl; auto. destruct (nth_error d i) as [[]|]; auto using certain. Qed.

Lemma focus_all {A} (d : dist A) o H : all d H -> all (focus d o) H.
Proof.
  destruct o as [i|]; simpl; auto. destruct (nth_error d i) as [[p a]|] eqn:E; auto.
  intros Hd q b [[= _ <-]|[]]. eauto using nth_error_In.
Qed.

Lemma focus_falls {A} (d : dist A) o g : 0 < g ->
  small (fun γ => γ <= g /\ forall V t h, distribution d ->
           mean (focus d o) (fun a => V (h a)) + g <= V t -> falls γ V t (dmap h d)).
Proof.
  intros Hg. destruct (small_all d (fun o γ => 0 < fst o -> γ <= fst o)) as (β & Hβ & H).
  { intros [p a] _. simpl. destruct (Qlt_le_dec 0 p); [exists p|exists 1]; split; intros; lra. }
  assert (exists γ, 0 < γ /\ γ <= β /\ γ <= g) as (γ & ? & ? & ?).
  { destruct (Qlt_le_dec β g); [exists β|exists g]; lra. }
  exists γ. split; auto. intros δ ?. split; [lra|]. intros V t h Hd. unfold focus, falls. rewrite mean_dmap.
  destruct o as [i|]; [destruct (nth_error d i) as [[p a]|] eqn:E|]; try (left; lra).
  apply nth_error_In in E. simpl. right. exists p, (h a). rewrite in_dmap. repeat split; eauto; [|lra].
  apply (H δ ltac:(lra) _ E). eapply Hd, E.
Qed.
