"""A matplotlib figure as a LaTeX picture, which needs no other file and no drawing package.

Paths become PDF operators in \\pdfliteral. Text is left to LaTeX, so it has the document's fonts.
"""

import re
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Transform

from smoothint_sym.printing.markup import text_latex

_JOINS = {"miter": 0, "round": 1, "bevel": 2}
_CAPS = {"butt": 0, "round": 1, "projecting": 2}
_OPERATORS = {Path.MOVETO: "m", Path.LINETO: "l", Path.CURVE4: "c"}
_SEGMENTS_A_LINE = 6


def picture(figure: Figure) -> str:
    """Opaque paths and single lines of text are drawn, which is all that our figures hold."""
    figure.set_dpi(72)  # so that a pixel is PDF's unit
    figure.set_frameon(False)
    renderer = _Renderer(*figure.bbox.size)
    _Canvas(figure, renderer)
    figure.draw(renderer)
    return "\n".join(
        [
            r"\setlength{\unitlength}{1bp}%",
            rf"\begin{{picture}}({_numbers(*renderer.size, between=',')})",
            r"\put(0,0){\pdfliteral{",
            *renderer.paths,
            "}}",
            *renderer.texts,
            r"\end{picture}",
        ]
    )


class _Renderer(RendererBase):
    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.size = width, height
        self.paths: list[str] = []
        self.texts: list[str] = []

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.size

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        fills = rgbFace is not None and (len(rgbFace) == 3 or rgbFace[3] > 0)
        strokes = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        # A curve may run far off the page, beyond the numbers that PDF readers accept.
        outline = _outline(path, transform, None if fills else (0, 0, *self.size))
        if not outline or not (fills or strokes):
            return
        state = ["q"]
        if (clip := gc.get_clip_rectangle()) is not None:
            state.append(f"{_numbers(*clip.bounds)} re W n")
        if fills:
            state.append(f"{_numbers(*rgbFace[:3])} rg")
        # Without an edge in their own colour, the cells of a heat map show seams.
        state.append(_pen(gc) if strokes else f"{_numbers(*rgbFace[:3])} RG 0.5 w")
        self.paths.append(f"{' '.join(state)} {outline} {'B' if fills else 'S'} Q")

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        width = self.get_text_width_height_descent(s, prop, ismath)[0]
        side = mtext.get_horizontalalignment()[0] if mtext else "l"
        font = r"\small" if prop.get_size_in_points() >= 10 else r"\footnotesize"
        box = rf"\smash{{\rlap{{\makebox[{width:.1f}bp][{side}]{{{font} {_latex(s)}}}}}}}"
        turned = rf"\rotatebox{{{angle:g}}}{{{box}}}" if angle else box
        self.texts.append(rf"\put({_numbers(x, y, between=',')}){{{turned}}}")


class _Canvas(FigureCanvasBase):
    """Hands the renderer to the layout engine, which would otherwise measure with another."""

    def __init__(self, figure: Figure, renderer: _Renderer) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> _Renderer:
        return self._renderer


def _outline(path: Path, transform: Transform, clip: Any) -> str:
    segments = [
        "h" if code == Path.CLOSEPOLY else f"{_numbers(*points)} {_OPERATORS[code]}"
        for points, code in path.iter_segments(transform, clip=clip)
    ]
    starts = range(0, len(segments), _SEGMENTS_A_LINE)
    return "\n".join(" ".join(segments[k : k + _SEGMENTS_A_LINE]) for k in starts)


def _pen(gc: GraphicsContextBase) -> str:
    offset, dashes = gc.get_dashes()
    pattern = "" if dashes is None else f" [{_numbers(*np.asarray(dashes))}] {_numbers(offset)} d"
    ends = f"{_CAPS[gc.get_capstyle()]} J {_JOINS[gc.get_joinstyle()]} j"
    return f"{_numbers(*gc.get_rgb()[:3])} RG {_numbers(gc.get_linewidth())} w {ends}{pattern}"


def _numbers(*values: float, between: str = " ") -> str:
    return between.join(f"{value:.2f}".rstrip("0").removesuffix(".") for value in values)


def _latex(label: str) -> str:
    """What stands between dollar signs is ours or a tick's; a tick's number goes there too."""
    if re.fullmatch(r"[-+−\d.e]+", label):
        label = "$" + re.sub(r"e([-−]?\d+)", r"\\times 10^{\1}", label).replace("−", "-") + "$"
    return "".join(
        "$" + piece.replace(r"\mathdefault", "") + "$" if k % 2 else text_latex(piece)
        for k, piece in enumerate(label.split("$"))
    )
