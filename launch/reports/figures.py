"""Matplotlib figures as inline SVG and as files, without pyplot and so without a backend."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from swarmshop.files import replacing

INK, MUTED, GRID, ACCENT = "#1f2933", "#66727f", "#e3e7eb", "#2f6fb3"

# Matplotlib's own font has no Chinese, Japanese or Korean. These fill in, where installed.
_FALLBACKS = ("Noto Sans CJK JP", "WenQuanYi Zen Hei", "Arial Unicode MS", "Microsoft YaHei")
_STYLE = {
    "font.family": ["sans-serif", *sorted({*_FALLBACKS} & {*fontManager.get_font_names()})],
    "font.size": 9.5,
    "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "grid.color": GRID,
    "legend.frameon": False,
    "svg.fonttype": "none",  # text stays text, in the reader's fonts, whatever its script
    "svg.hashsalt": "swarmshop",  # the same figure gives the same bytes
}
_NO_METADATA = {
    "svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    "pdf": {"CreationDate": None},
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@contextmanager
def house_style() -> Iterator[None]:
    """Build and write a report's figures in here. The user's style comes back afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=r"Glyph \d+ .*missing|.*does not support")
        yield


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, sized in inches, that pyplot knows nothing of."""
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: str, limit: int = 60) -> str:
    """A user's text as a label: one line of at most `limit` characters, and never mathematics."""
    line = _UNPRINTABLE.sub(" ", text)
    if len(line) > limit:  # from the middle, since long names tend to differ at their ends
        line = f"{line[: limit // 2]}…{line[len(line) - (limit - 1) // 2 :]}"
    return line.replace("$", r"\$")


def inline_svg(figure: Figure) -> Markup:
    """The figure as an <svg> element for a page."""
    buffer = io.StringIO()
    with house_style():
        figure.savefig(buffer, format="svg", metadata=_NO_METADATA["svg"])
    document = buffer.getvalue()
    # Matplotlib numbers its groups from 1 in every figure, and a page's ids must be unique.
    return Markup(re.sub(r'<g id="[^"]*"', "<g", document[document.index("<svg") :]))


def write_figure(figure: Figure, path: Path, dpi: int = 150) -> None:
    """Write the figure in the format that the suffix names: .png, .svg or .pdf."""
    kind = path.suffix.removeprefix(".")
    with house_style(), replacing(path) as file:
        figure.savefig(file, format=kind, dpi=dpi, metadata=_NO_METADATA.get(kind))
