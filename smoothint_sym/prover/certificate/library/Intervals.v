(* Inequalities by interval arithmetic, on each piece of a range. *)

Import Interval.Real.Xreal Interval.Interval.Interval.
Module F := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module I := Float_full.FloatIntervalFull F.
Module J := IntervalExt I.

Notation has box x := (contains (I.convert box) (Xreal x)).

Definition box_of bits r := match r with
  | From p => I.upper_extent (I.fromZ bits p)
  | Between p q => I.join (I.fromZ bits p) (I.fromZ bits q) end.

Lemma box_of_ok bits r n : inside r n -> has (box_of bits r) (INR n).
Proof.
  rewrite INR_IZR_INZ. destruct r; unfold inside, box_of; intros H.
  - eapply I.upper_extent_correct; [apply I.fromZ_correct | now apply IZR_le].
  - eapply J.join_correct; try apply I.fromZ_correct. split; now apply IZR_le.
Qed.

Definition image m k r := let f p := Z.max 0 (Z.of_nat m * p + k) in
  match m, r with
  | O, _ => Between (f 0%Z) (f 0%Z)
  | _, From p => From (f p)
  | _, Between p q => Between (f p) (f q) end.

Lemma image_ok m k r n : inside r n -> inside (image m k r) (index m k n).
Proof. destruct m, r; unfold image, inside; rewrite index_spec; nia. Qed.

Definition single r := match r with
  | Between p q => if (p =? q)%Z then Some p else None | _ => None end.

Lemma single_ok r p n : single r = Some p -> inside r n -> Z.of_nat n = p.
Proof.
  destruct r; simpl; [easy|]. destruct (Z.eqb_spec first last); [intros [= <-]; lia | easy].
Qed.

(* The partial sums of f from first to last, last - 1, and so on, where last = count. *)
Fixpoint box_sums bits (f : Z -> I.type) (first : Z) count (last : Z) : list (Z * I.type) :=
  if (last <? first)%Z then [(last, I.fromZ bits 0)] else match count with
  | O => [(last, f last)]
  | S count => match box_sums bits f first count (last - 1) with
    | ((_, box) :: _) as earlier => (last, I.add bits box (f last)) :: earlier
    | [] => [] end end.

Lemma box_sums_ok bits f (u : nat -> R) first n : (forall j, has (f (Z.of_nat j)) (u j)) ->
  let sums := box_sums bits f (Z.of_nat first) n (Z.of_nat n) in
  option_map fst (hd_error sums) = Some (Z.of_nat n) /\
  forall j box, In (j, box) sums -> has box (sum_n_m u first (Z.to_nat j)).
Proof.
  intros H. induction n; cbn [box_sums]; (destruct Z.ltb eqn:E; [apply Z.ltb_lt in E
    | apply Z.ltb_ge in E]); try (split; [easy|]; intros j box [[<- <-]%pair_equal_spec|[]]);
    rewrite ?Nat2Z.id.
  1,3: rewrite sum_n_m_zero by lia; apply I.fromZ_correct.
  - replace first with O by lia. rewrite sum_n_n. apply H.
  - replace (Z.of_nat (S n) - 1)%Z with (Z.of_nat n) by lia.
    destruct IHn as [Head IH]. destruct box_sums as [|[i last] earlier]; [easy|].
    injection Head as ->. split; [easy|].
    intros j box K. apply in_inv in K as [[<- <-]%pair_equal_spec|K]; [|exact (IH _ _ K)].
    rewrite Nat2Z.id, sum_n_Sm by lia. apply J.add_correct; [|apply H].
    rewrite <- (Nat2Z.id n) at 1. apply IH. now left.
Qed.

Fixpoint box_factorial bits count (last : Z) := match count with
  | O => I.fromZ bits 1
  | S count => I.mul bits (I.fromZ bits last) (box_factorial bits count (last - 1)) end.

Lemma box_factorial_ok bits n : has (box_factorial bits n (Z.of_nat n)) (INR (Factorial.fact n)).
Proof.
  induction n; cbn [box_factorial]; [apply (I.fromZ_correct bits 1)|].
  rewrite fact_simpl, mult_INR, INR_IZR_INZ. apply J.mul_correct; [apply I.fromZ_correct|].
  now replace (Z.of_nat (S n) - 1)%Z with (Z.of_nat n) by lia.
Qed.

Definition box_sign box o := match I.sign_strict box with
  | Xlt => weakens Lt o | Xgt => weakens Gt o | _ => false end.

Lemma box_sign_ok box o x : has box x -> box_sign box o = true -> related x o 0.
Proof.
  unfold box_sign. intros H. generalize (I.sign_strict_correct box).
  destruct I.sign_strict; try easy; intros K; destruct (K _ H) as [_ L];
    destruct o; simpl in *; intros; discriminate || lra.
Qed.

Definition box_call bits f box := match f with
  | Neg => I.neg box | Abs => I.abs box | Ln => I.ln bits box | Exp => I.exp bits box
  | Sqrt => I.sqrt bits box | Floor => I.nearbyint Basic.rnd_DN box | Hold => box end.
