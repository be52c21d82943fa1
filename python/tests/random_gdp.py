"""Seeded random GDP models, as plain data that owes nothing to isdc or SCIP.

A formula is a number, a variable's name, or a tuple of an operator and its operands. Formulas are
in units in which everything is near 1; only the .isd text has the scales.
"""

import math
import random
from dataclasses import dataclass, field
from typing import Any

Formula = Any
Point = dict[str, float]
SHAPES = ("linear", "convex", "nonconvex")

OPERATORS: dict[str, Any] = {
    "+": lambda *operands: math.fsum(operands),
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "**": math.pow,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
    # An operand that only its own disjunct keeps above a floor, and so inside a function's domain.
    "guarded": lambda a, floor: a,
    "not": lambda a: not a,
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
    "xor": lambda a, b: bool(a) != bool(b),
    "iff": lambda a, b: bool(a) == bool(b),
    "implies": lambda a, b: not a or b,
    "atleast": lambda n, *operands: sum(operands) >= n,
    "atmost": lambda n, *operands: sum(operands) <= n,
    "exactly": lambda n, *operands: sum(operands) == n,
}


def value(formula: Formula, point: Point) -> float:
    if isinstance(formula, tuple):
        return float(OPERATORS[formula[0]](*(value(f, point) for f in formula[1:])))
    return point[formula] if isinstance(formula, str) else float(formula)


@dataclass
class Variable:
    lo: float
    up: float
    scale: float = 1
    integer: bool = False
    open_above: bool = False  # The text leaves the upper bound out, and a row imposes it.


@dataclass
class Row:
    summands: list[Formula]
    sign: str
    level: float
    scale: float = 1


@dataclass
class Body:
    rows: list[Row] = field(default_factory=list)
    disjunctions: list["Disjunction"] = field(default_factory=list)
    logic: list[Formula] = field(default_factory=list)


@dataclass
class Disjunction:
    disjuncts: dict[str, Body]
    otherwise: Body | None = None
    inclusive: bool = False


