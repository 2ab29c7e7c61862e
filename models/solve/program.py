"""A Pyomo model compiled once to a sparse matrix. Only its bounds, prices and a few entries change afterwards."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from models.arrays import Flags, Floats, Ints


class Entries(NamedTuple):
    """Some coefficients of the constraint matrix, each with its row and its column."""

    rows: Ints
    columns: Ints
    values: Floats


@dataclass
class Bounds:
    """The data that may change between solves: the columns' bounds, and perhaps the costs and some coefficients."""

    lower: Floats
    upper: Floats
    cost: Floats | None = None
    """Costs to use in place of the program's. Copies share the array, so it is replaced and never written to."""
    entries: Entries | None = None
    """Coefficients to use in place of the program's. Copies share them, so they are replaced and never written to."""

    def pin(self, columns: Ints, values: Floats | Flags | float) -> None:
        """Fix these columns at these values, which makes them inputs."""
        self.lower[columns] = self.upper[columns] = values

    def copy(self) -> "Bounds":
        return Bounds(self.lower.copy(), self.upper.copy(), self.cost, self.entries)


@dataclass(eq=False)
class Matrix:
    """A linear program in matrix form.

    It minimises `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `x` within its bounds.
    """

    bounds: Bounds
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    cost: Floats
    offset: float


class Program(Matrix):
    """A Pyomo model as a matrix.

    Pyomo's own standard-form compiler drops columns that no row uses. Here every variable keeps its
    column, so that a block can set and read its variables whatever else is in the model.
    """

    def __init__(self, model: Any) -> None:
        variables = list(model.component_data_objects(pyo.Var))
        self._column = {id(variable): index for index, variable in enumerate(variables)}
        self._columns: dict[int, Ints] = {}
        self._model = model  # Keeps alive the objects whose ids are the keys above.
        self.bounds = Bounds(
            np.array([-np.inf if v.lb is None else v.lb for v in variables], dtype=float),
            np.array([np.inf if v.ub is None else v.ub for v in variables], dtype=float),
        )

        starts, indices, values, lower, upper = [0], [], [], [], []
        self._row: dict[int, int] = {}
        for row in model.component_data_objects(pyo.Constraint, active=True):
            self._row[id(row)] = len(self._row)
            low, body, high = row.to_bounded_expression(evaluate_bounds=True)
            columns, coefficients, constant = self._linear(body)
            indices += columns
            values += coefficients
            starts.append(len(indices))
            lower.append(-np.inf if low is None else low - constant)
            upper.append(np.inf if high is None else high - constant)
        self.matrix = csr_array((values, indices, starts), shape=(len(lower), len(variables)), dtype=float)
        self.row_lower, self.row_upper = np.array(lower, dtype=float), np.array(upper, dtype=float)

        (objective,) = model.component_data_objects(pyo.Objective, active=True)
        columns, coefficients, self.offset = self._linear(objective.expr)
        self.cost = np.zeros(len(variables))
        self.cost[columns] = coefficients

    def _linear(self, expression: Any) -> tuple[list[int], list[float], float]:
        parts = generate_standard_repn(expression, quadratic=False)
        if not parts.is_linear():
            raise ValueError(f"not linear: {expression}")
        columns = [self._column[id(variable)] for variable in parts.linear_vars]
        return columns, list(parts.linear_coefs), float(parts.constant)

    def columns(self, variable: Any) -> Ints:
        """The columns of a Pyomo variable, with one axis for each of its index sets."""
        if id(variable) not in self._columns:
            shape = [len(axis) for axis in variable.index_set().subsets()] if variable.is_indexed() else []
            flat = np.array([self._column[id(entry)] for entry in variable.values()], dtype=np.int64)
            self._columns[id(variable)] = flat.reshape(shape)
        return self._columns[id(variable)]

    def rows(self, constraint: Any) -> Ints:
        """The rows of an indexed Pyomo constraint."""
        return np.array([self._row[id(entry)] for entry in constraint.values()], dtype=np.int64)

    def price(self, bounds: Bounds, variable: Any, costs: Floats) -> None:
        """Give a variable other costs, for as long as these bounds hold."""
        bounds.cost = (self.cost if bounds.cost is None else bounds.cost).copy()
        bounds.cost[self.columns(variable)] = costs

    def reader(self, expressions: list[Any]) -> csr_array:
        """A matrix that turns a solution into the values of these sums of variables."""
        dense = np.zeros((len(expressions), len(self.cost)))
        for row, expression in zip(dense, expressions, strict=True):
            columns, coefficients, _ = self._linear(expression)
            row[columns] = coefficients
        return csr_array(dense)
