"""A statement laid out with its abbreviations and conditions, as text and as LaTeX."""

import textwrap

import sympy
from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.balls import LOCK, integer_text
from smoothint_sym.symbolic import breaking, printers
from smoothint_sym.symbolic.latex import Printer
from smoothint_sym.symbolic.setting import Statement

_TEXT_WIDTH = 335  # points: LaTeX's article class sets 345
_INDENT = 25  # the relation sign, or the indent of a continued line
_MAX_UNBROKEN_ROWS = 14  # a taller display may run over a page break
_RELATIONS = {"=": "=", "~": r"\sim", "<=": r"\le", ">=": r"\ge", "<=?": r"\overset{?}{\le}"}


def as_text(statement: Statement) -> str:
    rows = [f"{statement.left[0]} {statement.relation} {printers.text(statement.body)}"]
    rows += [f"where {printers.text(a)} = {printers.text(b)}" for a, b in statement.where.items()]
    if statement.start is not None:
        rows.append(f"for whole {statement.index} >= {integer_text(statement.start)}")
    rows += [f"if {printers.text(condition)}" for condition in statement.conditions]
    return "\n  ".join(rows + [statement.warning] * bool(statement.warning))


def bare(expression: Expr) -> str:
    with LOCK:
        return Printer().doprint(expression)


def as_latex(statement: Statement) -> str:
    rows = _rows(statement)
    if len(rows) > _MAX_UNBROKEN_ROWS:
        return "{\\allowdisplaybreaks\n" + _environment("align*", " \\\\\n".join(rows)) + "}"
    return _environment("equation*", _environment("aligned", " \\\\\n".join(rows)))


def aligned(statement: Statement) -> str:
    return _environment("aligned", " \\\\\n".join(_rows(statement)))


def _environment(name: str, body: str) -> str:
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _rows(statement: Statement) -> list[str]:
    with LOCK:
        equations = [(statement.left[1], _RELATIONS[statement.relation], statement.body)]
        for place, (name, value) in enumerate(statement.where.items()):
            equations.append((r"\text{where } " * (place == 0) + bare(name), "=", value))
        room = _TEXT_WIDTH - _INDENT - max(breaking.width(left) for left, _, _ in equations)
        rows = []
        for left, relation, value in equations:
            first, *others = breaking.lines(breaking.pieces(value, room), room)
            rows += [f"{left} &{relation} {first}", *(rf"&\quad {{}}{line}" for line in others)]
        if conditions := _conditions(statement, room):
            rows += [rf"&\quad {{}}{line}" for line in breaking.lines(conditions, room)]
    return rows + [rf"&\quad \text{{{line}}}" for line in _warning_lines(statement.warning)]


def _warning_lines(warning: str) -> list[str]:
    lines = textwrap.wrap(warning.replace("N = ", "N=").replace("N < ", "N<"), 52)
    return [" ".join(map(_warning_word, line.split())) for line in lines]


def _warning_word(word: str) -> str:
    core = word.rstrip(",.")
    if core in ("N", "n", "C", "rho") or core[:2] in ("N=", "N<"):
        return f"${printers.latex_symbol(core) if core.isalpha() else core}${word[len(core) :]}"
    return word


def _conditions(statement: Statement, room: float) -> list[str]:
    groups = [_condition(condition, room - 25) for condition in statement.conditions]
    if (start := statement.start) is not None:
        firsts = breaking.pieces(sympy.Integer(start), room - 90)
        groups.insert(
            0, [rf"\text{{integers }} {bare(statement.index)} \ge {firsts[0]}", *firsts[1:]]
        )
    if not groups:
        return []
    groups[0][0] = r"\text{for } " + groups[0][0]
    for group in groups[:-1]:
        group[-1] += r";\ "
    return [piece for group in groups for piece in group]


def _condition(condition: Boolean, room: float) -> list[str]:
    if isinstance(condition, sympy.Or):
        parts = sorted(condition.args, key=lambda part: (isinstance(part, sympy.And), str(part)))
        first, *others = (f"({bare(p)})" if isinstance(p, sympy.And) else bare(p) for p in parts)
        return [first, *(rf"\text{{ or }} {other}" for other in others)]
    if not isinstance(condition, sympy.Rel) or breaking.width(bare(condition)) <= room:
        return [bare(condition)]
    left, right = (breaking.pieces(side, room - 13) for side in condition.args)
    return [*left, f"{Printer().relation(condition)} {right[0]}", *right[1:]]
