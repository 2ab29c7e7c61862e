"""Where each value of a study was written, so that an error can name the file and line, or the override."""

from dataclasses import dataclass

from sweep.errors import InputError
from sweep.study import keys
from sweep.study.document import Document, KeyPath
from sweep.study.schema import Analyses
from sweep.study.space import Point


@dataclass(frozen=True)
class Places:
    """A study as its author gave it, a file and overrides, which can say where any key was written."""

    document: Document
    overrides: Point

    def fault(self, key: str, text: str, *, varied: bool = False) -> InputError:
        """An error about a dotted key, placed where it was written: in an analysis's section, if it is `varied`."""
        return InputError(f"{self.of_varied(key) if varied else self.of_value(keys.split(key), {})}: {key}: {text}")

    def of_value(self, path: KeyPath, point: Point) -> str:
        """Where a design's value at a path was written: in the sweep, in an override or in the file."""
        for key in (*point, *reversed(self.overrides)):
            parts = keys.split(key)
            if all(mine == theirs for mine, theirs in zip(parts, path, strict=False)):
                return self.of_varied(key)
        return self.document.place(path)

    def of_varied(self, key: str) -> str:
        """Where a dotted key is named: in an override, or in the section of the analysis that varies it."""
        if key not in self.overrides:
            for path in self.document.lines:
                if path[0] in Analyses.model_fields and path[-1] == key:
                    return self.document.place(path)
            if not self.overrides:
                return self.document.name
        return f"{self.document.name}, --set"
