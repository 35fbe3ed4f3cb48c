(** Signs, the recurrence of S, and the coefficients. *)

From Coq Require Export Reals Lra Lia.
From Coquelicot Require Export Coquelicot.
From SmoothInt Require Export Definitions.

Notation succ := Datatypes.S.

Lemma INR_ge (k n : nat) : (k <= n)%nat -> IZR (Z.of_nat k) <= INR n.
Proof. rewrite <- INR_IZR_INZ. apply le_INR. Qed.

Lemma sign_cases n : (-1) ^ n = 1 \/ (-1) ^ n = -1.
Proof. induction n; simpl; lra. Qed.

Lemma Rabs_by_sign n x : 0 < (-1) ^ n * x -> Rabs x = (-1) ^ n * x.
Proof. destruct (sign_cases n) as [-> | ->]; split_Rabs; lra. Qed.

Lemma half_power_range n : (1 <= n)%nat -> 0 < (1 / 2) ^ n <= 1 / 2.
Proof. induction 1; simpl; lra. Qed.

Lemma S_0 : S 0 = 0.
Proof. apply (sum_n_m_zero a). lia. Qed.

Lemma S_succ N : S (succ N) = S N + a (succ N).
Proof. apply (sum_n_Sm a). lia. Qed.

Lemma first_sums :
  S 1 = -1 / 2 /\ S 2 = 1 / 8 /\ S 3 = -1 / 6 /\ S 4 = 19 / 192 /\ S 5 = -91 / 960.
Proof. rewrite !S_succ, S_0. unfold a. simpl. repeat split; field. Qed.

Lemma signed_coefficient_lower n : (1 <= n)%nat -> 1 / 2 <= INR n * ((-1) ^ n * a n).
Proof.
  intros Hn. pose proof (INR_ge 1 n Hn) as Hx. simpl in Hx.
  pose proof (half_power_range n Hn).
  replace (INR n * _) with ((-1) ^ n * ((1 / 2) ^ n + (-1) ^ n)) by (unfold a; field; lra).
  destruct (sign_cases n) as [-> | ->]; lra.
Qed.

Lemma signed_coefficient_positive n : (1 <= n)%nat -> 0 < (-1) ^ n * a n.
Proof.
  intros Hn. pose proof (signed_coefficient_lower n Hn). pose proof (pos_INR n). nra.
Qed.
