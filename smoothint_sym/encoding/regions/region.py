"""A box of families and widths, as the paper's questions see it."""

from dataclasses import dataclass, field
from functools import partial

import sympy
from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.encoding.regions.general_family import Chart, GeneralFamily, recognised
from smoothint_sym.errors import SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import inputs
from smoothint_sym.prover.regions.box import Box, end_points, symbol
from smoothint_sym.prover.regions.problem import Problem, error_at, member
from smoothint_sym.prover.regions.zeros import opposite_points
from smoothint_sym.prover.texts import joined
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.range_arithmetic import compare
from smoothint_sym.series.ranges import NumberOrRange, Range, read_range
from smoothint_sym.symbolic.bump import bump_area

_DELTA = "delta"
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ"}
_CHECKED_TERMS = 30
_FAVOURITES = {"alpha": (sympy.S.Half, -sympy.S.Half), "beta": (1, -1), "gamma": (1, 2)}


@dataclass(frozen=True)
class Region:
    """The families and widths whose parameters lie in a box."""

    family: Family
    box: Box
    delta: Expr  # the symbol, if it has a range
    _terms: dict[int, Expr] = field(default_factory=dict, compare=False, repr=False)

    def problem(self, statement: str, start: int | None = None, stop: int | None = None) -> Problem:
        """A statement in which I(N) and δ have the paper's meaning."""
        multiples = (("I", (bump_area(self.delta), _DELTA)),)
        return Problem(
            statement, self.family, self.box, start, stop, ((_DELTA, self.delta),), multiples
        )

    def part(self, box: Box) -> "Region":
        return Region(self.family, box, self.delta)

    @cached_property
    def members(self) -> Family:
        """The family, with the values that the box fixes put in."""
        return member(self.family, self.box)

    @cached_property
    def form(self) -> GeneralFamily | None:
        """The family as one of the form (αⁿ + β(-1)ⁿ)/n^γ, if it is."""
        return recognised(self.members)

    @cached_property
    def general(self) -> GeneralFamily | None:
        """The same, if also |α| < 1 and γ > 0 throughout, so that the theorems on it apply."""
        return self.form if self.form and not self.form.outside_domain(self.box) else None

    @property
    def scope(self) -> str:
        """What α, β and γ mean in the conditions on them; empty if these do not apply as stated."""
        if self.general is None or self.general.factor != 1:
            return ""
        texts = {k: printing.statement_text(x) for k, x in self.general.coordinates.items()}
        renamed = [f"`{_GREEK[name]} = {text}`" for name, text in texts.items() if text != name]
        return (
            "The conditions are for `a_n = (α^n + β·(-1)^n)/n^γ` with `|α| < 1` and `γ > 0`."
            + f" Here {joined(renamed)}." * bool(renamed)
        )

    def term(self, n: int) -> Expr:
        """aₙ as a formula in the parameters."""
        if n not in self._terms:
            family = self.members
            with LOCK:
                if n < 1:
                    found = family.early_values[n - family.first_index]
                else:
                    found = family.formula.symbolic(sympy.Integer(n))
                self._terms[n] = found.replace(_is_factorial, sympy.expand_func)
        return self._terms[n]

    def chart(self, box: Box) -> Chart:
        return self.general.chart(box) if self.general else Chart(box, self.term)

    def is_zero_at(self, point: Box) -> bool:
        """Whether the point is α = β = 0 of the general family, which makes a poor example."""
        return self.form is not None and all(x.low == 0 for x in self.form.sides(point)[:2])

    @cached_property
    def samples(self) -> tuple[Box, ...]:
        """A simple point inside, and the corners. Each family there must have all its terms."""
        inner = self.box
        if self.form:  # as near to the paper's own point as the box allows
            for name, choices in _FAVOURITES.items():
                faces = (self.form.at(inner, **{name: sympy.S(x)}) for x in choices)
                inner = next(filter(None, faces), inner)
        simple = inner.simplest_point(inside=True), self.box.simplest_point(inside=True)
        points = tuple(sorted(dict.fromkeys((*simple, *self.box.corners())), key=self.is_zero_at))
        for point in points:
            try:
                member(self.family, point)
            except SmoothintError as error:
                raise error_at(point, error) from None
        return points

    def at_least_width(self) -> "Region":
        """The face with the least δ, where the codes are closest. If δ tends to 0, any face."""
        if not self.delta.free_symbols:
            return self
        least = self.box[_DELTA].low or self.samples[0].values[_DELTA]
        return Region(self.family, self.box.pinned({_DELTA: least}), least)

    @property
    def has_vanishing_width(self) -> bool:
        return bool(self.delta.free_symbols) and self.box[_DELTA].low == 0

    def closure(self) -> "Region":
        """The box with each open finite end included, if the terms have values there."""
        found = self
        for name in self.box.names:
            for included in (_with_low_end, _with_high_end):
                wider = found.part(found.box.with_range(included(found.box[name])))
                with suppress_undecided(SmoothintError):
                    found = wider if wider.samples else found
        return found

    def code_at(self, point: Box) -> IntegralMap:
        delta = point.values[_DELTA] if self.delta.free_symbols else self.delta
        return IntegralMap(member(self.family, point), delta)

    def require_values(self) -> None:
        """Refuse a box inside which one of the first terms is seen to divide by zero."""
        first = self.family.first_index
        for n in range(first, first + _CHECKED_TERMS) if self.form is None else ():
            for divisor in _divisors(self.term(n)):
                if place := self._zero_of(divisor):
                    raise SmoothintError(f"{place}: the term with n = {n} divides by zero")

    def _zero_of(self, polynomial: Expr) -> str | None:
        parameter, *others = polynomial.free_symbols
        if not others and sympy.degree(polynomial, parameter) <= 2:
            for root in sympy.roots(polynomial, parameter):
                if root.is_real and self.box[parameter.name].holds(root):
                    return f"at {parameter} = {plain(root)}"
        elif ends := opposite_points(partial(value_at, polynomial), list(self.samples)):
            return "between ({}) and ({})".format(*ends)
        return None

    def require_no_spare_name(self, used: set[str] | None = None) -> None:
        """A name that nothing uses is most likely mistyped."""
        known = {*dict(self.family.parameters), *(used or ())}
        for side in self.family.ranges:
            if side.name not in known:
                owner = (
                    "the family has no"
                    if used is None
                    else "neither the family nor the statement has a"
                )
                raise SmoothintError(f"{owner} parameter {quoted(side.name)}")

    def __str__(self) -> str:
        return f"a_n = {family_text(self.family)},  for {self.box.inequalities()}"


