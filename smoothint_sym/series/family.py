"""A family of coefficients aₙ: a finite sum of terms c·z^n/n^s."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import DivergentError, SmoothintError, UndecidedError, quoted
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import height_bits, is_zero
from smoothint_sym.language import inputs
from smoothint_sym.language.reading import NAMED_CONSTANTS, read_terms
from smoothint_sym.language.syntax import parse
from smoothint_sym.language.tokens import canonical_name
from smoothint_sym.series.power.term import PowerTerm, normal_form

PRESETS = {
    "paper": "((1/2)^n + (-1)^n)/n",
    "general": "(alpha^n + beta*(-1)^n)/n^gamma",
    "exp-poly": "(e^-n + (-1)^n)/n^p",
    "trig": "cos(pi*n)*e^-n/n",
}


@dataclass(frozen=True, repr=False)
class Family:
    """Coefficients aₙ in normal form. Make one with ``family``.

    Two families are equal when their terms are, however they were typed.
    """

    terms: tuple[PowerTerm, ...]
    name: str = field(compare=False)  # a preset's name, or the formula as typed
    parameters: tuple[tuple[str, Expr], ...] = field(compare=False, default=())

    @cached_property
    def free_parameters(self) -> tuple[str, ...]:
        """The names that have no value yet."""
        parts = (part for term in self.terms for part in (term.c, term.z, term.s))
        return tuple(sorted({symbol.name for part in parts for symbol in part.free_symbols}))

    def expression(self, n: Expr | None = None) -> Expr:
        """aₙ as a SymPy expression, with the terms over one power of n gathered."""
        n = sympy.Symbol("n") if n is None else n
        gathered: dict[Expr, Expr] = {}
        with LOCK:
            for term in self.terms:
                gathered[term.s] = gathered.get(term.s, 0) + PowerTerm(term.c, term.z).expression(n)
            return sympy.Add(*(top * n**-s for s, top in gathered.items()))

    @cached_property
    def converges(self) -> bool:
        """Whether Σ aₙ converges. Unlike terms cannot cancel, so each must converge alone."""
        return all(term.converges for term in numeric_terms(self))

    @cached_property
    def converges_absolutely(self) -> bool:
        return all(term.converges_absolutely for term in numeric_terms(self))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.terms)

    @cached_property
    def _text(self) -> str:
        return plain(self.expression())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Family a_n = {self}>"

    def _repr_latex_(self) -> str:
        return f"$a_n = {sympy.latex(self.expression())}$"

    def __reduce__(self) -> tuple[Callable[..., "Family"], tuple[object, ...]]:
        # Stored as text, so that a pickle does not depend on how terms are held.
        values = {k: v if v.free_symbols else plain(v) for k, v in self.parameters}
        return _restore, (self.name, values)


FamilyLike: TypeAlias = Family | str | Expr


def family(formula: FamilyLike = "paper", /, **parameters: inputs.Number) -> Family:
    """A family from a preset's name, a typed formula or a SymPy expression in n.

    The presets are "paper", "general" (alpha, beta, gamma), "exp-poly" (p) and "trig".
    A parameter without a value stays symbolic.

    >>> family("general", alpha=0.5, beta=1, gamma=1) == family(r"\\frac{2^{-n} + (-1)^n}{n}")
    True
    >>> family("exp-poly").free_parameters
    ('p',)
    """
    if isinstance(formula, Family) and not parameters:
        return formula
    values = {
        canonical_name(name): inputs.exact(value, name, symbolic=True)
        for name, value in parameters.items()
    }
    if isinstance(formula, Family):
        values, formula = dict(formula.parameters) | values, formula.name
    elif isinstance(formula, sympy.Expr):
        named = {s.name: sympy.Symbol(s.name) for s in formula.free_symbols if len(s.name) > 1}
        formula, values = plain(formula), named | values
    elif not isinstance(formula, str):
        raise SmoothintError(f"a family is a name or a formula, not {type(formula).__name__}")
    return _read(formula.strip(), tuple(sorted(values.items())))


def numeric_terms(of: Family) -> tuple[PowerTerm, ...]:
    """The terms, for a computation that needs a value for every parameter."""
    if of.free_parameters:
        raise SmoothintError(f"a number needs a value for {', '.join(of.free_parameters)}")
    return of.terms


def require_convergent(of: Family) -> None:
    if not of.converges:
        raise divergence(next(term for term in of.terms if not term.converges))


def divergence(term: PowerTerm) -> DivergentError:
    shown = quoted(plain(term.expression(sympy.Symbol("n"))))
    return DivergentError(f"the series diverges, because of its term {shown}")


@lru_cache(maxsize=256)
def constant_part(of: Family) -> Expr:
    """Σ c·L over the terms: the exact total of a convergent family, and 0 if proved so."""
    with LOCK:
        constant = sympy.Add(*(term.c * term.constant for term in numeric_terms(of)))
    try:
        return sympy.S.Zero if is_zero(constant) else constant
    except UndecidedError:
        return constant


def on_parity(of: Family, parity: int) -> tuple[PowerTerm, ...]:
    """aₙ for n of one parity, as terms with z > 0. The last one dominates."""
    return normal_form(
        PowerTerm(term.c * term.z_sign**parity, term.modulus, term.s) for term in numeric_terms(of)
    )


@lru_cache(maxsize=256)
def _read(name: str, parameters: tuple[tuple[str, Expr], ...]) -> Family:
    values = dict(parameters)
    try:
        tree = parse(PRESETS.get(name.lower(), name.removesuffix(".")), values)
    except SmoothintError:
        if re.fullmatch(r"[A-Za-z][A-Za-z_-]*", name):
            known = ", ".join(PRESETS)
            raise SmoothintError(
                f"unknown family {quoted(name)}: use {known} or a formula"
            ) from None
        raise
    names = {node.text for node in tree.walk() if node.op == "name"} - {"n", *NAMED_CONSTANTS}
    if "N" in names:
        raise SmoothintError("write the formula in n: N is the upper limit of the sum")
    if unknown := sorted(values.keys() - names):
        raise SmoothintError(f"the family {quoted(name)} has no parameter {quoted(unknown[0])}")
    terms = read_terms(tree, values)
    longest = max((height_bits(x) for t in terms for x in (t.c, t.z, t.s)), default=0)
    if longest > limits.MAX_FAMILY_NUMBER_DIGITS * math.log2(10) + 1:
        raise SmoothintError(
            f"a number in a family may have at most {limits.MAX_FAMILY_NUMBER_DIGITS} digits"
        )
    return Family(terms, name, parameters)


def _restore(name: str, parameters: dict[str, inputs.Number]) -> Family:
    """Pickles refer to this function by name: keep its name, place and arguments."""
    return family(name, **parameters)
