# Released names. New ones go into furnacefoam alone.
from ._shared import RunError as RunError
from .internal import fit as fit, grid_convergence as grid_convergence, post as post, report as report
