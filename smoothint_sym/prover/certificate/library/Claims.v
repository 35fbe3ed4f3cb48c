(* Expressions in one natural number, and claims about them on a range. *)

Import Coq.micromega.Lra Coq.micromega.Lia Coq.Bool.Bool Coq.Lists.List ListNotations.
Local Notation S := Datatypes.S.

(* [Hold] changes no value: it marks a part that the algebra treats as one unknown. *)
Inductive function := Neg | Abs | Ln | Exp | Sqrt | Floor | Hold.
Inductive operation := Add | Sub | Mul | Div.

(* The last two arguments m and k of a sequence stand for the index m * n + k. *)
Inductive expr :=
  | Num (z : Z) | Var | Pi
  | Call (f : function) (e : expr)
  | Binary (o : operation) (l r : expr)
  | Pow (e : expr) (k : nat)
  | Lim (e : expr)
  | At (e : expr) (m : nat) (k : Z)
  | Sum (term : expr) (first : nat) (m : nat) (k : Z)
  | Power (base : expr) (m : nat) (k : Z)
  | Factorial (m : nat) (k : Z).

Declare Scope expr_scope.
Delimit Scope expr_scope with E.
Bind Scope expr_scope with expr.
Definition numeral (e : expr) := match e with Num z => Some z | _ => None end.
Definition of_numeral (z : Z) := Num z.
Number Notation expr of_numeral numeral : expr_scope.
Infix "+" := (Binary Add) : expr_scope.
Infix "-" := (Binary Sub) : expr_scope.
Infix "*" := (Binary Mul) : expr_scope.
Infix "/" := (Binary Div) : expr_scope.
Infix "^" := Pow : expr_scope.

(* m * n + k, in the shape in which a person writes it. *)
Definition index (m : nat) (k : Z) (n : nat) : nat :=
  let offset p := match k with
    | Z0 => p | Zpos q => p + Pos.to_nat q | Zneg q => p - Pos.to_nat q end%nat in
  match m with O => Z.to_nat k | S O => offset n | _ => offset (m * n)%nat end.

Lemma index_spec m k n : Z.of_nat (index m k n) = Z.max 0 (Z.of_nat m * Z.of_nat n + k).
Proof. unfold index; destruct m as [|[|m]], k; lia. Qed.

Definition call f x := match f with
  | Neg => - x | Abs => Rabs x | Ln => ln x | Exp => exp x | Sqrt => sqrt x
  | Floor => IZR (Int_part x) | Hold => x end.
Definition binary o x y := match o with
  | Add => x + y | Sub => x - y | Mul => x * y | Div => x / y end.

Fixpoint eval (e : expr) (n : nat) : R := match e with
  | Num z => IZR z | Var => INR n | Pi => PI
  | Call f e => call f (eval e n)
  | Binary o l r => binary o (eval l n) (eval r n)
  | Pow e k => eval e n ^ k
  | Lim e => real (Lim_seq (eval e))
  | At e m k => eval e (index m k n)
  | Sum term first m k => sum_n_m (eval term) first (index m k n)
  | Power base m k => eval base n ^ index m k n
  | Factorial m k => INR (fact (index m k n))
  end.
Strategy expand [eval call binary index].
Ltac evaluate := cbn [eval call binary] in *.

Definition expr_eq (l r : expr) : {l = r} + {l <> r}.
Proof.
  decide equality; first [apply Z.eq_dec | apply Nat.eq_dec | decide equality].
Defined.

