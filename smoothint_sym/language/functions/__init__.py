"""The functions of the language. Each is taught once, in one of the files here."""

from smoothint_sym.language.calls import MANY
from smoothint_sym.language.functions import exponentials, factorials, piecewise, waves, zeta
from smoothint_sym.language.functions.exponentials import EXP, LOG, POWER, power
from smoothint_sym.language.functions.factorials import DIGAMMA, GAMMA, RECIPROCAL_GAMMA
from smoothint_sym.language.functions.piecewise import FLOOR
from smoothint_sym.language.functions.waves import COS, SIN

__all__ = [
    "COS",
    "DIGAMMA",
    "EXP",
    "FLOOR",
    "FUNCTIONS",
    "GAMMA",
    "LOG",
    "MANY",
    "POWER",
    "RECIPROCAL_GAMMA",
    "SIN",
    "power",
]

FUNCTIONS = {
    function.name: function
    for group in (exponentials, waves, piecewise, factorials, zeta)
    for function in group.FUNCTIONS
}
