"""Cuts a rectangle into subfaults, and writes them in each format of Case/Earthquake/File."""

import numpy as np

from support import RADIUS

# In degrees, km and m. It lies on the equator, where one strike holds all over it.
RECTANGLE = dict(
    lon=179.9, lat=0, depth=6, length=120, width=60, strike=20, dip=25, rake=70, slip=5
)
HEADINGS = "lon,lat,depth (km),length (km),width (km),strike,dip,rake,slip (m)"
RIGIDITY = 30e9
MOMENT = RIGIDITY * 120e3 * 60e3 * 5


def flat_sea(directory):
    """The settings of an earthquake under 4000 m of water."""
    header = "ncols 8\nnrows 4\nxllcorner 0\nyllcorner -90\ncellsize 45\n"
    (directory / "floor.asc").write_text(header + "-4000 " * 32)
    return {"Case/Name": "earthquake", "Topography/File": "floor.asc"}


def rectangle_settings(**changes):
    factors = dict(depth=1e3, length=1e3, width=1e3)
    names = dict(lon="Longitude", lat="Latitude")
    return {
        f"Case/Earthquake/{names.get(key, key.title())}": value * factors.get(key, 1)
        for key, value in (RECTANGLE | changes).items()
    }


def place(along, down):
    """Longitude, latitude and depth at these shares of the rectangle's length and width."""
    strike, dip = np.radians([RECTANGLE["strike"], RECTANGLE["dip"]])
    x, y = (along - 0.5) * RECTANGLE["length"], down * RECTANGLE["width"] * np.cos(dip)
    east, north = x * np.sin(strike) + y * np.cos(strike), x * np.cos(strike) - y * np.sin(strike)
    arc, bearing = np.hypot(east, north) * 1e3 / RADIUS, np.arctan2(east, north)
    lon = RECTANGLE["lon"] + np.degrees(np.arctan(np.tan(arc) * np.sin(bearing)))
    lat = np.degrees(np.arcsin(np.sin(arc) * np.cos(bearing)))
    depth = RECTANGLE["depth"] + down * RECTANGLE["width"] * np.sin(dip)
    return (lon + 180) % 360 - 180, lat, depth


class Segment:
    """The part between two shares of the width, cut into nx by ny subfaults."""

    def __init__(self, top, bottom, nx, ny):
        self.top, self.bottom, self.nx, self.ny = top, bottom, nx, ny
        self.dx, self.dy = RECTANGLE["length"] / nx, RECTANGLE["width"] * (bottom - top) / ny
        self.moment = MOMENT * (bottom - top) / (nx * ny)

    def at(self, i, j):
        return place(i / self.nx, self.top + (self.bottom - self.top) * j / self.ny)

    def places(self, down, along=0.5):
        """Of the point at these shares of each subfault."""
        return [self.at(i + along, j + down) for j in range(self.ny) for i in range(self.nx)]


SEGMENTS = [Segment(0, 1 / 3, 4, 2), Segment(1 / 3, 1, 3, 2)]


def csv(down=0.0, headings=HEADINGS, depth_down=None):
    lines = [headings]
    for s in SEGMENTS:
        depths = s.places(down if depth_down is None else depth_down)
        for (lon, lat, _), (*_, depth) in zip(s.places(down), depths):
            lines.append(f"{lon:.6f},{lat:.6f},{depth:.5f},{s.dx:g},{s.dy:g},20,25,70,5.00")
    return "\n".join([*lines, ""])


def fsp(point="center", segments=SEGMENTS):
    """The header's Dx and Dz are the first segment's, as in SRCMOD's files."""
    first = segments[0]
    lines = [
        "% ---- FINITE-SOURCE RUPTURE MODEL ----",
        f"% Size : LEN = 120 km  WID = 60 km  Mw = 7.96  Mo = {MOMENT:.3e} Nm",
        "% Mech : STRK = 20  DIP = 25  RAKE = 70  Htop = 6 km",
        f"% Invs : Dx = {first.dx:g} km  Dz = {first.dy:g} km",
        f"% Invs : Ntw = 1  Nsg = {len(segments)}  (# of time-windows,# of fault segments)",
        "% X,Y,Z coordinates in km; SLIP in m",
        f"% Coordinates are given for {point} of each subfault or segment: |'|",
    ]
    for k, s in enumerate(segments):
        if len(segments) > 1:
            lines.append(f"% SEGMENT # {k + 1}: STRIKE = 20 deg DIP = 25 deg")
            lines.append(f"% LEN = 120 km WID = {s.dy * s.ny:g} km")
        lines += [f"% Nsbfs = {s.nx * s.ny} subfaults", "% LAT LON X==EW Y==NS Z SLIP"]
        for lon, lat, depth in s.places(0.5 if point == "center" else 0):
            lines.append(f"{lat:10.6f} {lon:11.6f} 0.0 0.0 {depth:9.5f} 5.0000")
    return "\n".join([*lines, ""])


def param(inset=0.1, is_ucsb=False):
    """The USGS gives each subfault's first point source, and UCSB its centre and rigidity."""
    lines = [f"#Total number of fault_segments= {len(SEGMENTS)}"]
    for k, s in enumerate(SEGMENTS):
        lines.append(
            f"#Fault_segment = {k + 1} nx(Along-strike)= {s.nx} Dx= {s.dx:.2f}km "
            f"ny(downdip)= {s.ny} Dy= {s.dy:.2f}km"
        )
        lines += [f"#Boundary of Fault_segment {k + 1}", "#Lon.  Lat.  Depth"]
        left, right, top, bottom = inset, s.nx - inset, inset, s.ny - inset
        for i, j in [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]:
            lines.append("{:.6f} {:.6f} {:.5f}".format(*s.at(i, j)))
        heading, last = ("rigidity(dyne/cm2)", RIGIDITY * 10) if is_ucsb else ("mo", s.moment * 1e7)
        lines.append(f"#Lat. Lon. depth slip rake strike dip t_rup {heading}")
        for lon, lat, depth in s.places(0.5) if is_ucsb else s.places(inset, inset):
            lines.append(f"{lat:.6f} {lon:.6f} {depth:.5f} 500.0 70.0 20.0 25.0 1.5 {last:.5e}")
    return "\n".join([*lines, ""])


# A grid across the date line, on which bilinear interpolation is exact.
LON, LAT = np.linspace(178, 182, 5), np.linspace(-1.5, 1.5, 7)


def saddle(lon, lat):
    return 1 + 0.2 * (lon - 180) - 0.3 * lat + 0.1 * (lon - 180) * lat


def dtopo(factor=1.0):
    header = dict(mx=5, my=7, mt=3, xlower=178, ylower=-1.5, t0=0, dx=1, dy=0.5, dt=10)
    lines = [f"{value} {key}" for key, value in header.items()]
    for share in (0, 2, factor):
        lines += [" ".join(f"{z:.3f}" for z in share * saddle(LON, lat)) for lat in LAT[::-1]]
    return "\n".join([*lines, ""])
