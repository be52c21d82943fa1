"""The simulator behind methanol.isd: a compressor, an exchanger, a tubular reactor and a flash.

Properties come from CoolProp's Peng-Robinson equation of state. The blocks work in kmol/h, °C, atm,
kW and tonnes. Enthalpies are counted from the ideal gases at 25 °C.

An optimiser takes differences of these results, so every loop converges to rounding error, the
reactor's mesh is fixed, and no call depends on an earlier one.
"""

import argparse
import functools
import json
import math
import os
import random
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

try:
    from isdc_simulator import NotConverged, Simulator
except ModuleNotFoundError:
    sys.exit(
        "methanol_simulator.py needs the file isdc_simulator.py beside it. In that folder, run:\n"
        "  isdc examples isdc_simulator.py --out ."
    )

# Tables for pure fluids, which a cubic never reads, would take five sixths of the time to start.
os.environ["COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"] = "1"
try:
    from CoolProp import CoolProp
except ModuleNotFoundError as error:
    sys.exit(
        f"The methanol example needs the Python package {error.name}, "
        f"which {sys.executable} lacks.\n"
        "In the example's folder, run these, and then isdc again in the same shell:\n"
        "  python3 -m venv .venv && . .venv/bin/activate\n"
        "  pip install -r methanol_requirements.txt"
    )

COMPONENTS = ("H2", "CO", "CO2", "CH3OH", "H2O")
FLUIDS = "Hydrogen&CarbonMonoxide&CarbonDioxide&Methanol&Water"
FORMATION = (0.0, -110530.0, -393510.0, -200940.0, -241820.0)  # J/mol, as ideal gases at 25 °C

GAS_CONSTANT = 8.314  # J/(mol K), as the kinetics were fitted
ZERO_CELSIUS = 273.15
ATM = 101325.0
BAR = 1e5
HOUR = 3600.0
EFFICIENCY = 0.75  # of a compressor, isentropic
STEPS = 12  # along the reactor
ITERATIONS = 200  # the most that any loop may take

Stream = dict[str, float]
Vector = Sequence[float]
Outputs = dict[str, Any]


# ---- Properties, in K, Pa and J/mol ----


class Phase:
    """The equation of state, held to the vapour's root or to the liquid's."""

    def __init__(self, root: CoolProp.phases) -> None:
        self._state = CoolProp.AbstractState("PR", FLUIDS)
        self._state.specify_phase(root)

    def at(self, x: Vector, T: float, P: float) -> CoolProp.AbstractState:
        """Return the state, which holds until the next call."""
        try:
            self._state.set_mole_fractions(x)
            self._state.update(CoolProp.PT_INPUTS, P, T)
        except ValueError as error:
            raise NotConverged(f"no such phase at {T:g} K and {P:g} Pa: {error}") from error
        if not self._state.rhomolar() > 0:
            raise NotConverged(f"no such phase at {T:g} K and {P:g} Pa")
        return self._state

    def fugacity_coefficients(self, x: Vector, T: float, P: float) -> list[float]:
        state = self.at(x, T, P)
        return [state.fugacity_coefficient(i) for i in range(len(x))]

    def enthalpy(self, x: Vector, T: float, P: float) -> float:
        return self.at(x, T, P).hmolar() - dot(x, DATUM)


def dot(a: Vector, b: Vector) -> float:
    return sum(p * q for p, q in zip(a, b, strict=True))


def fractions(flows: Vector) -> list[float]:
    """Return mole fractions. An empty stream counts as hydrogen, so that it has a state."""
    total = sum(flows)
    return [flow / total for flow in flows] if total > 0 else [1.0, 0.0, 0.0, 0.0, 0.0]


VAPOUR = Phase(CoolProp.iphase_gas)
LIQUID = Phase(CoolProp.iphase_liquid)
DATUM = [
    VAPOUR.at([float(i == j) for i in COMPONENTS], ZERO_CELSIUS + 25, 1.0).hmolar()
    for j in COMPONENTS
]


