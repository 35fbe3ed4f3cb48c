(** 1/(2N+2) < |S(N)| < 1/(2N), by comparing gaps. Hence the shape of |S|. *)

From SmoothInt Require Import Basics Limit Gap.

Lemma signed_ripple_range N : (5 <= N)%nat ->
  -1 < INR N * ((-1) ^ N * ripple N) /\ (INR N + 3) * ((-1) ^ N * ripple N) < 1.
Proof.
  intros HN. assert (N = 5 \/ 6 <= N)%nat as [-> | Hlarge] by lia.
  - unfold ripple. simpl. lra.
  - pose proof (ripple_small N Hlarge). pose proof (ripple_positive N). pose proof (pos_INR N).
    destruct (sign_cases N) as [-> | ->]; nra.
Qed.

Lemma gap_range N : (5 <= N)%nat ->
  1 / (2 * INR N + 2) - 1 / (2 * INR (2 + N) + 2) < signed_sum N - signed_sum (2 + N)
  < 1 / (2 * INR N) - 1 / (2 * INR (2 + N)).
Proof.
  intros HN. destruct (signed_ripple_range N HN) as [Hlow Hhigh].
  pose proof (INR_ge 5 N HN) as Hx. simpl in Hx.
  rewrite gap_formula, plus_INR. simpl (INR 2).
  set (x := INR N) in *. set (e := (-1) ^ N * ripple N) in *.
  split; apply Rminus_gt_0_lt.
  - replace (_ - _) with ((1 - (x + 3) * e) / ((x + 1) * (x + 2) * (x + 3))) by (field; lra).
    apply Rdiv_lt_0_compat; repeat apply Rmult_lt_0_compat; lra.
  - replace (_ - _) with ((1 + x * e) / (x * (x + 1) * (x + 2))) by (field; lra).
    apply Rdiv_lt_0_compat; repeat apply Rmult_lt_0_compat; lra.
Qed.

Lemma less_by_gaps (u v : nat -> R) start :
  is_lim_seq u 0 -> is_lim_seq v 0 ->
  (forall n, (start <= n)%nat -> u n - u (2 + n)%nat < v n - v (2 + n)%nat) ->
  forall n, (start <= n)%nat -> u n < v n.
Proof.
  intros Hu Hv Hgap n Hn. apply Rminus_gt_0_lt.
  apply (positive_by_descent (fun n => v n - u n) start); trivial.
  - replace 0 with (0 - 0) by ring. apply is_lim_seq_minus'; trivial.
  - intros k Hk. specialize (Hgap k Hk). lra.
Qed.

Lemma sum_between N : (5 <= N)%nat -> 1 / (2 * INR N + 2) < Rabs (S N) < 1 / (2 * INR N).
Proof.
  intros HN. rewrite abs_sum by lia. split; revert N HN; apply less_by_gaps;
    try exact signed_sum_limit; try apply gap_range;
    apply reciprocal_limit; intros n; pose proof (pos_INR n); lra.
Qed.

Lemma abs_sum_falls N : (1 <= N)%nat -> N <> 2%nat -> Rabs (S (N + 1)) < Rabs (S N).
Proof.
  intros HN Hnot2. destruct (le_lt_dec 5 N) as [Hlarge | Hsmall].
  - apply Rlt_trans with (2 := proj1 (sum_between N Hlarge)).
    replace (2 * INR N + 2) with (2 * INR (N + 1)) by (rewrite plus_INR; simpl; ring).
    apply sum_between. lia.
  - pose proof first_sums. assert (N = 1 \/ N = 3 \/ N = 4)%nat as Hcases by lia.
    decompose [or] Hcases; subst; simpl Nat.add; split_Rabs; lra.
Qed.

Lemma local_minimum_iff N :
  (1 <= N)%nat -> local_minimum (fun k => Rabs (S k)) N <-> N = 2%nat.
Proof.
  intros HN. split.
  - intros [Hnext _]. destruct (Nat.eq_dec N 2) as [| Hnot2]; trivial.
    pose proof (abs_sum_falls N HN Hnot2). lra.
  - intros ->. pose proof first_sums. split; intros; simpl; split_Rabs; lra.
Qed.