class Model:
    """Rows are laid through or near a hidden point, so that most models are feasible."""

    def __init__(self, seed: int) -> None:
        self.random = r = random.Random(seed)
        self.shape = SHAPES[seed % len(SHAPES)]
        self.large = r.random() < 0.3
        self.scaled = r.random() < 0.4
        # Coarse numbers make ties, redundant rows, and sums that cancel but for round-off.
        self.digits = r.choice([1, 3])
        self.variables: dict[str, Variable] = {}
        self.booleans: list[str] = []
        self.hidden: Point = {}
        self.top = Body()
        self.costs: list[Formula] = []
        for _ in range(r.randint(6, 10) if self.large else r.randint(2, 5)):
            lo = r.choice([0, 0, self.number(0.2, 2), self.number(-4, 0)])
            self.add_variable(Variable(lo, round(lo + self.number(2, 7), 3), self.scale(-2, 4)))
        for _ in range(r.choice([0, 0, 1, 2])):
            lo = r.randint(-3, 1)
            self.add_variable(Variable(lo, lo + r.randint(1, 9), integer=True))
        for _ in range(r.choice([0, 0, 1, 2, 3])):
            self.add_copy()
        self.top.rows += [self.row(self.hidden) for _ in range(r.randint(0, 3))]
        if self.large and r.random() < 0.5:
            self.add_schedule()
        else:
            count = r.randint(10, 20) if self.large else r.choice([0, 1, 2, 2, 3, 3, 4, 5])
            self.top.disjunctions += [self.disjunction(0, holds=True) for _ in range(count)]
        self.add_logic()
        if r.random() < 0.2:
            self.top.rows += [self.row(self.anywhere()) for _ in range(r.randint(2, 5))]
        self.add_objective()

    def number(self, lo: float, up: float) -> float:
        return round(self.random.uniform(lo, up), self.digits)

    def signed(self) -> float:
        return self.random.choice([-1, 1]) * self.random.choice([1, self.number(0.2, 3)])

    def scale(self, least: int, most: int) -> float:
        return 10.0 ** self.random.randint(least, most) if self.scaled else 1

    def inside(self, v: Variable) -> float:
        if v.integer:
            return self.random.randint(int(v.lo), int(v.up))
        return v.lo if self.random.random() < 0.1 else self.number(v.lo, v.up)

    def anywhere(self) -> Point:
        return {name: self.inside(v) for name, v in self.variables.items()}

    def add_variable(self, v: Variable) -> str:
        name = f"x{len(self.variables)}"
        self.variables[name], self.hidden[name] = v, self.inside(v)
        v.open_above = self.random.random() < 0.1
        return name

    def add_copy(self) -> None:
        source = self.random.choice(list(self.variables))
        factor, shift = self.random.choice(
            [(1, 0), (1, 0), (-1, 0), (self.signed(), self.signed())]
        )
        at = factor * self.hidden[source] + shift
        lo, up = round(at - self.number(0.1, 4), 3), round(at + self.number(0.1, 4), 3)
        name = self.add_variable(Variable(lo, up, self.variables[source].scale))
        self.hidden[name] = at
        self.top.rows.append(Row([name, ("*", -factor, source)], "==", shift, self.scale(0, 2)))

    def positive(self, name: str) -> Formula:
        lo = self.variables[name].lo
        return name if lo >= 0.2 else ("+", name, round(self.number(0.2, 1.5) - lo, 3))

    def affine(self) -> Formula:
        names = self.random.sample(list(self.variables), self.random.randint(1, 2))
        return ("+", *(("*", self.signed(), name) for name in names), self.number(-3, 3))

    def convex(self) -> Formula:
        r = self.random
        x, y = r.sample(list(self.variables), 2)
        p, q = self.positive(x), self.positive(y)
        return r.choice(
            [
                ("*", 0.2, ("**", self.affine(), 2)),
                ("**", ("+", x, -self.inside(self.variables[x])), 2),
                ("exp", ("*", self.number(-0.5, 0.5), x)),
                ("*", -1, ("log", p)),
                ("*", -1, ("sqrt", ("+", x, -self.variables[x].lo))),
                ("*", 0.3, ("**", p, r.choice([1.5, 2.5, -0.5, -2]))),
                ("/", 2, p),
                ("*", p, ("log", p)),
                ("/", ("**", x, 2), q),
                ("abs", self.affine()),
                ("max", self.affine(), self.affine()),
                ("*", -1, ("min", x, self.affine())),
            ]
        )

    def nonconvex(self) -> Formula:
        r = self.random
        x, y = r.sample(list(self.variables), 2)
        p, q = self.positive(x), self.positive(y)
        return r.choice(
            [
                ("*", x, y),
                ("*", 0.3, ("*", x, self.affine())),
                ("/", x, q),
                ("*", 0.1, ("**", x, r.choice([3, 3, 4]))),
                ("**", ("+", x, -self.variables[x].lo), 0.6),
                ("*", ("**", p, 0.7), ("**", q, r.choice([0.3, -0.5, 1.2]))),
                ("*", x, ("exp", ("/", -1, q))),
                ("log", ("+", 1, ("**", self.affine(), 2))),
                ("abs", ("+", ("*", x, y), self.signed())),
                ("min", ("**", x, 2), self.affine()),
                self.convex(),
                self.convex(),
            ]
        )

    def curved(self, side: int) -> Formula:
        """In a convex model, this is convex if side is 1 and concave if it is -1."""
        if self.shape == "convex":
            return ("*", side * self.number(0.2, 2), self.convex())
        return ("*", self.signed(), self.nonconvex())

    def row(self, point: Point) -> Row:
        r = self.random
        names = r.sample(list(self.variables), min(r.randint(1, 3), len(self.variables)))
        summands: list[Formula] = [("*", self.signed(), name) for name in names]
        side = r.choice([-1, 1] if self.large else [-1, -1, 0, 1, 1])
        bends = self.shape == "nonconvex" or (self.shape == "convex" and side != 0)
        if bends and r.random() < (0.15 if self.large else 0.6):
            summands[1:] = [self.curved(side) for _ in range(r.randint(1, 2))]
        level = value(("+", *summands), point)
        if side and r.random() < 0.9:
            level = round(level + side * self.number(0.1, 1.5), self.digits)
        return Row(summands, {1: "<=", 0: "==", -1: ">="}[side], level, self.scale(-1, 4))

    def body(self, depth: int, holds: bool) -> Body:
        r = self.random
        point = self.hidden if holds else self.anywhere()
        body = Body([self.row(point) for _ in range(r.choice([0, 1, 1, 1, 2, 2, 3]))])
        x, y = r.sample(list(self.variables), 2)
        kind = r.random() * (3 if self.large else 1)
        if kind < 0.15:
            factor = self.signed()
            body.rows.append(Row([("*", factor, x)], "==", factor * point[x], self.scale(0, 2)))
            if self.shape == "nonconvex":
                body.rows.append(Row([("*", y, ("+", x, -point[x]))], r.choice(["==", ">="]), 0))
        elif kind < 0.3:
            body.rows.append(Row([x, ("*", -1, y)], "==", point[x] - point[y] if holds else 0))
        elif kind < 0.4 and self.shape != "linear":
            operand = ("+", x, round(self.number(0.3, 2) - point[x], 3))
            summands = [(r.choice(["log", "sqrt"]), ("guarded", operand, 0.1)), y]
            level = round(value(("+", *summands), point) - 0.1, 3)
            body.rows += [Row([operand], ">=", 0.1), Row(summands, ">=", level)]
        if depth < 2 and r.random() < (0.04 if self.large else 0.12):
            body.disjunctions.append(self.disjunction(depth + 1, holds))
        if self.booleans and not holds and r.random() < 0.08:
            body.logic.append(self.proposition(1))
        return body

    def boolean(self, truth: bool) -> str:
        name = f"b{len(self.booleans)}"
        self.booleans.append(name)
        self.hidden[name] = float(truth)
        return name

    def disjunction(self, depth: int, holds: bool) -> Disjunction:
        r = self.random
        count = r.choice([2, 2, 2, 3, 3, 4, 6])
        chosen = r.randrange(count) if holds else None
        bodies = [self.body(depth, k == chosen) for k in range(count)]
        otherwise = bodies.pop() if r.random() < 0.3 else None
        disjuncts = {self.boolean(k == chosen): body for k, body in enumerate(bodies)}
        return Disjunction(disjuncts, otherwise, inclusive=r.random() < 0.15)

    def add_schedule(self) -> None:
        """Pairs of jobs that must not overlap have weak relaxations, and so need deep trees."""
        r = self.random
        jobs = [
            self.add_variable(Variable(0, 14, self.scale(0, 2))) for _ in range(r.randint(6, 8))
        ]
        self.hidden.update({job: 2.0 * k for k, job in enumerate(jobs)})
        pairs = [(a, b) for k, a in enumerate(jobs) for b in jobs[k + 1 :]]
        for a, b in r.sample(pairs, r.randint(10, min(24, len(pairs)))):
            disjuncts = {
                self.boolean(first == a): Body(
                    [Row([second, ("*", -1, first)], ">=", self.number(0.5, 2), self.scale(0, 2))]
                )
                for first, second in [(a, b), (b, a)]
            }
            otherwise = Body([self.row(self.anywhere())]) if r.random() < 0.2 else None
            self.top.disjunctions.append(Disjunction(disjuncts, otherwise))
        self.costs += [("*", self.number(1, 3), job) for job in jobs]

    def proposition(self, depth: int) -> Formula:
        r = self.random
        if depth == 0 or r.random() < 0.2:
            name = r.choice(self.booleans)
            return name if r.random() < 0.7 else ("not", name)
        operator = r.choice(["and", "or", "xor", "iff", "implies", "atleast", "atmost", "exactly"])
        if operator in ("atleast", "atmost", "exactly"):
            return (
                operator,
                r.randint(1, 2),
                *(self.proposition(0) for _ in range(r.randint(2, 5))),
            )
        return (operator, self.proposition(depth - 1), self.proposition(depth - 1))

    def add_logic(self) -> None:
        r = self.random
        if r.random() < 0.2:
            self.boolean(r.random() < 0.5)
        for _ in range(r.randint(0, 3) if self.booleans else 0):
            claim = self.proposition(2)
            kept = value(claim, self.hidden) or r.random() < 0.1
            self.top.logic.append(claim if kept else ("not", claim))

    def add_objective(self) -> None:
        r = self.random
        self.costs += [("*", self.signed(), x) for x in self.variables if r.random() < 0.7]
        self.costs += [("*", self.number(-1, 3), b) for b in self.booleans if r.random() < 0.5]
        if self.shape != "linear":
            self.costs += [self.curved(1) for _ in range(r.randint(0, 3))]
        self.costs.append(r.choice([0, self.number(-20, 20)]))
        # The costs are minimised; the text maximises their negative if this factor is negative.
        self.objective_scale = r.choice([-1, 1]) * self.scale(-3, 5)
