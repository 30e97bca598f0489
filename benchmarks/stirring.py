#!/usr/bin/python3
"""What the stirring costs, and how near weak stirring comes to linear theory.

Run it with PYTHONPATH=build/python. The stirring has the degrees 18 to 22.
"""

from typing import Any

import numpy as np
import rkdleg

from python_costs import EARTH, seconds_of
from runs import ROOT, keep_to_one_core

DAY = 86400


def time_stirring() -> None:
    jupiter = ROOT / "parameter_files/stirred_jupiter.prm"
    trials: list[tuple[str, dict[str, Any], Any, float]] = [
        ("the Earth", EARTH, None, 0.5),
        ("Jupiter", {}, jupiter, 4),
        ("Jupiter in double precision", {"Discretization/Precision": "double"}, jupiter, 2),
        ("Jupiter with N = 5", {"Mesh/Cells per edge": 5}, jupiter, 8),
    ]
    for name, given, file, days in trials:
        models = [rkdleg.Model({**given, "Stirring/Rate": r}, file=file) for r in (0, 1e-6)]
        times = np.array(
            [
                [seconds_of(lambda: model.advance_to(k * days * DAY)) for model in models]
                for k in range(1, 21)
            ]
        )
        print(f"Stirring on {name} adds {np.median(times[:, 1] / times[:, 0]) - 1:.0%}")


def compare_with_theory() -> None:
    rate, drag_time = 1e-9, 2 * DAY
    calm = {"Case/Random/Speed": 0, "Case/Random/Mean depth": 1000, "Planet/Rotation rate": 0}
    terms = {"Stirring/Rate": rate, "Sources/Drag time": f"{drag_time} s"}
    model = rkdleg.Model({**EARTH, **calm, **terms, "Discretization/Precision": "double"})
    energies = []
    for day in range(10, 510):
        model.advance_to(day * DAY)
        squares = model["eastward_wind"] ** 2 + model["northward_wind"] ** 2
        energies.append(np.average(squares, weights=model.points.area) / 2)
    ratios = np.reshape(energies, (10, -1)).mean(1) / (rate * drag_time / 2 / (1 + DAY / drag_time))
    print(f"The energy is {ratios.mean():.3f} ± {ratios.std(ddof=1) / 10**0.5:.3f} of the theory's")


if __name__ == "__main__":
    keep_to_one_core()
    time_stirring()
    compare_with_theory()
