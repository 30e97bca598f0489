#!/usr/bin/python3
"""What the Python package costs beside the steps, and whether the memory grows.

Run it with PYTHONPATH=build/python. The model is gauss 5 with N = 8, in single precision.
"""

import argparse
import gc
import itertools
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import rkdleg

from runs import keep_to_one_core

EARTH = {
    "Case/Name": "random",
    "Mesh/Cells per edge": 8,
    "Discretization": {"Space": "gauss", "Degree": 5, "Flux": "hllc", "Precision": "single"},
}
FLOW = ["surface", "eastward_wind", "northward_wind"]
FACTORS = itertools.cycle([1.001, 1 / 1.001])


def seconds_of(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cycle(model: rkdleg.Model, fields: dict[str, Any], span: float) -> float:
    """Returns the seconds of the steps. The fields change, or setting them would do nothing."""
    factor = next(FACTORS)
    model.set_fields({name: factor * values for name, values in fields.items()})
    stepping = seconds_of(lambda: model.advance_to(model.time + span))
    fields.update({name: model[name] for name in FLOW})
    return stepping


def trajectory(model: rkdleg.Model, seed: int, output: Callable[[], Any]) -> float:
    """Returns the seconds of the steps."""
    model.reinitialise(seed)
    stepping = 0.0
    for hour in range(49):
        stepping += seconds_of(lambda: model.advance_to(hour * 3600))
        output()
    return stepping


def report(name: str, work: Callable[[int], float], count: int) -> None:
    rows = []
    for k in range(count):
        start = time.perf_counter()
        rows.append((work(k), time.perf_counter() - start))
    steps, whole = np.transpose(rows)
    print(f"{name}: {np.median(whole / steps):.2f} times its steps of {np.median(steps):.3f} s")


def time_arrays() -> None:
    model = rkdleg.Model(EARTH)
    fields = {name: model[name] for name in FLOW}
    report("A cycle of six hours", lambda _: cycle(model, fields, 21600), 40)
    grid: Any = dict(lon=np.arange(128) * 360 / 128, lat=np.linspace(-88.6, 88.6, 64))
    outputs = {
        "three fields by sample": lambda: model.sample(FLOW, grid["lon"], grid["lat"][:, None]),
        "eight fields by to_xarray": lambda: model.to_xarray(**grid),
    }
    for name, output in outputs.items():
        report(f"A trajectory with {name}", lambda seed: trajectory(model, seed, output), 9)
    print(f"A new model: {min(seconds_of(lambda: rkdleg.Model(EARTH)) for _ in range(9)):.4f} s")
    print(f"A copy: {min(seconds_of(model.copy) for _ in range(9)):.4f} s")


def watch_memory(name: str, work: Callable[[], Any], count: int) -> None:
    sizes = []
    for _ in range(10):
        for _ in range(count // 10):
            work()
        gc.collect()
        # The libraries' pages are left out, since the system may drop those at any time.
        status = Path("/proc/self/status").read_text()
        sizes.append(int(status.split("RssAnon:")[1].split()[0]) * 1024 / 1e6)
    print(f"MB after each tenth of {count} {name}:", *(f"{size:.1f}" for size in sizes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["arrays", "memory"])
    parts = parser.parse_args().parts
    keep_to_one_core()
    if "arrays" in parts:
        time_arrays()
    if "memory" in parts:
        watch_memory("models", lambda: rkdleg.Model(EARTH).copy().step(), 1000)
        model = rkdleg.Model(EARTH)
        fields = {name: model[name] for name in FLOW}
        watch_memory("cycles", lambda: cycle(model, fields, 21600), 10000)


if __name__ == "__main__":
    main()
