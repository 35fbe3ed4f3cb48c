(* The exact laws of the functions. *)

Lemma term_at r e m k : reaches r m k 0 = true -> on r (Rel (At e m k) Eq (shift m k e)).
Proof. intros H n Hn. symmetry. apply (shift_ok m k e). now apply (reaches_ok r m k 0). Qed.

Lemma abs_positive r e : on r (Rel e Ge 0) -> on r (Rel (Call Abs e) Eq e).
Proof. intros H n Hn%H. now apply Rabs_right. Qed.

Lemma abs_negative r e : on r (Rel e Le 0) -> on r (Rel (Call Abs e) Eq (Call Neg e)).
Proof. intros H n Hn%H. now apply Rabs_left1. Qed.

Fixpoint is_whole e := match e with
  | Num _ | Var | Call Floor _ | Factorial _ _ => true
  | Call Neg e | Pow e _ | Power e _ _ => is_whole e
  | Binary (Add | Sub | Mul) x y => is_whole x && is_whole y
  | _ => false end.

Lemma whole_ok e n : is_whole e = true -> exists z, eval e n = IZR z.
Proof.
  induction e as [| | |[]|[]| | | | | |]; cbn [is_whole]; intros H; try discriminate; booleans;
    evaluate; repeat match goal with
    | H : ?c = true, K : ?c = true -> _ |- _ => destruct (K H) as [? ->]; clear K end;
    rewrite ?INR_IZR_INZ, <- ?opp_IZR, <- ?plus_IZR, <- ?minus_IZR, <- ?mult_IZR, ?pow_IZR; eauto.
Qed.

Lemma floor_is r x y : on r (Rel y Le x) /\ on r (Rel x Lt (y + 1)) /\ is_whole y = true ->
  on r (Rel (Call Floor x) Eq y).
Proof.
  premises. destruct (whole_ok y n) as [z E]; [easy|]. rewrite E in *. f_equal.
  unfold Int_part. rewrite <- (up_tech _ z); rewrite ?plus_IZR; lia || lra.
Qed.

(* A product of bases, with each base raised to n. *)
Fixpoint powers w : expr := match w with
  | 1 => 1 | x * y => powers x * powers y | x / y => powers x / powers y | x ^ k => powers x ^ k
  | _ => Power w 1 0 end%E.

Lemma powers_ok w n : eval (powers w) n = eval w n ^ n.
Proof.
  induction w as [[|[]|]| | | |[]| | | | | |]; try reflexivity; cbn [powers]; evaluate.
  - now rewrite pow1.
  - now rewrite IHw1, IHw2, Rpow_mult_distr.
  - unfold Rdiv. now rewrite IHw1, IHw2, Rpow_mult_distr, pow_inv.
  - now rewrite IHw, <- !pow_mult, Nat.mul_comm.
Qed.

Lemma geometric r z m k w :
  on r (Rel (z ^ m) Eq w) /\ on r (Rel z Ne 0) /\ reaches r m k 0 = true ->
  on r (Rel (Power z m k) Eq (powers w * z ^ Z.to_nat k / z ^ Z.to_nat (- k))).
Proof.
  intros (A & B & C) n Hn. specialize (A n Hn); specialize (B n Hn).
  destruct (reaches_ok _ _ _ _ _ C Hn) as [E _]. cbn [holds related] in *; evaluate.
  rewrite powers_ok, <- A, <- pow_mult, <- pow_add.
  replace (m * n + Z.to_nat k)%nat with (index m k n + Z.to_nat (- k))%nat by lia.
  rewrite pow_add. field. now apply pow_nonzero.
Qed.

Lemma alternating r : true = true -> on r (Rel (Power (Num (-1)) 1 0 ^ 2) Eq 1).
Proof.
  intros _ n _. cbn [holds related]; evaluate. rewrite <- pow_mult, Nat.mul_comm. apply pow_1_even.
Qed.

Fixpoint factorial k := match k with O => 1 | S j => Z.of_nat k * factorial j end%Z.

Lemma factorial_ok k : INR (Factorial.fact k) = IZR (factorial k).
Proof.
  induction k; [easy|]. cbn [factorial].
  now rewrite fact_simpl, mult_INR, mult_IZR, IHk, INR_IZR_INZ.
Qed.

Lemma factorial_value r k : true = true ->
  on r (Rel (Factorial 0 k) Eq (Num (factorial (Z.to_nat k)))).
Proof. intros _ n _. apply factorial_ok. Qed.

Lemma factorial_step r m k : reaches r m k 0 = true ->
  on r (Rel (Factorial m (k + 1)) Eq (shift m (k + 1) Var * Factorial m k)).
Proof.
  intros H n Hn. destruct (reaches_ok _ _ _ _ _ H Hn) as [E _]. cbn [holds related]; evaluate.
  rewrite (shift_ok _ _ _ _ (S (index m k n))) by lia.
  replace (index m (k + 1) n) with (S (index m k n)) by (generalize (index_spec m (k + 1) n); lia).
  now rewrite fact_simpl, mult_INR.
