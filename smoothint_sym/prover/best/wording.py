"""The argument for a best constant, or for there being none, in sentences."""

from dataclasses import dataclass
from itertools import groupby

import sympy

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact, sign_of
from smoothint_sym.exact.real import Real
from smoothint_sym.language.calls import Defined
from smoothint_sym.language.expression import Expression, N
from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.printing import statement_text
from smoothint_sym.prover.best.ends import AdmissibleValues, Branch, End, Limitation
from smoothint_sym.prover.best.exact_forms import rounded_towards, shortest_form
from smoothint_sym.prover.best.pieces import Piece, classes
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.series_nodes import Series, Subsequence
from smoothint_sym.prover.texts import class_text, constant_text, joined, scaled_text
from smoothint_sym.series.family import family

_SHOWN = 4  # items of a list
_SHORT_NUMBER, _SHORT_FORMULA = 24, 160
_RELATIONS = {(1, True): ">", (1, False): "≥", (-1, True): "<", (-1, False): "≤"}


def listed(items: list[str]) -> str:
    if len(items) > _SHOWN:
        return f"{', '.join(items[:_SHOWN])} and so on"
    return joined(items)


def number_text(value: Real) -> str:
    """The number itself if it is short, else its first digits and an ellipsis."""
    exact = shortest_form(value)
    if exact is not None and len(exact) <= _SHORT_NUMBER:
        return exact
    text = decimal_text(value, 10)
    if certify(value, Precision(10)).is_exact:
        return text
    # An ellipsis promises the true digits, so these are cut off and not rounded.
    mantissa, mark, exponent = rounded_towards(value, -value.sign(), Precision(10)).partition("e")
    return f"{mantissa}…" + f"·10^({int(exponent or 0)})" * bool(mark)


def interval_text(interval: AdmissibleValues, name: str) -> str:
    """Such as ``-2 < C ≤ 1/3``, for an interval that is not empty."""
    values = [number_text(end.value) for end in interval.ends if end.value is not None]
    if interval.width_sign() == 0:
        return f"`{name} = {values[0]}`"
    if not values:
        return f"every real `{name}`"
    last = interval.ends[-1]
    text = f"{name} {_RELATIONS[last.direction, last.is_open]} {values[-1]}"
    if len(values) == 2:
        text = f"{values[0]} {_RELATIONS[-1, interval.ends[0].is_open]} {text}"
    return f"`{text}`"


def places_of(end: End) -> list[Piece]:
    """Where the end is attained, in order, with neighbouring classes joined."""
    places = sorted(
        {place for cause in end.causes for place in cause.extreme.places}, key=lambda p: p.first
    )
    step = places[0].step if places else 1
    endless = [place for place in places if place.last is None]
    if step > 1 and len(endless) == step and endless[-1].first - endless[0].first == step - 1:
        places = [p for p in places if p.last is not None] + [Piece(endless[0].first, None)]
    return _unpaired(places)


def _unpaired(places: list[Piece]) -> list[Piece]:
    """A piece of just two values reads better as those two."""
    pairs = [place for place in places if place.last == place.first + place.step]
    singles = [Piece(n, n) for pair in pairs for n in (pair.first, pair.first + pair.step)]
    return sorted([p for p in places if p not in pairs] + singles, key=lambda p: p.first)


@dataclass(frozen=True, eq=False)
class _Named(Expression):
    """a, S or tail of the statement's own family, to be printed by that name."""

    name: str
    index: Expression

    def symbolic(self, n: sympy.Expr) -> sympy.Expr:
        return sympy.Function(self.name)(self.index.symbolic(n))


