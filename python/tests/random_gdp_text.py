"""Write a random model as .isd, and test a point against the model itself."""

import itertools
from collections.abc import Iterator

from random_gdp import Body, Formula, Model, Point, Row, value

INFIX = {"+", "*", "/", "**", "and", "or", "xor", "iff", "implies"}


def text(model: Model) -> str:
    serial = itertools.count()

    def formula(f: Formula) -> str:
        if isinstance(f, str):
            scale = model.variables[f].scale if f in model.variables else 1
            return f if scale == 1 else f"({f} / {scale})"
        if not isinstance(f, tuple):
            return f"({f})" if f < 0 else str(f)
        operands = [formula(operand) for operand in f[1:]]
        if f[0] in INFIX:
            return "(" + f" {f[0]} ".join(operands) + ")"
        return operands[0] if f[0] == "guarded" else f"({f[0]}({', '.join(operands)}))"

    def total(summands: list[Formula], scale: float) -> str:
        return " + ".join(formula(f if scale == 1 else ("*", scale, f)) for f in summands)

    def statements(body: Body, indent: str) -> Iterator[str]:
        for row in body.rows:
            relation = f"{total(row.summands, row.scale)} {row.sign} {row.level * row.scale}"
            yield f"{indent}equation e{next(serial)}.. {relation};"
        for claim in body.logic:
            yield f"{indent}logic l{next(serial)}.. {formula(claim)};"
        for d in body.disjunctions:
            yield f"{indent}{'inclusive ' * d.inclusive}disjunction d{next(serial)} {{"
            disjuncts = [(f"when {name}", disjunct) for name, disjunct in d.disjuncts.items()]
            for head, disjunct in disjuncts + ([("otherwise", d.otherwise)] if d.otherwise else []):
                yield f"{indent}  {head} {{"
                yield from statements(disjunct, indent + "    ")
                yield f"{indent}  }}"
            yield f"{indent}}}"

    lines = [f"boolean {name};" for name in model.booleans]
    for name, v in model.variables.items():
        up = "inf" if v.open_above else v.up * v.scale
        lines.append(f"{'integer ' * v.integer}variable {name} in [{v.lo * v.scale}, {up}];")
        if v.open_above:
            lines.append(f"equation top_{name}.. {name} <= {v.up * v.scale};")
    lines += statements(model.top, "")
    sense = "minimizing" if model.objective_scale > 0 else "maximizing"
    lines.append(f"solve {sense} {total(model.costs, model.objective_scale)};")
    return "\n".join(lines) + "\n"


def violation(model: Model, point: Point, as_written: bool) -> float:
    """The largest miss: absolute, or else as the manual measures it in the scaled text."""

    def miss(row: Row) -> float:
        parts = [value(f, point) for f in row.summands]
        excess = sum(parts) - row.level
        amount = {"<=": excess, ">=": -excess, "==": abs(excess)}[row.sign]
        if not as_written:
            return amount
        sizes = [size for f in row.summands for size in term_sizes(f, point)]
        return amount / max(1 / row.scale, abs(row.level), *sizes)

    def misses(body: Body, on: bool) -> Iterator[float]:
        if on:
            yield from map(miss, body.rows)
            yield from (1 - value(claim, point) for claim in body.logic)
        for d in body.disjunctions:
            count = sum(point[name] for name in d.disjuncts)
            least = 1 if on and not d.otherwise else 0
            most = 0 if not on else len(d.disjuncts) if d.inclusive else 1
            yield max(least - count, count - most)
            for name, disjunct in d.disjuncts.items():
                yield from misses(disjunct, point[name] == 1)
            if d.otherwise:
                yield from misses(d.otherwise, on and count == 0)

    worst = max(misses(model.top, True), default=0.0)
    for name, v in model.variables.items():
        x = point[name]
        unit = max(1 / v.scale, abs(x)) if as_written else 1
        worst = max(worst, (v.lo - x) / unit, (x - v.up) / unit, abs(x - round(x)) * v.integer)
    return worst


def term_sizes(f: Formula, point: Point) -> list[float]:
    """The sizes of a formula and of its terms, once constant factors are multiplied out."""
    sizes = [abs(value(f, point))]
    if isinstance(f, tuple) and f[0] == "+":
        sizes += [size for operand in f[1:] for size in term_sizes(operand, point)]
    elif isinstance(f, tuple) and f[0] == "*" and isinstance(f[1], int | float):
        sizes += [abs(f[1]) * size for size in term_sizes(f[2], point)]
    return sizes
