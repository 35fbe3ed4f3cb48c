"""Functions that take constants only: ζ, η, Li and the Stieltjes constants."""

from collections.abc import Callable

from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function, Names
from smoothint_sym.language.expression import (
    Expression,
)


def _of_constants(
    names: Names,
    exact: Callable[..., Expr],
    arity: tuple[int, int] = (1, 1),
    spellings: tuple[str, ...] = (),
) -> Function:
    def define(*arguments: Expression) -> Expression:
        if (values := a.values_of(*arguments)) is None:
            raise SmoothintError(f"the arguments of {names.text} must be constants")
        return a.constant(exact(*map(undisguised, values)))

    return Function(names.text, exact, names, arity, spellings, define)


def _zeta(order: Expr, shift: Expr = S.One) -> Expr:
    return constants.zeta(order) if shift == 1 else special.hurwitz(order, shift)


FUNCTIONS = (
    _of_constants(
        Names("Li", r"\operatorname{Li}_{#1}", "PolyLog"),
        constants.convergent_polylog,
        (2, 2),
        ("polylog", "PolyLog"),
    ),
    _of_constants(Names("zeta", r"\zeta", "Zeta"), _zeta, (1, 2)),
    _of_constants(
        Names("eta", r"\eta", "DirichletEta"),
        constants.eta,
        spellings=("dirichlet_eta", "DirichletEta", "altzeta"),
    ),
    _of_constants(
        Names("zeta_derivative", r"\zeta^{(#1)}", "Derivative[#1][Zeta]"),
        special.zeta_derivative,
        (2, 2),
    ),
    _of_constants(
        Names("stieltjes", r"\gamma_{#1}", "StieltjesGamma"),
        special.stieltjes,
        spellings=("StieltjesGamma",),
    ),
)
