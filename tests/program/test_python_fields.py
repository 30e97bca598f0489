"""A model's fields as arrays: at its nodes, at any points, and on grids."""

import numpy as np
import pytest
import xarray as xr

from package import FLOW, model_of, parameters, relative, rk, unit_vectors
from projects import call
from support import BUILD, DRY_DAM, GRAVITY, OMEGA, RADIUS, TILTED_FLOW, williamson2

pytestmark = pytest.mark.filterwarnings("error::rkdleg.RunWarning")

DYE = {"Tracers/Names": "dye", "Tracers/Initial": "2 + x * z"}
REFINED = dict(boxes="2, 2, 20, 60, 10, 40", indicator="none")
SPACES = ["P", "Q", "nodal", "gauss"]


def lake(full=None, **short):
    return model_of(full, case="expression", surface=1000, bottom=0, **short)


def gridded(function, lon=np.arange(-180, 180, 2), lat=np.arange(90, -91, -2), **attributes):
    values = function(*np.meshgrid(np.radians(lon), np.radians(lat)))
    return xr.DataArray(values, {"latitude": lat, "longitude": lon}, attrs=attributes)


@pytest.mark.parametrize("space", SPACES)
def test_the_fields_are_those_of_the_case(space):
    model = model_of({"Case/Williamson 2/Tilt": 45}, space=space, degree=5, n=4)
    lon, lat, area = model.points
    depth, wind, vorticity = williamson2(*unit_vectors(lon, lat))
    east = np.stack([-np.sin(np.radians(lon)), np.cos(np.radians(lon)), 0 * lon], -1)
    assert relative(model["depth"], depth) < 3e-4
    assert relative(model["eastward_wind"], (wind * east).sum(-1)) < 1e-3
    assert relative(model["vorticity"], vorticity) < 2e-2
    assert area.sum() == pytest.approx(4 * np.pi * RADIUS**2, rel=1e-8)
    assert area @ model["depth"] == pytest.approx(model.mass(), rel=1e-13)

    lon, lat = np.linspace(-400, 400, 23), np.linspace(-90, 90, 7)[:, None]
    depth, _, vorticity = williamson2(*unit_vectors(lon, lat))
    for _ in range(2):  # the second time, the points are known
        found = model.sample(["vorticity", "surface"], lon, lat)
        assert relative(found[0], vorticity) < 2e-2 and relative(found[1], depth) < 3e-4
    assert model.sample("depth", 10, 20).shape == ()


def test_the_streamfunction_needs_no_parameter():
    model = model_of({"Case/Williamson 2/Tilt": 0}, n=4)
    exact = -2 * np.pi * RADIUS**2 / (12 * 86400) * np.sin(np.radians(model.points.lat))
    assert relative(model["streamfunction"], exact) < 1e-3
    assert model.sample("streamfunction", 0, 90) == pytest.approx(exact.min(), rel=1e-3)


@pytest.mark.parametrize(
    "more", [*({"space": space} for space in SPACES), {"form": "published"}, {"limiter": "on"}]
)
def test_the_fields_hold_the_whole_state(more):
    model = model_of({**TILTED_FLOW, **DYE}, case="expression", **REFINED, **more)
    other = model.copy()
    model.advance_to(3600)
    before, fields = model.state, {name: model[name] for name in [*FLOW, "dye"]}
    model.set_fields(**fields)
    assert (model.state == before).all()
    assert relative(other.state, before) > 1e-3
    other.set_fields(**fields)
    assert relative(other.state, before) < 1e-13


def test_dry_land_keeps_its_film_and_local_steps_their_accounts():
    model = model_of(DYE, **DRY_DAM, n=4, **REFINED, local="on")
    model.advance_to(20000)
    before, mass, fields = model.state, model.mass(), {n: model[n] for n in [*FLOW, "dye"]}
    assert (fields["surface"] == model["bottom"]).any()
    model.set_fields(**fields)
    assert (model.state == before).all()
    model.set_fields(eastward_wind=fields["eastward_wind"] + 1)
    assert model.mass() == pytest.approx(mass, rel=1e-14)
    model.set_fields(surface=fields["surface"].astype("float32"))
    assert ((model["depth"] == 0) == (fields["surface"] == model["bottom"])).all()


@pytest.mark.parametrize("space", ["nodal", "gauss"])
def test_the_rest_stay(space):
    model = model_of({**TILTED_FLOW, **DYE}, case="expression", space=space)
    old = {name: model[name] for name in [*FLOW, "dye"]}
    model["surface"] += 500
    model.set_fields(northward_wind=3)
    assert relative(model["surface"], old["surface"] + 500) < 1e-13
    assert relative(model["eastward_wind"], old["eastward_wind"]) < 1e-13
    assert relative(model["dye"], old["dye"]) < 1e-13
    assert np.abs(model["northward_wind"] - 3).max() < 1e-12


