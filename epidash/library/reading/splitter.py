"""Splits a large, well-formed text as the csv module would, in a tenth of the time.

The csv module and pandas make a Python string of every cell. This makes one of each distinct cell.
"""

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Whole
from epidash.core.compiled import compiled

QUOTE, SPACE, RETURN, NEWLINE = b'" \r\n'
FULL, MALFORMED = -1, -2
Bytes = NDArray[np.uint8]


def split_quickly(
    text: str, separator: str, slots: int = 2**19
) -> tuple[Whole, Whole, list[str]] | None:
    """Every cell's code, each row's length, and the codes' texts. None if a quote is astray."""
    content = text.encode() + b"\n" * (not text.endswith(("\n", "\r")))
    data = np.frombuffer(content, np.uint8)
    cells, lengths = (
        np.empty(len(data), np.int32),
        np.empty(len(data), np.int32),
    )  # mostly untouched
    while True:
        spans = np.zeros((slots // 2, 2), np.int32)
        distinct, count, rows = _scan(data, ord(separator), cells, lengths, spans)
        if distinct != FULL:
            break
        slots *= 8
    if distinct == MALFORMED:
        return None
    starts, ends = spans[:distinct].T.tolist()
    texts = [content[start:end].decode() for start, end in zip(starts, ends, strict=True)]
    if b'"' in content:
        texts = [cell[1:-1].replace('""', '"') if cell.startswith('"') else cell for cell in texts]
    return cells[:count], lengths[:rows], texts


@compiled
def _scan(
    data: Bytes, separator: int, cells: Whole, lengths: Whole, spans: Whole
) -> tuple[int, int, int]:
    """Fill the arrays, and count distinct cells, cells and rows. The data end in a line break."""
    table = np.zeros(2 * len(spans), np.int32)  # open addressing, never more than half full
    at, distinct, count, rows, row_start = 0, 1, 0, 0, 0
    while at < len(data):
        while data[at] == SPACE:
            at += 1
        start, digest, inside = at, 0, False
        is_quoted = data[at] == QUOTE
        while inside or (data[at] != separator and data[at] != NEWLINE and data[at] != RETURN):
            if is_quoted:
                if (data[at] != QUOTE and not inside) or at + 1 == len(data):
                    return MALFORMED, 0, 0
                inside ^= data[at] == QUOTE
            digest = (digest ^ data[at]) * 1099511628211
            at += 1
        code, size = 0, at - start
        slot = (digest * 6364136223846793005 >> 32) & (len(table) - 1)
        while size:
            code = table[slot]
            if not code:
                if distinct == len(spans):
                    return FULL, 0, 0
                code = table[slot] = distinct
                spans[code, 0], spans[code, 1] = start, at
                distinct += 1
            first, same = spans[code, 0], 0
            if spans[code, 1] - first == size:
                while same < size and data[first + same] == data[start + same]:
                    same += 1
            if same == size:
                break
            slot = (slot + 1) & (len(table) - 1)
        cells[count] = code
        count += 1
        if data[at] != separator:
            lengths[rows], rows, row_start = count - row_start, rows + 1, count
            at += data[at] == RETURN and at + 1 < len(data) and data[at + 1] == NEWLINE
        at += 1
    return distinct, count, rows
