"""A proof in a few lines that a referee can follow, as text and as LaTeX."""

from itertools import groupby
from typing import NamedTuple

import sympy
from flint import arb

from smoothint_sym.asymptotics.coefficients import constant_of, enclosure, is_exact, sign_of
from smoothint_sym.asymptotics.expansion import Expansion, Summand
from smoothint_sym.asymptotics.scale import by_growth
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import dyadic, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.language.display import bracketed, tree_text
from smoothint_sym.language.expression import Expression
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.checker.search import Strand
from smoothint_sym.prover.checker.statement import Link
from smoothint_sym.prover.reasons import BITS, Bounded, Eventually
from smoothint_sym.prover.series_nodes import Series, Subsequence
from smoothint_sym.prover.texts import class_text, constant_text, index_text, is_short, scaled_text

_SHOWN_TERMS = 4
_SHOWN_CLASSES = 4
_SIGN_NAMES = {1: "> 0", -1: "< 0", 0: "= 0"}
_FLOORS = (
    "A floor is replaced by the whole number `g` that the expansion of its argument `x` suggests, "
    "once `g ≤ x < g + 1` is proved."
)
_N = sympy.Symbol("N")


class Step(NamedTuple):
    """A sentence in backtick markup, and a formula to display after it."""

    sentence: str
    formula: str = ""


def steps_of(strands: list[Strand]) -> list[Step]:
    """The argument for strands that all hold."""
    steps = []
    for link, group in groupby(strands, lambda strand: strand.link):
        classes = list(group)
        steps.append(Step(f"Let `D(N) = {_margin_text(link)}`."))
        with working_precision(BITS):
            steps += _closing_steps(classes)
        if finite := _finite_step(classes):
            steps.append(finite)
    return steps


def _closing_steps(classes: list[Strand]) -> list[Step]:
    """One argument for each group of residue classes that it reads the same for."""
    groups: dict[object, list[tuple[int, int | None, Eventually]]] = {}
    modulus = classes[0].modulus
    has_sums = any(_is_sum(node) for node in classes[0].link.margin.walk())
    for strand in classes:
        if strand.closing and (reason := strand.closing.reason):
            wording, last = _reason_steps(reason, "", "", modulus, has_sums), strand.closing.last
            groups.setdefault((last is None, *wording), []).append((strand.residue, last, reason))
    steps = []
    for members in list(groups.values())[:_SHOWN_CLASSES]:
        start = index_text(max(reason.start for _, _, reason in members))
        extent = f"N ≥ {start}"
        if lasts := [last for _, last, _ in members if last is not None]:
            end = max(last for last in lasts if last < min(lasts) + modulus)
            extent = f"{start} ≤ N ≤ {index_text(end)}"
        place = class_text(tuple(residue for residue, _, _ in members), modulus, extent)
        steps += _reason_steps(members[0][2], place, start, modulus, has_sums)
    if len(groups) > _SHOWN_CLASSES:
        steps.append(Step(f"The other classes modulo {modulus} are settled in the same way."))
    return steps


def _is_sum(node: Expression) -> bool:
    series = node.series if isinstance(node, Subsequence) else node
    return isinstance(series, Series) and series.kind != "a"


def _reason_steps(
    reason: Eventually, place: str, start: str, modulus: int, has_sums: bool
) -> list[Step]:
    verdict = "`D(N) ≥ 0`" if reason.or_zero else f"`D(N) {_SIGN_NAMES[reason.sign]}`"
    name = f"D(N) - D(N+{modulus})" if reason.by_difference else "D(N)"
    steps = [Step(_FLOORS)] * reason.has_floors
    if reason.extremes is not None:
        return [*steps, Step(f"For {place}, {_extremes_text(*reason.extremes)} So {verdict}.")]
    if reason.expansion.top_scale is not None:
        return steps + _dominance_steps(reason, place, start, name, verdict)
    means = "`S(N) - S(N-1) = a_N` and exact algebra" if has_sums else "exact algebra"
    ending = f" So `D` is constant there, and its limit or its first value gives {verdict}."
    sentence = f"For {place}, `{name}` reduces to 0 by {means}."
    return [*steps, Step(sentence + ending * reason.by_difference)]


def _extremes_text(part: Bounded, shape: str) -> str:
    w, low, high = (x.text("N").replace("*", "·") for x in (part.node, *(e for e, _ in part.ends)))
    below, above = ("≤" if is_met else "<" for _, is_met in part.ends)
    cause = ", as `π` is irrational" * (above == "<")
    places = "at the two ends" + ", and if need be halfway," * (shape in ("concave", "convex"))
    return (
        f"`D` is {shape} in `w = {w}`, and `{low} {below} w {above} {high}`{cause}. "
        f"Its signs {places} are proved by this same method."
    )


