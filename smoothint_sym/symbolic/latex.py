"""LaTeX in conventional notation, from amsmath alone."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from smoothint_sym.exact.balls import integer_text
from smoothint_sym.symbolic.factors import is_long_exponent, split_product
from smoothint_sym.symbolic.printers import as_chain, is_real_anyway, latex_symbol, ordered_terms

_NAMES = {
    "lerchphi": r"\Phi",
    "dirichlet_eta": r"\eta",
    "zeta": r"\zeta",
    "gamma": r"\Gamma",
    "erfc": r"\operatorname{erfc}",
    "sign": r"\operatorname{sgn}",
    "re": r"\operatorname{Re}",
    "im": r"\operatorname{Im}",
    "asin": r"\arcsin",
    "atan": r"\arctan",
    "loggamma": r"\log\Gamma",
    **{name: "\\" + name.lower() for name in ("log", "exp", "Min", "Max")},
    **{name: "\\" + name for name in ("cos", "sin", "tan", "cot", "cosh", "sinh", "tanh", "coth")},
}
_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_FENCES = {"Abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor"), "ceiling": (r"\lceil", r"\rceil")}
_TALL = (r"\frac", r"\binom", r"\sum", r"\int", r"\left")


class Call(NamedTuple):
    """A function as it is written: a name, then the arguments between two fences."""

    name: str
    arguments: tuple[Expr, ...]
    fences: tuple[str, str] = ("(", ")")


def fenced(inner: str, left: str = "(", right: str = ")") -> str:
    if any(mark in inner for mark in _TALL):
        return rf"\left{left} {inner} \right{right}"
    return f"{left}{' ' * (len(left) > 1)}{inner}{right}"


def _between(left: str, right: str) -> str:
    """Two numerals side by side would read as one, and "log 2 x" as log(2x)."""
    if right[0].isdigit() or left.startswith(r"\log ") or reads_as_call(left, right):
        return r" \cdot "
    return " " if left.isdigit() or right.startswith(("(", r"\left")) else r"\,"


def reads_as_call(left: str, right: str) -> bool:
    """Whether two factors look like β(x). The forms N(x) and γ(γ + 1) are usual for products."""
    name = re.search(r"(\\?[A-Za-z]+)(_\{\w+\})?$", left)
    bracket = re.match(r"(\\left|\\biggl)?\( ?", right)
    if not (name and bracket) or name[1] in ("N", "n", "k", "i", r"\rfloor", r"\rceil"):
        return False
    return not right[bracket.end() :].startswith(name[0] + " ")


class Printer(LatexPrinter):
    def _print(self, expression: Any, **settings: Any) -> str:
        if isinstance(expression, sympy.Function | sympy.Min | sympy.Max):
            return self._call_text(expression)
        if expression is sympy.EulerGamma:  # γ alone is the general family's parameter
            return r"\gamma_{\mathrm{E}}"
        return super()._print(expression, **settings)

    def call(self, function: Expr) -> Call:
        name, arguments = type(function).__name__, function.args
        if name in _FENCES:
            return Call("", arguments, _FENCES[name])
        if isinstance(function, AppliedUndef):
            return Call(latex_symbol(name), arguments)
        if name == "polygamma":
            return Call(r"\psi" + self._primes(arguments[0]), arguments[1:])
        if name == "ZetaDerivative":
            return Call(r"\zeta" + self._primes(arguments[0]), arguments[1:])
        if name in ("factorial", "factorial2"):
            return Call("", arguments, ("(", ")!" + "!" * (name == "factorial2")))
        if name in ("polylog", "hermite"):
            head = r"\operatorname{Li}" if name == "polylog" else r"\mathrm{H}"
            return Call(f"{head}_{{{self.script(arguments[0])}}}", arguments[1:])
        return Call(_NAMES.get(name, rf"\operatorname{{{name}}}"), arguments)

    def _primes(self, order: Expr) -> str:
        return "'" * int(order) if order in (0, 1, 2) else f"^{{({self.script(order)})}}"

    def _call_text(self, function: Expr) -> str:
        name, first = type(function).__name__, function.args[0]
        if name == "re":
            return ("" if is_real_anyway(first) else r"\operatorname{Re}") + self.factor(first)
        if name == "im":
            return _NAMES[name] + self.factor(first)
        if name in ("factorial", "factorial2") and first.is_Symbol:
            return self._print(first) + "!" * (1 + (name == "factorial2"))
        if name == "binomial":
            return rf"\binom{{{self.script(first)}}}{{{self.script(function.args[1])}}}"
        if name == "stieltjes":
            return rf"\gamma_{{{self.script(first)}}}"
        if name == "hyper":
            above, below = (", ".join(map(self.script, part)) or "-" for part in function.args[:2])
            head = f"{{}}_{{{len(function.ap)}}}F_{{{len(function.bq)}}}"
            return head + fenced(f"{above}; {below}; {self.script(function.argument)}")
        if name == "harmonic":
            order = "".join(f"^{{({self.script(s)})}}" for s in function.args[1:])
            return f"H_{{{self.script(first)}}}{order}"
        if name == "RisingFactorial":
            return f"{fenced(self._print(first))}_{{{self.script(function.args[1])}}}"
        if name == "exp" and not is_long_exponent(first):
            return f"e^{{{self.script(first)}}}"
        if name == "log" and first.is_Atom and (first.is_Integer or not first.is_Rational):
            return rf"\log {self._print(first)}"
        call = self.call(function)
        texts = (
            self._print(a).replace(r"\frac", r"\tfrac", int(a.is_Rational)) for a in call.arguments
        )
        inside = fenced(", ".join(texts), *call.fences)
        return call.name + (r"\!" if call.name and inside.startswith(r"\left") else "") + inside

    def script(self, expression: Expr) -> str:
        """For an exponent or an index, where a stacked fraction would be too small."""
        if expression.is_Rational and not expression.is_Integer:
            return f"{integer_text(expression.p)}/{integer_text(expression.q)}"
        return self._print(expression)

    def factor(self, expression: Expr) -> str:
        inner = self._print(expression)
        return fenced(inner) if expression.is_Add or expression.is_Mul else inner

    def joined(self, factors: list[Expr], alone: bool = False) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        parts = [self.factor(factor) for factor in factors] or ["1"]
        return parts[0] + "".join(_between(a, b) + b for a, b in pairwise(parts))

    def fraction(self, above: list[Expr], below: list[Expr]) -> str:
        if not below:
            return self.joined(above) if above else ""
        return rf"\frac{{{self.joined(above, alone=True)}}}{{{self.joined(below, alone=True)}}}"

    def _print_Mul(self, expression: Expr) -> str:
        parts = split_product(expression)
        front = self.fraction(parts.above, parts.below)
        back = self.joined(parts.after) if parts.after or not front else ""
        mark = _between(front, back) if front and back else ""
        return "-" * bool(parts.is_negative) + front + mark + back

    def _print_Rational(self, number: sympy.Rational) -> str:
        top = integer_text(abs(number.p))
        size = top if number.q == 1 else rf"\frac{{{top}}}{{{integer_text(number.q)}}}"
        return "-" * (number.p < 0) + size

    def _print_Add(self, total: Expr, order: Any = None) -> str:
        if all(term.as_coeff_Mul()[0].q == 2 for term in total.args) and len(total.args) == 2:
            return rf"\frac{{{self._print(2 * total)}}}{{2}}"
        first, *others = (self.summand(term) for term in ordered_terms(total))
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others)

    def summand(self, term: Expr) -> str:
        return self.factor(term) if term.is_Add else self._print(term)

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        if split_product(power).below:
            return self._print_Mul(power)
        if exponent == S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        if base.is_Rational and base.p == 1:
            base, exponent = 1 / base, -exponent
        is_bare = base.is_Symbol or base.is_NumberSymbol or (base.is_Integer and base > 0)
        is_bare = is_bare or isinstance(base, sympy.binomial)
        inner = self._print(base)
        raised = inner if is_bare or isinstance(base, sympy.Abs) else fenced(inner)
        return f"{raised}^{{{self.script(exponent)}}}"

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "") -> str:
        return latex_symbol(symbol.name)

    def operator(self, total: Expr) -> tuple[str, str]:
        """What stands before and after the summand or the integrand."""
        index, first, last = map(self.script, total.limits[0])
        if isinstance(total, sympy.Sum):
            return rf"\sum_{{{index}={first}}}^{{{last}}} ", ""
        return rf"\int_{{{first}}}^{{{last}}} ", rf"\,d{index}"

    def _print_Sum(self, total: Expr) -> str:
        before, after = self.operator(total)
        inner = self._print(total.function)
        return (
            before + (fenced(inner) if total.function.is_Add or inner[0] == "-" else inner) + after
        )

    _print_Integral = _print_Sum

    def _print_ComplexRootOf(self, root: Expr) -> str:
        near = sympy.latex(root.eval_approx(6))
        return rf"\text{{the root of }} {self._print(root.expr)} \text{{ near }} {{{near}}}"

    def _print_Limit(self, limit: Expr) -> str:
        return rf"\lim_{{{limit.args[1]} \to \infty}}" + self.factor(limit.args[0])

    def relation(self, relation: Basic) -> str:
        return _RELATIONS[relation.rel_op]

    def _print_Relational(self, relation: Basic) -> str:
        if relation.rel_op == "!=" and relation.rhs == sympy.floor(relation.lhs):
            return rf"{self._print(relation.lhs)} \notin \mathbf{{Z}}"
        return f"{self._print(relation.lhs)} {self.relation(relation)} {self._print(relation.rhs)}"

    def _print_And(self, condition: Basic) -> str:
        if chain := as_chain(condition):
            return f"{self._print(chain[0])} {self.relation(chain[1])} {self._print(chain[1].rhs)}"
        return r",\ ".join(sorted(map(self._print, condition.args)))
