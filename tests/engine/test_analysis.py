import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from engine import Scenario, analyze, simulate, threshold
from engine.analysis import sparse
from engine.analysis.r0_map import contour_segments, r0_map
from engine.analysis.reproduction import effective_reproduction
from engine.analysis.verdict import judge
from engine.model.definition import Convention
from engine.model.reader import read_model
from tests import reference
from tests.helpers import scenario, sir, small_model
from tests.sampling import random_scenario


@pytest.mark.parametrize("extreme", [False, True])
def test_r0_and_equilibria_over_random_parameters(published_model, extreme):
    rng = np.random.default_rng(3)
    for _ in range(15):
        run = random_scenario(published_model, rng, extreme=extreme)
        analysis, expected = analyze(run), reference.r0_per_case(run.model.id, run.values)
        assert analysis.r0_per_case == approx(expected, rel=1e-8)
        assert analysis.r0**2 == approx(expected, rel=1e-8)
        if run.values["mu_h"] == 0 or expected > 1e9:
            continue
        endemic = [e for e in analysis.equilibria if e.kind == "endemic"]
        assert len(endemic) == (expected > 1)
        assert [e.stable for e in analysis.equilibria][::-1] == [True] + [False] * (
            len(analysis.equilibria) - 1
        )
        for equilibrium in analysis.equilibria:
            counts = np.array(list(equilibrium.state.values()))
            change = reference.rates(run.model.id, run.values, counts)[:-1]
            fastest = max(map(abs, equilibrium.eigenvalues))
            assert (np.abs(change) <= 1e-9 * fastest * counts + 1e-12).all()


def test_sensitivity_matches_the_closed_form(published_model):
    run = Scenario(published_model)
    for name, index in analyze(run).sensitivity.items():
        raised, lowered = (
            reference.r0_per_case(run.model.id, {**run.values, name: run.values[name] * factor})
            for factor in (1.0001, 1 / 1.0001)
        )
        assert index == approx(math.log(raised / lowered) / 4 / math.log(1.0001), abs=1e-7)


def test_sensitivity_is_undefined_where_r0_is_zero():
    assert set(analyze(scenario("aquatic-vaccine", phi=0.01)).sensitivity.values()) == {None}


@pytest.mark.parametrize("target", [0.5, 1, 3])
def test_a_threshold_gives_its_target(published_model, target):
    run = Scenario(published_model)
    found = {name: threshold(run, name, target) for name in run.values}
    assert found["mu_v"] is not None
    for name, value in found.items():
        if value is not None:
            assert reference.r0_per_case(run.model.id, {**run.values, name: value}) == approx(
                target
            )


def test_a_15_percent_cut_acts_like_15_percent():
    usual, cut = (analyze(scenario("seir-controls", u1=u1)).r0_per_case for u1 in (0, 0.15))
    assert cut / usual == approx(0.85)


def test_an_endemic_state_is_found_just_above_the_threshold():
    default = scenario("biting-rate")
    for target, count in ((1.000001, 2), (0.999999, 1)):
        nearly = default.with_values({"b": threshold(default, "b", target)})
        assert len(analyze(nearly).equilibria) == count


def test_effective_reproduction_follows_the_susceptible():
    result = simulate(scenario("first-epidemic"))
    expected = 6.75 * result.counts["S_h"] / 10000 * result.counts["S_v"] / 20000
    assert effective_reproduction(result).per_case == approx(expected)
    closed = simulate(Scenario(sir()))
    assert effective_reproduction(closed).per_case == approx(2.5 * closed.counts["S"] / 1000)


def test_a_closed_population_has_its_r0_and_no_endemic_state():
    analysis = analyze(Scenario(sir()))
    assert (analysis.r0, analysis.r0_per_case) == approx((2.5, 2.5))
    assert [e.kind for e in analysis.equilibria] == ["disease-free"]
    assert len(analyze(scenario("biting-rate", mu_h=0)).equilibria) == 1


