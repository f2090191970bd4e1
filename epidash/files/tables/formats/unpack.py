"""From a file's bytes to the text of its sheets: archives, workbooks and JSON."""

import gzip
import io
import json
import lzma
import re
import subprocess
import sys
import time
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most, one_of
from epidash.core.progress import Progress, unheard
from epidash.files.tables.formats.encodings import Guess, as_utf_8
from epidash.files.tables.formats.records import json_tables

TABLES = (".csv", ".tsv", ".tab", ".dat", ".txt", ".xlsx", ".xls", ".ods", ".json")
PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF", b"II*\0", b"MM\0*", b"<svg")
ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
WORKBOOK_SECONDS = 120
MOST_MEMBERS = 200  # tables in an archive
DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Text:
    """A sheet as UTF-8 text. `outlying` are cells that were left out as they lie far from it."""

    text: bytes
    separator: str = ""  # if it is known
    guess: Guess | None = None  # of the code page
    outlying: tuple[str, ...] = ()


Unpacked = tuple[tuple[str, ...], dict[str, Text]]  # all sheets' names, and those that were read


def check_size(size: int) -> None:
    """Refuse a file past the limit."""
    if size > limits.UPLOAD_BYTES:
        raise InputError(Problem.FILE_TOO_LARGE, megabytes=limits.UPLOAD_BYTES // 10**6)


def is_small(content: bytes, limit: int) -> bool:
    """Whether a file stays within so many bytes once unpacked. No more than those are unpacked."""
    try:
        if content.startswith(b"\x1f\x8b"):
            inner = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
        elif content.startswith(ARCHIVES):
            if (
                sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist())
                > limit
            ):
                return False
            inner = max(
                (_members(content, "")[1] or {"": b""}).values(),
                key=lambda each: each.startswith(ARCHIVES),
            )
        else:
            inner = content
    except (*DAMAGE, InputError):
        return True  # it will be refused at once
    return len(inner) <= limit and not inner.startswith(ARCHIVES)


def unpack(
    content: bytes,
    sheet: str = "",
    encoding: str | None = None,
    progress: Progress = unheard,
    layers: int = 2,
) -> Unpacked:
    """The wanted sheet, or the visible ones. A file's content tells its kind, never its name."""
    check_size(len(content))
    if content.startswith(ARCHIVES):
        try:
            names, members = _members(content, sheet) if layers else ((), None)
        except DAMAGE:
            raise InputError(Problem.DAMAGED_FILE) from None
        if members is None:
            return _workbook(content, sheet, progress)
        if len(names) == 1:
            return unpack(members[names[0]], sheet, encoding, progress, layers - 1)
        return names, _first_sheets(members, encoding, progress)
    if content.startswith(OLD_WORKBOOK):
        return _workbook(content, sheet, progress)
    if content.startswith(PICTURES):
        raise InputError(Problem.A_PICTURE)
    if content.startswith(b"%PDF"):
        raise InputError(Problem.A_PDF)
    return _from_text(*as_utf_8(content, encoding), sheet)


def _members(content: bytes, wanted: str) -> tuple[tuple[str, ...], dict[str, bytes] | None]:
    """The names of an archive's tables, and the wanted one or all. None if it is a workbook."""
    if content.startswith(b"\x1f\x8b"):
        return ("",), {"": gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.UPLOAD_BYTES + 1)}
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_size(sum(member.file_size for member in archive.infolist()))
    if any(
        m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        for m in archive.infolist()
    ):
        raise InputError(Problem.DAMAGED_FILE)  # other methods cannot be unpacked with a limit
    everything = archive.namelist()
    if any(name.startswith("xl/") or name == "content.xml" for name in everything):
        return (), None
    paths = {name: PurePosixPath(name) for name in everything if not name.endswith("/")}
    shown = [
        n for n, path in paths.items() if not any(p.startswith((".", "__")) for p in path.parts)
    ]
    names = [n for n in shown if paths[n].suffix.lower() in TABLES] or shown[: len(shown) == 1]
    names = [n for n in names if paths[n].suffix.lower() != ".txt"] or names  # a read-me
    if not names:
        raise InputError(Problem.NOT_ONE_TABLE)
    at_most("files", len(names), MOST_MEMBERS)
    read = [one_of(wanted, names, "sheet")] if wanted and len(names) > 1 else names
    return tuple(names), {name: archive.read(name) for name in read}


def _first_sheets(
    members: dict[str, bytes], encoding: str | None, progress: Progress
) -> dict[str, Text]:
    """Each of several files in an archive is one sheet."""
    sheets = {}
    for name, content in members.items():
        try:
            found = unpack(content, "", encoding, progress, layers=0)[1]
        except InputError:
            if len(members) == 1:
                raise
            continue
        sheets[name] = max(found.values(), key=lambda sheet: len(sheet.text))
        check_size(sum(len(sheet.text) for sheet in sheets.values()))
    return sheets


def _workbook(content: bytes, sheet: str, progress: Progress) -> Unpacked:
    reader = Path(__file__).with_name("sheet_reader.py")
    command = [sys.executable, "-P", str(reader), str(limits.UPLOAD_BYTES), json.dumps(sheet[:200])]
    deadline = time.monotonic() + WORKBOOK_SECONDS
    with TemporaryFile() as source, TemporaryFile() as result:
        source.write(content)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=result, stderr=subprocess.DEVNULL)
        try:
            while process.poll() is None and time.monotonic() < deadline:
                progress(0)
                time.sleep(0.01)
        finally:
            process.kill()
        if process.wait():
            raise InputError(Problem.BAD_WORKBOOK)
        result.seek(0)
        names, read = json.loads(result.readline())
        one_of(sheet or names[0], names, "sheet")
        check_size(sum(size for _, size, _ in read))
        sheets = {
            name: Text(result.read(size), "\t", outlying=tuple(far)) for name, size, far in read
        }
    return tuple(names), sheets


def _from_text(text: bytes, guess: Guess | None, sheet: str) -> Unpacked:
    text, head = text.rstrip(b"\0\x1a"), text[:5000].rstrip(b"\0")
    if len(re.findall(rb"[\0-\x08\x0e-\x19]", head)) > 1 + len(head) / 50:
        raise InputError(Problem.NOT_A_TABLE)
    if re.match(rb"\s*<[!?ht]", head, re.IGNORECASE):
        raise InputError(Problem.A_WEB_PAGE)
    if head.startswith(b"version https://git-lfs"):
        raise InputError(Problem.A_POINTER)
    text = text.replace(b"\0", b"")
    if not text or text.isspace():
        raise InputError(Problem.EMPTY_FILE)
    if wrapped := re.match(rb"\s*(?:(?:```|//).*\n\s*)+(?=[\[{])", head):  # as copied from a page
        text = text[wrapped.end() :].rstrip().removesuffix(b"```")
        head = text[:5000]
    if not re.match(rb"\s*(\{|\[\s*([\[{]|[-\d][-\d\s.,]*(\]\s*)?$))", head):
        return ("",), {"": Text(text, guess=guess)}
    tables = json_tables(text)
    read = [one_of(sheet, tables, "sheet")] if sheet else list(tables)
    return tuple(tables), {name: Text(tables[name], "\t", guess) for name in read}
