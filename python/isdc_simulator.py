"""Turn Python functions into a simulator for the `external` blocks of an isdc model.

For these blocks:

    external heater(T, F(j)) -> (duty) command "python3 plant.py";
    external splitter(share, F(j)) -> (top(j), bottom(j)) command "python3 plant.py";

plant.py is:

    from isdc_simulator import NotConverged, Simulator

    COMPONENTS = ["A", "B"]
    simulator = Simulator()

    @simulator.block(outputs=["duty"], indexed={"F": COMPONENTS})
    def heater(T: float, F: dict[str, float]) -> dict[str, float]:
        if T > 900:
            raise NotConverged("no data above 900 K")
        return {"duty": (T - 300) * (29 * F["A"] + 37 * F["B"])}

    @simulator.block(outputs=["top", "bottom"], indexed=["F", "top", "bottom"])
    def splitter(share: float, F: dict[str, float]) -> dict[str, dict[str, float]]:
        return {
            "top": {j: share * F[j] for j in F},
            "bottom": {j: (1 - share) * F[j] for j in F},
        }

    if __name__ == "__main__":
        simulator.serve()

A function gets its inputs as keyword arguments and returns its outputs in a dict. An indexed port
is a dict by label. An exception fails that point alone. The functions stay as they are, so they can
call each other, and they may print.
"""

from __future__ import annotations

import inspect
import json
import math
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TextIO, TypeVar

__all__ = ["NotConverged", "Simulator"]

# Clusters often have an older python3, which would fail below with an obscure TypeError.
if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit(f"isdc_simulator needs Python 3.10 or later, and {sys.executable} is older")

_PROTOCOL = 1

_Function = Callable[..., Mapping[str, Any]]
_F = TypeVar("_F", bound=_Function)
_Shape = str | list[str]


class NotConverged(Exception):
    """There is no answer at these inputs. Unlike other exceptions, it prints no traceback."""


@dataclass(frozen=True)
class _Block:
    function: _Function
    derivatives: _Function | None
    inputs: dict[str, _Shape]
    outputs: dict[str, _Shape]
    optional: frozenset[str]


