#!/usr/bin/python3
"""Ratios of time and memory at P3: between mesh sizes, and between one and two ranks.

The settings take turns, and each one's best time counts. Run it on an idle machine.
"""

from typing import Any

from runs import parse_options, run

ROUNDS = 10

# N and ranks.
TRIALS = [(32, 1), (64, 1), (64, 2), (128, 1)]


def main() -> None:
    options = parse_options(__doc__)
    summaries: dict[tuple[int, int], list[Any]] = {trial: [] for trial in TRIALS}
    for _ in range(ROUNDS):
        for n, ranks in TRIALS:
            end = f"{max(12000 * (32 / n)**3, 300)} s"
            settings = {"Mesh/Cells per edge": n, "Output/Interval": 0, "Time/End time": end}
            summaries[n, ranks].append(run(options, "scaling", settings, ranks=ranks))

    def best(part: str, count: str, n: int, ranks: int = 1) -> float:
        return float(min(s["seconds"][part] / s[count] for s in summaries[n, ranks]))

    def step(n: int, ranks: int = 1) -> float:
        return best("stepping", "cell_evaluations", n, ranks)

    small, large = summaries[64, 1][0], summaries[128, 1][0]
    memory = (large["peak_memory_bytes"] - small["peak_memory_bytes"]) / (
        large["cells"] - small["cells"]
    )
    setup = best("setup", "cells", 128) / best("setup", "cells", 32)
    print(
        f"{small['simd_lanes']} lanes, ns a cell and evaluation at N = 32: {1e9 * step(32):.0f}\n"
        f"two ranks over one, N = 64:        {step(64) / step(64, ranks=2):.2f}\n"
        f"stepping, N = 128 over N = 32:     {step(128) / step(32):.2f}\n"
        f"set-up, N = 128 over N = 32:       {setup:.2f}\n"
        f"kB a cell, from N = 64 to N = 128: {memory / 1000:.2f}"
    )


if __name__ == "__main__":
    main()
