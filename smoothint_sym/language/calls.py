"""A named function in the expression tree, and the record that teaches it to the package."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from flint import acb, arb, arb_series
from sympy import Expr

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import ENCLOSURES
from smoothint_sym.exact.mpmath_route import ROUTES, Mpf
from smoothint_sym.exact.real import Real
from smoothint_sym.language.conditions import Condition, undescribed
from smoothint_sym.language.expression import Constant, Expression, Power, Span, Undefined, applied

MANY = 1000  # arguments
NOT_ANALYTIC = acb(arb.nan(), arb.nan())  # for a complex box that may meet a pole or a cut


class Names(NamedTuple):
    """What is printed before a function's bracketed arguments.

    A #k puts argument k into the name, and only the others go in the brackets.
    """

    text: str
    latex: str
    mathematica: str


class ComplexSector(NamedTuple):
    """The complex numbers z with Re z >= ``least_real`` >= 2 and |Im z| <= ``slope``·Re z."""

    least_real: arb
    slope: arb


class FarOut(NamedTuple):
    """On a whole sector, a function is analytic and lies in factor·z^power + logs·log z."""

    factor: acb
    power: arb | None = None
    logs: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Function:
    """All that is known of one function. No other module keeps a table of functions.

    ``symbolic`` is the function in SymPy, and ``domain`` gives the conditions on SymPy arguments
    under which it has a value. A *defined* function needs only ``define`` besides, which writes
    it in terms of others. A *primitive* needs ``exact`` (its value at constants), ``ball``,
    ``expansion``, ``derivative``, ``series``, ``complex_ball`` and ``mpmath``. Its ``define`` may
    still rewrite some calls, and returns None for the rest.
    """

    name: str
    symbolic: Callable[..., Expr]
    names: Names
    arity: tuple[int, int] = (1, 1)  # the least and the greatest number of arguments
    spellings: tuple[str, ...] = ()
    define: Callable[..., Expression | None] | None = None
    otherwise: Callable[..., Expression | None] | None = None  # where ``define`` gives no value
    domain: Callable[..., list[Condition] | None] = undescribed
    is_analytic: bool = False  # on the whole real line, apart from poles
    is_increasing: bool = False  # strictly, on a domain that is an interval
    exact: Callable[..., Expr] | None = None
    ball: Callable[..., arb] | None = None
    expansion: Callable[..., Expansion] | None = None  # takes the truncation last
    # At lazy numbers: raises Undefined outside the domain, and gives the values that balls miss.
    edge: Callable[..., Real | None] | None = None
    condition: Callable[..., Expression] | None = None
    branch: Callable[..., Expression | None] | None = None  # takes the call and a sign
    derivative: Callable[..., Expr] | None = None  # in the last argument, as a SymPy formula
    series: Callable[..., arb_series] | None = None  # raises ValueError where it is not smooth
    complex_ball: Callable[..., acb] | None = None  # not finite unless it is analytic on the box
    far_out: Callable[..., FarOut | None] | None = None  # takes a sector for the last argument
    # f(…, x) from the value f(…, x + 1) and the arguments. The latter exists if the former does.
    shift: Callable[..., Expr] | None = None
    mpmath: Callable[..., Mpf] | None = None  # takes the context first

    def __call__(self, *arguments: Expression) -> Expression:
        values = [argument.value for argument in arguments if isinstance(argument, Constant)]
        is_constant = len(values) == len(arguments)
        if self.define and (body := self.define(*arguments)) is not None:
            if isinstance(body, Constant) and not body.symbols:
                return body
            otherwise = self.otherwise and self.otherwise(*arguments)
            if not isinstance(body, Constant):
                return Defined(self, arguments, body, otherwise)
            if otherwise is None or not is_constant:
                return body
        # Also a call such as sinc(x) stays whole, since its definition would lose x = 0.
        if is_constant and any(value.free_symbols for value in values):
            return Constant(self.symbolic(*values))
        call = Call(self, arguments)
        return Constant(constants.checked(call.exact_at(0))) if is_constant else call

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Callable[[str], "Function"], tuple[str]]:
        return _restore, (self.name,)

    def __post_init__(self) -> None:
        _RECORDS[self.name] = self
        # Exact constants may now hold the SymPy function, unless it stands for two, as zeta does.
        is_one_function = self.arity[0] == self.arity[1] and self.symbolic is not sympy.zeta
        if self.ball and self.mpmath and is_one_function:
            ENCLOSURES.setdefault(self.symbolic, self.ball)
            ROUTES.setdefault(self.symbolic, self.mpmath)


_RECORDS: dict[str, Function] = {}  # also those that cannot be typed, such as rgamma


def _restore(name: str) -> Function:
    """Pickles refer to this function by name: keep its name and place."""
    return _RECORDS[name]


@dataclass(frozen=True, eq=False)
class Call(Expression):
    """A primitive function, applied to trees."""

    function: Function
    arguments: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.arguments

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Call(self.function, children)

    @property
    def condition(self) -> Expression | None:
        return self.function.condition(*self.arguments) if self.function.condition else None

    def branch(self, its_sign: int) -> Expression | None:
        return self.function.branch(self, its_sign) if self.function.branch else self

    def at(self, n: int) -> Real:
        function, values = self.function, [argument.at(n) for argument in self.arguments]
        special = function.edge(*values) if function.edge else None
        assert function.exact is not None
        return special or applied(self._enclose, function.exact, values)

    def _enclose(self, *values: arb) -> arb:
        assert self.function.ball is not None
        return self.function.ball(*values) if all(map(arb.is_finite, values)) else arb.nan()

    def over(self, span: Span) -> arb:
        return self._enclose(*[argument.over(span) for argument in self.arguments])

    def symbolic(self, n: Expr) -> Expr:
        return self.function.symbolic(*(argument.symbolic(n) for argument in self.arguments))

    def _expand(self, truncation: Truncation) -> Expansion:
        assert self.function.expansion is not None
        arguments = (argument.expansion(truncation) for argument in self.arguments)
        return self.function.expansion(*arguments, truncation)


@dataclass(frozen=True, eq=False)
class Defined(Expression):
    """A function that prints under its own name and is computed by its definition, ``body``.

    At the few N where that has no value, ``otherwise`` may have one. No part of such a body may
    have a ``condition`` that excludes those N, so it divides with ``removable_reciprocal``.
    """

    function: Function
    arguments: tuple[Expression, ...]
    body: Expression
    otherwise: Expression | None = None

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.body,)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return children[0]

    def reindexed(self, step: int, shift: int) -> Expression:
        if self.otherwise is None:
            return self.body.reindexed(step, shift)
        return self._with_parts(lambda part: part.reindexed(step, shift))

    def replaced(self, old: Expression, new: Expression) -> Expression:
        if self.otherwise is None or self == old:
            return super().replaced(old, new)
        return self._with_parts(lambda part: part.replaced(old, new))

    def _with_parts(self, change: Callable[[Expression], Expression]) -> Expression:
        arguments, otherwise = tuple(map(change, self.arguments)), self.otherwise
        return Defined(self.function, arguments, change(self.body), otherwise and change(otherwise))

    def at(self, n: int) -> Real:
        try:
            return self.body.at(n)
        except Undefined:
            if self.otherwise is None:
                raise
            return self.otherwise.at(n)

    def over(self, span: Span) -> arb:
        return self.body.over(span)

    def symbolic(self, n: Expr) -> Expr:
        return self.function.symbolic(*(argument.symbolic(n) for argument in self.arguments))

    def _expand(self, truncation: Truncation) -> Expansion:
        return self.body.expansion(truncation)


@dataclass(frozen=True, eq=False)
class _RemovableReciprocal(Power):
    @property
    def condition(self) -> None:
        return None

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return removable_reciprocal(children[0])

    def at(self, n: int) -> Real:
        return Power(self.base, self.exponent).at(n)


def removable_reciprocal(x: Expression) -> Expression:
    """1/x in a definition that has another value at x = 0, as sin(x)/x has."""
    if isinstance(x, Constant):
        return Constant(constants.checked(constants.power(x.value, sympy.S.NegativeOne)))
    return _RemovableReciprocal(x, sympy.S.NegativeOne)
