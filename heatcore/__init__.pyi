# Released names. New ones go into furnacefoam alone.
from ._shared import (
    Correlation as Correlation,
    InputError as InputError,
    RangeWarning as RangeWarning,
    load_correlations as load_correlations,
)
from .internal import calc as calc, calc_batch as calc_batch, tables as tables
