"""The catalogue of formulas, which drives the command, the interface, the docs and the tests."""

import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy
from sympy import Expr, Symbol

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.quantity_names import name_among
from smoothint_sym.printing.symbols import text_latex
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic import symbols
from smoothint_sym.symbolic.derivations import estimates, integrals, inverses, maps, values
from smoothint_sym.symbolic.estimates.method import MAX_TERMS
from smoothint_sym.symbolic.record import Formula, tidied, written_out
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Statement


@dataclass(frozen=True)
class Entry:
    """A formula of the catalogue: the function that derives it, and a line about it."""

    derive: Callable[..., Statement]
    summary: str

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.derive).parameters)[1:]


CATALOGUE = {
    "coefficient": Entry(values.coefficient, "The coefficient at n = N"),
    "partial-sum": Entry(values.partial_sum, "S(N), the sum of the first N coefficients"),
    "tail": Entry(values.tail, "The sum over n > N"),
    "total": Entry(values.total, "The sum of the whole series"),
    "integral": Entry(values.integral, "I(N), the integral of the bumps"),
    "integral-representation": Entry(
        integrals.integral_representation, "S(N) as definite integrals"
    ),
    "bumps": Entry(maps.bumps, "The sum of N bumps at the point t"),
    "extension": Entry(maps.extended, "I(N) for real N"),
    "asymptotic": Entry(estimates.asymptotic, "The expansion of S(N) for large N"),
    "asymptotic-error": Entry(estimates.asymptotic_error, "A bound on that expansion's error"),
    "asymptotic-size": Entry(estimates.asymptotic_size, "The expansion of the tail's size"),
    "remainder-bound": Entry(estimates.remainder_bound, "An upper bound on the tail's size"),
    "remainder-lower-bound": Entry(estimates.remainder_lower_bound, "A lower bound on it"),
    "geometric-bound": Entry(estimates.geometric_bound, "The paper's bound, and where it fails"),
    "derivative": Entry(maps.derivative, "A derivative of I in N, delta or a parameter"),
    "bump-derivative": Entry(maps.bump_derivative, "A derivative of the bumps in t"),
    "left-slope": Entry(maps.left_slope, "The derivative of I from the left at an integer"),
    "right-slope": Entry(maps.right_slope, "The derivative of I from the right at an integer"),
    "slope-jump": Entry(maps.slope_jump, "The right slope less the left slope"),
    "local-inverse": Entry(inverses.local_inverse, "N from y = I(N) on the segment [k, k+1]"),
    "range-low": Entry(inverses.range_low, "The least value of I on that segment"),
    "range-high": Entry(inverses.range_high, "The greatest value of I on that segment"),
    "condition-number": Entry(inverses.condition_number, "The error in N per error in y there"),
    "series-inverse": Entry(inverses.series_inverse, "N from y near a regular point N0"),
    "asymptotic-inverse": Entry(inverses.asymptotic_inverse, "N from y = I(N) for large N"),
    "balance": Entry(values.balance, "The beta that makes the total zero"),
    "gap": Entry(values.gap, "The distance between neighbouring codes"),
}


def _key(name: str) -> str:
    return name_among(str(name).replace("_", "-"), CATALOGUE)


@with_default_settings
@dataclass(frozen=True, repr=False)
class Formulas:
    """A family's formulas. Make one with ``formulas``.

    ``.partial_sum`` is a SymPy expression, ``["partial-sum"]`` the record with its conditions,
    and ``.get("asymptotic", order=5)`` a record with options.
    """

    family: Family
    delta: Expr

    def get(self, name: str, /, **options: Any) -> Formula:
        """A formula of the catalogue by its name, or the closed form of a typed sum or limit."""
        key = _key(name)
        if not re.fullmatch(r"[\w -]*", key):
            return self._typed(str(name), options)
        if key not in CATALOGUE:
            raise SmoothintError(f"unknown formula {quoted(name)}: 'smoothint formula' lists them")
        entry = CATALOGUE[key]
        if unknown := sorted(options.keys() - set(entry.options)):
            raise SmoothintError(f"the formula {key} takes no option {quoted(unknown[0])}")
        if "order" in options:
            options["order"] = inputs.index(options["order"], "order", 1)
            if options["order"] > MAX_TERMS:
                raise SmoothintError(f"order must be at most {MAX_TERMS}")
        with LOCK:
            statement = entry.derive(Setting(self.family, self.delta), **options)
            names = {*map(Symbol, self.family.free_parameters), *self.delta.free_symbols}
            in_sums = partial(_in_sums, self, key, tuple(options.items()))
            statement = tidied(statement, self.delta)
            return Formula(key, entry.summary, statement, frozenset(names), in_sums)

    def _typed(self, text: str, options: dict[str, Any]) -> Formula:
        from smoothint_sym.symbolic.typed import typed_formula  # it needs the whole prover

        if options:
            raise SmoothintError(f"a typed expression takes no option {quoted(min(options))}")
        with LOCK, time_budget(limits.DEFAULT_PROOF_SECONDS):
            statement = tidied(typed_formula(text, self.family), self.delta)
        names = sympy.Tuple(statement.body, *statement.conditions).free_symbols
        return Formula(text, "A closed form", statement, frozenset(names), None)

    def latex(self) -> str:
        """Every formula that exists for the family, as a display under its summary."""
        displays = (f"{text_latex(x.summary)}:\n{x.latex(equation=True)}" for x in self)
        return "\n\n".join(displays)

    def __getitem__(self, name: str) -> Formula:
        return self.get(name)

    def __getattr__(self, name: str) -> Expr:
        if _key(name) not in CATALOGUE:
            raise AttributeError(f"there is no formula {name!r}")
        return self.get(name).expression

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(name.replace("-", "_") for name in CATALOGUE)]

    def __iter__(self) -> Iterator[Formula]:
        """The records that exist for this family: a divergent one has no tail, for instance."""
        for name in CATALOGUE:
            with suppress_undecided(SmoothintError):
                yield self.get(name)

    def __contains__(self, name: str) -> bool:
        with suppress_undecided(SmoothintError):
            return bool(self.get(name))
        return False

    def __repr__(self) -> str:
        return f"<Formulas for a_n = {self.family}, delta = {plain(self.delta)}>"


def _in_sums(of: Formulas, key: str, options: tuple[tuple[str, Any], ...]) -> Expr:
    """A record's expression with the sums themselves in place of their closed forms."""
    setting = Setting(of.family, of.delta, seeks_closed_forms=False)
    statement = tidied(CATALOGUE[key].derive(setting, **dict(options)), of.delta)
    return written_out(statement.body, statement)


def formulas(family: FamilyLike = "paper", delta: inputs.Number = limits.DEFAULT_DELTA) -> Formulas:
    """The closed forms, bounds, derivatives and inverses of a family, whose parameters may be open.

    ``delta="delta"`` keeps the bump width symbolic.

    >>> formulas("1/n").partial_sum
    harmonic(N)
    >>> print(formulas("(-1)^n/n")["remainder-bound"])
    |tail(N)| <= 1/(2*N + 1)
      for whole N >= 0
    """
    return Formulas(read_family(family), maps.positive_or_symbol(delta, "delta", symbols.delta))
