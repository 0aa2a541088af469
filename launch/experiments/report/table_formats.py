"""A table, and how it reads as CSV, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from swarmshop.formats.cells.escaping import to_cell

FORMAT = 1
UNDEFINED = "–"

_LONGEST_FLOAT = 40  # rows; a longer LaTeX table breaks across pages
_WIDEST_NAME = 28  # characters; a longer one wraps in LaTeX
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$@:#]|(?<=www)\.")
_LATEX = str.maketrans(
    {character: rf"\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*`"}  # \\[ and \\* are commands, !` is ¡
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        ",": r",\allowbreak{}",
        "-": "-{}",
        UNDEFINED: "--",
    }
)


class Column(NamedTuple):
    key: str  # in a row, and in the CSV header
    heading: str
    show: Callable[[Any], str] | None = None  # how to print a number; None for text


class Entry(NamedTuple):
    text: str
    is_number: bool
    is_bold: bool


@dataclass
class Table:
    name: str  # of its files
    title: str
    note: str
    columns: list[Column]
    rows: list[dict[str, Any]]  # a row's "bold" lists the keys to stress

    def entries(self, most: int | None = None) -> Iterator[list[Entry]]:
        for row in self.rows[:most]:
            yield [
                Entry(_shown(row[key], show), show is not None, key in row.get("bold", ()))
                for key, _, show in self.columns
            ]

    def csv(self) -> str:
        """Numbers in full precision, and an empty cell where one is not defined."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow([*(column.key for column in self.columns), "format"])
        for row in self.rows:
            values = (row[column.key] for column in self.columns)
            writer.writerow([*(to_cell(v) if isinstance(v, str) else v for v in values), FORMAT])
        return text.getvalue()

    def markdown(self) -> str:
        rows = [
            [column.heading for column in self.columns],
            ["---:" if column.show else ":---" for column in self.columns],
            *(_marked_up(row, _markdown, "**{}**") for row in self.entries()),
        ]
        lines = [f"| {' | '.join(row)} |" for row in rows]
        head = f"<!-- swarmshop table, format {FORMAT} -->"
        return "\n".join([head, "", *lines, "", f"{self.title}. {_markdown(self.note)}", ""])

    def latex(self) -> str:
        """A bare tabular or longtable: the caption and the label are the author's."""
        is_long = len(self.rows) > _LONGEST_FLOAT
        kind, packages = ("longtable", ",longtable") if is_long else ("tabular", "")
        body = (_marked_up(row, _latex, r"\textbf{{{}}}") for row in self.entries())
        lines = [
            rf"% swarmshop table, format {FORMAT}. Needs \usepackage{{array,booktabs{packages}}}.",
            f"% {self.title}. {_UNPRINTABLE.sub(' ', self.note)}",
            rf"\begin{{{kind}}}{{{''.join(map(self._alignment, self.columns))}}}",
            r"\toprule",
            " & ".join(map(_latex_heading, self.columns)) + r" \\",
            r"\midrule\endhead" if is_long else r"\midrule",
            *(" & ".join(row) + r" \\" for row in body),
            r"\bottomrule",
            rf"\end{{{kind}}}",
        ]
        return "\n".join(lines) + "\n"

    def _alignment(self, column: Column) -> str:
        if column.show:
            return "r"
        if all(len(row[column.key]) <= _WIDEST_NAME for row in self.rows):
            return "l"
        return r">{\raggedright\arraybackslash}p{12em}"


def _shown(value: Any, show: Callable[[Any], str] | None) -> str:
    if value is None:
        return UNDEFINED
    return show(value) if show else _UNPRINTABLE.sub(" ", value)


def _marked_up(row: Iterable[Entry], escape: Callable[[str], str], bold: str) -> list[str]:
    return [(bold if entry.is_bold else "{}").format(escape(entry.text)) for entry in row]


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _UNPRINTABLE.sub(" ", text))


def _latex(text: str) -> str:
    if re.fullmatch(r"[+-]?[\d,.]+", text):
        return text.replace("-", "$-$")
    return text.translate(_LATEX)


def _latex_heading(column: Column) -> str:
    """On two lines where it has several words, to keep the table within a page's width."""
    first, _, rest = column.heading.partition(" ")
    if not (rest and column.show):
        return _latex(column.heading)
    return rf"\shortstack[r]{{{_latex(first)}\strut\\{_latex(rest)}\strut}}"
