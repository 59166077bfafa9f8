"""The rows of an SPSS file."""

import io
from pathlib import Path

from mirpy.tables import headers
from mirpy.tables.names import EXTENSION
from mirpy.tables.rows import Rows, check_size, frame_rows
from operators.limits import MAX_TABLE_CELLS


def read_spss(path: Path, data: bytes, encoding: str | None) -> Rows:
    """Values that the file declares missing are. Coded clips and scales go by their labels."""
    import pyreadstat

    _, meta = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True, encoding=encoding)
    check_size(path, cells=(meta.number_rows or 0) * meta.number_columns)
    most = MAX_TABLE_CELLS // meta.number_columns + 1  # a file need not state its rows
    frame, meta = pyreadstat.read_sav(io.BytesIO(data), encoding=encoding, row_limit=most)
    check_size(path, cells=frame.size)
    for name, labels in meta.variable_value_labels.items():
        are_clips = headers.names_clips(name) or any(map(EXTENSION.search, labels.values()))
        are_names = are_clips or headers.matching(headers.SCALE, [name])
        if are_names and frame[name].dropna().isin(list(labels)).all():
            if headers.names_clips(f"{name} code"):
                frame[f"{name} code"] = frame[name]
            frame[name] = frame[name].map(labels)
    rows = frame_rows(frame)
    rows.labels = {name: text for name, text in meta.column_names_to_labels.items() if text}
    return rows
