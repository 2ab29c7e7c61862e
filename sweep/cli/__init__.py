"""The `sweep` command."""

from sweep.imports import claim_packages


def main() -> None:
    claim_packages()
    from sweep.cli.commands import app

    app(prog_name="sweep")
