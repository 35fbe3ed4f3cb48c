"""Expressions as plain text, as input for SymPy and as input for Mathematica."""

import re
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Basic, Expr
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.str import StrPrinter

from smoothint_sym.exact.balls import LOCK, integer_text
from smoothint_sym.exact.special_balls import ZetaDerivative
from smoothint_sym.symbolic.symbols import N0, M, N, k, n, y

_UNSORTED = {"order": "none"}
_CONSTANTS: tuple[type, ...]
_CONSTANTS = (sympy.polylog, sympy.dirichlet_eta, sympy.zeta, sympy.log, sympy.polygamma)
_CONSTANTS += (sympy.NumberSymbol, sympy.stieltjes, ZetaDerivative)
_GREEK = re.compile("alpha|beta|gamma|delta|epsilon|theta|kappa|lambda|mu|nu|rho|sigma|tau|omega")
# Names that a bare ``sympify`` reads as symbols; it takes N, beta, gamma, S and I for its own.
_PLAIN_NAME = re.compile(r"[a-z]|alpha|delta|kappa|N0")


def latex_symbol(name: str) -> str:
    """A name for math mode. Only its letters and digits reach TeX."""
    if _GREEK.fullmatch(name):
        return "\\" + name
    if match := re.fullmatch(r"([A-Za-z])(?:_([jk])|_?([0-9]*))", name):
        below = match[2] or match[3]
        return f"{match[1]}_{{{below}}}" if below else match[1]
    return r"\mathit{" + re.sub(r"[^A-Za-z0-9]", r"\\_", name) + "}"


def ordered_terms(total: Expr) -> list[Expr]:
    """By falling powers, but with a limit in front and a positive term at the very start."""
    terms = sorted(total.args, key=_place)
    constants = [term for term in terms if not term.has(N, M, N0, k, n)]
    is_limit = any(term.has(*_CONSTANTS) for term in constants) and not total.has(y)
    if is_limit and not any(map(_grows, terms)):
        return _positive_first(constants) + [term for term in terms if term not in constants]
    return _positive_first(terms)


def _grows(term: Expr) -> bool:
    has_bracket = any(factor.is_Add for factor in sympy.Mul.make_args(term))
    return not has_bracket and not term.has(sympy.factorial) and _place(term)[:2] < (0, 0)


