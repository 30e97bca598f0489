"""The eigenvalues of the linearised DG operator, by a von Neumann analysis.

The mesh is a plane of equal parallelograms of side 1 in the chart. Depth and gravity are 1.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import legendre

# The cubed sphere's Jacobians at a panel's centre, at the middle of a seam, and at a corner.
CHARTS = [
    np.eye(2),
    np.diag([1, np.sqrt(0.5)]),
    np.sqrt(8 / 9) * np.array([[1, -0.5], [0, np.sqrt(0.75)]]),
]


@dataclass(frozen=True)
class Scheme:
    space: str  # P, Q or nodal
    degree: int
    flux: str  # leg, leg_pair (two states at vertices), godunov or rusanov
    shear_damping: float = 0.2


def jacobian(wind: Any, normal: Any) -> Any:
    """Of the flux across `normal`, by (h, u, v)."""
    matrix = np.eye(3) * (wind @ normal)
    matrix[0, 1:] = matrix[1:, 0] = normal
    return matrix


def leg_weights(chart: Any, wind: Any) -> dict[tuple[int, int], Any]:
    """What each of the four cells at a vertex adds to the evolved state, by quadrature."""
    phi = (np.arange(4000) + 0.5) * 2 * np.pi / 4000
    n, t = np.stack([np.cos(phi), np.sin(phi)], 1), np.stack([-np.sin(phi), np.cos(phi)], 1)
    stretch = ((n @ chart) ** 2).sum(1, keepdims=True)
    m = np.linalg.det(chart) / stretch
    slope = -2 * m * ((n @ chart) * (t @ chart)).sum(1, keepdims=True) / stretch

    depth = np.hstack([m, slope * t - 2 * m * n])
    shear = np.hstack([0 * m, m * t])
    velocity = -n[:, :, None] * depth[:, None] - t[:, :, None] * shear[:, None]
    kernel = np.concatenate([depth[:, None], velocity], 1)
    kernel = np.linalg.inv(kernel.sum(0)) @ kernel
    foot = (n - wind) @ np.linalg.inv(chart).T > 0
    return {(i, j): kernel[(foot == [i, j]).all(1)].sum(0) for i in (0, 1) for j in (0, 1)}


def edge_flux(scheme: Scheme, weights: Any, wind: Any, normal: Any, axis: int) -> list[Any]:
    """The matrices of the states below and above an edge."""
    flux, length = jacobian(wind, normal), np.linalg.norm(normal)
    if scheme.flux.startswith("leg"):
        along = np.array([0, -normal[1], normal[0]]) / length
        lack = max(0, scheme.shear_damping * length - abs(wind @ normal))
        above = flux @ sum(w for cell, w in weights.items() if cell[axis] == 1)
        above -= lack / 2 * np.outer(along, along)
    else:
        speeds, waves = np.linalg.eigh(flux)
        sizes = np.abs(speeds) if scheme.flux == "godunov" else np.abs(speeds).max()
        above = (flux - waves * sizes @ waves.T) / 2
    return [flux - above, above]


def line_basis(scheme: Scheme) -> tuple[Any, Any, Any]:
    """The Gauss-Lobatto weights on [0, 1], and the values and slopes of the modes at those points.

    The modes are orthonormal under that rule. P and Q take K + 2 points. The nodal space takes
    K + 1, which lumps the mass matrix: the rule gets only the norm of the last mode wrong.
    """
    k = scheme.degree
    last = k if scheme.space == "nodal" else k + 1
    top = legendre.Legendre.basis(last)
    nodes = np.hstack([-1, top.deriv().roots(), 1])
    rule = 1 / (last * (last + 1) * top(nodes) ** 2)
    norms = np.diag(np.sqrt(2 * np.arange(k + 1) + 1))
    if scheme.space == "nodal":
        norms[k, k] = np.sqrt(k)
    return rule, legendre.legval(nodes, norms), 2 * legendre.legval(nodes, legendre.legder(norms))


def stencil(scheme: Scheme, chart: Any, wind: Any) -> dict[tuple[int, int], Any]:
    """The matrices that give a cell's rate of change from the modes of it and its neighbours."""
    k = scheme.degree
    rule, values, slopes = line_basis(scheme)
    pairs = [(i, j) for j in range(k + 1) for i in range(k + 1)]
    x, y = np.array([p for p in pairs if scheme.space != "P" or sum(p) <= k]).T
    modes = values[x][:, :, None] * values[y][:, None, :]
    gradients = [
        slopes[x][:, :, None] * values[y][:, None],
        values[x][:, :, None] * slopes[y][:, None],
    ]

    normals, weights = np.linalg.inv(chart), leg_weights(chart, wind)
    result = {(i, j): np.zeros((3 * len(x),) * 2) for i in (-1, 0, 1) for j in (-1, 0, 1)}
    last = len(rule) - 1
    for axis in (0, 1):
        flux = jacobian(wind, normals[axis])
        volume = np.einsum("aij,bij,i,j->ab", gradients[axis], modes, rule, rule)
        result[0, 0] += np.kron(volume, flux)
        sides = edge_flux(scheme, weights, wind, normals[axis], axis)
        for end, sign in ((0, 1), (last, -1)):
            for q in range(last + 1):
                node = np.array([end, q] if axis == 0 else [q, end])
                if scheme.flux == "leg" and q in (0, last):
                    terms = [(np.array(c) - (node == 0), flux @ w) for c, w in weights.items()]
                else:
                    terms = [
                        (np.eye(2, dtype=int)[axis] * (s - (end == 0)), sides[s]) for s in (0, 1)
                    ]
                for cell, matrix in terms:
                    product = np.outer(
                        modes[:, node[0], node[1]], modes[(..., *(node - last * cell))]
                    )
                    result[cell[0], cell[1]] += sign * rule[q] * np.kron(product, matrix)
    return result


def eigenvalues(scheme: Scheme, chart: Any, wind: Any, waves: int = 8) -> Any:
    """For `waves` wavenumbers a direction. Those of the upper half plane stand for their pairs."""
    matrices = stencil(scheme, chart, wind)
    phases = np.exp(2j * np.pi * np.arange(waves) / waves)
    symbols = [
        sum(matrix * a**i * b**j for (i, j), matrix in matrices.items())
        for a in phases[: waves // 2 + 1]
        for b in phases
    ]
    found = np.linalg.eigvals(np.array(symbols)).ravel()
    return found.real + 1j * np.abs(found.imag)