def newton(correction: Callable[[float], float], T: float) -> float:
    """Return the temperature at which a Newton correction vanishes."""
    for _ in range(ITERATIONS):
        step = correction(T)
        T = min(max(T + step, 0.7 * T), 1.5 * T)
        if not 150 < T < 2000:
            break
        if abs(step) < 1e-10:
            return T
    raise NotConverged("the gas has no such state between 150 and 2000 K")


def temperature_at_enthalpy(x: Vector, enthalpy: float, P: float) -> float:
    target = enthalpy + dot(x, DATUM)

    def correction(T: float) -> float:
        state = VAPOUR.at(x, T, P)
        return (target - state.hmolar()) / state.cpmolar()

    return newton(correction, 500.0)


def temperature_at_entropy(x: Vector, entropy: float, P: float) -> float:
    def correction(T: float) -> float:
        state = VAPOUR.at(x, T, P)
        return T * (entropy - state.smolar()) / state.cpmolar()

    return newton(correction, 500.0)


# ---- Vapour-liquid equilibrium ----


def liquid_share(z: Vector, K: Vector) -> float:
    """Solve Rachford and Rice's equation for the share of the feed that is liquid, from 0 to 1."""

    def terms(share: float) -> list[float]:
        return [(1 - k) / (k + share * (1 - k)) for k in K]

    if dot(z, terms(0)) <= 0:
        return 0.0
    if dot(z, terms(1)) >= 0:
        return 1.0
    low, high, share = 0.0, 1.0, 0.9 * (z[3] + z[4])
    for _ in range(ITERATIONS):
        t = terms(share)
        excess = dot(z, t)
        step = excess / dot(z, [v * v for v in t])
        if abs(step) < 1e-11:
            return share + step
        low, high = (share, high) if excess > 0 else (low, share)
        share = share + step if low < share + step < high else (low + high) / 2
    raise NotConverged("the flash found no split")


def equilibrium(z: Vector, T: float, P: float) -> tuple[list[float], list[float]]:
    """Return the moles of vapour and of liquid from a mole of feed, by successive substitution."""
    K = [k * ATM / P for k in (1e4, 5e3, 150.0, 0.4, 0.1)]  # rough values for crude methanol
    if sum(feed / k for feed, k in zip(z, K, strict=True)) < 0.5:  # far from its dew point
        return list(z), [0.0] * len(z)
    for _ in range(ITERATIONS):
        share = liquid_share(z, K)
        x = [feed / (k + share * (1 - k)) for feed, k in zip(z, K, strict=True)]
        y = [k * v for k, v in zip(K, x, strict=True)]
        in_liquid = LIQUID.fugacity_coefficients(fractions(x), T, P)
        in_vapour = VAPOUR.fugacity_coefficients(fractions(y), T, P)
        last, K = K, [a / b for a, b in zip(in_liquid, in_vapour, strict=True)]
        if all(math.isclose(a, b, rel_tol=1e-12) for a, b in zip(K, last, strict=True)):
            if math.isclose(K[0], 1, rel_tol=1e-6):  # the two phases have become one, a gas
                return list(z), [0.0] * len(z)
            return [(1 - share) * v for v in y], [share * v for v in x]
    raise NotConverged("the flash did not converge")


# ---- Reaction ----


class Extents(NamedTuple):
    """How far each reaction has gone, in kmol/h."""

    synthesis: float  # CO2 + 3 H2 -> CH3OH + H2O
    shift: float  # CO2 + H2 -> CO + H2O

    def beyond(self, start: "Extents", factor: float) -> "Extents":
        """Return the point that is factor times as far from start."""
        return Extents(*(a + factor * (b - a) for a, b in zip(start, self, strict=True)))


