"""Terms whose ratio is a rational function that ends below 1, such as 1/(n³·binomial(2n, n))."""

from flint import arb, ctx

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.general.term import INDEX, GeneralTerm
from smoothint_sym.series.term import Term

_FEW_BITS = 64


class HypergeometricTerm(GeneralTerm):
    """It converges by the ratio test and is summed by binary splitting, with no expansion made."""

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self._hash, self.expression(INDEX)

    @cached_property
    def _hash(self) -> int:
        """From the ratio, which equal terms share: SymPy's form takes longer than the sum."""
        assert self.summable.ratio is not None
        return hash((*map(str, self.summable.ratio[:2]), self.first))

    @property
    def converges(self) -> bool:
        return True

    @property
    def converges_absolutely(self) -> bool:
        return True

    @property
    def starts_at_zero(self) -> bool:
        return False

    def remainder(self, n: int) -> arb:
        if not self.summable.splits(n + 1, ctx.prec):
            return super().remainder(n)
        with working_precision(ctx.prec + 16 + self.summable.lost_bits(n)):
            found = self.summable.split(n + 1, None)
        return found if found.is_finite() else super().remainder(n)


def hypergeometric_terms(tree: Expression, first: int) -> tuple[Term, ...] | None:
    term = HypergeometricTerm(tree, first)
    if tree.symbols or not term.summable.splits(first, _FEW_BITS):
        return None
    assert term.summable.ratio is not None
    require_defined(tree, first, term.summable.ratio.start)
    return (term,)
