(* The series of the logarithm, and Leibniz's series. *)

Lemma logarithm_series z :
  on (From 0) (Rel (z + 1) Ge 0) /\ on (From 0) (Rel (z - 1) Lt 0) /\ is_constant z = true ->
  on (From 0) (Rel (Lim (Sum (Power z 1 0 / Var) 1 1 0)) Eq (Call Neg (Call Ln (1 - z)))).
Proof.
  intros (A & B & C) n Hn. specialize (A n Hn); specialize (B n Hn).
  cbn [holds related] in *; evaluate. set (x := eval z n) in *. set (c := 2 / (1 - x)).
  assert (E : c * (1 - x) = 2) by (unfold c; field; lra). assert (1 <= c) by nra.
  rewrite (Lim_seq_ext _ (fun k => log_sum k x)).
  2: { intros k. apply sum_n_m_ext. intros j. unfold x.
    now rewrite (constant_ok z j), (constant_ok z n). }
  rewrite (is_lim_seq_unique _ (- ln (1 - x))); [easy|].
  assert (Vanishing : forall k,
    is_lim_seq (fun j => - ln (1 - x) + k * / INR (S j)) (- ln (1 - x))).
  { intros k. replace (Finite (- ln (1 - x))) with (Finite (- ln (1 - x) + k * 0))
    by (f_equal; ring).
    apply is_lim_seq_plus', is_lim_seq_mult'; try apply is_lim_seq_const.
    apply (is_lim_seq_inv _ p_infty); [|easy]. apply (is_lim_seq_incr_1 INR), is_lim_seq_INR. }
  eapply is_lim_seq_le_le; [| apply (Vanishing (- c)) | apply (Vanishing c)].
  intros k. assert (L := log_error k x c ltac:(lra) ltac:(lra) ltac:(lra)).
  assert (Rabs (x ^ S k) <= 1).
  { rewrite <- RPow_abs, <- (pow1 (S k)). apply pow_incr. split_Rabs; lra. }
  assert (0 < c / INR (S k)) by (apply Rdiv_lt_0_compat; [lra | apply lt_0_INR; lia]).
  apply Rabs_le_between in L. unfold Rdiv in *. nra.
Qed.

Lemma leibniz_series : true = true ->
  on (From 0) (Rel (Lim (Sum (Power (Num (-1)) 1 0 / (2 * Var - 1)) 1 1 0)) Eq (Call Neg (Pi / 4))).
Proof.
  intros _ n _. cbn [holds related]; evaluate. rewrite (is_lim_seq_unique _ (- (PI / 4))); [easy|].
  apply is_lim_seq_incr_1, (is_lim_seq_ext (fun k => - sum_f_R0 (tg_alt PI_tg) k)).
  - cbn [index]. assert (T : forall k, - tg_alt PI_tg k = (-1) ^ S k / (2 * INR (S k) - 1)).
    { intros k. unfold tg_alt, PI_tg. rewrite S_INR, plus_INR, mult_INR.
      generalize (pos_INR k). simpl; intros; field; lra. }
    induction n0; [rewrite sum_n_n; apply T|].
    rewrite sum_step, <- IHn0, <- T by lia. simpl; ring.
  - apply (is_lim_seq_opp _ (PI / 4)), is_lim_seq_Reals. rewrite <- Alt_PI_eq. unfold Alt_PI.
    destruct exist_PI as [l L]. now replace (4 * l / 4) with l by field.
Qed.

Lemma exponential_series z : is_constant z = true ->
  on (From 0) (Rel (Lim (Sum (Power z 1 0 / Factorial 1 0) 0 1 0)) Eq (Call Exp z)).
Proof.
  intros C n _. cbn [holds related]; evaluate.
  rewrite (is_lim_seq_unique _ (exp (eval z n))); [easy|].
  eapply is_lim_seq_ext, (is_exp_Reals (eval z n)). intros k. apply sum_n_m_ext. intros j.
  now rewrite (constant_ok z j), (constant_ok z n), pow_n_pow.
Qed.
