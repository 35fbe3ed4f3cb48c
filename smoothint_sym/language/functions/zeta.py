"""Functions that take constants only: ζ, η, Li and the Stieltjes constants."""

from collections.abc import Callable

from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function
from smoothint_sym.language.expression import (
    Expression,
)


def _of_constants(
    name: str,
    exact: Callable[..., Expr],
    arity: tuple[int, int] = (1, 1),
    spellings: tuple[str, ...] = (),
) -> Function:
    def define(*arguments: Expression) -> Expression:
        if (values := a.values_of(*arguments)) is None:
            raise SmoothintError(f"the arguments of {name} must be constants")
        return a.constant(exact(*map(undisguised, values)))

    return Function(name, exact, arity, spellings, define)


def _zeta(order: Expr, shift: Expr = S.One) -> Expr:
    return constants.zeta(order) if shift == 1 else special.hurwitz(order, shift)


FUNCTIONS = (
    _of_constants("Li", constants.convergent_polylog, (2, 2), ("polylog", "PolyLog")),
    _of_constants("zeta", _zeta, (1, 2)),
    _of_constants(
        "eta",
        constants.eta,
        spellings=("dirichlet_eta", "DirichletEta", "altzeta"),
    ),
    _of_constants("zeta_derivative", special.zeta_derivative, (2, 2)),
    _of_constants("stieltjes", special.stieltjes, spellings=("StieltjesGamma",)),
)
