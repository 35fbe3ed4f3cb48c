"""Identities such as F_N = ⌊φ^N/√5 + 1/2⌋, which say that a whole sequence is a rounded formula."""

from smoothint_sym import printing
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions.sequences import SolvedTerm
from smoothint_sym.language.node import Node
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.prover.recurrences.scope import SideReader
from smoothint_sym.prover.recurrences.wording import Step
from smoothint_sym.prover.runs import first_exception


def rounding_verdict(
    sides: tuple[Node, Node], reader: SideReader, first: int
) -> tuple[tuple[Step, ...], int | None] | None:
    """The proof and the least N that fails, if one side rounds a formula and the other is whole."""
    for rounded, other in (sides, sides[::-1]):
        if rounded.op in ("floor", "ceiling") and _is_whole_sequence(whole := reader.read(other)):
            gap = reader.read(rounded.args[0]) - whole
            gap = gap if rounded.op == "floor" else -gap
            if gap.symbols:
                return None
            failure = first_exception(gap, (0, 1), first)
            later = first_exception(1 - gap, (1,), first, failure)
            parts = [printing.statement_text(x) for x in (rounded.args[0], other)]
            high, low = parts if rounded.op == "floor" else parts[::-1]
            sentence = (
                f"By its recurrence, `{parts[1]}` is a whole number. Written in the roots of that,"
                f" its largest terms and enclosures at small `N` show that for `N ≥ {first}`"
            )
            return ((sentence, f"0 ≤ ({high}) - ({low}) < 1"),), failure if later is None else later
    return None


def _is_whole_sequence(tree: Expression) -> bool:
    return isinstance(tree, SolvedTerm) and _has_whole_values(tree.function.recurrence)


def _has_whole_values(recurrence: Recurrence) -> bool:
    """Whether a monic recurrence with whole coefficients continues whole first values."""
    polynomial = recurrence.characteristic
    if polynomial is None or polynomial.denom() != 1:
        return False
    indices = range(recurrence.first, recurrence.start + polynomial.degree())
    return all(recurrence.value(n).is_Integer for n in indices)
