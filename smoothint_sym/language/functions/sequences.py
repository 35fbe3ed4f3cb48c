"""Sequences with a linear recurrence in the tree: Fibonacci's, Lucas's and a user's own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import ClassVar

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.exact.balls import Inert, ball
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined, Function, Names
from smoothint_sym.language.functions.exponentials import power
from smoothint_sym.language.functions.piecewise import FLOOR, whole_value
from smoothint_sym.language.functions.waves import COS, SIN
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.language.recurrences.roots import modes_of

_QUICK_BITS = 20_000  # a longer value is enclosed by its closed form
_MAX_WRITTEN_INDEX = 1000


@dataclass(frozen=True, eq=False, repr=False)
class SequenceFunction(Function):
    """The record of a sequence, which has values at whole numbers only."""

    recurrence: Recurrence = field(kw_only=True)

    def __call__(self, *arguments: e.Expression) -> e.Expression:
        (index,) = arguments
        if isinstance(index, e.Constant):
            if index.symbols:
                return e.Constant(self.symbolic(index.value))
            return e.Constant(self.exact_value(_whole(self.name, index.at(0))))
        has_exceptions = self.recurrence.start > self.recurrence.first
        return (not has_exceptions and self.solved(index)) or SequenceTerm(self, (index,))

    def solved(self, index: e.Expression) -> "SolvedTerm | None":
        """The term with its closed form, if there is one and the index is always whole."""
        if not is_whole(index) or (modes := modes_of(self.recurrence)) is None:
            return None
        parts: list[e.Expression] = []
        for degree, ratio, cosine, sine, turn in modes:
            angle = a.multiplied(index, e.Constant(sympy.pi * turn))
            wave = COS(angle) * cosine + SIN(angle) * sine if turn != 0 else e.Constant(cosine)
            size = power(e.Constant(ratio), index)
            parts.append(e.Product((size, wave, *[index**degree] * (degree > 0))))
        return SolvedTerm(self, (index,), e.Sum(tuple(parts)) if parts else index * 0)

    def exact_value(self, n: int) -> Expr:
        """u(n): written out, or by its closed form if that would be too long."""
        recurrence = self.recurrence
        is_long = not recurrence.has_short_value(n)
        if is_long and n > recurrence.start and (solved := self.solved(e.N)) is not None:
            return solved.body.exact_at(n)
        return recurrence.value(n)

    def __post_init__(self) -> None:
        """A name does not identify a user's sequence, so a pickle holds the recurrence."""

    def __reduce__(self) -> tuple[Callable[..., Function], tuple[Recurrence]]:  # type: ignore[override]
        return sequence_function, (self.recurrence,)


@dataclass(frozen=True, eq=False)
class SequenceTerm(Call):
    """u(index), known by its values."""

    function: SequenceFunction

    def rebuilt(self, children: tuple[e.Expression, ...]) -> e.Expression:
        return SequenceTerm(self.function, children)

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        return self.arguments[0].symbols | self.function.recurrence.symbols

    @cached_property
    def _later(self) -> "SolvedTerm | None":
        """The closed form, which holds after some exceptional first values."""
        return self.function.solved(self.arguments[0])

    @property
    def condition(self) -> e.Expression | None:
        start = self.function.recurrence.start
        return self._later and self.arguments[0] - (start - S.Half)

    def branch(self, its_sign: int) -> e.Expression | None:
        return self._later if its_sign > 0 else self


@dataclass(frozen=True, eq=False)
class SolvedTerm(Defined):
    """u(index) for constant coefficients. The body is its closed form; its values are exact."""

    function: SequenceFunction

    def rebuilt(self, children: tuple[e.Expression, ...]) -> e.Expression:
        return self if children == self.children else children[0]

    def reindexed(self, step: int, shift: int) -> e.Expression:
        return self._with_parts(lambda part: part.reindexed(step, shift))

    def replaced(self, old: e.Expression, new: e.Expression) -> e.Expression:
        return new if self == old else self._with_parts(lambda part: part.replaced(old, new))

    def _with_parts(self, change: Callable[[e.Expression], e.Expression]) -> e.Expression:
        return replace(self, arguments=(change(self.arguments[0]),), body=change(self.body))

    @property
    def condition(self) -> e.Expression | None:
        recurrence = self.function.recurrence
        return None if recurrence.is_two_sided else self.arguments[0] - (recurrence.first - S.Half)

    def branch(self, its_sign: int) -> e.Expression | None:
        return self if its_sign > 0 else None

    def at(self, n: int) -> Real:
        index, recurrence = self.arguments[0].at(n), self.function.recurrence
        if index > limits.MAX_INDEX:
            return self.body.at(n)
        m = _whole(self.function.name, index)
        if m < recurrence.start or recurrence.has_short_value(m, _QUICK_BITS):
            return Real.of(recurrence.value(m))
        return Real(self.body.at(n).enclose, lambda: self.function.exact_value(m))

    def over(self, span: e.Span) -> arb:
        condition = self.condition
        return self.body.over(span) if condition is None or condition.over(span) > 0 else arb.nan()

    def _expand(self, truncation: Truncation) -> Expansion:
        found = self.body.expansion(truncation)
        if self.condition is None:
            return found
        # A square root has an expansion only from where its argument is positive.
        return found.valid_from((self.condition**S.Half).expansion(truncation).start)


