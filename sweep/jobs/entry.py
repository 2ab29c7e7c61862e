"""What a job runs on the cluster's head: `run` in a bundle's folder, or `ship` with an output folder in hex."""

import json
import os
import sys
import traceback
from pathlib import Path

from sweep.api.archives import INPUTS, archive_of
from sweep.api.clusters import release
from sweep.errors import InputError
from sweep.jobs.bundle import REQUEST_NAME, STUDY_NAME, JobRequest, keep_inputs
from sweep.jobs.log import ACCEPTED, as_log_line

_BAD_INPUT, _CRASHED = 2, 70
_JOB_CONFIG = "RAY_JOB_CONFIG_JSON_ENV_VAR"


def on_the_head(out: str) -> str:
    """Where the results go on the head.

    A job's own folder is deleted when it ends, so a relative path is taken from the home folder.
    """
    return out if "://" in out else str(Path.home() / "sweep-results" / Path(out).expanduser())


def _run() -> None:
    from sweep.cli.commands import app

    bundle = Path.cwd()
    request = JobRequest.model_validate_json((bundle / REQUEST_NAME).read_bytes())
    if request.release != release():
        raise InputError(
            f"The cluster has release {release()}, and you have {request.release}. Install the same on both."
        )
    out = on_the_head(request.out)
    inputs = bundle / INPUTS if "://" in out else keep_inputs(bundle, Path(out))
    if _JOB_CONFIG in os.environ:  # Or every node would download the data files, which only the driver reads.
        os.environ[_JOB_CONFIG] = json.dumps(json.loads(os.environ[_JOB_CONFIG]) | {"runtime_env": {}})
    print(f"{ACCEPTED} {release()}. The results go to {out}", flush=True)
    app(
        [request.command, str(inputs / STUDY_NAME), "--out", out, "--address", "auto", *request.options],
        prog_name="sweep",
    )


def main(words: list[str]) -> None:
    try:
        if words == ["run"]:
            _run()
        else:
            print(as_log_line(archive_of(on_the_head(bytes.fromhex(words[1]).decode()))), flush=True)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except Exception:  # Python's own status would be 1, which means that only some cases failed.
        traceback.print_exc()
        sys.exit(_CRASHED)


if __name__ == "__main__":
    main(sys.argv[1:])
