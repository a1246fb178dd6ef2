"""Judges a conflict of a linear program with HiGHS.

Reads its constraints as JSON, each {"terms": [[column, value], ...], "lower", "upper"} with null for no
limit. Prints whether they are feasible together, and the same for the rest without each one: true, false,
or null where HiGHS gives up.
"""

import json
import sys
from typing import TypedDict

import highspy

INFINITY = highspy.kHighsInf
# HiGHS's default of 1e-7 is absolute, and would pass constraints that truly conflict by less.
TOLERANCE = 1e-9
# A minimal conflict is badly conditioned, so a method may give up. The first that has a verdict counts.
METHODS: list[dict[str, str | int]] = [
    {"solver": "simplex", "simplex_strategy": 1},
    {"solver": "simplex", "simplex_strategy": 4},
    {"solver": "ipm"},
]
VERDICTS = {highspy.HighsModelStatus.kOptimal: True, highspy.HighsModelStatus.kInfeasible: False}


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
    highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
    used = sorted({column for constraint in constraints for column, _ in constraint["terms"]})
    columns = {column: k for k, column in enumerate(used)}
    highs.addVars(len(used), [-INFINITY] * len(used), [INFINITY] * len(used))
    for constraint in constraints:
        terms = constraint["terms"]
        highs.addRow(*limits(constraint), len(terms), [columns[j] for j, _ in terms], [a for _, a in terms])
    return highs


def is_feasible(highs: highspy.Highs) -> bool | None:
    for method in METHODS:
        for option, value in method.items():
            highs.setOptionValue(option, value)
        highs.clearSolver()
        highs.run()
        if highs.getModelStatus() in VERDICTS:
            return VERDICTS[highs.getModelStatus()]
    return None


def main() -> None:
    constraints: list[Constraint] = json.load(sys.stdin)
    highs = load(constraints)
    together = is_feasible(highs)
    without: list[bool | None] = []
    for row, constraint in enumerate(constraints):
        highs.changeRowBounds(row, -INFINITY, INFINITY)
        without.append(is_feasible(highs))
        highs.changeRowBounds(row, *limits(constraint))
    print(json.dumps({"together": together, "without": without}))


main()
