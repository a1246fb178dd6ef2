"""CSDP, through its library so that the time leaves out reading and writing files."""

import ctypes
import os
import tempfile
import time
from ctypes import POINTER, byref, c_double, c_int, c_void_p
from pathlib import Path

import numpy as np
from problem import Options, Problem, Run
from scipy import sparse

LIBRARY = "libsdp.so.0"
# Solved, and a certificate for either side.
VERDICTS = (0, 1, 2)


class Block(ctypes.Structure):
    _fields_ = [("data", POINTER(c_double)), ("category", c_int), ("size", c_int)]


class BlockMatrix(ctypes.Structure):
    """CSDP counts blocks, and the entries of vectors, from 1."""

    _fields_ = [("count", c_int), ("blocks", POINTER(Block))]


def places(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's block, row and column, from 1. The inequalities are a diagonal block, which comes first."""
    diagonal = np.arange(problem.nonnegatives)
    triangles = [(diagonal, diagonal)] if problem.nonnegatives else []
    triangles += [np.tril_indices(cone.order) for cone in problem.cones]
    blocks = np.concatenate([np.full(len(rows), k) for k, (rows, _) in enumerate(triangles)])
    columns, rows = (np.concatenate(indices) for indices in zip(*triangles))
    return blocks + 1, rows + 1, columns + 1


def write_sdpa(problem: Problem, path: str) -> None:
    blocks, rows, columns = places(problem)
    sizes = [-problem.nonnegatives] * (problem.nonnegatives > 0) + [cone.order for cone in problem.cones]
    entries = sparse.hstack([sparse.csc_matrix(problem.b[:, None]), problem.A]).tocoo()
    k = entries.row
    values = -entries.data / np.where(rows[k] == columns[k], 1, 2**0.5)
    lines = [len(problem.q), len(sizes), " ".join(map(str, sizes)), " ".join(map(str, problem.q))]
    table = np.column_stack([entries.col, blocks[k], rows[k], columns[k], values])
    np.savetxt(path, table, fmt="%d %d %d %d %.17g", header="\n".join(map(str, lines)), comments="")


def multipliers(problem: Problem, X: BlockMatrix) -> np.ndarray:
    blocks = X.blocks[1 : X.count + 1]
    parts = [np.array(blocks.pop(0).data[1 : problem.nonnegatives + 1])] if problem.nonnegatives else []
    for block in blocks:
        rows, columns = np.tril_indices(block.size)
        matrix = np.ctypeslib.as_array(block.data, (block.size, block.size))
        parts.append(matrix[rows, columns] * np.where(rows == columns, 1, 2**0.5))
    return np.concatenate(parts)


def run_csdp(choices: dict[str, float], problem: Problem, options: Options) -> Run:
    library = ctypes.CDLL(LIBRARY)
    with tempfile.TemporaryDirectory() as folder:
        # It reads its settings from the working folder, and tells its iterations only in a log.
        os.chdir(folder)
        settings = dict.fromkeys(("axtol", "atytol", "objtol"), options.tolerance) | choices
        settings["printlevel"] = int(not options.is_repeat)
        Path("param.csdp").write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
        write_sdpa(problem, "problem.dat-s")
        n, k, a, constraints, y = c_int(), c_int(), c_void_p(), c_void_p(), POINTER(c_double)()
        C, X, Z = BlockMatrix(), BlockMatrix(), BlockMatrix()
        if library.read_prob(b"problem.dat-s", byref(n), byref(k), byref(C), byref(a), byref(constraints), 0):
            raise ValueError("CSDP could not read the problem")
        with open("log", "w") as log:
            os.dup2(log.fileno(), 1)
        data, point = (n, k, C, a, constraints), (byref(X), byref(y), byref(Z))
        start = time.perf_counter()
        library.initsoln(*data, *point)
        status = library.easy_sdp(*data, c_double(0), *point, byref(c_double()), byref(c_double()))
        seconds = time.perf_counter() - start
        ctypes.CDLL(None).fflush(None)
        iterations = max(0, Path("log").read_text().count("Iter:") - 1)
        os.chdir("/")
    run = Run(seconds, iterations, status in VERDICTS, np.array(y[1 : k.value + 1]), multipliers(problem, X))
    library.free_prob(*data, X, y, Z)
    return run
