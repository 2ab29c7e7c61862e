"""The `sweep` command."""

from sweep.cli.commands import app


def main() -> None:
    app(prog_name="sweep")
