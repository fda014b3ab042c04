"""Excel workbooks. A sheet becomes rows of text, as any other table has."""

import io
import re
import warnings
from typing import Any

from gtnav.base.errors import InputError
from gtnav.base.report import count
from gtnav.graphs.names import whole_as_integer
from gtnav.io.readers import archives
from gtnav.io.readers.document import Document
from gtnav.io.readers.lost_values import MERGED, NOT_CALCULATED

Cells = list[list[str]]

_MOST_ROWS = 2**20  # Excel's own limit.
# openpyxl's streaming reader passes over these, so they are looked for in the XML.
_CONTENT = re.compile(rb"<(\w+:)?(v|is|f)[\s>]")
_FORMULA = re.compile(rb"""<(?:\w+:)?c(\s[^>]*)>\s*<(?:\w+:)?f[\s>/]""")
_MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN_CELLS = re.compile(rb"""<(\w+:)?(row|col)\s[^>]*?hidden=["'](1|true)""")
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def is_workbook(document: Document) -> bool:
    return archives.is_archive(document.content) and "xl/workbook.xml" in archives.members(document)


def read_sheet(workbook: Document, is_network: bool) -> Cells:
    """The cells of the sheet that holds the table, in rows of one length."""
    with workbook.reporting_damage():
        workbook.check_parts(open_part() for open_part in archives.members(workbook).values())
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles.
            rows = _cells(workbook, is_network)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise workbook.error(f"the workbook is damaged: {error}") from None
    used = [column for column, cells in enumerate(zip(*rows, strict=True)) if any(cells)] or [0]
    return [row[used[0] : used[-1] + 1] for row in rows]


def _cells(workbook: Document, is_network: bool) -> Cells:
    import openpyxl

    file = io.BytesIO(workbook.content)
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    names = [s.title for s in book.worksheets if _CONTENT.search(s._get_source().read())]
    hidden = [name for name in names if book[name].sheet_state != "visible"]
    visible = [name for name in names if name not in hidden]
    if not is_network and len(visible) != 1:  # --member is about the network's own file.
        cause = f"it has {count(len(visible), 'visible sheet')} with anything in them"
        raise workbook.error(f"{cause}; save the table as a workbook of its own, or as CSV")
    name = _sheet_name(workbook, names, hidden) if is_network else visible[0]
    workbook.name += f", sheet {name}"
    rows, xml = _saved_values(workbook, book[name]), book[name]._get_source().read()
    _mark_uncalculated(workbook, rows, _FORMULA.findall(xml))
    _spread_merged_cells(workbook, rows, _MERGED_RANGE.findall(xml))
    if _HIDDEN_CELLS.search(xml):
        workbook.notes.append("hidden rows and columns were read like the others")
    return rows


def _sheet_name(workbook: Document, names: list[str], hidden: list[str]) -> str:
    """A hidden sheet is often an old copy, so it is read only if it is asked for."""
    tables = [name for name in names if not archives.is_supplement(name)] or names
    visible = [name for name in tables if name not in hidden]
    if workbook.options.member is None and hidden:
        if not visible:
            raise workbook.error(f"the sheet {tables[0]!r} is hidden; unhide it, or give --member")
        workbook.notes.append(f"the hidden sheet {hidden[0]!r} was not read (see --member)")
    name = archives.choose_member(workbook, names, visible, "sheet")
    workbook.guesses.append(f"the table is the sheet {name}")
    archives.note_vertex_tables(workbook, [other for other in names if other != name])
    return name


def _saved_values(workbook: Document, sheet: Any) -> Cells:
    sheet.reset_dimensions()  # Some programs declare too few rows, and the rest would be lost.
    rows: Cells = []
    size = 0
    for values in sheet.iter_rows(values_only=True):
        workbook.check_size(size := size + len(values))
        rows.append(["" if v is None else str(whole_as_integer(v)).strip() for v in values])
        if len(rows) > _MOST_ROWS:
            raise workbook.error("the workbook is damaged: a sheet has more rows than Excel allows")
    width = max(map(len, rows))
    workbook.check_size(len(rows) * width)
    return [row + [""] * (width - len(row)) for row in rows]


def _mark_uncalculated(workbook: Document, rows: Cells, formulas: list[bytes]) -> None:
    """A program that writes formulas but cannot work them out saves no value, or 0 for each."""
    from openpyxl.utils import coordinate_to_tuple

    cells = {
        coordinate_to_tuple(re.findall(r"""\sr=["'](\w+)""", tag)[0]): bool(
            re.search(r"""t=["']str""", tag)
        )
        for tag in map(bytes.decode, formulas)
    }
    awaits_calculation = _AWAITS_CALCULATION.search(
        archives.members(workbook)["xl/workbook.xml"]().read()
    )
    are_placeholders = awaits_calculation and all(rows[r - 1][c - 1] in ("", "0") for r, c in cells)
    for (row, column), gave_text in cells.items():
        if are_placeholders or not (rows[row - 1][column - 1] or gave_text):
            rows[row - 1][column - 1] = NOT_CALCULATED


def _spread_merged_cells(workbook: Document, rows: Cells, ranges: list[bytes]) -> None:
    """A cell that spans rows holds for each of them. One that spans columns fits only a title."""
    from openpyxl.utils import range_boundaries

    size = 0
    for reference in ranges:
        left, top, right, bottom = range_boundaries(reference.decode())
        spanned = rows[top - 1 : bottom]
        workbook.check_size(size := size + len(spanned) * len(rows[0]))
        value = spanned[0][left - 1 : left] if spanned else []
        for row in spanned if any(value) else ():
            if any(row[: left - 1]) or any(row[right:]):
                row[left - 1 : right] = value + [MERGED] * len(row[left:right])
    if ranges:
        workbook.notes.append("a cell that is merged down rows holds for each of them")
