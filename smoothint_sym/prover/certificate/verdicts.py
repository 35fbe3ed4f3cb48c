"""The certificate of a verdict of ``check``."""

from contextlib import suppress
from typing import TYPE_CHECKING

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse_series
from smoothint_sym.prover.certificate.claims import Claim, NoCertificateError, Range, relation
from smoothint_sym.prover.certificate.document import Certificate, Theorem, certify
from smoothint_sym.prover.certificate.syntax import call, partial_sum
from smoothint_sym.prover.certificate.translation import Translator
from smoothint_sym.series.family import PRESETS, Family, constant_part, family_of

if TYPE_CHECKING:
    from smoothint_sym.prover.checker.result import CheckResult
    from smoothint_sym.prover.checker.statement import Link

_RELATIONS = {"<": "Lt", "<=": "Le", "=": "Eq", "!=": "Ne", ">=": "Ge", ">": "Gt"}


def certificate_of(
    result: "CheckResult", time_limit: inputs.Number = limits.DEFAULT_PROOF_SECONDS
) -> Certificate:
    """A Coq proof of the statement, or of its failure at the counterexample.

    Raises NoCertificateError, which names the cause, where no proof is found.
    """
    deadline = Deadline(float(Real.of(inputs.positive(time_limit, "the time limit"))))
    statement, first, counterexample = result._source, result.start, result.counterexample
    if statement is None or result.verdict == "undecided":
        raise NoCertificateError("the statement is undecided")
    if first < 0:
        raise NoCertificateError("a range that starts below 0 is not covered")
    least = first if counterexample is None else counterexample
    translator = Translator(dict(statement.values), "N", least)
    names, family = translator.names, statement.family
    if statement.uses_family:
        values = dict(family.parameters)
        text = parse_series(PRESETS.get(family.name.lower(), family.name.removesuffix(".")), values)
        term = Translator(values, None, 0, names).series(
            text.term, text.index or "n", family.first_index
        )
        names.family = names.numbered(term, family.first_index)
    links = [
        relation(
            translator.expr(x.left_tree), _RELATIONS[x.relation], translator.expr(x.right_tree)
        )
        for x in statement.links
    ]
    failing = 0 if counterexample is None else _failing(statement.links, counterexample)
    theorem = Theorem(links, Range(first, statement.last), names, counterexample, failing)
    return certify(theorem, lambda: _premise(translator, family), deadline)


def _failing(links: "tuple[Link, ...]", n: int) -> int:
    for k, link in enumerate(links):
        with suppress(SmoothintError):
            if link.margin.at(n).sign() not in link.signs:
                return k
    raise NoCertificateError(f"the relation that fails at N = {n} was not found again")


def _premise(translator: Translator, family: Family) -> Claim | None:
    """The closed form of the first total that has one in Coq's terms."""
    names = translator.names
    candidates = [(names.family, family)] if names.family else []
    for series, (body, index) in names.written.items():
        term = Reader(translator.values, index).read(body)
        candidates.append((series, family_of(term, body.source, series.first)))
    for series, of in candidates:
        with suppress(SmoothintError):
            total = call("Lim", partial_sum(series.term, series.first))
            if of.converges and (value := translator.constant(constant_part(of))) != total:
                return relation(total, "Eq", value)
    return None
