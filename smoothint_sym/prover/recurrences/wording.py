"""The lines of a proof by recurrences, with all that a reader needs to check it."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import sympy
from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.algebra import NormalForm
from smoothint_sym.language.node import Node
from smoothint_sym.prover.recurrences.closure import Closure
from smoothint_sym.prover.recurrences.scope import Knowledge, TelescopedSum
from smoothint_sym.prover.recurrences.sectors import Sector
from smoothint_sym.summation.relations import N, Relation

Step: TypeAlias = tuple[str, str]  # a sentence in backtick markup, and a formula or ""

_M = sympy.Symbol("M", integer=True, positive=True)
_MAX_SHOWN_TERMS = 400


def steps_of(
    difference: Node,
    knowledge: Knowledge,
    classes: Sequence[tuple[Sector, Closure]],
    checked: range,
    letter: str = "D",
) -> Iterator[Step]:
    """The proof that the difference, which gets this letter, is zero from the first N checked."""
    for relation in knowledge.relations.by_name.values():
        if relation.starts_at_zero:
            index = sympy.Symbol("j", integer=True)
            term = _text(relation.forcings[0].substituted({N: index - 1}), knowledge)
            yield "Let", f"{relation.name}(N) = sum({term}, j={relation.start + 1}..N)"
        elif relation.recurrence:
            yield "By definition,", _equation(relation, 0, knowledge)
    for orders in knowledge.rearranged.items():
        yield "In the other order,", " = ".join(map(printing.statement_text, orders))
    for certificate in knowledge.certificates.values():
        yield from _of_sum(certificate, knowledge)
    yield "Let", f"{letter}(N) = {printing.statement_text(difference)}"
    for residue, (sector, closure) in enumerate(classes):
        yield _of_closure(letter, closure, sector.start, (residue, len(classes)), knowledge)
    if checked:
        where = f"`N = {checked[0]}`" + f" to `{checked[-1]}`" * (len(checked) > 1)
        needs_induction = any(closure.zeros_needed for _, closure in classes)
        ending = ", and so by induction at every later `N`." if needs_induction else " too."
        yield f"Exact arithmetic shows that `{letter}(N) = 0` at {where}{ending}", ""


def _formula(form: NormalForm, knowledge: Knowledge) -> Expr:
    return knowledge.relations.written(form.factored())


def _text(form: NormalForm, knowledge: Knowledge) -> str:
    return printing.statement_text(_formula(form, knowledge))


def _operator(coefficients: Sequence[Expr], terms: Sequence[str]) -> str:
    """Σ coefficient·term, from the last term down."""
    parts = []
    for c, term in reversed(list(zip(coefficients, terms, strict=True))):
        if c != 0:
            side, size = ("-", -c) if c.could_extract_minus_sign() else ("+", c)
            text = printing.statement_text(size)
            factor = "" if size == 1 else f"({text})·" if size.is_Add else f"{text}·"
            parts.append(f"{side} {factor}{term}")
    return " ".join(parts).removeprefix("+ ")


def _shifted(letter: str, steps: int) -> str:
    return f"{letter} + {steps}" if steps else letter


def _equation(relation: Relation, residue: int, knowledge: Knowledge) -> str:
    terms = [f"{relation.name}({_shifted('N', i)})" for i in range(relation.order + 1)]
    forcing = _formula(relation.forcings[residue], knowledge)
    forcing = forcing.xreplace({N: _M}) if len(relation.forcings) > 1 else forcing
    operator = _operator([_formula(c, knowledge) for c in relation.coefficients], terms)
    return f"{operator} = {printing.statement_text(forcing)}"


def _of_sum(certificate: TelescopedSum, knowledge: Knowledge) -> Iterator[Step]:
    node, index, parts, relation = certificate
    k, written = index.name, printing.statement_text(node)
    if relation is None:
        named = f"The term of `{written}` is `G({k} + 1) - G({k})`, apart from a few, with"
        for place, (_, whole) in enumerate(parts):
            lead = named if place == 0 else f"and for larger `{k}` with"
            yield lead, f"G({k}) = {_text(whole, knowledge)}"
        return
    yield f"Let `f(N, {k})` be the term of", f"{relation.name}(N) = {written}"
    terms = [f"f({_shifted('N', i)}, {k})" for i in range(relation.order + 1)]
    operator = _operator([_formula(c, knowledge) for c in relation.coefficients], terms)
    yield "Zeilberger's algorithm gives", f"{operator} = G(N, {k} + 1) - G(N, {k})"
    for place, (term, whole) in enumerate(parts):
        lead = "with the certificate" if place == 0 else f"and for larger `{k}`"
        if (ratio := whole / term).is_rational_in(index):
            yield lead, f"G(N, {k})/f(N, {k}) = {_text(ratio, knowledge)}"
        else:
            yield lead, f"G(N, {k}) = {_text(whole, knowledge)}"
    lead = (
        f"Sum this over the `{k}` at which `G` has no pole and `f` keeps its formula, and add the"
        f" other terms one by one. For `N ≥ {relation.start}`"
    )
    modulus = 1 if relation.is_homogeneous else len(relation.forcings)
    for residue in range(modulus):
        on_class = f" and `N = {_shifted(f'{modulus}·M', residue)}`" * (modulus > 1)
        sentence = f"{lead}{on_class}," if residue == 0 else f"and for{on_class[4:]},"
        yield sentence, _equation(relation, residue, knowledge)


def _of_closure(
    name: str, closure: Closure, start: int, on: tuple[int, int], knowledge: Knowledge
) -> Step:
    residue, modulus = on
    letter = "N" if modulus == 1 else "M"

    def at(steps: int) -> str:
        index = _shifted(f"{modulus}·M" if modulus > 1 else "N", modulus * steps + residue)
        return f"{name}({index})"

    source = f"{at(1)} - {at(0)}" if closure.of_difference else at(0)
    if len(closure.coefficients) == 1:
        return f"For `{letter} ≥ {start}`, exact algebra then gives", f"{source} = 0"
    steps = range(len(closure.coefficients))
    terms = [f"W({_shifted(letter, i)})" if closure.is_numerator else at(i) for i in steps]
    subject = f"the numerator `W({letter})` of `{source}`" if closure.is_numerator else "it"
    lead = f"For `{letter} ≥ {start}`, {subject} satisfies a recurrence of order {steps[-1]}"
    lead += " whose first coefficient is not zero"
    if sum(len(c.top) for c in closure.coefficients) > _MAX_SHOWN_TERMS:
        return f"{lead}; it is too long to print.", ""
    coefficients = [_formula(c, knowledge) for c in closure.coefficients]
    if modulus > 1:
        coefficients = [c.xreplace({N: _M}) for c in coefficients]
    return f"{lead}:", f"{_operator(coefficients, terms)} = 0"
