"""The opening lines of a certificate, which state its theorem in Coq's notation.

These lines are all that a reader has to trust. Coq itself checks that they say the same as the
expressions that the proof computes with.
"""

from dataclasses import dataclass, field

from smoothint_sym.language.node import Node
from smoothint_sym.prover.certificate.replay.claims import Claim, Range
from smoothint_sym.prover.certificate.replay.syntax import BINARY, Expr, call, partial_sum

_SIGNS = {"Lt": "<", "Le": "<=", "Eq": "=", "Ne": "<>", "Ge": ">=", "Gt": ">"}
_FUNCTIONS = {"Abs": "Rabs", "Ln": "ln", "Exp": "exp", "Sqrt": "sqrt"}
_LEVELS = {"Add": 50, "Sub": 50, "Mul": 40, "Div": 40}  # Coq's own
LARGEST_NAT = 5000  # Coq writes a natural number in unary, so larger ones are given in Z


@dataclass(frozen=True)
class NamedSeries:
    """A sum, with the names of its term, partial sum, total and tail where it has them."""

    term: Expr
    first: int
    names: tuple[str, str, str, str] = ("", "", "", "")


@dataclass
class Names:
    """The parts of a statement that have a name."""

    family: NamedSeries | None = None
    series: list[NamedSeries] = field(default_factory=list)
    constants: dict[Expr, str] = field(default_factory=dict)
    scale: Expr | None = None  # δ√(2π), where the statement speaks of I(N)
    written: dict[NamedSeries, tuple[Node, str]] = field(default_factory=dict)  # its term and index

    def added(self, series: NamedSeries) -> NamedSeries:
        self.series.append(series)
        return series

    def numbered(self, term: Expr, first: int) -> NamedSeries:
        """The series under the names a, S, total and tail, with a number after the first."""
        named = [series for series in self.series if series.names[0]]
        for series in named:
            if (series.term, series.first) == (term, first):
                return series
        k = len(named) + 1 if named else ""
        return self.added(NamedSeries(term, first, (f"a{k}", f"S{k}", f"total{k}", f"tail{k}")))

    def constant(self, name: str, e: Expr) -> Expr:
        self.constants.setdefault(e, name)
        return e


