import csv
import io
import re
from html import unescape

import pytest
from markdown_it import MarkdownIt

from swarmshop.experiments.report.table_formats import Column, Table


def table(name, gap=-1 / 3, rows=1):
    columns = [Column("variant", "Variant"), Column("gap", "Mean gap %", "{:.2f}".format)]
    return Table("t", "Title", "A note.", columns, [{"variant": name, "gap": gap}] * rows)


@pytest.mark.parametrize(
    "name", ["a|b", "*a* _b_ `c` ~~d~~", "<b>x</b> &amp;", "![a](b)", "a\\|b\\", "two\nlines"]
)
def test_a_markdown_reader_gets_the_name_back(name):
    html = MarkdownIt().enable(["table", "strikethrough"]).render(table(name).markdown())
    cells = re.findall(r"<td[^>]*>([^<]*)</td>", html)
    assert [unescape(cell) for cell in cells] == [name.replace("\n", " "), "-0.33"]


def test_csv_keeps_numbers_whole_and_formulas_as_text():
    rows = list(csv.reader(io.StringIO(table('=1+1,"a"').csv())))
    assert rows == [["variant", "gap", "format"], ['\'=1+1,"a"', repr(-1 / 3), "1"]]
    assert table("a", gap=None).csv().splitlines()[1] == "a,,1"


def test_latex_runs_nothing_in_a_name():
    lines = table("[a]\\input{b} & 5% $_#\n~").latex().splitlines()
    name = r"{[}a{]}\textbackslash{}input\{b\} \& 5\% \$\_\# \textasciitilde{}"
    assert lines[lines.index(r"\midrule") + 1] == name + r" & $-$0.33 \\"


def test_a_long_latex_table_can_break_across_pages():
    assert r"\begin{tabular}{lr}" in table("a").latex()
    assert r"\begin{longtable}{lr}" in table("a", rows=100).latex()