class Bed:
    """Isothermal plug flow, with Vanden Bussche and Froment's (1996) kinetics in fugacities."""

    def __init__(self, feed: Vector, T: float, P: float, ideal: bool = False) -> None:
        def constant(factor: float, energy: float) -> float:
            return factor * math.exp(energy / (GAS_CONSTANT * T))

        self._feed, self._T, self._P, self._ideal = feed, T, P, ideal
        self._adsorption = constant(0.499, 17197), constant(6.62e-11, 124119), 3453.38
        self._speed = HOUR * constant(1.07, 36696), HOUR * constant(1.22e10, -94765)
        self._equilibrium = 10 ** (3066 / T - 10.592), 10 ** (2.029 - 2073 / T)

    def outlet(self, catalyst: float) -> list[float]:
        """Integrate by Alexander's L-stable rule of second order, whose two stages are implicit."""
        gamma = 1 - math.sqrt(0.5)
        here = Extents(0.0, 0.0)
        for i in range(STEPS):
            # A dry feed reacts fastest, so the steps begin short.
            mass = gamma * catalyst * ((i + 1) ** 3 - i**3) / STEPS**3
            stage = self._implicit_step(here, mass, guess=here)
            here = self._implicit_step(stage.beyond(here, 1 / gamma - 1), mass, guess=stage)
        return self._flows(*here)

    def _flows(self, a: Any, b: Any) -> list[Any]:
        H2, CO, CO2, CH3OH, H2O = self._feed
        return [H2 - 3 * a - b, CO + b, CO2 - a - b, CH3OH + a, H2O + a + b]

    def _rates(self, a: complex, b: complex, bars: Vector) -> tuple[complex, complex]:
        """Return kmol/(t h) at the extents a and b. bars are fugacities over mole fractions."""
        flows = self._flows(a, b)
        total = sum(flows)
        H2, CO, CO2, CH3OH, H2O = [f * p / total for f, p in zip(flows, bars, strict=True)]
        ka, kb, kc = self._adsorption
        K1, K2 = self._equilibrium
        sites = 1 + kc * H2O / H2 + ka * H2**0.5 + kb * H2O
        return (
            self._speed[0] * (CO2 * H2 - H2O * CH3OH / (K1 * H2 * H2)) / sites**3,
            self._speed[1] * (CO2 - H2O * CO / (K2 * H2)) / sites,
        )

    def _implicit_step(self, base: Extents, mass: float, guess: Extents) -> Extents:
        """Solve extents = base + mass * rates(extents), with the guess's fugacity coefficients."""
        a, b = guess
        flows = self._flows(a, b)
        bars = [self._P / BAR] * len(flows)
        if not self._ideal:
            phi = VAPOUR.fugacity_coefficients(fractions(flows), self._T, self._P)
            bars = [self._P / BAR * v for v in phi]
        tiny = 1e-30  # an imaginary step gives exact derivatives
        for _ in range(ITERATIONS):
            r_a, s_a = self._rates(complex(a, tiny), b, bars)
            r_b, s_b = self._rates(a, complex(b, tiny), bars)
            f, g = base.synthesis + mass * r_a.real - a, base.shift + mass * s_a.real - b
            f_a, f_b = 1 - mass * r_a.imag / tiny, -mass * r_b.imag / tiny
            g_a, g_b = -mass * s_a.imag / tiny, 1 - mass * s_b.imag / tiny
            determinant = f_a * g_b - f_b * g_a
            da, db = (f * g_b - f_b * g) / determinant, (f_a * g - f * g_a) / determinant
            if abs(da) + abs(db) <= 1e-12 * sum(flows):
                return Extents(a + da, b + db)
            # The rates have poles just past zero hydrogen and zero water, so stay short of both.
            falls = ((3 * da + db, flows[0]), (-da - db, flows[4]))
            length = min([1.0] + [0.9 * flow / fall for fall, flow in falls if fall > 0])
            a, b = a + length * da, b + length * db
            flows = self._flows(a, b)
        raise NotConverged("a step along the reactor did not converge")


# ---- The blocks ----


def vector(F: Stream) -> list[float]:
    """Return the flows in order. Rounding may have left one just below zero."""
    if min(F.values()) < -1e-6:
        raise NotConverged("a flow is negative")
    return [max(F[j], 0.0) for j in COMPONENTS]


def stream(flows: Vector, factor: float = 1.0) -> Stream:
    return {j: factor * flow for j, flow in zip(COMPONENTS, flows, strict=True)}


def conditions(celsius: float, atm: float) -> tuple[float, float]:
    """Return K and Pa."""
    if not (-50 <= celsius <= 1000 and 0 < atm <= 1000):
        raise NotConverged(f"{celsius:g} °C and {atm:g} atm are out of range")
    return celsius + ZERO_CELSIUS, atm * ATM


