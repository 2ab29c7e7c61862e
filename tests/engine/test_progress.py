"""The days of a long case are counted while it runs."""

import json
import subprocess
import sys
from dataclasses import astuple
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import sweep
from sweep.cli import display
from sweep.engine.session import open_session
from sweep.store.columns import CaseColumns
from sweep.study.study import load_study
from tests.cases import all_cases, study
from tests.running import in_this_process, stored, write_study


def lasting(days, **simulation):
    return study(ems={"horizon": [{"steps": 4, "minutes": 360}]}, simulation={"duration_days": days} | simulation)


def days_of(seen):
    return [(state.days_done, state.days_total) for state in seen if state.under_way]


def test_each_day_is_reported_and_the_row_is_the_same():
    seen = []
    row = sweep.simulate(lasting(3), on_progress=seen.append)
    assert days_of(seen) == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert not any(state.done and state.under_way for state in seen)
    assert seen[-1] == sweep.Progress(done=1, total=1, failed=0)
    assert row | {"cpu_s": 0} == sweep.simulate(lasting(3)) | {"cpu_s": 0}


def test_a_case_of_one_day_reports_no_days():
    seen = []
    sweep.simulate(lasting(1), on_progress=seen.append)
    assert seen == [sweep.Progress(0, 1, 0), sweep.Progress(1, 1, 0)]


def test_cases_without_a_row_report_their_days(tmp_path, no_ray):
    seen, source = [], lasting(2, seeds=[0, 1])
    columns = CaseColumns.for_points([], [{}])
    with open_session("tune", load_study(source), columns, tmp_path, {"on_progress": seen.append}) as session:
        session.evaluator.rows([planned.job for planned in all_cases(source)])
    assert days_of(seen) == [(0, 2), (1, 2), (2, 2)] * 2
    assert seen[-1] == sweep.Progress(0, 0, 0)


@pytest.mark.parametrize("fault", [ValueError, KeyboardInterrupt])
def test_a_fault_in_the_callback_is_not_stored_as_the_cases(tmp_path, fault):
    def watch(state):
        if state.days_done == 1:
            raise fault

    with pytest.raises(fault):
        sweep.simulate(lasting(3), tmp_path, on_progress=watch)
    assert stored(tmp_path) == 0


def test_the_command_logs_days_on_standard_error_only(tmp_path, monkeypatch):
    monkeypatch.setattr(display, "time", SimpleNamespace(monotonic=count(step=60).__next__))
    ran = in_this_process("simulate", write_study(tmp_path, lasting(3)), "--json")
    assert ran.json["status"] == "ok"
    assert "0 of 1 cases, day 2 of 3 under way" in ran.err.splitlines()
    assert ran.err.splitlines()[-1] == "1 of 1 cases"
    assert in_this_process("simulate", write_study(tmp_path, lasting(1)), "--json").err == ""


def test_the_bar_moves_with_the_days(monkeypatch):
    shares = []
    monkeypatch.setattr(
        "rich.progress.Progress.update", lambda *_, total, completed, description: shares.append(completed / total)
    )
    with display.progress_bar() as update:
        update(sweep.Progress(1, 4, 0, under_way=2, days_done=365, days_total=730))
        update(sweep.Progress(0, 0, 0, trials=1, under_way=1, days_done=1, days_total=4))
    assert shares == [0.5, 0.25]


# Each case stops after its first day until the driver has heard of it, so nothing depends on the machine's speed.
ON_RAY = """
import json, sys, time
from dataclasses import astuple
from functools import partial
from pathlib import Path
import sweep, sweep.engine.session
from workers import progress
from workers.job import run_job

folder, seen, left = Path(sys.argv[2]), [], []

def work(job):
    post = progress.day_listener.get()
    def held(days_done):
        post(days_done)
        while not (folder / f"heard-{job.case.seed}").exists():
            time.sleep(0.05)
    with progress.reporting_days(held):
        return run_job(job)

def watch(state):
    seen.append(astuple(state))
    if (state.under_way, state.days_done) == (1, 1):
        (folder / f"heard-{state.done}").touch()
    if state.done == 2:
        left.extend(progress._store()._internal_kv_list("", namespace=progress._NAMESPACE))

sweep.engine.session.RayPool = partial(sweep.engine.session.RayPool, work=work)
sweep.run(sys.argv[1], folder / "out", workers=1, deadline_s=120, on_progress=watch)
print(json.dumps([seen, len(left)]))
"""


def test_the_driver_hears_of_days_on_ray(tmp_path):
    line = [sys.executable, "-c", ON_RAY, write_study(tmp_path, lasting(3, seeds=[0, 1])), tmp_path]
    done = subprocess.run(line, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=400)
    assert done.returncode == 0, done.stderr
    seen, counts_left_in_ray = json.loads(done.stdout.splitlines()[-1])
    for finished in (0, 1):
        assert list(astuple(sweep.Progress(finished, 2, 0, under_way=1, days_done=1, days_total=3))) in seen
    assert sweep.Progress(*seen[-1]) == sweep.Progress(done=2, total=2, failed=0)
    assert counts_left_in_ray == 0
