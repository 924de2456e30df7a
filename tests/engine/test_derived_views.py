"""The formulas, sweeps and levels behind the Analysis and Model tabs."""

import numpy as np
import pytest
from hypothesis import given
from pytest import approx  # noqa: PT013

from engine import Scenario, analyze
from engine.analysis.bifurcation import balance_curve, equilibria_along
from engine.analysis.disease_free import disease_free_state
from engine.analysis.r0_formula import r0_formula
from engine.analysis.threshold import level_needed
from engine.model.algebra import factored, terms
from engine.model.codegen import ArrayFormulas
from engine.model.expression import total
from engine.model.parser import parse_formula
from tests import reference
from tests.engine.test_model_files import formulas
from tests.helpers import scenario, sir, small_model
from tests.sampling import random_scenario


def test_the_printed_r0_formula_is_the_papers(published_model):
    printed = ArrayFormulas([factored(r0_formula(published_model)).expression()])
    rng = np.random.default_rng(6)
    for _ in range(10):
        values = random_scenario(published_model, rng, extreme=False).values
        at_rest = {**values, **disease_free_state(published_model, values)}
        assert printed(at_rest)[0] == approx(reference.r0_per_case(published_model.id, values))


def test_the_formula_of_a_closed_population_cancels_down():
    assert factored(r0_formula(sir())).expression() is parse_formula("beta / gamma")


@given(formulas)
def test_tidying_a_formula_keeps_its_value(text):
    formula = parse_formula(text)
    forms = [formula, factored(formula).expression(), total(t.expression() for t in terms(formula))]
    original, *tidied = ArrayFormulas(forms)({"x": 0.7, "y": 1.3})
    assert tidied == approx([original] * 2, abs=1e-9)


def test_the_endemic_branch_is_the_papers_closed_form():
    run, grid = scenario("biting-rate"), np.linspace(0, 1, 60)
    for b, equilibria in zip(grid, equilibria_along(run.model, run.values, "b", grid), strict=True):
        alpha, beta, mu = b * 0.75 * 5000 / 50000 / 0.071429, 0.0000397 + 0.14286, 0.0000397
        spreads = alpha * b > beta * 0.071429
        assert [e.stable for e in equilibria] == ([False, True] if spreads else [True])
        if spreads:
            share = mu * (alpha * b - beta * 0.071429) / (beta * b * (mu + alpha))
            assert equilibria[1].state["I_h"] == approx(50000 * share, rel=1e-6)


def test_a_backward_bifurcation_shows_both_branches_up_to_the_fold():
    model = small_model(
        {"S": ("susceptible", 0.9, 1), "I": ("infectious", 0.1, 0)},
        {"beta": 0.8},
        [("S", "I", "beta * S * I * (1 + 5 * I)", "infection"), ("I", "S", "I")],
    )
    grid = np.linspace(0.305, 1.505, 61)
    counts = [len(found) for found in equilibria_along(model, model.defaults, "beta", grid)]
    assert counts == [1 if beta < 1 / 1.8 else 3 if beta < 1 else 2 for beta in grid]


def test_a_balance_curve_is_the_mosquitoes_steady_state():
    run, ill = scenario("aquatic-vaccine"), np.linspace(1, 240, 30)
    curve = balance_curve(run.model, run.values, "I_h", ill, analyze(run).equilibria[-1].state)
    force = 0.1 * ill / 1000
    assert curve["I_v"] == approx(713.96825 * force / (force + 1 / 30), rel=1e-6)


def test_the_level_needed_really_brings_r0_below_1(published_model):
    run = Scenario(published_model)
    levels = {name: level_needed(run, name) for name in run.values}
    assert levels["mu_v"] is not None
    for name, level in levels.items():
        if level is not None:
            assert reference.r0_per_case(run.model.id, {**run.values, name: level}) < 1


@pytest.mark.parametrize(
    ("name", "level"), [("u4", 0.0244), ("u5", 0.333), ("u1", 0.0477), ("u2", None)]
)
def test_the_level_needed_is_rounded_to_the_safe_side(name, level):
    assert level_needed(scenario("aquatic-vaccine"), name) == approx(level)