def enthalpy_flow(phase: Phase, flows: Vector, T: float, P: float) -> float:
    """Return kW."""
    return sum(flows) * phase.enthalpy(fractions(flows), T, P) / HOUR if any(flows) else 0.0


def compressor(F: Stream, T_in: float, P_in: float, P_out: float) -> Outputs:
    """Compress a gas adiabatically."""
    flows, suction = vector(F), conditions(T_in, P_in)
    _, delivery = conditions(T_in, P_out)
    x = fractions(flows)
    reversible = temperature_at_entropy(x, VAPOUR.at(x, *suction).smolar(), delivery)
    H_in = enthalpy_flow(VAPOUR, flows, *suction)
    power = (enthalpy_flow(VAPOUR, flows, reversible, delivery) - H_in) / EFFICIENCY
    return {"H_out": H_in + power, "power": power}


def exchanger(F: Stream, H_in: float, T_out: float, P: float) -> Outputs:
    """Heat or cool a gas, which does not condense. The duty is the heat put in."""
    flows, (kelvin, pascal) = vector(F), conditions(T_out, P)
    duty = enthalpy_flow(VAPOUR, flows, kelvin, pascal) - H_in
    if sum(flows) == 0:
        return {"T_in": T_out, "duty": duty}
    inlet = temperature_at_enthalpy(fractions(flows), HOUR * H_in / sum(flows), pascal)
    return {"T_in": inlet - ZERO_CELSIUS, "duty": duty}


def tubes(F: Stream, T: float, P: float, catalyst: float) -> Outputs:
    """React a gas that enters at the bed's temperature. The duty is the heat put in."""
    feed, state = vector(F), conditions(T, P)
    if catalyst < 0:
        raise NotConverged("the mass of catalyst is negative")
    out = Bed(feed, *state).outlet(catalyst) if feed[0] > 0 else feed
    H_out = enthalpy_flow(VAPOUR, out, *state)
    formed = (dot(out, FORMATION) - dot(feed, FORMATION)) / HOUR
    duty = H_out + formed - enthalpy_flow(VAPOUR, feed, *state)
    return {"out": stream(out), "H_out": H_out, "duty": duty}


def flash(F: Stream, H_in: float, T: float, P: float) -> Outputs:
    """Bring a stream to T and P, and part its phases. The duty is the heat put in."""
    flows, state = vector(F), conditions(T, P)
    total = sum(flows)
    vapour, liquid = equilibrium(fractions(flows), *state)
    H_out = total * (enthalpy_flow(VAPOUR, vapour, *state) + enthalpy_flow(LIQUID, liquid, *state))
    return {"vapour": stream(vapour, total), "liquid": stream(liquid, total), "duty": H_out - H_in}


def with_noise(block: Callable[..., Outputs], noise: float) -> Callable[..., Outputs]:
    """Give each output a relative error of up to noise, which the inputs determine."""

    def disturb(value: Any, source: random.Random) -> Any:
        if isinstance(value, dict):
            return {key: disturb(item, source) for key, item in value.items()}
        return value * (1 + source.uniform(-noise, noise))

    @functools.wraps(block)
    def noisy(**inputs: Any) -> Any:
        return disturb(block(**inputs), random.Random(json.dumps(inputs, sort_keys=True)))

    return noisy if noise else block


def main() -> None:
    parser = argparse.ArgumentParser(description="Serve the blocks of methanol.isd to isdc.")
    parser.add_argument("--noise", type=float, default=0.0, help="relative error to add to outputs")
    noise = parser.parse_args().noise

    simulator = Simulator()
    blocks: list[tuple[Callable[..., Outputs], list[str], list[str]]] = [
        (compressor, [], ["H_out", "power"]),
        (exchanger, [], ["T_in", "duty"]),
        (tubes, ["out"], ["H_out", "duty"]),
        (flash, ["vapour", "liquid"], ["duty"]),
    ]
    for block, streams, scalars in blocks:
        indexed = dict.fromkeys(["F", *streams], COMPONENTS)
        simulator.block(outputs=streams + scalars, indexed=indexed)(with_noise(block, noise))
    simulator.serve()


if __name__ == "__main__":
    main()
