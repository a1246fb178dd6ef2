"""Has HiGHS or SCIP read the files named on the command line, and prints one line of JSON for each."""

import json
import sys
import time
from typing import Callable

Answer = dict[str, object]

SECONDS = 60.0


def highs_read(path: str) -> Answer:
    import highspy

    highs = highspy.Highs()
    highs.silent()
    start, cpu = time.perf_counter(), time.process_time()
    highs.readModel(path)
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    return {"seconds": seconds, "cpu": cpu, "nonzeros": highs.getNumNz()}


def highs_solve(path: str) -> Answer:
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", SECONDS)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        return {"status": "refused"}
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return {"status": status, "objective": highs.getObjectiveValue() if status == "optimal" else None}


def scip_solve(path: str) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", SECONDS)
    try:
        model.readProblem(path)
    except OSError:
        return {"status": "refused"}
    model.optimize()
    status = model.getStatus()
    return {"status": status, "objective": model.getObjVal() if status == "optimal" else None}


TASKS: dict[str, Callable[[str], Answer]] = {"read": highs_read, "HiGHS": highs_solve, "SCIP": scip_solve}

if __name__ == "__main__":
    for file in sys.argv[2:]:
        print(json.dumps(TASKS[sys.argv[1]](file)), flush=True)
