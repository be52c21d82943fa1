"""Pyomo calls isdc as a solver, and SCIP reads the .nl files that isdc exports."""

import math
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
import pyscipopt
import pytest
from pyomo.common.errors import ApplicationError
from pyomo.mpec import Complementarity, complements

TOP = Path(__file__).parents[2]
ISDC = TOP / "bin/isdc"


def solve(model: Any, **options: object) -> Any:
    solver = pyo.SolverFactory("asl:isdc", executable=str(ISDC))
    assert solver.available()
    return solver.solve(model, options=options, symbolic_solver_labels=True).solver


def hs71() -> Any:
    """Problem 71 of Hock and Schittkowski."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    x = m.x
    m.cost = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    m.product = pyo.Constraint(expr=pyo.prod(x.values()) >= 25)
    m.sphere = pyo.Constraint(expr=sum(v**2 for v in x.values()) == 40)
    return m


def test_pyomo_solves_an_nlp() -> None:
    m = hs71()
    assert solve(m).termination_condition == "optimal"
    assert pyo.value(m.cost) == pytest.approx(17.0140173, rel=1e-6)
    point = [v.value for v in m.x.values()]
    assert point == pytest.approx([1, 4.7429994, 3.8211503, 1.3794082], rel=1e-4)


def test_a_local_optimum_is_not_called_solved() -> None:
    answer = solve(hs71(), method="sqp", time_limit=60, gap=1e-3, jobs=1)
    assert (answer.id, answer.status) == (100, "warning")


def test_pyomo_solves_a_minlp_with_every_class_of_column() -> None:
    """The model is separable, so each variable goes to the nearest value that it may take."""
    m = pyo.ConcreteModel()
    places = ["both", "constraint", "objective", "linear"]
    m.x = pyo.Var(places, bounds=(0, 9.5))
    m.n = pyo.Var(places, bounds=(0, 9.5), domain=pyo.Integers)
    m.y = pyo.Var(domain=pyo.Binary)
    m.limits = pyo.ConstraintList()
    m.limits.add(2 * m.y <= 1)
    cost = -m.y
    for v in m.x, m.n:
        m.limits.add(v["both"] ** 2 <= 1.5**2)
        m.limits.add(v["constraint"] ** 2 <= 2.5**2)
        m.limits.add(v["linear"] <= 4.5)
        cost += (v["both"] - 5) ** 2 - v["constraint"] + (v["objective"] - 3.3) ** 2 - v["linear"]
    m.cost = pyo.Objective(expr=cost)
    assert solve(m, gap=1e-8).id == 0
    assert [m.x[p].value for p in places] == pytest.approx([1.5, 2.5, 3.3, 4.5], abs=1e-3)
    assert [m.n[p].value for p in places] == [1, 2, 3, 4]
    assert m.y.value == 0


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("power", [1, 2])
def test_a_dual_is_the_slope_of_the_objective(sense: int, power: int) -> None:
    """Each variable rests on its constraint, at a distance d from its target."""
    m = pyo.ConcreteModel()
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.x = pyo.Var(range(5), bounds=(0, 10))
    x = m.x
    m.c = pyo.ConstraintList()
    for relation in x[0] >= 1, x[1] <= 8, x[2] == 3, (4, x[3], 6), (2, x[4], 5), x[0] <= 9:
        m.c.add(relation)
    distances = [x[0], 10 - x[1], x[2], x[3], 10 - x[4]]
    m.cost = pyo.Objective(expr=sense * sum(d**power for d in distances), sense=sense)
    assert solve(m).id == 0
    slopes = [1, -1, 1, 1, -1, 0] if power == 1 else [2, -4, 6, 8, -10, 0]
    duals = [m.dual[c] for c in m.c.values()]
    assert duals == pytest.approx([sense * s for s in slopes], abs=1e-5)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("power", [1, 2])
def test_a_reduced_cost_is_the_slope_along_a_bound(sense: int, power: int) -> None:
    """The cheap source gives its most, 4, the dear one its least, 1, and the third the other 3."""
    m = pyo.ConcreteModel()
    m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.lower_bound_duals = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.upper_bound_duals = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.x = pyo.Var(range(3), bounds=(1, 4))
    m.demand = pyo.Constraint(expr=sum(m.x.values()) >= 8)
    cost = sum(price * m.x[i] ** power for i, price in enumerate([1, 20, 3]))
    m.cost = pyo.Objective(expr=sense * cost, sense=sense)
    assert solve(m).id == 0
    slopes = [1 - 3, 20 - 3, 0] if power == 1 else [8 - 18, 40 - 18, 0]
    costs = [m.rc[v] for v in m.x.values()]
    assert costs == pytest.approx([sense * s for s in slopes], abs=1e-5)
    assert list(m.upper_bound_duals.values()) == costs[:1]
    assert list(m.lower_bound_duals.values()) == costs[1:2]


def test_reduced_costs_beside_and_on_kinks() -> None:
    m = pyo.ConcreteModel()
    m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.x = pyo.Var(range(3), bounds=(1, 4))
    m.cost = pyo.Objective(expr=3 * abs(m.x[0] - 9) + abs(m.x[1] - 1) + m.x[2] ** 3)
    assert solve(m).id == 0
    assert [m.rc.get(v) for v in m.x.values()] == pytest.approx([-3, None, 3])


def declare_set(m: Any, sos: int, weights: list[float], form: str) -> None:
    if form == "constraint":
        m.ordered = pyo.SOSConstraint(var=m.x, sos=sos, weights=dict(enumerate(weights)))
        return
    names, codes = {
        "sosno": (("sosno", "ref"), [7, -7]),
        "sos by sign": (("sos", "sosref"), [1, -1]),
        "sos as AMPL codes it": (("sos", "sosref"), [16, 17]),
    }[form]
    numbers = pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=pyo.Suffix.INT)
    references = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    for name, suffix in zip(names, (numbers, references), strict=True):
        m.add_component(name, suffix)
    for v, weight in zip(m.x.values(), weights, strict=True):
        numbers[v], references[v] = codes[sos - 1], weight


@pytest.mark.parametrize("form", ["constraint", "sosno", "sos by sign", "sos as AMPL codes it"])
@pytest.mark.parametrize("bounds", [(-9, 9), (None, None)])
@pytest.mark.parametrize(("sos", "wanted"), [(1, [0, 0, -5, 0]), (2, [0, 3, -5, 0])])
def test_special_ordered_sets(form: str, bounds: Any, sos: int, wanted: list[float]) -> None:
    """By weight the targets are 4, 1, 3, -5. Those with the largest squares are met."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=bounds)
    m.cost = pyo.Objective(expr=sum((m.x[i] - t) ** 2 for i, t in enumerate([1, 3, -5, 4])))
    declare_set(m, sos, [1.25, 1.5, 1.75, 0], form)
    assert solve(m, gap=1e-8).id == 0
    assert [v.value for v in m.x.values()] == pytest.approx(wanted, abs=1e-3)


