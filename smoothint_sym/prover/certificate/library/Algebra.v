(* Identities of rational functions: expand the difference, eliminate each unknown that a fact
   defines, and find every coefficient zero. *)

Import Coq.QArith.Qreals Bignums.BigQ.BigQ.
Local Open Scope R_scope.

(* [Node v p q] is p + x_v * q. Smaller v come first,
   which matters for success but not for truth. *)
Inductive poly := Leaf (c : bigQ) | Node (v : nat) (p q : poly).

Definition number (c : bigQ) := Q2R (BigQ.to_Q c).
Definition integer z := Leaf (BigQ.Qz (BigZ.of_Z z)).
Fixpoint value (x : nat -> R) p := match p with
  | Leaf c => number c | Node v p q => value x p + x v * value x q end.

Definition is_zero p := match p with Leaf c => BigQ.eq_bool c BigQ.zero | _ => false end.
Definition node v p q := if is_zero q then p else Node v p q.

Fixpoint add p := fix add_p q := match p, q with
  | Leaf c, Leaf d => Leaf (BigQ.add_norm c d)
  | Leaf _, Node w q0 q1 => Node w (add_p q0) q1
  | Node v p0 p1, Leaf _ => Node v (add p0 q) p1
  | Node v p0 p1, Node w q0 q1 => match Nat.compare v w with
    | Datatypes.Eq => node v (add p0 q0) (add p1 q1)
    | Datatypes.Lt => Node v (add p0 q) p1
    | Datatypes.Gt => Node w (add_p q0) q1 end
  end.

Fixpoint times_unknown v p := match p with
  | Node w p0 p1 =>
    if (w <? v)%nat then Node w (times_unknown v p0) (times_unknown v p1)
    else Node v (Leaf BigQ.zero) p
  | Leaf _ => node v (Leaf BigQ.zero) p end.

Fixpoint scale c p := match p with
  | Leaf d => Leaf (BigQ.mul_norm c d) | Node v p q => Node v (scale c p) (scale c q) end.

Fixpoint mul p q := match p with
  | Leaf c => if is_zero p then p else scale c q
  | Node v p0 p1 => add (mul p0 q) (times_unknown v (mul p1 q)) end.

Fixpoint raise p k := match k with O => integer 1 | S k => mul p (raise p k) end.

Lemma integer_ok x z : value x (integer z) = IZR z.
Proof. unfold integer, value, number, BigQ.to_Q, Q2R. simpl. rewrite BigZ.spec_of_Z. field. Qed.

Lemma zero_ok : number BigQ.zero = 0.
Proof. unfold number. rewrite (Qeq_eqR _ _ BigQ.spec_0). unfold Q2R; simpl; ring. Qed.

Lemma is_zero_ok x p : is_zero p = true -> value x p = 0.
Proof.
  destruct p; [|easy]. unfold is_zero. rewrite BigQ.spec_eq_bool, <- zero_ok.
  intros H%Qeq_bool_eq. now apply Qeq_eqR.
Qed.

Lemma node_ok x v p q : value x (node v p q) = value x p + x v * value x q.
Proof. unfold node. destruct is_zero eqn:E; [rewrite (is_zero_ok x q E); ring | easy]. Qed.

Lemma add_ok x p q : value x (add p q) = value x p + value x q.
Proof.
  revert q; induction p as [c|v p0 A p1 B]; induction q as [d|w q0 C q1 _].
  - simpl. unfold number. now rewrite (Qeq_eqR _ _ (BigQ.spec_add_norm c d)), Q2R_plus.
  - simpl in *. rewrite C; ring.
  - simpl. rewrite A; simpl; ring.
  - simpl in *. destruct (Nat.compare_spec v w); subst; rewrite ?node_ok; simpl;
      rewrite ?C, ?A, ?B; simpl; ring.
Qed.

Lemma times_unknown_ok x v p : value x (times_unknown v p) = x v * value x p.
Proof.
  induction p; cbn [times_unknown]; [rewrite node_ok | destruct Nat.ltb]; simpl;
    rewrite ?zero_ok, ?IHp1, ?IHp2; ring.
Qed.

Lemma scale_ok x c p : value x (scale c p) = number c * value x p.
Proof.
  induction p as [d|]; simpl; [|rewrite IHp1, IHp2; ring].
  unfold number. now rewrite (Qeq_eqR _ _ (BigQ.spec_mul_norm c d)), Q2R_mult.
Qed.

Lemma mul_ok x p q : value x (mul p q) = value x p * value x q.
Proof.
  induction p; cbn [mul].
  - destruct is_zero eqn:E; [rewrite (is_zero_ok x _ E); ring | apply scale_ok].
  - rewrite add_ok, times_unknown_ok, IHp1, IHp2. simpl; ring.
Qed.

Lemma raise_ok x p k : value x (raise p k) = value x p ^ k.
Proof. induction k; cbn [raise]; [apply integer_ok | now rewrite mul_ok, IHk]. Qed.