(* The expression with m * n + k in the place of n. *)
Fixpoint shift (m : nat) (k : Z) (e : expr) : expr :=
  let offset m' k' := (Z.of_nat m' * k + k')%Z in
  match e with
  | Var => match m with O => Num k | _ => Num (Z.of_nat m) * Var + Num k end
  | Call f e => Call f (shift m k e)
  | Binary o l r => Binary o (shift m k l) (shift m k r)
  | Pow e p => Pow (shift m k e) p
  | At e m' k' => At e (m' * m) (offset m' k')
  | Sum term first m' k' => Sum term first (m' * m) (offset m' k')
  | Power base m' k' => Power (shift m k base) (m' * m) (offset m' k')
  | Factorial m' k' => Factorial (m' * m) (offset m' k')
  | _ => e
  end.

Lemma shift_ok m k e n j :
  Z.of_nat j = (Z.of_nat m * Z.of_nat n + k)%Z -> eval (shift m k e) n = eval e j.
Proof.
  intros H.
  assert (E : forall m' k', index (m' * m) (Z.of_nat m' * k + k') n = index m' k' j).
  { intros. apply Nat2Z.inj. rewrite !index_spec, H, Nat2Z.inj_mul. f_equal; ring. }
  induction e; cbn [shift eval]; rewrite ?E; try congruence.
  rewrite (INR_IZR_INZ j), H, plus_IZR, mult_IZR, <- (INR_IZR_INZ n).
  destruct m; evaluate; [simpl; ring | reflexivity].
Qed.

Definition next := shift 1 1.
Lemma next_ok e n : eval (next e) n = eval e (S n).
Proof. apply shift_ok; lia. Qed.

Definition is_constant e := if expr_eq (shift 0 0 e) e then true else false.
Lemma constant_ok e n : is_constant e = true -> eval e n = eval e 0.
Proof.
  unfold is_constant; destruct expr_eq as [E|]; [intros _ | easy].
  rewrite <- E at 1. apply shift_ok; lia.
Qed.

Inductive relation := Lt | Le | Eq | Ne | Ge | Gt.
Inductive claim := Rel (l : expr) (o : relation) (r : expr) | Within (e low high : expr).
Inductive range := From (first : Z) | Between (first last : Z).

Definition related x o y := match o with
  | Lt => x < y | Le => x <= y | Eq => x = y | Ne => x <> y | Ge => x >= y | Gt => x > y end.
Definition holds c n := match c with
  | Rel l o r => related (eval l n) o (eval r n)
  | Within e low high => eval low n <= eval e n <= eval high n end.
Definition inside r n := match r with
  | From p => p <= Z.of_nat n | Between p q => p <= Z.of_nat n <= q end%Z.
Definition on r c := forall n, inside r n -> holds c n.

Definition start r := match r with From p | Between p _ => p end.
Definition starting p r := match r with From _ => From p | Between _ q => Between p q end.
Definition subrange r r' := match r, r' with
  | _, From p => p <=? start r
  | Between p q, Between p' q' => (p' <=? p) && (q <=? q')
  | _, _ => false end%Z.

Ltac booleans := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : (_ <=? _)%Z = true |- _ => apply Z.leb_le in H
  | H : (_ =? _)%Z = true |- _ => apply Z.eqb_eq in H end.

Lemma subrange_ok r r' n : subrange r r' = true -> inside r n -> inside r' n.
Proof. destruct r, r'; simpl; intros; booleans; easy || lia. Qed.

Lemma start_ok r n : inside r n -> (start r <= Z.of_nat n)%Z.
Proof. destruct r; simpl; lia. Qed.

(* A fact is a claim with its proof. *)
Record fact := Fact { fact_range : range; fact_claim : claim; proof : on fact_range fact_claim }.
Arguments Fact {_ _}.

Definition usable r facts := map fact_claim (filter (fun f => subrange r (fact_range f)) facts).

Lemma usable_ok r facts n : inside r n -> forall c, In c (usable r facts) -> holds c n.
Proof.
  intros Hn c H. apply in_map_iff in H as (f & <- & H). apply filter_In in H as [_ H].
  eapply proof, subrange_ok; eauto.
Qed.

Definition weakens o o' := match o, o' with
  | Lt, (Lt | Le | Ne) | Gt, (Gt | Ge | Ne) | Eq, (Eq | Le | Ge) | Le, Le | Ge, Ge | Ne, Ne => true
  | _, _ => false end.
Definition same l r := if expr_eq l r then true else false.
Definition implies c c' := match c, c' with
  | Rel l o r, Rel l' o' r' => same l l' && same r r' && weakens o o'
  | Within e p q, Within e' p' q' => same e e' && same p p' && same q q'
  | _, _ => false end.

Lemma implies_ok c c' n : implies c c' = true -> holds c n -> holds c' n.
Proof.
  destruct c, c'; simpl; unfold same; try easy; repeat (destruct expr_eq; [subst | easy]).
  - destruct o, o0; simpl; intros; discriminate || lra.
  - easy.
Qed.

Lemma recall facts r c : existsb (fun c' => implies c' c) (usable r facts) = true -> on r c.
Proof.
  intros H n Hn. apply existsb_exists in H as (c' & H & E).
  eapply implies_ok, usable_ok; eauto.
Qed.

Lemma restate r c r' c' : on r c -> subrange r' r && implies c c' = true -> on r' c'.
Proof. intros H E n Hn. booleans. eapply implies_ok, H, subrange_ok; eauto. Qed.

(* [derive rule facts] applies a rule, finds its premises among the facts, and computes the rest.
   A rule has exactly one hypothesis, which is true = true where it needs none. *)
Definition no_facts : list fact := [].
Ltac computed := vm_cast_no_check (eq_refl true).
Ltac derive rule facts :=
  eapply restate; [refine (rule _); repeat apply conj; try apply (recall facts); computed
                  | computed].

Definition shift_claim m k c := match c with
  | Rel l o r => Rel (shift m k l) o (shift m k r)
  | Within e low high => Within (shift m k e) (shift m k low) (shift m k high) end.

Lemma shift_claim_ok m k c n j :
  Z.of_nat j = (Z.of_nat m * Z.of_nat n + k)%Z -> holds (shift_claim m k c) n <-> holds c j.
Proof. intros H. destruct c; simpl; now rewrite !(shift_ok m k _ n j H). Qed.

Definition reaches r m k least := (0 <=? least)%Z && (least <=? Z.of_nat m * start r + k)%Z.

Lemma reaches_ok r m k least n : reaches r m k least = true -> inside r n ->
  Z.of_nat (index m k n) = (Z.of_nat m * Z.of_nat n + k)%Z /\ (least <= Z.of_nat (index m k n))%Z.
Proof. unfold reaches; intros H Hn%start_ok. booleans. rewrite index_spec. nia. Qed.

Lemma instance r m k p c : on (From p) c /\ reaches r m k p = true -> on r (shift_claim m k c).
Proof.
  intros [H E] n Hn. destruct (reaches_ok _ _ _ _ _ E Hn) as [A B].
  apply (shift_claim_ok _ _ _ _ _ A), H, B.
Qed.

Lemma joined r p c : on (Between (start r) (p - 1)) c /\ on (starting p r) c -> on r c.
Proof.
  intros [A B] n Hn. destruct (Z_lt_le_dec (Z.of_nat n) p); [apply A | apply B];
    destruct r; simpl in *; lia.
Qed.

Lemma point m k j c : on (Between j j) (shift_claim m k c) /\ (0 <=? j)%Z = true ->
  on (Between (Z.of_nat m * j + k) (Z.of_nat m * j + k)) c.
Proof.
  intros [H E] n Hn. booleans. apply (shift_claim_ok m k c (Z.to_nat j)); [|apply H];
    simpl in *; rewrite Z2Nat.id; lia.
Qed.

Definition doubled r := match r with
  | From p => From (2 * p) | Between p q => Between (2 * p) (2 * q + 1) end.

Lemma parities r c : on r (shift_claim 2 0 c) /\ on r (shift_claim 2 1 c) -> on (doubled r) c.
Proof.
  intros [A B] n Hn. destruct (Nat.Even_or_Odd n) as [[j E]|[j E]];
    [apply (shift_claim_ok 2 0 c j), A | apply (shift_claim_ok 2 1 c j), B];
    destruct r; unfold doubled, inside in *; lia.
Qed.

Lemma difference r x o y : on r (Rel (x - y) o 0) -> on r (Rel x o y).
Proof. intros H n Hn%H. destruct o; simpl in *; lra. Qed.

Lemma chained r x y o z : on r (Rel x Eq y) /\ on r (Rel y o z) -> on r (Rel x o z).
Proof. intros [A B] n Hn. specialize (A n Hn); specialize (B n Hn). simpl in *. now rewrite A. Qed.

Lemma equal_bounds r e e' p q :
  on r (Rel e Eq e') /\ on r (Within e' p q) -> on r (Within e p q).
Proof. intros [A B] n Hn. specialize (A n Hn); specialize (B n Hn). simpl in *. now rewrite A. Qed.

Lemma mirrored r x y : on r (Rel x Eq y) -> on r (Rel y Eq x).
Proof. now intros H n Hn%H. Qed.

Lemma moved r x y z : on r (Rel (x - y) Eq z) -> on r (Rel x Eq (y + z)).
Proof. intros H n Hn%H. simpl in *; lra. Qed.

Lemma held r e : true = true -> on r (Rel (Call Hold e) Eq e).
Proof. easy. Qed.

(* Splits the premises of a rule and states each at n. *)
Ltac premises :=
  let H := fresh in intros H n Hn; decompose [and] H; clear H;
  repeat match goal with H : on _ _ |- _ => specialize (H n Hn) end;
  cbn [holds related] in *; evaluate.

Definition negation o :=
  match o with Lt => Ge | Le => Gt | Eq => Ne | Ne => Eq | Ge => Lt | Gt => Le end.
Lemma refutes x o y : related x (negation o) y -> ~ related x o y.
Proof. destruct o; simpl; lra. Qed.
