"""Rows of a delimited text file, whatever separates its cells."""

import csv
import io
import re
from typing import NamedTuple

from lifecycle.errors import InputError

_DELIMITERS = ("\t", ";", "|", ",")
_SAMPLE_LINES = 200


class Row(NamedTuple):
    """A line's number and its trimmed cells."""

    line: int
    cells: list[str]


def _delimiter(text: str) -> str | None:
    """The first separator that most lines have. Commas come last, as they may be decimal marks."""
    if declared := re.match(r'"?sep=(.)', text, re.IGNORECASE):
        return declared[1]
    lines = [line.strip(" ") for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    lines = [re.sub(r'"[^"]*"', "", line).rstrip("\t") for line in lines if line.strip()]
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            return delimiter
    return None


def split_rows(text: str, name: object) -> list[Row]:
    """The rows that hold anything. Without a separator, cells are split at spaces."""
    delimiter = _delimiter(text)
    if delimiter is None:
        rows = [Row(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(
                f"{name}, line {reader.line_num}: {error}. Look for an unclosed quote."
            ) from None
    return [row for row in rows if any(row.cells)]
