"""The output as VTK's own reader sees it."""

from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from support import OMEGA, RADIUS, williamson2


def read_last(directory):
    entries = list(ElementTree.parse(directory / "solution.pvd").iter("DataSet"))
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(directory / entries[-1].get("file")))
    reader.Update()
    grid = reader.GetOutput()
    data = grid.GetPointData()
    fields = {
        data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))
        for k in range(data.GetNumberOfArrays())
    }
    points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float) / RADIUS
    return [float(entry.get("timestep")) for entry in entries], grid, points, fields


@pytest.mark.parametrize("ranks", [1, 3])
def test_values_are_those_of_the_exact_solution(rkdleg, ranks):
    run = rkdleg(n=9, end="2 h", every="1 h", formats="vtu", ranks=ranks)
    times, grid, points, fields = read_last(run.directory)
    assert times == [0, 3600, 7200] and grid.GetNumberOfCells() == 486
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=1e-6)

    depth, velocity, vorticity = williamson2(*points.T)
    error = run.summary["errors"]["depth"]["linf"] * depth.max()
    assert error < 1
    assert np.abs(fields["depth"] - depth).max() < 1.05 * error
    assert np.array_equal(fields["surface"], fields["depth"]) and not fields["bottom"].any()
    assert np.abs(fields["velocity"] - velocity).max() < 0.05
    east = np.cross([0, 0, 1], points)
    east /= np.linalg.norm(east, axis=1, keepdims=True)
    assert np.abs(fields["eastward_wind"] - (velocity * east).sum(axis=1)).max() < 0.05
    assert (
        np.abs(fields["northward_wind"] - (velocity * np.cross(points, east)).sum(axis=1)).max()
        < 0.05
    )
    assert np.abs(fields["vorticity"] - vorticity).max() < 0.03 * vorticity.max()
    assert np.abs(fields["divergence"]).max() < 0.03 * vorticity.max()
    absolute = vorticity * (1 + 2 * OMEGA / vorticity.max())
    assert np.abs(fields["potential_vorticity"] * depth - absolute).max() < 0.005 * absolute.max()
    assert set(fields["rank"]) == set(range(ranks)) and set(fields["panel"]) == set(range(6))

    # Between its points a cell stays on the sphere only if they are in VTK's order.
    cell, place = grid.GetCell(100), [0.0] * 3
    assert cell.GetClassName() == "vtkLagrangeQuadrilateral"
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), [0.2, 0.55, 0], place, weights)
    assert np.linalg.norm(place) == pytest.approx(RADIUS, rel=1e-5)


def test_ranks_without_cells_leave_no_gap(rkdleg):
    grid = read_last(rkdleg(n=1, end=0, formats="vtu", ranks=7).directory)[1]
    assert grid.GetNumberOfCells() == 6


def test_level_and_panel_are_those_of_the_cell(rkdleg):
    run = rkdleg(n=1, end=0, formats="vtu", levels=1, indicator="region", region="z > 0.99")
    _, _, points, fields = read_last(run.directory)
    for panel, centre in enumerate([*np.eye(3), *-np.eye(3)]):
        own = fields["panel"] == panel
        assert points[own] @ centre == pytest.approx(np.abs(points[own]).max(axis=1), abs=1e-6)
        assert set(fields["level"][own]) == {int(panel == 2)}


def test_the_mountain_stands_at_270_east_30_north(rkdleg):
    _, _, points, fields = read_last(
        rkdleg(case="williamson5", n=18, end=0, formats="vtu").directory
    )
    assert points[fields["bottom"].argmax()] == pytest.approx([0, -np.sqrt(0.75), 0.5], abs=0.01)
    assert fields["bottom"].max() == pytest.approx(2000, rel=0.03)
