"""A family of coefficients aₙ: a formula in n, and the index at which its sums start."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeAlias

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import (
    DivergentError,
    SmoothintError,
    quoted,
)
from smoothint_sym.exact.balls import LOCK, ball, working_precision
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import height_bits, simplified
from smoothint_sym.language import inputs
from smoothint_sym.language.expression import Constant, Expression, Geometric, Sum
from smoothint_sym.language.reading import NAMED_CONSTANTS, Reader
from smoothint_sym.language.syntax import SeriesText, parse_series
from smoothint_sym.language.tokens import canonical_name
from smoothint_sym.language.where import (
    Sequences,
    parameters_in,
    read_where,
    sequence_names,
    with_sequences,
)
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.kinds import terms_of
from smoothint_sym.series.monomial import Monomial, gathered
from smoothint_sym.series.ranges import (
    NumberOrRange,
    Range,
    is_range,
    read_range,
    single_point_error,
)
from smoothint_sym.series.term import Term

PRESETS = {
    "paper": "((1/2)^n + (-1)^n)/n",
    "general": "(alpha^n + beta*(-1)^n)/n^gamma",
    "exp-poly": "(e^-n + (-1)^n)/n^p",
    "trig": "cos(pi*n)*e^-n/n",
}


@with_default_settings
@dataclass(frozen=True, repr=False)
class Family:
    """Coefficients aₙ in normal form. Make one with ``family``.

    Two families are equal when their terms are, however they were typed.
    """

    terms: tuple[Term, ...]
    name: str = field(compare=False)  # a preset's name, or the formula as typed
    parameters: tuple[tuple[str, Expr], ...] = field(compare=False, default=())
    first_index: int = 1
    # aₙ for first_index <= n <= 0. They are kept apart, since a term is asked only about n >= 1.
    early_values: tuple[Expr, ...] = ()
    # The names that run over an interval. One that the formula lacks is meant for a statement.
    ranges: tuple[Range, ...] = ()
    # The user's own sequences, as typed. One that the formula lacks is meant for a statement.
    where: str = field(compare=False, default="")

    @cached_property
    def key(self) -> tuple[object, ...]:
        """What a cache has to compare if its answer can depend on how the family was typed.

        Equal families may differ in their parameters' names and values, and in their sequences.
        """
        return self, self.name, self.parameters, self.where

    @property
    def sequences(self) -> Sequences:
        """The sequences that ``where`` defines, by name."""
        return read_where(self.where, self.parameters) if self.where else {}

    @cached_property
    def syntax(self) -> SeriesText:
        """The formula as it was typed, with the user's sequences bound."""
        text = series_text(self.name, dict(self.parameters), self.sequences)
        return text._replace(term=with_sequences(text.term, self.sequences))

    @cached_property
    def formula(self) -> Expression:
        """aₙ as an expression tree, for n >= 1."""
        trees = tuple(term.tree for term in self.terms)
        return trees[0] if len(trees) == 1 else Sum(trees)

    @cached_property
    def free_parameters(self) -> tuple[str, ...]:
        """The names that have no value yet."""
        symbols = self.formula.symbols.union(*(value.free_symbols for value in self.early_values))
        return tuple(sorted({symbol.name for symbol in symbols}))

    def expression(self, n: Expr | None = None) -> Expr:
        """aₙ as a SymPy expression, with the terms over one power of n gathered."""
        n = sympy.Symbol("n") if n is None else n
        with LOCK:
            terms = monomials_of(self)
            return self.formula.symbolic(n) if terms is None else gathered(terms, n)

    @cached_property
    def converges(self) -> bool:
        """Whether Σ aₙ converges. Separate terms cannot cancel, so each must do so alone."""
        return all(term.converges for term in numeric_terms(self))

    @cached_property
    def converges_absolutely(self) -> bool:
        return all(term.converges_absolutely for term in numeric_terms(self))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.terms, self.first_index))

    @cached_property
    def _text(self) -> str:
        return plain(self.expression())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        start = f" from n = {self.first_index}" * (self.first_index != 1)
        return f"<Family a_n = {self}{start}{''.join(f', {side}' for side in self.ranges)}>"

    def latex(self) -> str:
        """aₙ for math mode."""
        from smoothint_sym import printing  # a first value does not wait for the printers

        return printing.latex(self.expression())

    def _repr_latex_(self) -> str:
        return f"$a_n = {self.latex()}$"

    def __reduce__(self) -> tuple[Callable[..., "Family"], tuple[object, ...]]:
        # Stored as text, so that a pickle does not depend on how terms are held.
        values = {k: v if v.free_symbols else plain(v) for k, v in self.parameters}
        values |= {side.name: side.stored for side in self.ranges}
        if self.where:
            return _restore, (self.name, values, self.first_index, self.where)
        return _restore, (self.name, values, *[self.first_index] * (self.first_index != 1))


