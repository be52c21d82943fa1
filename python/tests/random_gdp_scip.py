"""Solve a random model with SCIP, by indicator constraints: no M, no hull, nothing of isdc's."""

import itertools
import math
from typing import Any

import pyscipopt
from random_gdp import OPERATORS, Body, Formula, Model, Point

FUNCTIONS: dict[str, Any] = {
    "+": lambda *operands: sum(operands),
    "**": lambda a, b: a**b,
    "exp": pyscipopt.exp,
    "log": pyscipopt.log,
    "sqrt": pyscipopt.sqrt,
    "min": lambda a, b: (a + b - abs(a - b)) / 2,
    "max": lambda a, b: (a + b + abs(a - b)) / 2,
}


class Formulation:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.scip = scip = pyscipopt.Model()
        self.columns = {name: scip.addVar(vtype="B") for name in model.booleans}
        for name, v in model.variables.items():
            self.columns[name] = scip.addVar(vtype="I" if v.integer else "C", lb=v.lo, ub=v.up)
        self.impose(model.top, None)
        cost = scip.addVar(lb=None)
        scip.addCons(self.formula(("+", *model.costs), None) - cost <= 0)
        scip.setObjective(cost)

    def formula(self, f: Formula, on: Any) -> Any:
        if not isinstance(f, tuple):
            return self.columns[f] if isinstance(f, str) else f
        operands = [self.formula(operand, on) for operand in f[1:]]
        if f[0] == "guarded":
            stand_in = self.scip.addVar(lb=f[2], ub=100)
            self.require(stand_in - operands[0], "==", on)
            return stand_in
        return FUNCTIONS.get(f[0], OPERATORS[f[0]])(*operands)

    def require(self, excess: Any, sign: str, on: Any) -> None:
        """Compare excess with 0, always or while the binary variable on is 1."""
        if on is None:
            self.scip.addCons({"<=": excess <= 0, ">=": excess >= 0, "==": excess == 0}[sign])
            return
        for side in {"<=": [1], ">=": [-1], "==": [1, -1]}[sign]:
            slack = self.scip.addVar(ub=1e4)
            self.scip.addCons(side * excess - slack <= 0)
            self.scip.addConsIndicator(slack <= 0, on)

    def truth(self, claim: Formula) -> Any:
        """A binary variable that is tied to its operands by their whole truth table."""
        if not isinstance(claim, tuple):
            return self.columns[claim]
        count = [f for f in claim[1:] if isinstance(f, int)]
        operands = [self.truth(f) for f in claim[1 + len(count) :]]
        result = self.scip.addVar(vtype="B")
        for case in itertools.product([0, 1], repeat=len(operands)):
            distance = sum(1 - y if bit else y for y, bit in zip(operands, case, strict=True))
            holds = OPERATORS[claim[0]](*count, *case)
            self.scip.addCons(distance + (result if holds else 1 - result) >= 1)
        return result

    def impose(self, body: Body, on: Any) -> None:
        parent = 1 if on is None else on
        for row in body.rows:
            self.require(self.formula(("+", *row.summands), on) - row.level, row.sign, on)
        for claim in body.logic:
            self.scip.addCons(self.truth(claim) >= parent)
        for d in body.disjunctions:
            disjuncts = [(self.columns[name], disjunct) for name, disjunct in d.disjuncts.items()]
            rest = self.scip.addVar(vtype="B", ub=1 if d.otherwise else 0)
            count = sum(y for y, _ in disjuncts) + rest
            self.scip.addCons(count >= parent if d.inclusive else count == parent)
            for y, disjunct in disjuncts:
                self.scip.addCons(y + rest <= parent)
                self.impose(disjunct, y)
            if d.otherwise:
                self.impose(d.otherwise, rest)

    def solve(self) -> tuple[list[Point], float]:
        """Return the points that SCIP found, yet to be checked, and its lower bound."""
        scip = self.scip
        scip.hideOutput()
        scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
        scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.FAST)
        scip.setParams(
            {"numerics/feastol": 1e-8, "limits/gap": 1e-6, "limits/nodes": 3000, "limits/time": 3}
        )
        try:
            scip.optimize()
            bound = scip.getDualbound()
        except Exception:  # PySCIPOpt has no narrower class for numerical trouble.
            bound = -math.inf
        return [self.point(solution) for solution in scip.getSols()], bound

    def point(self, solution: Any) -> Point:
        point = {name: float(round(solution[self.columns[name]])) for name in self.model.booleans}
        for name, v in self.model.variables.items():
            x = solution[self.columns[name]]
            point[name] = min(max(round(x) if v.integer else x, v.lo), v.up)
        return point
