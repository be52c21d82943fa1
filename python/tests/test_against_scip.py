"""No status or bound of isdc's may contradict a checked point of SCIP's, on random models.

pytest runs a sample. `python test_against_scip.py 0 1000` runs those seeds and prints the counts,
and `python test_against_scip.py 17` prints the model of one.
"""

import json
import math
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pytest
from random_gdp import Model, Point, value
from random_gdp_scip import Formulation
from random_gdp_text import text, violation

ISDC = Path(__file__).parents[2] / "bin/isdc"
METHODS = ("auto", "loa", "bigm", "hull", "global")
SAMPLE = range(60)
GAP = 1e-5
OUR_TOLERANCE = 1e-6
SCIP_TOLERANCE = 2e-8
# What missing rows by SCIP_TOLERANCE can gain, with multipliers that add up to 500.
ALLOWANCE = 500 * SCIP_TOLERANCE


def cost(model: Model, point: Point) -> float:
    return value(("+", *model.costs), point)


@dataclass
class Comparison:
    model: Model
    method: str
    ours: dict[str, Any]
    scip_cost: float  # Of its best checked point; infinite if it has none.
    scip_bound: float

    def our(self, name: str) -> float:
        """The objective or the bound, as a cost."""
        return float(self.ours[name] / self.model.objective_scale)

    def scip_beats(self, name: str, gap: float) -> bool:
        return name in self.ours and self.scip_cost < self.our(name) - gap - ALLOWANCE

    def scip_is_better(self) -> bool:
        absolute = 1e-6 / abs(self.model.objective_scale)
        gap = max(GAP * abs(self.our("objective")), absolute) if "objective" in self.ours else 0
        return self.scip_beats("objective", gap)

    def contradiction(self) -> str | None:
        status = self.ours["status"]
        if status == "failed":
            return str(self.ours["message"])
        if any("refuted" in note for note in self.ours.get("notes", [])):
            return "a point of our own refuted our bound"
        if status == "unbounded":
            return "unbounded, but every variable is bounded"
        if status == "infeasible" and self.scip_cost < math.inf:
            return f"infeasible, but SCIP has a point of cost {self.scip_cost}"
        if self.scip_beats("bound", 0):
            return f"the bound is {self.our('bound')}, but SCIP reaches {self.scip_cost}"
        if status == "optimal" and self.scip_is_better():
            return f"optimal at {self.our('objective')}, but SCIP reaches {self.scip_cost}"
        return self.fault_of_point() if status in ("optimal", "local", "feasible") else None

    def fault_of_point(self) -> str | None:
        point = {name: float(x) for name, x in self.ours["values"].items()}
        for name, v in self.model.variables.items():
            point[name] /= v.scale
            if math.isclose(point[name], v.lo, rel_tol=1e-14):
                point[name] = v.lo  # Round-off must not take a root's operand below 0.
        if (miss := violation(self.model, point, as_written=True)) > 2 * OUR_TOLERANCE:
            return f"our point misses the model by {miss}"
        if not math.isclose(cost(self.model, point), self.our("objective"), abs_tol=ALLOWANCE):
            return f"our point costs {cost(self.model, point)}, not {self.our('objective')}"
        return None

    def remarks(self) -> list[str]:
        """What is no contradiction, but tells how sharp the comparison is."""
        status, has_point = self.ours["status"], "objective" in self.ours
        facts = {
            "SCIP has a checked point": self.scip_cost < math.inf,
            f"SCIP has a better point than our {status} one": self.scip_is_better(),
            "only SCIP has a point": not has_point and self.scip_cost < math.inf,
            "only we have a point": has_point and self.scip_cost == math.inf,
            "we pass SCIP's bound": has_point and self.our("objective") < self.scip_bound - 1e-2,
            "we met the time limit": self.ours.get("stop") == "time_limit",
        }
        return [fact for fact, holds in facts.items() if holds]


def run_isdc(model: Model, method: str) -> dict[str, Any]:
    flags = ["--json", "--jobs=1", "--time-limit=3", f"--gap={GAP}", f"--method={method}"]
    try:
        process = subprocess.run(
            [ISDC, "run", "-", *flags],
            input=text(model),
            capture_output=True,
            text=True,
            timeout=60,
        )
    except subprocess.TimeoutExpired:
        return {"status": "failed", "message": "it hangs"}
    if process.returncode not in (0, 3, 4):
        return {"status": "failed", "message": process.stderr}
    return dict(json.loads(process.stdout)["results"][0])


def compare(seed: int) -> Comparison:
    model, method = Model(seed), METHODS[seed % len(METHODS)]
    points, bound = Formulation(model).solve()
    checked = [p for p in points if violation(model, p, as_written=False) <= SCIP_TOLERANCE]
    best = min((cost(model, p) for p in checked), default=math.inf)
    return Comparison(model, method, run_isdc(model, method), best, bound)


@pytest.fixture(scope="module")
def sample() -> list[Comparison]:
    return [compare(seed) for seed in SAMPLE]


def test_nothing_contradicts_scip(sample: list[Comparison]) -> None:
    found = {seed: c.contradiction() for seed, c in zip(SAMPLE, sample, strict=True)}
    assert {seed: fault for seed, fault in found.items() if fault} == {}


def test_false_claims_would_be_noticed(sample: list[Comparison]) -> None:
    solved = [c for c in sample if c.ours["status"] == "optimal"]
    assert len(solved) > len(sample) / 2
    assert any(c.ours["status"] == "infeasible" for c in sample)
    noticed = 0
    for c in solved:
        too_high = c.ours["objective"] + 0.01 * c.model.objective_scale
        lies = [{"status": "infeasible"}, c.ours | {"bound": too_high}]
        noticed += all(replace(c, ours=lie).contradiction() for lie in lies)
    assert noticed >= 0.9 * len(solved)


def survey(seeds: range) -> int:
    counts: Counter[str] = Counter()
    for seed in seeds:
        c = compare(seed)
        counts.update([f"{c.method}: {c.ours['status']}", *c.remarks()])
        if fault := c.contradiction():
            counts["contradictions"] += 1
            print(f"seed {seed}, {c.method}: {fault}", flush=True)
    for fact, count in sorted(counts.items()):
        print(f"{count:5}  {fact}")
    return counts["contradictions"]


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(text(Model(int(sys.argv[1]))), end="")
    else:
        sys.exit(survey(range(int(sys.argv[1]), int(sys.argv[2]))) > 0)
