"""The command that repeats the paper."""

import json
import shlex
import subprocess
import sys

from support import DAY, ROOT, SERVER


def test_quick_run_resumes_skips_and_draws_everything(rkdleg):
    binary, client = rkdleg.directory / "forked", SERVER.wrap([SERVER.program])
    binary.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, client))} "$@"\n')
    binary.chmod(0o755)

    def reproduce(*flags):
        script = ROOT / "benchmarks/paper/reproduce.py"
        command = [sys.executable, "-B", script, "--quick", "--binary", binary, *flags]
        process = subprocess.run(command, cwd=rkdleg.directory, capture_output=True, text=True)
        assert process.returncode == 0, process.stderr
        return process.stdout

    assert "Left out" in reproduce("--largest", "16", "--auto-steps")
    root = rkdleg.directory / "output-paper/quick_auto"
    stopped = root / "lauter_P1_n16"
    rkdleg({"Checkpoint/Wall time limit": "1e-9 s"}, file=stopped / "parameters.prm")

    text = reproduce("--auto-steps")
    assert "Resuming output-paper/quick_auto/lauter_P1_n16" in text
    assert "williamson2_P1_n16" not in text and "Left out" not in text
    assert json.loads((stopped / "summary.json").read_text())["time"] == 5 * DAY
    assert len(list(root.glob("*.png"))) == 9

    orders = [
        float(line.split("|")[-2])
        for line in text.splitlines()
        if "P2 LEG, N = 9 |" in line and "`" not in line
    ]
    assert len(orders) == 1 and abs(orders[0] - 3) < 0.3

    # The paper's own steps are shorter, so only its smallest runs take them here.
    reproduce("--largest", "16")
    runs = [rkdleg.directory / f"output-paper/{name}" for name in ("quick", "quick_auto")]
    own, auto = (json.loads((r / "williamson2_P3_n16/summary.json").read_text()) for r in runs)
    assert own["status"] == "finished" and own["steps"] > 2 * auto["steps"]