Lemma inverse_ok c : number (BigQ.inv_norm c) = / number c.
Proof.
  unfold number. rewrite (Qeq_eqR _ _ (BigQ.spec_inv_norm c)).
  destruct (Qeq_dec (BigQ.to_Q c) 0) as [E|E]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ (Qinv_comp _ _ E)), (Qeq_eqR _ _ E). unfold Q2R; simpl.
  now rewrite Rmult_0_l, Rinv_0.
Qed.

Fixpoint position e table := match table with
  | [] => None | e' :: rest => if expr_eq e e' then Some O else option_map S (position e rest) end.
Definition unknown table e :=
  option_map (fun v => Node v (integer 0) (integer 1)) (position e table).
Definition values table n v := eval (nth v table Var) n.

Lemma unknown_ok table e p n : unknown table e = Some p -> value (values table n) p = eval e n.
Proof.
  unfold unknown. destruct position as [v|] eqn:E; [intros [= <-] | easy].
  cbn [value]. rewrite !integer_ok. unfold values.
  replace (nth v table Var) with e; [ring|]. revert v E.
  induction table; simpl; [easy|]. destruct expr_eq; [now intros v [= <-]|].
  destruct position; [intros v [= <-]; auto | easy].
Qed.

Definition combine table o r p q := match o, q with
  | Add, _ => Some (add p q)
  | Sub, _ => Some (add p (mul (integer (-1)) q))
  | Mul, _ => Some (mul p q)
  | Div, Leaf c => Some (scale (BigQ.inv_norm c) p)
  | Div, _ => option_map (fun u => mul u p) (unknown table (1 / r)) end.

Fixpoint expand table e := match e with
  | Num z => Some (integer z)
  | Call Neg e => option_map (mul (integer (-1))) (expand table e)
  | Pow e k => option_map (fun p => raise p k) (expand table e)
  | Power e O k => option_map (fun p => raise p (Z.to_nat k)) (expand table e)
  | Binary o l r => match expand table l, expand table r with
    | Some p, Some q => combine table o r p q | _, _ => None end
  | _ => unknown table e end.

Lemma expand_ok table n e p : expand table e = Some p -> value (values table n) p = eval e n.
Proof.
  revert p; induction e; cbn [expand]; try (intros p; apply unknown_ok).
  - intros p [= <-]. apply integer_ok.
  - destruct f; try (intros p; apply unknown_ok).
    destruct expand; [|easy]. intros q H. replace q with (mul (integer (-1)) p) by now injection H.
    rewrite mul_ok, integer_ok, IHe by easy. simpl; ring.
  - destruct (expand table e1) as [p|], (expand table e2) as [q|]; try easy.
    cbn [eval]. rewrite <- (IHe1 p), <- (IHe2 q) by easy.
    assert (K : forall u v : poly, Some u = Some v -> u = v) by congruence.
    destruct o; cbn [combine binary]; intros s.
    1-3: intros <-%K; rewrite ?add_ok, ?mul_ok, ?integer_ok; ring.
    destruct q; [intros <-%K; rewrite scale_ok, inverse_ok; simpl; unfold Rdiv; ring|].
    destruct unknown eqn:E; [intros <-%K | easy].
    rewrite mul_ok, (unknown_ok _ _ _ n E), IHe2 with (p := Node _ _ _) by easy.
    simpl; unfold Rdiv; ring.
  - destruct expand; [intros q [= <-] | easy]. now rewrite raise_ok, IHe.
  - destruct m; [|intros p; apply unknown_ok].
    destruct expand; [intros q [= <-] | easy]. now rewrite raise_ok, IHe.
Qed.

(* Where x_v * den = num: a polynomial without x_v, and the factor by which it exceeds p. *)
Fixpoint eliminate v num den p := match p with
  | Node w p0 p1 =>
    if (w =? v)%nat then
      let (q, d) := eliminate v num den p1 in
      let d' := mul den d in (add (mul d' p0) (mul num q), d')
    else (p, integer 1)
  | _ => (p, integer 1) end.

Lemma eliminate_ok x v num den p : x v * value x den = value x num -> value x den <> 0 ->
  value x (fst (eliminate v num den p)) = 0 -> value x p = 0.
Proof.
  intros E D.
  enough (let (q, d) := eliminate v num den p in
          value x q = value x p * value x d /\ value x d <> 0) as H.
  { destruct eliminate, H as [H]; simpl. rewrite H. now intros []%Rmult_integral. }
  induction p as [|w p0 _ p1 IH]; cbn [eliminate]; [rewrite integer_ok; split; lra|].
  destruct (Nat.eqb_spec w v) as [->|]; [|rewrite integer_ok; split; lra].
  destruct eliminate as [q d], IH as [A B]. rewrite add_ok, !mul_ok, A, <- E.
  split; [simpl; ring | now apply Rmult_integral_contrapositive].
Qed.

(* Where x_v^2 = square: the parts even and odd of p = even + x_v * odd. *)
Fixpoint halves v square p := match p with
  | Node w p0 p1 =>
    if (w =? v)%nat then let (even, odd) := halves v square p1 in (add p0 (mul square odd), even)
    else (p, integer 0)
  | _ => (p, integer 0) end.