def test_a_tracer_that_is_set_widens_its_bounds(tmp_path):
    given = {"Tracers/Names": "dye", "Tracers/Initial": 0, "Tracers/Limiter": "bounds"}
    model = model_of(given, case="williamson2", space="nodal")
    model.set_fields(dye=np.where(model.points.lat > 20, 5.0, 0.0))
    model.save(tmp_path / "a.bin")
    resumed = rk.Model(checkpoint=tmp_path / "a.bin")
    for one in (model, resumed):
        one.advance_to("6 h")
    assert 4.9 < model["dye"].max() <= 5 + 1e-12 and model["dye"].min() >= -1e-12
    assert (resumed.state == model.state).all()
    resumed.reinitialise()
    with pytest.warns(rk.RunWarning, match="flattens it"):
        resumed.set_state(model.state)


def with_one(value):
    return lambda values: np.where(np.arange(values.size) == 7, value, values)


@pytest.mark.parametrize(
    "name, change, words",
    [
        ("surface", lambda values: values[1:], "nodes"),
        ("surface", lambda values: values.reshape(2, -1), "shape"),
        ("surface", with_one(-5), "depth would be -5 m"),
        ("depth", with_one(1e7), "too steep"),
        ("dye", with_one(np.nan), "dye is NaN at"),
        ("northward_wind", with_one(np.inf), "infinite"),
        ("northward_wind", with_one(1e308), "not be finite"),
        ("surface", lambda values: np.ma.masked_greater(values, 0), "NaN"),
        ("surface", lambda values: values + 1j, "real numbers"),
        ("vorticity", lambda values: values, "cannot be set"),
        ("surface", lambda values: xr.DataArray(values, attrs={"units": "cm"}), "in SI units"),
        ("Surface", lambda values: xr.DataArray(values, attrs={"units": "cm"}), "in SI units"),
    ],
)
def test_a_wrong_field_changes_nothing(name, change, words):
    model = lake(DYE)
    before = model.state
    with pytest.raises(rk.InputError, match=words):
        model.set_fields(eastward_wind=model["eastward_wind"] + 1, **{name: change(model[name])})
    assert (model.state == before).all()


@pytest.mark.parametrize(
    "misuse, words",
    [
        (lambda model: model["surfce"], 'Did you mean "surface"'),
        (lambda model: model["highest_speed"], "Add it to Output/Fields"),
        (lambda model: model[3], "plain text"),
        (lambda model: model.sample("depth", 10, 91), "longitude first"),
        (lambda model: model.sample("depth", [1, 2], [1, 2, 3]), "for a grid"),
        (lambda model: model.sample("depth", np.nan, 0), "longitude nan"),
        (lambda model: model.to_xarray(7), "Give 6.92308"),
        (lambda model: model.set_fields(surface=900, depth=900), "only one"),
        (lambda model: model.set_fields(np.ones(3)), "by their names"),
        (lambda model: model.spectrum(0), "from 1 to"),
        (lambda model: model.plot(region=(1, 2)), "west, east"),
    ],
)
def test_refusals(misuse, words):
    with pytest.raises(rk.InputError, match=words):
        misuse(lake())


def test_an_array_outlives_its_model():
    model = lake()
    surface, state = model["surface"], model.state
    copies = surface.copy(), state.copy()
    model.set_fields(surface=500)
    del model
    lake().advance_to(600)
    assert (surface == copies[0]).all() and (state == copies[1]).all()


@pytest.mark.parametrize("more", [dict(case="williamson5", space="gauss"), {**DRY_DAM, **REFINED}])
def test_a_dataset_is_the_programs_map(rkdleg, more):
    given = parameters(DYE, n=3, end="1 h", every=0, spacing=5, formats="latlon", **more)
    model = rk.Model(given)
    model.advance_to(3600)
    ours = model.to_xarray()
    with xr.open_dataset(rkdleg(given).directory / "latlon.nc") as data:
        theirs = data.isel(time=[-1]).load()
    assert list(ours.data_vars) == list(theirs.data_vars)
    for name in theirs.variables:
        assert ours[name].attrs == theirs[name].attrs and ours[name].dims == theirs[name].dims
    assert model.to_xarray(fields="Surface").Surface.attrs == theirs.surface.attrs
    assert all((ours[name] == theirs[name]).all() for name in theirs.coords)
    assert max(relative(ours[name].values, theirs[name].values) for name in theirs) < 1e-11


