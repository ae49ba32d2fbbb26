"""How much the reader takes. Each is far above real use: see docs/market-files.md."""

MOST_FILE_BYTES = 2**30
MOST_UNPACKED_BYTES = 2**30
MOST_UNPACKED_WORKBOOK_BYTES = 2**28
MOST_ROWS = 20_000_000
MOST_COLUMNS = 1000
# From A1 to a sheet's furthest cell, since the empty ones between take memory too.
MOST_WORKBOOK_CELLS = 10_000_000
MOST_XML_DEPTH = 20


def megabytes(count: int) -> str:
    return f"{count // 2**20:,} MB"
