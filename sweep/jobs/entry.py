"""What a job runs on the cluster's head: `run` in a parcel's folder, or `ship` with an output folder in hex."""

import json
import os
import sys
import traceback
from importlib.metadata import version
from pathlib import Path

from sweep.errors import InputError
from sweep.jobs.bundle import INPUTS, ORDER_NAME, STUDY_NAME, Order, keep_inputs
from workers.remote import this_build

ACCEPTED = "Accepted by microgrid-sweep"
_BAD_INPUT, _CRASHED = 2, 70
_JOB_CONFIG = "RAY_JOB_CONFIG_JSON_ENV_VAR"


def release() -> str:
    return f"{version('microgrid-sweep')} (model code {this_build().code})"


def on_the_head(out: str) -> str:
    """A job's own folder is deleted when it ends, so a relative path is taken from the home folder."""
    return out if "://" in out else str(Path.home() / "sweep-results" / Path(out).expanduser())


def _run() -> None:
    from sweep.cli.commands import app

    parcel = Path.cwd()
    order = Order.model_validate_json((parcel / ORDER_NAME).read_bytes())
    if order.release != release():
        raise InputError(
            f"The cluster has release {release()}, and you have {order.release}. Install the same on both."
        )
    out = on_the_head(order.out)
    inputs = parcel / INPUTS if "://" in out else keep_inputs(parcel, Path(out))
    if _JOB_CONFIG in os.environ:  # Or every node would download the data files, which only the driver reads.
        os.environ[_JOB_CONFIG] = json.dumps(json.loads(os.environ[_JOB_CONFIG]) | {"runtime_env": {}})
    print(f"{ACCEPTED} {release()}. The results go to {out}", flush=True)
    app([order.command, str(inputs / STUDY_NAME), "--out", out, "--address", "auto", *order.options], prog_name="sweep")


def main(words: list[str]) -> None:
    try:
        if words == ["run"]:
            _run()
        else:
            from sweep.jobs.fetching import as_text

            print(as_text(on_the_head(bytes.fromhex(words[1]).decode())), flush=True)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except Exception:  # Python's own status would be 1, which means that only some cases failed.
        traceback.print_exc()
        sys.exit(_CRASHED)


if __name__ == "__main__":
    main(sys.argv[1:])