class Wording:
    """Writes the sentences about one unknown constant of a statement."""

    def __init__(self, statement: Statement, name: str) -> None:
        self.statement, self.name = statement, name
        self.g = "h" if name == "g" else "g"

    def formula(self, node: Expression) -> str | None:
        """The node as text; None if that is long, or holds a sum that has no name of its own."""
        if any(isinstance(part, Subsequence) for part in node.walk()):
            return None
        for part in [x for x in node.walk() if isinstance(x, Series)]:
            index = N.reindexed(part.step, part.shift)
            if part.family == self.statement.family and self.statement.uses_family:
                node = node.replaced(part, _Named(part.kind, index))
            elif part.kind == "S" and part.family == family("1/n"):
                node = node.replaced(part, Defined(FUNCTIONS["harmonic"], (index,), N))
            else:
                return None
        text = statement_text(node.symbolic(sympy.Symbol("N")))
        return text if len(text) <= _SHORT_FORMULA else None

    def domain(self, branch: Branch) -> str:
        """The constants of a branch, and what singles them out."""
        signs = {
            f"`{text} {_RELATIONS[branch.sides[node], condition.is_strict]} 0`": None
            for node, condition in branch.conditions.items()
            if not condition.is_needed
            and (text := self.formula(condition.part)) not in (None, self.name)
        }
        where = f", where {listed(list(signs))} for every `N`" if signs else ""
        return interval_text(AdmissibleValues.of(branch.domain), self.name) + where

    def demand(self, end: End) -> str:
        """One end as a demand on the constant, and the N that makes it."""
        assert end.value is not None
        places, relation = places_of(end), _RELATIONS[end.direction, end.is_open]
        cause = f"for `N = {places[0].first}`" if places else "for large `N`"
        return f"`{self.name} {relation} {number_text(end.value)}` ({cause})"

    def conclusion(self, branch: Branch) -> str:
        """For which constants the statement holds."""
        if not branch.is_assumed:
            return f"the statement holds exactly for {interval_text(branch.interval, self.name)}"
        interval = branch.interval
        if any(cause in branch.demands for end in interval.ends for cause in end.causes):
            which = f"exactly for {interval_text(interval, self.name)}"
        else:
            which = "for each one"
        return f"among the constants {self.domain(branch)}, the statement holds {which}"

    def steps(self, limitations: list[Limitation]) -> list[Step]:
        """Each bound on the constant, and how its extreme value was found."""
        steps: list[Step] = []
        groups = [list(group) for _, group in groupby(limitations, lambda x: x.bound[:3])]
        whole = self.statement.first, self.statement.last
        for group in groups[:_SHOWN]:
            direction, is_strict, target, piece = group[0].bound
            relation = f"`{self.name} {_RELATIONS[direction, is_strict]} {self.g}(N)`"
            is_all = [x.bound.piece for x in group] == classes(*whole, piece.step)
            where = "" if is_all else f" at {listed([x.bound.piece.text() for x in group])}"
            text = self.formula(target)
            opening = f"Solved for `{self.name}`, the statement asks{where} for {relation}"
            steps.append(
                Step(opening + (", where" if text else "."), f"{self.g}(N) = {text}" * bool(text))
            )
            steps.append(Step(" ".join(self._course(x) for x in group[:_SHOWN])))
        if len(groups) > _SHOWN or any(len(group) > _SHOWN for group in groups):
            steps.append(Step("The other parts of the range are treated in the same way."))
        return steps

    def _course(self, limitation: Limitation) -> str:
        (direction, _, _, piece), extreme, g = limitation.bound, limitation.extreme, self.g
        along = f" along {class_text((piece.residue,), piece.step)}" * (piece.step > 1)
        if extreme.value is None:
            return f"{self._growth(limitation)}{along}."
        value = number_text(extreme.value * direction)
        if extreme.places == (piece,):
            return f"`{g}(N) = {value}` at {piece.text()}."
        if extreme.slopes:
            signs = [
                f"{('zero', 'positive', 'negative')[its_sign * direction]} for {part.text()}"
                for part, its_sign in extreme.slopes
            ]
            proof = f"`{g}(N+{piece.step}) - {g}(N)` is {listed(signs)}."
        else:
            relation = _RELATIONS[-direction, False]
            proof = f"`{g}(N) {relation} {value}` is proved for {piece.text()}."
        if extreme.places:
            most = "largest" if direction > 0 else "least"
            at = listed([place.text() for place in _unpaired(list(extreme.places))])
            return f"{proof} So the {most} value{along} is `{value}`, at {at}."
        if extreme.limit is not None and extreme.limit.by_wave:
            dense = "The phase of its wave is dense modulo `2π`"
            return f"{proof} {dense}, so by its expansion `{g}(N)` comes as close as one likes."
        return f"{proof} By its expansion, `{g}(N)` tends to `{value}`{along}."

    def _growth(self, limitation: Limitation) -> str:
        limit, g = limitation.extreme.limit, self.g
        minus = "-" * (limitation.bound.direction < 0)
        assert limit is not None
        if limit.by_wave:
            side = "below" if minus else "above"
            return f"By its expansion, and as its wave has a dense phase, `{g}` is unbounded {side}"
        rate, leader = "", limit.leader
        if leader is not None and is_exact(leader.coefficient):
            size = constant_of(leader.coefficient) * (sign_of(leader.coefficient) or 1)
            rate = f"`{g}(N) ~ {minus}{scaled_text(constant_text(size), leader.scale)}`, so "
        return f"By its expansion, {rate}`{g}(N) → {minus}∞`"