class Notation:
    """Writes expressions with the names of a statement, and defines the names that it used."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._definitions: dict[str, str] = {}
        if names.family:
            self._sum(names.family)

    @property
    def definitions(self) -> list[str]:
        return list(self._definitions.values())

    def relation(self, claim: Claim) -> str:
        return f"{self._text(claim.left, 'N')} {_SIGNS[claim.op]} {self._text(claim.right, 'N')}"

    def theorem(self, links: list[Claim], r: Range, counterexample: int | None) -> list[str]:
        """The proposition, with a line for the range and one for each relation."""
        chain = " /\\\n".join(map(self.relation, links))
        if counterexample is None:
            return [f"forall N : nat, {_bounds(r)} ->", *chain.splitlines()]
        opening = f"exists N : nat, {place(counterexample)} /\\ {_bounds(r)} /\\"
        return [opening, *f"~ ({chain})".splitlines()]

    def totals(self, links: list[Claim]) -> list[Expr]:
        """The totals of series in the links, apart from those that define a constant like ζ(3)."""
        own = {call("Lim", partial_sum(x.term, x.first)) for x in self._names.series}
        found: dict[Expr, None] = {}

        def visit(e: Expr) -> None:
            if e in own or e not in self._names.constants:
                found.update({e: None} if e.op == "Lim" else {})
                for part in e.args:
                    visit(part)

        for link in links:
            visit(link.left - link.right)
        return list(found)

    def convergence(self, total: Expr) -> str:
        """The proposition that the partial sums of a total have a finite limit."""
        (whole,) = total.args
        series = next(
            (x for x in self._names.series if partial_sum(x.term, x.first) == whole), None
        )
        return f"ex_finite_lim_seq {self._sum(series) if series else self._function(whole)}"

    def _define(self, name: str, argument: str, body: str) -> str:
        binder = f" ({argument} : nat)" if argument else ""
        self._definitions.setdefault(name, f"Definition {name}{binder} : R := {body}.")
        return name

    def _term(self, series: NamedSeries) -> str:
        return self._define(series.names[0], "n", self._text(series.term, "n"))

    def _sum(self, series: NamedSeries) -> str:
        term = self._term(series) if series.names[0] else self._function(series.term)
        return self._define(series.names[1], "N", f"sum_n_m {term} {series.first} N")

    def _total(self, series: NamedSeries) -> str:
        return self._define(series.names[2], "", f"real (Lim_seq {self._sum(series)})")

    def _function(self, e: Expr, outer: str = "N") -> str:
        n = "k" if outer == "n" else "n"
        return f"(fun {n} : nat => {self._text(e, n)})"

    def _named(self, e: Expr, n: str) -> str | None:
        """The name of a constant, or a named sequence applied to its index."""
        if name := self._names.constants.get(e):
            return self._define(name, "", self._plain(e, "N")[0])
        last = e.args[-1] if e.op in ("Sub", "Mul") else e
        for series in self._names.series:
            whole = partial_sum(series.term, series.first)
            is_sum = last.op == "Sum" and last.at_index(1, 0) == whole
            if e.op == "At" and e.args[0] == series.term and series.names[0]:
                return f"{self._term(series)} {_index(e, n)}"
            if e.op == "Sum" and is_sum:
                return f"{self._sum(series)} {_index(e, n)}"
            if e == call("Lim", whole) and series.names[2]:
                return self._total(series)
            if e.op == "Sub" and is_sum and e.args[0] == call("Lim", whole) and series.names[3]:
                body = f"{self._total(series)} - {self._sum(series)} N"
                return f"{self._define(series.names[3], 'N', body)} {_index(last, n)}"
            if e.op == "Mul" and is_sum and e.args[0] == self._names.scale:
                body = f"{self._text(e.args[0], 'N', 40)} * {self._sum(series)} N"
                return f"{self._define('I', 'N', body)} {_index(last, n)}"
        return None

    def _text(self, e: Expr, n: str, level: int = 69) -> str:
        """The expression in the variable n, in brackets if it binds more loosely than ``level``."""
        named = self._named(e, n)
        text, binding = (named, 10 if " " in named else 0) if named else self._plain(e, n)
        return text if binding <= level else f"({text})"

    def _plain(self, e: Expr, n: str) -> tuple[str, int]:
        def part(x: Expr, level: int = 0) -> str:
            return self._text(x, n, level)

        if e.op in BINARY:
            own = _LEVELS[e.op]
            return f"{part(e.args[0], own)} {BINARY[e.op]} {part(e.args[1], own - 1)}", own
        match e.op:
            case "Num":
                return str(e.data[0]), 0 if e.data[0] >= 0 else 50
            case "Var":
                return f"INR {n}", 10
            case "Pi":
                return "PI", 0
            case "Neg":
                return f"- {part(e.args[0], 29)}", 50
            case "Pow" | "Power":
                return f"{part(e.args[0], 29)} ^ {e.data[0] if e.op == 'Pow' else _index(e, n)}", 30
            case "Factorial":
                return f"INR (fact {_index(e, n)})", 10
            case "Floor":
                return f"IZR (Int_part {part(e.args[0])})", 10
            case "Lim":
                return f"real (Lim_seq {self._function(e.args[0], n)})", 10
            case "Sum":
                return f"sum_n_m {self._function(e.args[0], n)} {e.data[0]} {_index(e, n)}", 10
            case "Exp" if e.args[0].op == "Mul" and e.args[0].args[1].op == "Ln":
                exponent, logarithm = e.args[0].args
                return f"Rpower {part(logarithm.args[0])} {part(exponent)}", 10
        return f"{_FUNCTIONS[e.op]} {part(e.args[0])}", 10


def _index(e: Expr, n: str) -> str:
    m, k = e.index
    if m == 0:
        return str(k)
    multiple = n if m == 1 else f"{m} * {n}"
    return (
        n
        if (m, k) == (1, 0)
        else f"({multiple} {'+' if k > 0 else '-'} {abs(k)})"
        if k
        else f"({multiple})"
    )


def place(n: int) -> str:
    return f"N = {n}%nat" if n <= LARGEST_NAT else f"Z.of_nat N = {n}%Z"


def _bounds(r: Range) -> str:
    small = max(r.first, r.last or 0) <= LARGEST_NAT
    upper = "" if r.last is None else f" <= {r.last}"
    return f"({r.first} <= N{upper})%nat" if small else f"({r.first} <= Z.of_nat N{upper})%Z"