class Simulator:
    """A program that computes one or more blocks.

    isdc runs as many copies of the program as it has jobs, or `processes` if that is fewer.
    """

    def __init__(self, *, processes: int | None = None) -> None:
        if processes is not None and processes < 1:
            raise ValueError("processes must be at least 1")
        self._processes = processes
        self._blocks: dict[str, _Block] = {}

    def block(
        self,
        *,
        outputs: Iterable[str],
        indexed: Mapping[str, Iterable[str] | None] | Iterable[str] = (),
        derivatives: _Function | None = None,
        name: str | None = None,
        inputs: Iterable[str] | None = None,
    ) -> Callable[[_F], _F]:
        """Return a decorator that makes a function a block.

        outputs: the names of the outputs.
        indexed: the inputs and outputs that are indexed; the rest are scalars. Give a dict of their
            labels to have those checked against the model, or just their names to accept any.
        derivatives: a function of the same inputs that returns d[output][input], with a label after
            each name that is indexed, as in d["top"]["A"]["F"]["A"]. What it leaves out is zero.
        name: the block's name in the model, if it is not the function's.
        inputs: the names of the inputs, if they are not the function's parameters. The model may
            leave out a parameter that has a default.
        """
        labels = dict(indexed) if isinstance(indexed, Mapping) else dict.fromkeys(_names(indexed))
        output_shapes = _shapes(_names(outputs), labels)

        def register(function: _F) -> _F:
            block = name or function.__name__
            if block in self._blocks:
                raise ValueError(f"there is already a block named {block}")
            defaults = _parameters(function) if inputs is None else {}
            input_shapes = _shapes(defaults if inputs is None else _names(inputs), labels)
            for port in labels:
                if port not in input_shapes and port not in output_shapes:
                    raise ValueError(f"{block} has no input or output named {port}")
            optional = frozenset(port for port, has_default in defaults.items() if has_default)
            self._blocks[block] = _Block(
                function, derivatives, input_shapes, output_shapes, optional
            )
            return function

        return register

    def serve(self) -> None:
        """Answer isdc's requests on the standard streams until it closes them."""
        requests, replies = _take_standard_streams()
        with requests, replies:
            for line in requests:
                reply = self._reply(json.loads(line))
                # What the function printed must arrive first, to be shown if this call failed.
                sys.stdout.flush()
                sys.stderr.flush()
                # The first newline ends any text that was printed before the streams were taken.
                replies.write(f"\n{json.dumps(reply)}\n")
                replies.flush()

    def _reply(self, request: Mapping[str, Any]) -> dict[str, Any]:
        try:
            answer = self._answer(request)
        except NotConverged as error:
            answer = {"error": str(error) or "not converged"}
        except Exception as error:
            _print_traceback(error)
            answer = {"error": f"{type(error).__name__}: {error}"}
        return {"reply": request["request"], **answer}

    def _answer(self, request: Mapping[str, Any]) -> dict[str, Any]:
        block = self._blocks.get(request["block"])
        if block is None:
            known = ", ".join(self._blocks) or "none"
            return {"error": f"there is no block named {request['block']}; it has {known}"}
        kind = request["type"]
        if kind == "describe":
            return self._describe(block, request["inputs"])
        if kind == "evaluate":
            return {"outputs": _call(block.function, request["inputs"])}
        if kind == "differentiate" and block.derivatives is not None:
            return {"derivatives": _call(block.derivatives, request["inputs"])}
        return {"error": f"cannot answer a request of type {kind}"}

    def _describe(self, block: _Block, given: Mapping[str, _Shape]) -> dict[str, Any]:
        description = {
            "protocol": _PROTOCOL,
            "inputs": {
                port: shape
                for port, shape in block.inputs.items()
                if port in given or port not in block.optional
            },
            "outputs": block.outputs,
            "differentiable": block.derivatives is not None,
        }
        if self._processes is not None:
            description["processes"] = self._processes
        return description


def _print_traceback(error: Exception) -> None:
    """Leave out this module's frames, since isdc shows only the last few lines."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)


def _names(names: Iterable[str]) -> list[str]:
    if isinstance(names, str):
        raise TypeError(f"expected a list of names, such as [{names!r}]")
    return [str(name) for name in names]


def _parameters(function: _Function) -> dict[str, bool]:
    """Return the function's named parameters, and whether each has a default."""
    return {
        p.name: p.default is not p.empty
        for p in inspect.signature(function).parameters.values()
        if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
    }


def _shapes(ports: Iterable[str], indexed: Mapping[str, Iterable[str] | None]) -> dict[str, _Shape]:
    shapes: dict[str, _Shape] = {}
    for port in ports:
        if port not in indexed:
            shapes[port] = "scalar"
        else:
            labels = indexed[port]
            shapes[port] = "indexed" if labels is None else _names(labels)
    return shapes


def _call(function: _Function, inputs: Mapping[str, Any]) -> Any:
    result = function(**_floats(inputs, float))
    if not isinstance(result, Mapping):
        raise TypeError(f"the function must return a dict, not {type(result).__name__}")
    return _floats(result, _finite_or_none)


def _floats(value: Any, convert: Callable[[Any], float | None]) -> Any:
    """Convert the numbers in nested dicts: JSON reads 2 as an int, and cannot write NumPy's."""
    if isinstance(value, Mapping):
        return {str(key): _floats(item, convert) for key, item in value.items()}
    return convert(value)


def _finite_or_none(value: Any) -> float | None:
    number = float(value)
    return number if math.isfinite(number) else None


def _take_standard_streams() -> tuple[TextIO, TextIO]:
    """Return private copies of standard input and output, and point the originals elsewhere.

    Moving the file descriptors also covers C and Fortran code, and child processes.
    """
    sys.stdout.flush()
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    # Standard error is written line by line, so the last words before a crash or a hang get out.
    sys.stdout = sys.stderr
    return requests, replies
