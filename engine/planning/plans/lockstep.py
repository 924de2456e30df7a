"""Several runs of SciPy's differential evolution whose generations are scored together.

Scoring a thousand plans takes hardly longer than scoring a hundred. SciPy's optimiser calls its
objective and waits, so each run has a thread. Only one thread moves at a time.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

import numpy as np

from engine.cancellation import Cancelled
from engine.model.codegen import Array


@dataclass(frozen=True, eq=False)
class Population:
    """A row for each member, the best first."""

    points: Array
    losses: Array

    @classmethod
    def fittest(cls, points: Array, losses: Array, size: int) -> "Population":
        order = np.argsort(losses, kind="stable")[:size]
        return cls(points[order], losses[order])


class _Run:
    def __init__(self, first: Population) -> None:
        self.questions: SimpleQueue[Array | None] = SimpleQueue()
        self.answers: SimpleQueue[Array | None] = SimpleQueue()
        self._first, self._begun = first, False

    def evolve(self, generations: int, seed: int) -> None:
        from scipy.optimize import Bounds, differential_evolution

        genes = self._first.points.shape[1]
        try:
            differential_evolution(
                self._ask,
                Bounds(np.zeros(genes), np.ones(genes)),
                strategy="currenttobest1bin",
                maxiter=generations,
                tol=0,
                mutation=(0.4, 1.0),
                recombination=0.8,
                rng=seed,
                polish=False,
                init=self._first.points,
                updating="deferred",
                vectorized=True,
            )
        finally:
            self.questions.put(None)

    def _ask(self, columns: Array) -> Any:
        if not self._begun:
            self._begun = True
            return self._first.losses.copy()
        self.questions.put(columns.T)
        if (losses := self.answers.get()) is None:
            raise Cancelled
        return losses


def evolve_together(
    populations: Sequence[Population],
    losses: Callable[[Array, np.ndarray], Array],
    generations: int,
    rng: np.random.Generator,
) -> None:
    """`losses` gets points, and the population that each is from. It keeps what it wants."""
    runs = [_Run(population) for population in populations]
    with ThreadPoolExecutor(len(runs)) as threads:
        try:
            futures, asked = [], {}
            for index, run in enumerate(runs):
                futures.append(threads.submit(run.evolve, generations, int(rng.integers(2**62))))
                asked[index] = run.questions.get()
            while waiting := {i: points for i, points in asked.items() if points is not None}:
                owners = np.repeat(list(waiting), [len(points) for points in waiting.values()])
                found = losses(np.vstack(list(waiting.values())), owners)
                for index in waiting:
                    runs[index].answers.put(found[owners == index])
                    asked[index] = runs[index].questions.get()
        finally:
            for run in runs:
                run.answers.put(None)
    for future in futures:
        future.result()
