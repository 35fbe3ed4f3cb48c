(* Taylor's formula for ln, exp and sqrt, with the remainder as a bounded unknown. *)

Definition rest f main size := Call Hold ((f - main) / size).

(* Where size = 0 the bound makes f = main, and the value of the unknown does not matter. *)
Lemma with_rest f main size c n :
  0 <= eval c n -> Rabs (eval f n - eval main n) <= eval c n * Rabs (eval size n) ->
  holds (Rel f Eq (main + rest f main size * size)) n /\
  holds (Within (rest f main size) (Call Neg c) c) n.
Proof.
  unfold rest. cbn [holds related]; evaluate. intros C H.
  destruct (Req_dec (eval size n) 0) as [E|E].
  - rewrite E, Rabs_R0 in *. apply Rabs_le_between in H. unfold Rdiv. rewrite Rinv_0. lra.
  - split; [now field|]. apply Rabs_le_between. rewrite Rabs_div by easy.
    apply Rle_div_l; [now apply Rabs_pos_lt | easy].
Qed.

Lemma mean_value f df x : (forall t, Rmin 0 x <= t <= Rmax 0 x -> is_derive f t (df t)) -> x <> 0 ->
  exists t, (0 < t < x \/ x < t < 0) /\ f x - f 0 = df t * x.
Proof.
  intros D X. unfold Rmin, Rmax in D.
  destruct (Rle_dec 0 x); [destruct (MVT_cor2 f df 0 x) as (t & E & T)
                          | destruct (MVT_cor2 f df x 0) as (t & E & T)];
    try lra; try (intros; apply is_derive_Reals, D; lra); exists t; lra.
Qed.

(* v + v^2/2 + ... + v^k/k *)
Fixpoint log_series v k : expr :=
  match k with O => 0 | S j => log_series v j + v ^ k / Num (Z.of_nat k) end.
Definition log_sum k (x : R) : R := sum_n_m (fun j => x ^ j / INR j) 1 k.

Lemma log_sum_0 x : log_sum 0 x = 0.
Proof. unfold log_sum. now rewrite sum_n_m_zero by lia. Qed.
Lemma log_sum_S k x : log_sum (S k) x = log_sum k x + x ^ S k / INR (S k).
Proof. unfold log_sum. now rewrite sum_n_Sm by lia. Qed.

Lemma log_remainder k x : x < 1 -> exists t, (t <= 0 \/ t <= x) /\
  - ln (1 - x) - log_sum k x = x ^ S k / (INR (S k) * (1 - t)).
Proof.
  intros X. pose (F k t := - ln (1 - t) - log_sum k t).
  assert (P : forall j, 0 < INR (S j)) by (intros; apply lt_0_INR; lia).
  assert (Z : F k 0 = 0).
  { unfold F. rewrite Rminus_0_r, ln_1. induction k; [rewrite log_sum_0 | rewrite log_sum_S, pow_i];
      lia || lra. }
  assert (D : forall t, t < 1 -> is_derive (F k) t (t ^ k / (1 - t))).
  { clear Z. intros t T. unfold F. induction k.
    - apply (is_derive_ext (fun t => - ln (1 - t))); [intros; rewrite log_sum_0; simpl; ring|].
      auto_derive; [lra | field; lra].
    - apply (is_derive_ext (fun t => F k t - t ^ S k / INR (S k)));
        [intros; unfold F; rewrite log_sum_S; simpl; ring|].
      replace (t ^ S k / (1 - t)) with (t ^ k / (1 - t) - t ^ k) by (simpl; field; lra).
      apply @is_derive_minus; [easy|]. specialize (P k). auto_derive; [easy|].
      simpl in *; field; lra. }
  fold (F k x). destruct (Req_dec x 0) as [->|N].
  { exists 0. rewrite Z, pow_i by lia. lra. }
  destruct (mean_value (fun t => x ^ S k * F k t - F k x * t ^ S k)
             (fun t => x ^ S k * (t ^ k / (1 - t)) - F k x * (INR (S k) * 1 * t ^ k)) x)
    as (t & T & E); [|easy|].
  { intros t T. apply @is_derive_minus; apply is_derive_scal.
    - apply D. unfold Rmax in T. destruct Rle_dec; lra.
    - apply (is_derive_pow (fun t => t) (S k) t 1), @is_derive_id. }
  exists t. split; [lra|]. rewrite Z, pow_i in E by lia. specialize (P k).
  assert (t ^ k <> 0) by (apply pow_nonzero; lra).
  apply (Rmult_eq_reg_r (INR (S k) * t ^ k * x));
    [|repeat apply Rmult_integral_contrapositive_currified; lra].
  transitivity (x ^ S k * (t ^ k / (1 - t)) * x); [lra | field; lra].
Qed.

Lemma log_error k x c : x < 1 -> 1 <= c -> 1 <= c * (1 - x) ->
  Rabs (- ln (1 - x) - log_sum k x) <= c / INR (S k) * Rabs (x ^ S k).
Proof.
  intros X C D. destruct (log_remainder k x X) as (t & T & ->).
  assert (P : 0 < INR (S k)) by (apply lt_0_INR; lia).
  assert (Q : 0 < INR (S k) * (1 - t)) by nra.
  rewrite Rabs_div, (Rabs_pos_eq (_ * _)) by lra. apply Rle_div_l; [easy|].
  replace (c / _ * _ * _) with (c * (1 - t) * Rabs (x ^ S k)) by (field; lra).
  assert (1 <= c * (1 - t)) by nra. generalize (Rabs_pos (x ^ S k)). nra.
Qed.

Definition log_rest v k := rest (Call Ln (1 - v)) (Call Neg (log_series v k)) (v ^ S k).

Lemma log_taylor r v k : on r (Rel v Lt (1 / 2)) ->
  on r (Rel (Call Ln (1 - v)) Eq (Call Neg (log_series v k) + log_rest v k * v ^ S k)) /\
  on r (Within (log_rest v k) (Call Neg (2 / Num (Z.of_nat (S k)))) (2 / Num (Z.of_nat (S k)))).
Proof.
  intros H. assert (E : forall n, eval (log_series v k) n = log_sum k (eval v n)).
  { intros n. induction k; [now rewrite log_sum_0|].
    cbn [log_series]; evaluate. now rewrite log_sum_S, IHk, INR_IZR_INZ. }
  split; intros n Hn%H; simpl in Hn; apply (with_rest _ _ _ (2 / Num (Z.of_nat (S k))));
    evaluate; rewrite <- INR_IZR_INZ.
  1,3: apply Rdiv_le_0_compat; [lra | apply lt_0_INR; lia].
  all: rewrite E, <- Rabs_Ropp; eapply Rle_trans, (log_error k _ 2); try lra; right; f_equal; ring.
Qed.

Definition log_value r v k H := proj1 (log_taylor r v k H).
Definition log_bound r v k H := proj2 (log_taylor r v k H).

(* 1 + u + ... + u^(k-1)/(k-1)! *)
Fixpoint exp_series u k : expr :=
  match k with O => 0 | S j => exp_series u j + u ^ j / Num (factorial j) end.
Fixpoint exp_sum k x :=
  match k with O => 0 | S j => exp_sum j x + x ^ j / INR (Factorial.fact j) end.

Lemma exp_error k : forall x, x <= 1 / 2 -> Rabs (exp x - exp_sum k x) <= 2 * Rabs (x ^ k).
Proof.
  induction k; intros x X.
  { simpl. rewrite Rminus_0_r, Rabs_R1, Rabs_pos_eq by (left; apply exp_pos).
    assert (exp x * exp (- x) = 1) by now rewrite <- exp_plus, Rplus_opp_r, exp_0.
    generalize (exp_ineq1_le (- x)) (exp_pos x). nra. }
  assert (Z : exp_sum (S k) 0 = 1).
  { clear IHk. induction k; [simpl; lra|]. cbn [exp_sum] in *. rewrite IHk, pow_i by lia. lra. }
  assert (D : forall t, is_derive (exp_sum (S k)) t (exp_sum k t)).
  { clear. intros t. induction k; [simpl; auto_derive; easy|].
    apply (is_derive_plus (exp_sum (S k)) (fun t => t ^ S k / INR (Factorial.fact (S k)))); [easy|].
    rewrite fact_simpl, mult_INR. assert (0 < INR (S k)) by (apply lt_0_INR; lia).
    auto_derive; [easy|]. generalize (INR_fact_lt_0 k). simpl in *; intros; field; lra. }
  destruct (Req_dec x 0) as [->|N].
  { rewrite Z, exp_0, Rminus_eq_0, Rabs_R0. generalize (Rabs_pos (0 ^ S k)). lra. }
  destruct (mean_value (fun t => exp t - exp_sum (S k) t) (fun t => exp t - exp_sum k t) x)
    as (t & T & E); [intros; apply @is_derive_minus; [apply is_derive_exp | apply D] | easy |].
  rewrite Z, exp_0, Rminus_eq_0, Rminus_0_r in E. rewrite E. cbn [pow]. rewrite !Rabs_mult.
  assert (Rabs (t ^ k) <= Rabs (x ^ k)).
  { rewrite <- !RPow_abs. apply pow_incr. split_Rabs; lra. }
  generalize (IHk t ltac:(lra)) (Rabs_pos x). nra.
Qed.

Definition exp_rest u k := rest (Call Exp u) (exp_series u k) (u ^ k).

Lemma exp_taylor r u k : on r (Rel u Lt (1 / 2)) ->
  on r (Rel (Call Exp u) Eq (exp_series u k + exp_rest u k * u ^ k)) /\
  on r (Within (exp_rest u k) (Call Neg 2) 2).
Proof.
  intros H. assert (E : forall n, eval (exp_series u k) n = exp_sum k (eval u n)).
  { intros n. induction k; [easy|]. cbn [exp_series exp_sum]; evaluate.
    now rewrite IHk, factorial_ok. }
  split; intros n Hn%H; simpl in Hn; apply (with_rest _ _ _ 2); evaluate; try lra;
    rewrite E; apply exp_error; lra.
Qed.

Definition exp_value r u k H := proj1 (exp_taylor r u k H).
Definition exp_bound r u k H := proj2 (exp_taylor r u k H).

(* Any positive p approximates a root, with an error of the size of f - p^2. *)
Lemma root_value r f p : on r (Rel f Ge 0) /\ on r (Rel p Gt 0) ->
  on r (Rel (Call Sqrt f) Eq (p + (f - p * p) * Call Hold (1 / (Call Sqrt f + p)))).
Proof.
  premises. rewrite <- (sqrt_sqrt (eval f n)) at 2 by lra.
  generalize (sqrt_pos (eval f n)); intros. field; lra.
Qed.

Lemma remainder r f main size : on r (Rel size Ne 0) ->
  on r (Rel f Eq (main + rest f main size * size)).
Proof. intros H n Hn%H. simpl in *. now field. Qed.
