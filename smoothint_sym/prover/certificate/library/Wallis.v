(* Wallis's product, which gives the constant of Stirling's series. *)

Definition wallis k : R := RInt (fun x => sin x ^ k) 0 (PI / 2).

Lemma wallis_exists k : is_RInt (fun x => sin x ^ k) 0 (PI / 2) (wallis k).
Proof.
  apply @RInt_correct, @ex_RInt_continuous. intros x _. apply @ex_derive_continuous.
  now auto_derive.
Qed.

Lemma integral_by (F f : R -> R) (l : R) :
  is_RInt f 0 (PI / 2) l -> (forall x, is_derive F x (f x)) -> (forall x, ex_derive f x) ->
  l = F (PI / 2) - F 0.
Proof.
  intros <-%(@is_RInt_unique R_CompleteNormedModule) D C. apply is_RInt_unique.
  apply (is_RInt_derive F f); intros x _; [apply D | apply @ex_derive_continuous, C].
Qed.

Lemma wallis_0 : wallis 0 = PI / 2.
Proof.
  rewrite (integral_by (fun x => x) _ _ (wallis_exists 0));
    [lra | |]; intros; simpl; now auto_derive.
Qed.

Lemma wallis_1 : wallis 1 = 1.
Proof.
  rewrite (integral_by (fun x => - cos x) _ _ (wallis_exists 1)); [rewrite cos_PI2, cos_0; lra | |];
    intros; auto_derive; easy || ring.
Qed.

Lemma wallis_step k : wallis (S (S k)) = (INR k + 1) / (INR k + 2) * wallis k.
Proof.
  assert (E : (INR k + 1) * wallis k - (INR k + 2) * wallis (S (S k))
              = cos (PI / 2) * sin (PI / 2) ^ S k - cos 0 * sin 0 ^ S k).
  { apply (integral_by (fun x => cos x * sin x ^ S k)
                       (fun x => (INR k + 1) * sin x ^ k - (INR k + 2) * sin x ^ S (S k))).
    - apply @is_RInt_minus; apply @is_RInt_scal, wallis_exists.
    - intros x. auto_derive; [easy|].
      replace (match k with O => 1 | _ => INR k + 1 end) with (INR k + 1)
        by (destruct k; simpl; ring).
      assert (C : cos x * cos x = 1 - sin x * sin x) by apply cos2. simpl. ring [C].
    - intros x. now auto_derive. }
  rewrite cos_PI2, sin_0, pow_i in E by lia. generalize (pos_INR k); intros.
  apply (Rmult_eq_reg_l (INR k + 2)); [field_simplify|]; lra.
Qed.

Lemma wallis_falls k : wallis (S k) <= wallis k.
Proof.
  assert (P := PI_RGT_0). apply RInt_le; try (eexists; apply wallis_exists); [lra|].
  intros x X. assert (0 <= sin x ^ k) by (apply pow_le, sin_ge_0; lra).
  generalize (SIN_bound x). simpl. nra.
Qed.

(* (2n)! / (4^n n!^2) *)
Fixpoint central n :=
  match n with O => 1 | S k => (2 * INR k + 1) / (2 * INR k + 2) * central k end.

Lemma central_ok n : 0 < central n /\ wallis (2 * n) = PI / 2 * central n /\
  wallis (S (2 * n)) = / ((2 * INR n + 1) * central n) /\
  ln (central n) = sum_n_m (fun j => ln (INR j)) 1 (2 * n)
                   - 2 * sum_n_m (fun j => ln (INR j)) 1 n - INR n * ln 4.
