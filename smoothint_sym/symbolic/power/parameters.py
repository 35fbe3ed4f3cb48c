"""The terms of a family that is linear in β."""

import sympy
from sympy import S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.family import Family, power_terms_of
from smoothint_sym.series.power.term import PowerTerm, normal_form
from smoothint_sym.symbolic.parameters import released


def split_by_beta(family: Family) -> tuple[list[PowerTerm], list[PowerTerm]]:
    """The terms (u, v) with aₙ = uₙ + β·vₙ."""
    beta = sympy.Symbol("beta")
    terms = power_terms_of(released(family, beta.name)[0])
    if terms is None or any(
        t.z.has(beta) or t.s.has(beta) or t.c.diff(beta).has(beta) for t in terms
    ):
        raise SmoothintError("beta can balance only a family that is linear in it")
    fixed = (PowerTerm(term.c.xreplace({beta: S.Zero}), term.z, term.s) for term in terms)
    scaled = (PowerTerm(term.c.diff(beta), term.z, term.s) for term in terms)
    return list(normal_form(fixed)), list(normal_form(scaled))
