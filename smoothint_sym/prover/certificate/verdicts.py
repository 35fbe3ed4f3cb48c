"""The certificate of a verdict of ``check``."""

from typing import Protocol

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.prover.certificate.document import Certificate, Theorem, certify
from smoothint_sym.prover.certificate.hints import StatementHints
from smoothint_sym.prover.certificate.replay.claims import NoCertificateError, Range, relation
from smoothint_sym.prover.certificate.translation import Translator
from smoothint_sym.prover.checker.statement import Link, Statement

_MOST_PARTS = 5000
_RELATIONS = {"<": "Lt", "<=": "Le", "=": "Eq", "!=": "Ne", ">=": "Ge", ">": "Gt"}


class Decided(Protocol):
    """The parts of a result of ``check`` from which its certificate is made."""

    @property
    def verdict(self) -> str: ...
    @property
    def start(self) -> int: ...
    @property
    def counterexample(self) -> int | None: ...
    @property
    def _source(self) -> Statement | None: ...


def certificate_of(
    result: Decided, time_limit: inputs.Number = limits.DEFAULT_PROOF_SECONDS
) -> Certificate:
    """A Coq proof of the statement, or of its failure at the counterexample.

    Raises NoCertificateError, which names the cause, where no proof is found.
    """
    deadline = Deadline(float(Real.of(inputs.positive(time_limit, "the time limit"))))
    statement = result._source
    if result.verdict == "undecided":
        raise NoCertificateError("the statement is undecided")
    if statement is None:
        raise NoCertificateError("a range of a parameter or a name without a value is not covered")
    if len(statement.links) < len(statement.relations):
        raise NoCertificateError("a limit, an order or an asymptotic relation is not covered")
    if any(link.margin.symbols for link in statement.links):
        raise NoCertificateError("a name without a value is not covered")
    try:
        with deadline.enforced():
            return _certificate(statement, result.start, result.counterexample, deadline)
    except UndecidedError as error:
        raise NoCertificateError(f"no proof was found, as {error}") from None
    except RecursionError:
        raise NoCertificateError("the expressions are nested too deeply") from None


def _certificate(
    statement: Statement, first: int, counterexample: int | None, deadline: Deadline
) -> Certificate:
    if first < 0:
        raise NoCertificateError("a range that starts below 0 is not covered")
    least = first if counterexample is None else counterexample
    translator = Translator(dict(statement.values), "N", least)
    names, family = translator.names, statement.family
    if statement.uses_family:
        values = dict(family.parameters)
        text = family.syntax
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
    if sum(side.size for link in links for side in link.parts) > _MOST_PARTS:
        raise NoCertificateError(f"a statement of more than {_MOST_PARTS} parts is not covered")
    failing = 0 if counterexample is None else _failing(statement.links, counterexample)
    ns = range(least, least + (1 if counterexample is not None or statement.last == least else 2))
    ties = frozenset(k for k, link in enumerate(statement.links) if _is_tie(link, ns))
    theorem = Theorem(links, Range(first, statement.last), names, counterexample, failing, ties)
    return certify(theorem, StatementHints(statement, translator), deadline)


def _is_tie(link: Link, ns: range) -> bool:
    with suppress_undecided(SmoothintError):
        return all(link.margin.at(n).sign() == 0 for n in ns)
    return link.relation == "="


def _failing(links: tuple[Link, ...], n: int) -> int:
    for k, link in enumerate(links):
        with suppress_undecided(SmoothintError):
            if link.margin.at(n).sign() not in link.signs:
                return k
    raise NoCertificateError(f"the relation that fails at N = {n} was not found again")