def _positive_first(terms: list[Expr]) -> list[Expr]:
    first = next((i for i, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]


def _place(term: Expr) -> tuple[Any, ...]:
    # SymPy's own order evaluates the constants, which can take minutes or fail.
    factors = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    degrees = [
        (base.has(N, M), exponent.as_coeff_Add()[0])
        for base, exponent in factors
        if base.free_symbols and not base.has(sympy.Function) and not exponent.has(N, n, k)
    ]
    in_n, in_all = sum(d for is_index, d in degrees if is_index), sum(d for _, d in degrees)
    parts = sum(1 for _ in sympy.preorder_traversal(term))
    logs = sum(e for b, e in factors if isinstance(b, sympy.log) and b.has(N) and e.is_Rational)
    return -in_n, -logs, -in_all, bool(term.is_Rational), parts


def is_real_anyway(function: Expr) -> bool:
    """Whether ``re`` stands around Li only to drop an imaginary part that mpmath invents."""
    return isinstance(function, sympy.polylog) and bool(function.args[1].is_negative)


def as_chain(condition: Basic) -> tuple[Basic, Basic] | None:
    """The two halves of a < x < b, in that order."""
    if isinstance(condition, sympy.And) and len(condition.args) == 2:
        for low, high in (condition.args, condition.args[::-1]):
            if all(isinstance(c, sympy.Lt | sympy.Le) for c in (low, high)) and low.rhs == high.lhs:
                return low, high
    return None


def is_compound(condition: Basic) -> bool:
    """Whether the condition needs brackets beside an "or"."""
    return isinstance(condition, sympy.And) and as_chain(condition) is None


class _Shared:
    """Our order of terms, and integers of any length."""

    _print: Callable[..., str]

    def _as_ordered_terms(self, total: Expr, order: Any = None) -> list[Expr]:
        return ordered_terms(total)

    def _print_LatticeOp(self, call: Expr) -> str:
        return f"{type(call).__name__}({', '.join(map(self._print, call.args))})"

    def _print_Rational(self, number: sympy.Rational) -> str:
        numerator = integer_text(number.p)
        return numerator if number.q == 1 else f"{numerator}/{integer_text(number.q)}"

    _print_Integer = _print_Rational


class _SympyPrinter(_Shared, StrPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return symbol.name if _PLAIN_NAME.fullmatch(symbol.name) else f"Symbol({symbol.name!r})"

    def _print_gamma(self, call: Expr) -> str:
        return f"factorial({self._print(call.args[0] - 1)})"  # the name may stand for γ

    def _print_Limit(self, limit: Expr) -> str:
        return f"Limit({self.stringify(limit.args[:3], ', ')})"

    def _print_ZetaDerivative(self, call: Expr) -> str:
        order, point = map(self._print, call.args)
        return f"Subs(Derivative(zeta(x), (x, {order})), x, {point})"


class _TextPrinter(_Shared, StrPrinter):
    _NAMES = {  # noqa: RUF012
        "polylog": "Li",
        "lerchphi": "Phi",
        "dirichlet_eta": "eta",
        "harmonic": "H",
        "gamma": "Gamma",
        "Abs": "abs",
        "re": "Re",
        "im": "Im",
        "loggamma": "logGamma",
        "ZetaDerivative": "zeta_derivative",
    }

    def _print_Function(self, call: Expr) -> str:
        name, arguments = type(call).__name__, call.args
        if name == "re" and is_real_anyway(arguments[0]):
            return self._print(arguments[0])
        if name == "polygamma":
            name, arguments = "psi", arguments[int(arguments[0] == 0) :]
        return f"{self._NAMES.get(name, name)}({self.stringify(arguments, ', ')})"

    def _print_Dummy(self, symbol: sympy.Dummy) -> str:
        return symbol.name

    def _print_Exp1(self, _: Expr) -> str:
        return "e"

    def _print_ComplexRootOf(self, root: Expr) -> str:
        return f"root({self._print(root.expr)}, near {self._print(root.eval_approx(6))})"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "i"  # I is the integral

    def _print_Limit(self, limit: Expr) -> str:
        return f"lim({self._print(limit.args[0])}, {limit.args[1]} -> oo)"

    def _print_Relational(self, relation: sympy.Rel) -> str:
        sign = relation.rel_op.replace("==", "=")
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, condition: sympy.And) -> str:
        if chain := as_chain(condition):
            return f"{self._print(chain[0])} {chain[1].rel_op} {self._print(chain[1].rhs)}"
        return " and ".join(sorted(map(self._print, condition.args)))

    def _print_Or(self, condition: sympy.Or) -> str:
        parts = sorted(condition.args, key=lambda part: (isinstance(part, sympy.And), str(part)))
        return " or ".join(
            f"({self._print(p)})" if is_compound(p) else self._print(p) for p in parts
        )

    def _print_Contains(self, condition: sympy.Contains) -> str:
        return f"{self._print(condition.args[0])} is whole"


class _MathematicaPrinter(_Shared, MCodePrinter):
    _NAMES = {  # noqa: RUF012
        "lerchphi": "HurwitzLerchPhi",  # LerchPhi takes (a + n)² to the power s/2
        "polylog": "PolyLog",
        "dirichlet_eta": "DirichletEta",
        "harmonic": "HarmonicNumber",
        "polygamma": "PolyGamma",
        "hermite": "HermiteH",
        "RisingFactorial": "Pochhammer",
        "asin": "ArcSin",
        "atan": "ArcTan",
        "loggamma": "LogGamma",
        "stieltjes": "StieltjesGamma",
        "hyper": "HypergeometricPFQ",
    }

    def _print(self, expression: Any, **settings: Any) -> str:
        if not isinstance(expression, sympy.Function | sympy.Min | sympy.Max):
            return super()._print(expression, **settings)
        name, arguments = type(expression).__name__, expression.args
        if name == "re" and is_real_anyway(arguments[0]):
            return self._print(arguments[0])
        if name == "ZetaDerivative":
            return "Derivative[{}][Zeta][{}]".format(*map(self._print, arguments))
        name = "HurwitzZeta" if name == "zeta" and len(arguments) == 2 else name
        name = self._NAMES.get(name, name[0].upper() + name[1:])
        return f"{name}[{self.stringify(arguments, ', ')}]"

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        # I is the imaginary unit, and an underscore makes a pattern.
        return "$I" if symbol.name == "I" else re.sub(r"[^A-Za-z0-9]", "$", symbol.name)

    def _print_Sum(self, total: Expr) -> str:
        name = "Sum" if isinstance(total, sympy.Sum) else "Integrate"
        return f"{name}[{self._print(total.function)}, {{{self.stringify(total.limits[0], ', ')}}}]"

    _print_Integral = _print_Sum

    def _print_ComplexRootOf(self, root: Expr) -> str:
        # Mathematica numbers complex roots in another order, so the root is named by its place.
        x, near = root.poly.gen, self._print(root.eval_approx(30))
        return f"Root[{{Function[{x}, {self._print(root.expr)}], {near}}}]"

    def _print_Limit(self, limit: Expr) -> str:
        return f"DiscreteLimit[{self._print(limit.args[0])}, {limit.args[1]} -> Infinity]"


def text(expression: Basic) -> str:
    with LOCK:
        return _TextPrinter(_UNSORTED).doprint(expression).replace("**", "^")


def sympy_text(expression: Expr) -> str:
    with LOCK:
        return _SympyPrinter(_UNSORTED).doprint(expression)


def mathematica(expression: Expr) -> str:
    with LOCK:
        return _MathematicaPrinter(_UNSORTED)._print(expression)
