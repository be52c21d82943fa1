"""What the adapter uses of win32com.client and HYSYS. It prints what is done to it."""

import sys
from types import SimpleNamespace

# A test may replace these. A turn lasts for one poll, and names who is solving.
TURNS = ["main"]
OPENING = []
# The arguments of each ColumnFlowsheet, by its path through the sub-flowsheets.
COLUMNS = {}
IGNORED = []


def log(*words):
    print(*words, file=sys.stderr)


class Solver:
    """Solves whenever it may, in turns. Time passes only as its IsSolving is polled.

    The cells keep their old numbers until the last turn has ended.
    """

    def __init__(self):
        self.cells = {name: Cell(self) for name in ["B1", "B2", "B3", "D1"]}
        self.free, self.turns, self.solved = True, list(OPENING), None

    @property
    def CanSolve(self):
        return self.free

    @CanSolve.setter
    def CanSolve(self, free):
        if self.turns and not free:
            log("held in mid-solve")
        self.free = free
        self.start()

    def start(self):
        if self.free:
            log("solve")
            self.turns = ["start", *TURNS]

    def has_turn(self, name):
        return self.turns[:1] == [name]

    @property
    def IsForgetting(self):
        return self.has_turn("forgetting")

    @property
    def IsSolving(self):
        if self.turns:
            del self.turns[0]
            if not self.turns:
                self.finish()
        return self.has_turn("main")

    def finish(self):
        reflux, methanol, water = (self.cells[name].value for name in ["B1", "B2", "B3"])
        self.solved = reflux
        if reflux < 0:
            self.free = False
        else:
            self.cells["D1"].value = (1 + reflux) * (35 * methanol + water) if reflux else -32767.0


class ColumnFlowsheet:
    """Shows that it solves by one property alone, and converges up to some reflux."""

    def __init__(self, solver, name, flag="SolvingStatus", most=99):
        self.main, self.name, self.flag, self.most = solver, name, flag, most
        self.Operations = Operations([])

    def __getattr__(self, name):
        if name != self.flag:
            raise AttributeError(name)
        return ColumnSolver(self) if name == "Solver" else self.main.has_turn(self.name)

    @property
    def CfsConverged(self):
        return (self.main.solved or 0) <= self.most


class ColumnSolver:
    def __init__(self, column):
        self.column = column

    @property
    def IsSolving(self):
        return self.column.main.has_turn(self.column.name)


class Operations:
    """A collection without an enumerator."""

    def __init__(self, operations):
        self.by_name = {operation.Name: operation for operation in operations}
        self.Names, self.Item = tuple(self.by_name), self.by_name.__getitem__


class EnumeratedOperations(Operations):
    def __iter__(self):
        return iter(self.by_name.values())


class Cell:
    def __init__(self, solver):
        self.solver, self.value = solver, 0.0

    @property
    def CellValue(self):
        return self.value

    @CellValue.setter
    def CellValue(self, value):
        self.value = value
        self.solver.start()


def column(solver, path):
    *outer, name = path.split("/")
    flowsheet = ColumnFlowsheet(solver, path, **COLUMNS[path])
    operation = SimpleNamespace(Name=name, ColumnFlowsheet=flowsheet, IsIgnored=path in IGNORED)
    for name in reversed(outer):
        owned = SimpleNamespace(Operations=Operations([operation]))
        operation = SimpleNamespace(Name=name, OwnedFlowsheet=owned)
    return operation


def open_case(path):
    log("open", path)
    solver = Solver()
    sheet = SimpleNamespace(Name="ISDC", Cell=solver.cells.__getitem__)
    operations = EnumeratedOperations([sheet, *(column(solver, path) for path in COLUMNS)])
    return SimpleNamespace(Solver=solver, Flowsheet=SimpleNamespace(Operations=operations))


def Dispatch(name):
    log("start", name)
    cases = SimpleNamespace(Open=open_case)
    return SimpleNamespace(SimulationCases=cases, Quit=lambda: log("quit"))
