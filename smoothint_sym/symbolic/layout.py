"""A statement laid out with its abbreviations and conditions, as text and as LaTeX."""

import re
from dataclasses import replace

import sympy
from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym import printing
from smoothint_sym.exact.balls import integer_text
from smoothint_sym.printing import layout_of
from smoothint_sym.printing.layout import Chain
from smoothint_sym.printing.line_breaks import INDENT, TEXT_WIDTH, continued, lines, pieces, width
from smoothint_sym.printing.symbols import text_latex
from smoothint_sym.printing.typesetter import Latex, Style
from smoothint_sym.symbolic.statement import Prose, Statement

_MAX_UNBROKEN_ROWS = 14  # a taller display may run over a page break
_RELATIONS = {"=": "=", "~": r"\sim", "<=": r"\le", ">=": r"\ge", "<=?": r"\overset{?}{\le}"}
# Notation that a reader cannot be expected to know, or that has rival meanings.
_GLOSSARY = {
    sympy.RisingFactorial: r"(x)_m = x(x+1)\cdots(x+m-1)",
    sympy.hermite: r"\operatorname{H}_m(x) = (-1)^m e^{x^2} (d/dx)^m e^{-x^2}",
    sympy.lowergamma: r"\gamma(s, x) = \int_0^x t^{s-1} e^{-t}\,dt",
    sympy.elliptic_k: r"K(m) = \int_0^{\pi/2} (1 - m \sin^2 t)^{-1/2}\,dt",
    sympy.elliptic_e: r"E(m) = \int_0^{\pi/2} (1 - m \sin^2 t)^{1/2}\,dt",
    sympy.besseli: r"I_{\nu} \text{ is the modified Bessel function}",
}


def prose_text(prose: Prose) -> str:
    """The sentences with their formulas as plain text."""
    return "".join(part if isinstance(part, str) else printing.text(part) for part in prose)


def as_text(statement: Statement) -> str:
    """The statement, and below it a line for each abbreviation, condition and note."""
    rows = [f"{statement.left[0]} {statement.relation} {printing.text(statement.body)}"]
    rows += [f"where asymptotic = {printing.text(b)}" for b in statement.defines.values()]
    rows += [f"where {printing.text(a)} = {printing.text(b)}" for a, b in statement.where.items()]
    if statement.start is not None:
        rows.append(f"for whole {statement.index} >= {integer_text(statement.start)}")
    rows += [f"if {printing.text(condition)}" for condition in statement.conditions]
    rows += [prose_text(prose) for prose in (statement.note, statement.warning) if prose]
    return "\n  ".join(rows)


def as_latex(statement: Statement) -> str:
    """The statement as a whole display that fits the page."""
    rows = _rows(statement)
    if len(rows) > _MAX_UNBROKEN_ROWS:
        return "{\\allowdisplaybreaks\n" + _environment("align*", " \\\\\n".join(rows)) + "}"
    return _environment("equation*", _environment("aligned", " \\\\\n".join(rows)))


def aligned(statement: Statement) -> str:
    """The rows of the display, for a place that is already in math mode."""
    return _environment("aligned", " \\\\\n".join(_rows(statement)))


def _environment(name: str, body: str) -> str:
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _rows(statement: Statement) -> list[str]:
    """All rows start at one margin, and only the continuation of a row is indented."""
    names = {**statement.defines, **statement.where}
    shown = (statement.body, *names.values())
    symbols = (x for part in (*shown, *statement.conditions) for x in part.free_symbols)
    latex = Latex.suited_to(*map(layout_of, symbols))
    rows = _equation(statement.left[1], _RELATIONS[statement.relation], statement.body, latex)
    for place, (name, value) in enumerate(names.items()):
        rows += _equation(_lead(place) + printing.latex(name), "=", value, latex)
    terms = (text for kind, text in _GLOSSARY.items() if any(x.has(kind) for x in shown))
    rows += [_lead(place) + text for place, text in enumerate(terms, len(names))]
    inline = replace(latex, style=Style.INLINE)
    conditions = _conditions(statement, inline)
    beside = [rows[0] + r"\qquad " + row for row in conditions]
    if len(rows) == len(beside) == 1 and width(beside[0]) <= TEXT_WIDTH:
        rows = beside
    else:
        rows += conditions
    rows += _prose(statement.note, inline) + _prose(statement.warning, inline)
    return ["&" + row for row in rows]


def _lead(place: int) -> str:
    return r"\text{and } " if place else r"\text{where } "


def _equation(left: str, relation: str, value: Expr, latex: Latex) -> list[str]:
    front = f"{left} {relation} "
    room = TEXT_WIDTH - max(INDENT, width(front))
    first, *others = lines(pieces(layout_of(value), room, latex), room)
    return continued([front + first, *others])


def _conditions(statement: Statement, latex: Latex) -> list[str]:
    """One clause, "for every integer N, if A, B and C". Only a very long condition is cut."""
    room = TEXT_WIDTH - 2 * INDENT
    groups = [_condition(condition, room, latex) for condition in statement.conditions]
    for place, (group, condition) in enumerate(zip(groups, statement.conditions, strict=True)):
        is_last = place == len(groups) - 1
        lead = "if " if place == 0 else "and " if is_last else ""
        lead += "either " * (place > 0 and isinstance(condition, sympy.Or))
        group[0] = rf"\text{{{lead}}}" * bool(lead) + group[0]
        group[-1] += "" if is_last else r"\ " if place == len(groups) - 2 else r",\ "
    if (start := statement.start) is not None:
        first = pieces(layout_of(sympy.Integer(start)), room - 110, latex)
        first[0] = rf"\text{{for every integer }} {printing.latex(statement.index)} \ge {first[0]}"
        first[-1] += r",\ " * bool(groups)
        groups.insert(0, first)
    parts = [line for group in groups for line in continued(lines(group, TEXT_WIDTH - INDENT))]
    return lines(parts, TEXT_WIDTH) if parts else []


def _condition(condition: Boolean, room: float, latex: Latex) -> list[str]:
    layout = layout_of(condition)
    if isinstance(layout, Chain) and layout.signs[0] == "or":
        first, *others = (_unary(latex.link(part)) for part in layout.parts)
        return [first, *(rf"\text{{ or }} {other}" for other in others)]
    first, *others = pieces(layout, room, latex)
    return [_unary(first), *others]


def _unary(formula: str) -> str:
    """After a word, TeX would space a leading minus as a subtraction."""
    return "{-}" + formula[1:] if formula.startswith("-") else formula


def _prose(prose: Prose, latex: Latex) -> list[str]:
    parts: list[str] = []
    for part in prose:
        if not isinstance(part, str):
            parts += pieces(layout_of(part), TEXT_WIDTH - INDENT, latex)
            continue
        for word in re.findall(r"\S+\s*|\s+", part):
            text = rf"\text{{{text_latex(word)}}}"
            if parts and word[0] in " ,.:":  # what follows a formula stays on its line
                parts[-1] += text
            else:
                parts.append(text)
    return [_merged(line) for line in lines(parts, TEXT_WIDTH)] if parts else []


def _merged(line: str) -> str:
    """Neighbouring words in one \\text."""
    return re.sub(
        r"(?:\\text\{[^{}]*\} ?)+",
        lambda run: r"\text{" + "".join(re.findall(r"\{([^{}]*)\}", run[0])) + "} ",
        line,
    ).rstrip()
