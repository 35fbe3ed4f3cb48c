"""A formula together with what it is a formula for, and when it holds."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import printing
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.closed_forms.redundancy import essential, merged
from smoothint_sym.series.closed_forms.rewriting import replaced, standard
from smoothint_sym.symbolic import layout
from smoothint_sym.symbolic.statement import Statement


@with_default_settings
@dataclass(frozen=True, repr=False)
class Formula:
    """One record of the catalogue. ``str`` gives it with its conditions, as Jupyter does."""

    name: str
    summary: str
    _statement: Statement
    _symbols: frozenset[Expr]  # the parameters, whether or not the expression depends on them
    # An equal expression in the sums themselves, which shows its zeros.
    _in_sums: Callable[[], Expr] | None = field(compare=False)

    @cached_property
    def expression(self) -> Expr:
        return written_out(self._statement.body, self._statement)

    @cached_property
    def conditions(self) -> tuple[Boolean, ...]:
        """SymPy conditions, all of which the formula needs."""
        statement = self._statement
        found = [written_out(condition, statement) for condition in statement.conditions]
        if statement.start is None:
            return tuple(found)
        is_whole = sympy.Contains(statement.index, S.Integers, evaluate=False)
        return (is_whole, statement.index >= statement.start, *found)

    @property
    def special_values(self) -> tuple[tuple[Boolean, Expr], ...]:
        """Pairs of a condition that the formula leaves out, such as x = 0, and the value there."""
        return self._statement.cases

    @property
    def valid_from(self) -> int | None:
        """The first whole N (or segment k) it is proved for; None if it is not about one."""
        return self._statement.start

    @property
    def warning(self) -> str | None:
        """Where the formula fails, for one that does not always hold."""
        return layout.prose_text(self._statement.warning) or None

    @property
    def note(self) -> str | None:
        """What a reader needs besides: which map is meant, or that no closed form was found."""
        return layout.prose_text(self._statement.note) or None

    def text(self, equation: bool = False) -> str:
        """The expression as plain text, or the whole statement with its conditions."""
        return layout.as_text(self._statement) if equation else printing.text(self.expression)

    def latex(self, equation: bool = False) -> str:
        """The expression for math mode, or a display with its conditions, broken to fit a page."""
        return layout.as_latex(self._statement) if equation else printing.latex(self.expression)

    def sympy(self) -> str:
        """Text that ``sympy.sympify`` reads back."""
        return printing.sympy_input(self.expression)

    def mathematica(self) -> str:
        return printing.mathematica(self.expression)

    def to_dict(self) -> dict[str, object]:
        return {
            "name": self.name,
            "summary": self.summary,
            "quantity": self._statement.left[0],
            "relation": self._statement.relation,
            "text": self.text(),
            "latex": self.latex(),
            "sympy": self.sympy(),
            "mathematica": self.mathematica(),
            "conditions": [printing.text(condition) for condition in self.conditions],
            "special_values": [
                {"condition": printing.text(condition), "text": printing.text(value)}
                for condition, value in self.special_values
            ],
            "valid_from": self.valid_from,
            "warning": self.warning,
            "note": self.note,
        }

    def _sympy_(self) -> Expr:
        return self.expression

    def __hash__(self) -> int:
        return hash((self.name, self._statement.body))

    def __str__(self) -> str:
        return self.text(equation=True)

    def __repr__(self) -> str:
        return f"<Formula {self.name}: {str(self).splitlines()[0]}>"

    def _repr_latex_(self) -> str:
        return f"$$\n{layout.aligned(self._statement)}\n$$"


def written_out(expression: Expr, statement: Statement) -> Expr:
    """Without abbreviations. Each may use those after it."""
    for name, value in statement.where.items():
        expression = replaced(expression, {name: value})
    return expression


def tidied(statement: Statement, delta: Expr) -> Statement:
    """With standard functions, and only the conditions and abbreviations that say something."""
    body = standard(statement.body)
    defines = {name: standard(value) for name, value in statement.defines.items()}
    where: dict[Expr, Expr] = {}
    for name, value in statement.where.items():
        if any(part.has(name) for part in (body, *defines.values(), *where.values())):
            where[name] = standard(value)
    shown = sympy.Tuple(body, *defines.values(), *where.values())
    roots = sorted(shown.atoms(sympy.CRootOf), key=lambda root: (str(root.poly), root.index))
    names = {root: sympy.Dummy(f"r_{j}") for j, root in enumerate(roots, 1)}
    body = replaced(body, names)
    defines, where = ({k: replaced(v, names) for k, v in x.items()} for x in (defines, where))
    where |= {name: root for root, name in names.items()}
    is_used = delta.is_Symbol and any(part.has(delta) for part in (body, *where.values()))
    conditions = (*statement.conditions, *([delta > 0] if is_used else []))
    given = [] if statement.start is None else [statement.index >= statement.start]
    kept = essential(map(standard, conditions), given)
    note = statement.note
    for condition, value in statement.cases:
        parts = sympy.And.make_args(condition)
        point = [part for part in parts if isinstance(part, sympy.Eq)]
        first, *others = *point, *merged(sympy.ordered(set(parts) - set(point)))
        note += (" If " if note else "If ", first, *(x for part in others for x in (" and ", part)))
        note += (", it is ", value, ".")
    return replace(statement, body=body, where=where, conditions=kept, defines=defines, note=note)
