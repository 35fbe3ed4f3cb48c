"""A quotient written as a short product, with its Γ and its powers gathered again."""

from collections import defaultdict

import sympy
from flint import fmpq
from sympy import Expr, S

from smoothint_sym.algebra.atoms.gammas import ReciprocalGamma
from smoothint_sym.algebra.parts import constant_term, factors_of, lone_atom
from smoothint_sym.algebra.polynomials import degrees
from smoothint_sym.algebra.quotient import Quotient
from smoothint_sym.algebra.writing import atom_formula, formula_of
from smoothint_sym.exact.balls import rational

Factors = dict[Quotient, int]


def product_formula(x: Quotient) -> Expr:
    """The irreducible factors, where Γ(N + 1)/N is Γ(N) again."""
    if x.top.is_zero():
        return S.Zero
    content, found = factors_of(x)
    factors: Factors = defaultdict(int, found)
    written = [_over_gammas(f, factors) for f, k in found if k > 0 and not _is_free_of_gamma(f)]
    for factor, _ in found:
        if isinstance(atom := lone_atom(factor), ReciprocalGamma) and atom.symbols:
            times, factors[factor] = factors[factor], 0
            for _ in range(abs(times)):
                scale, moved = _absorbing(atom, 1 if times > 0 else -1, factors)
                content *= scale
                written.append(moved)
    written += [formula_of(factor) ** k for factor, k in factors.items() if k]
    rest = sympy.Mul(*written)
    # SymPy would multiply a number into a lone sum, which is no longer a product then.
    return sympy.core.mul._keep_coeff(rational(content), rest)


def _is_free_of_gamma(factor: Quotient) -> bool:
    return len(factor.top) == 1 or not any(isinstance(x, ReciprocalGamma) for x in factor.atoms)


def _over_gammas(factor: Quotient, factors: Factors) -> Expr:
    """Take a sum out of ``factors``, with the Γ that turn its 1/Γ into Γ multiplied in."""
    times, factors[factor] = factors[factor], 0
    multiple = S.One
    for atom, degree in zip(factor.ring, degrees(factor.top), strict=True):
        if isinstance(atom, ReciprocalGamma) and factors.get(Quotient.of(atom), 0) < 0:
            taken = min(degree, -factors[Quotient.of(atom)] // times)
            factors[Quotient.of(atom)] += taken * times
            multiple /= atom_formula(atom) ** taken
    terms = sympy.Add.make_args(formula_of(factor))
    return sympy.Add(*(term * multiple for term in terms)) ** times


def _absorbing(atom: ReciprocalGamma, side: int, factors: Factors) -> tuple[fmpq, Expr]:
    """(c, Γ(y)^-side) for the atom's power ``side`` and the linear factors that it takes in."""
    x, scale = atom.x, fmpq(1)
    for direction in (-1, 1):  # (x - 1)/Γ(x) = 1/Γ(x - 1), and 1/(x·Γ(x)) = 1/Γ(x + 1)
        while abs(constant_term(x - atom.x)) < len(factors):
            content, lines = factors_of(x - 1 if direction < 0 else x)
            wanted = -direction * side
            if len(lines) != 1 or lines[0][1] != 1 or factors.get(lines[0][0], 0) * wanted <= 0:
                break
            factors[lines[0][0]] -= wanted
            x, scale = x + direction, scale / content**wanted
    return scale, atom_formula(ReciprocalGamma(x)) ** side
