"""``NormalForm``: what the rest of the package uses of the algebra."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra import polynomials, zero
from smoothint_sym.algebra.atoms.symbols import substituted, sympy_symbols
from smoothint_sym.algebra.parts import factors_of
from smoothint_sym.algebra.polynomials import Polynomial, TooLarge
from smoothint_sym.algebra.products import product_formula
from smoothint_sym.algebra.quotient import NoValue, Quotient, lowest_terms, unified
from smoothint_sym.algebra.reading import read
from smoothint_sym.algebra.writing import atom_formula, formula_of
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Condition

Operand: TypeAlias = "NormalForm | Expr | int | Fraction | fmpq"


class NormalForm:
    """A formula as a fraction of polynomials in its symbols and in atoms such as Γ(N + 1) or 2^N.

    It equals the formula wherever that has a real value and the ``conditions`` hold. Its own
    denominator is not zero there. Arithmetic keeps this, for the formula that it describes.

    Γ has no value at its poles, but 1/Γ is 0 there. So a binomial is 0 outside its natural range,
    and its one condition is that the Γ in its numerator has no pole.

    ``==`` compares how two forms are written. To compare values, ask ``(x - y).is_zero``.
    """

    def __init__(self, quotient: Quotient, indices: frozenset[sympy.Symbol]) -> None:
        self.quotient, self.indices = quotient, indices

    def _like(self, quotient: Quotient) -> "NormalForm":
        return NormalForm(quotient.under(self.quotient.conditions), self.indices)

    def _with(self, other: Operand, operation: Callable[..., Quotient]) -> "NormalForm":
        x, y = _with_shared_indices([self, normal_form(other, self.indices)])
        return NormalForm(operation(x.quotient, y.quotient), x.indices)

    def __add__(self, other: Operand) -> "NormalForm":
        return self._with(other, Quotient.__add__)

    def __sub__(self, other: Operand) -> "NormalForm":
        return self._with(other, Quotient.__sub__)

    def __mul__(self, other: Operand) -> "NormalForm":
        return self._with(other, Quotient.__mul__)

    def __truediv__(self, other: Operand) -> "NormalForm":
        return self._with(other, Quotient.__truediv__)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Operand) -> "NormalForm":
        return -self + other

    def __rtruediv__(self, other: Operand) -> "NormalForm":
        return self**-1 * other

    def __neg__(self) -> "NormalForm":
        return self._like(-self.quotient)

    def __pow__(self, exponent: int) -> "NormalForm":
        return self._like(self.quotient ** int(exponent))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NormalForm):
            return NotImplemented
        return self.quotient.unconditional() == other.quotient.unconditional()

    def __hash__(self) -> int:
        return hash(self.quotient.unconditional())

    def __repr__(self) -> str:
        return f"NormalForm({self.expression()})"

    @cached_property
    def is_zero(self) -> bool:
        """True if it is proved to be zero. False does not prove that it is not."""
        return zero.is_zero(self.quotient)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        found = (Condition(kind, formula_of(x)) for kind, x in self.quotient.conditions)
        return tuple(sorted(found, key=str))

    @property
    def number(self) -> Expr | None:
        """The value, if it is a rational number."""
        return None if self.quotient.number is None else rational(self.quotient.number)

    @property
    def symbols(self) -> set[sympy.Symbol]:
        return sympy_symbols(self.quotient)

    @property
    def atoms(self) -> list[Expr]:
        """The formulas of the symbols and the other atoms that occur."""
        return [atom_formula(atom) for atom in self.quotient.atoms]

    @property
    def numerator(self) -> "NormalForm":
        return self.from_polynomials(self.top)

    @property
    def denominator(self) -> "NormalForm":
        return self.from_polynomials(self.bottom)

    def expression(self) -> Expr:
        """The numerator over the denominator in SymPy, each multiplied out."""
        return formula_of(self.quotient)

    def factored(self) -> Expr:
        """The same as a product of irreducible factors, which is usually shorter."""
        return sympy.S.Zero if self.is_zero else product_formula(self.quotient)

    def factors(self) -> tuple[Expr, list[tuple["NormalForm", int]]]:
        """(c, [(f, k), …]) for c·Π f^k: c is rational, and k < 0 in the denominator."""
        content, found = factors_of(self.quotient)
        return rational(content), [(self._like(factor), k) for factor, k in found]

    def substituted(self, values: Mapping[sympy.Symbol, Operand]) -> "NormalForm":
        """The form with values in place of symbols. They must be what the symbols assume."""
        own, *forms = _with_shared_indices(
            [self, *(normal_form(value, self.indices) for value in values.values())]
        )
        quotients = {symbol: form.quotient for symbol, form in zip(values, forms, strict=True)}
        return NormalForm(substituted(own.quotient, quotients), own.indices)

    def shifted(self, index: sympy.Symbol, steps: Operand = 1) -> "NormalForm":
        """The form at index + steps."""
        return self.substituted({index: normal_form(index, self.indices) + steps})

    def is_rational_in(self, symbol: sympy.Symbol) -> bool:
        """Whether the symbol stands in no atom but its own."""
        return not any(x.arguments and symbol in sympy_symbols(x) for x in self.quotient.atoms)

    def is_polynomial_in(self, symbol: sympy.Symbol) -> bool:
        return self.is_rational_in(symbol) and symbol not in self.denominator.symbols

    def degree(self, symbol: sympy.Symbol) -> int:
        """The degree of the numerator less that of the denominator; -1 for zero."""
        if (place := self.place(symbol)) is None:
            return -1 if self.top.is_zero() else 0
        return int(self.top.degrees()[place] - max(self.bottom.degrees()[place], 0))

    def coefficients(self, symbol: sympy.Symbol) -> list["NormalForm"]:
        """Those of the powers of a symbol or an atom in the numerator, each over the denominator.

        The constant one comes first, and zero has none.
        """
        if (place := self.place(symbol)) is None:
            return [] if self.top.is_zero() else [self]
        found = polynomials.coefficients(self.top, place)
        return [self.from_polynomials(coefficient, self.bottom) for coefficient in found]

    def collected(self, atoms: Sequence[Expr]) -> dict[tuple[int, ...], "NormalForm"]:
        """As ``coefficients``, in several atoms: those that are not zero, by their exponents."""
        places = [self.place(atom) for atom in atoms]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for powers, c in self.top.terms():
            key = tuple(0 if place is None else int(powers[place]) for place in places)
            rest = tuple(0 if place in places else k for place, k in enumerate(powers))
            groups.setdefault(key, {})[rest] = c
        polynomial = self.top.context().from_dict
        return {key: self.from_polynomials(polynomial(x), self.bottom) for key, x in groups.items()}

    def gcd(self, other: "NormalForm") -> "NormalForm":
        """The greatest common divisor of the numerators, as polynomials in all their atoms."""
        x, y = in_one_ring([self, other])
        return x.from_polynomials(x.top.gcd(y.top))

    def replaced(self, values: Mapping[Expr, Operand]) -> "NormalForm":
        """The form with equal values in place of some of its ``atoms``, as by a recurrence."""
        found = {x: values.get(atom_formula(x)) for x in self.quotient.atoms}
        rules = {
            x: normal_form(v, self.indices).quotient for x, v in found.items() if v is not None
        }
        return NormalForm(self.quotient.replaced(rules), self.indices)

    @property
    def top(self) -> Polynomial:
        """The numerator as FLINT's ``fmpq_mpoly``, for work that must be fast."""
        return self.quotient.top

    @property
    def bottom(self) -> Polynomial:
        return self.quotient.bottom

    def place(self, atom: Expr) -> int | None:
        """The number of the variable of ``top`` and ``bottom`` for a symbol or another atom."""
        ring = self.quotient.ring
        candidates = (i for i, x in enumerate(ring) if not (atom.is_Symbol and x.arguments))
        return next((i for i in candidates if atom_formula(ring[i]) == atom), None)

    def from_polynomials(self, top: Polynomial, bottom: Polynomial | None = None) -> "NormalForm":
        """The form of top/bottom, in the variables and under the conditions of this one."""
        below = top.context().constant(1) if bottom is None else bottom
        return self._like(lowest_terms(self.quotient.ring, top, below))


