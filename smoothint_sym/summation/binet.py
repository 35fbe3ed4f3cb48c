"""A zero test that knows Cassini's identity and its kin, by Binet's formula.

A sequence of order 2 with constant coefficients is A·rⁿ + B·sⁿ, where r and s are the roots of its
polynomial. Here r is a symbol, and a form is zero if the polynomial divides its numerator.
"""

import sympy
from sympy import Expr

from smoothint_sym.algebra import NormalForm, divided, normal_form
from smoothint_sym.summation.relations import Relations


class Roots:
    """A symbol for one root of each polynomial that has been met."""

    def __init__(self, relations: Relations) -> None:
        self.relations = relations
        self.symbols: dict[tuple[Expr, Expr], sympy.Symbol] = {}  # by the roots' sum and product

    def written(self, form: NormalForm) -> NormalForm:
        """The form with Binet's formula in place of each sequence that has one."""
        found = {atom: self._binet(atom, form) for atom in form.atoms}
        return form.replaced({atom: value for atom, value in found.items() if value is not None})

    def _binet(self, atom: Expr, form: NormalForm) -> NormalForm | None:
        relation = self.relations.of_atom(atom)
        if not (
            relation and relation.recurrence and relation.is_reversible and relation.order == 2
        ):
            return None
        low, middle, high = (c.expression() for c in relation.coefficients)
        trace, norm = -middle / high, low / high
        if trace**2 == 4 * norm:
            return None
        # Declared positive, so that the laws of whole exponents are applied without conditions.
        name = f"#root{len(self.symbols)}"
        root = self.symbols.setdefault((trace, norm), sympy.Symbol(name, positive=True))
        first, second = relation.recurrence.values
        steps = atom.args[0] - relation.recurrence.first
        power, both = (normal_form(sympy.Pow(x, steps), form.indices) for x in (root, norm))
        other = trace - root
        parts = power * (second - other * first) - both / power * (second - root * first)
        return parts / (root - other)

    def remainder(self, polynomial: NormalForm) -> NormalForm:
        """The polynomial with the square of each root written through the root."""
        for (trace, norm), root in self.symbols.items():
            modulus = normal_form(root**2 - trace * root + norm, polynomial.indices)
            polynomial = divided(polynomial, modulus, root)[1]
        return polynomial


def is_zero_by_roots(form: NormalForm, relations: Relations) -> bool:
    roots = Roots(relations)
    written = roots.written(form)
    return not written.conditions and roots.remainder(written.numerator).is_zero
