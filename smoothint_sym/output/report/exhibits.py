"""The formulas, the table and the figures of a report."""

import re
from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.output import plots
from smoothint_sym.output.plots.canvas import new_axes
from smoothint_sym.output.plots.saving import default_style
from smoothint_sym.output.report.picture import picture
from smoothint_sym.output.report.subject import Subject
from smoothint_sym.output.table import table as table_of
from smoothint_sym.printing.markup import as_latex
from smoothint_sym.symbolic import catalogue
from smoothint_sym.verification.numbering import renumbered

_DIGITS = 10
_FAR_ROWS = (100, 1000, 10**6)
_FIGURE_WIDTH = 6.0  # inches, of the 6.3 between the margins

# By name in the catalogue: what it is called when it is left out, and the words that lead to it.
_FORMULAS = {
    "partial-sum": ("the partial sum", "The partial sum is"),
    "total": ("the total", "The whole series sums to"),
    "integral": ("the integral", "The code of `N` is `δ·√(2π)·S(N)`, that is"),
    "asymptotic": ("the expansion", "For large `N` the partial sum has the expansion"),
    "asymptotic-error": (
        "the expansion's error",
        "The error of the expansion is bounded by",
    ),
    "geometric-bound": ("the paper's bound", "The paper's bound on the tail (§4.1) reads"),
    "remainder-bound": ("the upper bound on the tail", "A proved upper bound on the tail is"),
    "remainder-lower-bound": ("the lower bound on the tail", "A proved lower bound is"),
    "extension": ("the linear map", "For real `N`, the linear map of §8 is"),
    "local-inverse": (
        "the local inverse",
        "On a segment `[k, k+1]` that is known beforehand, `N` follows from `y = I(N)` by",
    ),
}
# By the pattern of LaTeX that shows a function is used.
_NOTATION = {
    r"\\Phi": r"$\Phi(z, s, a) = \sum_{j \ge 0} z^j/(j + a)^s$ is the Lerch transcendent.",
    r"\\psi": r"$\psi$ is the digamma function.",
    r"\{Li\}": r"$\operatorname{Li}_s(z) = \sum_{n \ge 1} z^n/n^s$ is the polylogarithm.",
    r"\\zeta": r"$\zeta(s)$ and $\zeta(s, a)$ are the zeta functions of Riemann and Hurwitz.",
    r"\\eta": r"$\eta(s) = -\operatorname{Li}_s(-1)$ is Dirichlet's eta function.",
    r"\\gamma_\{\\mathrm": r"$\gamma_{\mathrm{E}}$ is Euler's constant.",
    r"\\gamma_\{\d": r"$\gamma_k$ is a Stieltjes constant.",
    r"(?<![\\a-zA-Z])G(?![a-z])": "$G$ is Catalan's constant.",
    r"\}F_": "${}_pF_q$ is the generalised hypergeometric function.",
    "H_": r"$H_N^{(s)} = \sum_{n=1}^{N} n^{-s}$ is a harmonic number, and $H_N = H_N^{(1)}$.",
}
_CAPTIONS = {
    "decay": "The size of the tail on logarithmic axes, with the bound of §4.1 and the proved "
    "bounds of this report. A proved bound is drawn where it applies and is positive.",
    "noise": "The probability that each decoder returns `N`, for `N` uniform in the range shown "
    "and noise uniform between `-ν` and `ν`. It is computed from the distances between the codes, "
    "not sampled. The threshold rule of §5.1 reads no value, so it is right for at most one `N`.",
    "bumps": "The function `f_#5(t)`, which encodes `N = #5` (§7.1).",
    "integral": "The codes `I(N)` (§7.1).",
    "partial_sums": "The partial sums `S(N)` (§7.2).",
    "extension": "`I` for real `N`: the linear map and the logistic one (§8). At a whole `N` the "
    "logistic map counts bump `N` by half.",
    "heatmap": "The integral `I(N_1, N_2) = I(N_1)·I(N_2)` of a pair (§10.2). It is symmetric, "
    "so it does not tell the order of the pair.",
}


def formulas(subject: Subject) -> str:
    records, parts = catalogue.formulas(subject.code.family, subject.code.delta), []
    for name, (part, lead) in _FORMULAS.items():
        options = {"C": subject.C, "rho": subject.rho} if name == "geometric-bound" else {}
        with subject.unless_absent(part):
            parts.append(f"{as_latex(lead)}\n{records.get(name, **options).latex(equation=True)}")
    body = "\n".join(parts)
    notation = " ".join(text for pattern, text in _NOTATION.items() if re.search(pattern, body))
    return "\n".join([r"\clearpage", r"\section{Formulas}", notation, "", body])


def table(subject: Subject) -> str:
    code = subject.code
    columns = ["a", "S", "I"]
    near = range(code.family.first_index, code.family.first_index + PAPER_TABLE)
    with subject.unless_absent("the table"):
        rows = table_of(
            code.family,
            [*near, *(n for n in _FAR_ROWS if n > near[-1])],
            _DIGITS,
            columns=columns,
            delta=code.delta,
        ).render("latex")
        lead = f"Every entry is correctly rounded to {_DIGITS} significant digits."
        centred = rows if "{longtable}{" in rows else f"\\begin{{center}}\n{rows}\\end{{center}}"
        return f"\\clearpage\n\\section{{Values}}\n{lead}\n\n{{\\small\n{centred}\\par}}"
    return ""


def figures(subject: Subject) -> str:
    parts = []
    for name, caption in _CAPTIONS.items():
        with subject.unless_absent(f"the {name.replace('_', '-')} figure"):
            drawing = _drawn(
                _plot(subject, name), 3.3 if name in ("decay", "noise", "heatmap") else 2.5
            )
            text = as_latex(renumbered(caption, subject.code.family.first_index))
            parts.append(
                "\\begin{minipage}{\\textwidth}\\centering\n"
                f"{drawing}\n\\captionof{{figure}}{{{text}}}\n"
                "\\end{minipage}\\par\\medskip"
            )
    return "\n\n".join([r"\section{Figures}", *parts]) if parts else ""


def _plot(subject: Subject, name: str) -> Callable[..., Axes]:
    own = {"decay": {"C": subject.C, "rho": subject.rho}, "partial_sums": {}}
    options = own.get(name, {"delta": subject.code.delta})
    return partial(getattr(plots, name), subject.code.family, **options)


def _drawn(plot: Callable[..., Axes], height: float) -> str:
    with default_style():
        ax = plot(ax=new_axes((_FIGURE_WIDTH, height)))
        ax.set_title("")  # the first page names the family
        assert isinstance(ax.figure, Figure)
        return picture(ax.figure)
