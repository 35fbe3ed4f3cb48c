"""The options that choose an extension to real N."""

from collections.abc import Callable

import click

from smoothint_sym.cli.options import Callback

KINDS = ("linear", "logistic", "gaussian", "smoothstep", "interpolating")


def extension_options(default: str | None = None) -> Callable[[Callback], Callback]:
    """``--extension``, passed as ``kind``, and ``--sharpness``."""
    kind = click.option(
        "--extension",
        "kind",
        type=click.Choice(KINDS, case_sensitive=False),
        default=default,
        show_default=True,
        help="How I and f continue to real N.",
    )
    sharpness = click.option(
        "--sharpness",
        metavar="K",
        help="Of the transition.  [default: 10 for logistic and gaussian, else 1]",
    )
    return lambda callback: kind(sharpness(callback))
