"""Splitting a term into a difference G(n) - G(n + 1) and parts that do not telescope."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr, S

from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.series.algebra.form import Form, Kind, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import INDEX, Unsuited

MAX_STEPS = 40  # between parts that are shifts of each other
_MAX_WAVE_DEGREE = 6  # beyond it the constants in sin θ and cos θ grow too long


class Split(NamedTuple):
    """A term as G(n) - G(n + 1) + Σ rest, where G is the ``antidifference``."""

    antidifference: Form
    rest: list[Form]


def split(form: Form) -> Split:
    """Parts that are shifts of each other are moved to the furthest one, where they may cancel.

    Moving up rather than down never meets a pole or leaves a domain.
    """
    plain = Form(part for part in form if not part[0].powers)
    polynomials = Form((shape, RationalFunction(f.top // f.bottom)) for shape, f in plain)
    classes: dict[object, list[tuple[int, Form]]] = defaultdict(list)
    for key, offset, part in _parts(form):
        classes[key].append((offset, part))
    whole, rest = polynomial_antidifference(polynomials), []
    for members in classes.values():
        members.sort(key=lambda member: member[0])
        at, carried = members[0]
        for offset, part in members[1:]:
            if offset - members[0][0] > MAX_STEPS:
                rest.append(part)
                continue
            for _ in range(offset - at):
                whole, carried = whole + carried, carried.shifted(1)
            at, carried = offset, carried + part
        rest += [Form([part]) for part in carried]
    return Split(whole, rest)


def _parts(form: Form) -> Iterator[tuple[object, int, Form]]:
    """Each part but the polynomial ones, with its class under shifts and its place in that."""
    for shape, function in form:
        offsets = [atom.of.offset for atom, _ in shape.powers if atom.kind != Kind.GAMMA]
        if shape.powers:
            offset = min(offsets, default=0)
            key = shape.with_atoms_shifted(-offset)._replace(wave=Wave(shape.wave.turn))
            yield key, offset, Form.of(function, shape)
            continue
        for top, factor, k in function.partial_fractions():
            kin = (shape.ratio, shape.wave.turn, factor.shifted(-factor.offset), k)
            yield kin, factor.offset, Form.of(RationalFunction(top, {factor: k}), shape)


def polynomial_antidifference(form: Form) -> Form:
    """G for polynomials times zⁿ and waves, found from the highest power down."""
    found = Form()
    while form:
        shape, function = max(form, key=lambda part: part[1].degree)
        degree = function.degree
        if shape.z is None and degree > _MAX_WAVE_DEGREE:
            raise Unsuited
        is_flat = shape == Shape()  # there the difference lowers the degree
        waves = [shape.wave] if shape.z is not None else _both(shape.wave)
        shapes = [shape._replace(wave=wave) for wave in waves]
        trials = [Form.of(RationalFunction(INDEX ** (degree + is_flat)), s) for s in shapes]
        image = trials[0].difference()
        x, y = _leading(form, shapes, degree)
        p, q = _leading(image, shapes, degree)
        if len(trials) == 1:
            step = trials[0].scaled(x / p)
        else:  # the difference acts on (cos, sin) as multiplication by p + iq
            norm = p * p + q * q
            step = trials[0].scaled((x * p + y * q) / norm) + trials[1].scaled(
                (y * p - x * q) / norm
            )
        found, form = found + step, form - step.difference()
    return found


def _both(wave: Wave) -> list[Wave]:
    return [Wave(wave.turn), Wave(wave.turn, True)]


def _leading(form: Form, shapes: list[Shape], degree: int) -> list[Expr]:
    found = [form.parts[shape].top[degree] if shape in form.parts else S.Zero for shape in shapes]
    return [*found, S.Zero][:2]
