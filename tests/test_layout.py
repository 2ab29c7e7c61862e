"""What import-linter's contracts cannot see of the layout of `sweep`."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import sweep

PACKAGE = Path(sweep.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imported_by(path):
    """The modules that a file imports, inside functions and under TYPE_CHECKING too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in MODULES else node.module


def test_no_circle_passes_through_a_packages_own_module():
    """import-linter compares siblings, so it would miss a circle through an `__init__.py`."""
    TopologicalSorter({name: set(imported_by(path)) for name, path in MODULES.items()}).prepare()


def test_at_most_four_modules_are_loose():
    assert len(list(PACKAGE.glob("*.py"))) <= 4


def test_no_submodule_shadows_a_public_name():
    assert [name for name in sweep.__all__ if f"sweep.{name}" in MODULES] == []
