import io
import zipfile

import pytest
import xlsxwriter
import xlwt

_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)


def _packed(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture(scope="session")
def rewritten():
    """A workbook in which the text of the parts with this word in their names is changed."""

    def of(data, word, change):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            parts = {name: book.read(name).decode() for name in book.namelist()}
        return _packed({name: change(xml) if word in name else xml for name, xml in parts.items()})

    return of


@pytest.fixture(scope="session")
def xlsx():
    """A workbook from rows. A cell is a value, or a value and its number format."""

    def of(rows):
        with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, format = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(
                        row, column, value, format and book.add_format({"num_format": format})
                    )
        return buffer.getvalue()

    return of


@pytest.fixture(scope="session")
def xls():
    def of(rows):
        sheet = (book := xlwt.Workbook()).add_sheet("Plan")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                value, format = cell if isinstance(cell, tuple) else (cell, None)
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=format))
        book.save(buffer := io.BytesIO())
        return buffer.getvalue()

    return of


@pytest.fixture(scope="session")
def ods():
    """A cell is text, or its type, its value and the text that is shown."""

    def cell(content):
        kind, value, shown = content if isinstance(content, tuple) else ("string", content, content)
        key = "value" if kind == "float" else f"{kind}-value"
        typed = f'office:value-type="{kind}" office:{key}="{value}"'
        return f"<table:table-cell {typed}><text:p>{shown}</text:p></table:table-cell>"

    def of(rows):
        body = "".join(f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows)
        table = f'<table:table table:name="Plan"><table:table-column/>{body}</table:table>'
        return _packed({"content.xml": f"<office:document {_SPACES}>{table}</office:document>"})

    return of
