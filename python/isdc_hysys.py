"""Compute an `external` block of an isdc model with an Aspen HYSYS case.

This module has not been run against HYSYS. It is tested against a stand-in object alone.

In the case, add a spreadsheet that exports a cell to each variable that isdc sets and imports each
result into a cell. For this block:

    external column(reflux, F(j)) -> (duty) command "python.exe column.py" noise 1e-5 timeout 300;

column.py is:

    from isdc_hysys import Case

    case = Case("column.hsc")
    case.block(
        "column",
        spreadsheet="ISDC",
        inputs={"reflux": "B1", "F": {"methanol": "B2", "water": "B3"}},
        outputs={"duty": "D1"},
    )
    case.serve()

Numbers pass to and from each cell's CellValue with no conversion of units. The case is never saved.
"""

from __future__ import annotations

import importlib
import os
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from isdc_simulator import NotConverged, Simulator

__all__ = ["Case"]

# Plain "HYSYS.Application" joins a running HYSYS, where two processes would set each other's cells.
_OWN_INSTANCE = "HYSYS.Application.NewInstance"
# What HYSYS gives for a value that it shows as <empty>.
_EMPTY = -32767.0
_POLL_SECONDS = 0.01
# The main solver and the columns take turns, and between two turns none of them is solving.
_QUIET_POLLS = 5

_Cells = Mapping[str, str | Mapping[str, str]]


def _start_hysys() -> Any:
    try:
        client = importlib.import_module("win32com.client")
    except ImportError as error:
        raise RuntimeError("HYSYS needs Python for Windows, with the package pywin32") from error
    return client.Dispatch(_OWN_INSTANCE)


@dataclass
class _Column:
    """A column, whose sub-flowsheet has a solver of its own."""

    name: str
    operation: Any
    flags: list[Callable[[], Any]]  # each is true while it solves
    converged: bool = False
    upset_by: str | None = None  # the block whose inputs ended its convergence

    def observe(self, block: str | None) -> None:
        """Note how the column came out of a block's point, or out of opening the case."""
        converged = bool(_optional(self.operation.ColumnFlowsheet, "CfsConverged"))
        if converged or _optional(self.operation, "IsIgnored"):
            self.upset_by = None
        elif self.converged:
            self.upset_by = block
        self.converged = converged