def normal_form(formula: Operand, indices: Iterable[sympy.Symbol] = ()) -> NormalForm:
    """The normal form of a formula in whole ``indices`` and other, real symbols.

    A symbol's own assumptions (integer, positive, nonnegative) count, and spare conditions.
    Raises TooLarge, or NoValue for a formula that has a value nowhere.
    """
    if isinstance(formula, NormalForm):
        return formula
    whole = frozenset(indices)
    if isinstance(formula, Fraction):
        formula = fmpq(formula.numerator, formula.denominator)
    if isinstance(formula, int | fmpq):
        return NormalForm(Quotient.of(formula), whole)
    return NormalForm(read(formula, whole), whole)


def in_one_ring(forms: Sequence[NormalForm]) -> list[NormalForm]:
    """The same forms, with ``top`` and ``bottom`` of all in the same variables."""
    forms = _with_shared_indices(forms)
    return [NormalForm(x, forms[0].indices) for x in unified([form.quotient for form in forms])]


def _with_shared_indices(forms: Sequence[NormalForm]) -> Sequence[NormalForm]:
    """A symbol that is an index of one form is read as whole in all."""
    if all(form.indices == forms[0].indices for form in forms):
        return forms
    indices = frozenset().union(*(form.indices for form in forms))
    shared = []
    for form in forms:
        values = {x: read(x, indices) for x in (indices - form.indices) & form.symbols}
        shared.append(NormalForm(substituted(form.quotient, values), indices))
    return shared


def factored(
    formula: Expr,
    indices: Iterable[sympy.Symbol] = (),
    holds: Callable[[Condition], bool] = lambda condition: False,
) -> Expr:
    """The formula as a product, or 0 if it cancels; equal wherever the formula has a value.

    It is returned as it is if it is too large, or needs a condition that ``holds`` rejects.
    """
    try:
        form = normal_form(formula, indices)
        return form.factored() if all(map(holds, form.conditions)) else formula
    except (TooLarge, NoValue):
        return formula


def term_ratio(
    term: Operand, index: sympy.Symbol, indices: Iterable[sympy.Symbol] = ()
) -> NormalForm | None:
    """t(index + 1)/t(index) if that is a rational function of the index, and else None."""
    form = normal_form(term, {index, *indices})
    if form.is_zero:
        return None
    ratio = form.shifted(index) / form
    return ratio if ratio.is_rational_in(index) else None