def _dominance_steps(
    reason: Eventually, place: str, start: str, name: str, verdict: str
) -> list[Step]:
    found = reason.expansion
    conditions = [_factor_text(reason.factor)] if reason.factor else []
    conditions += ["some `|θ| ≤ 1`"] * bool(found.errors)
    lead = f"For {place}{', with ' if reason.factor else ' and '}{' and '.join(conditions)},"
    if reason.factor is not None:
        name = f"Q(N)·({name})" if reason.by_difference else f"Q(N)·{name}"
    rivals = ["the error"] * bool(found.errors)
    rivals += ["the waves"] * any(term.wave != FLAT for term in found.terms)
    rest = ", ".join(rivals) + " and " * bool(rivals) + "all terms of the other sign"
    conclusion = (
        f"At `N = {start}` the first term outweighs {rest} together, and their ratios to it do "
        "not rise after that. "
    )
    if len(found.terms) == 1 and not found.errors:
        conclusion = ""
    if reason.by_difference:
        conclusion += "As `D` tends to 0, it is the sum of these differences. "
    if not all(is_exact(c) and is_short(constant_of(c)) for c, _, _ in found.terms[:_SHOWN_TERMS]):
        conclusion += "Long coefficients are shown rounded. "
    return [
        Step(lead if conditions else f"For {place},", f"{name} = {expansion_text(found)}"),
        Step(f"{conclusion}So {verdict}."),
    ]


def _factor_text(factor: Expression) -> str:
    """The positive factor that cleared the denominators, written out if it is short."""
    text = factor.text("N").replace("*", "·")
    is_plain = len(text) < 50 and "R(" not in text
    return f"`Q(N) = {text} > 0`" if is_plain else "`Q(N) > 0` the common denominator"


def expansion_text(expansion: Expansion) -> str:
    """The first few terms and the largest errors; … stands for the others."""
    terms, errors = expansion.terms, expansion.errors
    text = "".join(map(_term_text, terms[:_SHOWN_TERMS])) + " + …" * (len(terms) > _SHOWN_TERMS)
    largest = sorted(errors, key=by_growth, reverse=True)
    bounds = [scaled_text(_rounded_up(errors[scale]), scale) for scale in largest[:2]]
    if bounds:
        text += f" + θ·({' + '.join(bounds + ['…'] * (len(largest) > 2))})"
    return text.removeprefix(" + ").replace(" - ", "-", text.startswith(" - "))


def _term_text(term: Summand) -> str:
    its_sign = sign_of(term.coefficient) or 1
    size = term.coefficient * its_sign
    is_known = is_exact(size) and sign_of(size) is not None
    shown = constant_text(constant_of(size)) if is_known else _decimal(enclosure(size).mid(), 6)
    text = scaled_text(shown, term.scale)
    if term.wave != FLAT:
        shape = plain(term.wave.expression(_N)).replace("*", "·")
        text = shape + text[1:] if text.startswith("1/") or text == "1" else f"{shape}·{text}"
    return (" + " if its_sign > 0 else " - ") + text


def _decimal(exact: arb, digits: int) -> str:
    mantissa, exponent = dyadic(exact)
    return decimal_text(Real.of(mantissa * lazy_power(sympy.Integer(2), sympy.S(exponent))), digits)


def _rounded_up(bound: arb) -> str:
    """Two digits that are at least the bound: rounding moves a number by 5% at most."""
    return _decimal((bound * 106 / 100).upper(), 2)


def _finite_step(classes: list[Strand]) -> Step | None:
    points, intervals = sum(s.points for s in classes), sum(s.intervals for s in classes)
    ways = []
    if points:
        ways.append(f"at {_counted(points, 'value')} of `N` by enclosures and exact algebra")
    if intervals:
        ways.append(f"on {_counted(intervals, 'interval')} of `N` by bounds on `D` over each")
    lasts = [strand.closing.last for strand in classes if strand.closing]
    where = "Elsewhere the" if any(lasts) else "Below that the" if lasts else "The"
    return Step(f"{where} sign of `D` is settled {', and '.join(ways)}.") if ways else None


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def _margin_text(link: Link) -> str:
    larger, smaller = link.right_tree, link.left_tree
    if link.is_reversed:
        larger, smaller = smaller, larger
    if smaller.text == "0":
        return tree_text(larger)
    if larger.text == "0":
        return f"-{bracketed(smaller, ('+', 'neg'))}"
    return f"{tree_text(larger)} - {bracketed(smaller, ('+', 'neg'))}"
