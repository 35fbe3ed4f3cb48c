(** Neither a n nor S(N) decays geometrically: both stay above a multiple of 1/n. *)

From SmoothInt Require Import Basics Bounds.

(** n rho^n is a term of the differentiated geometric series, which converges. *)
Lemma linear_times_geometric rho : 0 <= rho < 1 -> is_lim_seq (fun n => INR n * rho ^ n) 0.
Proof.
  intros Hrho. apply is_lim_seq_incr_1.
  apply (is_lim_seq_ext (fun n => rho * (PS_derive (fun _ => 1) n * rho ^ n))).
  { intros n. unfold PS_derive. simpl pow. ring. }
  replace 0 with (rho * 0) by ring. apply is_lim_seq_mult'; [apply is_lim_seq_const |].
  apply ex_series_lim_0, ex_series_Rabs, CV_disk_inside.
  rewrite CV_radius_derive, (CV_radius_finite_DAlembert _ 1); try (intros; lra).
  - simpl. rewrite Rabs_pos_eq; lra.
  - apply (is_lim_seq_ext (fun _ => 1)); [intros; split_Rabs; lra | apply is_lim_seq_const].
Qed.

Lemma harmonic_beats_geometric (u : nat -> R) c start :
  0 < c -> (forall n, (start <= n)%nat -> c <= INR n * u n) ->
  ~ exists C rho, 0 <= rho < 1 /\ forall n, (1 <= n)%nat -> u n <= C * rho ^ n.
Proof.
  intros Hc Hlow (C & rho & Hrho & Hhigh).
  enough (Rbar_le c (C * 0)) as H by (simpl in H; lra).
  apply (is_lim_seq_le_loc (fun _ => c) (fun n => C * (INR n * rho ^ n))).
  - exists (succ start). intros n Hn.
    specialize (Hlow n ltac:(lia)). specialize (Hhigh n ltac:(lia)). pose proof (pos_INR n). nra.
  - apply is_lim_seq_const.
  - apply is_lim_seq_mult'; auto using is_lim_seq_const, linear_times_geometric.
Qed.

Lemma abs_coefficient_lower n : (1 <= n)%nat -> 1 / 2 <= INR n * Rabs (a n).
Proof.
  intros Hn. rewrite (Rabs_by_sign n);
    auto using signed_coefficient_lower, signed_coefficient_positive.
Qed.

Lemma abs_sum_lower N : (5 <= N)%nat -> 1 / 4 <= INR N * Rabs (S N).
Proof.
  intros HN. pose proof (INR_ge 5 N HN) as Hx. simpl in Hx.
  destruct (sum_between N HN) as [Hlow _]. apply Rlt_div_l in Hlow; nra.
Qed.
