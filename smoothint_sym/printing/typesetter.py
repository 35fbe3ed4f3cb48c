"""A layout as LaTeX in conventional notation, from amsmath alone."""

import re
from dataclasses import dataclass, replace
from enum import Enum
from itertools import pairwise

from smoothint_sym.exact.printing import latex_number
from smoothint_sym.printing.fractions import Stack, is_short, stacks_of
from smoothint_sym.printing.layout import (
    ONE,
    Bracketed,
    Call,
    Cases,
    Chain,
    Constant,
    Divisor,
    Iterated,
    Layout,
    Listing,
    Name,
    Negation,
    Number,
    Power,
    Product,
    Progression,
    Root,
    Row,
    Subscript,
    Sum,
    Token,
    has_divisor,
    product,
)
from smoothint_sym.printing.linear import is_compound
from smoothint_sym.printing.names import CONSTANTS, canonical
from smoothint_sym.printing.notation import Notation, fenced, notation_of
from smoothint_sym.printing.symbols import ELEMENTARY, latex_name, latex_token

_ITERATED = {"sum": r"\sum", "prod": r"\prod", "integral": r"\int"}
_SIGNS = {
    ",": ", ",
    ";": "; ",
    "and": r" \text{ and } ",
    "or": r" \text{ or } ",
    "in": r" \in ",
    "not in": r" \notin ",
}
_SYMBOLS = (Number, Name, Constant)
# Before a bracket these letters would read as functions.
_FUNCTION_LETTER = re.compile(r"(?<![\\A-Za-z])([afgHIS]|\\(?:gamma|eta|zeta|psi))$")


class Style(Enum):
    DISPLAY = "every quotient is a fraction"
    NESTED = "inside a fraction, where a short quotient such as N/2 keeps its slash"
    INLINE = "in running text or a script, where every quotient has a slash"


