"""A proof in a few lines that a referee can follow, as text and as LaTeX."""

from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.exact.balls import LOCK, dyadic
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.syntax import Node
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.dominance import by_growth
from smoothint_sym.prover.form import ONE, Form, Linear
from smoothint_sym.prover.rates import PARITY_NAMES, index_text, scaled_text
from smoothint_sym.prover.runs import Eventually
from smoothint_sym.verification.checker.search import Strand
from smoothint_sym.verification.checker.statement import Link

_SHOWN_TERMS = 4
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠"}
_LOOSE = ("+", "*", "neg", "inverse")  # these need brackets inside a product
_UNNAMED_FACTOR = "`Q(N) > 0` the common denominator"
_SIGN_NAMES = {1: "> 0", -1: "< 0", 0: "= 0"}


class Step(NamedTuple):
    """A sentence in backtick markup, and a formula to display after it."""

    sentence: str
    formula: str = ""


def steps_of(strands: list[Strand]) -> list[Step]:
    """The argument for strands that all hold."""
    steps = []
    for even, odd in zip(strands[::2], strands[1::2], strict=True):
        steps.append(Step(f"Let `D(N) = {_margin_text(even.link)}`."))
        for strand in (even, odd):
            if strand.closing and strand.closing.reason:
                steps += _closing_steps(PARITY_NAMES[strand.parity], strand.closing.reason)
        if finite := _finite_step(even, odd):
            steps.append(finite)
    return steps


def _closing_steps(parity: str, reason: Eventually) -> list[Step]:
    place = f"For {parity} `N ≥ {index_text(reason.start)}`"
    if reason.leader is None:
        return [Step(f"{place}, `D(N)` reduces to 0 by `S(N) - S(N-1) = a_N` and exact algebra.")]
    factor = _factor_text(reason.form)
    lead = f"{place}, with {factor}" if factor else place
    lead += " and some `|θ| ≤ 1`," if reason.estimate.errors else ","
    formula = f"{'Q(N)·' * bool(factor)}D(N) = {_estimate_text(reason)}"
    rest = "the error and all terms" if reason.estimate.errors else "all terms"
    conclusion = (
        f"At `N = {index_text(reason.start)}` the first term outweighs {rest} of the other sign "
        "together, and their ratios to it do not rise after that. "
        f"So `D(N) {_SIGN_NAMES[reason.sign]}`."
    )
    return [Step(lead, formula), Step(conclusion)]


def _factor_text(form: Form) -> str:
    """The positive factor that cleared the denominators, written out if it is short."""
    if form.denominator == ONE and not any(form.cleared.values()):
        return ""
    n, terms = sympy.Symbol("N"), []
    for (ratio, powers), c in form.denominator.items():
        lines = [(n + atom.shift) ** k for atom, k in powers if isinstance(atom, Linear)]
        if len(lines) < len(powers):
            return _UNNAMED_FACTOR
        terms.append(c * ratio**n * sympy.Mul(*lines))
    cleared = sympy.Mul(*((n + atom.shift) ** k for atom, k in form.cleared.items()))
    text = plain(sympy.Add(*terms) * cleared).replace("*", "·")
    return f"`Q(N) = {text} > 0`" if len(text) < 50 else _UNNAMED_FACTOR


def _estimate_text(reason: Eventually) -> str:
    terms, errors = reason.estimate.terms, reason.estimate.errors
    scales = sorted(terms, key=by_growth, reverse=True)
    text = ""
    for scale in scales[:_SHOWN_TERMS]:
        its_sign = sign(terms[scale])
        text += (" + " if its_sign > 0 else " - ") + scaled_text(its_sign * terms[scale], scale)
    text += " + …" * (len(scales) > _SHOWN_TERMS)
    largest = sorted((s for s in errors if not errors[s].is_zero()), key=by_growth, reverse=True)
    bounds = [scaled_text(_rounded_up(errors[scale]), scale) for scale in largest[:2]]
    if bounds:
        text += f" + θ·({' + '.join(bounds + ['…'] * (len(largest) > 2))})"
    return text.removeprefix(" + ").strip()


def _rounded_up(bound: arb) -> str:
    """Two digits that are at least the bound: rounding moves a number by 5% at most."""
    with LOCK:
        parts = (m * sympy.Integer(2) ** e for m, e in (dyadic(bound), dyadic(bound.rad())))
        upper: Expr = sympy.Add(*parts)
    return decimal_text(Real.of(upper * sympy.Rational(106, 100)), 2)


def _finite_step(even: Strand, odd: Strand) -> Step | None:
    points, intervals = even.points + odd.points, even.intervals + odd.intervals
    ways = []
    if points:
        ways.append(f"at {_counted(points, 'value')} of `N` by enclosures and exact algebra")
    if intervals:
        ways.append(f"on {_counted(intervals, 'interval')} of `N` by enclosures of `D` over each")
    where = "Below that the" if even.closing or odd.closing else "The"
    return Step(f"{where} sign of `D` is settled {', and '.join(ways)}.") if ways else None


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def _margin_text(link: Link) -> str:
    larger, smaller = link.right_tree, link.left_tree
    if link.is_reversed:
        larger, smaller = smaller, larger
    if smaller.text == "0":
        return tree_text(larger)
    return f"{tree_text(larger)} - {_bracketed(smaller, ('+', 'neg'))}"


def statement_text(links: list[Link]) -> str:
    """The statement as it was understood, in the notation of the markup."""
    rest = (f" {_RELATIONS.get(k.relation, k.relation)} {tree_text(k.right_tree)}" for k in links)
    return tree_text(links[0].left_tree) + "".join(rest)


def tree_text(node: Node) -> str:
    match node.op:
        case "number" | "name":
            return node.text.lower() if node.op == "number" else node.text
        case "+":
            text = " + ".join(_bracketed(part, ("+",)) for part in node.args)
            return text.replace("+ -", "- ")
        case "*":
            text = "·".join(
                tree_text(part)[1:] if k and part.op == "inverse" else _bracketed(part, _LOOSE)
                for k, part in enumerate(node.args)
            )
            return text.replace("·/", "/")
        case "neg":
            return "-" + _bracketed(node.args[0], ("+", "neg"))
        case "inverse":
            return "1/" + _bracketed(node.args[0], _LOOSE)
        case "^":
            return "^".join(_bracketed(part, (*_LOOSE, "^")) for part in node.args)
        case "abs" if not any(part.op == "abs" for part in node.args[0].walk()):
            return f"|{tree_text(node.args[0])}|"
    return f"{node.op}({', '.join(map(tree_text, node.args))})"


def _bracketed(node: Node, looser: tuple[str, ...]) -> str:
    return f"({tree_text(node)})" if node.op in looser else tree_text(node)
