"""The examples that drive a Model, built against the installed package."""

import re

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from projects import call
from support import launcher


def figures_of(example, directory, *words, ranks, lines=""):
    """Runs it on its own file and further lines, and reads each "name: number" that it prints."""
    file = directory / "longer.prm"
    file.write_text(example["file"].read_text() + lines)
    text = call(*launcher(ranks), example["program"], file, *words, cwd=directory)
    return {name: float(value) for name, value in re.findall(r"^(.+): (\S+)", text, re.MULTILINE)}


def test_kelly_refinement_keeps_mass_and_beats_the_uniform_mesh(example, tmp_path):
    smaller = """subsection Mesh
      set Cells per edge = 4
    end
    subsection Time
      set End time = 2 days
    end"""
    kelly = example("kelly_refinement", level=1)
    found = figures_of(kelly, tmp_path, "compare", ranks=2, lines=smaller)
    assert abs(found["mass drift"]) < 1e-13
    assert 6 * 4**2 < found["mean cells"] <= found["uniform cells"] < 6 * 16**2 / 2
    assert found["adaptive error"] < found["uniform error"] / 10

    reader = vtkXMLPUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "jet_0.pvtu"))
    reader.Update()
    points = vtk_to_numpy(reader.GetOutput().GetPoints().GetData())
    vorticity = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("vorticity"))
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=1e-6)
    # The jet's core is at 45 N, and its cyclonic shear lies a few degrees to the north.
    assert 46 < np.degrees(np.arcsin(points[vorticity.argmax(), 2])) < 52


def test_arkode_reaches_the_error_of_the_scheme(example, tmp_path):
    arkode = example("arkode")
    for ranks in (1, 2):
        found = figures_of(arkode, tmp_path, ranks=ranks)
        assert found["evaluations"] > 100 and abs(found["mass drift"]) < 1e-13
        assert 0 < found["distance from rkdleg's state"] < 1e-6
        # The exact surface moves by over 1000 m in this day.
        error = found["error with ARKODE"]
        assert error < 1
        assert error == pytest.approx(found["error with rkdleg's integrator"], rel=0.05)
