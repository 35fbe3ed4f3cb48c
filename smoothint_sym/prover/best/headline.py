"""The sentences that state a best constant once it is found."""

from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.best.ends import End
from smoothint_sym.prover.best.exact_forms import rounded_towards, shortest_form
from smoothint_sym.prover.best.wording import listed, places_of
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import BestConstant

_SHORT_FORM = 80  # a longer exact form stays out of the statement and the first line


def short_form(end: End) -> str | None:
    text = None if end.value is None else shortest_form(end.value)
    return text if text is not None and len(text) <= _SHORT_FORM else None


def headline(end: End, best: BestConstant, precision: Precision) -> str:
    """The value, and where it is attained."""
    assert end.value is not None
    shown = [*filter(None, [short_form(end)])]
    digits = str(best.value)
    if best.value.is_exact:
        digits = decimal_text(end.value, precision.count)
    equation = " = ".join([best.name, *shown])
    if [digits] != shown:
        equation += f" {'=' if best.value.is_exact else '≈'} {digits}"
    first, *ties = [place.text() for place in places_of(end)] or [""]
    where = f"attained at {first}" if first else "not attained, but approached as `N → ∞`"
    where += f", tied with {listed(ties)}" if ties else ""
    caveat = " Equality there breaks the strict inequality, so the weak one is proved."
    return f"Best `{equation}`, {where}." + caveat * end.is_open


def remarks(end: End, best: BestConstant, precision: Precision) -> list[Step]:
    """What to mind before using the constant."""
    assert end.value is not None
    notes, name = [], best.name
    if end.is_open:
        notes.append(
            f"No `{name}` is the {best.kind} for the strict inequality: it needs one a little "
            f"{'larger' if end.direction > 0 else 'smaller'} than the best, however little."
        )
    safe = rounded_towards(end.value, end.direction, precision)
    if safe != str(best.value):
        way = "up" if end.direction > 0 else "down"
        notes.append(f"For a decimal that works, round {way}: `{name} = {safe}`.")
    return [Step(note) for note in notes]
