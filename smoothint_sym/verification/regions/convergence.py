"""The values of the symbols for which a series of any form converges, as a condition."""

from dataclasses import replace

import sympy
from sympy import Expr, S

from smoothint_sym import printing
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.regions.box import Box, merged, with_index
from smoothint_sym.prover.regions.pointwise import convergence_by_pieces
from smoothint_sym.prover.regions.rules.cuts import pieces
from smoothint_sym.prover.regions.signs import has_value, possible_signs
from smoothint_sym.prover.texts import exact_text
from smoothint_sym.series.family import Family
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import Range

Answer = bool | str | None  # the same for all values, a condition on them, or unknown

_N = sympy.Symbol("N")
_LARGE = 10**6
_MONOTONE_IN_THE_END = (sympy.log, sympy.exp, sympy.gamma, sympy.factorial)


def whole_space(family: Family) -> Box:
    return Box(tuple(map(Range.real_line, family.free_parameters)))


def convergence_condition(family: Family, box: Box, *, absolutely: bool) -> Answer:
    """The answer if it is the same on the whole box, or else the condition; None if unknown."""
    if (parts := _by_pieces(family, box, absolutely)) is not None:
        return _described(_convergent(parts), parts, box)
    with LOCK:
        term = family.formula.symbolic(_N)
    found = _with_rising_factorials(term, box, absolutely)
    return _with_wave(term, box, absolutely) if found is None else found


def _by_pieces(family: Family, box: Box, absolutely: bool) -> list[tuple[Box, bool]] | None:
    """Where no cut suggests itself, as for exp(-t·n²), the box is cut at 0."""
    if (parts := convergence_by_pieces(family.formula, box, absolutely)) is not None:
        return parts
    if len(box.names) != 1 or not box[name := box.names[0]].holds(S.Zero):
        return None
    found = []
    for part in pieces(box, name, S.Zero):
        term, late = _term_on(family, part), with_index(part, _LARGE)
        if has_value(term, late) and -1 not in possible_signs(abs(term) - 1, late):
            found.append((part, False))
        elif (parts := convergence_by_pieces(term, part, absolutely)) is None:
            return None
        else:
            found += parts
    return found


def _term_on(family: Family, part: Box) -> Expression:
    """At a single point the term is read anew, since x^(n - 1), held as xⁿ/x, has a gap at 0."""
    with suppress_undecided(SmoothintError):
        if not part.names:
            return read_family(replace(family, ranges=()), **part.values).formula
    return family.formula


def has_terms(family: Family, box: Box) -> bool:
    """Whether all terms are proved to have values. A factor binomial(a, N) or rf(a, N) has one."""
    with LOCK:
        factors = sympy.Mul.make_args(family.formula.symbolic(_N))
    is_whole = family.first_index >= 0
    parts = (x.args[0] if is_whole and _is_rising(x) else x for x in factors)
    return all(has_value(x, with_index(box, family.first_index)) for x in parts)


def _is_rising(formula: Expr) -> bool:
    is_call = isinstance(formula, sympy.binomial | sympy.rf)
    return is_call and formula.args[1] == _N and not formula.args[0].has(_N)


def _convergent(parts: list[tuple[Box, bool]]) -> list[Box]:
    return [part for part, answer in parts if answer]


def _described(convergent: list[Box], parts: list[tuple[Box, bool]], box: Box) -> bool | str:
    if not convergent or all(answer for _, answer in parts):
        return bool(convergent)
    cases = [_inequalities(part, box) for part in merged(convergent)]
    texts = (" and ".join(case) for case in sorted(cases, key=lambda x: (len(x), x)))
    return _either(*texts)


def _either(*cases: bool | str) -> bool | str:
    """The disjunction, with brackets wherever "and" and "or" meet."""
    texts = [case for case in cases if isinstance(case, str)]
    if True in cases or "" in texts or len(texts) < 2:
        return True in cases or "" in texts or next(iter(texts), False)
    return " or ".join(f"({x})" if " and " in x and " or " not in x else x for x in texts)


