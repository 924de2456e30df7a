"""One outcome over a grid of parameter values."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from engine.analysis.reproduction import basic_reproduction, check_disease_free
from engine.cancellation import checkpoint
from engine.errors import InputError, suggest
from engine.language import tr
from engine.model.codegen import Array
from engine.model.definition import Convention
from engine.model.doubts import require_marks
from engine.simulation.ensemble.batch import Ensemble
from engine.simulation.ensemble.running import run_ensemble
from engine.simulation.scenario import Scenario, check_range

MOST_POINTS = 1_000_000
_POINTS_AT_ONCE = 20_000


class Measure(StrEnum):
    R0 = "r0"
    R0_PER_CASE = "r0_per_case"
    INFECTIONS = "cumulative_infections"
    PEAK = "peak_infectious"

    @property
    def needs_runs(self) -> bool:
        return self in (Measure.INFECTIONS, Measure.PEAK)


@dataclass(frozen=True, eq=False)
class Sweep:
    """`values` has an axis for each varied parameter. It is NaN where there is no answer."""

    values: Array
    failures: Mapping[int, str]  # the reason for each run that failed, by its flat index


def sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[float] | Array],
    measure: str,
    *,
    executor: Executor | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Sweep:
    """`measure` at every combination of these values. Any `concurrent.futures` executor will do."""
    if measure not in list(Measure):
        hint = suggest(measure, Measure)
        raise InputError(tr("'{name}' is not a measure. {hint}", name=measure, hint=hint))
    axes = {name: np.asarray(values, dtype=float).ravel() for name, values in grid.items()}
    shape = [len(values) for values in axes.values()]
    size = check_size(shape)
    for name, values in axes.items():
        parameter = scenario.model.parameter(name)
        for end in (values.min(), values.max()):
            if problems := list(check_range(name, parameter.label, end, parameter.allowed)):
                raise InputError(*problems)
    require_marks(scenario.model)
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    points = Ensemble(scenario, size, {name: m.ravel() for name, m in zip(axes, mesh, strict=True)})
    if Measure(measure).needs_runs:
        found = run_ensemble(points, executor=executor, progress=lambda share, _: progress(share))
        outcome = found.peak_infectious if measure == Measure.PEAK else found.cumulative_infections
        return Sweep(outcome.reshape(shape), found.failures)
    check_disease_free(scenario)
    r0 = np.empty(size)
    for first in range(0, size, _POINTS_AT_ONCE):
        checkpoint()
        part = slice(first, first + _POINTS_AT_ONCE)
        numbers = basic_reproduction(scenario.model, points.part(part).all_values())
        r0[part] = numbers.under(Convention(measure))
    return Sweep(r0.reshape(shape), {})


def check_size(counts: Sequence[int]) -> int:
    size = math.prod(counts)
    if not counts or len(counts) > 30 or not 0 < size <= MOST_POINTS:
        raise InputError(
            tr("A sweep needs from 1 to {most:,} combinations of values.", most=MOST_POINTS)
        )
    return size
