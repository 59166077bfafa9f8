"""From a table file of any format to rows of cells. The content decides, not the extension."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from mirpy.tables.rows import Rows, check_size, frame_rows
from mirpy.tables.spss import read_spss
from mirpy.tables.workbooks import read_workbook
from operators.errors import MirpyError, unknown
from operators.graph.evaluation import warn
from operators.limits import MAX_TABLE_BYTES

DELIMITERS = "\t;,|"  # in order of preference: a comma may also be a decimal mark
SNIFFED_ROWS = 50  # our choice
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
# Western text has single accented letters. Other scripts, read as Western, give runs or symbols.
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffd¹³¼½¾¥£]")
SPACED_HEADER = re.compile(r'"[^",;\t]*"( "[^",;\t]*")+\s*')  # as R's write.table has it
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def read_rows(path: Path, encoding: str | None, sheet: str | int | None) -> Rows:
    """Read a CSV, TSV, xlsx, SPSS, Parquet or JSON file."""
    data = _read_bytes(path)
    workbook, parquet = data.startswith(b"PK\x03\x04"), data[:4] == data[-4:] == b"PAR1"
    spss = data.startswith((b"$FL2", b"$FL3"))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MirpyError(f"{path} is an old or locked Excel file. Save it as xlsx or CSV.")
    if sheet is not None and not workbook:
        raise MirpyError(f"sheet={sheet!r} is for xlsx files, and {path} is not one.")
    if not (workbook or parquet or spss):
        text = _decode(path, data, encoding).lstrip("\ufeff").removesuffix("\x1a")
        del data
        if "\0" in text:
            raise MirpyError(f"{path} is not a table. Use CSV, TSV, xlsx, SPSS, Parquet or JSON.")
        is_json = path.suffix.lower() == ".json" or re.match(r"\s*\[\s*\{", text)
        return _json(path, text) if is_json else _delimited(path, text)
    if encoding is not None and not spss:
        raise MirpyError(f"encoding={encoding!r} is for text files, and {path} is not one.")
    try:
        if spss:
            return read_spss(path, data, encoding)
        return read_workbook(path, data, sheet) if workbook else _parquet(path, data)
    except MirpyError:
        raise
    except Exception as error:  # on a damaged file, the libraries raise errors of any type
        form = "an xlsx" if workbook else "an SPSS" if spss else "a Parquet"
        raise MirpyError(f"Cannot read {path} as {form} file: {error}. Save it as CSV.") from error


def _read_bytes(path: Path) -> bytes:
    try:
        check_size(path, size=(size := path.stat().st_size))
        with path.open("rb") as file:
            data = file.read(size or MAX_TABLE_BYTES + 1)  # a pipe states no size
    except (OSError, ValueError) as error:
        raise MirpyError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    check_size(path, size=len(data))
    return data


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    stated = encoding or next((name for mark, name in MARKS if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if not stated and abs(even - odd) > len(data[:400]) / 8:  # UTF-16 without its mark
        stated = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(stated or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        near = data[max(error.start - 10, 0) : error.end + 10]
        problem = f"{path}, line {line}: {near!r} is not {stated or 'UTF-8'}"
    except (LookupError, TypeError, ValueError) as error:
        raise unknown("encoding", encoding, ["utf-8", "utf-16", *CODE_PAGES]) from error
    page = None if stated or b"\0" in data else _code_page(data)
    if page is None:
        raise MirpyError(
            f"{problem}. Save it as UTF-8, or name its encoding, as in encoding='cp1251'."
        )
    text = data.decode(page, "replace")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    message = f"{problem}, so it was read as {page} ({word and word[0]!r}). If not, give encoding=."
    warn(message)
    return text


def _code_page(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    lines = (line for line in io.BytesIO(data) if not line.isascii())
    fields = (field for line in islice(lines, 1000) for field in re.split(rb"[,;\t]", line))
    sample = b" ".join(field for field in fields if not field.isascii())
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > as_utf8.count("\ufffd"):
        return None  # UTF-8 with stray bytes, which no code page repairs
    if not NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    found = from_bytes(sample, cp_isolation=CODE_PAGES)
    if (best := found.best()) is None:
        return None
    # A few names in one East Asian code page are mostly valid in the others too.
    rivals = sum(match.multi_byte_usage > 0 for match in found)
    return None if best.multi_byte_usage and rivals > 1 else best.encoding


def _delimited(path: Path, text: str) -> Rows:
    if stated := SEPARATOR_LINE.match(text):
        text = text[stated.end() :]
    lines = io.StringIO(text, newline="").readlines()
    sample = list(islice((line for line in lines if line.strip()), SNIFFED_ROWS))
    delimiter = stated[1] if stated else _delimiter(sample)
    check_size(path, cells=text.count(delimiter) + len(lines))
    rows, start = Rows([], [], "line", delimiter), 1
    rows.quoted = all(line.startswith('"') for line in sample)
    # Strict quoting stops an open quote from swallowing the rows below, but it allows no space
    # after a closing one.
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|[\r\n]|$)')
    tidy = (padding.sub('"', line) if '" ' in line else line for line in lines)
    try:
        reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
        for cells in reader:
            rows.cells.append(cells)
            rows.places.append(start)
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise MirpyError(f"{path}, line {start}: {error}. Check its quotation marks.") from error
    return rows


def _delimiter(lines: list[str]) -> str:
    """Spaces divide cells only where nothing else does, or between a header's quoted names."""
    best = max(DELIMITERS, key=lambda mark: _fit(lines, mark))
    if not lines or (_fit(lines, best) and not SPACED_HEADER.fullmatch(lines[0])):
        return best
    return " " if _fit(lines, " ") >= len(lines) - 1 else best


def _fit(lines: list[str], delimiter: str) -> int:
    """The most lines that this delimiter splits into one same number of cells."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    except csv.Error:
        return 0
    counts = Counter(width for width in widths if width > 1)
    if delimiter in "\t;" and counts.total() >= 0.8 * len(widths):
        return 2 * len(lines)  # on nearly every line, these are no accident; commas can be
    return max(counts.values(), default=0)


def _json(path: Path, text: str) -> Rows:
    try:
        records = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise MirpyError(f"{path} is not valid JSON: {error}.") from error
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise MirpyError(f'{path} must hold a list of records: [{{"file": "a.wav", ...}}, ...].')
    header = list(dict.fromkeys(key for record in records for key in record))
    check_size(path, cells=len(header) * len(records))
    cells = [list(map(record.get, header)) for record in records]
    return Rows([header, *cells], list(range(len(cells) + 1)), "record", headed=True)


def _parquet(path: Path, data: bytes) -> Rows:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
    check_size(path, cells=file.metadata.num_rows * file.metadata.num_columns)
    return frame_rows(file.read(use_threads=False).to_pandas(use_threads=False))