class Case:
    """A HYSYS case that computes one or more blocks.

    path: the case's file.
    processes: how many copies isdc may run. Each starts a HYSYS of its own.
    """

    def __init__(self, path: str | os.PathLike[str], *, processes: int = 1) -> None:
        self._path = Path(path).absolute()
        self._simulator = Simulator(processes=processes)
        self._spreadsheets: set[str] = set()
        self._case: Any = None
        self._flags: list[Callable[[], Any]] = []
        self._columns: list[_Column] = []

    def block(
        self,
        name: str,
        *,
        spreadsheet: str,
        inputs: _Cells,
        outputs: _Cells,
        converged: Callable[[Any], bool] | None = None,
    ) -> None:
        """Add a block.

        inputs, outputs: the cell of each port, or for an indexed port a dict of cells by label.
        converged: given the case's COM object, says whether its results can be trusted. Without it
            a point fails if an output is empty or a column loses its convergence, and an
            unconverged recycle may well leave numbers.
        """

        def compute(**values: Any) -> dict[str, Any]:
            sheet = self._spreadsheet(spreadsheet)
            self._solve(sheet, inputs, values)
            for column in self._columns:
                column.observe(name)
            if converged is None:
                if upset := [c.name for c in self._columns if c.upset_by == name]:
                    raise NotConverged(f"column {', '.join(upset)} did not converge")
            elif not converged(self._case):
                raise NotConverged("HYSYS did not converge")
            return {port: _read(sheet, cells) for port, cells in outputs.items()}

        ports = {**inputs, **outputs}
        indexed = {port: list(cells) for port, cells in ports.items() if not isinstance(cells, str)}
        self._simulator.block(name=name, inputs=inputs, outputs=outputs, indexed=indexed)(compute)
        self._spreadsheets.add(spreadsheet)

    def serve(self) -> None:
        """Open the case, answer isdc's requests until it has no more, and quit HYSYS."""
        if not self._path.is_file():
            raise FileNotFoundError(f"there is no HYSYS case at {self._path}")
        hysys = _start_hysys()
        try:
            self._case = hysys.SimulationCases.Open(str(self._path))
            for name in sorted(self._spreadsheets):
                self._spreadsheet(name)
            self._watch_solvers()
            self._simulator.serve()
        finally:
            hysys.Quit()

    def _spreadsheet(self, name: str) -> Any:
        try:
            return self._case.Flowsheet.Operations.Item(name)
        except Exception as error:
            raise LookupError(f"{self._path.name} has no spreadsheet named {name}") from error

    def _watch_solvers(self) -> None:
        """Find all that can be solving, and let it finish what opening the case has started."""
        self._columns = list(_columns(self._case.Flowsheet))
        solver = self._case.Solver
        self._flags = [lambda: solver.IsSolving, *_flags(solver, "IsForgetting")]
        for column in self._columns:
            self._flags += column.flags
        self._wait()
        for column in self._columns:
            column.observe(None)

    def _wait(self) -> None:
        """Return once nothing is solving, or the solver is held. isdc's timeout bounds the wait."""
        quiet, enough = 0, _QUIET_POLLS if self._columns else 1
        while self._case.Solver.CanSolve:
            quiet = 0 if any(flag() for flag in self._flags) else quiet + 1
            if quiet == enough:
                return
            time.sleep(_POLL_SECONDS)

    def _solve(self, sheet: Any, inputs: _Cells, values: Mapping[str, Any]) -> None:
        solver = self._case.Solver
        # Hold the solver, or it would solve after each cell, at points that nobody asked for.
        solver.CanSolve = False
        for port, cells in inputs.items():
            if isinstance(cells, str):
                sheet.Cell(cells).CellValue = values[port]
            else:
                for label, cell in cells.items():
                    sheet.Cell(cell).CellValue = values[port][label]
        solver.CanSolve = True
        self._wait()
        # After an inconsistency HYSYS holds its solver, and the cells may keep their old numbers.
        if not solver.CanSolve:
            raise NotConverged("HYSYS stopped its solver")


def _optional(holder: Any, name: str) -> Any:
    """Return a property that only some COM objects have, or None."""
    try:
        return getattr(holder, name)
    except Exception:  # pywin32 raises AttributeError or its own com_error
        return None


def _flags(holder: Any, name: str) -> list[Callable[[], Any]]:
    """Return a reader of a property if there is one, so that a later failure is not passed over."""
    return [] if _optional(holder, name) is None else [lambda: getattr(holder, name)]


def _members(collection: Any) -> list[Any]:
    """List a COM collection, by its enumerator or else by its names."""
    try:
        return list(collection)
    except TypeError:
        return [collection.Item(name) for name in _optional(collection, "Names") or ()]


def _columns(flowsheet: Any, path: str = "") -> Iterator[_Column]:
    """Find the columns of a flowsheet and of its sub-flowsheets, at any depth."""
    for operation in _members(_optional(flowsheet, "Operations")):
        name = f"{path}{_optional(operation, 'Name')}"
        inner = _optional(operation, "ColumnFlowsheet")
        if inner is not None:
            # Public scripts poll the one or the other.
            flags = _flags(inner, "SolvingStatus") + _flags(_optional(inner, "Solver"), "IsSolving")
            if not flags:
                raise RuntimeError(f"HYSYS does not tell whether column {name} is solving")
            yield _Column(name, operation, flags)
        else:
            inner = _optional(operation, "OwnedFlowsheet")
        if inner is not None:
            yield from _columns(inner, f"{name}/")


def _read(sheet: Any, cells: str | Mapping[str, str]) -> Any:
    if not isinstance(cells, str):
        return {label: _read(sheet, cell) for label, cell in cells.items()}
    value = sheet.Cell(cells).CellValue
    if value is None or value == _EMPTY:
        raise NotConverged(f"cell {cells} is empty")
    return value
