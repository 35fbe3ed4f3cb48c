"""f_N, the maps of a real N, and their derivatives."""

from dataclasses import dataclass

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import DivergentError, SmoothintError
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.language import inputs
from smoothint_sym.language.tokens import canonical_name
from smoothint_sym.printing.symbols import latex_name
from smoothint_sym.series.closed_forms.conditions import compare
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.building_blocks import summed
from smoothint_sym.symbolic.bump import bell_curve
from smoothint_sym.symbolic.parameters import parameter_derivative
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Derived, Prose, Statement
from smoothint_sym.symbolic.symbols import N, kappa, n, t
from smoothint_sym.symbolic.transitions import (
    Transition,
    map_derivative,
    transition_named,
)

MAX_CHAIN_ORDER = 12  # the chain rule makes these derivatives grow fast
MAX_PARAMETER_ORDER = 40

Sharpness = inputs.Number | None


def positive_or_symbol(value: inputs.Number, name: str, symbol: Expr) -> Expr:
    """A positive number, or ``symbol`` when the value is that symbol or its name."""
    if isinstance(value, str | sympy.Symbol) and canonical_name(str(value)) == symbol.name:
        return symbol
    return inputs.positive(value, name)


@dataclass(frozen=True)
class Map:
    """I as a function of a real N."""

    setting: Setting
    name: str
    sharpness: Expr

    @property
    def transition(self) -> Transition:
        return transition_named(self.name)

    @property
    def title(self) -> Prose:
        name = "Gaussian" if self.name == "gaussian" else self.name
        if self.name == "linear":
            return (f"the {name} map",)
        return (f"the {name} map with sharpness ", self.sharpness)

    @property
    def note(self) -> Prose:
        return ("Here ", sympy.Symbol("I"), " is ", *self.title, ".")

    def conditions(self, at: Expr | None = None, order: int = 0) -> tuple[Boolean, ...]:
        """When ``derivative(at, order)`` is right; without ``at``, when the map exists."""
        found = [compare(self.sharpness, ">", 0)]
        if self.name == "logistic":
            found += self.setting.estimates().grows_slower_than(sympy.exp(self.sharpness))
            if S.false in found:
                raise DivergentError("the logistic map needs exp(sharpness) above every |z|")
        if at is None:
            return tuple(found)
        if self.transition.window:
            heads = self.setting.sums.partial_sum() if order == 0 else None
            least = heads.start or 0 if heads else self.setting.sums.least
            found.append(compare(at, ">=", least))
            found += heads.conditions if heads else ()
        if self.name == "interpolating" or order >= self.transition.first_jump:
            found.append(compare(at, "!=", sympy.floor(at)))
        if self.transition.window and order >= self.transition.first_jump:
            edge = at + self.transition.window(self.sharpness)
            found += [] if (edge - at).is_Integer else [compare(edge, "!=", sympy.floor(edge))]
        return tuple(found)

    def derivative(self, at: Expr, order: int) -> Expr:
        setting = self.setting
        body = map_derivative(setting.a, self.name, at, self.sharpness, order, setting.sums.first)
        if order == 0 and self.transition.window:
            body += replaced(setting.sums.partial_sum().body, {N: sympy.floor(at)})
        return product(setting.scale, body)

    def one_sided(self, side: int, order: int) -> Expr:
        """At an integer N, without the factor δ√(2π): the terms whose window reaches that side."""
        transition, a = self.transition, self.setting.a
        if transition.window is None:
            return map_derivative(a, self.name, N, self.sharpness, order, self.setting.sums.first)
        if transition.first_jump == float("inf"):  # flat at both ends of its window
            return S.Zero
        width, floor, ceiling = transition.window(self.sharpness), floor_of, ceiling_of
        if width.free_symbols:
            floor, ceiling = sympy.floor, sympy.ceiling
        first, last = (N + 1, N + floor(width)) if side > 0 else (N, N + ceiling(width) - 1)
        return summed(product(a(n), transition.weight(order, n - N, self.sharpness)), first, last)


def read_map(setting: Setting, extension: str, sharpness: Sharpness, order: int = 0) -> Map:
    default = transition_named(extension).default_sharpness
    if extension == "linear" and sharpness is not None:
        raise SmoothintError("the linear extension has no sharpness")
    if extension == "interpolating":
        require_chain_order(order)
    value = positive_or_symbol(default if sharpness is None else sharpness, "sharpness", kappa)
    setting.reserve(setting.delta, value)
    return Map(setting, extension, value)


