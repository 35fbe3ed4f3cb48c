(* Sums, induction, and the passage to the limit. *)

Lemma sum_step (u : nat -> R) first n : (first <= S n)%nat ->
  sum_n_m u first (S n) = sum_n_m u first n + u (S n) :> R.
Proof. apply (sum_n_Sm u). Qed.

Fixpoint unrolled term first m k count : expr := match count with
  | O => Sum term first m k
  | S c => unrolled term first m k c + shift m (k + Z.of_nat count) term end.

Lemma unroll r term first m k count : reaches r m k (Z.of_nat (pred first)) = true ->
  on r (Rel (Sum term first m (k + Z.of_nat count)) Eq (unrolled term first m k count)).
Proof.
  intros H n Hn. destruct (reaches_ok _ _ _ _ _ H Hn) as [E F]. cbn [holds related].
  induction count as [|c IH]; [now rewrite Z.add_0_r|]. cbn [unrolled]; evaluate. rewrite <- IH.
  assert (A := index_spec m (k + Z.of_nat c) n). assert (B := index_spec m (k + Z.of_nat (S c)) n).
  replace (index m (k + Z.of_nat (S c)) n) with (S (index m (k + Z.of_nat c) n)) by lia.
  rewrite sum_step by lia. f_equal. symmetry. apply shift_ok. lia.
Qed.

Lemma sum_start r term first : true = true ->
  on r (Rel (Sum term first 0 (Z.of_nat (pred first))) Eq
            (match first with O => shift 0 0 term | _ => 0 end)).
Proof.
  intros _ n _. cbn [holds related]; evaluate. unfold index. rewrite Nat2Z.id. destruct first.
  - rewrite sum_n_n. symmetry. apply shift_ok. lia.
  - now rewrite sum_n_m_zero by (simpl; lia).
Qed.

Lemma from_start (P : nat -> Prop) p : P p -> (forall n, (p <= n)%nat -> P n -> P (S n)) ->
  forall n, (p <= n)%nat -> P n.
Proof. intros A B n H. induction H; auto. Qed.

Lemma at_start e p n : (0 <= p)%Z -> eval (shift 0 p e) n = eval e (Z.to_nat p).
Proof. intros. apply shift_ok. lia. Qed.

Lemma by_induction p e : on (From p) (Rel (next e) Eq e) /\ (0 <=? p)%Z = true ->
  on (From p) (Rel e Eq (shift 0 p e)).
Proof.
  intros [H P] n Hn. booleans. simpl in *. rewrite at_start by easy.
  apply (from_start (fun n => eval e n = eval e (Z.to_nat p)) (Z.to_nat p)); [easy | | lia].
  intros j J <-. rewrite <- next_ok. apply H. simpl; lia.
Qed.

Lemma falling p e :
  on (From p) (Rel e Gt 0) /\ on (From p) (Rel (e - next e) Gt 0) /\ (0 <=? p)%Z = true ->
  on (From p) (Within (Call Hold e) 0 (shift 0 p e)).
Proof.
  intros (A & B & P) n Hn. booleans. split; [left; now apply A|].
  evaluate. rewrite at_start by easy. simpl in Hn.
  apply (from_start (fun n => eval e n <= eval e (Z.to_nat p)) (Z.to_nat p)); [lra | | lia].
  intros j J. specialize (B j ltac:(simpl; lia)). cbn [holds related] in B; evaluate.
  rewrite next_ok in B. lra.
Qed.

Lemma quotient_bounds x d c : 0 < d -> - c <= x / d <= c <-> - c * d <= x <= c * d.
Proof. intros D. now rewrite Rle_div_l, <- Rle_div_r. Qed.

(* If each step of g is at most c times the step of b, then so is every run of steps. *)
Lemma telescope p g b c :
  on (From p) (Rel (b - next b) Gt 0) ->
  on (From p) (Within ((next g - g) / (b - next b)) (Call Neg c) c) -> is_constant c = true ->
  forall n j, inside (From p) n -> (n <= j)%nat ->
  - eval c 0 * (eval b n - eval b j) <= eval g j - eval g n <= eval c 0 * (eval b n - eval b j).
Proof.
  intros B G C n j Hn. revert j. apply from_start; [lra|]. intros j J.
  assert (Hj : inside (From p) j) by (simpl in *; lia).
  specialize (B j Hj); specialize (G j Hj). cbn [holds related] in *; evaluate.
  rewrite !next_ok, (constant_ok c) in * by easy. apply quotient_bounds in G; lra.
Qed.

(* With b falling and positive, g converges, and lies within c * b of its limit. *)
Lemma converging p g b c :
  on (From p) (Rel b Gt 0) /\ on (From p) (Rel (b - next b) Gt 0) /\
  on (From p) (Within ((next g - g) / (b - next b)) (Call Neg c) c) /\ is_constant c = true ->
  on (From p) (Within (Call Hold ((g - Lim g) / b)) (Call Neg c) c).