def test_a_piecewise_curve_by_sos2_with_its_dual() -> None:
    """The square root through 0, 1, 4, 9 has the slope 1/3 at 2. Its convex hull would give 2/3."""
    m = pyo.ConcreteModel()
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.x, m.y = pyo.Var(bounds=(0, 9)), pyo.Var()
    m.curve = pyo.Piecewise(
        m.y, m.x, pw_pts=[0, 1, 4, 9], f_rule=[0, 1, 2, 3], pw_constr_type="EQ", pw_repn="SOS2"
    )
    m.demand = pyo.Constraint(expr=m.x >= 2)
    m.cost = pyo.Objective(expr=m.y)
    assert solve(m).id == 0
    assert (m.y.value, m.dual[m.demand]) == pytest.approx((4 / 3, 1 / 3))


def test_a_conflict_names_the_set() -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), domain=pyo.NonNegativeReals)
    m.both = pyo.Constraint(range(2), rule=lambda m, i: m.x[i] >= 1)
    declare_set(m, 1, [1, 2], "constraint")
    answer = solve(m)
    assert answer.termination_condition == "infeasible"
    assert "x[0] in the SOS1 set 1" in answer.message


@pytest.mark.parametrize(
    ("function", "level", "wanted"),
    [
        (pyo.asinh, -20, math.sinh(-20)),
        (pyo.acosh, 20, math.cosh(20)),
        (pyo.atanh, -3, math.tanh(-3)),
    ],
)
def test_inverse_hyperbolic_equations(function: Any, level: float, wanted: float) -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.c = pyo.Constraint(expr=function(m.x) == level)
    assert solve(m).id == 0
    assert m.x.value == pytest.approx(wanted, rel=1e-4)


