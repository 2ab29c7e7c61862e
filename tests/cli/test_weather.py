"""`sweep weather` against a stand-in on loopback, and `sweep check --plot`."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlparse

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import sweep
from sweep.analyses.outlines import outlines
from sweep.study.study import load_study
from tests.cases import study
from tests.running import in_this_process as command
from tests.running import write_study

TIMES = pd.date_range("2019-01-01", periods=8760, freq="h")
SUN_W_M2 = np.roll(np.clip(600 - 100 * np.abs(np.arange(24) - 11.5), 0, None), 6)[TIMES.hour]
"""An invented sun at 90 degrees west, by the hour in UTC."""


def pvgis():
    stamps = TIMES.strftime("%Y%m%d:%H%M")
    hours = [{"time(UTC)": t, "T2m": 12.0, "G(h)": sun, "WS10m": 6.0} for t, sun in zip(stamps, SUN_W_M2, strict=True)]
    place = {"location": {"irradiance_time_offset": 0.5}}
    return {"inputs": place, "outputs": {"months_selected": [], "tmy_hourly": hours}, "meta": {"inputs": {}}}


def nasa_power():
    frame = pd.DataFrame(
        {"ALLSKY_SFC_SW_DWN": SUN_W_M2, "T2M": 12.0, "WS10M": 4.0, "WS50M": 6.0}, TIMES.strftime("%Y%m%d%H")
    )
    about = {"header": {"fill_value": -999}, "times": {}, "parameters": {}, "geometry": {"coordinates": [-90, 35, 0]}}
    return about | {"properties": {"parameter": frame.to_dict()}}


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlparse(self.path)
        self.server.asked.append(parse_qs(address.query))
        answer = {"/pvgis/tmy": pvgis, "/nasa": nasa_power, "/empty/tmy": dict}.get(address.path)
        self.send_response(200 if answer else 400)
        self.end_headers()
        self.wfile.write(json.dumps(answer() if answer else {"message": "Location over the sea."}).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def service(monkeypatch, tmp_path):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(("path", "year", "height_m"), [("pvgis", [], 10), ("nasa", ["--year", "2019"], 50)])
def test_the_printed_lines_make_a_study(service, path, year, height_m):
    done = command("weather", "--latitude", "35", "--longitude", "-90", "--url", f"{service.url}/{path}", *year)
    (asked,) = service.asked
    assert asked.get("lon", asked.get("longitude")) == ["-90.0"]
    loaded = load_study(study(yaml.safe_load(done.out)["site"]))
    series = loaded.inputs.series(loaded.settings)
    assert [note for one in series.values() for note in one.notes] == []
    hub_m_s = 6 * (30 / height_m) ** (1 / 7)
    assert series["wind"].values == approx(100 * (hub_m_s**3 - 27) / (12**3 - 27))
    assert series["temperature"].values == approx(12)
    mean_day = outlines(loaded)["solar"].over_a_day["mean"][:-1]
    assert np.average(mean_day.index + 0.5, weights=mean_day) == approx(12, abs=0.1)


@pytest.mark.parametrize(
    ("path", "expected"), [("sea", "over the sea. Give --year"), ("empty", "not a year of weather")]
)
def test_a_refusal_is_passed_on_and_nothing_is_written(service, tmp_path, path, expected):
    with pytest.raises(sweep.InputError, match=expected):
        sweep.weather(35, -90, url=f"{service.url}/{path}")
    assert list(tmp_path.iterdir()) == []


def test_bad_input_contacts_nobody(service, tmp_path):
    with pytest.raises(sweep.InputError, match="is not a place"):
        sweep.weather(135, -90, url=service.url)
    (tmp_path / "weather.csv").write_text("mine")
    with pytest.raises(sweep.InputError, match="is there already"):
        sweep.weather(35, -90, url=service.url)
    assert (service.asked, (tmp_path / "weather.csv").read_text()) == ([], "mine")


def test_check_draws_the_series(tmp_path):
    source = study({"load": {"profile": {"values": [100 + k % 24 + k // 24 for k in range(8760)]}}, "temperature": 5})
    load = outlines(load_study(source))["load"]
    assert load.over_time.loc["2001-01-11"].tolist() == [110, 121.5, 133]
    assert load.over_a_day.loc[6.0].tolist() == [106, 288, 470]
    path = write_study(tmp_path, source)
    assert "-series.png" in command("check", path, "--plot").out
    (picture,) = tmp_path.glob("*-series.png")
    assert picture.read_bytes().startswith(b"\x89PNG")
