"""This package's released names that `furnacebase` defines."""

from furnacebase.contracts.correlation import Correlation as Correlation
from furnacebase.contracts.correlation_file import load_correlations as load_correlations
from furnacebase.errors import InputError as InputError, RangeWarning as RangeWarning
