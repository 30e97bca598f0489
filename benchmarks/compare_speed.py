#!/usr/bin/python3
"""Compares operator_benchmark of this build with that of another checkout.

The two take turns, and each setting's best time counts. Both need a build with RKDLEG_BENCHMARKS,
and the machine must be idle. Further arguments go to the benchmark.
"""

import argparse
import statistics
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def times_of(checkout: Path, words: list[str]) -> dict[str, float]:
    command = [str(checkout / "build/operator_benchmark"), "--skip-machine", *words]
    rows = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return {" ".join(row.split()[:-6]): float(row.split()[-6]) for row in rows.splitlines()[1:]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("other", type=Path)
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--degrees", default="1,2,3,4,5")
    options, words = parser.parse_known_args()

    ratios = {}
    for degree in options.degrees.split(","):
        turns = [
            [times_of(tree, ["--degrees", degree, *words]) for tree in (options.other, ROOT)]
            for _ in range(options.turns)
        ]
        for name in turns[0][0]:
            other, own = (min(turn[k][name] for turn in turns) for k in (0, 1))
            ratios[name] = own / other
            print(f"{name:40} {other:5.0f} {own:5.0f} ns {ratios[name]:6.3f}", flush=True)
    worst = max(ratios, key=lambda name: ratios[name])
    mean = statistics.geometric_mean(ratios.values())
    print(f"Geometric mean of this over the other: {mean:.3f}")
    print(f"Greatest: {ratios[worst]:.3f}, for {worst}")


if __name__ == "__main__":
    main()
