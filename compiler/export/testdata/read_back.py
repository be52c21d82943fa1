"""read_back.py LIBRARY MODEL SOLUTION: has HiGHS solve a file, and write its solution."""

import ctypes
import sys

library, model, solution = sys.argv[1:]
highs = ctypes.CDLL(library)
highs.Highs_create.restype = ctypes.c_void_p
solver = ctypes.c_void_p(highs.Highs_create())
if highs.Highs_readModel(solver, model.encode()) < 0:
    sys.exit(f"HiGHS cannot read {model}")
highs.Highs_run(solver)
highs.Highs_writeSolution(solver, solution.encode())
