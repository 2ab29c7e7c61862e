"""Opening and decoding, for every file that a user supplies."""

import codecs
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sweep.errors import InputError
from sweep.inputs import code_pages

log = logging.getLogger(__name__)

BLOCK_BYTES = 1 << 22
"""About how much of a file is in memory at once."""
MOST_WRAPPED_LINES = 20
"""The most lines that may be inside quotes. More is data that a stray quote has swallowed, and not a few notes."""
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_BYTES = 100_000
_GUESSES = ("cp1252", "latin-1")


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


@dataclass(frozen=True)
class TextFile:
    """A file that is known to be text in an encoding. Every line end in what it gives is a line feed."""

    path: Path
    encoding: str
    is_guessed: bool
    """Whether it is in a legacy code page, and nothing says which."""

    def whole(self) -> str:
        return "".join(self.pieces())

    def pieces(self) -> Iterator[str]:
        """The text in pieces of whole lines. The last piece is never a short one."""
        rest = ""
        for text, is_last in _decoded(self.path, self.encoding):
            text = rest + text
            whole = text if is_last else text.rstrip("\r")  # The line feed of a line end may be in the next block.
            # A logger that loses power leaves a few NULs. They are never part of a value.
            lines = whole.replace("\0", "\ufffd").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            end = len(lines) if is_last else _end_of_rows(lines)
            rest = lines[end:] + text[len(whole) :]
            if end or is_last:
                yield lines[:end]


def _end_of_rows(text: str) -> int:
    """Where the last whole row ends, which is not inside a quoted note of several lines."""
    end = last = text.rfind("\n") + 1
    for _ in range(MOST_WRAPPED_LINES):
        if not end or text.count('"', 0, end) % 2 == 0:
            return end
        end = text.rfind("\n", 0, end - 1) + 1
    return last


def _decoded(path: Path, encoding: str) -> Iterator[tuple[str, bool]]:
    """Each block of a file as text, and whether it is the last."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        with path.open("rb") as file:
            count = max(path.stat().st_size // BLOCK_BYTES, 1)
            for k in range(count):
                is_last = k == count - 1
                text = decoder.decode(file.read(-1 if is_last else BLOCK_BYTES), final=is_last)
                text = text if k else text.removeprefix("\ufeff")
                yield text.rstrip("\0\x1a") if is_last else text, is_last
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error}). Give the path of a readable file.") from None


def _encodings(head: bytes, words: Sequence[str]) -> list[str]:
    if marked := [name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)]:
        return marked[:1]
    for zeros, name in ((head[1:400:2], "utf-16-le"), (head[:400:2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return [name]
    return ["utf-8", *code_pages.that_spell(words, head), *_GUESSES]


def open_text(path: Path, most_mb: int, encoding: str | None = None, words: Sequence[str] = ()) -> TextFile:
    """A file as text: unless told, in Unicode, in a code page in which it has the `words`, or in Windows-1252."""
    head = read_bytes(path, most_mb, _HEAD_BYTES)
    for name in [encoding] if encoding else _encodings(head, words):
        try:
            counts = [(text.count("\0"), len(text)) for text, _ in _decoded(path, name)]
        except UnicodeError:
            continue
        if sum(100 * nuls - length for nuls, length in counts) <= 0:
            return TextFile(path, name, not encoding and name in _GUESSES)
    raise InputError(
        f"{path}: is not text in {encoding or 'an encoding that can be recognised'}. Save it as UTF-8 text."
    )


def read_text(path: Path, most_mb: int) -> str:
    """The text of a file that has no way to name its encoding, such as a study."""
    file = open_text(path, most_mb)
    text = file.whole()
    if file.is_guessed:
        if word := code_pages.first_garbled(text):
            line = text.count("\n", 0, text.index(word)) + 1
            raise InputError(f"{path}, line {line}: '{word}' is in an unknown code page. Save the file as UTF-8 text.")
        if word := code_pages.first_accented(text):
            log.warning("Note: %s was read as Windows-1252. If '%s' is misspelt, save it as UTF-8 text.", path, word)
    return text