@dataclass(frozen=True)
class Latex:
    """The typesetter. With ``has_gamma``, γ is a parameter, and Euler's constant is set as γ_E."""

    style: Style = Style.DISPLAY
    has_gamma: bool = False

    @staticmethod
    def suited_to(*layouts: Layout, style: Style = Style.DISPLAY) -> "Latex":
        """The typesetter for formulas that stand together."""
        return Latex(style, any(Name("gamma") in layout.walk() for layout in layouts))

    def write(self, layout: Layout) -> str:
        match layout:
            case Number(digits):
                return latex_number(digits)
            case Name(name):
                return latex_name(name)
            case Constant("EulerGamma") if self.has_gamma:
                return r"\gamma_{\mathrm{E}}"
            case Constant(name):
                return CONSTANTS[name].latex
            case Sum(terms):
                first, *others = map(self.term, terms)
                signed = (f" - {t[1:]}" if t[:1] == "-" else f" + {t}" for t in others)
                return first + "".join(signed)
            case Negation(operand):
                inner = self.term(operand)
                return "-" + (fenced(inner) if inner[:1] == "-" else inner)
            case Product((Negation(first), *others)):
                return self.write(Negation(Product((first, *others))))
            case Product():
                return self._product(layout)
            case Power():
                return self._power(layout)
            case Call():
                return self.call(layout)
            case Iterated():
                before, after = self.operator(layout)
                body = self.term(layout.body)
                return before + (fenced(body) if body[:1] == "-" else body) + after
            case Chain((left, Call("floor", (whole,))), ("!=",)) if left == whole:
                return rf"{self.write(left)} \notin \mathbf{{Z}}"
            case Chain(parts, signs):
                first, *others = map(self.link, parts)
                # A comma between two relations needs more room than one between two numbers.
                gap = r"\; " * (signs[0] == "," and isinstance(parts[0], Chain))
                links = (sign_latex(s) + gap + x for s, x in zip(signs, others, strict=True))
                return (first + "".join(links)).strip()
            case Cases(rows):
                return r"\begin{cases} " + r" \\ ".join(map(self._case, rows)) + r" \end{cases}"
            case Progression():
                return rf"\{{{', '.join(map(self.write, layout.shown('…')))}\}}"
            case Root(polynomial, _, _, near, _):
                place = rf"\text{{ near }} {{{self.script(near)}}}"
                return rf"\text{{the root of }} {self.write(polynomial)} {place}"
        return self._as_typed(layout)

    def _as_typed(self, layout: Layout) -> str:
        match layout:
            case Token(text):
                return latex_token(text)
            case Subscript(base, index):
                inner = self.write(base)
                inner = (
                    f"{{{inner}}}" if "_" in inner or not inner else inner
                )  # TeX refuses a second subscript
                return f"{inner}_{{{self.script(index)}}}"
            case Bracketed(opening, inner, closing):
                return fenced(self.write(inner), latex_token(opening), latex_token(closing))
            case Row(parts):
                return " ".join(map(self.write, parts))
            case Listing(items):
                return fenced(", ".join(map(self.script, items)))
        raise TypeError(layout)

    def script(self, layout: Layout) -> str:
        """An exponent or an index, where a stacked fraction would be too small."""
        return replace(self, style=Style.INLINE).write(layout)

    def term(self, layout: Layout) -> str:
        inner = self.write(layout)
        return fenced(inner) if isinstance(layout, Sum | Chain) else inner

    def link(self, layout: Layout) -> str:
        """One part of a chain."""
        return fenced(self.write(layout)) if is_compound(layout) else self.write(layout)

    def _case(self, row: tuple[Layout, Layout | None]) -> str:
        value, test = row
        condition = rf"\text{{if }} {self.script(test)}" if test else r"\text{otherwise}"
        return rf"\displaystyle {self.write(value)} & {condition}"

    def _product(self, whole: Product) -> str:
        if self.style == Style.INLINE or (self.style == Style.NESTED and is_short(whole)):
            return replace(self, style=Style.INLINE)._with_slashes(whole.factors)
        stacks = stacks_of(whole)
        parts = [
            self.stacked(stack) if isinstance(stack, Stack) else self.factor(stack, following)
            for stack, following in zip(stacks, [*stacks[1:], None], strict=True)
        ]
        return side_by_side(parts)

    def stacked(self, stack: Stack) -> str:
        inside = replace(self, style=Style.NESTED)
        above, below = (inside.write(product(list(part))) for part in (stack.above, stack.below))
        return rf"\frac{{{above}}}{{{below}}}"

    def _with_slashes(self, factors: tuple[Layout, ...]) -> str:
        parts: list[str] = []
        for place, factor in enumerate(factors):
            following = factors[place + 1] if place + 1 < len(factors) else None
            if not isinstance(factor, Divisor):
                parts.append(self.factor(factor, following))
                continue
            below = self.factor(factor.operand, following)
            is_open = isinstance(factor.operand, Product) and not has_divisor(factor.operand)
            parts = [f"{side_by_side(parts)}/{fenced(below) if is_open else below}"]
            if following and not isinstance(following, Divisor):
                parts = [fenced(parts[0])]
        return side_by_side(parts)

    def factor(self, layout: Layout, following: Layout | None = None) -> str:
        """A factor, in brackets if it needs them before the factor that follows."""
        if following and _is_open(layout) and not _is_open(following):
            return self._closed(layout)
        inner = self.write(layout)
        has_slash = has_divisor(layout) and not inner.startswith(r"\frac")
        is_loose = isinstance(layout, Sum | Chain) or inner[:1] == "-" or has_slash
        return fenced(inner) if is_loose or (following and isinstance(layout, Iterated)) else inner

    def _closed(self, layout: Layout) -> str:
        """Such as log(2) for log 2, which would take the next factor into its argument."""
        if isinstance(layout, Power):
            return self._power(layout, may_be_open=False)
        assert isinstance(layout, Call)
        return self.call(layout, may_be_open=False)

    def _power(self, power: Power, may_be_open: bool = True) -> str:
        base, exponent = power.base, power.exponent
        match base:
            case Product((Number("1"), Divisor(Number() as whole))) if self.style != Style.INLINE:
                # 2^(-N) needs no brackets around a fraction.
                opposite = (
                    exponent.operand if isinstance(exponent, Negation) else Negation(exponent)
                )
                return self._power(Power(whole, opposite))
            case Call() if _has_power_on_name(power):
                return self.call(base, may_be_open, f"^{{{self.script(exponent)}}}")
        inner = self.write(base) or "{}"
        return f"{inner if self._is_base(base) else fenced(inner)}^{{{self.script(exponent)}}}"

    def _is_base(self, layout: Layout) -> bool:
        """Whether an exponent may follow the layout without brackets."""
        if isinstance(layout, Call):
            name = canonical(layout.name)
            is_scripted = name == "harmonic" and len(layout.arguments) > 1
            is_postfix = name in ("factorial", "factorial2", "exp", "sqrt", "rising")
            return not (is_scripted or is_postfix or name in ELEMENTARY)
        if isinstance(layout, Number):
            return "e" not in layout.digits
        if isinstance(layout, Subscript):
            return not isinstance(layout.base, Power)
        return isinstance(layout, Name | Constant | Token | Bracketed) or layout == Row(())

    def notation(self, call: Call) -> Notation:
        return notation_of(call, self.write, self.script)

    def call(self, call: Call, may_be_open: bool = True, raised: str = "") -> str:
        head, arguments, fences = self.notation(call)
        if not arguments:
            return head
        if may_be_open and _is_open(call):
            return f"{head}{raised} {self.write(arguments[0])}"
        inside = fenced(", ".join(map(self._argument, arguments)), *fences)
        return head + raised + r"\!" * (bool(head) and inside.startswith(r"\left")) + inside

    def _argument(self, layout: Layout) -> str:
        """A fraction of two numbers keeps its slash, as in ζ(1/2)."""
        is_numeric = all(
            isinstance(x, Number | Product | Divisor | Negation) for x in layout.walk()
        )
        return self.script(layout) if is_numeric else self.write(layout)

    def operator(self, whole: Iterated) -> tuple[str, str]:
        """What stands before and after the body of a sum, product, integral or limit."""
        index, last = self.script(whole.index), self.script(whole.last)
        if whole.first is None:
            return rf"\lim_{{{index} \to {last}}} ", ""
        is_integral = whole.kind == "integral"
        below = f"{index}=" * (not is_integral) + self.script(whole.first)
        return f"{_ITERATED[whole.kind]}_{{{below}}}^{{{last}}} ", rf"\,d{index}" * is_integral


