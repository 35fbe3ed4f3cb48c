"""Special functions that closed forms hold. Their arguments must not depend on the index."""

from collections.abc import Callable

import sympy
from flint import acb, arb
from sympy import Expr

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.mpmath_route import Mpf
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function, Names
from smoothint_sym.language.expression import Expression


def _on_constants(name: str, exact: Callable[..., Expr]) -> Callable[..., Expression]:
    def define(*arguments: Expression) -> Expression:
        if (values := a.values_of(*arguments)) is None:
            raise SmoothintError(f"the arguments of {name} must be constants")
        return a.constant(exact(*map(as_rational, values)))

    return define


def _exactly(
    exact: Callable[..., Expr], names: Names, count: int, spellings: tuple[str, ...] = ()
) -> Function:
    """A function whose values the exact layer writes and encloses."""
    define = _on_constants(names.text, exact)
    return Function(names.text, exact, names, (count, count), spellings, define)


def _by_arb(
    symbolic: type[Expr],
    latex: str,
    mathematica: str,
    count: int,
    in_balls: Callable[..., arb],
    in_mpmath: str | Callable[..., Mpf],
    spellings: tuple[str, ...] = (),
    shift: Callable[..., Expr] | None = None,
) -> Function:
    """A function that SymPy carries unevaluated and Arb encloses."""
    name = symbolic.__name__

    def exact(*values: Expr) -> Expr:
        if any(value.free_symbols for value in values):
            return symbolic(*values)
        for bits in (128, 1024):
            with working_precision(bits):
                enclosure = in_balls(*map(ball, values))
            if enclosure.is_finite():
                whole = enclosure.unique_fmpz() if enclosure.is_exact() else None
                return symbolic(*values, evaluate=False) if whole is None else sympy.Integer(whole)
        raise SmoothintError(f"no real value of {name} is found at these arguments")

    def mpmath(mp: object, *values: Mpf) -> Mpf:
        return (
            getattr(mp, in_mpmath)(*values)
            if isinstance(in_mpmath, str)
            else in_mpmath(mp, *values)
        )

    return Function(
        name,
        symbolic,
        Names(name, latex, mathematica),
        (count, count),
        spellings if "Gamma" in mathematica else (*spellings, mathematica),
        define=_on_constants(name, exact),
        exact=exact,
        ball=in_balls,
        derivative=lambda *arguments: symbolic(*arguments, evaluate=False).fdiff(count),
        shift=shift,
        mpmath=mpmath,
    )


def _real(value: acb) -> arb:
    return value.real if value.imag.is_zero() else arb.nan()


def _bessel(letter: str) -> Function:
    name, method = f"bessel{letter}", f"bessel_{letter}"

    def in_balls(order: arb, x: arb) -> arb:
        return _real(getattr(acb(x), method)(acb(order)))

    capital = letter.upper()
    symbolic = getattr(sympy, name)
    return _by_arb(symbolic, f"{capital}_{{#1}}", f"Bessel{capital}", 2, in_balls, name, (method,))


def _lerch(z: arb, s: arb, shift: arb) -> arb:
    """Φ(z, s, a) = Σ z^k/(k + a)^s over k >= 0, for -1 <= z < 1 and a > 0."""
    return acb(z).lerch_phi(acb(s), acb(shift)).real if -1 <= z < 1 and shift > 0 else arb.nan()


def _elliptic_k(m: arb) -> arb:
    return acb(m).elliptic_k().real if m < 1 else arb.nan()


def _elliptic_e(m: arb) -> arb:
    return acb(m).elliptic_e().real if m <= 1 else arb.nan()


FUNCTIONS = (
    _exactly(
        constants.convergent_polylog,
        Names("Li", r"\operatorname{Li}_{#1}", "PolyLog"),
        2,
        ("polylog", "PolyLog"),
    ),
    _exactly(
        special.zeta_derivative,
        Names("zeta_derivative", r"\zeta^{(#1)}", "Derivative[#1][Zeta]"),
        2,
    ),
    _exactly(
        special.stieltjes,
        Names("stieltjes", r"\gamma_{#1}", "StieltjesGamma"),
        1,
        ("StieltjesGamma",),
    ),
    *map(_bessel, "jyik"),
    _by_arb(sympy.erfi, r"\operatorname{erfi}", "Erfi", 1, arb.erfi, "erfi"),
    _by_arb(sympy.Ei, r"\operatorname{Ei}", "ExpIntegralEi", 1, arb.ei, "ei"),
    _by_arb(sympy.Si, r"\operatorname{Si}", "SinIntegral", 1, arb.si, "si"),
    _by_arb(sympy.Ci, r"\operatorname{Ci}", "CosIntegral", 1, arb.ci, "ci"),
    _by_arb(sympy.Shi, r"\operatorname{Shi}", "SinhIntegral", 1, arb.shi, "shi"),
    _by_arb(sympy.Chi, r"\operatorname{Chi}", "CoshIntegral", 1, arb.chi, "chi"),
    _by_arb(sympy.elliptic_k, "K", "EllipticK", 1, _elliptic_k, "ellipk", ("ellipk",)),
    _by_arb(sympy.elliptic_e, "E", "EllipticE", 1, _elliptic_e, "ellipe", ("ellipe",)),
    _by_arb(
        sympy.uppergamma,
        r"\Gamma",
        "Gamma",
        2,
        lambda s, x: x.gamma_upper(s),
        "gammainc",
    ),
    _by_arb(
        sympy.lowergamma,
        r"\gamma",
        "Gamma[#1, 0, #2]",
        2,
        # SymPy's printers evaluate it with mpmath, which recurses without end for some x < 0.
        lambda s, x: x.gamma_lower(s) if x >= 0 else arb.nan(),
        lambda mp, s, x: mp.gammainc(s, 0, x),
    ),
    _by_arb(
        sympy.lerchphi,
        r"\Phi",
        "HurwitzLerchPhi",
        3,
        _lerch,
        lambda mp, *values: mp.re(mp.lerchphi(*values)),
        ("Phi", "Φ", "LerchPhi"),
        shift=lambda value, z, s, x: z * value + x**-s,
    ),
)
