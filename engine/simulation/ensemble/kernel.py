"""A model's equations, compiled for lanes."""

from dataclasses import dataclass

from engine.model.calculus import jacobian, jacobian_size
from engine.model.codegen import ArrayFormulas
from engine.model.definition import Model, per_model
from engine.model.expression import ZERO, Expr, apply, names_in, number, substitute, symbol, walk
from engine.simulation.ensemble.arrangement import collected, eliminated, hoisted, solved
from engine.simulation.ensemble.tape import Tape
from engine.simulation.ensemble.timetable import DAY, Layout
from engine.simulation.systems import plain_system

DIAGONAL = "the diagonal"
# Past these, SciPy's dense linear algebra is the faster, one run at a time.
_MOST_UPDATES = 10_000
_MOST_OPERATIONS = 30_000
_MOST_ENTRIES = 40


@dataclass(frozen=True)
class Stage:
    """Named values, computed together."""

    names: tuple[str, ...]
    tape: Tape

    @classmethod
    def of(cls, values: dict[str, Expr]) -> "Stage":
        return cls(tuple(values), Tape(list(values.values())))


@dataclass(frozen=True)
class Kernel:
    """Each part uses those before it, and is computed only as often as it can change."""

    states: tuple[str, ...]
    coefficients: tuple[str, ...]  # those of the timetable
    per_run: Stage
    per_stretch: Stage
    per_moment: Stage
    rates: Tape
    factors: Stage
    solution: Tape  # of the linear system, whose right-hand sides are named by `target`
    timed: bool  # whether the rates depend on the day
    struck_values: ArrayFormulas  # of the parameters that instant rounds act on
    jumps: ArrayFormulas  # what rounds move, given `struck` values


def target(index: int) -> str:
    return f"target {index}"


def struck(name: str) -> str:
    return f"struck {name}"


@per_model
def kernel_for(model: Model, layout: Layout) -> Kernel | None:
    """None where lanes would be slower than single runs, or cannot follow the model."""
    system = plain_system(model, frozenset())
    states, nodes = system.states, walk(system.equations)
    if len(layout.entries) > _MOST_ENTRIES or len(nodes) > _MOST_OPERATIONS:
        return None
    if model.timed or jacobian_size(system.equations, states) > _MOST_OPERATIONS:
        return None
    if any(name in layout.seasons for name, _ in layout.entries):
        return None
    varying = layout.formulas(model)
    coefficients = tuple(sorted(names_in(*varying.values()) - {DAY, *model.parameters}))
    equations = collected(substitute(system.equations, varying), set(states))
    slopes = jacobian(equations, states)
    formulas, by_state = hoisted([*equations, *slopes.values()], set(states), "coefficient")
    matrix = dict(zip(slopes, formulas[len(states) :], strict=True))
    for i in range(len(states)):
        matrix[i, i] = matrix.get((i, i), ZERO) - symbol(DIAGONAL)
    if (elimination := eliminated(matrix, len(states), _MOST_UPDATES)) is None:
        return None
    order, factors = elimination
    # A factor that is a coefficient of the moment is copied, since later stages overwrite that.
    stored = {at: symbol(f"factor {at}") for at in factors}
    per_moment, slower = _split(by_state, {DAY}, "slower")
    per_stretch, per_run = _split(slower, set(coefficients), "constant")
    during = substitute(system.equations, {name: symbol(struck(name)) for name in layout.struck})
    return Kernel(
        states,
        coefficients,
        Stage.of(per_run),
        Stage.of(per_stretch),
        Stage.of(per_moment),
        Tape(formulas[: len(states)]),
        Stage.of({stored[at].name: factor for at, factor in factors.items()}),
        Tape(solved(order, stored, [symbol(target(i)) for i in range(len(states))])),
        timed=DAY in names_in(*equations),
        struck_values=ArrayFormulas([varying.get(name, symbol(name)) for name in layout.struck]),
        jumps=ArrayFormulas(substitute(_differences(during, system.equations), varying)),
    )


def _split(
    values: dict[str, Expr], names: set[str], prefix: str
) -> tuple[dict[str, Expr], dict[str, Expr]]:
    """Those that depend on `names`, and the rest together with all the still parts of those."""
    moving = {key: value for key, value in values.items() if names_in(value) & names}
    formulas, parts = hoisted(list(moving.values()), names, prefix)
    still = {key: value for key, value in values.items() if key not in moving}
    return dict(zip(moving, formulas, strict=True)), still | parts


def _differences(during: list[Expr], before: tuple[Expr, ...]) -> list[Expr]:
    found = []
    for new, old in zip(during, before, strict=True):
        # Subtracting two rates leaves rounding noise where the round has no effect.
        real = apply("step", apply("abs", new - old) - number(1e-12) * apply("abs", old))
        found.append(ZERO if new is old else (new - old) * real)
    return found
