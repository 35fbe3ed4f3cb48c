"""A proof in a few lines that a referee can follow, as text and as LaTeX."""

from itertools import groupby
from typing import NamedTuple

import sympy

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions.sequences import SolvedTerm
from smoothint_sym.printing import layout_of, statement_text
from smoothint_sym.printing.layout import Negation, Sum, total
from smoothint_sym.prover.checker.search import Strand
from smoothint_sym.prover.checker.shown_expansion import shown_expansion
from smoothint_sym.prover.checker.statement import Link
from smoothint_sym.prover.reasons import BITS, Bounded, EventualSign
from smoothint_sym.prover.series_nodes import Series, Subsequence
from smoothint_sym.prover.texts import (
    class_text,
    index_text,
    joined,
)

_SHOWN_CLASSES = 4
_SIGN_NAMES = {1: "> 0", -1: "< 0", 0: "= 0"}
_BINET = "Each sequence is written by the roots of its recurrence, as in Binet's formula."
_FLOORS = (
    "A floor is replaced by the whole number `g` that the expansion of its argument `x` suggests, "
    "once `g ≤ x < g + 1` is proved."
)


class Step(NamedTuple):
    """A sentence in backtick markup, and a formula to display after it."""

    sentence: str
    formula: str = ""


def steps_of(strands: list[Strand]) -> list[Step]:
    """The argument for strands that all hold."""
    steps = []
    for link, group in groupby(strands, lambda strand: strand.link):
        classes = list(group)
        definition = f"D(N) = {_margin_text(link)}"
        steps.append(Step(f"Let `{definition}`."))
        is_solved = any(isinstance(node, SolvedTerm) for node in link.margin.walk())
        steps += [Step(_BINET)] * (is_solved and any(strand.closing for strand in classes))
        with working_precision(BITS):
            steps += [step for step in _closing_steps(classes) if step.formula != definition]
        if finite := _finite_step(classes):
            steps.append(finite)
    return steps


def _closing_steps(classes: list[Strand]) -> list[Step]:
    """One argument for each group of residue classes that it reads the same for."""
    groups: dict[object, list[tuple[int, int | None, EventualSign]]] = {}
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
    reason: EventualSign, place: str, start: str, modulus: int, has_sums: bool
) -> list[Step]:
    verdict = "`D(N) ≥ 0`" if reason.or_zero else f"`D(N) {_SIGN_NAMES[reason.sign]}`"
    name = f"D(N) - D(N+{modulus})" if reason.by_difference else "D(N)"
    steps = [Step(_FLOORS)] * reason.has_floors
    if reason.extremes is not None:
        return [*steps, Step(f"For {place}, {_extremes_text(*reason.extremes)} So {verdict}.")]
    if reason.expansion.top_scale is not None:
        return steps + _dominance_steps(reason, place, start, name, verdict)
    means = "exact algebra" + ", once the terms that its sums share are cancelled" * has_sums
    ending = f" So `D` is constant there, and its limit or its first value gives {verdict}."
    sentence = f"For {place}, `{name}` reduces to 0 by {means}."
    return [*steps, Step(sentence + ending * reason.by_difference)]


def _extremes_text(part: Bounded, shape: str) -> str:
    w, low, high = map(_tree_text, (part.node, *(end for end, _ in part.ends)))
    below, above = ("≤" if is_met else "<" for _, is_met in part.ends)
    cause = ", as `π` is irrational" * (above == "<")
    places = "at the two ends" + ", and if need be halfway," * (shape in ("concave", "convex"))
    return (
        f"`D` is {shape} in `w = {w}`, and `{low} {below} w {above} {high}`{cause}. "
        f"Its signs {places} are proved by this same method."
    )


def _dominance_steps(
    reason: EventualSign, place: str, start: str, name: str, verdict: str
) -> list[Step]:
    shown = shown_expansion(reason.expansion, reason.start)
    conditions = [_factor_text(reason.factor)] if reason.factor else []
    conditions += ["some `|θ| ≤ 1`"] * shown.has_error
    lead = f"For {place}{', with ' if reason.factor else ' and '}{' and '.join(conditions)},"
    if reason.factor is not None:
        name = f"Q(N)·({name})" if reason.by_difference else f"Q(N)·{name}"
    conclusion = ""
    if rivals := shown.rivals():
        has_several = len(rivals) > 1 or rivals != ["the error"]
        ratios = "their ratios to it do" if has_several else "their ratio does"
        conclusion = (
            f"At `N = {start}` the first term outweighs {joined(rivals)}"
            f"{' together' * has_several}, and {ratios} not rise after that. "
        )
    if reason.by_difference:
        conclusion += "As `D` tends to 0, it is the sum of these differences. "
    if shown.is_rounded:
        conclusion += "Long coefficients are shown rounded. "
    return [
        Step(lead if conditions else f"For {place},", f"{name} {shown.text}"),
        Step(f"{conclusion}So {verdict}."),
    ]


def _tree_text(tree: Expression) -> str:
    return statement_text(tree.symbolic(sympy.Symbol("N")))


def _factor_text(factor: Expression) -> str:
    """The positive factor that cleared the denominators, written out if it is short."""
    text = _tree_text(factor)
    is_plain = len(text) < 50 and "R(" not in text
    return f"`Q(N) = {text} > 0`" if is_plain else "`Q(N) > 0` the common denominator"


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
    terms = [] if larger.text == "0" else [layout_of(larger)]
    if terms and isinstance(terms[0], Sum):
        terms = list(terms[0].terms)
    if smaller.text != "0" or not terms:
        terms.append(Negation(layout_of(smaller)))
    return statement_text(total(terms))
