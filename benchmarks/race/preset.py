#!/usr/bin/env python3
"""The mountain on day 15: the preset fast at a spacing of 250 km, against the defaults.

The errors are distances from the spectral model at T213, which needs ducc0. Its result is kept.
The two runs take turns, and each one's best time counts. Run it on an idle machine.
"""

import sys

from trials import Ours, measure, runs

TRIALS = [
    Ours("defaults", "the defaults"),
    Ours("fast", "fast, 250 km", (("Discretization/Preset", "fast"), ("Mesh/Spacing", "250 km"))),
]


def main() -> int:
    parser = runs.option_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    rounds = [
        [measure("williamson5", trial, options) for trial in TRIALS] for _ in range(options.rounds)
    ]
    plain, fast = best = [min(results) for results in zip(*rounds)]
    for trial, (error, seconds) in zip(TRIALS, best):
        print(f"{trial}: an error of {error:.2e} in {seconds:.2f} s of stepping")
    print(f"The preset takes {fast[1] / plain[1]:.2f} of the time.")
    return 0 if fast[0] < plain[0] and fast[1] <= plain[1] / 5 else 1


if __name__ == "__main__":
    sys.exit(main())