def test_functions_and_named_expressions() -> None:
    names = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh"
    functions: list[Callable[[Any], Any]] = [getattr(pyo, name) for name in names.split()]
    functions += [lambda v: pyo.acosh(v + 1), lambda v: abs(v - 1), lambda v: v**v / (1 + 2**v)]
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0.5, 0.5))
    m.inner = pyo.Expression(expr=m.x**2 + 0.1 * m.x + 0.05)
    m.outer = pyo.Expression(expr=m.inner * m.inner + m.inner)
    m.y = pyo.Var(range(len(functions)), bounds=(-9, 9))
    m.c = pyo.Constraint(m.y.index_set(), rule=lambda m, i: m.y[i] == functions[i](m.outer))
    assert solve(m).id == 0  # there is no objective
    wanted = [f(0.35**2 + 0.35) for f in functions]
    assert [v.value for v in m.y.values()] == pytest.approx(wanted, abs=1e-6)


def test_infeasible_and_unbounded() -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.cost = pyo.Objective(expr=-m.x)
    m.enough = pyo.Constraint(expr=m.x >= 2)
    assert solve(m).termination_condition == "unbounded"
    m.room = pyo.Constraint(expr=m.x**2 <= 1)
    answer = solve(m)
    assert answer.termination_condition == "infeasible"
    assert "enough" in answer.message
    assert "room" in answer.message


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda x: pyo.Constraint(expr=pyo.floor(x[0]) <= 2), 'extra uses the operator "floor"'),
        (lambda x: Complementarity(expr=complements(x[0] >= 2, x[1] >= 2)), "complementarity"),
    ],
)
def test_refusals(add: Callable[[Any], Any], message: str, caplog: Any) -> None:
    m = hs71()
    m.extra = add(m.x)
    with pytest.raises(ApplicationError):
        solve(m)
    assert message in caplog.text


def read_by_scip(folder: Path, model: Path, *flags: str) -> Any:
    path = folder / "exported.nl"
    subprocess.run([ISDC, "export", model, "--to", "nl", "-o", path, *flags], check=True)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


@pytest.mark.parametrize("method", ["bigm", "hull"])
def test_scip_solves_an_exported_disjunction(tmp_path: Path, method: str) -> None:
    scip = read_by_scip(tmp_path, TOP / "examples/reactor.isd", "--method", method)
    scip.optimize()
    feed = 20 * (math.exp(50 / 30) - 1)  # what the small reactor needs
    assert scip.getObjVal() == pytest.approx(2 * feed + 40, rel=1e-5)


SEPARABLE = """
    set p / linear, objective, constraint, both /;
    integer variable n(p) in [0, 9]; variable x(p) in [0, 9] start 1; binary variable y;
    equation a.. n('linear') + 1 <= 5.5; equation b.. 1 <= x('linear') <= 4.5;
    equation c.. 2*y <= 1;
    equation d.. n('both')**2 <= 2.25; equation e.. x('both')**2 <= 2.25;
    equation f.. n('constraint')**2 <= 6.25; equation g.. x('constraint')**2 <= 6.25;
    solve maximizing 40 + y + n('linear') + x('linear') + n('constraint') + x('constraint')
        - (n('both') - 5)**2 - (x('both') - 5)**2
        - (n('objective') - 3.3)**2 - (x('objective') - 3.3)**2;"""
SEPARABLE_OPTIMUM = 40 + 4 + 4.5 + 2 + 2.5 - 4**2 - 3.5**2 - 0.3**2


def test_scip_reads_every_class_of_column_and_its_name(tmp_path: Path) -> None:
    (tmp_path / "m.isd").write_text(SEPARABLE)
    scip = read_by_scip(tmp_path, tmp_path / "m.isd")
    whole = {v.name for v in scip.getVars() if v.vtype() != "CONTINUOUS"}
    assert whole == {"y", "n(linear)", "n(objective)", "n(constraint)", "n(both)"}
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(SEPARABLE_OPTIMUM, rel=1e-5)


def test_isdc_solves_a_binary_file_from_scip(tmp_path: Path) -> None:
    (tmp_path / "m.isd").write_text(SEPARABLE)
    scip = read_by_scip(tmp_path, tmp_path / "m.isd")
    scip.setParam("reading/nlreader/binary", True)
    scip.writeProblem(str(tmp_path / "binary.nl"))
    assert (tmp_path / "binary.nl").read_bytes().startswith(b"b")
    subprocess.run([ISDC, tmp_path / "binary", "-AMPL", "gap=1e-7"], check=True)
    answer = (tmp_path / "binary.sol").read_text()
    objective = float(answer.split("objective ")[1].split(";")[0])
    assert objective == pytest.approx(SEPARABLE_OPTIMUM, rel=1e-5)
    assert answer.endswith("objno 0 0\n")
