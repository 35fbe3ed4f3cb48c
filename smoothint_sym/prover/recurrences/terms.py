"""From syntax to the normal form that it equals throughout a sector.

Every convention of the language is settled here by the signs of lines: which binomials vanish,
which are reflected, and which branch an absolute value takes. What is left is a formula to which
the rules of Γ apply without exception.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.language.functions.sequences import SequenceFunction
from smoothint_sym.language.node import Node
from smoothint_sym.prover.recurrences import domains
from smoothint_sym.prover.recurrences.scope import Scope
from smoothint_sym.prover.recurrences.sectors import Sector, whole_part
from smoothint_sym.prover.runs import first_exception, holds_from
from smoothint_sym.summation.relations import N, NeedsModulus, Relation, Unsupported

_MAX_WRITTEN_FACTORS = 100


@dataclass(frozen=True)
class TermReader:
    """Reads syntax in one scope. ``read_sum`` gives the form of a sum in it."""

    scope: Scope
    read_sum: Callable[[Node, Scope], NormalForm]

    def read(self, node: Node) -> NormalForm:
        return domains.discharged(self._read(node), self.scope.sector)

    def _form(self, formula: Expr | int) -> NormalForm:
        return normal_form(formula, self.scope.sector.indices)

    def _read(self, node: Node) -> NormalForm:
        checkpoint()
        knowledge, bindings = self.scope.knowledge, self.scope.bindings
        if node.op == "name" and node.text in bindings:
            return self._form(bindings[node.text])
        if node.op == "name" and node.text in knowledge.whole_names:
            return self._form(sympy.Symbol(node.text, integer=True))
        if node.free_names().isdisjoint(bindings):
            tree = knowledge.reader.read(node)
            if isinstance(tree, Constant) and (node.op == "name" or not tree.symbols):
                return self._form(tree.value)
        if node.op == "sum":
            return self.read_sum(node, self.scope)
        if node.op in ("name", "prod", "limit"):
            raise Unsupported("a product or a total with parameters has no recurrence here")
        return self._applied(node, [self._read(argument) for argument in node.args])

    def _applied(self, node: Node, arguments: list[NormalForm]) -> NormalForm:
        x, function = arguments[0], node.function or FUNCTIONS.get(node.op)
        match node.op:
            case "+":
                return sum(arguments[1:], x)
            case "*":
                return math.prod(arguments[1:], start=x)
            case "neg":
                return -x
            case "inverse":
                return self._reciprocal(node.args[0], x)
            case "^":
                return self._power(node, *arguments)
        if node.op in self.scope.knowledge.reader.multiples:
            return self._of_family(node.op, x)
        if isinstance(function, SequenceFunction):
            return self._of_sequence(function, x)
        if function is None:
            raise Unsupported(f"{node.op} has no recurrence")
        found = self._by_signs(node.op, arguments)
        return self._unopened(node, arguments, function.symbolic) if found is None else found

    def _by_signs(self, op: str, arguments: list[NormalForm]) -> NormalForm | None:
        """A function whose value or domain the signs of lines settle; None for any other."""
        x, y, sector = arguments[0], arguments[-1], self.scope.sector
        if op in ("binomial", "rising") and (count := _short_count(y)) is not None:
            step, scale = (1, 1) if op == "rising" else (-1, math.factorial(count))
            return math.prod((x + step * j for j in range(count)), start=x**0) / scale
        if op in ("floor", "ceiling") and x.atoms == [N] and x.denominator.number is not None:
            if (modulus := math.lcm(*(c.expression().q for c in x.coefficients(N)[1:]))) > 1:
                raise NeedsModulus(modulus, N)
            return self._form(getattr(sympy, op)(x.expression(), evaluate=False))
        if not all(domains.split_line(argument, sector) for argument in arguments):
            return None
        line = domains.rational_line(x if len(arguments) == 1 else x - y, sector)
        match op:
            case "Gamma" | "factorial":
                return self._gamma(x + int(op == "factorial"))
            case "binomial":
                return self._binomial(x, y)
            case "rising":
                return self._rising(x, y)
            case "factorial2" if line is not None:
                return self._double_factorial(x)
            case "harmonic" | "digamma" if len(arguments) == 1 or y.number is not None:
                domains.require_no_pole(x + int(op == "harmonic"), sector)
                return self._form(FUNCTIONS[op].symbolic(*(z.expression() for z in arguments)))
            case "floor" | "ceiling" if line is not None:
                return self._form(whole_part(line) if op == "floor" else -whole_part(-line))
            case "abs" if line is not None:
                return x * sector.sign(line)
            case "max" | "min" if line is not None and len(arguments) == 2:
                return x if (sector.sign(line) > 0) == (op == "max") else y
        return None

    def _gamma(self, x: NormalForm) -> NormalForm:
        domains.require_no_pole(x, self.scope.sector)
        return self._form(sympy.gamma(x.expression(), evaluate=False))

    def _is_pole(self, x: NormalForm) -> bool:
        line = domains.whole_line(x, self.scope.sector)
        return line is not None and not self.scope.sector.is_at_least(line, 1)

    def _over_gamma(self, x: NormalForm) -> NormalForm:
        return x * 0 if self._is_pole(x) else self._gamma(x) ** -1

    def _is_count(self, x: NormalForm) -> bool:
        """Whether x is whole and not negative."""
        return domains.whole_line(x, self.scope.sector) is not None and not self._is_pole(x + 1)

    def _binomial(self, top: NormalForm, bottom: NormalForm) -> NormalForm:
        if self._is_pole(top + 1) and self._is_count(bottom):
            return self._rising(top - bottom + 1, bottom) / self._gamma(bottom + 1)
        if not self._is_count(top - bottom):
            self._note_parameters(top, bottom)
        above = self._gamma(top + 1)
        if self._is_pole(bottom + 1):
            return above * 0
        return above * self._over_gamma(top - bottom + 1) * self._over_gamma(bottom + 1)

    def _rising(self, x: NormalForm, count: NormalForm) -> NormalForm:
        if self._is_pole(x) and self._is_count(count):  # (-m)_k = (-1)^k·m!/(m - k)!
            signs = self._form(sympy.Pow(-1, count.expression()))
            return signs * self._gamma(1 - x) * self._over_gamma(1 - x - count)
        self._note_parameters(x, count)
        return self._gamma(x + count) * self._over_gamma(x)

    def _note_parameters(self, top: NormalForm, bottom: NormalForm) -> None:
        indices, knowledge = set(self.scope.sector.indices), self.scope.knowledge
        if (above := top.symbols - indices) and (below := bottom.symbols - indices):
            knowledge.above.append(above)
            knowledge.below |= below

    def _double_factorial(self, x: NormalForm) -> NormalForm:
        """(2m)!! = 2^m·m! and (2m - 1)!! = 2^m·Γ(m + 1/2)/√π."""
        if domains.whole_line(x, self.scope.sector) is None:
            raise Unsupported("a double factorial needs a whole number")
        is_even = domains.whole_line(x / 2, self.scope.sector) is not None
        size = self._form(sympy.Pow(2, ((x if is_even else x + 1) / 2).expression()))
        return size * self._gamma(x / 2 + 1) / (1 if is_even else sympy.sqrt(sympy.pi))

    def _reciprocal(self, node: Node, x: NormalForm) -> NormalForm:
        sector = self.scope.sector
        if x.symbols and x.symbols.isdisjoint(sector.indices):
            return x**-1  # where this is zero, the statement has no value
        try:
            domains.require_nonzero(x, sector)
        except NeedsModulus:
            raise
        except Unsupported:
            self._require_signs(node, x, (-1, 1))
        return x**-1

    def _require_signs(self, node: Node, form: NormalForm, signs: tuple[int, ...]) -> None:
        """Have the sign prover show from where a function of one index has one of these signs."""
        scope = self.scope
        names = [name for name in scope.bindings if name in node.free_names()]
        if len(names) != 1 or not form.symbols <= set(scope.sector.indices):
            raise Unsupported("a part of a term is not known to have a value")
        tree = replace(scope.knowledge.reader, index=names[0]).read(node)  # type: ignore[type-var]
        if tree.symbols or (start := holds_from(tree, signs, 1)) is None:
            raise Unsupported("a part of a term does not have a value at all large indices")
        scope.sector.require_at_least(scope.bindings[names[0]], start)

    def _power(self, node: Node, base: NormalForm, exponent: NormalForm) -> NormalForm:
        sector = self.scope.sector
        if (count := exponent.number) is not None and count.is_Integer:
            return base**count if count >= 0 else self._reciprocal(node.args[0], base) ** -count
        formula = sympy.Pow(base.expression(), exponent.expression(), evaluate=False)
        if base.symbols.isdisjoint(sector.indices):
            if not base.symbols and sign(base.expression()) > 0:
                return self._form(formula)
            is_whole = sympy.expand(exponent.expression()).is_integer
            if base.is_zero and (line := domains.rational_line(exponent, sector)) is not None:
                sector.require_positive(line)
                return base
            if is_whole or (line := domains.rational_line(exponent, sector)) is not None:
                if not is_whole and domains.whole_line(exponent, sector) is None:
                    raise Unsupported("a power needs a positive base or a whole exponent")
                if not base.symbols or base.is_zero:
                    domains.require_nonzero(base, sector)
                return self._form(formula)
        return self._unopened(node, [base, exponent], sympy.Pow)

    def _unopened(
        self, node: Node, arguments: list[NormalForm], symbolic: Callable[..., Expr]
    ) -> NormalForm:
        """A function of which only this is needed: that it has a value."""
        formulas = [argument.expression() for argument in arguments]
        symbols = set().union(*(argument.symbols for argument in arguments))
        if not symbols and all(formula.is_number for formula in formulas):
            names = {f"#{place}": formula for place, formula in enumerate(formulas)}
            call = replace(node, args=tuple(Node("name", (), name, name) for name in names))
            tree = replace(self.scope.knowledge.reader, values=names).read(call)  # type: ignore[type-var]
            assert isinstance(tree, Constant)
            return self._form(tree.value)
        found = self._form(symbolic(*formulas))
        function = FUNCTIONS.get(node.op)
        is_entire = function and function.is_analytic and function.domain(*formulas) == []
        if not is_entire and not symbols.isdisjoint(self.scope.sector.indices):
            self._require_signs(node, found, (-1, 0, 1))
        return found

    def _of_sequence(self, function: SequenceFunction, index: NormalForm) -> NormalForm:
        sector, recurrence = self.scope.sector, function.recurrence
        relation = self.scope.knowledge.sequence(recurrence)
        if not index.symbols <= set(sector.indices):
            if not (relation.is_reversible and index.expression().is_integer):
                raise Unsupported("the index of a sequence holds a parameter")
            return relation.at(index.expression())
        line = self._index(index)
        if line.is_Integer:
            return self._form(recurrence.value(int(line)))
        if not recurrence.is_two_sided:
            sector.require_at_least(line, recurrence.first)
        return relation.at(line)

    def _index(self, index: NormalForm) -> Expr:
        if (line := domains.whole_line(index, self.scope.sector)) is None:
            raise Unsupported("an index is not whole")
        return line

    def _of_family(self, name: str, index: NormalForm) -> NormalForm:
        """a, S, tail or a multiple of S. A partial sum or a tail is known by its differences."""
        knowledge, line = self.scope.knowledge, self._index(index)
        (kind, factor), family = knowledge.reader.multiples[name], knowledge.reader.family
        if line.is_Integer and kind != "tail":
            if line < family.first_index - (kind == "S"):
                raise Unsupported("an index is before the first term")
            indices = range(family.first_index, line + 1) if kind == "S" else [line]
            terms = (knowledge.relations.read(family.formula.symbolic(S(n)), [N]) for n in indices)
            return sum(terms, index * 0) * factor
        is_checked = family.free_parameters or all(term.has_expansion for term in family.terms)
        if not is_checked and first_exception(
            family.formula, (-1, 0, 1), max(family.first_index, 1)
        ):
            raise Unsupported("a term of the family has no value")
        sector = Sector()
        term = domains.discharged(knowledge.relations.read(family.formula.symbolic(N), [N]), sector)
        knowledge.check_sequences()
        start = max(sector.start, family.first_index)
        self.scope.sector.require_at_least(line, start)
        if kind == "a":
            return term.substituted({N: line})
        if (relation := knowledge.sums.get(kind)) is None:
            forcing = term.shifted(N) * (1 if kind == "S" else -1)
            name = kind if kind not in knowledge.relations.by_name else knowledge.new_name()
            relation = Relation(name, [-(term**0), term**0], [forcing], start)
            knowledge.sums[kind] = knowledge.relations.add(relation)
        return relation.at(line) * factor


def _short_count(x: NormalForm) -> int | None:
    count = x.number
    is_short = count is not None and count.is_Integer and 0 <= count <= _MAX_WRITTEN_FACTORS
    return int(count) if count is not None and is_short else None
