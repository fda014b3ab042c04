"""polars and Arrow frames, and Parquet files. pyarrow turns each into a pandas frame."""

import re
from importlib.util import find_spec
from typing import Any

from gtnav.base.errors import InputError
from gtnav.io.readers.document import Document
from gtnav.io.readers.source import is_a

_NEEDS_PYARROW = "needs pyarrow; get it with `conda install -c conda-forge pyarrow` (pip in a venv)"


def is_columnar(given: Any) -> bool:
    is_polars = is_a(given, "polars", "DataFrame") or is_a(given, "polars", "LazyFrame")
    return is_polars or is_a(given, "pyarrow", "Table") or is_a(given, "pyarrow", "RecordBatch")


def as_pandas(given: Any) -> Any:
    """Anything but such a frame is left as it is."""
    if not is_columnar(given):
        return given
    if not find_spec("pyarrow"):
        raise InputError(f"reading a polars frame {_NEEDS_PYARROW}")
    frame = (given.collect() if is_a(given, "polars", "LazyFrame") else given).to_pandas()
    are_made_up = all(re.fullmatch(r"(column_|f)\d+", str(name)) for name in frame.columns)
    return frame.set_axis(range(frame.shape[1]), axis=1) if are_made_up else frame


def is_parquet(document: Document) -> bool:
    return document.content.startswith(b"PAR1") and b"\0" in document.content  # PAR1 is a gene too.


def parquet_frame(document: Document) -> Any:
    if not find_spec("pyarrow"):
        raise document.error(f"reading Parquet {_NEEDS_PYARROW}")
    from pyarrow import ArrowException, BufferReader, parquet  # type: ignore

    document.row_word = "row"
    try:
        file = parquet.ParquetFile(BufferReader(document.content))
        document.check_size(file.metadata.num_rows * file.metadata.num_columns)
        return as_pandas(file.read())
    except (ArrowException, OSError) as error:
        raise document.error(f"the Parquet data is truncated or damaged: {error}") from None
