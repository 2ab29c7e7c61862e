"""Running the command as a user does."""

import json
import subprocess
import sys
from dataclasses import dataclass

import pandas as pd
import pyarrow.parquet as pq
import yaml
from typer.testing import CliRunner

from sweep.cli.commands import app


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def write_study(folder, study, name="study.yaml"):
    (folder / name).write_text(study if isinstance(study, str) else yaml.safe_dump(study, sort_keys=False), "utf-8")
    return folder / name


def numbers(folder):
    return pd.read_parquet(folder / "cases").drop(columns="cpu_s")


def stored(folder):
    return sum(pq.read_metadata(part).num_rows for part in folder.glob("cache/part-*"))


def command_line(*words):
    return [sys.executable, "-m", "sweep", *map(str, words)]


def in_new_process(*words, cwd=None):
    done = subprocess.run(command_line(*words), capture_output=True, text=True, cwd=cwd, timeout=600)
    assert "Traceback" not in done.stderr, done.stderr
    return Ran(done.returncode, done.stdout, done.stderr)


def in_this_process(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    return Ran(done.exit_code, done.stdout, done.stderr)