FamilyLike: TypeAlias = Family | str | Expr


def family(
    formula: FamilyLike = "paper",
    /,
    *,
    first_index: inputs.Number | None = None,
    where: NumberOrRange | None = None,
    **parameters: NumberOrRange,
) -> Family:
    """A family from a preset's name, a typed formula or a SymPy expression in n.

    The presets are "paper", "general" (alpha, beta, gamma), "exp-poly" (p) and "trig".
    A parameter without a value stays symbolic. One with a range, such as "[0, 1/2]", "(1, inf)"
    or a pair, makes a box of families for ``check``, ``classify`` and ``verify``. S(N) runs from
    ``first_index`` to N; that is 1 unless it is given here or by a pasted sum. ``where`` defines
    sequences by linear recurrences, as in "u(n+1) = 2u(n) + 1, u(0) = 0".

    >>> family("general", alpha=0.5, beta=1, gamma=1) == family(r"\\frac{2^{-n} + (-1)^n}{n}")
    True
    >>> family("exp-poly").free_parameters
    ('p',)
    """
    if where is not None and _has_parameter_where(formula):
        parameters, where = {**parameters, "where": where}, None
    if not isinstance(where, str | None):
        raise SmoothintError(f"a recurrence is text, not {type(where).__name__}")
    if isinstance(formula, Family) and not parameters and first_index is None and not where:
        return formula
    first = None if first_index is None else _first_index(first_index)
    values = {canonical_name(name): _value(name, value) for name, value in parameters.items()}
    if isinstance(formula, Family):
        first = formula.first_index if first is None else first
        values = dict(formula.parameters) | {side.name: side for side in formula.ranges} | values
        where = _joined(formula.where, (where or "").strip())
        return _with_ranges(formula.name, values, first, where, overrides=True)
    if isinstance(formula, sympy.Expr):
        named = {s.name: sympy.Symbol(s.name) for s in formula.free_symbols if len(s.name) > 1}
        formula, values = plain(formula), named | values
    elif not isinstance(formula, str):
        raise SmoothintError(f"a family is a name or a formula, not {type(formula).__name__}")
    return _with_ranges(formula.strip(), values, first, (where or "").strip())


def _has_parameter_where(formula: FamilyLike) -> bool:
    """Whether "where" is the name of a parameter in the formula, and starts no condition."""
    text = formula.name if isinstance(formula, Family) else formula
    if isinstance(text, sympy.Expr):
        return any(symbol.name == "where" for symbol in text.free_symbols)
    return isinstance(text, str) and bool(re.search(r"where(?!.*(?:[>≥=]|\\ge))", text))


def _joined(known: str, added: str) -> str:
    return known or added if known == added or not (known and added) else f"{known}; {added}"


def numeric_terms(of: Family) -> tuple[Term, ...]:
    """The terms, for a computation that needs a value for every parameter."""
    require_single_point(of)
    if of.free_parameters:
        raise SmoothintError(f"a number needs a value for {', '.join(of.free_parameters)}")
    return of.terms


def require_single_point(of: Family) -> None:
    if of.ranges:
        raise single_point_error(of.ranges[0].name)


def monomials_of(of: Family) -> tuple[Monomial, ...] | None:
    """The constants of each term, if the family is a sum of terms c·zⁿ/nˢ."""
    found = tuple(term.monomial for term in of.terms if term.monomial is not None)
    return found if len(found) == len(of.terms) else None


def require_convergent(of: Family) -> None:
    if not of.converges:
        raise divergence(next(term for term in reversed(of.terms) if not term.converges))


def divergence(term: Term) -> DivergentError:
    shown = quoted(plain(term.expression(sympy.Symbol("n"))))
    return DivergentError(f"the series diverges, because of its term {shown}")


@lru_cache(maxsize=256)
def constant_part(of: Family) -> Expr:
    """L in S(N) = L - R(N): the exact total of a convergent family, and 0 if proved so."""
    before = max(of.first_index, 1) - 1
    with LOCK:
        remainders = (term.exact_remainder(before) for term in numeric_terms(of))
        constant = sympy.Add(*of.early_values, *remainders)
    with working_precision(128):
        may_be_zero = not abs(ball(constant)) > 0
    return sympy.S.Zero if may_be_zero and simplified(constant) == 0 else constant


def family_of(
    formula: Expression, name: str, first: int = 1, parameters: tuple[tuple[str, Expr], ...] = ()
) -> Family:
    """The family with this expression tree."""
    constants = [node.value for node in formula.walk() if isinstance(node, Constant)]
    constants += [node.ratio for node in formula.walk() if isinstance(node, Geometric)]
    _require_short(constants)
    with LOCK:
        if formula.symbols:
            early = tuple(formula.symbolic(sympy.Integer(n)) for n in range(first, 1))
            if any(value.has(sympy.zoo, sympy.nan) for value in early):
                raise SmoothintError(f"{quoted(name)} has no value at some n from {first} to 0")
        else:
            require_defined(formula, first, 0)
            early = tuple(map(formula.exact_at, range(first, 1)))
        return Family(terms_of(formula, max(first, 1)), name, parameters, first, early)


