"""The sheets of a workbook, as rows of text: .xlsx, .xls and .ods."""

import io
import warnings
import zipfile

from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import check_bytes, check_cells
from swarmshop.formats.cells.workbook import ods, xls
from swarmshop.formats.errors import CUT_SHORT
from swarmshop.solver.errors import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 10_000
# Workbooks shrink to about a tenth. One that swells far more was not written by a spreadsheet.
_MAX_SWELLING = 200


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(data: bytes, *, legacy: bool = False) -> list[Sheet]:
    """The sheets that hold anything. A formula stands for the value that was saved with it.

    With `legacy`, cells are as version 0.1 saw them: without merging and number formats.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not known
            if data.startswith(_COMPOUND):
                grids = xls.grids(data)
            elif "content.xml" in (parts := _unpacked(data)):
                grids = ods.grids(parts["content.xml"])
            else:
                from swarmshop.formats.cells.workbook import xlsx  # openpyxl is slow to import

                grids = xlsx.grids(parts, legacy=legacy)
            sheets, cells = [], 0
            for grid in grids:
                check_cells(cells := cells + grid.size)
                sheets.append(grid.sheet())
            return [sheet for sheet in sheets if sheet.rows]
    except InputError:
        raise
    except Exception:  # the libraries meet a damaged file with errors of every kind
        hint = "Save it again as .xlsx or CSV."
        if data.startswith(_COMPOUND):
            raise InputError(f"this workbook is damaged, or has a password. {hint}") from None
        whole = b"PK\x05\x06" in data[-70_000:]
        raise InputError(f"this workbook is damaged. {hint if whole else CUT_SHORT}") from None


def _unpacked(data: bytes) -> dict[str, bytes]:
    """The parts of the archive, none larger than it claims."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part.filename: part for part in archive.infolist()}
        size = sum(part.file_size for part in parts.values())
        check_bytes(size)
        if len(parts) > _MAX_PARTS or size > max(2**23, _MAX_SWELLING * len(data)):
            raise InputError(f"it unpacks to {size:,} bytes, past the limit for a file this small.")
        methods = {part.compress_type for part in parts.values()}
        usual = methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
        if not usual or not any(name.endswith(("workbook.xml", "content.xml")) for name in parts):
            raise InputError("this archive is not a workbook. Unpack it, or save it as .xlsx.")
        contents = {}
        for name, part in parts.items():
            with archive.open(part) as file:
                contents[name] = file.read(part.file_size)
        return contents
