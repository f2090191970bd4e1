"""Whole models as notes print them, against SciPy's own solver and the textbook's R₀."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from epidash.core.analysis.next_generation import basic_number
from epidash.core.models.scenario import make_scenario
from epidash.core.notation.advice import hints_for
from epidash.core.solvers.adaptive import solve
from tests.helpers import own_model


def host_and_vector(t, y):
    sh, ih, rh, sv, iv = y
    bitten, infected = 0.3 * sh * iv / (sh + ih + rh), 0.25 * sv * ih / (sh + ih + rh)
    host = [2 - bitten - 0.001 * sh, bitten - 0.101 * ih, 0.1 * ih - 0.001 * rh]
    return [*host, 400 - infected - 0.08 * sv, infected - 0.08 * iv]


def in_water(t, y):
    s, i, b = y
    drunk = 0.5 * b / (1e6 + b) * s
    return [1e-4 * (1e4 - s) - drunk, drunk - 0.2 * i, -0.33 * b + 20 * i]


def vaccinated(t, y):
    s, v, i, r = y
    force = 0.6 * i / 1000
    rest = [force * (s + 0.2 * v) - 0.11 * i, 0.1 * i - 0.01 * r]
    return [10 - force * s - 0.04 * s, 0.03 * s - 0.2 * force * v - 0.01 * v, *rest]


def logistic(t, y):
    s, i = y
    return [0.1 * s * (1 - (s + i) / 5000) - 1e-4 * s * i, 1e-4 * s * i - 0.2 * i]


def ross(t, y):
    _, x, v = y
    gain = 0.6 * v * (1 - x) - 0.05 * x
    return [-gain, gain, 0.15 * x * (1 - v) - 0.1 * v]


PRINTED = {
    host_and_vector: (
        """dSₕ/dt = Λₕ − βₕSₕIᵥ/Nₕ − μₕSₕ
        dIₕ/dt = βₕSₕIᵥ/Nₕ − (γ + μₕ)Iₕ
        dRₕ/dt = γIₕ − μₕRₕ
        dSᵥ/dt = Λᵥ − βᵥSᵥIₕ/Nₕ − μᵥSᵥ
        dIᵥ/dt = βᵥSᵥIₕ/Nₕ − μᵥIᵥ
        Λₕ = 2, Λᵥ = 400, βₕ = 0.3, βᵥ = 0.25, γ = 0.1, μₕ = 0.001, μᵥ = 0.08
        Sₕ(0) = 990, Iₕ(0) = 10, Sᵥ(0) = 3000""",
        [990, 10, 0, 3000, 0],
        np.sqrt(0.3 * 0.25 * 5000 / 2000 / 0.101 / 0.08),
    ),
    in_water: (
        """dS/dt = n(H − S) − aλ(B)S
        dI/dt = aλ(B)S − rI
        dB/dt = B(nb − mb) + eI
        λ(B) = B/(K + B)
        n = 1e-4, H = 10000, a = 0.5, K = 10^6, r = 0.2, nb = 0.1, mb = 0.43, e = 20
        S(0) = 9999, I(0) = 1""",
        [9999, 1, 0],
        0.5 * 20 * 1e4 / (1e6 * 0.2 * 0.33),
    ),
    vaccinated: (
        """S' = μN − βSI/N − (μ + φ)S
        V' = φS − σβVI/N − μV
        I' = β(S + σV)I/N − (μ + γ)I
        R' = γI − μR
        β = 0.6, σ = 0.2, φ = 0.03, μ = 0.01, γ = 0.1, I(0) = 1""",
        [999, 0, 1, 0],
        0.6 / 0.11 * (0.01 + 0.2 * 0.03) / 0.04,
    ),
    logistic: (
        """S' = rS(1 − (S + I)/K) − βSI
        I' = βSI − dI
        r = 0.1, K = 5000, β = 1e-4, d = 0.2, S(0) = 10, I(0) = 1""",
        [10, 1],
        2.5,
    ),
    ross: (
        """dx/dt = m a b y (1 − x) − r x
        dy/dt = a c x (1 − y) − μ y
        m = 4, a = 0.3, b = 0.5, c = 0.5, r = 0.05, μ = 0.1, x(0) = 0.01""",
        [0.99, 0.01, 0],
        4 * 0.3**2 * 0.25 / (0.05 * 0.1),
    ),
}


@pytest.mark.parametrize("slope", PRINTED)
def test_a_model_as_printed_has_its_curves_and_its_r0(slope):
    lines, start, r0 = PRINTED[slope]
    scenario, times = make_scenario(own_model(lines, initial={})), np.linspace(0, 160, 9)
    expected = solve_ivp(slope, (0, 160), start, t_eval=times, rtol=1e-11, atol=1e-12).y
    assert solve(scenario, times).states[:-1] == approx(expected, rel=1e-6, abs=1e-8)
    assert basic_number(scenario) == approx(r0, rel=1e-9)
    assert not any(hint.is_about_terms for hint in hints_for(scenario.model))


def test_mosquitoes_are_not_people():
    model = own_model(PRINTED[host_and_vector][0], initial={})
    assert (model.not_people, model.population, model.active) == (("S_v", "I_v"), 1000, "I_h")