Proof.
  intros (P & B & G & C) n Hn. assert (T := telescope p g b c B G C n).
  assert (Positive : 0 <= eval c 0).
  { specialize (G n Hn). cbn [holds] in G; evaluate. rewrite (constant_ok c) in G; easy || lra. }
  assert (Near : forall j, (n <= j)%nat ->
    eval g n - eval c 0 * eval b n <= eval g j <= eval g n + eval c 0 * eval b n).
  { intros j J. specialize (T j Hn J). specialize (P j ltac:(simpl in *; lia)). simpl in P. nra. }
  assert (Low : Rbar_le (Lim_seq (fun _ => eval g n - eval c 0 * eval b n)) (Lim_seq (eval g))).
  { apply Lim_seq_le_loc. exists n. apply Near. }
  assert (High : Rbar_le (Lim_seq (eval g)) (Lim_seq (fun _ => eval g n + eval c 0 * eval b n))).
  { apply Lim_seq_le_loc. exists n. apply Near. }
  rewrite Lim_seq_const in Low, High. cbn [holds]; evaluate. rewrite (constant_ok c n C).
  apply quotient_bounds; [now apply P|]. destruct (Lim_seq (eval g)); simpl in *; lra.
Qed.

Lemma limit_bounds r g b c :
  on r (Rel b Gt 0) /\ on r (Within (Call Hold ((g - Lim g) / b)) (Call Neg c) c) ->
  on r (Within (Lim g) (g - c * b) (g + c * b)).
Proof. premises. apply quotient_bounds in H1; lra. Qed.

(* With b rising and positive, g lies within c * b of its first value. *)
Lemma diverging p g b c :
  on (From p) (Rel b Gt 0) /\ on (From p) (Rel (Call Neg b - next (Call Neg b)) Gt 0) /\
  on (From p) (Within ((next g - g) / (Call Neg b - next (Call Neg b))) (Call Neg c) c) /\
  is_constant c && (0 <=? p)%Z = true ->
  on (From p) (Within (Call Hold ((g - Call Hold (shift 0 p g)) / b)) (Call Neg c) c).
Proof.
  intros (P & B & G & [C Start%Z.leb_le]%andb_prop) n Hn.
  assert (Hp : inside (From p) (Z.to_nat p)) by (simpl; lia).
  assert (T := telescope p g _ c B G C _ n Hp ltac:(simpl in *; lia)).
  specialize (G n Hn). assert (Q := P _ Hp). cbn [holds related] in *; evaluate.
  rewrite at_start, (constant_ok c n C) in * by easy. apply quotient_bounds; [now apply P | nra].
Qed.

Lemma tends_to p e l c :
  on (From p) (Within ((e - l) * Call Sqrt Var) (Call Neg c) c) /\
  is_constant l && is_constant c = true -> is_lim_seq (eval e) (eval l 0).
Proof.
  intros [H [L C]%andb_prop].
  assert (Vanishing : forall k, is_lim_seq (fun j => eval l 0 + k * / sqrt (INR j)) (eval l 0)).
  { intros k. replace (Finite (eval l 0)) with (Finite (eval l 0 + k * 0)) by (f_equal; ring).
    apply is_lim_seq_plus', is_lim_seq_mult'; try apply is_lim_seq_const.
    apply (is_lim_seq_inv _ p_infty); [|easy].
    eapply filterlim_comp; [apply is_lim_seq_INR | apply filterlim_sqrt_p]. }
  eapply is_lim_seq_le_le_loc; [| apply (Vanishing (- eval c 0)) | apply (Vanishing (eval c 0))].
  exists (S (Z.to_nat p)). intros j J. specialize (H j ltac:(simpl; lia)).
  cbn [holds] in H; evaluate.
  rewrite (constant_ok l j L), (constant_ok c j C) in H.
  assert (P : 0 < sqrt (INR j)) by (apply sqrt_lt_R0, lt_0_INR; lia).
  rewrite <- (Rinv_inv (sqrt _)) in H.
  apply quotient_bounds in H; [lra | now apply Rinv_0_lt_compat].
Qed.

Lemma limit_is p e l c :
  on (From p) (Within ((e - l) * Call Sqrt Var) (Call Neg c) c) /\
  is_constant l && is_constant c = true -> on (From 0) (Rel (Lim e) Eq l).
Proof.
  intros H n _. cbn [holds related]; evaluate.
  rewrite (is_lim_seq_unique _ _ (tends_to p e l c H)).
  destruct H as [_ [L _]%andb_prop]. now rewrite (constant_ok l n L).
Qed.

(* [Lim] has a value for every sequence, so a theorem on a total also states that it exists. *)
Lemma converges p e l c :
  on (From p) (Within ((e - l) * Call Sqrt Var) (Call Neg c) c) /\
  is_constant l && is_constant c = true -> ex_finite_lim_seq (eval e).
Proof. intros H. exists (eval l 0). now apply (tends_to p e l c). Qed.