def sign_latex(sign: str) -> str:
    """A sign of a chain, with the spaces around it."""
    return _SIGNS.get(sign) or f" {latex_token(sign)} ".replace("..", r"\ldots")


def _has_power_on_name(power: Power) -> bool:
    """Whether it is written as sin²x."""
    base = power.base
    is_whole = isinstance(power.exponent, Number) and power.exponent != ONE
    is_named = isinstance(base, Call) and base.name in ELEMENTARY and len(base.arguments) == 1
    return is_whole and is_named


def _is_open(layout: Layout) -> bool:
    """Whether it is written without brackets, as log N and sin²x are."""
    if isinstance(layout, Power):
        return _has_power_on_name(layout) and _is_open(layout.base)
    if not (isinstance(layout, Call) and layout.name in ELEMENTARY):
        return False
    (argument, *others) = layout.arguments
    is_log = isinstance(argument, Call) and argument.name == layout.name == "log"
    return not others and (isinstance(argument, _SYMBOLS) or (is_log and _is_open(argument)))


def side_by_side(factors: list[str]) -> str:
    return factors[0] + "".join(times_sign(a, b) + b for a, b in pairwise(factors))


def times_sign(left: str, right: str) -> str:
    """What stands between two factors: a dot only where they would be misread without it."""
    is_fraction = right.startswith(r"\frac")
    if right[:1].isdigit() or (is_fraction and (left.isdigit() or left.startswith(r"\frac"))):
        return r" \cdot "
    if bracket := re.match(r"(\\left|\\biggl)?\( ?", right):
        letter = _FUNCTION_LETTER.search(left)
        inside = right[bracket.end() :]
        is_call = letter and not inside.startswith((letter[0] + " ", "-1)"))
        return r" \cdot " if is_call else r"\," if re.search(r"\\[a-z]+$", left) else " "
    is_letter = re.fullmatch(r"\\?[A-Za-z]+", left) and re.match(r"[A-Za-z](\^|$)", right)
    is_spaced = re.match(
        r"\\(log|sin|cos|tan|cot|exp|arc|operatorname|sum|prod|int)", right
    )  # by TeX
    return " " if left.isdigit() or is_letter or is_spaced else r"\,"