def _require_short(constants: list[Expr]) -> None:
    most = limits.MAX_FAMILY_NUMBER_DIGITS
    if max(map(height_bits, constants), default=0) > most * math.log2(10) + 1:
        raise SmoothintError(f"a number in a family may have at most {most} digits")


def _first_index(value: inputs.Number) -> int:
    return inputs.index(value, "the first index", -limits.MAX_EARLY_TERMS)


def _value(name: str, value: NumberOrRange) -> Expr | Range:
    if is_range(value):
        return read_range(canonical_name(name), value)
    return inputs.exact(value, name, symbolic=True)  # type: ignore[arg-type]


def _with_ranges(
    name: str,
    given: Mapping[str, Expr | Range],
    first: int | None,
    where: str = "",
    overrides: bool = False,
) -> Family:
    """A parameter with a range stays a symbol, unless the range is a single number."""
    values = {key: value for key, value in given.items() if not isinstance(value, Range)}
    ranges = [side for _, side in sorted(given.items()) if isinstance(side, Range)]
    own = own_names(name, given, where) if ranges else set()
    for side in ranges:
        if side.name in own:
            values[side.name] = side.low if side.low == side.high else sympy.Symbol(side.name)
    kept = tuple(side for side in ranges if side.low != side.high or side.name not in own)
    found = _read(name, tuple(sorted(values.items())), first, where, overrides)
    return replace(found, ranges=kept) if kept else found


def own_names(name: str, parameters: Iterable[str], where: str = "") -> set[str]:
    """The names in a family's formula, in its first index and in its sequences."""
    declared = set(parameters)
    text = series_text(name, declared, sequence_names(where, declared))
    names = text.term.free_names() | (text.first.free_names() if text.first else set())
    return names | parameters_in(where, declared)


def series_text(name: str, parameters: Iterable[str], sequences: Iterable[str] = ()) -> SeriesText:
    """The syntax of a preset or a typed formula. A preset holds none of the user's sequences."""
    if name.lower() in PRESETS:
        return parse_series(PRESETS[name.lower()], set(parameters))
    try:
        return parse_series(name.removesuffix("."), {*parameters, *sequences}, set(sequences))
    except SmoothintError:
        if re.fullmatch(r"[A-Za-z][A-Za-z_-]*", name):
            known = ", ".join(PRESETS)
            raise SmoothintError(
                f"unknown family {quoted(name)}: use {known} or a formula"
            ) from None
        raise


@lru_cache(maxsize=256)
def _read(
    name: str,
    parameters: tuple[tuple[str, Expr], ...],
    first: int | None,
    where: str,
    overrides: bool,
) -> Family:
    """With ``overrides``, the first index given replaces one that the text has."""
    values = dict(parameters)
    sequences = read_where(where, parameters) if where else {}
    text = series_text(name, values, sequences)
    reader = Reader(values, text.index or "n")
    names = text.term.free_names() - {reader.index, *NAMED_CONSTANTS}
    if "N" in names:
        raise SmoothintError(
            "write the formula in n: N is the upper limit of the sum. For terms that hold N, give"
            " formula or check the whole sum, as in sum(binomial(N,k)^2, k=0..N)"
        )
    names |= parameters_in(where, values) | (text.first.free_names() if text.first else set())
    if unknown := sorted(values.keys() - names):
        raise SmoothintError(f"the family {quoted(name)} has no parameter {quoted(unknown[0])}")
    if text.first is not None and not overrides:
        typed = _first_index(reader.constant(text.first))
        if first not in (None, typed):
            raise SmoothintError(f"the first index is given as {first}, but as {typed} in the sum")
        first = typed
    formula = reader.read(with_sequences(text.term, sequences))
    found = family_of(formula, name, 1 if first is None else first, parameters)
    return replace(found, where=where) if where else found


def _restore(
    name: str, parameters: dict[str, NumberOrRange], first_index: int = 1, where: str = ""
) -> Family:
    """Pickles refer to this function by name: keep its name, place and first arguments."""
    values = {key: _value(key, value) for key, value in parameters.items()}
    try:
        return _with_ranges(name, values, first_index, where, overrides=True)
    except SmoothintError:  # format version 1 accepted some texts that are now ambiguous
        from smoothint_sym.language.format1 import bracketed_text

        return _with_ranges(bracketed_text(name, values), values, first_index)


def has_ranges(family: FamilyLike, value: NumberOrRange) -> bool:
    """Whether the family or a further number, such as the bump width, runs over a range."""
    return is_range(value) or (isinstance(family, Family) and bool(family.ranges))
