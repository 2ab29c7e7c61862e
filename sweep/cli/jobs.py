"""`sweep submit`, and the commands that reach a job afterwards."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import sweep
from sweep.cli import display
from sweep.cli.options import (
    BAD_INPUT,
    SOME_FAILED,
    Confirm,
    Deadline,
    Json,
    RetryFailed,
    Sets,
    StudyPath,
    Workers,
    handled,
    overrides,
    print_json,
)
from sweep.cli.tables import show_table

JobsAddress = Annotated[
    str, typer.Option(metavar="URL", envvar="RAY_API_SERVER_ADDRESS", help="The Jobs server, as http://HEAD:8265.")
]
JobId = Annotated[str | None, typer.Argument(metavar="[JOB]", help="By default, the latest.", show_default=False)]
_LEFT_RUNNING = "Interrupted here. A job that was sent goes on: `sweep job list` shows it."

job_app = typer.Typer(no_args_is_help=True, help="Follow, stop or fetch a study that was submitted to a cluster.")


def submit(
    study: StudyPath,
    out: Annotated[str, typer.Option(metavar="DIR", help="s3://bucket/prefix, or a folder on the head.")],
    address: JobsAddress,
    command: Annotated[str, typer.Option(metavar="NAME", help="run, tune, size, sensitivity or adequacy.")] = "run",
    wait: Annotated[bool, typer.Option("--wait", help="Show its log until it ends.")] = False,
    confirm: Confirm = 0,
    sets: Sets = None,
    workers: Workers = None,
    deadline: Deadline = None,
    retry_failed: RetryFailed = False,
    as_json: Json = False,
) -> None:
    """Send a study and its data files to a cluster, where it runs on without this machine."""
    with handled(as_json, _LEFT_RUNNING):
        job = sweep.submit(
            study,
            out,
            address=address,
            command=command,
            overrides=overrides(sets),
            workers=workers,
            deadline_s=deadline,
            retry_failed=retry_failed,
            confirm=confirm,
        )
        for text in job.follow() if wait else ():
            typer.echo(text, nl=False, err=as_json)
        _show(job, job.state(), as_json)


def _show(job: "sweep.Job", state: "sweep.JobState", as_json: bool) -> None:
    if as_json:
        print_json(asdict(state))
    else:
        typer.echo(f"{state.id} ({state.command} {state.name} into {state.out}): {state.state}. {state.progress}")
        there = (job.id, "--address", job.address)
        if not state.ended:
            typer.echo(f"To follow it: {display.command('job', 'logs', *there, '--follow')}")
        typer.echo(f"For its results: {display.command('job', 'fetch', *there, '--to', 'results')}")
    if state.state == "failed" or (state.state == "finished" and state.exit_status):
        raise typer.Exit(BAD_INPUT if state.state == "failed" else SOME_FAILED)


@job_app.command("list")
def list_jobs(address: JobsAddress, as_json: Json = False) -> None:
    """List the studies that have been submitted."""
    with handled(as_json, _LEFT_RUNNING):
        states = sweep.list_jobs(address)
        if as_json:
            print_json({"jobs": list(map(asdict, states))})
            return
        rows = [(one.id, one.state, one.command, one.name, one.out) for one in states]
        show_table("", ["Job", "State", "Command", "Study", "Out"], rows, text_columns=range(5))


@job_app.command()
def status(address: JobsAddress, job: JobId = None, as_json: Json = False) -> None:
    """Show a job's state and progress."""
    with handled(as_json, _LEFT_RUNNING):
        found = sweep.Job(address, job)
        _show(found, found.state(), as_json)


@job_app.command()
def logs(
    address: JobsAddress,
    job: JobId = None,
    follow: Annotated[bool, typer.Option("--follow", help="Go on until the job ends.")] = False,
    as_json: Json = False,
) -> None:
    """Show what a job has printed."""
    with handled(as_json, _LEFT_RUNNING):
        found = sweep.Job(address, job)
        pieces = found.follow() if follow else [found.logs()]
        if as_json:
            print_json({"id": found.id, "logs": "".join(pieces)})
            return
        for text in pieces:
            typer.echo(text, nl=False)


@job_app.command()
def stop(address: JobsAddress, job: Annotated[str, typer.Argument(metavar="JOB")], as_json: Json = False) -> None:
    """Stop a job. What has finished is kept, and submitting it again goes on from there."""
    with handled(as_json, _LEFT_RUNNING):
        found = sweep.Job(address, job)
        _show(found, found.stop(), as_json)


@job_app.command()
def fetch(
    address: JobsAddress,
    to: Annotated[Path, typer.Option(metavar="DIR", help="A new folder here, or one that an earlier fetch made.")],
    job: JobId = None,
    as_json: Json = False,
) -> None:
    """Copy a job's results so far to this machine."""
    with handled(as_json, _LEFT_RUNNING):
        folder = sweep.Job(address, job).fetch(to)
        if as_json:
            print_json({"path": str(folder)})
        else:
            typer.echo(f"Fetched to {folder}. For the report: {display.command('report', folder)}")
