"""``smoothint eval``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym import limits
from smoothint_sym.cli import extension_options, options, streams
from smoothint_sym.errors import SmoothintError, quoted

if TYPE_CHECKING:
    from smoothint_sym.numeric.value import Value
    from smoothint_sym.series.family import Family

_QUANTITIES = ("a", "S", "tail", "I", "f")


@click.command("eval")
@click.argument("quantity", metavar="QUANTITY|EXPRESSION")
@click.argument("n", metavar="[N]", required=False)
@options.family_options
@options.delta_option
@options.precision_options
@click.option("--t", metavar="X", help="The point t, for f.")
@extension_options.extension_options()
@click.option("--derivative", type=int, metavar="ORDER", help="Differentiate I or f in N.")
@click.option("--t-derivative", type=int, metavar="ORDER", help="Differentiate f in t.")
@click.option("--side", type=click.Choice(["left", "right"]), help="Of a derivative at a kink.")
@click.option("--exact", is_flag=True, help="Print a, S, tail or an expression as a fraction.")
@click.option(
    "--engine",
    type=click.Choice(["arb", "mpmath", "quadrature"]),
    default="arb",
    show_default=True,
    help="The other two compute with mpmath, and must reproduce the certified digits.",
)
@options.format_option("text", "json", "latex")
@options.output_option
def command(
    quantity: Any,
    n: str | None,
    family: "Family",
    delta: str,
    t: str | None,
    kind: str | None,
    sharpness: str | None,
    exact: bool,
    style: str,
    output: Path | None,
    **how: Any,
) -> None:
    """Print one number, correctly rounded.

    a is the coefficient, S the partial sum, tail the sum over n > N, I the integral and f the
    sum of bumps at --t. N may be written 10^18 or 1e18, and inf gives the limit. With
    --extension, I and f take any real N >= 0.

    Any other text is an expression, such as total, "zeta(3)", "sum(1/k^2, k=1..inf)" or
    "limit((1+1/n)^n, n, inf)". If it holds N, the value of N follows it.
    """
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.language.quantity_names import short_name
    from smoothint_sym.numeric import evaluate
    from smoothint_sym.output import numbers

    how = {name: value for name, value in how.items() if value is not None}
    quantity = short_name(quantity) if short_name(quantity) in _QUANTITIES else quantity
    if quantity == "total" and n is None:
        quantity, n = "S", "inf"
    _check_options(quantity, t, kind, {*how, *(["sharpness"] if sharpness is not None else [])})
    if quantity not in _QUANTITIES:
        streams.emit(_expression_text(quantity, n, family, delta, exact, style, **how), output)
        return
    if n is None:
        raise SmoothintError(f"{quantity} needs N, as in: eval {quantity} 10")
    if spare := [side.name for side in family.ranges if side.low == side.high]:
        raise SmoothintError(f"the family has no parameter {quoted(spare[0])}")
    code = Encoding(family, delta)
    if exact:
        streams.emit(
            numbers.fraction_text(evaluate.exact_value(family, quantity, n), style), output
        )
        return
    value: Value
    if quantity in ("I", "f"):
        if kind is None:
            _require_whole(n, family.first_index)
        if kind is not None or "t_derivative" in how:  # at a whole N, linear is the discrete map
            if how["engine"] == "quadrature":
                raise SmoothintError("--engine quadrature takes no --extension and no derivative")
            extension = code.extension(kind or "linear", sharpness)
            value = extension.integral(n, **how) if t is None else extension.f(n, t, **how)
        else:
            value = code.integral(n, **how) if t is None else code.f(n, t, **how)
    else:
        functions = {"a": evaluate.coefficient, "S": evaluate.partial_sum, "tail": evaluate.tail}
        value = functions[quantity](family, n, **how)
    streams.emit(numbers.value_text(value, style), output)


def _expression_text(
    text: str,
    n: str | None,
    family: "Family",
    delta: str,
    exact: bool,
    style: str,
    engine: str,
    **precision: int,
) -> str:
    from smoothint_sym.encoding.vocabulary import read_point, vocabulary_of
    from smoothint_sym.language import inputs
    from smoothint_sym.numeric.evaluate import fraction_of
    from smoothint_sym.numeric.rounding import precision_of
    from smoothint_sym.numeric.value import certify
    from smoothint_sym.output import numbers
    from smoothint_sym.prover.checker.values import value_of

    if engine != "arb":
        raise SmoothintError(f"--engine {engine} takes a, S, tail, I or f, not an expression")
    index = None if n is None else inputs.index(n, minimum=-limits.MAX_EARLY_TERMS)
    number = value_of(text, vocabulary_of(*read_point(family, delta)), index)
    if exact:
        assert number.exact is not None
        return numbers.fraction_text(fraction_of(number.exact()), style)
    return numbers.value_text(certify(number, precision_of(**precision)), style)


def _check_options(quantity: str, t: str | None, kind: str | None, given: set[str]) -> None:
    if (t is None) == (quantity == "f"):
        raise SmoothintError("f needs --t, and only f takes it")
    if "t_derivative" in given and quantity != "f":
        raise SmoothintError("only f takes --t-derivative")
    if kind is not None and quantity not in ("I", "f"):
        raise SmoothintError("only I and f take --extension")
    if kind is None and (extra := sorted(given & {"sharpness", "derivative", "side"})):
        raise SmoothintError(f"--{extra[0]} needs --extension")
    if "side" in given and "derivative" not in given:
        raise SmoothintError("--side needs --derivative")


def _require_whole(n: str, first_index: int) -> None:
    from smoothint_sym.exact.zero import sign, simplified
    from smoothint_sym.language import inputs

    try:
        number = simplified(inputs.exact(n, "N"))
    except SmoothintError:  # inf, or an error that the evaluation words itself
        return
    if not number.is_Integer and sign(number - first_index + 1) > 0:
        raise SmoothintError(
            f"N must be a whole number, not {quoted(n.strip())}: for real N, choose an --extension"
        )
