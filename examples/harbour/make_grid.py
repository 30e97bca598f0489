#!/usr/bin/python3
"""Writes bay.asc, an ESRI ASCII grid of an invented bay on the coast of Chile.

It stands in for a surveyed grid, and describes no real place. A shelf rises to a low plain, with a
mole off its beach and hills on either side.
"""

import numpy as np

WEST, SOUTH, COLUMNS, ROWS, SPACING = -72.56, -35.40, 480, 360, 1 / 3000
KM_PER_DEGREE = 111.2


def main() -> None:
    lon = WEST + SPACING * (np.arange(COLUMNS) + 0.5)
    lat = SOUTH + SPACING * (np.arange(ROWS) + 0.5)
    east, north = np.meshgrid((lon + 72.47) * np.cos(np.radians(35.34)), lat + 35.34)
    inland, along = KM_PER_DEGREE * (east - 0.3 * north), KM_PER_DEGREE * (north + 0.3 * east)

    bay = np.exp(-((along / 2) ** 2))
    from_shore = inland - 1.5 * bay
    land = (6 + 70 * (1 - bay) ** 2) * from_shore + 4 * from_shore**2
    ground = np.where(from_shore < 0, -130 * np.tanh(-from_shore / 9), np.minimum(land, 200))
    is_mole = (np.abs(inland - 0.5) < 0.08) & (along > -0.3) & (along < 2.2)
    ground[is_mole] = np.maximum(ground[is_mole], 4)

    header = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner {WEST}\nyllcorner {SOUTH}\n"
    np.savetxt("bay.asc", ground[::-1], "%.2f", header=f"{header}cellsize {SPACING}", comments="")


if __name__ == "__main__":
    main()
