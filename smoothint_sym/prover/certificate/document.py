"""A whole certificate: the statement, the library, the steps, and the theorem."""

from dataclasses import dataclass

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.notation import LARGEST_NAT, Names, Notation, place
from smoothint_sym.prover.certificate.replay.claims import (
    Claim,
    Range,
)
from smoothint_sym.prover.certificate.script import PREMISE, Script, wrapped
from smoothint_sym.prover.certificate.search.attempt import Hints
from smoothint_sym.prover.certificate.search.plans import Search

_NEGATIONS = {"Lt": "Ge", "Le": "Gt", "Eq": "Ne", "Ne": "Eq", "Ge": "Lt", "Gt": "Le"}

_OPENING = """\
(* A certificate written by smoothint-sym. Check it with coqc, Coquelicot and Interval.
   Read the definitions below and the theorem at the end: Coq checks all that lies between. *)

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


def certify(statement: Theorem, hints: Hints, deadline: Deadline) -> Certificate:
    search, n = Search(deadline, hints), statement.counterexample
    if n is None:
        goals = [search.prove(link, statement.range) for link in statement.links]
    else:
        link = statement.links[statement.failing]
        goals = [search.prove(Claim(_NEGATIONS[link.op], link.parts), Range(n, n))]
    script = Script(goals)
    notation = Notation(statement.names)
    theorem = notation.theorem(statement.links, statement.range, n)
    assumed = [search.premise] if search.premise and script.has_premise else []
    premises = tuple(notation.relation(fact.claim) for fact in assumed)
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
        f"Proof.\n{wrapped(_conclusion(statement, cited), '  ')}\nQed.",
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
