"""A whole certificate: the statement, the library, the steps, and the theorem."""

from dataclasses import dataclass

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.notation import LARGEST_NAT, Names, Notation, place
from smoothint_sym.prover.certificate.replay.claims import (
    Claim,
    NoCertificateError,
    Range,
)
from smoothint_sym.prover.certificate.script import PREMISE, Script, wrapped
from smoothint_sym.prover.certificate.search.context import Hints
from smoothint_sym.prover.certificate.search.plans import ProofSearch

_NEGATIONS = {"Lt": "Ge", "Le": "Gt", "Eq": "Ne", "Ne": "Eq", "Ge": "Lt", "Gt": "Le"}

_OPENING = """\
(* A certificate written by smoothint-sym. Check it with coqc, Coquelicot and Interval.
   Read the definitions below and the theorem at the end: Coq checks all that lies between.

   coqc is also silent on a proof that was left unfinished. To rule that out, add the line
       Print Assumptions statement.
   at the end of this file, and run coqc again. It may list only these axioms of Coq's library:
       ClassicalDedekindReals.sig_forall_dec    ClassicalDedekindReals.sig_not_dec
       Classical_Prop.classic    FunctionalExtensionality.functional_extensionality_dep
   and its primitive integers, whose names begin with PrimInt63 or Uint63. *)

Set Warnings "-ambiguous-paths,-masking-absolute-name,-notation-overridden".
From Coq Require Import Reals.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.
"""
_LIBRARIES = """\
From Coq Require Lra Lia List Qreals.
From Bignums Require BigQ.
From Interval Require Specific_bigint Specific_ops Float_full.

Module Evidence.
"""


class Certificate(str):
    """The text of a Coq file. ``premises`` are the identities that its theorem assumes."""

    premises: tuple[str, ...] = ()


@dataclass(frozen=True)
class Theorem:
    """Relations that hold on a range, or of which ``links[failing]`` fails at one N."""

    links: list[Claim]
    range: Range
    names: Names
    counterexample: int | None = None
    failing: int = 0
    ties: frozenset[int] = frozenset()  # the links whose two sides are equal


def certify(statement: Theorem, hints: Hints, deadline: Deadline) -> Certificate:
    search, n = ProofSearch(deadline, hints), statement.counterexample
    if n is None:
        goals = [search.prove(link, statement.range) for link in statement.links]
    else:
        link = statement.links[statement.failing]
        goals = [search.prove(Claim(_NEGATIONS[link.op], link.parts), Range(n, n))]
    notation = Notation(statement.names)
    totals = notation.totals(statement.links)
    limits = [search.convergence(total, goals) for total in totals]
    script = Script([*goals, *limits])
    theorem = notation.theorem(statement.links, statement.range, n)
    theorem = [*(f"{notation.convergence(total)} /\\" for total in totals), *theorem]
    assumed = [search.premise] if search.premise and script.has_premise else []
    premises = tuple(notation.relation(fact.claim) for fact in assumed)
    proved = range(len(goals)) if n is None else [statement.failing]
    for k, goal in zip(proved, goals, strict=True):
        if k in statement.ties and script.rests_on_premise(goal):
            raise NoCertificateError(
                f"Coq does not prove {premises[0]}, and a theorem that took it as its premise "
                "would only say it again"
            )
    tactics = [f"split; [{script.convergence(limit)}|]." for limit in limits]
    cited = [script.cite(goal) for goal in goals]
    given = f" (given : {PREMISE})" * len(premises)
    lines = [
        _OPENING,
        *map(wrapped, notation.definitions),
        *(wrapped(f"Definition {PREMISE} : Prop := {premise}.") for premise in premises),
        f"Definition assertion : Prop :=\n{_displayed(theorem)}.\n",
        _LIBRARIES,
        str(script),
        f"\nLemma conclusion{given} : assertion.",
        f"Proof.\n{_displayed([*tactics, _conclusion(statement, cited)])}\nQed.",
        "\nEnd Evidence.\n",
        f"Theorem statement :\n{_displayed([*(f'{p} ->' for p in premises), *theorem])}.",
        "Proof. exact Evidence.conclusion. Qed.\n",
    ]
    certificate = Certificate("\n".join(lines))
    certificate.premises = premises
    return certificate


def _displayed(lines: list[str]) -> str:
    return "\n".join(wrapped(line, "  ") for line in lines)


def _conclusion(statement: Theorem, cited: list[str]) -> str:
    proofs = [f"({name} N ltac:(unfold inside; lia))" for name in cited]
    if (n := statement.counterexample) is None:
        chain = proofs.pop()
        for proof in reversed(proofs):
            chain = f"(conj {proof} {chain})"
        return f"intros N H. exact {chain}."
    failing, count = statement.failing, len(statement.links)
    names = ["H" if k == failing else "_" for k in range(count)]
    pattern = "H" if count == 1 else f"({' & '.join(names)})"
    witness = f"exists {n}%nat; reflexivity" if n <= LARGEST_NAT else f"exists (Z.to_nat {n}); lia"
    return (
        f"assert (exists N : nat, {place(n)}) as [N E] by ({witness}). exists N. "
        f"split; [exact E | split; [lia|]]. intros {pattern}. "
        f"exact (refutes _ {statement.links[failing].op} _ {proofs[0]} H)."
    )
