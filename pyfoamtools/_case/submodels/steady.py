"""Time: a steady state, reached by iterating."""

from furnacebase.foam.dictionary import Files
from pyfoamtools._case.submodels.base import CONTROL, SCHEMES, SubModel


class Steady(SubModel):
    """Every written time is a sample of the answers."""

    def files(self) -> Files:
        control = {
            "application": "rhoSimpleFoam",
            "startFrom": "latestTime",
            "startTime": 0,
            "stopAt": "endTime",
            "endTime": self.solver.max_iterations,
            "deltaT": 1,
            "writeControl": "timeStep",
            "writeInterval": self.solver.interval,
            "purgeWrite": 0,
            "writeFormat": "binary",
            "writePrecision": 10,
            "timePrecision": 10,
            "runTimeModifiable": True,
        }
        return {CONTROL: control, SCHEMES: {"ddtSchemes": {"default": "steadyState"}}}
