#!/usr/bin/python3
"""Counts the floating-point operations and instructions of one evaluation, for each cell.

Valgrind's callgrind counts how often each instruction runs, and objdump says what it is. Valgrind
cannot run AVX-512: count on a build for AVX2.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

ARITHMETIC = re.compile(r"v?(fn?m(?:add|sub)\d+|add|sub|mul|div|sqrt)([ps])d\b")


def short_name(symbol: str) -> str:
    """Without namespaces, template arguments, parameters and the return type."""
    while (shorter := re.sub(r"<[^<>]*>", "", symbol)) != symbol:
        symbol = shorter
    return re.sub(r"rkdleg::(internal::)?", "", symbol.split("(")[0]).strip().split(" ")[-1]


def instructions(binary: Path) -> dict[int, tuple[str, str]]:
    """The function and the text of the instruction at each address."""
    listing = subprocess.run(
        ["objdump", "-dC", "--no-show-raw-insn", binary], check=True, capture_output=True, text=True
    ).stdout
    found, function = {}, ""
    for line in listing.splitlines():
        if match := re.match(r"[0-9a-f]+ <(.*)>:", line):
            function = short_name(match[1])
        elif match := re.match(r" +([0-9a-f]+):\t(.*)", line):
            found[int(match[1], 16)] = function, match[2]
    return found


def operations(text: str) -> int:
    match = ARITHMETIC.match(text)
    if not match:
        return 0
    lanes = 1 if match[2] == "s" else 4 if "ymm" in text else 2
    return lanes * (2 if match[1].startswith("f") else 1)


def executions(binary: Path, settings: list[str], end: str) -> tuple[Counter[int], int]:
    """How often each address of the binary ran within steps, and the evaluations of cells."""
    with tempfile.TemporaryDirectory() as folder:
        settings = [*settings, f"Time/End time={end}", "Output/Formats=none", "Output/Interval=0"]
        subprocess.run(
            [
                "valgrind",
                "--tool=callgrind",
                "--dump-instr=yes",
                "--dump-line=no",
                "--compress-pos=no",
                "--compress-strings=no",
                "--callgrind-out-file=counts",
                "--toggle-collect=*DgScheme::advance*",
                binary,
                "/dev/null",
                *(word for setting in settings for word in ("--set", setting)),
            ],
            cwd=folder,
            check=True,
            capture_output=True,
        )
        counts: Counter[int] = Counter()
        ours, previous = False, ""
        for line in Path(folder, "counts").read_text().splitlines():
            if line.startswith("ob="):
                ours = line.endswith(str(binary))
            elif ours and line.startswith("0x") and not previous.startswith("calls="):
                address, count = line.split()
                counts[int(address, 16)] += int(count)
            previous = line
        summary = json.loads(Path(folder, "output/summary.json").read_text())
    return counts, summary["cell_evaluations"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/rkdleg"))
    parser.add_argument("settings", nargs="*", help='such as "Discretization/Flux=rusanov"')
    options = parser.parse_args()
    binary = options.binary.resolve()

    counts, evaluations = executions(binary, options.settings, "10 min")
    listing = instructions(binary)
    run: Counter[str] = Counter()
    flops: Counter[str] = Counter()
    for address, count in counts.items():
        function, text = listing.get(address, ("other", ""))
        for name in (function, "all"):
            run[name] += count
            flops[name] += count * operations(text)
    print(f"{'for each cell and evaluation':44} instructions  operations")
    for name, count in run.most_common(10):
        print(f"{name:44} {count / evaluations:12.0f} {flops[name] / evaluations:11.0f}")


if __name__ == "__main__":
    main()
