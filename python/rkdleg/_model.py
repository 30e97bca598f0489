"""The solver as an object."""

import datetime
import math
import os
import tempfile
from contextlib import closing
from pathlib import Path
from typing import (
    TYPE_CHECKING,
    Any,
    Callable,
    Mapping,
    NamedTuple,
    Optional,
    Sequence,
    TypeVar,
    Union,
)

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _datasets
from ._arguments import Array, Time
from ._errors import InputError, issue_warnings
from ._library import VERSION, core
from ._progress import Progress, duration_text
from ._ranks import ranks_of, together

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

Result = TypeVar("Result")


class Points(NamedTuple):
    """The nodes of a rank's cells. A node on a face is listed for each of its cells."""

    lon: Array
    """In degrees east, from 0 to 360."""
    lat: Array
    """In degrees north."""
    area: Array
    """In m². The sum of area * depth is the volume of the fluid."""


class _Parameters(dict[str, str]):
    """To change one would have no effect on the model, so that is refused."""

    def __setitem__(self, name: str, value: str) -> None:
        raise TypeError(
            "A model's parameters are fixed. Make another, with "
            f"Model({{**model.parameters, {name!r}: {value!r}}})."
        )

    def update(self, *others: Any, **named: str) -> None:
        for name, value in dict(*others, **named).items():
            self[name] = value

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Model:
    """A mesh, a state on it, and the scheme that advances the state. It writes no file unasked.

    Times are seconds from the start, texts such as "6 h", or dates. Angles are in degrees, and all
    else is in SI units. An array that a model hands out is the caller's own. Under mpirun, all
    ranks of the model make the same calls, and each has a part of the nodes.

    Args:
        parameters: Values by their names, such as {"Mesh/Cells per edge": 8}. They win over the
            file's. Model().parameters lists all names.
        file: A parameter file.
        comm: An mpi4py communicator. By default the model has all ranks of the job.
        checkpoint: Starts from the time, mesh and state in this file. Without parameters and a
            file, it takes those that the checkpoint was written with.

    Raises:
        InputError: If a parameter or an argument is wrong, here or in any method. The model then
            stays as it was.
    """

    def __init__(
        self,
        parameters: Optional[Mapping[str, Any]] = None,
        *,
        file: Optional[_arguments.Path] = None,
        comm: Any = None,
        checkpoint: Optional[_arguments.Path] = None,
    ) -> None:
        self._ranks = ranks_of(comm)
        arguments = self._together(
            "Model",
            lambda: (
                _arguments.path("file", file),
                _arguments.assignments(parameters),
                _arguments.path("checkpoint", checkpoint),
            ),
        )
        self._solver = core.Solver(self._ranks, *arguments)
        self._n_told = 0
        # What set_data() has been given, for pickling.
        self._data: dict[bytes, _datasets.Grid] = {}
        # What need be found out only once.
        self._known: dict[str, Any] = {}
        self._warn()

    def _together(self, call: str, prepare: Callable[[], Result], *shared: Any) -> Result:
        return together(self._ranks, call, prepare, *shared)

    def _warn(self) -> None:
        messages = self._solver.messages()
        first, self._n_told = self._n_told, len(messages)
        if self._ranks.rank == 0:
            issue_warnings(messages[first:])

    def _remembered(self, name: str, find: Callable[[], Result]) -> Result:
        if name not in self._known:
            self._known[name] = find()
        result: Result = self._known[name]
        return result

    def _time_units(self) -> str:
        return self._remembered("time_units", self._solver.time_units)

    def _seconds(self, time: Time) -> float:
        time = _arguments.date_if_any(time)
        if isinstance(time, (datetime.date, np.datetime64)):
            time = np.datetime64(time, "ms") - _datasets.start_of(self._time_units())
        return _arguments.seconds(time)

    # What it is.

    @property
    def time(self) -> float:
        """In seconds from the start."""
        return self._solver.time()

    @property
    def end_time(self) -> float:
        """Time/End time, in seconds. The model may go beyond it."""
        return self._solver.end_time()

    @property
    def n_steps(self) -> int:
        """The steps that it has taken."""
        return self._solver.n_steps()

    @property
    def n_cells(self) -> int:
        """On all ranks together."""
        return self._solver.n_cells()

    @property
    def parameters(self) -> Mapping[str, str]:
        """All of them, as the model has resolved them: most that were auto now have a value."""
        return _Parameters(self._solver.parameters())

    @property
    def messages(self) -> list[str]:
        """The notes and warnings that the program would print, oldest first."""
        return self._solver.messages()

    @property
    def fields(self) -> list[str]:
        """The names in Output/Fields, which to_xarray() gives by default."""
        return self._solver.output_fields()

    def mass(self) -> float:
        """The volume of the fluid, in m³."""
        return self._solver.mass()

    def __repr__(self) -> str:
        given = self.parameters
        case, method, space, degree, precision = (
            given[name]
            for name in ["Case/Name"]
            + [f"Discretization/{last}" for last in ("Method", "Space", "Degree", "Precision")]
        )
        scheme = method if method.lower().startswith("fv") else f"{space} {degree}"
        ranks = f" on {self._ranks.size} ranks" if self._ranks.size > 1 else ""
        return (
            f"<rkdleg.Model: {case}, {scheme}, {precision} precision, "
            f"N = {given['Mesh/Cells per edge']}, {self.n_cells} cells{ranks}, "
            f"at {duration_text(self.time)}>"
        )

    # Steps.

    def step(self, until: Time = math.inf) -> None:
        """Takes one step, which ends at `until` at the latest."""
        self._solver.step(self._together("step", lambda: self._seconds(until)))
        self._warn()

    def advance_to(self, time: Time, *, progress: bool = False) -> None:
        """Steps until the time is exactly this.

        Ctrl-C stops it between two steps, and the model can go on from there. `progress` prints
        how far it has come.

        Raises:
            RunError: If the state blows up. The model steps again once it has been given another.
        """
        end = self._together("advance_to", lambda: self._seconds(time))
        with closing(Progress(progress and self._ranks.rank == 0)) as tell:
            self._solver.advance_to(end, tell)
            tell(end, end, [])
        self._warn()

    def stable_step(self) -> float:
        """The longest step that all cells bear now, in seconds."""
        return self._solver.stable_step()

    def reinitialise(self, seed: Optional[int] = None) -> None:
        """Goes back to time 0, to the case's initial state and its mesh.

        A seed replaces those of the case random and of the stirring.
        """
        self._solver.restart(
            self._together("reinitialise", lambda: _arguments.whole_number("seed", seed))
        )
        self._known.pop("parameter_file", None)
        self._warn()

    # Fields at the nodes.

    @property
    def points(self) -> Points:
        """lon, lat and area of this rank's nodes, as flat arrays. They change with the mesh."""
        return Points(*self._solver.points())

    def __getitem__(self, name: str) -> Array:
        """Any field of the output, or a tracer, at the points."""
        return self._solver.field(_arguments.text("A field's name", name))

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Sets one field, as set_fields() does."""
        self.set_fields({name: values})

    # Otherwise Python would look for the fields 0, 1 and so on.
    __iter__ = None

    def set_fields(
        self,
        dataset: Union["xr.Dataset", Mapping[str, Any], None] = None,
        /,
        *,
        balance: bool = False,
        **fields: Any,
    ) -> None:
        """Sets surface or depth, eastward_wind, northward_wind and any tracers. The rest stay.

        Each is an array for the points, a number, or an xarray.DataArray on a global grid of
        longitudes and latitudes. Setting the arrays that were read changes nothing. The case's
        bottom, axis of rotation and forcing stay, so take the case expression for a blank model.

        Args:
            dataset: An xarray.Dataset, whose variables have these names or usual ones such as u, v
                and z. Or a dictionary of fields.
            balance: Then replaces the surface by the one that balances the wind, with the same
                mean.
        """

        def prepare() -> tuple[dict[bytes, Any], ...]:
            given: Any = {} if dataset is None else dataset
            if _datasets.is_xarray(given, "Dataset"):
                given = _datasets.fields_in(given, self._solver.tracers())
                if "surface" in fields or "depth" in fields:
                    given = {n: given[n] for n in given if n not in ("surface", "depth", "bottom")}
            elif not isinstance(given, Mapping):
                raise InputError(
                    "set_fields takes a dataset, or fields by their names, as in surface=values."
                )
            arrays, grids, numbers = {}, {}, {}
            for name, value in {**given, **fields}.items():
                key = _arguments.text("A field's name", name)
                if _datasets.is_gridded(value):
                    grids[key] = _datasets.grid_of(name, value)
                elif (values := _datasets.at_nodes(name, value)).ndim == 0:
                    numbers[key] = float(values)
                else:
                    arrays[key] = values
            return arrays, grids, numbers

        arrays, grids, numbers = self._together(
            "set_fields", prepare, lambda given: (sorted(given[0]), *given[1:], bool(balance))
        )
        compiled = {name: core.Grid(*grid) for name, grid in grids.items()}
        self._solver.set_fields(arrays, compiled, numbers, bool(balance))
        self._warn()

    # Fields anywhere.

    def sample(self, name: Union[str, Sequence[str]], lon: ArrayLike, lat: ArrayLike) -> Array:
        """A field or a tracer at any points, whose coordinates are broadcast against each other.

        For a list of names, the result has one more axis in front. Every rank gets all the points
        that it asks for. Asking for the same points again is much quicker.
        """
        is_list = isinstance(name, (list, tuple))
        listed = list[Any](name) if is_list else [name]

        def prepare() -> tuple[list[bytes], Array, Array]:
            east, north = _arguments.array("lon", lon), _arguments.array("lat", lat)
            try:
                east, north = np.broadcast_arrays(east, north)
            except ValueError:
                raise InputError(
                    f"lon has the shape {east.shape}, and lat {north.shape}. Give one shape, or "
                    "lon[None, :] and lat[:, None] for a grid."
                ) from None
            return [_arguments.text("A field's name", one) for one in listed], east, north

        names, east, north = self._together("sample", prepare, lambda given: given[0])
        values = self._solver.sample(names, east, north).reshape(len(names), *east.shape)
        result: Array = values if is_list else values[0]
        return result

    def to_xarray(
        self,
        spacing: Optional[float] = None,
        *,
        fields: Union[str, Sequence[str], None] = None,
        lon: Optional[ArrayLike] = None,
        lat: Optional[ArrayLike] = None,
    ) -> "xr.Dataset":
        """The fields on a grid, as latlon.nc has them, for the present time.

        Args:
            spacing: In degrees. By default it is Output/Grid spacing.
            fields: Their names. By default they are those of Output/Fields.
            lon, lat: The points of either axis, in the place of the global grid's.
        """
        axes = _datasets.global_grid(self._solver.grid_spacing() if spacing is None else spacing)
        east, north = (
            usual_axis if given is None else _arguments.flat_array(label, given).copy()
            for label, given, usual_axis in zip(("lon", "lat"), (lon, lat), axes)
        )
        names = self.fields if fields is None else [fields] if isinstance(fields, str) else fields
        values = self.sample(list(names), east[None, :], north[:, None])

        solver = self._solver
        is_air = self._remembered("is_air", solver.may_be_air)
        described = {
            name: (field, {key: text for key, text in solver.attributes(name, is_air) if text})
            for name, field in zip(names, values)
        }
        dataset = _datasets.dataset_of(described, east, north, self.time, self._time_units())
        dataset.attrs.update(
            Conventions="CF-1.8",
            title="Shallow water flow on the sphere",
            source=f"rkdleg {VERSION}",
            rkdleg_parameters=self._remembered("parameter_file", solver.parameter_file),
        )
        return dataset

    def spectrum(self, highest_degree: Optional[int] = None) -> "xr.Dataset":
        """The mean of |u|² / 2 by the degree of the harmonics: its rotational and divergent parts.

        By default it goes up to the shortest wave of the finest cells.
        """
        import xarray as xr

        parts = self._solver.spectrum(
            self._together(
                "spectrum", lambda: _arguments.whole_number("highest_degree", highest_degree)
            )
        )
        variables = {
            name: ("degree", part[1:], {"long_name": f"{name} energy", "units": "m2 s-2"})
            for name, part in zip(("rotational", "divergent"), parts)
        }
        return xr.Dataset(variables, {"degree": np.arange(1, parts[0].size)})

    def plot(
        self,
        name: str = "surface",
        *,
        view: str = "global",
        region: Optional[Sequence[float]] = None,
        levels: Optional[ArrayLike] = None,
        mesh: bool = False,
        spacing: Optional[float] = None,
    ) -> "Figure":
        """A map of a field or a tracer, as rkdleg-plot draws it. Its savefig() writes a file.

        Args:
            view: "global", or "north" or "south" for a map around that pole.
            region: (west, east, south, north) in degrees, to zoom.
            levels: The values of the contours.
            mesh: Draws the cells too.
            spacing: Of the points that are drawn, in degrees.
        """
        from ._pictures import draw

        return draw(self, name, view, region, levels, mesh, spacing)

    # The operator.

    @property
    def state(self) -> Array:
        """The unknowns of this rank's cells, as a flat array. They belong to the present mesh."""
        self._known["mesh_of_state"] = self._solver.mesh_digest()
        return self._solver.state()

    def set_state(self, state: ArrayLike, time: Optional[Time] = None) -> None:
        """Replaces the unknowns, and the time if one is given.

        It is for a time integrator of your own. So it applies the limiters of the flow and the
        tracers, as evaluate() does, and going back in time empties the fields with a memory. To
        come back to a moment with all of those, keep a copy().
        """
        self._solver.set_state(*self._state_at("set_state", state, time))
        self._warn()

    def evaluate(self, time: Time, state: ArrayLike) -> Array:
        """The change of any state in a second, at a time. The model stays as it is."""
        unknowns, seconds = self._state_at("evaluate", state, time)
        return self._solver.evaluate(seconds, unknowns)

    def _state_at(self, call: str, state: ArrayLike, time: Optional[Time]) -> tuple[Array, float]:
        def prepare() -> tuple[Array, float]:
            mesh = self._solver.mesh_digest()
            if self._known.get("mesh_of_state", mesh) != mesh:
                raise InputError(
                    f"Model.{call}: the mesh has changed since model.state was taken. Take it "
                    "again. To come back to an earlier mesh, keep a copy()."
                )
            unknowns = _arguments.flat_array("The state", state)
            return unknowns, self.time if time is None else self._seconds(time)

        return self._together(call, prepare, lambda given: given[1])

    # Data, copies and checkpoints.

    def set_data(self, name: str, data: Union["xr.DataArray", float]) -> None:
        """Replaces a field of Data/Fields, where `name = 0` declares one without a file.

        Args:
            data: A number, or an array on a grid of longitudes and latitudes. Its attribute
                `units` counts. It may have an axis of time: of dates, which count from
                Time/Start date, of durations, or of the model's seconds.
        """

        def prepare() -> tuple[bytes, _datasets.Grid]:
            key = _arguments.text("A field's name", name)
            array: Any = data
            if np.ndim(array) == 0:
                return key, _datasets.uniform_grid(name, array)
            grid, given = _datasets.grid_of(name, array, self._time_units()), self.parameters
            if given["Data/Period"] == "0" or given["Time/Start date"] == "auto":
                _datasets.require_date(name, array, self.time, self._time_units())
            return key, grid

        key, grid = self._together("set_data", prepare)
        self._give_data(key, grid._replace(values=grid.values.copy()))

    def _give_data(self, name: bytes, grid: _datasets.Grid) -> None:
        self._solver.set_data(name, core.Grid(*grid))
        self._data[name] = grid
        self._warn()

    def copy(self) -> "Model":
        """An independent model with the same time, mesh and state. It reads no file again."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _data=dict(self._data), _known=dict(self._known))
        twin._solver = self._solver.copy()
        return twin

    def __copy__(self) -> "Model":
        return self.copy()

    def __deepcopy__(self, memo: Any) -> "Model":
        return self.copy()

    def save(self, path: _arguments.Path) -> None:
        """Writes a checkpoint, for Model(checkpoint=path).

        The program resumes it too, if it is checkpoint.bin in the output directory. It does not
        hold the arrays of set_data().
        """
        self._solver.save(
            self._together("save", lambda: os.path.expanduser(_arguments.text("The path", path)))
        )

    def __getstate__(self) -> tuple[bytes, dict[bytes, _datasets.Grid]]:
        """A pickle is a checkpoint with the data's arrays. Loading it reads the input files."""
        if self._ranks.size > 1:
            raise InputError("A model on several ranks cannot be pickled. Use its save().")
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "checkpoint.bin"))
            return Path(folder, "checkpoint.bin").read_bytes(), self._data

    def __setstate__(self, pickled: tuple[bytes, dict[bytes, _datasets.Grid]]) -> None:
        self._ranks = core.Ranks.alone()
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "checkpoint.bin").write_bytes(pickled[0])
            path = os.fsencode(Path(folder, "checkpoint.bin"))
            self._solver = core.Solver(self._ranks, None, [], path)
        self._n_told, self._data, self._known = len(self.messages), {}, {}
        for name, grid in pickled[1].items():
            self._give_data(name, grid)
