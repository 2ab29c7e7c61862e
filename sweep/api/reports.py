"""`report`: a run's results as one HTML file."""

import os
from pathlib import Path

from sweep.errors import InputError
from sweep.reporting.report import report_html
from sweep.store.files import atomically
from sweep.store.results import Results


def usual_path(results: Results) -> Path:
    """Where a report goes by default: report.html in the run's folder.

    A browser cannot open s3://, so the report of results that are there goes to the current folder.
    """
    return (
        Path(f"{results.location.place().rpartition('/')[2]}-report.html")
        if results.location.remote
        else results.folder / "report.html"
    )


def report(folder: str | os.PathLike[str], to: str | os.PathLike[str] | None = None) -> Path:
    """Write the report of any run, finished or not. By default it is report.html in the run's folder."""
    results = Results(folder)
    path = usual_path(results) if to is None else Path(to)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML file. End its name in .html; a browser prints it to PDF.")
    results.check_is_outside(path)
    html = report_html(results)
    with atomically(path) as partial:
        partial.write_text(html, encoding="utf-8")
    return path
