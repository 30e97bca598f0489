"""The shallow water equations on the sphere, with NumPy arrays and xarray datasets.

    >>> model = rkdleg.Model({"Case/Name": "galewsky", "Discretization/Preset": "fast"})
    >>> model.advance_to("6 d")
    >>> model.plot("vorticity").savefig("jet.png")

Model is the solver as an object, and run() is the whole program with its output files.
"""

from ._errors import InputError, RunError, RunWarning
from ._library import VERSION as __version__
from ._model import Model, Points
from ._run import run

__all__ = ["InputError", "Model", "Points", "RunError", "RunWarning", "__version__", "run"]

for _public in (InputError, Model, Points, RunError, RunWarning, run):
    _public.__module__ = __name__
