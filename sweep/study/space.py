"""The `sweep` section: which designs to try."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import islice, product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from models.specs.base import Count, Number, Positive, PositiveCount, Spec

Point = dict[str, Any]
"""One design, as the values of the dotted study keys in which it differs from the base."""

MOST_CASES = 10_000_000
_MOST_SCANNED, _MOST_EXTREMES = 20_000, 64


def point_id(point: Point) -> bytes:
    """A digest that is the same for points that are equal, as 500 and 500.0 are."""
    items = [
        (key, float(value) if type(value) is int and abs(value) < 2**53 else value) for key, value in point.items()
    ]
    return hashlib.blake2b(json.dumps(sorted(items)).encode(), digest_size=12).digest()


def distinct(points: Iterable[Point]) -> Iterator[Point]:
    seen = set()
    for point in points:
        if (mark := point_id(point)) not in seen:
            seen.add(mark)
            yield point


def extreme_points(points: Iterable[Point]) -> list[Point]:
    """A few points that stand for many: for each key, one with each choice, or with its least and greatest number.

    A size of zero is an absent asset, so it counts as a choice and not as the least.
    """
    found: dict[tuple[str, str], Point] = {}
    for point in islice(points, _MOST_SCANNED):
        for key, value in point.items():
            if type(value) not in (int, float) or not value:
                found.setdefault((key, repr(value)), point)
                continue
            for end, sign in (("least", -1), ("greatest", 1)):
                if sign * value > sign * found.setdefault((key, end), point)[key]:
                    found[key, end] = point
    return list(islice(distinct(found.values()), _MOST_EXTREMES))


class Axis(Spec):
    """A list of values, or evenly spaced numbers from `from` to `to`."""

    values: tuple[Any, ...] | None = Field(default=None, min_length=1)
    """The values. A bare list means the same."""
    first: Number | None = Field(default=None, alias="from")
    """The first number."""
    to: Number | None = None
    """The last number, included if a step lands on it."""
    step: Positive | None = None
    """Distance between numbers."""
    count: Annotated[PositiveCount, Field(ge=2)] | None = None
    """How many numbers, in place of `step`."""

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, dict | Axis):
            return given
        return {"values": given if isinstance(given, list | tuple) else [given]}

    @model_validator(mode="after")
    def _is_list_or_range(self) -> Self:
        given = {name for name, value in self if value is not None}
        if given not in ({"values"}, {"first", "to", "step"}, {"first", "to", "count"}):
            raise ValueError("give a list, or {from, to, step}, or {from, to, count}")
        if self.first is not None and self.to is not None and self.first > self.to:
            raise ValueError(f"`from` ({self.first:g}) is above `to` ({self.to:g}); swap them")
        return self

    def _spacing(self) -> tuple[Decimal, Decimal, int]:
        """The first number, the step and the count, in decimal so that steps of 0.1 land on 0.3."""
        first, last = Decimal(str(self.first)), Decimal(str(self.to))
        if self.count:
            return first, (last - first) / (self.count - 1), self.count
        return first, Decimal(str(self.step)), int((last - first) / Decimal(str(self.step))) + 1

    @property
    def size(self) -> int:
        return len(self.values) if self.values else self._spacing()[2]

    def expand(self, whole: bool) -> list[Any]:
        if self.values:
            return list(self.values)
        first, step, count = self._spacing()
        numbers = [float(f"{first + k * step:.12g}") for k in range(count)]
        return [int(number) if whole and number.is_integer() else number for number in numbers]


class Interval(Spec):
    """A range of numbers. A key that takes whole numbers gets whole numbers."""

    low: Number
    """The lowest value."""
    high: Number
    """The highest value."""
    log: bool = False
    """Spread values evenly over orders of magnitude."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        self.check(self.low, self.high, self.log)
        return self

    @staticmethod
    def check(low: float, high: float, log: bool) -> None:
        if low >= high:
            raise ValueError(f"low ({low:g}) must be below high ({high:g})")
        if log and low <= 0:
            raise ValueError("a log range needs low above zero")

    def share_of(self, value: float) -> float:
        """How far through the range a value lies."""
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def at(self, share: float, whole: bool) -> float:
        """The value that lies `share` of the way through. Each whole number gets an equal stretch."""
        low, high = (math.ceil(self.low), math.floor(self.high) + 1) if whole else (self.low, self.high)
        value = low * (high / low) ** share if self.log else low + share * (high - low)
        return min(math.floor(value), math.floor(self.high)) if whole else float(f"{value:.10g}")


class Sample(Spec):
    """Points that fill a box evenly."""

    method: Literal["lhs", "sobol"] = "lhs"
    """Latin hypercube, or a scrambled Sobol sequence, which is most even when `count` is a power of two."""
    count: PositiveCount
    """Number of points."""
    seed: Count = 0
    """Picks the sample. It has no bearing on the simulations' random numbers."""
    parameters: dict[str, Interval] = Field(min_length=1)
    """The range of each dotted key."""

    def points(self, is_whole: Callable[[str], bool]) -> Iterator[Point]:
        from scipy.stats import qmc

        width = len(self.parameters)
        if self.method == "lhs":
            shares = qmc.LatinHypercube(width, rng=self.seed).random(self.count)
        else:
            shares = qmc.Sobol(width, rng=self.seed).random_base2(math.ceil(math.log2(self.count)))
        ranges = [(key, interval, is_whole(key)) for key, interval in self.parameters.items()]
        return (
            {key: interval.at(share, whole) for (key, interval, whole), share in zip(ranges, row.tolist(), strict=True)}
            for row in shares[: self.count]
        )


class Space(Spec):
    """A set of designs. Every listed point is crossed with every sampled point and every point of the grid."""

    grid: dict[str, Axis] = {}
    """Values for each dotted key, tried in all combinations."""
    points: tuple[Point, ...] = ()
    """Designs listed one by one, each a mapping of dotted keys. A key left out keeps the study's value."""
    sample: Sample | None = None
    """A Latin hypercube or Sobol sample."""

    @model_validator(mode="after")
    def _is_unambiguous_and_finite(self) -> Self:
        keys = self.keys
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"{repeated[0]} is in more than one of grid, points and sample; keep it in one")
        if self.size > MOST_CASES:
            raise ValueError(f"{self.size:,} designs are over the limit of {MOST_CASES:,}; use `sample`")
        return self

    @property
    def keys(self) -> list[str]:
        listed = dict.fromkeys(key for point in self.points for key in point)
        return [*listed, *(self.sample.parameters if self.sample else ()), *self.grid]

    @property
    def size(self) -> int:
        sampled = self.sample.count if self.sample else 1
        return max(len(self.points), 1) * sampled * math.prod(axis.size for axis in self.grid.values())

    def expand(self, is_whole: Callable[[str], bool]) -> Iterator[Point]:
        axes = [axis.expand(is_whole(key)) for key, axis in self.grid.items()]
        for listed in self.points or [{}]:
            for sampled in self.sample.points(is_whole) if self.sample else [{}]:
                for values in product(*axes):
                    yield listed | sampled | dict(zip(self.grid, values, strict=True))