def test_both_endemic_states_of_a_backward_bifurcation_are_found():
    # At rest, 0.8 (1 - i)(1 + 5 i) = 1.
    model = small_model(
        {"S": ("susceptible", 0.9, 1), "I": ("infectious", 0.1, 0)},
        {"beta": 0.8},
        [("S", "I", "beta * S * I * (1 + 5 * I)", "infection"), ("I", "S", "I")],
    )
    equilibria = analyze(Scenario(model)).equilibria
    assert [e.state["I"] for e in equilibria] == approx([0, *sorted(np.roots([-4, 3.2, -0.2]))])
    assert [e.stable for e in equilibria] == [True, False, True]


def test_r0_per_case_with_vertical_transmission():
    model = small_model(
        {
            "S": ("susceptible", 1, 1),
            "I": ("infectious", 0, 0),
            "W": ("infectious", 1, 0, "mosquitoes"),
        },
        {"inherit": 0.25},
        [
            ("S", "I", "3 * S * W", "infection"),
            ("I", "S", "I"),
            ("", "W", "2 * I + inherit * W", "infection"),
            ("W", "", "W"),
        ],
    )
    analysis = analyze(Scenario(model))
    assert analysis.r0_per_case == approx(6 / 0.75)
    assert analysis.r0 == approx(max(np.linalg.eigvals([[0, 3], [2, 0.25]])))
    assert analyze(Scenario(model, {"inherit": 1.5})).r0_per_case is None


@pytest.mark.parametrize(
    ("right", "wrong"),
    [('disease_free = "N"', ""), ('"emergence / loss"', '"2 * emergence / loss"')],
)
def test_a_wrong_disease_free_state_is_replaced_by_the_right_one(sample_text, right, wrong):
    expected = analyze(Scenario(read_model(sample_text))).r0
    assert analyze(Scenario(read_model(sample_text.replace(right, wrong)))).r0 == approx(expected)


def test_sparse_algebra_matches_numpy():
    rng = np.random.default_rng(4)
    new, moves = rng.random((2, 5, 5)) * (rng.random((2, 5, 5)) < 0.6)
    losses = np.diag(moves.sum(axis=0) + 0.3) - moves
    as_sparse = [{at: m[at] for at in np.ndindex(5, 5) if m[at]} for m in (new, losses)]
    expected = max(abs(np.linalg.eigvals(new @ np.linalg.inv(losses))))
    assert sparse.spectral_radius(sparse.divide(*as_sparse, range(5))) == approx(expected)


def test_the_map_and_its_threshold_line():
    run = scenario("aquatic-vaccine")
    u4, phi = np.linspace(0, 0.1, 101), np.linspace(0, 2, 81)
    field = r0_map(run.model, run.values, ("u4", u4), ("phi", phi), Convention.PER_CASE)

    def values(column, row):
        return {**run.values, "u4": column / 1000, "phi": row / 40}

    for row, column in np.ndindex(81, 101):
        assert field.r0[row, column] == approx(
            reference.r0_per_case(run.model.id, values(column, row)), abs=1e-12
        )
    assert field.no_mosquitoes[3, 50]
    assert not field.no_mosquitoes[80, 50]
    line = contour_segments(field.r0, 1)
    assert len(line) > 50
    assert [reference.r0_per_case(run.model.id, values(*at)) for at in line] == approx(
        [1] * len(line), rel=0.02
    )


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        ({}, "Dengue spreads"),
        ({"u4": 0.2}, "Dengue dies out"),
        ({"u4": 1, "phi": 3}, "Mosquitoes die out"),
        ({"u4": 0.03}, "Spreads first, then dies out"),
        ({"start": {"R_h": 900}}, "Dengue can spread later"),
        ({"start": {"I_h": 0, "I_v": 0}}, "Dengue could spread"),
    ],
)
def test_verdicts(arguments, title):
    assert judge(simulate(scenario("aquatic-vaccine", **arguments))).title == title
