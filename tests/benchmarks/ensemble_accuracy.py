"""Lanes against single SciPy runs, over random values, schedules and weather, in every model."""

from unittest.mock import patch

import numpy as np

from engine.model.library import builtin_models
from engine.simulation.ensemble import running
from tests.benchmarks.timing import report
from tests.sampling import disagreements, random_ensemble

ENSEMBLES, SIZE = 8, 64
worst = []
for number, model in enumerate(builtin_models()):
    errors, handed_over = [], 0
    for seed in range(ENSEMBLES):
        rng = np.random.default_rng([number, seed])
        ensemble = random_ensemble(model, rng, SIZE, 2000 if seed % 4 == 3 else None)
        days = np.arange(0, int(ensemble.scenario.days), 5)
        with patch.object(running, "_run_singly", wraps=running._run_singly) as singly:
            found = running.run_ensemble(ensemble, days)
        handed_over += singly.call_count
        errors += disagreements(ensemble, found, days, range(SIZE)).tolist()
    print(
        f"{model.id}: worst {max(errors):.1e} (run {np.argmax(errors)}), median "
        f"{np.median(errors):.1e}, {handed_over} of {len(errors)} handed to SciPy",
        flush=True,
    )
    worst.append(max(errors))
report("Worst error of a lane", max(worst), 1e-3)