Lemma halves_ok x v square p : x v ^ 2 = value x square ->
  let (even, odd) := halves v square p in value x p = value x even + x v * value x odd.
Proof.
  intros E. induction p as [|w p0 _ p1 IH]; cbn [halves]; [rewrite integer_ok; ring|].
  destruct (Nat.eqb_spec w v) as [->|]; [|rewrite integer_ok; ring].
  destruct halves. rewrite add_ok, mul_ok, <- E. simpl. rewrite IH; ring.
Qed.

(* A fact gives the value of an unknown, the value of its square, or a divisor that is not zero. *)
Inductive definition := Quotient (u num den : expr) | Root (u square : expr).
Definition defined d := match d with Quotient u _ _ | Root u _ => u end.
Definition definitions c := match c with
  | Rel (Pow u 2) Eq e => [Root u e]
  | Rel u Eq e => [Quotient u e 1]
  | Rel e (Lt | Ne | Gt) 0%E => [Quotient (1 / e) 1 e]
  | _ => [] end.
Definition valid n d := match d with
  | Quotient u num den => eval u n * eval den n = eval num n /\ eval den n <> 0
  | Root u square => eval u n ^ 2 = eval square n end.

Lemma definitions_ok n c : holds c n -> forall d, In d (definitions c) -> valid n d.
Proof.
  destruct c as [l o r|]; [|easy]. intros H d.
  assert (Divisor : eval l n <> 0 -> In d [Quotient (1 / l) 1 l] -> valid n d).
  { intros A [<-|[]]. simpl. split; [now field | easy]. }
  assert (Value : eval l n = eval r n -> In d [Quotient l r 1] -> valid n d).
  { intros A [<-|[]]. simpl. lra. }
  assert (Shape : definitions (Rel l o r) = match o, r with
    | Eq, _ => match l with Pow u 2 => [Root u r] | _ => [Quotient l r 1] end
    | (Lt | Ne | Gt), 0%E => [Quotient (1 / l) 1 l] | _, _ => [] end).
  { destruct l; try reflexivity. destruct o, k as [|[|[|]]]; reflexivity. }
  rewrite Shape; clear Shape. destruct o; simpl in H; try contradiction.
  1,3,4: destruct r as [[]| | | | | | | | | |]; try contradiction; apply Divisor; simpl in H; lra.
  destruct l; auto. destruct k as [|[|[|]]]; auto. now intros [<-|[]].
Qed.

Fixpoint vanishes table ds p := if is_zero p then true else match ds with
  | [] => false
  | d :: rest => match position (defined d) table, d with
    | Some v, Quotient _ num den => match expand table num, expand table den with
      | Some num, Some den => vanishes table rest (fst (eliminate v num den p))
      | _, _ => false end
    | Some v, Root _ square => match expand table square with
      | Some square =>
        let (even, odd) := halves v square p in vanishes table rest even && vanishes table rest odd
      | None => false end
    | None, _ => false end
  end.

Lemma vanishes_ok table n ds p : (forall d, In d ds -> valid n d) ->
  vanishes table ds p = true -> value (values table n) p = 0.
Proof.
  revert p; induction ds as [|d ds IH]; intros p V; cbn [vanishes];
    (destruct is_zero eqn:Z; [intros _; now apply is_zero_ok|]); [easy|].
  destruct position as [v|] eqn:P; [|easy].
  assert (X : values table n v = eval (defined d) n).
  { erewrite <- unknown_ok by (unfold unknown; now rewrite P).
    cbn [value]. rewrite !integer_ok. ring. }
  assert (D := V d (or_introl eq_refl)). assert (V' := fun d H => V d (or_intror H)).
  destruct d; cbn [valid defined] in *.
  - destruct (expand table num) eqn:A, (expand table den) eqn:B; try easy.
    intros H%IH; [|easy]. revert H.
    apply eliminate_ok; now rewrite ?X, ?(expand_ok _ _ _ _ A), (expand_ok _ _ _ _ B).
  - destruct expand as [s|] eqn:A; [|easy]. rewrite <- X, <- (expand_ok _ _ _ _ A) in D.
    apply (halves_ok _ _ _ p) in D. destruct halves. intros H. booleans.
    rewrite D, !IH by easy. ring.
Qed.

(* The facts come in the order of elimination, and [free] lists the unknowns that stay. *)
Lemma algebra facts free r x y :
  (let ds := flat_map definitions (usable r facts) in
   let table := map defined ds ++ free in
   match expand table (x - y) with Some p => vanishes table ds p | None => false end) = true ->
  on r (Rel x Eq y).
Proof.
  cbv zeta. intros H n Hn. destruct expand eqn:E; [|easy].
  apply (vanishes_ok _ n) in H.
  - rewrite (expand_ok _ _ _ _ E) in H. simpl in *; lra.
  - intros d (c & A & B)%in_flat_map. eapply definitions_ok, B. eapply usable_ok; eauto.
Qed.
