"""The sign of an expression for all large N of a residue class."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from smoothint_sym import limits
from smoothint_sym.asymptotics.coefficients import constant_of, is_exact, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import LEAST_START, Scale
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.differences import by_falls, by_induction, fall_of, needs_induction
from smoothint_sym.prover.extremes import by_extremes
from smoothint_sym.prover.form import ClearedForm, form_of
from smoothint_sym.prover.reasons import BITS, EventualSign, SettlesTooLate, WavesLead

_LOW_ORDERS = (2, 4, 7)
_HIGH_ORDERS = (11, 17, 26, 40)
_LATER_STARTS = (2**6, 2**12, 2**24, 2**48)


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
        self._too_coarse: str | None = None  # why the last order tried gave no expansion
        self._last_top: tuple[ClearedForm, Scale | None] | None = None

    @cached_property
    def direct(self) -> ClearedForm:
        return ClearedForm(self.expression, None, LEAST_START)

    @cached_property
    def form(self) -> ClearedForm | None:
        with working_precision(BITS), suppress_undecided():
            return form_of(self.expression, self.residue, self.modulus, self.signs)
        return None

    def expansion(
        self, form: ClearedForm, order: int, start: int = LEAST_START
    ) -> Expansion | None:
        """None if this order is too low for some step. Raises NoExpansion if all are."""
        truncation = Truncation(order, start, self.residue % self.modulus, self.modulus)
        self._too_coarse = None
        try:
            with working_precision(BITS):
                return form.numerator.expansion(truncation).valid_from(form.start)
        except TooCoarse as error:
            self._too_coarse = str(error)
            return None

    def eventually(
        self, least: int, *, by_difference: bool = True, or_zero: bool = False
    ) -> EventualSign:
        """The sign from some N >= least on; UndecidedError says why none was found.

        With ``or_zero``, a proof that the expression is not negative will do.
        """
        if by_difference and (found := self._as_identity(least)) is not None:
            return found
        for form, order in self._attempts(by_difference):
            if form is None:
                found = by_extremes(self.expression, partial(self._part, least=least), or_zero)
                found = found or self._by_difference(least)
            else:
                self.order = order
                found = self._by_expansion(form, order, least)
            if found is not None:
                return found
        raise self._obstacle or UndecidedError(
            self._too_coarse
            or f"the expansions cancel to order {self.order}, but no exact identity was found"
        )

    def _attempts(self, by_difference: bool) -> Iterator[tuple[ClearedForm | None, int]]:
        """The cheapest first. No form stands for the proofs by extremes and by differences."""
        yield from ((self.direct, order) for order in _LOW_ORDERS if not self._obstacle)
        yield from ((self.form, k) for k in _LOW_ORDERS if not self._obstacle and self.form)
        if by_difference:
            yield None, 0
            high = (order for order in _HIGH_ORDERS if not self._obstacle)
            yield from ((self.form or self.direct, order) for order in high)

    def _by_expansion(self, form: ClearedForm, order: int, least: int) -> EventualSign | None:
        try:
            found = self.expansion(form, order)
        except NoExpansion as error:
            if form is not self.direct or self.form is None:
                self._obstacle = error
            return None
        if found is None:
            return None
        if found.top_scale is None:
            return EventualSign(max(least, found.start), 0, found)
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
            proof = EventualSign(start, its_sign, found, form.factor)
            divisor = form.factor and self.expansion(ClearedForm(form.factor, None, start), order)
            below = divisor and leading_term(divisor)
            if not is_exact(top.coefficient) or (form.factor and not below):
                return proof
            size, scale = its_sign * constant_of(top.coefficient), top.scale
            if below:
                size, scale = size / constant_of(below.coefficient), scale.over(below.scale)
            return replace(proof, leader=scale, size=size)

    def _is_bounded_only(self, form: ClearedForm, found: Expansion) -> bool:
        """Whether the largest error was just as large at a lower order."""
        coarser = self.expansion(form, _LOW_ORDERS[0])
        return coarser is not None and found.top_scale in coarser.errors

    def _note_obstacle(self, found: Expansion, form: ClearedForm) -> None:
        """Find out whether more terms could help."""
        top, before, self._last_top = found.top_term, self._last_top, (form, found.top_scale)
        if top is not None and found.errors_are_below(top.scale):
            if sign_of(top.coefficient) is None:
                self._obstacle = UndecidedError("a constant could not be told from zero")
            else:
                self._obstacle = WavesLead(found)
        elif self.order > _HIGH_ORDERS[0] and before == self._last_top:
            raise UndecidedError("a part is known only by a bound, too weak to give a sign")

    def _part(self, part: Expression, least: int) -> EventualSign:
        """The sign of another expression on this class, by expansions alone."""
        return Asymptote(part, self.residue, self.modulus, {}).eventually(
            least, by_difference=False
        )

    def _by_difference(self, least: int) -> EventualSign | None:
        try:
            found = self.expansion(self.direct, _LOW_ORDERS[-1])
        except NoExpansion:
            return None
        if found is None:
            return None
        vanishes = found.top_scale is None or found.top_scale.trend < 0
        with suppress_undecided():
            fall = self._part(fall_of(self.expression, self.modulus), max(least, found.start))
            if vanishes:
                return by_falls(fall)
            return by_induction(self.expression, fall, self.residue, self.modulus)
        return None

    def _as_identity(self, least: int) -> EventualSign | None:
        """By induction, if exact algebra alone shows that the expression does not change."""
        if not needs_induction(self.expression, self.residue, self.modulus):
            return None
        fall = fall_of(self.expression, self.modulus)
        form = Asymptote(fall, self.residue, self.modulus, {}).form
        if form is None or form.numerator.children:
            return None
        proof = EventualSign(max(least, form.start), 0, Expansion())
        return by_induction(self.expression, proof, self.residue, self.modulus)
