"""What is suspect in a model that can nevertheless be run."""

from collections.abc import Iterator

import numpy as np

from engine.errors import ComputationError, Problem
from engine.language import tr
from engine.model.codegen import ArrayFormulas
from engine.model.definition import TIME, FlowKind, Model
from engine.model.expression import names_in

_MOST_LISTED = 20


def doubts(model: Model) -> list[Problem]:
    found = [*_drains(model), *_unmarked_infections(model)][:_MOST_LISTED]
    if not model.infected:
        found.insert(0, Problem("flows", how_to_mark()))
    return found


def how_to_mark() -> str:
    return tr(
        "No flow is marked as an infection, so R0 is unknown and no infections are counted. In the "
        "model, give the infected compartments their role and the new infections their kind."
    )


def require_marks(model: Model) -> None:
    """For whatever counts infections, which would otherwise be a confident 0."""
    if not model.infected:
        raise ComputationError(how_to_mark())


def _drains(model: Model) -> Iterator[Problem]:
    """Tried with the source empty and all else irregular, so that nothing vanishes by chance."""
    names = list(model.compartments)
    values = {name: p.default or 0.37 * p.slider.high for name, p in model.parameters.items()}
    counts = (0.37 + 0.113 * np.arange(len(names)))[:, None] * (1 - np.eye(len(names)))
    inputs = {**values, TIME: 1.0, **dict(zip(names, counts, strict=True))}
    # A file with other problems may use names that it does not define.
    known = names_in(*(flow.rate for flow in model.flows)) <= inputs.keys()
    flows = {
        number: flow
        for number, flow in enumerate(model.flows, 1)
        if flow.source in names and (known or names_in(flow.rate) <= inputs.keys())
    }
    rates = ArrayFormulas([flow.rate for flow in flows.values()])(inputs)
    for (number, flow), rate in zip(flows.items(), rates, strict=True):
        if np.broadcast_to(rate, len(names))[names.index(flow.source or "")] > 0:
            yield Problem(
                f"flows[{number}].rate",
                tr(
                    "This can go on draining {name} when it is empty. Make the rate proportional "
                    "to {name}.",
                    name=flow.source,
                ),
            )


def _unmarked_infections(model: Model) -> Iterator[Problem]:
    for number, flow in enumerate(model.flows, 1):
        entering = flow.target in model.infected and flow.source not in model.infected
        counted = flow.kind in (FlowKind.INFECTION, FlowKind.IMPORT)
        if entering and not counted and (flow.source or flow.kind is FlowKind.BIRTH):
            yield Problem(
                f"flows[{number}].kind",
                tr(
                    "This adds to the infected but is not marked as an infection, so R0 may be "
                    "wrong. Make its kind “infection”, or “import” if it is caught elsewhere."
                ),
            )
