"""Telling legacy code pages apart. Nearly any bytes are text in Windows-1252, so only the words can show it wrong."""

import re
from collections.abc import Sequence

_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "cp852", "mac_roman", "cp932", "gbk", "cp949")
_WESTERN_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú"),
    *("àèéìíîòóùúïç", "åæøäöéšž", "áðéíóúýþæö"),
)
"""The accented letters of French, German, Spanish, Portuguese, Italian and Catalan, the Nordic languages, Icelandic."""
_WORD = re.compile(r"[A-Za-z\x80-\x9f\xa1-\U0010ffff]+")
_SIGNS = "µºª"
"""Signs that Unicode counts as letters."""
_MISPLACED = re.compile(
    r"[\x80-\x9f]|[a-z][ŠŽ]|[£¥][a-z]"
    r"|[A-Za-zÀ-ÿ][¹¿¡¤¦¨©¬¯¶\u00b8¼½¾÷\u201a„†‡\u02c6‰\u2039\u203a\u02dc]|[A-Za-ln-zÀ-ÿ]³"
    r"|[A-Za-z][£¥§«»±“”•…™®][A-Za-z]"
)
"""Signs where only a letter could stand, as in Z³oty."""


def that_spell(words: Sequence[str], raw: bytes) -> list[str]:
    """The code pages in which some bytes have one of these accented words, unless they have it in Windows-1252."""
    accented = [word.casefold() for text in words for word in _WORD.findall(text) if not word.isascii()]

    def spells(code_page: str) -> bool:
        return any(word in raw.decode(code_page, "replace").casefold() for word in accented)

    return [] if spells("cp1252") else list(filter(spells, _OTHERS))


def _accents(word: str) -> str:
    return "".join(
        letter for letter in word.lower() if letter.isalpha() and not letter.isascii() and letter not in _SIGNS
    )


def first_accented(text: str) -> str | None:
    return next((word for word in _WORD.findall(text) if _accents(word)), None)


def first_garbled(text: str) -> str | None:
    """The first word of a text, read as Windows-1252, that no Western language would have."""
    for word in _WORD.findall(text):
        accents = _accents(word)
        is_western = any(set(accents) <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
        if not is_western or _MISPLACED.search(word) or len(accents) == len(word) > 2:
            return str(word)
    return None
