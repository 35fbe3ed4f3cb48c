"""A term that holds a sequence with a recurrence, such as fibonacci(n)/2^n."""

from sympy import Expr

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions.sequences import SolvedTerm
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.term import ClosedForm, Term


class RecurrentTerm(GeneralTerm):
    """It keeps the sequence's name, and its exact sums hold no roots of the recurrence."""

    @cached_property
    def _derived(self) -> ClosedForm:
        """Where the sum does not telescope, it may still be known for each root by itself."""
        from smoothint_sym.series.closed_forms.search import derived

        found = derived(self.tree, self.first, self.starts_at_zero)
        if found.tree is not None:
            return found
        return derived(_by_roots(self.tree), self.first, self.starts_at_zero)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        found = Term.written_sum(self, first, stop, max_bits)
        return super().written_sum(first, stop, max_bits) if found is None else found


def _by_roots(tree: Expression) -> Expression:
    for node in {x for x in tree.walk() if isinstance(x, SolvedTerm)}:
        tree = tree.replaced(node, node.body)
    return tree


def recurrent_terms(tree: Expression, first: int) -> tuple[Term, ...] | None:
    if tree.symbols or not any(isinstance(node, SolvedTerm) for node in tree.walk()):
        return None
    term = RecurrentTerm(tree, first)
    _ = term.asymptotics  # refuses here, rather than at the first use, what has no sum
    return (term,)