Qed.

Lemma root_is r e w : on r (Rel e Eq (w * w)) /\ on r (Rel w Ge 0) -> on r (Rel (Call Sqrt e) Eq w).
Proof. premises. apply sqrt_lem_1; nra. Qed.

Lemma root_squared r e : on r (Rel e Ge 0) -> on r (Rel (Call Sqrt e ^ 2) Eq e).
Proof. intros H n Hn%H. now apply pow2_sqrt, Rge_le. Qed.

(* The logarithm of a product of positive factors, as a sum. *)
Fixpoint logs w : expr := match w with
  | 1 => 0 | x * y => logs x + logs y | x / y => logs x - logs y
  | x ^ k => Num (Z.of_nat k) * logs x
  | Power x (S O) Z0 => Var * logs x
  | Call Sqrt x => logs x / 2
  | Call Exp x => x
  | Factorial m k => Sum (Call Ln Var) 1 m k
  | _ => Call Ln w end%E.

Fixpoint positive_factors known w := match w with
  | Num z => (0 <? z)%Z
  | (x * y)%E | (x / y)%E => positive_factors known x && positive_factors known y
  | Pow x _ | Power x _ _ | Call Sqrt x => positive_factors known x
  | Call Exp _ | Factorial _ _ => true
  | _ => existsb (fun c => implies c (Rel w Gt 0)) known end.

Lemma ln_factorial k : sum_n_m (fun j => ln (INR j)) 1 k = ln (INR (Factorial.fact k)) :> R.
Proof.
  induction k; [rewrite sum_n_m_zero by lia; symmetry; apply ln_1|].
  rewrite sum_n_Sm, IHk, fact_simpl, mult_INR, ln_mult
    by (apply lt_0_INR; lia || apply lt_O_fact) || lia.
  apply Rplus_comm.
Qed.

Lemma logs_ok known w n : (forall c, In c known -> holds c n) ->
  positive_factors known w = true -> 0 < eval w n /\ eval (logs w) n = ln (eval w n).
Proof.
  intros K.
  assert (Known : forall w, existsb (fun c => implies c (Rel w Gt 0)) known = true ->
                            0 < eval w n /\ ln (eval w n) = ln (eval w n)).
  { intros e (c & A%K & B)%existsb_exists. split; [apply (implies_ok _ _ n B A) | easy]. }
  induction w as [z| | |[]|[]| | | | | |]; try exact (Known _); cbn [positive_factors]; intros H;
    booleans; repeat match goal with
    | H : ?c = true, K : ?c = true -> _ |- _ => destruct (K H) as [? ?]; clear K end.
  - apply Z.ltb_lt, IZR_lt in H. split; [easy|]. destruct z as [|[]|]; try easy.
    symmetry; apply ln_1.
  - split; [apply exp_pos | symmetry; apply ln_exp].
  - assert (P := sqrt_lt_R0 _ H0). split; [easy|]. cbn [logs]; evaluate.
    rewrite H1, <- (sqrt_sqrt (eval w n)), ln_mult at 1; lra.
  - cbn [logs]; evaluate. rewrite ln_mult by easy. nra.
  - cbn [logs]; evaluate. rewrite ln_div by easy. split; [now apply Rdiv_lt_0_compat | lra].
  - cbn [logs]; evaluate. rewrite ln_pow, INR_IZR_INZ, H1 by easy. split; [now apply pow_lt | easy].
  - split; [now apply pow_lt|]. destruct m as [|[|]], k; try easy.
    cbn [logs]; evaluate. now rewrite ln_pow, H1.
  - split; [apply INR_fact_lt_0 | apply ln_factorial].
Qed.

Lemma logarithm_is facts r e w :
  on r (Rel e Eq w) /\ positive_factors (usable r facts) w = true ->
  on r (Rel (Call Ln e) Eq (logs w)).
Proof.
  intros [A B] n Hn. destruct (logs_ok _ w n (usable_ok r facts n Hn) B) as [_ E].
  specialize (A n Hn). simpl in *. congruence.
Qed.

Lemma exponential_is facts r e w :
  on r (Rel e Eq (logs w)) /\ positive_factors (usable r facts) w = true ->
  on r (Rel (Call Exp e) Eq w).
Proof.
  intros [A B] n Hn. destruct (logs_ok _ w n (usable_ok r facts n Hn) B) as [P E].
  specialize (A n Hn). simpl in *. now rewrite A, E, exp_ln.
Qed.

Lemma factorial_by_logs r m k : true = true ->
  on r (Rel (Factorial m k) Eq (Call Exp (Sum (Call Ln Var) 1 m k))).
Proof.
  intros _ n _. cbn [holds related]; evaluate.
  rewrite <- (exp_ln _ (INR_fact_lt_0 _)). f_equal. symmetry. apply ln_factorial.
Qed.