Proof.
  induction n as [|n (P & A & B & C)].
  { simpl. rewrite wallis_0, wallis_1, ln_1, sum_n_m_zero by lia. unfold zero; simpl. lra. }
  assert (N := pos_INR n). replace (2 * S n)%nat with (S (S (2 * n))) by lia. cbn [central].
  assert (Q : 0 < (2 * INR n + 1) / (2 * INR n + 2)) by (apply Rdiv_lt_0_compat; lra).
  rewrite !wallis_step, !sum_step, A, B, !S_INR, mult_INR, ln_mult, ln_div, C by (lia || lra).
  change (INR 2) with 2. repeat split; [nra | field; lra | field; lra |].
  replace (2 * INR n + 1 + 1) with (2 * (INR n + 1)) by ring.
  replace (2 * INR n + 2) with (2 * (INR n + 1)) by ring. replace 4 with (2 * 2) by ring.
  rewrite !ln_mult by lra. ring.
Qed.

Lemma wallis_bounds n : 1 - / INR (S n) <= PI * INR (S n) * central (S n) ^ 2 <= 1.
Proof.
  destruct (central_ok (S n)) as (P & A & B & _), (central_ok n) as (P' & _ & B' & _).
  assert (Low := wallis_falls (2 * S n)). assert (High := wallis_falls (S (2 * n))).
  replace (S (S (2 * n))) with (2 * S n)%nat in High by lia. assert (N := pos_INR n).
  replace (/ ((2 * INR n + 1) * central n)) with (/ (2 * INR (S n) * central (S n))) in B'
    by (rewrite S_INR; simpl; field; lra).
  rewrite A, B in Low. rewrite A, B' in High. clear A B B'. rewrite S_INR in *.
  set (c := central (S n)) in *.
  rewrite <- (Rmult_1_l (/ _)) in Low. rewrite <- (Rmult_1_l (/ _)) in High.
  apply -> Rle_div_l in Low; [|nra]. apply Rle_div_r in High; [|nra].
  split; [|lra]. replace (1 - / (INR n + 1)) with (INR n / (INR n + 1)) by (field; lra).
  apply Rle_div_l; [lra|]. set (w := PI * c ^ 2).
  assert (2 <= w * (2 * INR n + 3)) by (unfold w; lra).
  replace (PI * _ * _) with (w * (INR n + 1)) by (unfold w; ring). assert (0 <= w) by nra. nra.
Qed.

Lemma wallis_product : true = true -> on (From 0)
  (Rel (Lim (Sum (Call Ln Var) 1 2 0 - 2 * Sum (Call Ln Var) 1 1 0
             - Var * Call Ln 4 + Call Ln Var / 2))
       Eq (Call Neg (Call Ln Pi / 2))).
Proof.
  intros _ j _. cbn [holds related]; evaluate. assert (P := PI_RGT_0).
  rewrite (is_lim_seq_unique _ (- (ln PI / 2))); [easy|].
  apply is_lim_seq_incr_1,
    (is_lim_seq_ext (fun n => (ln (PI * INR (S n) * central (S n) ^ 2) - ln PI) / 2)).
  { intros n. destruct (central_ok (S n)) as (C & _ & _ & E).
    assert (0 < INR (S n)) by (apply lt_0_INR; lia). cbn [index].
    rewrite !ln_mult, ln_pow, E by nra. change (INR 2) with 2. lra. }
  replace (- (ln PI / 2)) with ((ln 1 - ln PI) / 2) by (rewrite ln_1; lra).
  apply (is_lim_seq_continuous (fun x => (ln x - ln PI) / 2)).
  { apply continuity_pt_filterlim,
    (@ex_derive_continuous _ R_NormedModule (fun x => (ln x - ln PI) / 2)).
    auto_derive; lra. }
  eapply is_lim_seq_le_le; [apply wallis_bounds | | apply is_lim_seq_const].
  replace (Finite 1) with (Finite (1 - 0)) by (f_equal; ring).
  apply is_lim_seq_minus'; [apply is_lim_seq_const|].
  apply (is_lim_seq_inv _ p_infty); [|easy]. apply (is_lim_seq_incr_1 INR), is_lim_seq_INR.
Qed.
