"""Real runs on a private Ray, each started by the command itself."""

import ipaddress
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import psutil
from pytest import approx

from tests.cases import study
from tests.platform.running import command_line, in_new_process, write_study

SMALL = {
    "site": {"base": "klfn"},
    "ems": {"horizon": [{"steps": 4, "minutes": 15}, {"steps": 8, "minutes": 60}]},
    "simulation": {"days": ["01-15", "07-15"], "seeds": [0, 1]},
    "sweep": {"grid": {"site.ets.count": [0, 30], "site.batteries.bess.energy_kwh": [0, 500, 1000]}},
}


def numbers(folder):
    return pd.read_parquet(folder / "cases").drop(columns="cpu_s")


def stored(folder):
    return sum(len(pd.read_parquet(part)) for part in folder.glob("cache/part-*"))


def listening_addresses(processes):
    found = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found |= {link.laddr.ip for link in process.net_connections() if link.status == psutil.CONN_LISTEN}
    return [ipaddress.ip_address(text.removeprefix("::ffff:")) for text in found]


def test_an_interrupted_run_on_one_worker_resumes_to_the_numbers_of_two(tmp_path):
    path = write_study(tmp_path, SMALL)
    words = ("run", path, "--out", tmp_path / "one", "--workers", 1)
    with subprocess.Popen(command_line(*words), stderr=subprocess.PIPE, text=True) as driver:
        while driver.poll() is None and not list(tmp_path.glob("one/cache/part-*")):
            time.sleep(0.05)
        family = psutil.Process(driver.pid).children(recursive=True)
        addresses = listening_addresses([psutil.Process(driver.pid), *family])
        driver.send_signal(signal.SIGTERM)
        assert "Interrupted" in driver.communicate(timeout=120)[1]
    assert driver.returncode == 130
    assert addresses
    assert all(address.is_loopback for address in addresses)
    assert [p for p in psutil.wait_procs(family, timeout=20)[1] if p.status() != psutil.STATUS_ZOMBIE] == []

    assert 0 < in_new_process(*words, "--json").json["simulated"] < 24
    assert in_new_process("run", path, "--out", tmp_path / "two", "--workers", 2).status == 0
    pd.testing.assert_frame_equal(numbers(tmp_path / "one"), numbers(tmp_path / "two"), check_exact=True)
    assert numbers(tmp_path / "two")["status"].tolist() == ["ok"] * 24


def test_two_runs_from_one_program_and_a_failed_case(tmp_path):
    path = write_study(tmp_path, study(sweep={"grid": {"site.generators.diesel.max_kw": [1e18, 1000]}}))
    code = (
        "import os, sys, sweep; before = dict(os.environ)\n"
        "for out in 'ab': print(*sweep.run(sys.argv[1], out, workers=1).cases['status'])\n"
        "print(os.environ.get('HOME') == before.get('HOME'))"
    )
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True, cwd=tmp_path, timeout=300)
    assert done.stdout.split() == ["failed", "ok", "failed", "ok", "True"], done.stderr


def test_demo(tmp_path):
    ran = in_new_process("demo", cwd=tmp_path)
    assert (ran.status, "12 of 12 cases ok" in ran.out) == (0, True)
    assert "the cheapest to run has" in (tmp_path / "sweep-demo" / "report.html").read_text(encoding="utf-8")
    again = in_new_process("run", "sweep-demo/study.yaml", "--out", "sweep-demo", "--json", cwd=tmp_path)
    assert again.json["simulated"] == 0


def test_ouessant(shared, tmp_path):
    words = ("run", shared / "studies" / "ouessant.yaml", "--out", tmp_path, "--json")
    assert in_new_process(*words).json["simulated"] == 36
    cases = pd.read_parquet(tmp_path / "cases")
    assert cases["status"].tolist() == ["ok"] * 36
    winter = cases[(cases["day"] == "2016-01-15") & (cases["site.ets.count"] == 0)]
    assert winter["load_kwh"].tolist() == approx([27_559] * 6)
    assert in_new_process(*words).json["simulated"] == 0


def test_a_killed_tuning_ends_as_an_unbroken_one(tmp_path):
    source = SMALL | {"site": {"base": "cigre"}, "tune": {"targets": ["low", "high"], "validation": {"days": "07-20"}}}
    path = write_study(tmp_path, source | {"simulation": {"days": ["07-15", "10-15"]}})
    words = ("tune", path, "--json", "--out")
    with subprocess.Popen(command_line(*words, tmp_path / "killed", "--workers", 1)) as driver:
        while driver.poll() is None and stored(tmp_path / "killed") < 6:
            time.sleep(0.05)
        family = psutil.Process(driver.pid).children(recursive=True)
        driver.kill()
    for process in psutil.wait_procs(family, timeout=5)[1]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    resumed, unbroken = (in_new_process(*words, tmp_path / name).json for name in ("killed", "unbroken"))
    assert 0 < resumed["simulated"] <= unbroken["simulated"] - 6
    assert [one["parameters"] for one in resumed["targets"]] == [one["parameters"] for one in unbroken["targets"]]
    pd.testing.assert_frame_equal(numbers(tmp_path / "killed"), numbers(tmp_path / "unbroken"), check_exact=True)
