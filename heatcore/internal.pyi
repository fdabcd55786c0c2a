from ._batch import calc_batch as calc_batch
from ._calc import calc as calc
from ._fitted import check_heating as check_heating, heat_with as heat_with
from ._models.kinds import KINDS as KINDS
from ._physics.combustion import GasProperties as GasProperties, gas_properties as gas_properties
from ._physics.pipe_flow import (
    LEAST_TURBULENT_RE as LEAST_TURBULENT_RE,
    entry_factor as entry_factor,
    gnielinski as gnielinski,
    petukhov as petukhov,
)
from ._tables import find_table as find_table, tables as tables
