(** The results. Every word in them is from Definitions.v, Coq's reals or Coquelicot:
    [Rabs x] is |x|, and [is_lim_seq u l] says that u n tends to l. *)

From SmoothInt Require Import Basics Limit Gap Bounds Decay.

Theorem sum_tends_to_zero : is_lim_seq S 0.
Proof. exact sum_limit. Qed.

Theorem two_sided_bound :
  forall N, (5 <= N)%nat -> 1 / (2 * INR N + 2) < Rabs (S N) < 1 / (2 * INR N).
Proof. exact sum_between. Qed.

Theorem no_geometric_coefficients :
  ~ exists C rho, 0 <= rho < 1 /\ forall n, (1 <= n)%nat -> Rabs (a n) <= C * rho ^ n.
Proof. refine (harmonic_beats_geometric _ _ _ _ abs_coefficient_lower). lra. Qed.

Theorem no_geometric_sums :
  ~ exists C rho, 0 <= rho < 1 /\ forall N, (1 <= N)%nat -> Rabs (S N) <= C * rho ^ N.
Proof. refine (harmonic_beats_geometric _ _ _ _ abs_sum_lower). lra. Qed.

Theorem sum_injective :
  forall M N, (1 <= M)%nat -> (1 <= N)%nat -> S M = S N -> M = N.
Proof. exact equal_sums. Qed.

Theorem only_local_minimum :
  forall N, (1 <= N)%nat -> (local_minimum (fun k => Rabs (S k)) N <-> N = 2%nat).
Proof. exact local_minimum_iff. Qed.

Theorem coefficient_sign : forall n, (1 <= n)%nat -> 0 < (-1) ^ n * a n.
Proof. exact signed_coefficient_positive. Qed.

Theorem sum_sign : forall N, (1 <= N)%nat -> 0 < (-1) ^ N * S N.
Proof. exact signed_sum_positive. Qed.

Theorem integral_injective :
  forall delta M N, 0 < delta -> (1 <= M)%nat -> (1 <= N)%nat -> I delta M = I delta N -> M = N.
Proof. exact equal_integrals. Qed.
