"""A layout on one line: as plain text, as input for SymPy, and as input for Mathematica."""

import re
from collections.abc import Iterable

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
)
from smoothint_sym.printing.names import CONSTANTS, Spellings, canonical, filled, function_spellings

_SUMS = (Chain, Sum)
_FACTORS = (*_SUMS, Negation, Product)  # these need brackets as a factor
_FACTORIALS = {"factorial": "!", "factorial2": "!!"}


class Text:
    """Plain ASCII text for a formula. The other notations say where they differ from it."""

    times, power, brackets = "*", "^", "()"
    iterated = {"sum": "Sum", "prod": "Product", "integral": "Integral"}  # noqa: RUF012

    def write(self, layout: Layout) -> str:
        match layout:
            case Number(digits):
                return self.number(digits)
            case Name(name):
                return self.name(name)
            case Constant(name):
                return self.spelling(CONSTANTS[name])
            case Sum(terms):
                first, *others = (self.bracketed(term, _SUMS) for term in terms)
                return first + "".join(f" - {t[1:]}" if t[:1] == "-" else f" + {t}" for t in others)
            case Negation(operand):
                return "-" + self.bracketed(operand, (*_SUMS, Negation))
            case Product((first, *others)):
                return self.bracketed(first, _SUMS) + "".join(map(self._later_factor, others))
            case Power(base, exponent):
                # x^1/2 would be refused as a slip for x^(1/2).
                raised = "(1)" if exponent == ONE else self.operand(exponent)
                return self.operand(base) + self.power + raised
            case Call(name, arguments):
                return self.call(name, arguments)
            case Iterated():
                return self.iteration(layout)
            case Chain():
                return self.chain(layout)
            case Listing(items):
                return self.listing(items)
            case Cases():
                return self.cases(layout)
            case Root():
                return self.root(layout)
            case Progression():
                return self.progression(layout)
            case Token(text):
                return text
            case Subscript(base, index):
                return f"{self.operand(base)}_{self.operand(index)}"
            case Bracketed(opening, inner, closing):
                return opening + self.write(inner) + closing
            case Row(parts):
                return " ".join(map(self.write, parts))
        raise TypeError(layout)

    def bracketed(self, layout: Layout, loose: tuple[type, ...]) -> str:
        return f"({self.write(layout)})" if isinstance(layout, loose) else self.write(layout)

    def operand(self, layout: Layout) -> str:
        """A base or an exponent."""
        return self.bracketed(layout, (*_FACTORS, Power))

    def _later_factor(self, factor: Layout) -> str:
        if isinstance(factor, Divisor):
            return "/" + self.bracketed(factor.operand, _FACTORS)
        return self.times + self.bracketed(factor, _FACTORS)

    def listed(self, items: Iterable[Layout]) -> str:
        return ", ".join(map(self.write, items))

    def spelling(self, spellings: Spellings) -> str:
        return spellings.text

    def number(self, digits: str) -> str:
        return digits

    def name(self, name: str) -> str:
        return name

    def call(self, name: str, arguments: tuple[Layout, ...]) -> str:
        if name == "real":
            return self.write(arguments[0])
        if name == "polygamma" and arguments[0] == Number("0"):
            name, arguments = "digamma", arguments[1:]
        return self.applied(self.spelling(function_spellings(name)), arguments)

    def applied(self, pattern: str, arguments: tuple[Layout, ...]) -> str:
        head, rest = filled(pattern, arguments, self.write)
        return head + (self.brackets[0] + self.listed(rest) + self.brackets[1]) * bool(rest)

    def iteration(self, whole: Iterated) -> str:
        body, index, last = map(self.write, (whole.body, whole.index, whole.last))
        if whole.first is None:
            return f"lim({body}, {index} -> {last})"
        limits = Listing((whole.index, whole.first, whole.last))
        return self.applied(self.iterated[whole.kind], (whole.body, limits))

    def chain(self, chain: Chain) -> str:
        if chain.parts[1:] == (Constant("Integers"),) and chain.signs == ("in",):
            return f"{self.write(chain.parts[0])} is whole"
        first, *others = (
            f"({self.write(part)})" if is_compound(part) else self.write(part)
            for part in chain.parts
        )
        signs = (f"{sign} " if sign in ",;:" else f" {sign} " for sign in chain.signs)
        return first + "".join(sign + part for sign, part in zip(signs, others, strict=True))

    def listing(self, items: tuple[Layout, ...]) -> str:
        return f"({self.listed(items)}{',' * (len(items) == 1)})"

    def cases(self, cases: Cases) -> str:
        rows = (
            self.write(value) + (f" if {self.write(test)}" if test else "")
            for value, test in cases.rows
        )
        return f"({', else '.join(rows)})"

    def root(self, root: Root) -> str:
        return f"root({self.write(root.polynomial)}, near {self.write(root.near)})"

    def progression(self, progression: Progression) -> str:
        return f"{{{self.listed(progression.shown('...'))}}}"


def is_compound(condition: Layout) -> bool:
    """Whether a condition is itself joined by "and" or "or", and so needs brackets in another."""
    return isinstance(condition, Chain) and condition.signs[0] in ("and", "or")