def box_text(box: Box) -> str:
    """The ranges of the parameters that vary, each between backticks."""
    texts = (Box((box[name],)).inequalities() for name in box.names)
    return ", ".join(f"real `{x[5:]}`" if x.startswith("real ") else f"`{x}`" for x in texts)


def _with_low_end(side: Range) -> Range:
    return side._replace(low_open=side.low == -sympy.oo)


def _with_high_end(side: Range) -> Range:
    return side._replace(high_open=side.high == sympy.oo)


def value_at(formula: Expr, point: Box) -> Expr:
    values = point.values
    return formula.xreplace({x: values[x.name] for x in formula.free_symbols})


def _divisors(formula: Expr) -> list[Expr]:
    """The divisors that are polynomials in the parameters, and thus continuous."""
    bases = {x.base for x in formula.atoms(sympy.Pow) if x.exp.is_negative and x.base.free_symbols}
    return sorted((base for base in bases if base.is_polynomial()), key=str)


def _is_factorial(formula: Expr) -> bool:
    return isinstance(formula, sympy.binomial | sympy.rf)


def read_region(family: FamilyLike, delta: NumberOrRange) -> Region:
    members, widths = read_family(family), read_range(_DELTA, delta)
    sides = members.ranges
    if missing := sorted({*members.free_parameters} - {side.name for side in sides}):
        raise SmoothintError(f"a box needs a value or a range for {', '.join(missing)}")
    low, high = widths.low, widths.high
    for end in end_points(widths, reach=2):
        inputs.width(end)
    if low != high and compare(low, sympy.S.Zero) < 0:
        inputs.width(low)
    if _DELTA in {side.name for side in sides} or (
        low != high and _DELTA in dict(members.parameters)
    ):
        raise SmoothintError(
            "delta is the bump width: give its range with --delta, and no parameter that name"
        )
    if low == high:
        return Region(members, Box(sides), low)
    return Region(members, Box((*sides, widths)), symbol(_DELTA))
