"""The plans that the limits allow, each as a few numbers from 0 to 1 and an amount of money.

A plan uses each measure at most once: at one strength, for one stretch of days or one series of
rounds. Its numbers, the genes, say how money is shared and when it is spent, so whatever the
optimiser tries is within the limits and within the budget.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.errors import InputError
from engine.language import tr
from engine.model.codegen import Array
from engine.planning.costs import tariffs
from engine.planning.plans.options import LONGEST_PROGRAMME, PlanOptions
from engine.simulation.ensemble.batch import Ensemble, Selection
from engine.simulation.scenario import Scenario
from engine.simulation.schedule import Intervention, Pattern

# Each measure's genes: its share of the money, how thinly that is spread, the middle of its time,
# and the gap between its rounds.
SHARE, THINNESS, MIDDLE, GAP = GENES = range(4)
UNUSED_BELOW = 0.2  # a share gene below this leaves the measure out
MOST_MEASURES = 12
_SHORTEST_USE = 7.0  # days
_WIDEST_GAP = 4.0  # times the shortest
_FIELDS = ("value", "start", "end", "every")


@dataclass(frozen=True)
class Lever:
    """One allowed measure. It is bought in days or, if its pattern is rounds, in rounds."""

    template: Intervention  # at the highest level and the shortest gap, over all the allowed days
    usual: float
    rate: float  # the cost of one day or round, for each 1 of change

    @property
    def reach(self) -> float:
        return abs(self.template.value - self.usual)

    @property
    def in_rounds(self) -> bool:
        return self.template.pattern is Pattern.ROUNDS

    @property
    def full_cost(self) -> float:
        return float(self.rate * self.reach * self.most_bought(self.spacing(np.zeros(1)))[0])

    def spacing(self, gene: Array) -> Array:
        if not self.in_rounds:
            return np.ones_like(gene)
        return np.asarray(np.round(self.template.every * _WIDEST_GAP ** _from_edge(gene)))

    def most_bought(self, spacing: Array) -> Array:
        return np.asarray(np.ceil((self.template.end - self.template.start) / spacing))


@dataclass(frozen=True, eq=False)
class Plans:
    """`fields` is indexed by measure, then by value, start, end and gap, then by plan."""

    fields: Array
    spent: Array  # by measure, then by plan

    @cached_property
    def cost(self) -> Array:
        return _figures_down(self.spent.sum(axis=0), 12)

    def __getitem__(self, chosen: Selection) -> "Plans":
        return Plans(self.fields[..., chosen], self.spent[:, chosen])

    @classmethod
    def joined(cls, parts: Sequence["Plans"]) -> "Plans":
        fields = np.concatenate([part.fields for part in parts], axis=-1)
        return cls(fields, np.hstack([part.spent for part in parts]))

    @property
    def measures_used(self) -> Array:
        used: Array = (self.spent > 0).sum(axis=0)
        return used


@dataclass(frozen=True)
class PlanSpace:
    base: Scenario  # what happens without a plan, run to the horizon
    last_day: float
    levers: tuple[Lever, ...]

    @classmethod
    def of(cls, scenario: Scenario, options: PlanOptions) -> "PlanSpace":
        model = scenario.model
        if not model.controls:
            raise InputError(
                tr("The model “{model}” has no control measures to plan with.", model=model.title)
            )
        options.check(model)
        last_day = float(math.floor(last_day_of(scenario, options)))
        levers = []
        for name, tariff in tariffs(scenario, options.prices).items():
            first = float(math.ceil(options.earliest.get(name, 0)))
            entry = Intervention(name, options.highest.get(name, tariff.highest), first, last_day)
            if tariff.control.rounds:
                every, lasts, fade = tariff.control.rounds
                gap = float(math.ceil(options.gaps.get(name, every)))
                entry = replace(entry, pattern=Pattern.ROUNDS, every=gap, lasts=lasts, fade=fade)
            room = (entry.value - scenario.values[name]) * tariff.direction
            if name not in options.excluded and first < last_day and room > 0 and tariff.rate > 0:
                levers.append(Lever(entry, scenario.values[name], tariff.rate))
        if not levers:
            raise InputError(
                tr(
                    "The limits leave no measure to plan with. Allow one, with a level above its "
                    "present one and a start before day {day:g}.",
                    day=last_day,
                )
            )
        if len(levers) > MOST_MEASURES:
            raise InputError(tr("Allow at most {n} measures at a time.", n=MOST_MEASURES))
        horizon = max(last_day + max(last_day, 365) + 365, scenario.days)
        return cls(replace(scenario, days=horizon), last_day, tuple(levers))

    def decode(self, genes: Array, money: Array) -> Plans:
        """`genes` is indexed by plan, then measure, then gene."""
        spacings = [lever.spacing(genes[:, i, GAP]) for i, lever in enumerate(self.levers)]
        most = [lever.most_bought(s) for lever, s in zip(self.levers, spacings, strict=True)]
        ceilings = np.array(most) * [[lever.rate * lever.reach] for lever in self.levers]
        weights = np.maximum(genes[..., SHARE].T - UNUSED_BELOW, 0) ** 2
        purses = _shared_out(_figures_down(money, 9), weights, ceilings)
        fields, spent = [], []
        for i, lever in enumerate(self.levers):
            entry, spacing, own = lever.template, spacings[i], genes[:, i]
            fewest = 1.0 if lever.in_rounds else _SHORTEST_USE
            fewest_needed = np.clip(purses[i] / (lever.rate * lever.reach), fewest, most[i])
            thinned = fewest_needed * (most[i] / fewest_needed) ** _from_edge(own[:, THINNESS])
            bought = np.minimum(np.ceil(thinned - 1e-6), most[i])
            reach = _figures_down(purses[i] / (lever.rate * bought), 3)
            reach[purses[i] >= lever.rate * bought * lever.reach] = lever.reach
            if lever.in_rounds:
                spacing = np.where(bought > 1, spacing, entry.every)
            span = (bought - 1) * spacing + 1
            middle = entry.start + own[:, MIDDLE] * (entry.end - entry.start)
            start = np.clip(np.round(middle - span / 2), entry.start, entry.end - span)
            # The last round is left to fade, so its entry may end after the last day.
            end = start + (reach > 0) * (span if entry.instant else bought * spacing)
            value = lever.usual + math.copysign(1, entry.value - lever.usual) * reach
            value = np.where(reach == lever.reach, entry.value, value)
            fields.append([value, start, end, np.where(lever.in_rounds, spacing, entry.every)])
            spent.append(lever.rate * reach * bought)
        return Plans(np.array(fields), np.array(spent))

    def simple_genes(self) -> Array:
        """Everything on each measure in turn, then an even split: all spread over every day."""
        count = len(self.levers)
        genes = np.zeros((count + (count > 1), count, len(GENES)))
        genes[..., SHARE] = np.vstack([np.eye(count), np.ones((1, count))])[: len(genes)]
        genes[..., THINNESS] = 1
        return genes

    def ensemble(self, plans: Plans) -> Ensemble:
        schedule = [*self.base.schedule, *(lever.template for lever in self.levers)]
        timing = {
            index: dict(zip(_FIELDS, fields, strict=True))
            for index, fields in enumerate(plans.fields, len(self.base.schedule))
        }
        return Ensemble(replace(self.base, schedule=schedule), len(plans.cost), timing=timing)

    def entries(self, plans: Plans, index: int) -> tuple[Intervention, ...]:
        schedule = self.ensemble(plans).member(index).schedule[len(self.base.schedule) :]
        return tuple(sorted(schedule, key=lambda entry: entry.start))


def last_day_of(scenario: Scenario, options: PlanOptions) -> float:
    return options.last_day or min(max(scenario.days, 1), LONGEST_PROGRAMME)


def _from_edge(gene: Array) -> Array:
    """The best value is often an extreme one, so each extreme gets a stretch of the gene."""
    return np.clip((gene - 0.2) / 0.7, 0, 1)


def _shared_out(money: Array, weights: Array, ceilings: Array) -> Array:
    """In proportion to the weights. What a measure cannot spend goes to the others."""
    full = np.zeros(weights.shape, dtype=bool)
    for _ in range(len(weights) + 1):
        open_weights = weights * ~full
        left = money - (ceilings * full).sum(axis=0)
        shares = open_weights / np.maximum(open_weights.sum(axis=0), 1e-300)
        purses = np.where(full, ceilings * (1 + 1e-14), left * shares)
        full |= purses > ceilings
    return purses


def _figures_down(values: Array, figures: int) -> Array:
    """Rounded down, except for the noise in the last bits: 0.79999999999999 is 0.8."""
    powers = figures - 1 - np.floor(np.log10(np.maximum(values, 1e-30)))
    up, down = 10.0 ** np.maximum(powers, 0), 10.0 ** np.maximum(-powers, 0)
    return np.asarray(np.floor(np.maximum(values, 0) * (1 + 1e-14) * up / down) * down / up)
