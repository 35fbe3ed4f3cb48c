(** S(N) is the integral over [0, 1] of a function below 2 x^N, so it tends to 0. *)

From SmoothInt Require Import Basics.

Definition kernel (N : nat) (x : R) : R := (- x) ^ N / (1 + x) - (x / 2) ^ N / (2 - x).

Lemma integral_of_derivative (F f : R -> R) value :
  (forall x, 0 <= x <= 1 -> is_derive F x (f x) /\ ex_derive f x) ->
  F 1 - F 0 = value -> is_RInt f 0 1 value.
Proof.
  intros H <-. apply (is_RInt_derive F f); rewrite Rmin_left, Rmax_right by lra; intros x Hx.
  - apply H, Hx.
  - apply (ex_derive_continuous f), H, Hx.
Qed.

Lemma integral_of_power c N : is_RInt (fun x => c * x ^ N) 0 1 (c / INR (succ N)).
Proof.
  assert (0 < INR (succ N)) as Hpos by (apply lt_0_INR; lia).
  apply (integral_of_derivative (fun x => c / INR (succ N) * x ^ succ N)).
  - intros x _. split; auto_derive; trivial. simpl in *. field. lra.
  - rewrite pow1, pow_i by lia. ring.
Qed.

(** The two logarithms cancel here: this is why the series sums to 0. *)
Lemma integral_of_first_kernel : is_RInt (kernel 0) 0 1 0.
Proof.
  apply (integral_of_derivative (fun x => ln (1 + x) + ln (2 - x))); unfold kernel.
  - intros x Hx. split; auto_derive; try lra. field. lra.
  - replace (1 + 1) with (2 - 0) by lra. replace (2 - 1) with (1 + 0) by lra. ring.
Qed.

Lemma kernel_succ N x : 0 < x < 1 ->
  kernel N x + ((1 / 2) ^ succ N + (-1) ^ succ N) * x ^ N = kernel (succ N) x.
Proof.
  intros Hx. unfold kernel.
  replace (- x) with (-1 * x) by lra. replace (x / 2) with (1 / 2 * x) by lra.
  rewrite !Rpow_mult_distr. simpl. field. lra.
Qed.

Lemma integral_of_kernel N : is_RInt (kernel N) 0 1 (S N).
Proof.
  induction N as [| N IH].
  - rewrite S_0. exact integral_of_first_kernel.
  - rewrite S_succ. eapply is_RInt_ext.
    + rewrite Rmin_left, Rmax_right by lra. apply kernel_succ.
    + exact (is_RInt_plus _ _ _ _ _ _ IH (integral_of_power _ N)).
Qed.

Lemma quotient_bound y d m : 1 <= d -> Rabs y <= m -> Rabs (y / d) <= m.
Proof.
  intros Hd Hy. pose proof (Rabs_pos y).
  rewrite Rabs_div, (Rabs_pos_eq d) by lra. apply Rle_div_l; nra.
Qed.

Lemma kernel_bound N x : 0 <= x <= 1 -> Rabs (kernel N x) <= 2 * x ^ N.
Proof.
  intros Hx.
  assert (forall y d, Rabs y <= x -> 1 <= d -> Rabs (y ^ N / d) <= x ^ N) as H.
  { intros y d Hy Hd. apply quotient_bound; trivial.
    rewrite <- RPow_abs. apply pow_incr. auto using Rabs_pos. }
  eapply Rle_trans; [apply Rabs_triang |]. rewrite Rabs_Ropp, double.
  apply Rplus_le_compat; apply H; split_Rabs; lra.
Qed.

Lemma sum_bound N : Rabs (S N) <= 2 / INR (succ N).
Proof.
  exact (norm_RInt_le (kernel N) _ 0 1 _ _ Rle_0_1 (kernel_bound N)
           (integral_of_kernel N) (integral_of_power 2 N)).
Qed.

Lemma reciprocal_limit c (u : nat -> R) :
  (forall n, INR n <= u n) -> is_lim_seq (fun n => c / u n) 0.
Proof.
  intros H. replace 0 with (c * 0) by ring.
  apply is_lim_seq_mult'; [apply is_lim_seq_const |].
  apply (is_lim_seq_inv u p_infty); [| discriminate].
  apply (is_lim_seq_le_p_loc INR); [exists O; auto | apply is_lim_seq_INR].
Qed.

Lemma sum_limit : is_lim_seq S 0.
Proof.
  apply is_lim_seq_abs_0.
  apply (is_lim_seq_le_le (fun _ => 0) _ (fun N => 2 / INR (succ N))).
  - auto using Rabs_pos, sum_bound.
  - apply is_lim_seq_const.
  - apply reciprocal_limit. intros n. apply le_INR. lia.
Qed.