def require_chain_order(order: int) -> None:
    if order > MAX_CHAIN_ORDER:
        raise SmoothintError(f"order must be at most {MAX_CHAIN_ORDER} for this formula")


def _primed(name: str, order: int, rest: str, below: str = "") -> tuple[str, str]:
    text, raised = ("'" * order,) * 2 if order < 3 else (f"^({order})", f"^{{({order})}}")
    return f"{name}{text}({rest}{below})", f"{name}{raised}{'_' * bool(below)}{below}({rest})"


def bumps(setting: Setting) -> Statement:
    return bump_derivative(setting, 0)


def bump_derivative(setting: Setting, order: int = 1) -> Statement:
    setting.reserve(setting.delta, t)
    summand = product(setting.a(n), bell_curve(order, n - t, setting.delta))
    first = setting.sums.first
    return Statement(
        _primed("f_N", order, "t"), summed(summand, first, N), start=setting.sums.least
    )


def extended(setting: Setting, extension: str = "linear", sharpness: Sharpness = None) -> Statement:
    return _at_real_point(read_map(setting, extension, sharpness), 0)


def _at_real_point(chosen: Map, order: int) -> Statement:
    u, part = sympy.Dummy("u"), N - sympy.floor(N)
    body = chosen.derivative(N, order)
    if chosen.name != "linear" and u.name not in chosen.setting.family.free_parameters:
        body = replaced(body, {part: u, 1 - part: 1 - u})
    conditions = chosen.conditions(N, order)
    left = _primed("I", order, "N")
    return Statement(left, body, conditions, start=None, where={u: part}, note=chosen.note)


def derivative(
    setting: Setting,
    order: int = 1,
    wrt: str = "N",
    extension: str = "linear",
    sharpness: Sharpness = None,
) -> Statement:
    name = canonical_name(str(wrt))
    if name == N.name:
        return _at_real_point(read_map(setting, extension, sharpness, order), order)
    if extension != "linear" or sharpness is not None:
        raise SmoothintError("an extension applies only to the derivative in N")
    if name == t.name and name not in {
        *setting.family.free_parameters,
        *dict(setting.family.parameters),
    }:
        return bump_derivative(setting, order)
    return _partial(setting, name, order)


def _partial(setting: Setting, name: str, order: int) -> Statement:
    setting.reserve(setting.delta)
    text, raised = (f"^{order}", f"^{{{order}}}") if order > 1 else ("", "")
    below = latex_name(name)
    left = (
        f"d{text}I/d{name}{text}",
        rf"\frac{{\partial{raised} I}}{{\partial {{{below}}}{raised}}}",
    )
    if name == "delta":
        found = Setting(setting.family, S.One).integral()
        return (found if order == 1 else Derived(S.Zero, start=found.start)).stated(left)
    if order > MAX_PARAMETER_ORDER:
        raise SmoothintError(f"order must be at most {MAX_PARAMETER_ORDER} for a parameter")
    return parameter_derivative(setting.family, name, order).times(setting.scale).stated(left)


def left_slope(
    setting: Setting, order: int = 1, extension: str = "linear", sharpness: Sharpness = None
) -> Statement:
    chosen = read_map(setting, extension, sharpness)
    body = product(setting.scale, chosen.one_sided(-1, order))
    return _at_integer(chosen, _primed("I", order, "N", "-"), body, setting.sums.first)


def right_slope(
    setting: Setting, order: int = 1, extension: str = "linear", sharpness: Sharpness = None
) -> Statement:
    chosen = read_map(setting, extension, sharpness)
    body = product(setting.scale, chosen.one_sided(1, order))
    return _at_integer(chosen, _primed("I", order, "N", "+"), body, setting.sums.least)


def slope_jump(
    setting: Setting, order: int = 1, extension: str = "linear", sharpness: Sharpness = None
) -> Statement:
    chosen = read_map(setting, extension, sharpness)
    jump = S.Zero
    if order >= chosen.transition.first_jump:
        jump = product(setting.scale, chosen.one_sided(1, order) - chosen.one_sided(-1, order))
    right, left = (_primed("I", order, "N", side) for side in "+-")
    name = (f"{right[0]} - {left[0]}", f"{right[1]} - {left[1]}")
    return _at_integer(chosen, name, jump, setting.sums.first)


def _at_integer(chosen: Map, left: tuple[str, str], body: Expr, start: int) -> Statement:
    return Statement(left, body, chosen.conditions(), start, note=chosen.note)
