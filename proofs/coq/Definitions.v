(** The objects of "Smooth Integer Encoding via Integral Balance" (arXiv 2505.02259).

    [INR n] is the natural number n as a real. [S] and [I] are the paper's
    names; they hide Coq's successor and its proof of [True]. *)

From Coq Require Import Reals.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

(** Section 2.3: the coefficients, for n >= 1. *)
Definition a (n : nat) : R := ((1 / 2) ^ n + (-1) ^ n) / INR n.

(** Section 3.3: the partial sum a 1 + ... + a N. *)
Definition S (N : nat) : R := sum_n_m a 1 N.

(** Section 4.1: the integral map, with each Gaussian bump already integrated. *)
Definition I (delta : R) (N : nat) : R := delta * sqrt (2 * PI) * S N.

(** Section 5.1: no neighbour of N among 1, 2, 3, ... has a smaller value.
    Ties count, and so does the end point N = 1. *)
Definition local_minimum (f : nat -> R) (N : nat) : Prop :=
  f N <= f (N + 1)%nat /\ ((2 <= N)%nat -> f N <= f (N - 1)%nat).
