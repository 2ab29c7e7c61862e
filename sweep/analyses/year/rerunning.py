"""Giving rows to cases that are made from a design's own: a week in full detail, or a day with the exact solver."""

from dataclasses import replace
from itertools import islice

from models.case import Case
from sweep.engine.session import Session
from sweep.study.cases import PlannedCase
from sweep.study.rows import STAGE, WEIGHT, Row
from workers.identity import case_id
from workers.job import Job


def remade(planned: PlannedCase, case: Case, stage: str, weight: float) -> PlannedCase:
    """Another case of the same design, which stands for `weight` days of the year."""
    point = planned.point | {STAGE: stage, WEIGHT: round(weight, 4)}
    return replace(planned, job=Job(case_id(case), case, planned.job.traced), point=point)


def run_groups(session: Session, groups: list[list[PlannedCase]]) -> list[list[Row]]:
    """Run several groups of cases side by side, give them rows in the table, and return each group's."""
    cases = [planned for group in groups for planned in group]
    numbers = session.table.reserve(len(cases))
    session.table.fill(zip(numbers, cases, strict=True))
    rows = iter(session.table.rows(numbers))
    return [list(islice(rows, len(group))) for group in groups]


def all_ok(rows: list[Row]) -> bool:
    return all(row["status"] == "ok" for row in rows)