def _with_rising_factorials(term: Expr, box: Box, absolutely: bool) -> Answer:
    """For a product with factors rf(u, N) or binomial(a, N) = (-1)^N·rf(-a, N)/N!.

    Each rf(u, N) is a constant times Γ(N + u), unless u is a whole number up to 0. There a factor
    above the bar ends the series.
    """
    model, endings = S.One, []
    for factor in sympy.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if not (_is_rising(base) and power.is_Integer):
            model *= factor
            continue
        start, rest = base.args[0], S.One
        if isinstance(base, sympy.binomial):
            start, rest = -start, (-1) ** _N / sympy.gamma(_N + 1)
        model *= (sympy.gamma(_N + start) * rest) ** power
        endings += [-start] * bool(power > 0)
    if model == term or (parts := convergence_by_pieces(model, box, absolutely)) is None:
        return None
    convergent, wholes = _convergent(parts), []
    for ending in endings:
        if (faces := _faces_that_end(ending, parts, box)) is None:
            wholes.append(f"`{printing.text(ending)}` is one of `0, 1, 2, ...`")
        convergent += [face for face in faces or () if face not in convergent]
    return _either(_described(convergent, parts, box), *wholes)


def _faces_that_end(ending: Expr, parts: list[tuple[Box, bool]], box: Box) -> list[Box] | None:
    """The faces of divergent parts on which ``ending`` is 0, if it is never positive on them."""
    faces = []
    for part in (part for part, answer in parts if not answer):
        if 1 in (signs := possible_signs(ending, part)):
            return None
        if 0 in signs:
            parameter, *others = ending.free_symbols
            if others or ending not in (parameter, -parameter):
                return None
            faces += [part.pinned({parameter.name: S.Zero})] * part[parameter.name].holds(S.Zero)
    return faces


def _with_wave(term: Expr, box: Box, absolutely: bool) -> Answer:
    """Dirichlet's test, for cos(N·t) or sin(N·t) times a size that is monotone in the end."""
    waves = [x for x in sympy.Mul.make_args(term) if isinstance(x, sympy.cos | sympy.sin)]
    if len(waves) != 1 or (turn := waves[0].args[0] / _N).has(_N):
        return None
    size = term / waves[0]
    is_smooth = all(isinstance(x, _MONOTONE_IN_THE_END) for x in size.atoms(sympy.Function))
    ratios = (x.base for x in size.atoms(sympy.Pow) if x.exp.has(_N))
    late = with_index(box, _LARGE)
    if not is_smooth or any(possible_signs(x, late) != {1} for x in (size, *ratios)):
        return None
    # Σ(-1)^N·size converges exactly where the size tends to 0.
    sums, fades = (convergence_by_pieces(x, box) for x in (size, (-1) ** _N * size))
    if sums is None or fades is None:
        return None
    is_summable, tends_to_zero = (_described(_convergent(x), x, box) for x in (sums, fades))
    multiple = f"`{printing.text(turn)}` is"
    if isinstance(waves[0], sympy.sin):
        return _either(
            is_summable if absolutely else tends_to_zero, f"{multiple} a multiple of `π`"
        )
    if absolutely or tends_to_zero is False:
        return is_summable
    cancels = f"{multiple} no multiple of `2·π`"
    if isinstance(tends_to_zero, str):
        cancels = (
            f"({tends_to_zero}) and {cancels}"
            if " or " in tends_to_zero
            else f"{tends_to_zero} and {cancels}"
        )
    return _either(is_summable, cancels)


def _inequalities(part: Box, whole: Box) -> list[str]:
    """What tells the part from the whole, for each side."""
    found = []
    for side in (side for side in part.sides if side != whole[side.name]):
        own = whole[side.name]
        below, above = ("<" if is_open else "<=" for is_open in (side.low_open, side.high_open))
        if side.low == side.high:
            text = f"{side.name} = {exact_text(side.low)}"
        elif (side.high, side.high_open) == (own.high, own.high_open):
            text = f"{side.name} {below.replace('<', '>')} {exact_text(side.low)}"
        elif (side.low, side.low_open) == (own.low, own.low_open):
            text = f"{side.name} {above} {exact_text(side.high)}"
        else:
            text = f"{exact_text(side.low)} {below} {side.name} {above} {exact_text(side.high)}"
        found.append(f"`{text}`")
    return found