def test_a_dataset_as_a_centre_gives_it():
    speed = 40
    drop = (RADIUS * OMEGA * speed + speed**2 / 2) / GRAVITY
    knots = gridded(lambda lon, lat: speed * np.cos(lat) * 3600 / 1852, units="knots")
    height = gridded(lambda lon, lat: GRAVITY * (3000 + 50 * np.cos(lat) * np.sin(lon)))
    dataset = xr.Dataset({"u": knots, "z": height.assign_attrs(units="m**2 s**-2")})
    model = lake(space="gauss", degree=5)
    x, y, z = unit_vectors(*model.points[:2])

    model.set_fields(dataset.expand_dims(level=[500]).transpose("longitude", ...))
    assert np.abs(model["surface"] - 3000 - 50 * y).max() < 0.2
    assert np.abs(model["eastward_wind"] - speed * np.hypot(x, y)).max() < 0.1
    model.set_fields(dataset, balance=True)
    assert np.abs(model["surface"] - 3000 + drop * (z**2 - 1 / 3)).max() < 2e-3 * drop

    with pytest.warns(rk.RunWarning, match="height is not used"):
        model.set_fields(dataset.rename(z="height"))
    for wrong, words in [
        (dataset.sel(latitude=slice(60, 0)), "regional"),
        (dataset.where(dataset.latitude != 10), "NaN at"),
        (dataset.assign(u=knots.where(knots.latitude < 80, -9999)), "marker -9999"),
        (dataset.assign(u=knots.where(knots.latitude < 80, 9.97e36)), "1e10 or more"),
        (dataset.assign(z=height), "may be a height or a geopotential"),
        (dataset.expand_dims(time=[0, 1]), "2 values along time"),
        (dataset.assign(u=knots.assign_attrs(units="K")), "those of a speed"),
        (dataset.rename(u="a", z="b"), "no field that can be set"),
    ]:
        with pytest.raises(rk.InputError, match=words):
            model.set_fields(wrong)


def test_a_sea_from_a_dataset_stays_at_rest_beside_its_land():
    island = dict(case="expression", surface=0, bottom="1500 * exp(8 * (x - 1)) - 500", n=6)
    dataset = model_of(**{**island, "n": 5}).to_xarray(3)
    model = model_of(**{**island, "surface": 20})
    for names in (["surface", "bottom"], ["surface", "depth"], ["depth", "bottom"]):
        model.reinitialise()
        model.set_fields(dataset[names])
        is_wet = model["depth"] > 0
        assert not is_wet.all() and np.abs(model["surface"][is_wet]).max() < 1e-6
    with pytest.raises(rk.InputError, match="Give a bottom on the same grid"):
        model.set_fields(surface=dataset.surface)
    with pytest.warns(rk.RunWarning, match="only the surface is taken"):
        model.set_fields(dataset.assign(depth=dataset.depth + 100))


def test_a_dataset_over_other_ground(tmp_path):
    dataset = model_of({"Case/Name": "williamson5"}, n=8).to_xarray(3)
    model_of({"Case/Name": "williamson5"}, n=3).set_fields(dataset)
    with pytest.warns(rk.RunWarning, match="keeps its own bottom"):
        lake().set_fields(dataset)
    dataset.to_netcdf(tmp_path / "all.nc")
    cure = {"Topography/File": tmp_path / "all.nc", "Topography/Floor": "none"}
    model_of(cure, case="expression", surface=5000).set_fields(dataset)


def test_a_models_own_surface_keeps_its_land_as_the_mesh_refines():
    rough = "1500 * exp(8 * (x - 1)) - 500 + 200 * sin(30 * y)"
    model = model_of(case="expression", surface=0, bottom=rough, levels=2, indicator="wave")
    surface, n_cells = model.to_xarray(2).surface, model.n_cells
    hump = np.exp(-((surface.lon - 90) ** 2 + surface.lat**2) / 15**2)
    model.set_fields(surface=surface + hump, eastward_wind=0)
    wet = model["surface"][model["depth"] > 0]
    assert model.n_cells > n_cells and -0.01 < wet.min() and 0.99 < wet.max() < 1.01


@pytest.mark.parametrize(
    "given, change, words",
    [
        ({}, 100, "tilts the planet's axis"),
        ({"Case/Name": "williamson5", "Discretization/Precision": "single"}, 0.01, "swamp"),
    ],
)
def test_warnings_of_a_field(given, change, words):
    with pytest.warns(rk.RunWarning, match=words):
        model_of(given)["surface"] += change


def test_the_mesh_follows_a_dataset():
    def hump(lon, lat):
        return 1000 + 100 * np.exp(400 * (np.cos(lat) * np.cos(lon - 0.3) - 1))

    model = lake(levels=3, indicator="surface_gradient", n=4)
    model.set_fields(surface=gridded(hump, np.arange(720) / 2, np.arange(-180, 181) / 2))
    assert model.n_cells > 6 * 16
    assert np.abs(model["surface"] - hump(*np.radians(model.points[:2]))).max() < 2


def test_a_picture_is_that_of_rkdleg_plot(rkdleg, tmp_path):
    from matplotlib.image import imread

    given = parameters(case="williamson5", n=3, end="6 h", every=0, spacing=3, formats="latlon")
    result = rkdleg(given)
    call(BUILD / "rkdleg-plot", result.directory, "--field", "vorticity", "--mesh")
    model = rk.Model(given)
    model.advance_to("6 h")
    figure = model.plot("vorticity", mesh=True)
    figure.savefig(tmp_path / "ours.png")
    (theirs,) = result.directory.glob("vorticity*.png")
    assert np.abs(imread(tmp_path / "ours.png") - imread(theirs)).mean() < 1e-5
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert model.plot(region=(-10, 30, 5, 25)).axes[0].get_xlim() == (-10, 30)
