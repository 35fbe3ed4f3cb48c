"""A statement laid out with its abbreviations and conditions, as text and as LaTeX."""

import re

import sympy
from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.balls import LOCK, integer_text
from smoothint_sym.symbolic import line_breaks, printers
from smoothint_sym.symbolic.latex import Printer
from smoothint_sym.symbolic.statement import Prose, Statement

_TEXT_WIDTH = 335  # points: LaTeX's article class sets 345
_INDENT = 22  # of a continued line
_MAX_UNBROKEN_ROWS = 14  # a taller display may run over a page break
_RELATIONS = {"=": "=", "~": r"\sim", "<=": r"\le", ">=": r"\ge", "<=?": r"\overset{?}{\le}"}
# Notation that a reader cannot be expected to know, or that has rival meanings.
_GLOSSARY = {
    sympy.RisingFactorial: r"(x)_m = x(x+1)\cdots(x+m-1)",
    sympy.hermite: r"\mathrm{H}_m(x) = (-1)^m e^{x^2} (d/dx)^m e^{-x^2}",
}


def prose_text(prose: Prose) -> str:
    return "".join(part if isinstance(part, str) else printers.text(part) for part in prose)


def as_text(statement: Statement) -> str:
    rows = [f"{statement.left[0]} {statement.relation} {printers.text(statement.body)}"]
    rows += [f"where asymptotic = {printers.text(b)}" for b in statement.defines.values()]
    rows += [f"where {printers.text(a)} = {printers.text(b)}" for a, b in statement.where.items()]
    if statement.start is not None:
        rows.append(f"for whole {statement.index} >= {integer_text(statement.start)}")
    rows += [f"if {printers.text(condition)}" for condition in statement.conditions]
    rows += [prose_text(prose) for prose in (statement.note, statement.warning) if prose]
    return "\n  ".join(rows)


def bare(expression: Basic) -> str:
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
    """All rows start at one margin, and only the continuation of a row is indented."""
    with LOCK:
        rows = _equation(statement.left[1], _RELATIONS[statement.relation], statement.body)
        names = {**statement.defines, **statement.where}
        for place, (name, value) in enumerate(names.items()):
            rows += _equation(_lead(place) + bare(name), "=", value)
        shown = (statement.body, *names.values())
        terms = (text for kind, text in _GLOSSARY.items() if any(x.has(kind) for x in shown))
        rows += [_lead(place) + text for place, text in enumerate(terms, len(names))]
        conditions = _conditions(statement)
        beside = [rows[0] + r"\qquad " + row for row in conditions]
        if len(rows) == len(beside) == 1 and line_breaks.width(beside[0]) <= _TEXT_WIDTH:
            rows = beside
        else:
            rows += conditions
        rows += _prose(statement.note) + _prose(statement.warning)
    return ["&" + row for row in rows]


def _lead(place: int) -> str:
    return r"\text{and } " if place else r"\text{where } "


def _continued(lines: list[str]) -> list[str]:
    return [lines[0], *(rf"\qquad {{}}{line}" for line in lines[1:])]


def _equation(left: str, relation: str, value: Expr) -> list[str]:
    front = f"{left} {relation} "
    room = _TEXT_WIDTH - max(_INDENT, line_breaks.width(front))
    first, *others = line_breaks.lines(line_breaks.pieces(value, room), room)
    return _continued([front + first, *others])


def _conditions(statement: Statement) -> list[str]:
    """One clause, "for every integer N, if A, B and C". Only a very long condition is cut."""
    room = _TEXT_WIDTH - 2 * _INDENT
    groups = [_condition(condition, room) for condition in statement.conditions]
    for place, (group, condition) in enumerate(zip(groups, statement.conditions, strict=True)):
        is_last = place == len(groups) - 1
        lead = "if " if place == 0 else "and " if is_last else ""
        lead += "either " * (place > 0 and isinstance(condition, sympy.Or))
        group[0] = rf"\text{{{lead}}}" * bool(lead) + group[0]
        group[-1] += "" if is_last else r"\ " if place == len(groups) - 2 else r",\ "
    if (start := statement.start) is not None:
        first = line_breaks.pieces(sympy.Integer(start), room - 110)
        first[0] = rf"\text{{for every integer }} {bare(statement.index)} \ge {first[0]}"
        first[-1] += r",\ " * bool(groups)
        groups.insert(0, first)
    whole = (line_breaks.lines(group, _TEXT_WIDTH - _INDENT) for group in groups)
    parts = [line for group in whole for line in _continued(group)]
    return line_breaks.lines(parts, _TEXT_WIDTH) if parts else []


def _condition(condition: Boolean, room: float) -> list[str]:
    if isinstance(condition, sympy.Or):
        parts = sorted(condition.args, key=lambda part: (isinstance(part, sympy.And), str(part)))
        first, *others = (f"({bare(p)})" if printers.is_compound(p) else bare(p) for p in parts)
        return [_unary(first), *(rf"\text{{ or }} {_unary(other)}" for other in others)]
    first, *others = _formula(condition, room)
    return [_unary(first), *others]


def _unary(latex: str) -> str:
    """After a word, TeX would space a leading minus as a subtraction."""
    return "{-}" + latex[1:] if latex.startswith("-") else latex


def _formula(formula: Basic, room: float) -> list[str]:
    if line_breaks.width(bare(formula)) <= room or isinstance(formula, sympy.And):
        return [bare(formula)]
    if not isinstance(formula, sympy.Rel):
        return line_breaks.pieces(formula, room)
    left, right = (line_breaks.pieces(side, room - 13) for side in formula.args)
    return [*left, f"{Printer().relation(formula)} {right[0]}", *right[1:]]


def _prose(prose: Prose) -> list[str]:
    pieces: list[str] = []
    for part in prose:
        if not isinstance(part, str):
            formula = _formula(part, _TEXT_WIDTH - _INDENT)
            pieces += [re.sub(r"\\frac\{(\d+)\}\{(\d+)\}$", r"\1/\2", piece) for piece in formula]
            continue
        for word in re.findall(r"\S+\s*|\s+", part):
            text = rf"\text{{{_escaped(word)}}}"
            if pieces and word[0] in " ,.:":  # what follows a formula stays on its line
                pieces[-1] += text
            else:
                pieces.append(text)
    lines = line_breaks.lines(pieces, _TEXT_WIDTH) if pieces else []
    return [_merged(line) for line in lines]


def _escaped(word: str) -> str:
    return re.sub(r"[^\w ,.:;'()/=+-]|_|[^\x00-\x7f]", " ", word)


def _merged(line: str) -> str:
    """Neighbouring words in one \\text."""
    return re.sub(
        r"(?:\\text\{[^{}]*\} ?)+",
        lambda run: r"\text{" + "".join(re.findall(r"\{([^{}]*)\}", run[0])) + "} ",
        line,
    ).rstrip()