Definition box_binary bits o := match o with
  | Add => I.add bits | Sub => I.sub bits | Mul => I.mul bits | Div => I.div bits end.

Lemma floor_ok x : Int_part x = Raux.Zfloor x.
Proof. symmetry. apply Raux.Zfloor_imp. rewrite plus_IZR. generalize (base_Int_part x). lra. Qed.

Fixpoint bounds_of e (table : list (expr * I.type)) := match table with
  | [] => None | (e', box) :: rest => if expr_eq e e' then Some box else bounds_of e rest end.

(* [sums] gives the boxes of partial sums, which are computed once for all the pieces of a range. *)
Fixpoint enclose bits (sums : expr -> nat -> Z -> I.type) table r e {struct e} : I.type :=
  match match e with Call Hold _ | Lim _ => bounds_of e table | _ => None end with
  | Some box => box
  | None => match e with
    | Num z => I.fromZ bits z | Var => box_of bits r | Pi => I.pi bits
    | Call f e => box_call bits f (enclose bits sums table r e)
    | Binary o x y => box_binary bits o (enclose bits sums table r x) (enclose bits sums table r y)
    | Pow e k => I.power_int bits (enclose bits sums table r e) (Z.of_nat k)
    | Lim _ => I.whole
    | At e m k => enclose bits sums [] (image m k r) e
    | Sum term first m k => match single (image m k r) with
      | Some p => sums term first p | None => I.whole end
    | Power base m k => let box := enclose bits sums table r base in
      match single (image m k r) with
      | Some p => I.power_int bits box p
      | None => if box_sign box Gt
        then I.exp bits (I.mul bits (box_of bits (image m k r)) (I.ln bits box))
        else if expr_eq base (Num (-1)) then I.join (I.fromZ bits (-1)) (I.fromZ bits 1)
        else I.whole end
    | Factorial m k => match single (image m k r) with
      | Some p => box_factorial bits (Z.to_nat p) p
      | None => I.upper_extent (I.fromZ bits 1) end
    end
  end.

Definition sound table n := forall e box, bounds_of e table = Some box -> has box (eval e n).

Definition sums_sound (sums : expr -> nat -> Z -> I.type) :=
  forall term first n, has (sums term first (Z.of_nat n)) (sum_n_m (eval term) first n).

Lemma enclose_ok bits sums (Sums : sums_sound sums) e : forall table r n,
  sound table n -> inside r n -> has (enclose bits sums table r e) (eval e n).
Proof.
  induction e; intros table r n T Hn; cbn [enclose].
  8-11: assert (Hi := image_ok m k r n Hn); evaluate.
  - apply I.fromZ_correct.
  - now apply box_of_ok.
  - apply I.pi_correct.
  - specialize (IHe _ _ _ T Hn). destruct f; cbn [box_call].
    7: destruct bounds_of eqn:E; [now apply T | easy].
    + now apply J.neg_correct.
    + now apply J.abs_correct.
    + now apply J.ln_correct.
    + now apply J.exp_correct.
    + now apply J.sqrt_correct.
    + evaluate. rewrite floor_ok. now apply (J.nearbyint_correct Basic.rnd_DN).
  - destruct o; [apply J.add_correct | apply J.sub_correct | apply J.mul_correct
                 | apply J.div_correct]; auto.
  - evaluate. rewrite pow_powerRZ. apply J.power_int_correct; auto.
  - destruct bounds_of eqn:E; [now apply T | apply I.whole_correct].
  - now apply IHe.
  - destruct single eqn:E; [|apply I.whole_correct].
    rewrite <- (single_ok _ _ _ E Hi). apply Sums.
  - specialize (IHe _ _ _ T Hn). destruct single eqn:E.
    + rewrite pow_powerRZ, (single_ok _ _ _ E Hi). now apply J.power_int_correct.
    + destruct box_sign eqn:P; [|destruct expr_eq as [->|]; [|apply I.whole_correct]].
      2: { eapply J.join_correct; try apply I.fromZ_correct.
           apply (Rabs_le_between _ 1). right. apply pow_1_abs. }
      rewrite <- Rpower_pow by apply (box_sign_ok _ _ _ IHe P).
      apply J.exp_correct, J.mul_correct; [now apply box_of_ok | now apply J.ln_correct].
  - destruct single eqn:E.
    + rewrite <- (single_ok _ _ _ E Hi), Nat2Z.id. apply box_factorial_ok.
    + eapply I.upper_extent_correct; [apply I.fromZ_correct | apply (le_INR 1), lt_O_fact].
Qed.

Definition with_sum bits (wanted : expr) sums := match wanted with
  | Sum term first _ last =>
    let count := Z.to_nat last in
    let boxes := box_sums bits (fun j => enclose bits sums [] (Between j j) term)
                          (Z.of_nat first) count (Z.of_nat count) in
    fun term' first' j =>
      if same term term' && (first =? first')%nat
      then match find (fun p => fst p =? j)%Z boxes with Some p => snd p | None => I.whole end
      else sums term' first' j
  | _ => sums end.
