"""The cells of the cubed sphere, as doc/reference/checkpoints.md numbers them."""

from typing import Any

import numpy as np


def on_sphere(lon: Any, lat: Any) -> Any:
    """From degrees."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)


def _axes(panel: Any) -> tuple[Any, Any, Any]:
    """A panel's centre, and the directions of its x and y."""
    centre, second, third = (np.eye(3)[(panel + k) % 3] for k in range(3))
    is_front = (panel < 3)[..., None]
    return (
        np.where(is_front, centre, -centre),
        np.where(is_front, second, third),
        np.where(is_front, third, second),
    )


def corners_of(panel: Any, size: Any, i: Any, j: Any) -> Any:
    """Of square (i, j) among size x size, with the shape (cells, 4, 3)."""
    x, y = (
        np.tan(np.pi / 2 * ((k[:, None] + steps) / size[:, None] - 0.5))[..., None]
        for k, steps in ((i, [0, 1, 1, 0]), (j, [0, 0, 1, 1]))
    )
    centre, first, second = _axes(panel[:, None])
    points = centre + x * first + y * second
    return points / np.linalg.norm(points, axis=-1, keepdims=True)


def corners_around(points: Any, size: Any) -> Any:
    """Of the cells that hold the points, if a panel has size x size such cells."""
    panel = np.argmax(np.hstack([points, -points]), axis=1)
    centre, *along = ((points * axis).sum(axis=1) for axis in _axes(panel))
    i, j = (
        np.clip(((np.arctan2(x, centre) * 2 / np.pi + 0.5) * size).astype(int), 0, size - 1)
        for x in along
    )
    cells = np.column_stack([panel, size, i, j])
    is_new = np.append(True, np.diff(cells, axis=0).any(axis=1))  # It shortens the sorting.
    return corners_of(*np.unique(cells[is_new], axis=0).T)


def sides_near(corners: Any, centre: Any, reach: float, count: int) -> Any:
    """`count` points along each side, as far as it may lie within an angle of the centre.

    A side is an arc of a great circle, and may be a million times as long as a map is wide.
    """
    start, end = corners.reshape(-1, 3), np.roll(corners, 1, axis=1).reshape(-1, 3)
    normal = np.cross(start, end - start)
    sine = np.linalg.norm(normal, axis=1)
    normal /= sine[:, None]
    onward = np.cross(normal, start)
    low, high = np.zeros(len(start)), np.arctan2(sine, (start * end).sum(axis=1))
    if reach < np.pi / 4:
        nearest = np.arctan2(onward @ centre, start @ centre)
        low, high = np.maximum(low, nearest - reach), np.minimum(high, nearest + reach)
        near = (low < high) & (np.abs(normal @ centre) <= reach)
        start, onward, low, high = start[near], onward[near], low[near], high[near]
    angles = np.linspace(low, high, count, axis=1)[..., None]
    return np.cos(angles) * start[:, None] + np.sin(angles) * onward[:, None]
