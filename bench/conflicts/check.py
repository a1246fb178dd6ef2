"""Judges a conflict of a linear program with HiGHS's simplex method.

Reads its constraints as JSON, each {"terms": [[column, value], ...], "lower", "upper"} with null for no
limit. Prints whether they are infeasible together, and how many of them could be spared.
"""

import json
import sys
from typing import TypedDict

import highspy

INFINITY = highspy.kHighsInf
# HiGHS's default of 1e-7 is absolute, and would pass constraints that truly conflict by less.
TOLERANCE = 1e-9


class Constraint(TypedDict):
    terms: list[tuple[int, float]]
    lower: float | None
    upper: float | None


def limits(constraint: Constraint) -> tuple[float, float]:
    lower, upper = constraint["lower"], constraint["upper"]
    return (-INFINITY if lower is None else lower, INFINITY if upper is None else upper)


def load(constraints: list[Constraint]) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
    used = sorted({column for constraint in constraints for column, _ in constraint["terms"]})
    columns = {column: k for k, column in enumerate(used)}
    highs.addVars(len(used), [-INFINITY] * len(used), [INFINITY] * len(used))
    for constraint in constraints:
        terms = constraint["terms"]
        highs.addRow(*limits(constraint), len(terms), [columns[j] for j, _ in terms], [a for _, a in terms])
    return highs


def status(highs: highspy.Highs) -> highspy.HighsModelStatus:
    highs.clearSolver()
    highs.run()
    return highs.getModelStatus()


def main() -> None:
    constraints: list[Constraint] = json.load(sys.stdin)
    highs = load(constraints)
    infeasible = status(highs) == highspy.HighsModelStatus.kInfeasible
    spare = 0
    for row, constraint in enumerate(constraints):
        highs.changeRowBounds(row, -INFINITY, INFINITY)
        spare += status(highs) != highspy.HighsModelStatus.kOptimal
        highs.changeRowBounds(row, *limits(constraint))
    print(json.dumps({"infeasible": infeasible, "spare": spare}))


main()