class StatementPrinter(Text):
    """The text of statements and proofs, such as |S(N)|·N!. It reads back as the same formula."""

    times = "·"

    def spelling(self, spellings: Spellings) -> str:
        return spellings.typed

    def operand(self, layout: Layout) -> str:
        is_postfix = isinstance(layout, Call) and layout.name in _FACTORIALS
        return f"({self.write(layout)})" if is_postfix else super().operand(layout)

    def call(self, name: str, arguments: tuple[Layout, ...]) -> str:
        if name in _FACTORIALS:
            is_bare = isinstance(arguments[0], Number | Name | Constant)
            return ("{}" if is_bare else "({})").format(self.write(arguments[0])) + _FACTORIALS[
                name
            ]
        if _is_size(Call(name, arguments)) and not any(map(_is_size, arguments[0].walk())):
            return f"|{self.write(arguments[0])}|"
        return super().call(name, arguments)

    def iteration(self, whole: Iterated) -> str:
        body, index, last = map(self.write, (whole.body, whole.index, whole.last))
        if whole.first is None:
            return f"limit({body}, {index}, {last})"
        if whole.kind == "integral":
            return super().iteration(whole)
        return f"{whole.kind}({body}, {index}={self.write(whole.first)}..{last})"


def _is_size(layout: Layout) -> bool:
    return isinstance(layout, Call) and canonical(layout.name) == "abs"


class SympyInput(Text):
    """Text that ``sympy.sympify`` reads back, with or without names of its own."""

    power = "**"
    _RELATIONS = {"=": "Eq", "!=": "Ne", "in": "Contains", "and": "And", "or": "Or"}  # noqa: RUF012

    def spelling(self, spellings: Spellings) -> str:
        return spellings.sympy

    def name(self, name: str) -> str:
        # sympify takes N, beta, gamma, S and I for its own.
        is_free = re.fullmatch(r"[a-z]|alpha|delta|kappa|N0", name)
        return name if is_free else f"Symbol({name!r})"

    def call(self, name: str, arguments: tuple[Layout, ...]) -> str:
        match canonical(name):
            case "Gamma":  # the reader may have given the name gamma to the parameter γ
                return f"factorial({self.write(Sum((*_terms(arguments[0]), Negation(ONE))))})"
            case "zeta_derivative":
                return self.applied("Subs(Derivative(zeta(x), (x, #1)), x, #2)", arguments)
        return self.applied({"real": "re", "Li": "polylog"}.get(name, name), arguments)

    def iteration(self, whole: Iterated) -> str:
        if whole.first is None:
            return self.applied("Limit", (whole.body, whole.index, whole.last))
        return super().iteration(whole)

    def chain(self, chain: Chain) -> str:
        if chain.signs == ("not in",):
            return self.applied("Not(Contains(#1, #2))", chain.parts)
        if chain.signs[0] in self._RELATIONS:
            return self.applied(self._RELATIONS[chain.signs[0]], chain.parts)
        if len(chain.signs) > 1:
            links = (Chain(chain.parts[k : k + 2], (s,)) for k, s in enumerate(chain.signs))
            return self.applied("And", tuple(links))
        return super().chain(chain)

    def cases(self, cases: Cases) -> str:
        rows = (Listing((value, test or Constant("True"))) for value, test in cases.rows)
        return self.applied("Piecewise", tuple(rows))

    def root(self, root: Root) -> str:
        return f"CRootOf({self.write(root.polynomial)}, {root.number})"

    def progression(self, progression: Progression) -> str:
        end = "oo" if progression.step > 0 else "-oo"
        return f"Range({progression.first}, {end}, {progression.step})"


def _terms(layout: Layout) -> tuple[Layout, ...]:
    return layout.terms if isinstance(layout, Sum) else (layout,)


class MathematicaInput(Text):
    """Input for Mathematica."""

    brackets = "[]"
    iterated = {"sum": "Sum", "prod": "Product", "integral": "Integrate"}  # noqa: RUF012
    _SIGNS = {"=": "==", "and": "&&", "or": "||"}  # noqa: RUF012

    def spelling(self, spellings: Spellings) -> str:
        return spellings.mathematica

    def number(self, digits: str) -> str:
        return digits.replace("e+", "e").replace("e", "*^")

    def name(self, name: str) -> str:
        # I and E are constants there, and an underscore makes a pattern.
        return f"${name}" if name in ("I", "E") else re.sub(r"[^A-Za-z0-9]", "$", name)

    def call(self, name: str, arguments: tuple[Layout, ...]) -> str:
        match canonical(name), len(arguments):
            case "zeta", 2:
                return self.applied("HurwitzZeta", arguments)
            case "log", 2:
                return self.applied("Log", arguments[::-1])
            case "polygamma", 2:
                return self.applied("PolyGamma", arguments)
        return super().call(name, arguments)

    def iteration(self, whole: Iterated) -> str:
        if whole.first is None:
            return self.applied(
                "DiscreteLimit[#1, #2 -> #3]", (whole.body, whole.index, whole.last)
            )
        return super().iteration(whole)

    def chain(self, chain: Chain) -> str:
        if chain.signs in (("in",), ("not in",)):
            test = self._membership(*chain.parts)
            return test if chain.signs == ("in",) else f"Not[{test}]"
        return super().chain(Chain(chain.parts, tuple(self._SIGNS.get(s, s) for s in chain.signs)))

    def _membership(self, member: Layout, whole: Layout) -> str:
        if not isinstance(whole, Progression):
            return self.applied("Element", (member, whole))
        steps = f"({self.write(member)} - ({whole.first}))/({whole.step})"
        return f"Element[{steps}, NonNegativeIntegers]"

    def listing(self, items: tuple[Layout, ...]) -> str:
        return f"{{{self.listed(items)}}}"

    def cases(self, cases: Cases) -> str:
        rows = Listing(tuple(Listing((value, test)) for value, test in cases.rows if test))
        otherwise = [value for value, test in cases.rows if not test] or [Token("Indeterminate")]
        return self.applied("Piecewise", (rows, *otherwise))

    def root(self, root: Root) -> str:
        # Mathematica numbers complex roots in another order, so the root is named by its place.
        parts = (root.variable, root.polynomial, root.nearer)
        return self.applied("Root[{Function[#1, #2], #3}]", parts)
