"""A family as a function of one of its parameters."""

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.series.family import Family
from smoothint_sym.series.family import family as read_family


def released(family: Family, name: str) -> tuple[Family, Expr]:
    """The family with this parameter left symbolic, and the value that it had."""
    if name in family.free_parameters:
        return family, sympy.Symbol(name)
    values = dict(family.parameters)
    if name not in values:
        raise SmoothintError(f"the family has no parameter {quoted(name)}")
    return read_family(family, **{name: sympy.Symbol(name)}), values[name]
