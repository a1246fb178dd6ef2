"""A problem as ../conic-form.ts writes it, and what a solver gets and gives."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import sparse


class Kind(IntEnum):
    """The kinds of cone, numbered as in the file. A rotated cone's rows are already those of a Lorentz cone."""

    LORENTZ = 0
    ROTATED = 1
    SEMIDEFINITE = 2
    EXPONENTIAL = 3
    POWER = 4


@dataclass
class Cone:
    kind: Kind
    size: int
    alpha: float

    @property
    def order(self) -> int:
        return int((2 * self.size) ** 0.5)


@dataclass
class Options:
    tolerance: float
    threads: int
    # Seconds after which a search over integers gives its best point.
    max_time: float | None
    is_repeat: bool


@dataclass
class Run:
    """One solve. The time is that of set-up and solve, without the Python wrapper. A search has no z."""

    seconds: float
    iterations: int
    converged: bool
    x: np.ndarray
    z: np.ndarray


Rows = tuple[sparse.csc_matrix | None, np.ndarray | None]


class Problem:
    """Minimise ½x'Px + q'x + offset subject to Ax + s = b, with s zero, then nonnegative, then in the cones."""

    def __init__(self, path: str) -> None:
        arrays = []
        with open(path, "rb") as file:
            while len(length := np.fromfile(file, count=1)):
                arrays.append(np.fromfile(file, count=int(length[0])))
        counts, sizes, self.q, self.b = arrays[:4]
        self.zeros, self.nonnegatives = int(counts[0]), int(counts[1])
        self.A, self.P = self._matrix(len(self.b), *arrays[4:7]), self._matrix(len(self.q), *arrays[7:10])
        kinds, alphas, self.offset = arrays[10], arrays[11], float(arrays[12][0])
        self.cones = [Cone(Kind(int(kind)), int(size), alpha) for kind, size, alpha in zip(kinds, sizes, alphas)]
        # The variables whose bounds are the last of the zero rows, and the last of the nonnegative ones.
        self.fixed, self.lower, self.upper, self.integers = (array.astype(np.int32) for array in arrays[13:17])
        self.equalities = self.zeros - len(self.fixed)
        self.inequalities = self.nonnegatives - len(self.lower) - len(self.upper)
        # Of a control loop: the right-hand side of the equalities at each step.
        self.steps = arrays[17:]

    def _matrix(self, rows: int, pointers: np.ndarray, indices: np.ndarray, values: np.ndarray) -> sparse.csc_matrix:
        return sparse.csc_matrix((values, indices.astype(np.int32), pointers.astype(np.int32)), (rows, len(self.q)))

    def of_kind(self, *kinds: Kind) -> list[Cone]:
        return [cone for cone in self.cones if cone.kind in kinds]

    @cached_property
    def lorentz_sizes(self) -> list[int]:
        return [cone.size for cone in self.of_kind(Kind.LORENTZ, Kind.ROTATED)]

    def rows(self, start: int, count: int) -> Rows:
        """Copies, since ECOS scales its input in place."""
        end = start + count
        return (self.A[start:end].copy(), self.b[start:end].copy()) if count else (None, None)

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        lb, ub = np.full(len(self.q), -np.inf), np.full(len(self.q), np.inf)
        lb[self.fixed] = ub[self.fixed] = self.b[self.equalities : self.zeros]
        limits = self.b[self.zeros + self.inequalities : self.zeros + self.nonnegatives]
        lb[self.lower], ub[self.upper] = -limits[: len(self.lower)], limits[len(self.lower) :]
        return lb, ub

    def linear_rows(self) -> tuple[sparse.csc_matrix, np.ndarray, np.ndarray]:
        """The equalities and then the inequalities, without the bounds: their matrix and both their limits."""
        chosen = np.r_[: self.equalities, self.zeros : self.zeros + self.inequalities]
        high = self.b[chosen]
        return self.A[chosen].tocsc(), np.where(chosen < self.equalities, high, -np.inf), high

    def multipliers(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """z, from the multipliers of `linear_rows` and of the bounds, each positive at an upper limit."""
        lower, upper = np.maximum(-columns[self.lower], 0), np.maximum(columns[self.upper], 0)
        return np.concatenate([rows[: self.equalities], columns[self.fixed], rows[self.equalities :], lower, upper])
