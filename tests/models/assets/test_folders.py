"""An asset's name stays in its folder."""

import re
from pathlib import Path

import models
from models.assets.registry import ASSETS
from models.result import ASSET_COLUMNS, SCORE_COLUMNS

ROOT = Path(models.__file__).parents[1]
HEATERS = re.compile(r"(?<![A-Za-z])(ets|ETS)(?![A-Za-z])|Ets(?![a-z])|(?i:heater)")


def test_the_heaters_are_named_in_few_files_outside_their_folder():
    sources = [path for package in ("models", "sweep", "workers") for path in (ROOT / package).rglob("*.py")]
    naming = {path.relative_to(ROOT) for path in sources if HEATERS.search(path.read_text(encoding="utf-8"))}
    outside = sorted(path.as_posix() for path in naming if path.parent != Path("models/assets/heaters"))
    assert "models/assets/registry.py" in outside and len(outside) <= 10, outside


def test_every_folder_is_one_listed_asset():
    folders = sorted(path.parent.name for path in (ROOT / "models/assets").glob("*/asset.py"))
    assert sorted(type(asset).__module__.split(".")[2] for asset in ASSETS) == folders


def test_every_column_of_an_asset_has_a_place_in_the_table():
    assert [column.name for column in ASSET_COLUMNS if SCORE_COLUMNS.count(column.name) != 1] == []
