"""The first combinations of sweep.py."""

import pytest

from sweep import Trial


# Seed 43 writes a checkpoint after classes that no step bounds.
@pytest.mark.parametrize("seed", [*range(9), 43])
def test_combination_passes_every_oracle(rkdleg, seed):
    trial = Trial(rkdleg, seed)
    assert trial.base.status == 0, trial.base.stderr
    verdicts = dict(trial.judge())
    assert len(verdicts) >= 3 and not any(verdicts.values()), (verdicts, trial.settings)
