"""Keeping advice for a study's author out of a client's report.

Advice is a sentence of its own that names a study key, a flag or a `command`. It comes after the fact that prompts it.
"""

import re

from sweep.study.keys import fields_of
from sweep.study.labels import name_of, noun
from sweep.study.schema import StudyFile

_SECTIONS = "|".join(
    rf"{section}\.(?:{'|'.join(names)})" for section, kind in fields_of(StudyFile).items() if (names := fields_of(kind))
)
_KEY = re.compile(rf"(?<![\w./-])(?:{_SECTIONS})(?:\.\w+)*\b")
_FLAG_OR_COMMAND = re.compile(r"`[^`]+`|(?<!\S)--[a-z]")
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?])(?<!\b[Nn]o\.) (?![^()]*\))")
_IN_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
"""A pattern for text in brackets, where the names of designs and of units are, which may look like anything."""
_OF_THE_FIRST_RELEASE = {
    r"On these days it cannot be told apart from:": "There is too little evidence to say that it beats these:",
    r"On these days, (\d+ other designs) cannot be told apart from it": (
        r"There is too little evidence to say that it beats \1"
    ),
    r"though the two cannot be told apart": "though there is too little evidence to be sure of it",
    r"This sample cannot tell it apart from": "There is too little evidence to say that it matters more than",
    r"(?<=gave )lhp\b": noun("lhp"),
}
"""Today's words for those in answers that release 0.1 stored."""
_ADVICE_WITH_NO_KEY = ("Widen the range, or add plant.", "Raise it.", "State each in the study's own money.")


def for_a_client(text: str) -> str:
    """The text without its advice. The first sentence is a fact and always stays, with any key put in words."""
    for old, new in _OF_THE_FIRST_RELEASE.items():
        text = re.sub(old, new, text)
    fact, *others = _BETWEEN_SENTENCES.split(text)
    if _is_advice(fact):
        fact = _KEY.sub(lambda key: noun(key[0]) if key.start() else name_of(key[0]), fact)
        fact = fact.replace("`", "").replace("=", " ")
    return " ".join([fact, *(sentence for sentence in others if not _is_advice(sentence))])


def _is_advice(sentence: str) -> bool:
    words = _IN_BRACKETS.sub("", sentence)
    return sentence in _ADVICE_WITH_NO_KEY or bool(_KEY.search(words) or _FLAG_OR_COMMAND.search(words))
