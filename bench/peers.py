"""peers.py PEER PROGRAM.json SECONDS ANSWER.json: solves the output of dump with another solver.

The answer's time is that of the solver's call alone, without imports or building the model.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from math import inf
from pathlib import Path
from typing import Any

Program = dict[str, Any]
Outcome = tuple[str, float | None]  # a status in isdc's words, and the minimised objective
Solve = Callable[[], Outcome]

GAP = 1e-4
GLOBAL = -1  # the disjunct of a row that always holds


def build(program: Program, variables: Any, library: Any, total: Any = sum) -> dict[int, Any]:
    """Returns every node as an expression in the given variables and the library's functions."""
    built: dict[int, Any] = {}
    for node in program["Nodes"]:
        op, number = node["Op"], node["Number"]
        args = [built[arg["Node"]] for arg in node["Args"]]
        if op == "const":
            value = number
        elif op == "var":
            value = variables[int(number)]
        elif op == "sum":
            value = number + total(t["Coef"] * a for t, a in zip(node["Args"], args, strict=True))
        elif op == "*":
            value = args[0] * args[1]
        elif op == "/":
            value = args[0] / args[1]
        elif op == "**" and len(args) == 1:
            value = args[0] ** number
        elif op == "**":
            value = library.exp(args[1] * library.log(args[0]))
        else:
            value = getattr(library, op)(args[0])
        built[node["ID"]] = value
    return built


def numbers(items: list[dict[str, Any]], key: str, missing: float) -> list[float]:
    return [missing if item[key] is None else item[key] for item in items]


def ipopt(program: Program, seconds: float) -> Solve:
    casadi = import_module("casadi")
    variables, rows = program["Variables"], program["Rows"]
    x = casadi.SX.sym("x", len(variables))
    nodes = build(program, x, casadi)
    bodies = casadi.vertcat(*(nodes[row["Body"]] for row in rows))
    solver = casadi.nlpsol(
        "peer",
        "ipopt",
        {"x": x, "f": nodes[program["Objective"]], "g": bodies},
        {"ipopt.print_level": 0, "ipopt.max_wall_time": seconds},
    )

    def solve() -> Outcome:
        found = solver(
            x0=numbers(variables, "Start", 0),
            lbx=numbers(variables, "Lo", -inf),
            ubx=numbers(variables, "Up", inf),
            lbg=numbers(rows, "Lo", -inf),
            ubg=numbers(rows, "Up", inf),
        )
        return ("local", float(found["f"])) if solver.stats()["success"] else ("unknown", None)

    return solve


def scip(program: Program, seconds: float) -> Solve:
    library = import_module("pyscipopt")
    model = library.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": GAP})
    variables = [
        model.addVar(lb=v["Lo"], ub=v["Up"], vtype="I" if v["Integer"] else "C")
        for v in program["Variables"]
    ]
    nodes = build(program, variables, library, library.quicksum)
    for row in program["Rows"]:
        if row["Lo"] is not None or row["Up"] is not None:
            body = library.Expr() + nodes[row["Body"]]
            model.addCons(library.ExprCons(body, lhs=row["Lo"], rhs=row["Up"]))
    objective = model.addVar(lb=None, obj=1)  # SCIP takes only a linear objective
    model.addCons(objective >= nodes[program["Objective"]])

    def solve() -> Outcome:
        model.optimize()
        if model.getNSols() == 0:
            return "unknown", None
        proved = model.getStatus() in ("optimal", "gaplimit")
        return "optimal" if proved else "feasible", model.getObjVal()

    return solve


def in_pyomo(program: Program) -> Any:
    pyomo, gdp = import_module("pyomo.environ"), import_module("pyomo.gdp")
    model = pyomo.ConcreteModel()
    blocks = {GLOBAL: model}
    indicators: dict[int, Any] = {}
    ties = []  # a variable may be the indicator of several disjuncts
    for number, d in enumerate(program["Disjunctions"]):
        parent = blocks[d["Parent"]]
        for t in d["Terms"]:
            blocks[t] = gdp.Disjunct()
            parent.add_component(f"disjunct{t}", blocks[t])
            own = blocks[t].binary_indicator_var
            first = indicators.setdefault(program["Indicators"][t], own)
            if first is not own:
                ties.append(first == own)
        disjuncts = [blocks[t] for t in d["Terms"]]
        parent.add_component(
            f"choice{number}", gdp.Disjunction(expr=disjuncts, xor=not d["Inclusive"])
        )
    model.x = pyomo.VarList()
    variables = []
    for j, v in enumerate(program["Variables"]):
        x = indicators[j] if j in indicators else model.x.add()
        if j not in indicators:
            x.domain = pyomo.Integers if v["Integer"] else pyomo.Reals
            x.set_value(v["Start"], skip_validation=True)
        x.bounds = v["Lo"], v["Up"]
        variables.append(x)
    nodes = build(program, variables, pyomo)
    for block in blocks.values():
        block.rows = pyomo.ConstraintList()
    for tie in ties:
        model.rows.add(tie)
    for row in program["Rows"]:
        if row["Lo"] is not None and row["Lo"] == row["Up"]:
            blocks[row["Term"]].rows.add(nodes[row["Body"]] == row["Lo"])
        elif row["Lo"] is not None or row["Up"] is not None:
            blocks[row["Term"]].rows.add((row["Lo"], nodes[row["Body"]], row["Up"]))
    model.objective = pyomo.Objective(expr=nodes[program["Objective"]])
    return model


class Master:
    """HiGHS as GDPopt expects it: Pyomo's own interface raises when a problem is infeasible."""

    def available(self) -> bool:
        return True

    def solve(self, model: Any) -> Any:
        highs = import_module("pyomo.environ").SolverFactory("appsi_highs")
        found = highs.solve(model, load_solutions=False)
        if len(found.solution) > 0:
            model.solutions.load_from(found)
        return found


def gdpopt(program: Program, seconds: float) -> Solve:
    model = in_pyomo(program)
    import_module("pyomo_pounce")  # registers the NLP solver
    factory = import_module("pyomo.environ").SolverFactory
    factory.register("master")(Master)
    solver = factory("gdpopt.loa")

    def solve() -> Outcome:
        found = solver.solve(
            model,
            mip_solver="master",
            nlp_solver="pounce",
            time_limit=max(1, int(seconds)),
            max_slack=0,  # this version leaves the slacks of its cuts unpenalised, which voids them
        )
        if not abs(found.problem.upper_bound) < inf:
            return "unknown", None
        stopped = str(found.solver.termination_condition) == "maxTimeLimit"
        return "feasible" if stopped else "local", found.problem.upper_bound

    return solve


def main(peer: str, source: str, seconds: str, answer: str) -> None:
    program = json.loads(Path(source).read_text())
    solve = {"Ipopt": ipopt, "SCIP": scip, "GDPopt": gdpopt}[peer](program, float(seconds))
    began = time.perf_counter()
    status, minimum = solve()
    taken = time.perf_counter() - began
    objective = None if minimum is None else minimum / program["Weight"]
    Path(answer).write_text(json.dumps([status, objective, taken]))


if __name__ == "__main__":
    main(*sys.argv[1:])