class SequenceValue(Inert):
    """A user's sequence in SymPy. Each has a subclass, which takes the index and the parameters."""

    recurrence: ClassVar[Recurrence]
    parameters: ClassVar[tuple[Expr, ...]]

    @classmethod
    def eval(cls, index: Expr, *values: Expr) -> Expr | None:
        if not (index.is_Integer and cls.recurrence.first <= index <= _MAX_WRITTEN_INDEX):
            return None
        given = dict(zip(cls.parameters, values, strict=True))
        return cls.recurrence.value(int(index)).xreplace(given)

    def enclose(self) -> arb:
        value = sequence_function(self.recurrence).exact_value(
            _whole(self.recurrence.name, Real.of(self.args[0]))
        )
        return ball(value.xreplace(dict(zip(self.parameters, self.args[1:], strict=True))))

    def __reduce_ex__(self, _protocol: object) -> tuple[Callable[..., Expr], tuple[object, ...]]:
        return _restored_value, (self.recurrence, *self.args)


def _restored_value(recurrence: Recurrence, *arguments: Expr) -> Expr:
    return _value_class(recurrence)(*arguments)


@lru_cache(maxsize=256)
def _value_class(recurrence: Recurrence) -> type[SequenceValue]:
    name = recurrence.name
    attributes = {
        "recurrence": recurrence,
        "parameters": tuple(sorted(recurrence.symbols, key=str)),
        "text": name + "({})",
        "latex": _latex_name(name).replace("{", "{{").replace("}", "}}") + "_{{{}}}",
    }
    return type(name, (SequenceValue,), attributes)


def _latex_name(name: str) -> str:
    return name if len(name) == 1 else rf"\mathrm{{{name}}}"


def _whole(name: str, index: Real) -> int:
    assert index.exact is not None
    written = index.exact()
    found = int(written) if written.is_Integer else whole_value(index)
    if found is None:
        raise e.Undefined(f"{name} at an index that is not whole")
    return found


def is_whole(index: e.Expression) -> bool:
    """Whether the way it is written makes it a whole number at every N >= 0."""
    match index:
        case e.Constant(value) | e.Geometric(value):
            return bool(value.is_Integer)
        case e.Power(base, exponent):
            return bool(exponent.is_Integer and exponent >= 0) and is_whole(base)
        case Call(function):
            return function is FLOOR
    return isinstance(index, e.Index | e.Sum | e.Product | Defined) and all(
        map(is_whole, index.children)
    )


def _record(
    recurrence: Recurrence,
    symbolic: Callable[..., Expr],
    names: Names,
    spellings: tuple[str, ...] = (),
) -> SequenceFunction:
    name = recurrence.name

    def at(index: Real) -> Real:
        return Real.of(record.exact_value(_whole(name, index)))

    def in_balls(index: arb) -> arb:
        n = index.unique_fmpz() if index.is_exact() else None
        if n is None or (n < recurrence.first and not recurrence.is_two_sided):
            return arb.nan()
        return ball(record.exact_value(int(n)))

    def expansion(*_: object) -> Expansion:
        raise NoExpansion("a sequence has an expansion only with constant coefficients")

    record: SequenceFunction = SequenceFunction(
        name,
        symbolic,
        names,
        spellings=spellings,
        exact=lambda index: record.exact_value(_whole(name, Real.of(index))),
        ball=in_balls,
        expansion=expansion,
        edge=at,
        recurrence=recurrence,
    )
    return record


def _golden(name: str, first: int, second: int) -> Recurrence:
    coefficients = tuple(map(e.expression, (-1, -1, 1)))
    return Recurrence(name, coefficients, 0, (S(first), S(second)), is_two_sided=True)


FIBONACCI = _record(
    _golden("fibonacci", 0, 1), sympy.fibonacci, Names("fibonacci", "F_{#1}", "Fibonacci"), ("fib",)
)
LUCAS = _record(
    _golden("lucas", 2, 1), sympy.lucas, Names("lucas", "L_{#1}", "LucasL"), ("LucasL",)
)
FUNCTIONS = (FIBONACCI, LUCAS)


@lru_cache(maxsize=256)
def sequence_function(recurrence: Recurrence) -> SequenceFunction:
    """The record of the sequence with this recurrence."""
    for known in FUNCTIONS:
        if known.recurrence == recurrence:
            return known
    value, name = _value_class(recurrence), recurrence.name
    names = Names(name, _latex_name(name) + "_{#1}", name)
    return _record(recurrence, lambda index: value(index, *value.parameters), names)


def recurrence_of(formula: Expr) -> Recurrence | None:
    """The recurrence, if a SymPy formula is a term of a sequence."""
    if isinstance(formula, SequenceValue):
        return formula.recurrence if formula.args[1:] == formula.parameters else None
    return next((f.recurrence for f in FUNCTIONS if formula.func is f.symbolic), None)
