"""Opening and decoding, for every file that a user supplies."""

import codecs
from pathlib import Path

from sweep.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most_mb: int, first: int = -1) -> bytes:
    """The whole file, or its `first` bytes."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a file. Give the path of one.")
        if (size := path.stat().st_size) > most_mb * 10**6:
            raise InputError(
                f"{path}: {size / 1e6:,.0f} MB is over the limit of {most_mb:,} MB. Cut it down or split it."
            )
        with path.open("rb") as file:
            return file.read(first)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Give the path of a readable file.") from None


def _encodings(raw: bytes) -> list[str]:
    if marked := [name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)]:
        return marked[:1]
    head = raw[:400]
    for zeros, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return [name]
    return ["utf-8-sig", "cp1252", "latin-1"]


def read_text(path: Path, most_mb: int, encoding: str | None = None) -> str:
    """A file's text, with every line end made a line feed.

    Unless told, it is read as UTF-8, UTF-16, UTF-32 or else Windows-1252.
    """
    raw = read_bytes(path, most_mb)
    for name in [encoding] if encoding else _encodings(raw):
        try:
            text = raw.decode(name).removeprefix("\ufeff").rstrip("\0\x1a")
        except UnicodeError:
            continue
        if 100 * text.count("\0") <= len(text):
            text = text.replace(
                "\0", "\ufffd"
            )  # A logger that loses power leaves a few. They are never part of a value.
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(
        f"{path}: is not text in {encoding or 'an encoding that can be recognised'}. Save it as UTF-8 text."
    )
