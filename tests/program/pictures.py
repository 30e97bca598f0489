"""Reads pictures as a person would: by their pixels, their axes and their colour bars."""

import numpy as np
from matplotlib.collections import LineCollection
from PIL import Image

POLAR_REACH = 75


def pixels_of(image):
    return np.asarray(image.convert("RGB"), int)


def on_sphere(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)


def place_of(view, x, y):
    """Longitude and latitude. East is anticlockwise in the north, and clockwise in the south."""
    if view == "north":
        return np.degrees(np.arctan2(x, -y)), 90 - np.hypot(x, y)
    if view == "south":
        return np.degrees(np.arctan2(x, y)), np.hypot(x, y) - 90
    return x, y


def spots(view):
    """Points all over a map, out to its edges."""
    if view == "global":
        return np.mgrid[2:358:40j, -87:87:20j].reshape(2, -1)
    x, y = np.mgrid[-72:73:6, -72:73:6]
    return np.stack([x, y])[:, np.hypot(x, y) < POLAR_REACH - 1]


class Picture:
    """The colours come from the file. The figure only says where its axes are."""

    def __init__(self, figure, image):
        self.figure, self.axes, self.pixels = figure, figure.axes[0], pixels_of(image)

    def _indices(self, transform, x, y):
        across, up = (transform.transform(np.column_stack([x, y])) / self.figure.bbox.size).T
        height, width, _ = self.pixels.shape
        return ((1 - up) * height).astype(int), (across * width).astype(int)

    def colours_at(self, x, y, axes=None):
        return self.pixels[self._indices((axes or self.axes).transData, x, y)]

    def is_marked(self, x, y):
        """Whether a line passes each point, so that its surroundings are not of one colour."""
        rows, columns = self._indices(self.axes.transData, x, y)
        around = [self.pixels[rows + j, columns + i] for i in (-2, -1, 0, 1, 2) for j in (-1, 0, 1)]
        return np.ptp(np.sum(around, axis=2), axis=0) > 12

    def bands(self):
        """The colours of the bar, and the least and the greatest value that each stands for."""
        bar = self.figure.axes[1]
        low, high = bar.get_ylim()
        heights = np.linspace(-0.03, 1.03, 1061)  # with the arrows for values off the scale
        colours = self.pixels[self._indices(bar.transAxes, 0.5 + 0 * heights, heights)]
        values = np.select(
            [heights < 0, heights > 1], [-np.inf, np.inf], low + heights * (high - low)
        )
        found = []
        for colour in np.unique(colours, axis=0):
            own = values[(colours == colour).all(axis=1)]
            if len(own) > 12 and colour.min() < 253:
                found.append((colour, min(own.min(), high), max(own.max(), low)))
        return [np.array(column) for column in zip(*found)]

    def colour_of(self, value):
        colours, least, greatest = self.bands()
        (colour,) = colours[(least <= value) & (value <= greatest)]
        return colour

    def spots(self, view):
        if view != "region":
            return spots(view)
        fractions = np.mgrid[0.02:0.98:30j, 0.02:0.98:25j].reshape(2, -1).T
        return (self.axes.transAxes - self.axes.transData).transform(fractions).T

    def is_land(self, x, y):
        """Land is a middle grey."""
        colours = self.colours_at(x, y)
        return (np.ptp(colours, axis=1) < 4) & (np.abs(colours[:, 0] - 168) < 8)

    def band_at(self, x, y):
        """The labels of the bar below and above the colour at a point, on an uneven scale."""
        bar = self.figure.axes[1]
        levels = [float(label.get_text()) for label in bar.get_yticklabels()]
        heights = np.array([-0.015, *(np.arange(len(levels) - 1) + 0.5) / (len(levels) - 1), 1.015])
        colours = self.pixels[self._indices(bar.transAxes, 0.5 + 0 * heights, heights)]
        (band,) = np.flatnonzero(np.abs(colours - self.colours_at([x], [y])).sum(axis=1) <= 3)
        return [-np.inf, *levels, np.inf][band : band + 2]

    def mesh_points(self):
        """Points along the straight pieces of the mesh's lines."""
        (mesh,) = [part for part in self.axes.collections if isinstance(part, LineCollection)]
        lines, fractions = np.array(mesh.get_segments()), np.linspace(0, 1, 11)[:, None, None, None]
        return ((1 - fractions) * lines[:, :-1] + fractions * lines[:, 1:]).reshape(-1, 2).T

    def assert_curves(self, days, panels):
        """`panels` has the curves of each, by its title."""
        assert [axes.get_title() for axes in self.figure.axes] == list(panels)
        for axes, curves in zip(self.figure.axes, panels.values()):
            assert len(axes.lines) == len(curves) and "days" in axes.get_xlabel()
            for line, values in zip(axes.lines, curves):
                assert np.allclose(line.get_xydata(), np.column_stack([days, values]))
                assert (np.ptp(self.colours_at(days, values, axes), axis=1) > 50).all()

    def assert_shows(self, exact, view="global", bands=8):
        """`exact` takes points of the unit sphere. Its values must span so many of the colours."""
        x, y = self.spots(view)
        colours, least, greatest = self.bands()
        seen = self.colours_at(x, y)
        assert seen.min(axis=1).max() < 253, "the paper shows through"
        distances = np.abs(seen[:, None] - colours).sum(axis=2)
        clear = distances.min(axis=1) <= 1  # the others lie on lines
        assert clear.mean() > 0.6
        band = distances.argmin(axis=1)[clear]
        assert len(set(band)) >= bands
        values = exact(on_sphere(*place_of(view, x, y)))[clear]
        margin = 0.008 * np.ptp(self.figure.axes[1].get_ylim())
        # In a GIF, with its few colours, a line may take the colour of another band.
        assert np.quantile(np.maximum(least[band] - values, values - greatest[band]), 0.98) < margin


def filled_panel(path, shape):
    """Red, green and blue of a file's widest filled rectangle, on a grid from its lower left."""
    pixels = pixels_of(Image.open(path))

    def longest_run(filled):
        steps = np.diff(filled.astype(int), prepend=0, append=0)
        runs = zip(np.flatnonzero(steps > 0), np.flatnonzero(steps < 0))
        return slice(*max(runs, key=lambda run: run[1] - run[0], default=(0, 0)))

    columns = longest_run((pixels.min(axis=2) < 255).mean(axis=0) > 0.5)
    assert columns.stop - columns.start > pixels.shape[1] / 2, f"{path} is empty"
    rows = longest_run((pixels[:, columns].min(axis=2) < 255).mean(axis=1) > 0.9)
    panel = Image.fromarray(pixels[rows, columns][::-1].astype(np.uint8))
    return np.moveaxis(pixels_of(panel.resize(shape[::-1], Image.BOX)), 2, 0)
