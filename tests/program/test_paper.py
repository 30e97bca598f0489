"""The command that repeats the paper."""

import json
import subprocess
import sys

from support import BUILD, DAY, ROOT


def test_quick_run_resumes_skips_and_draws_everything(rkdleg):
    def reproduce(*flags):
        script = ROOT / "benchmarks/paper/reproduce.py"
        command = [sys.executable, "-B", script, "--quick", "--binary", BUILD / "rkdleg", *flags]
        process = subprocess.run(command, cwd=rkdleg.directory, capture_output=True, text=True)
        assert process.returncode == 0, process.stderr
        return process.stdout

    assert "Left out" in reproduce("--largest", "16")
    root = rkdleg.directory / "output-paper/quick"
    stopped = root / "lauter_P1_n16"
    rkdleg({"Checkpoint/Wall time limit": "1e-9 s"}, file=stopped / "parameters.prm")

    text = reproduce()
    assert "Resuming output-paper/quick/lauter_P1_n16" in text
    assert "williamson2_P1_n16" not in text and "Left out" not in text
    assert json.loads((stopped / "summary.json").read_text())["time"] == 5 * DAY
    assert len(list(root.glob("*.png"))) == 9

    orders = [
        float(line.split("|")[-2])
        for line in text.splitlines()
        if "P2 LEG, N = 9 |" in line and "`" not in line
    ]
    assert len(orders) == 1 and abs(orders[0] - 3) < 0.3
