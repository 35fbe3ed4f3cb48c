(** The gap between S(N) and S(N+2) is positive. Hence the sign of S, and injectivity. *)

From SmoothInt Require Import Basics Limit.

(** This turns out to be |S(N)|. *)
Definition signed_sum (N : nat) : R := (-1) ^ N * S N.

(** The relative share of the terms 2^-n / n in the gap. *)
Definition ripple (N : nat) : R := (1 / 2) ^ N * (3 * INR N + 5) / 4.

Lemma gap_formula N :
  signed_sum N - signed_sum (2 + N) = (1 - (-1) ^ N * ripple N) / ((INR N + 1) * (INR N + 2)).
Proof.
  unfold signed_sum, ripple. simpl Nat.add. rewrite !S_succ. unfold a. rewrite !S_INR.
  pose proof (pos_INR N). simpl pow. destruct (sign_cases N) as [-> | ->]; field; lra.
Qed.

Lemma ripple_positive N : 0 < ripple N.
Proof.
  unfold ripple. pose proof (pos_INR N). assert (0 < (1 / 2) ^ N) by (apply pow_lt; lra). nra.
Qed.

Lemma ripple_small N : (6 <= N)%nat -> (INR N + 3) * ripple N < 1.
Proof.
  unfold ripple. induction 1 as [| N HN IH]; [simpl; lra |].
  apply Rle_lt_trans with (2 := IH). rewrite S_INR. simpl pow.
  pose proof (INR_ge 6 N HN) as Hx. simpl in Hx.
  assert (0 < (1 / 2) ^ N) by (apply pow_lt; lra).
  assert ((INR N + 4) * (3 * INR N + 8) <= 2 * (INR N + 3) * (3 * INR N + 5)) by nra.
  nra.
Qed.

Lemma signed_ripple_below_one N : (1 <= N)%nat -> (-1) ^ N * ripple N < 1.
Proof.
  intros HN. destruct (le_lt_dec 6 N) as [Hlarge | Hsmall].
  - pose proof (ripple_small N Hlarge). pose proof (ripple_positive N). pose proof (pos_INR N).
    destruct (sign_cases N) as [-> | ->]; nra.
  - assert (N = 1 \/ N = 2 \/ N = 3 \/ N = 4 \/ N = 5)%nat as Hcases by lia.
    decompose [or] Hcases; subst; unfold ripple; simpl; lra.
Qed.

Lemma gap_positive N : (1 <= N)%nat -> signed_sum (2 + N) < signed_sum N.
Proof.
  intros HN. apply Rminus_gt_0_lt. rewrite gap_formula.
  pose proof (signed_ripple_below_one N HN). pose proof (pos_INR N).
  apply Rdiv_lt_0_compat; nra.
Qed.

(** A null sequence that falls at every second step is positive. *)
Lemma positive_by_descent (u : nat -> R) start :
  is_lim_seq u 0 -> (forall n, (start <= n)%nat -> u (2 + n)%nat < u n) ->
  forall n, (start <= n)%nat -> 0 < u n.
Proof.
  intros Hlim Hfall n Hn. apply Rle_lt_trans with (2 := Hfall n Hn).
  apply (is_lim_seq_decr_compare (fun k => u (2 * k + (2 + n))%nat)) with (n := O).
  - apply (is_lim_seq_subseq u 0 (fun k => 2 * k + (2 + n))%nat); trivial.
    apply eventually_subseq. lia.
  - intros k. replace (2 * succ k + (2 + n))%nat with (2 + (2 * k + (2 + n)))%nat by lia.
    apply Rlt_le, Hfall. lia.
Qed.

Lemma signed_sum_limit : is_lim_seq signed_sum 0.
Proof.
  apply is_lim_seq_abs_0, (is_lim_seq_ext (fun N => Rabs (S N))).
  - intros N. unfold signed_sum. rewrite Rabs_mult, pow_1_abs. ring.
  - apply (is_lim_seq_abs_0 S), sum_limit.
Qed.

Lemma signed_sum_positive N : (1 <= N)%nat -> 0 < signed_sum N.
Proof. apply positive_by_descent; [exact signed_sum_limit | exact gap_positive]. Qed.

Lemma abs_sum N : (1 <= N)%nat -> Rabs (S N) = signed_sum N.
Proof. intros HN. apply Rabs_by_sign, signed_sum_positive, HN. Qed.

(** Later sums of the same parity are nearer to 0; the others lie beyond 0. *)
Lemma later_sums_below M k : (1 <= M)%nat -> (-1) ^ M * S (succ k + M) < signed_sum M.
Proof.
  revert M. induction k as [k IH] using lt_wf_ind. intros M HM.
  pose proof (gap_positive M HM) as Hgap. destruct k as [| [| k]].
  - pose proof (signed_sum_positive M HM). pose proof (signed_sum_positive (succ M) ltac:(lia)).
    unfold signed_sum in *. simpl in *. lra.
  - unfold signed_sum in *. simpl in *. lra.
  - specialize (IH k ltac:(lia) (2 + M)%nat ltac:(lia)).
    replace (succ k + (2 + M))%nat with (3 + k + M)%nat in IH by lia. simpl in *. lra.
Qed.

Lemma sums_differ M N : (1 <= M < N)%nat -> S M <> S N.
Proof.
  intros H Heq. pose proof (later_sums_below M (N - M - 1) (proj1 H)) as Hlt.
  replace (succ (N - M - 1) + M)%nat with N in Hlt by lia.
  unfold signed_sum in Hlt. rewrite Heq in Hlt. lra.
Qed.

Lemma equal_sums M N : (1 <= M)%nat -> (1 <= N)%nat -> S M = S N -> M = N.
Proof.
  intros HM HN Heq. destruct (Nat.lt_total M N) as [H | [H | H]]; trivial.
  - destruct (sums_differ M N); auto.
  - destruct (sums_differ N M); auto.
Qed.

Lemma equal_integrals delta M N :
  0 < delta -> (1 <= M)%nat -> (1 <= N)%nat -> I delta M = I delta N -> M = N.
Proof.
  intros Hdelta HM HN Heq. apply equal_sums; trivial.
  apply Rmult_eq_reg_l with (1 := Heq), Rgt_not_eq, Rmult_lt_0_compat; trivial.
  apply sqrt_lt_R0, Rgt_2PI_0.
Qed.
