"""A term that holds a sequence with a recurrence, such as fibonacci(n)/2^n."""

from sympy import Expr

from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions.sequences import SolvedTerm
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.term import Term


class RecurrentTerm(GeneralTerm):
    """It keeps the sequence's name, and its exact sums hold no roots of the recurrence."""

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        found = Term.written_sum(self, first, stop, max_bits)
        return super().written_sum(first, stop, max_bits) if found is None else found


def recurrent_terms(tree: Expression, first: int) -> tuple[Term, ...] | None:
    if tree.symbols or not any(isinstance(node, SolvedTerm) for node in tree.walk()):
        return None
    term = RecurrentTerm(tree, first)
    _ = term.asymptotics  # refuses here, rather than at the first use, what has no sum
    return (term,)
