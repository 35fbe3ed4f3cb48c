"""The sign of an expression for all large N of a residue class."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.asymptotics.coefficients import constant_of, is_exact, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import LEAST_START, Scale
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Constant, Expression, Undefined
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.extremes import curvature, single_wave
from smoothint_sym.prover.form import Form, form_of

BITS = 128
_LOW_ORDERS = (2, 4, 7)
_HIGH_ORDERS = (11, 17, 26, 40)
_LATER_STARTS = (2**6, 2**12, 2**24, 2**48)


@dataclass(frozen=True)
class Eventually:
    """Why one sign holds for all N of a class from ``start``.

    ``expansion`` is that of the expression times the positive ``factor``, and its largest term
    outweighs the rest; without terms it shows an identity. If ``by_difference``, the expression
    tends to zero, and the expansion is that of its fall D(N) - D(N + modulus).
    """

    start: int
    sign: int
    expansion: Expansion
    factor: Expression | None = None
    by_difference: bool = False
    wave: Expression | None = None  # set if the proof is by this wave's two extremes
    leader: Scale | None = None  # the expression is about size·leader, where that is known
    size: Expr | None = None


class SettlesTooLate(UndecidedError):
    """The sign is fixed in the end, but only beyond the limit on N."""


class Asymptote:
    """One expression on one class, with what is found about it for large N."""

    def __init__(
        self, expression: Expression, residue: int, modulus: int, signs: Mapping[Expression, int]
    ) -> None:
        self.expression, self.residue, self.modulus, self.signs = (
            expression,
            residue,
            modulus,
            signs,
        )
        self.order = _LOW_ORDERS[0]  # the last one tried
        self._obstacle: UndecidedError | None = None  # one that no higher order removes
        self._last_top: tuple[Form, Scale | None] | None = None

    @cached_property
    def direct(self) -> Form:
        return Form(self.expression, None, LEAST_START)

    @cached_property
    def form(self) -> Form | None:
        with working_precision(BITS):
            try:
                return form_of(self.expression, self.residue, self.modulus, self.signs)
            except TimeLimitError:
                raise
            except UndecidedError:
                return None

    def expansion(self, form: Form, order: int, start: int = LEAST_START) -> Expansion | None:
        """None if this order is too low for some step. Raises NoExpansion if all are."""
        truncation = Truncation(order, start, self.residue % self.modulus, self.modulus)
        with working_precision(BITS), suppress(TooCoarse):
            return form.numerator.expansion(truncation).valid_from(form.start)
        return None

    def eventually(self, least: int, *, by_difference: bool = True) -> Eventually:
        """The sign from some N >= least on; UndecidedError says why none was found."""
        for form, order in self._attempts(by_difference):
            if form is None:
                found = self._by_extremes(least) or self._by_difference(least)
            else:
                self.order = order
                found = self._by_expansion(form, order, least)
            if found is not None:
                return found
        raise self._obstacle or UndecidedError(
            f"the expansions cancel to order {self.order}, but no exact identity was found"
        )

    def _attempts(self, by_difference: bool) -> Iterator[tuple[Form | None, int]]:
        """The cheapest first. No form stands for the proof by differences."""
        yield from ((self.direct, order) for order in _LOW_ORDERS if not self._obstacle)
        yield from ((self.form, k) for k in _LOW_ORDERS if not self._obstacle and self.form)
        if by_difference:
            yield None, 0
            high = (order for order in _HIGH_ORDERS if not self._obstacle)
            yield from ((self.form or self.direct, order) for order in high)

    def _by_expansion(self, form: Form, order: int, least: int) -> Eventually | None:
        try:
            found = self.expansion(form, order)
        except NoExpansion:
            if form is self.direct and self.form is not None:
                return None
            raise
        if found is None:
            return None
        if found.top_scale is None:
            return Eventually(max(least, found.start), 0, found)
        with working_precision(BITS):
            for later in _LATER_STARTS:  # a bound as large as the first term gets sharper with N
                if (
                    found.top_term
                    and found.top_term.scale in found.errors
                    and not leading_term(found)
                ):
                    is_bound = order == _LOW_ORDERS[1] and self._is_bounded_only(form, found)
                    found = (self.expansion(form, order, later) if is_bound else None) or found
            top = leading_term(found)
            if top is None:
                self._note_obstacle(found, form)
                return None
            start = sign_start(found, least)
            if start is None:
                raise SettlesTooLate(
                    f"the sign settles only beyond N = 10^{limits.MAX_INDEX_EXPONENT}"
                )
            its_sign = sign_of(top.coefficient) or 0
            proof = Eventually(start, its_sign, found, form.factor)
            divisor = form.factor and self.expansion(Form(form.factor, None, start), order)
            below = divisor and leading_term(divisor)
            if not is_exact(top.coefficient) or (form.factor and not below):
                return proof
            size, scale = its_sign * constant_of(top.coefficient), top.scale
            if below:
                size, scale = size / constant_of(below.coefficient), scale.over(below.scale)
            return replace(proof, leader=scale, size=size)

    def _is_bounded_only(self, form: Form, found: Expansion) -> bool:
        """Whether the largest error was just as large at a lower order."""
        coarser = self.expansion(form, _LOW_ORDERS[0])
        return coarser is not None and found.top_scale in coarser.errors

    def _note_obstacle(self, found: Expansion, form: Form) -> None:
        """Find out whether more terms could help."""
        top, before, self._last_top = found.top_term, self._last_top, (form, found.top_scale)
        if top is not None and all(top.scale.compare(scale) > 0 for scale in found.errors):
            if sign_of(top.coefficient) is None:
                self._obstacle = UndecidedError("a constant could not be told from zero")
            else:
                self._obstacle = UndecidedError("the bound on its waves is too weak to give a sign")
        elif self.order > _HIGH_ORDERS[0] and before == self._last_top:
            raise UndecidedError("a part is known only by a bound, too weak to give a sign")

    def _by_extremes(self, least: int) -> Eventually | None:
        """A concave D that is not negative at w = ±1, and positive at 0, is positive between."""
        if (found := single_wave(self.expression)) is None:
            return None
        expression, wave = found
        starts = [least, *(x.regular_from for x in self.expression.walk() if isinstance(x, Series))]

        def proof_for(part: Expression) -> Eventually:
            asymptote = Asymptote(part, self.residue, self.modulus, {})
            proof = asymptote.eventually(least, by_difference=False)
            starts.append(proof.start)
            return proof

        try:
            bend = curvature(expression, wave, lambda factor: proof_for(factor).sign)
            if bend is None:
                return None
            middle, *ends = (
                proof_for(expression.replaced(wave, Constant(S(w)))) for w in (0, 1, -1)
            )
        except TimeLimitError:
            raise
        except UndecidedError:
            return None
        if middle.sign in (0, bend) or any(end.sign == -middle.sign for end in ends):
            return None
        return Eventually(max(starts), middle.sign, middle.expansion, wave=wave)

    def _by_difference(self, least: int) -> Eventually | None:
        """If D tends to 0, it is the sum of its later falls, so it has their sign."""
        try:
            found = self.expansion(self.direct, _LOW_ORDERS[-1])
        except NoExpansion:
            return None
        if found is None or (found.top_scale is not None and found.top_scale.trend >= 0):
            return self._by_induction(least) if found else None
        fall = self._fall(max(least, found.start))
        return fall and replace(fall, by_difference=True, leader=None, size=None)

    def _fall(self, least: int) -> Eventually | None:
        fall = self.expression - self.expression.reindexed(1, self.modulus)
        try:
            return Asymptote(fall, self.residue, self.modulus, {}).eventually(
                least, by_difference=False
            )
        except TimeLimitError:
            raise
        except UndecidedError:
            return None

    def _by_induction(self, least: int) -> Eventually | None:
        """A D that does not change along the class keeps the sign of one value."""
        fall = self._fall(least)
        if fall is None or fall.sign != 0:
            return None
        start = fall.start + (self.residue - fall.start) % self.modulus
        with suppress(Undefined):
            return replace(fall, sign=self.expression.at(start).sign(), by_difference=True)
        return None
