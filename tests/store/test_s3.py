"""Results in a bucket, on moto's S3 server on loopback."""

import io
import logging
import secrets
import time

import boto3
import pandas as pd
import pytest
from moto.server import ThreadedMotoServer
from pytest import approx

import sweep
from sweep.store import lease
from sweep.store.s3 import Prefix
from tests.analyses.test_sizing import flat_sun
from tests.cases import study
from tests.running import in_this_process as command
from tests.running import write_study
from tests.store.test_store import loads

pytestmark = pytest.mark.usefixtures("no_ray")


@pytest.fixture(scope="module")
def endpoint():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def out(endpoint, monkeypatch, tmp_path):
    settings = {"ENDPOINT_URL": endpoint, "ACCESS_KEY_ID": "a", "SECRET_ACCESS_KEY": "b", "DEFAULT_REGION": "us-east-1"}
    for name, value in (settings | {"EC2_METADATA_DISABLED": "true", "CONFIG_FILE": str(tmp_path / "none")}).items():
        monkeypatch.setenv(f"AWS_{name}", value)
    for name in ("AWS_PROFILE", "AWS_ENDPOINT_URL_S3"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(lease, "TERM_S", 1.0)
    monkeypatch.chdir(tmp_path)
    bucket = secrets.token_hex(8)
    boto3.Session().client("s3").create_bucket(Bucket=bucket)
    return f"s3://{bucket}/a b/run"


def test_a_run_is_read_while_it_goes_on_and_resumed(out, tmp_path):
    def watch(progress):
        assert sweep.status(out).ok == progress.done
        if progress.done == 2:
            raise KeyboardInterrupt

    source = loads(400, 600, 800, simulation={"traces": True})
    with pytest.raises(KeyboardInterrupt):
        sweep.run(source, out, on_progress=watch)
    results = sweep.run(source, out)
    assert (results.simulated, results.cases["cost_total"].tolist()) == (1, approx([2640, 3840, 5040]))
    assert results.trace(results.cases["case_id"][0])["load_kw"].tolist() == approx([400] * 24)
    prefix = Prefix(out)
    assert [name for name in prefix.names() if not name.startswith("traces/")] == [
        *("cache/part-00000001.parquet", "cases/part-00000001.parquet", "run.json", "showcase.npz"),
    ]
    pd.testing.assert_frame_equal(
        pd.read_parquet(io.BytesIO(prefix.get("cases/part-00000001.parquet")[0])), results.cases
    )
    assert "3 of 3 cases ok" in command("status", out).out
    assert command("export", out, "--to", "t.csv").status == command("report", out).status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["run-report.html", "t.csv"]


def test_tuning_and_sizing(out, tmp_path):
    source = study(simulation={"days": ["01-01"]}, tune={"targets": "low", "validation": {"days": "01-02"}})
    first = sweep.tune(source, out)
    assert (first.targets[0].study, first.out) == (f"{out}/tuned-low.yaml", out)
    assert Prefix(out).get("tuning.db")[0].startswith(b"SQLite")
    assert sweep.tune(source, out).simulated == 0
    assert "How the search went" in sweep.report(out).read_text(encoding="utf-8")
    assert sweep.size(flat_sun([500]), out).study == f"{out}/best.yaml"
    assert sweep.simulate(study(), f"{out}-day")["status"] == "ok"
    assert "dispatch.png" in Prefix(f"{out}-day").names()


def test_a_live_writers_lock_is_kept_and_a_dead_ones_is_taken(out):
    with lease.Lease(Prefix(out)), pytest.raises(sweep.InputError, match="another run is writing here"):
        sweep.run(loads(400), out)
    Prefix(out).put(".lock", b"left by a driver that was killed")
    assert sweep.run(loads(400), out).simulated == 1


def test_a_writer_that_has_lost_its_lock_writes_no_more(out):
    def take_over(progress):
        if progress.done == 1:
            Prefix(out).put(".lock", b"another driver")
            time.sleep(0.6 * lease.TERM_S)

    with pytest.raises(sweep.InputError, match="has taken this folder over"):
        sweep.run(loads(400, 600), out, on_progress=take_over)
    assert (sweep.status(out).ok, Prefix(out).get(".lock")[0]) == (1, b"another driver")


def test_damage_and_mistakes_are_named_by_their_address(out, tmp_path, caplog):
    sweep.run(loads(400), out)
    Prefix(out).put("cache/part-00000001.parquet", b"PAR1")
    assert sweep.run(loads(400), out).simulated == 1
    assert f"{out}/cache/part-00000001.parquet is damaged" in caplog.text
    Prefix(out).put("theirs/cases/table.csv", b"")
    for words, message in [
        (("status", f"{out}-none"), f"{out}-none: holds no results"),
        (("run", write_study(tmp_path, study()), "--out", "s3://no-such-bucket/x"), "Check that the bucket exists"),
        (("run", "study.yaml", "--out", f"{out}/theirs"), "it is not ours"),
        (("run", "study.yaml", "--out", "gs://b/x"), "is not a place for results"),
    ]:
        ran = command(*words)
        assert (ran.status, message in ran.err) == (2, True), ran.err
