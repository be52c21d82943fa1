import textwrap
from pathlib import Path

import pytest

import isdc_hysys

STAND_IN = f"""
import sys
sys.path.append({str(Path(__file__).parent)!r})
import hysys_stand_in
sys.modules["win32com.client"] = hysys_stand_in
"""


@pytest.fixture
def script(manual, tmp_path):
    (tmp_path / "column.hsc").touch()
    return STAND_IN + manual["column.py"]


def point(reflux):
    return "evaluate", "column", {"reflux": reflux, "F": {"water": 5, "methanol": 1}}


def test_one_solve_for_each_point(converse, script, tmp_path):
    replies, process = converse(script, ("describe", "column", {}), point(1), point(2))
    assert replies == [
        {
            "protocol": 1,
            "inputs": {"reflux": "scalar", "F": ["methanol", "water"]},
            "outputs": {"duty": "scalar"},
            "differentiable": False,
            "processes": 1,
        },
        {"outputs": {"duty": 80}},
        {"outputs": {"duty": 120}},
    ]
    assert process.stderr.splitlines() == [
        "start HYSYS.Application.NewInstance",
        f"open {tmp_path / 'column.hsc'}",
        "solve",
        "solve",
        "quit",
    ]


def test_failures_cost_only_their_points(converse, script):
    check = 'converged=lambda case: case.Solver.cells["D1"].value < 200, spreadsheet='
    script = script.replace("spreadsheet=", check)
    replies, _ = converse(script, point(0), point(-1), point(9), point(1))
    assert replies == [
        {"error": "cell D1 is empty"},
        {"error": "HYSYS stopped its solver"},
        {"error": "HYSYS did not converge"},
        {"outputs": {"duty": 80}},
    ]


def staged(script, **settings):
    """Give the stand-in its columns and their turns."""
    lines = "".join(f"hysys_stand_in.{name} = {value!r}\n" for name, value in settings.items())
    return script.replace(STAND_IN, STAND_IN + lines)


def duties(replies):
    return [reply.get("error") or reply["outputs"]["duty"] for reply in replies]


@pytest.mark.parametrize(
    ("columns", "turns"),
    [
        ({"T1": {}}, ["main"] + ["T1"] * 9),
        ({"T1": {"flag": "Solver"}}, ["main"] + ["T1"] * 9),
        ({"plant/train/T1": {}}, ["plant/train/T1"] * 9),
        ({"T1": {}, "T2": {}}, ["T2"] * 7 + ["T1"] * 7 + ["T2"] * 7),
        ({"T1": {}}, ["main", None, None, "T1", None, None, "main"] * 3),
        ({}, ["forgetting"] * 9 + ["main"]),
    ],
    ids=["column", "its own solver", "nested", "two columns", "recycle with pauses", "forgetting"],
)
def test_outputs_are_read_only_once_every_solver_has_ended(converse, script, columns, turns):
    replies, _ = converse(staged(script, COLUMNS=columns, TURNS=turns), point(1), point(2))
    assert duties(replies) == [80, 120]


def test_a_column_that_solves_as_the_case_opens_is_left_to_end(converse, script):
    replies, process = converse(staged(script, COLUMNS={"T1": {}}, OPENING=["T1"] * 9), point(1))
    assert duties(replies) == [80]
    assert "held in mid-solve" not in process.stderr


def test_a_column_that_loses_its_convergence_fails_the_points_of_that_block(converse, script):
    other = 'case.block("other", spreadsheet="ISDC", inputs={}, outputs={"duty": "B2"})\n'
    script = staged(script, COLUMNS={"plant/T1": {"most": 3}})
    script = script.replace("case.serve()", other + "case.serve()")
    replies, _ = converse(script, point(4), ("evaluate", "other", {}), point(5), point(1))
    failed = "column plant/T1 did not converge"
    assert duties(replies) == [failed, 1, failed, 80]


@pytest.mark.parametrize(
    ("most", "ignored", "check"),
    [(3, ["T1"], ""), (-1, [], ""), (3, [], "converged=lambda case: True, ")],
    ids=["ignored", "never converged", "the user's check"],
)
def test_a_column_that_does_not_count(converse, script, most, ignored, check):
    script = staged(script, COLUMNS={"T1": {"most": most}}, IGNORED=ignored)
    replies, _ = converse(script.replace("spreadsheet=", check + "spreadsheet="), point(4))
    assert duties(replies) == [200]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("column.hsc", "other.hsc", "there is no HYSYS case at"),
        ('"ISDC"', '"Sheet"', "column.hsc has no spreadsheet named Sheet"),
        ("= hysys_stand_in", "= None", "with the package pywin32"),
        ("case.serve", "hysys_stand_in.COLUMNS['T1'] = {'flag': ''}\ncase.serve", "column T1 is"),
    ],
)
def test_a_bad_start_leaves_no_hysys(converse, script, old, new, message):
    replies, process = converse(script.replace(old, new), point(1))
    assert (replies, process.returncode) == ([], 1)
    assert message in process.stderr.splitlines()[-1]
    assert ("start HYSYS" in process.stderr) == ("quit\n" in process.stderr)


def test_isdc_optimises_the_docstring_example(solve):
    example = isdc_hysys.__doc__.split("column.py is:")[1].split("\nNumbers")[0]
    model = """
        set j / methanol, water /;
        parameter feed(j) / methanol 1, water 5 /;
        external column(reflux, F(j)) -> (duty) command "python3 column.py" noise 1e-5;
        variable reflux in [1, 10];
        use c = column(reflux, feed);
        solve minimizing c.duty + 360 / reflux;
    """
    files = {"m.isd": model, "column.hsc": "", "column.py": STAND_IN + textwrap.dedent(example)}
    # 40 (1 + r) + 360 / r is least at r = 3.
    assert solve("m.isd", files)["objective"] == pytest.approx(280, rel=1e-4)
