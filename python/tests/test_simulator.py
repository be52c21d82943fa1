import textwrap

import pytest

import isdc_simulator
from isdc_simulator import Simulator


def program(blocks):
    start = "from isdc_simulator import *\nsimulator = Simulator()\n"
    return start + textwrap.dedent(blocks) + "\nsimulator.serve()"


def test_the_manual_finds_its_optimum(manual, solve):
    # 100 V / (1 + V) - V is greatest where (1 + V)² = 100.
    result = solve("plant.isd", manual)
    assert result["objective"] == pytest.approx(81)
    assert result["values"]["V"] == pytest.approx(9, rel=1e-2)


def test_isdc_uses_the_derivatives(manual, solve, tmp_path):
    script = program("""
        def slopes(V, F):
            open("differentiated", "w").close()
            return {"out": {"B": {"V": F["A"] / (1 + V) ** 2}}}

        @simulator.block(outputs=["out"], indexed=["F", "out"], derivatives=slopes)
        def reactor(V, F):
            return {"out": {"A": 0, "B": F["A"] * V / (1 + V)}}
    """)
    result = solve("plant.isd", {**manual, "plant.py": script})
    assert result["objective"] == pytest.approx(81)
    assert (tmp_path / "differentiated").exists()


def test_the_docstring_serves_two_blocks(converse):
    script = isdc_simulator.__doc__.split("plant.py is:")[1].split("\nA function")[0]
    flows = {"A": 1, "B": 2}
    replies, process = converse(
        script,
        ("describe", "splitter", {}),
        ("evaluate", "splitter", {"share": 0.25, "F": flows}),
        ("evaluate", "heater", {"T": 950, "F": flows}),
        ("evaluate", "heater", {"T": 310, "F": flows}),
        ("differentiate", "heater", {"T": 310, "F": flows}),
        ("describe", "cooler", {}),
    )
    assert replies == [
        {
            "protocol": 1,
            "inputs": {"share": "scalar", "F": "indexed"},
            "outputs": {"top": "indexed", "bottom": "indexed"},
            "differentiable": False,
        },
        {"outputs": {"top": {"A": 0.25, "B": 0.5}, "bottom": {"A": 0.75, "B": 1.5}}},
        {"error": "no data above 900 K"},
        {"outputs": {"duty": 1030}},
        {"error": "cannot answer a request of type differentiate"},
        {"error": "there is no block named cooler; it has heater, splitter"},
    ]
    assert (process.returncode, process.stderr) == (0, "")


def test_a_parameter_with_a_default_is_optional(converse):
    script = program("simulator.block(name='f', outputs=['y'])(lambda x, k=2: {'y': k * x})")
    replies, _ = converse(
        script, ("describe", "f", {"x": "scalar"}), ("describe", "f", {"k": "scalar"})
    )
    assert [list(reply["inputs"]) for reply in replies] == [["x"], ["x", "k"]]


@pytest.mark.parametrize(
    ("result", "reply"),
    [
        ("{'y': isinstance(x, float)}", {"outputs": {"y": 1}}),
        ("{'y': {1: numpy.float32(x)}}", {"outputs": {"y": {"1": 2}}}),
        ("{'y': numpy.nan}", {"outputs": {"y": None}}),
        ("x", {"error": "TypeError: the function must return a dict, not float"}),
        ("{}['k']", {"error": "KeyError: 'k'"}),
    ],
)
def test_results(converse, result, reply):
    script = program(f"import numpy\nsimulator.block(name='f', outputs=['y'])(lambda x: {result})")
    replies, process = converse(script, *[("evaluate", "f", {"x": 2})] * 2)
    assert replies == [reply, reply]
    assert ("in <lambda>" in process.stderr) == ("KeyError" in str(reply))
    assert "isdc_simulator.py" not in process.stderr


def test_a_function_cannot_touch_the_streams(converse):
    script = program("""
        import ctypes, os, sys

        @simulator.block(outputs=["read"])
        def f():
            print("from Python", end="")
            ctypes.CDLL(None).printf(b"from C")
            os.system("echo from a child")
            return {"read": len(sys.stdin.read())}
    """)
    # The padding keeps the later requests out of the adapter's buffer.
    padding = ("describe", "f", {"x" * 100_000: "scalar"})
    replies, process = converse(script, ("evaluate", "f", {}), padding, ("evaluate", "f", {}))
    assert replies[0] == replies[2] == {"outputs": {"read": 0}}
    for text in ["from Python", "from C", "from a child"]:
        assert process.stderr.count(text) == 2


def test_mistakes_show_at_the_declaration():
    def f(x):
        return {"y": x}

    simulator = Simulator()
    with pytest.raises(TypeError, match="list of names"):
        simulator.block(outputs="duty")
    with pytest.raises(ValueError, match="no input or output named F"):
        simulator.block(outputs=["y"], indexed=["F"])(f)
    assert simulator.block(outputs=["y"])(f) is f
    with pytest.raises(ValueError, match="already a block named f"):
        simulator.block(outputs=["y"])(f)
    with pytest.raises(ValueError, match="at least 1"):
        Simulator(processes=0)


def test_an_old_python_gets_a_plain_message(converse):
    script = "import sys; sys.version_info = (3, 9, 18); import isdc_simulator"
    _, process = converse(script)
    (message,) = process.stderr.splitlines()
    assert "needs Python 3.10 or later" in message
    assert process.returncode == 1
