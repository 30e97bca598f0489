#!/usr/bin/python3
"""The paper's mountain case beside the T213 solution, and what daily output adds to it."""

import sys

from runs import parse_options, run

# The surface on day 15, from Jakob-Chien, Hack and Williamson (1995).
T213 = (5033.2, 5952.9)


def main() -> int:
    options = parse_options(__doc__, ranks=2)
    summary = run(options, "mountain", {"Output/Formats": "vtu, latlon"}, "williamson5.prm")
    low, high = summary["range"]["surface"]
    seconds = summary["seconds"]
    print(
        f"surface on day 15: {low:.1f} to {high:.1f} m; T213 has {T213[0]} to {T213[1]} m\n"
        f"drift: {summary['drift']}\n"
        f"stepping: {seconds['stepping']:.1f} s on {summary['ranks']} ranks; "
        f"output adds {seconds['output'] / seconds['stepping']:.1%}"
    )
    return 0 if max(abs(low - T213[0]), abs(high - T213[1])) < 3 else 1


if __name__ == "__main__":
    sys.exit(main())
