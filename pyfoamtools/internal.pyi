from ._campaign.control import Status as Status, cancel as cancel, status as status
from ._campaign.estimate import Estimate as Estimate, estimate as estimate
from ._campaign.regenerate import regenerate_table as regenerate_table
from ._campaign.result import RunResult as RunResult
from ._campaign.run import DETACHED as DETACHED, STOPPED as STOPPED, run as run
from ._doctor import Check as Check, doctor as doctor
from ._examples import Example as Example, examples as examples, init as init
from ._preview import MeshResult as MeshResult, mesh as mesh
from ._validate.api import validate as validate
from ._validate.comparison import Comparison as Comparison, Validation as Validation