Definition sums_of bits := fold_right (with_sum bits) (fun _ _ _ => I.whole).

Lemma sums_of_ok bits wanted : sums_sound (sums_of bits wanted).
Proof.
  induction wanted as [|e rest IH]; [intros ? ? ?; apply I.whole_correct|].
  cbn [sums_of fold_right]. destruct e; try exact IH. intros term first' n. unfold with_sum, same.
  destruct expr_eq as [->|]; [|apply IH].
  destruct (Nat.eqb_spec first first') as [->|]; [|apply IH].
  cbn [andb]. destruct find as [[j box]|] eqn:E; [|apply I.whole_correct].
  apply find_some in E as [E J%Z.eqb_eq]. rewrite <- (Nat2Z.id n), <- J.
  eapply box_sums_ok, E. intros i. apply enclose_ok; [easy | easy | simpl; lia].
Qed.

Fixpoint table_of bits sums r claims := match claims with
  | [] => []
  | Within e low high :: rest =>
    (e, I.join (enclose bits sums [] r low) (enclose bits sums [] r high))
    :: table_of bits sums r rest
  | _ :: rest => table_of bits sums r rest end.

Lemma table_of_ok bits sums r claims n : sums_sound sums ->
  inside r n -> (forall c, In c claims -> holds c n) -> sound (table_of bits sums r claims) n.
Proof.
  intros Sums Hn. induction claims as [|c rest IH]; intros H; [easy|].
  specialize (IH (fun c K => H c (or_intror K))). specialize (H c (or_introl eq_refl)).
  destruct c; [easy|]. intros e' box. cbn [table_of bounds_of].
  destruct expr_eq as [->|]; [intros [= <-] | apply IH].
  eapply J.join_correct, H; now apply enclose_ok.
Qed.

(* A quotient has the sign of the product, which stays away from zero on an unbounded range. *)
Definition decide bits sums table r c :=
  let sign e o := box_sign (enclose bits sums table r e) o in
  match c with
  | Rel (x / y)%E o 0%E => if sign (x * y)%E o then sign y Ne else false
  | Rel x o y => sign (x - y)%E o
  | Within e low high => sign (low - e)%E Le && sign (e - high)%E Le end.

Lemma decide_ok bits sums table r c n : sums_sound sums ->
  sound table n -> inside r n -> decide bits sums table r c = true -> holds c n.
Proof.
  intros Sums T Hn.
  assert (K := fun e o => box_sign_ok _ o _ (enclose_ok bits sums Sums e table r n T Hn)).
  destruct c as [x o y|e low high].
  - assert (Plain : box_sign (enclose bits sums table r (x - y)) o = true -> holds (Rel x o y) n).
    { intros H%K. destruct o; simpl in *; lra. }
    destruct x as [| | | |[] x1 x2| | | | | |]; try exact Plain.
    destruct y as [[]| | | | | | | | | |]; try exact Plain. clear Plain.
    unfold decide. destruct box_sign eqn:A; [intros B%K; apply K in A | easy].
    cbn [holds related] in *; evaluate.
    assert (P : 0 < / Rsqr (eval x2 n)) by now apply Rinv_0_lt_compat, Rlt_0_sqr.
    replace (eval x1 n / eval x2 n) with (eval x1 n * eval x2 n * / Rsqr (eval x2 n))
      by (unfold Rsqr; now field).
    revert A P. generalize (eval x1 n * eval x2 n) (/ Rsqr (eval x2 n)).
    destruct o; simpl; intros; nra.
  - intros [A%K B%K]%andb_prop. simpl in *; lra.
Qed.

(* Each cut is the first n of a piece. *)
Fixpoint piecewise (test : range -> bool) r cuts := match cuts with
  | [] => test r
  | p :: rest => test (Between (start r) (p - 1)) && piecewise test (starting p r) rest end.

Fixpoint counting (first : Z) count :=
  match count with O => [] | S count => first :: counting (first + 1) count end.

(* [wanted] lists each sum that occurs, at its largest index. *)
Lemma estimate facts bits wanted cuts r c :
  (let bits := F.PtoP bits in let sums := sums_of bits wanted in
   piecewise (fun r => decide bits sums (table_of bits sums r (usable r facts)) r c) r cuts)
  = true -> on r c.
Proof.
  cbv zeta. generalize (F.PtoP bits). intros b. assert (Sums := sums_of_ok b wanted).
  revert r. induction cuts as [|p rest IH]; intros r; cbn [piecewise].
  - intros H n Hn. eapply decide_ok, H; try easy. now apply table_of_ok, usable_ok.
  - intros [A B%IH]%andb_prop. apply (joined r p). split; [|easy].
    intros n Hn. eapply decide_ok, A; try easy. now apply table_of_ok, usable_ok.
Qed.
