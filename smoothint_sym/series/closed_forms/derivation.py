"""The one search for a closed form, for terms with or without parameters.

A term is written as G(n) - G(n + 1) plus multiples of terms whose sums are known.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.series.closed_forms import harmonic, hypergeometric, roots
from smoothint_sym.series.closed_forms.parts import (
    Known,
    NoClosedForm,
    combined,
    moved,
    value_at,
)
from smoothint_sym.series.closed_forms.powers import power_sum
from smoothint_sym.series.closed_forms.products import INDEX, Product, products_of, shift_of
from smoothint_sym.series.closed_forms.reduction import other_antidifference, reduction
from smoothint_sym.series.closed_forms.restrictions import restrictions
from smoothint_sym.series.closed_forms.splitting import split_up
from smoothint_sym.series.closed_forms.telescoping import MAX_STEPS, is_zero, shifted, split
from smoothint_sym.summation.telescoping import telescoped

_MAX_PRODUCTS = 64


class Derivation(NamedTuple):
    """term = G(n) - G(n + 1) + a rest, of whose sum ``rest`` is known. None if there is no rest."""

    antidifference: Expr
    rest: Known | None


def derive(term: Expr, first: int) -> Derivation:
    """For a term in ``INDEX`` that has a value from ``first`` on. Raises NoClosedForm.

    Where the whole term telescopes, that is proved here by the normal form.
    """
    with suppress_undecided(SmoothintError) as attempt:
        return _searched(split_up(term, first), first)
    if (whole := telescoped(term, INDEX, first)) is None:  # arctangents, and fractions in qⁿ
        raise NoClosedForm from attempt.error
    return Derivation(-whole, None)


def _searched(plain: Expr, first: int) -> Derivation:
    if S.false in restrictions(plain, first):
        raise NoClosedForm
    search = _Search(first)
    search.add(products_of(plain))
    whole = sympy.Add(*search.antidifferences)
    if S.false in restrictions(whole, first):
        raise NoClosedForm
    if not search.parts and not is_zero(whole - shifted(whole, 1) - plain):
        raise NoClosedForm
    return Derivation(whole, combined(search.parts) if search.parts else None)


class _Search:
    """Collects the parts of G, and the multiples of known sums."""

    def __init__(self, first: int) -> None:
        self.first = first
        self.antidifferences: list[Expr] = []
        self.parts: list[tuple[Expr, Known]] = []

    def add(self, products: list[Product]) -> None:
        if len(products) > _MAX_PRODUCTS:
            raise NoClosedForm
        products = self._without_factorials(self._without_harmonic_numbers(products))
        whole, rest = split([x for x in products if not self._telescopes_at_once(x)])
        self.antidifferences.append(whole)
        fractions: dict[Expr, list[Product]] = defaultdict(list)
        others = []
        for product in rest:
            checkpoint()
            if not product.powers and product.rest == 1:
                fractions[product.kernel].append(product)
            elif (found := self._powers_and_logarithms(product)) is not None:
                self.parts += found
            else:
                others.append(product.term)
        self.parts += [(S.One, roots.fraction_sums(x, self.first)) for x in fractions.values()]
        if others:
            self.antidifferences.append(other_antidifference(sympy.Add(*others)))

    def _without_harmonic_numbers(self, products: list[Product]) -> list[Product]:
        while degree := max(map(harmonic.harmonic_degree, products), default=0):
            terms = []
            for product in products:
                if harmonic.harmonic_degree(product) == degree:
                    whole, lower, sums = harmonic.by_parts(product, self.first)
                    self.antidifferences.append(whole)
                    self.parts += sums
                terms.append(lower if harmonic.harmonic_degree(product) == degree else product.term)
            products = products_of(sympy.Add(*terms))
        return products

    def _without_factorials(self, products: list[Product]) -> list[Product]:
        kept, classes = [], list[Expr]()
        similar = defaultdict(list)
        for product in products:
            if product.factorials == 1 or product.powers or product.rest != 1:
                kept.append(product)
            elif (last := hypergeometric.last_index(product, self.first)) is not None:
                total = moved(S.Zero, last + 1, self.first, partial(value_at, product.term))
                self.parts.append((S.One, Known(total)))
            elif not (form := hypergeometric.standard(product, classes)).gammas:
                rational = product.rational * form.scale * form.function
                kept.append(Product(rational, form.z, wave=product.wave))
            elif product.wave != 1:
                self.parts.append((S.One, self._with_wave(product)))
            else:
                similar[form.z, frozenset(form.gammas.items())].append((product, form))
        for members in similar.values():
            whole, rest = hypergeometric.hypergeometric_sum(members, self.first)
            self.antidifferences.append(whole)
            self.parts += [(S.One, rest)] if rest else []
        return kept

    def _with_wave(self, product: Product) -> Known:
        """As the real or imaginary part of the sum at z·e^(iu), where that has no branch."""
        turn = sympy.Dummy()
        turned = replace(product, ratio=product.ratio * turn, wave=S.One)
        whole, rest = derive(turned.term, self.first)
        if rest is None or rest.constant is None or set(rest.constant_if) - {S.true}:
            return Known()
        total = rest.constant + value_at(whole, self.first)
        has_branch = any(not x.exp.is_Integer and x.has(turn) for x in total.atoms(sympy.Pow))
        if has_branch or any(
            type(f) is not sympy.exp and f.has(turn) for f in total.atoms(sympy.Function)
        ):
            return Known()
        phase = product.wave.args[0].xreplace({INDEX: S.Zero})
        total = total.xreplace({turn: sympy.exp(sympy.I * product.angle)}) * sympy.exp(
            sympy.I * phase
        )
        real = {x: sympy.Dummy(real=True) for x in total.free_symbols}
        part = sympy.expand_complex(total.xreplace(real)).as_real_imag()
        value = part[isinstance(product.wave, sympy.sin)]
        return Known(value.xreplace({dummy: x for x, dummy in real.items()}))

    def _telescopes_at_once(self, product: Product) -> bool:
        """Gosper's algorithm, for a rational function with too many poles to move together."""
        is_spread = product.is_hypergeometric and len(product.polynomials) > MAX_STEPS
        if is_spread and (found := reduction(product.kernel, product.rational, [])):
            self.antidifferences.append(found[0] * product.kernel)
            return True
        return False

    def _powers_and_logarithms(self, product: Product) -> list[tuple[Expr, Known]] | None:
        """The known sums, if all powers and logarithms are those of one polynomial."""
        call, logs = product.rest.as_base_exp() if product.rest != 1 else (None, S.Zero)
        if product.factorials != 1 or not (logs.is_Integer and logs >= 0):
            return None
        if logs and not isinstance(call, sympy.log):
            return None
        below = {base for base, k in Product(product.rational).polynomials.items() if k < 0}
        factor, *others = {*below, *dict(product.powers), *(call.args if call else ())}
        if others or not factor.is_polynomial(INDEX):
            return None
        if shift_of(factor) is not None:
            return list(self._digits(product, factor, int(logs)))
        if product.kernel != call or product.rational.has(INDEX):
            return None
        return [(product.rational, roots.logarithm_sum(factor, self.first))]

    def _digits(self, product: Product, line: Expr, logs: int) -> Iterator[tuple[Expr, Known]]:
        """The product as multiples of powers of n + h."""
        signs, h, x = Product(ratio=product.ratio, wave=product.wave), line - INDEX, sympy.Dummy()
        root = dict(product.powers).get(line, S.Zero)
        # The term vanishes where n + h does, and the known sums begin after that.
        start = self.first + (self.first + h == 0)
        top, bottom = sympy.fraction(sympy.cancel(product.rational.xreplace({INDEX: x - h})))
        scale, depth = bottom.as_coeff_exponent(x)
        for (k,), c in sympy.Poly(top, x).terms():
            yield c / scale, power_sum(signs, logs, depth - k - root, h, start)
