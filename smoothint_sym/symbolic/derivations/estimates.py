"""Expansions of S(N), and bounds on the tail."""

from dataclasses import dataclass

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.language import inputs
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic import closed, geometric
from smoothint_sym.symbolic.asymptotics import Expansion, expansion
from smoothint_sym.symbolic.bounds import Bounds, next_power, tail_bounds, term_bounds
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.conditions import convergence, known, size
from smoothint_sym.symbolic.largest_term import leader
from smoothint_sym.symbolic.setting import Setting, Statement, convergence_conditions
from smoothint_sym.symbolic.symbols import M, N

_TAIL = ("|tail(N)|", r"\Bigl|\sum_{n>N} a_n\Bigr|")


@dataclass(frozen=True)
class _Expanded:
    """A family's expansion. Convergent terms that are exponentially smaller are only bounded."""

    kept: list[Expansion]
    dropped: list[PowerTerm]

    def conditions(self) -> tuple[Boolean, ...]:
        return tuple(condition for part in self.kept for condition in part.conditions)


def _expanded(setting: Setting, order: int) -> _Expanded:
    if any(term.z in (1, -1) for term in setting.terms):
        setting.reserve(M)
    dropped = [
        term
        for term in setting.terms
        if convergence(term) is S.true
        and any(known(size(term.z), "<", size(other.z)) for other in setting.terms)
    ]
    kept = [expansion(term, order) for term in setting.terms if term not in dropped]
    return _Expanded(kept, dropped)


def _abbreviation(setting: Setting) -> dict[Expr, Expr]:
    return {} if M.name in setting.family.free_parameters else {M: 2 * N + 1}


def constant(setting: Setting) -> Expr:
    """The constant term of the expansion. A growing term's is smaller than its error."""
    if setting.cancels:
        return S.Zero
    return closed.total(term for term in setting.terms if not known(size(term.z), ">", 1))


def asymptotic(setting: Setting, order: int = 3) -> Statement:
    parts = _expanded(setting, order)
    body = constant(setting) - sympy.Add(*(part.value() for part in parts.kept))
    return Statement(("S(N)", "S(N)"), body, parts.conditions(), None, "~", _abbreviation(setting))


def asymptotic_error(setting: Setting, order: int = 3) -> Statement:
    parts = _expanded(setting, order)
    bounds = [term_bounds(term) for term in parts.dropped]
    body = sympy.Add(
        *(part.error() for part in parts.kept),
        *(product(size(term.c), b.upper) for term, b in zip(parts.dropped, bounds, strict=True)),
    )
    conditions = (
        *parts.conditions(),
        *(part.error_condition for part in parts.kept),
        *(condition for b in bounds for condition in b.conditions),
    )
    start = max([0, *(part.start for part in parts.kept), *(b.start for b in bounds)])
    left = ("|S(N) - asymptotic|", r"|S(N) - S_{\mathrm{asym}}(N)|")
    return Statement(left, body, conditions, start, "<=", _abbreviation(setting))


def asymptotic_size(setting: Setting, order: int = 3) -> Statement:
    conditions = convergence_conditions(setting.terms)
    kept = _expanded(setting, order).kept
    if kept:
        first = leader(setting.terms)
        kept = [part for part in kept if known(size(part.term.z), "==", size(first.term.z))]
        conditions += first.conditions if len(kept) < len(setting.terms) else ()
    if len(kept) == 1:  # for large N the series has the sign of its first coefficient
        part = kept[0]
        c, z, s = part.term.c, part.term.z, part.term.s
        front = 2 ** (s - 1) if part.is_unit else sympy.sign(z) if z.free_symbols else z / size(z)
        body = product(size(c), front, size(z) ** N, part.series())
    else:
        body = sympy.Abs(sympy.Add(*(part.value() for part in kept)), evaluate=not kept)
    left = ("|S(N)|", "|S(N)|") if setting.cancels else _TAIL
    conditions += _Expanded(kept, []).conditions()
    return Statement(left, body, conditions, None, "~", _abbreviation(setting))


def _bounds(setting: Setting) -> Bounds:
    convergence_conditions(setting.terms)
    if setting.terms and leader(setting.terms).is_tied:
        setting.reserve(M)
    return tail_bounds(setting.terms)


def remainder_bound(setting: Setting) -> Statement:
    bounds = _bounds(setting)
    return Statement(_TAIL, bounds.upper, bounds.conditions, bounds.start, "<=")


def remainder_lower_bound(setting: Setting) -> Statement:
    bounds = _bounds(setting)
    return Statement(_TAIL, bounds.lower, bounds.conditions, bounds.start, ">=")


def geometric_bound(
    setting: Setting, C: inputs.Number = 1, rho: inputs.Number = "1/2"
) -> Statement:
    conditions = convergence_conditions(setting.terms)
    factor, ratio = inputs.guideline(C, rho)
    body = factor * next_power(ratio) / (1 - ratio)
    if not (warning := geometric.failure(setting.family, body, ratio)):
        return Statement(_TAIL, body, conditions, 0, "<=")
    return Statement(_TAIL, body, conditions, None, "<=?", warning=warning)
