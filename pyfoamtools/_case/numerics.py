"""Schemes, linear solvers and run control: a case's `system` folder."""

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.foam.dictionary import Dictionary, Files
from pyfoamtools._case.spec import PointSpec, Solver
from pyfoamtools._case.turbulence import TRANSPORTED

TURBULENCE = f'"({"|".join(TRANSPORTED)})"'


def relaxation(solver: Solver, layout: MeshDescription) -> tuple[float, float]:
    """Of velocity and of turbulence."""
    return (
        solver.relax_U or layout.numerics.relax_U,
        solver.relax_turbulence or layout.numerics.relax_turbulence,
    )


def safer(solver: Solver, layout: MeshDescription) -> Solver:
    """Settings for a point that diverged. They leave the equations alone, and move α by a per cent or two."""
    velocity, turbulence = relaxation(solver, layout)
    return solver.model_copy(
        update={
            "relax_U": min(0.8 * velocity, layout.numerics.safe_relax_U),
            "relax_p": min(solver.relax_p, 0.5),
            "relax_turbulence": min(turbulence, 0.6),
            "relax_h": min(solver.relax_h, 0.95),
            "non_orthogonal_correctors": max(solver.non_orthogonal_correctors, 1),
            "window": 2 * solver.window,
            "max_iterations": 2 * solver.max_iterations,
        }
    )


def system_files(spec: PointSpec, layout: MeshDescription) -> Files:
    """Everything in `system` that does not depend on the number of ranks."""
    return {
        "system/controlDict": control(spec, layout),
        "system/fvSchemes": _schemes(spec),
        "system/fvSolution": _solution(spec, layout),
    }


def control(spec: PointSpec, layout: MeshDescription) -> Dictionary:
    """The `controlDict`. Every written time is a sample of the answers."""
    at_writes = {
        "libs": ['"libfieldFunctionObjects.so"'],
        "executeControl": "writeTime",
        "writeControl": "writeTime",
    }
    # The buoyant solver does not write rho by itself.
    density: Dictionary = {**at_writes, "type": "writeObjects", "libs": ['"libutilityFunctionObjects.so"']}
    density |= {"objects": ["rho"], "log": False}
    return {
        "application": "buoyantSimpleFoam" if spec.model.buoyancy else "rhoSimpleFoam",
        "startFrom": "latestTime",
        "startTime": 0,
        "stopAt": "endTime",
        "endTime": spec.solver.max_iterations,
        "deltaT": 1,
        "writeControl": "timeStep",
        "writeInterval": spec.solver.interval,
        "purgeWrite": 0,
        "writeFormat": "binary",
        "writePrecision": 10,
        "timePrecision": 10,
        "runTimeModifiable": True,
        "functions": {
            "wallHeatFlux": {"type": "wallHeatFlux", "patches": layout.names("load"), **at_writes},
            "yPlus": {"type": "yPlus", "log": False, **at_writes},
            **({"density": density} if spec.model.buoyancy else {}),
        },
    }


def _schemes(spec: PointSpec) -> Dictionary:
    upwind = "bounded Gauss upwind"
    # An unlimited grad(h) blows up in wall layers; limitedLinear on h leaves the energy balance open.
    convection = "bounded Gauss linearUpwind limited" if spec.solver.scheme == "second-order" else upwind
    limited = "cellLimited Gauss linear 1"
    stresses = spec.model.turbulence == "SSG"
    return {
        "ddtSchemes": {"default": "steadyState"},
        "gradSchemes": {
            "default": "Gauss linear",
            "limited": limited,
            **({"grad(U)": limited} if stresses else {}),
        },
        "divSchemes": {
            "default": "none",
            "div(phi,U)": convection,
            "div(phi,h)": convection,
            "div(phi,K)": upwind,
            **{f"div(phi,{name})": upwind for name in TRANSPORTED},
            "div(((rho*nuEff)*dev2(T(grad(U)))))": "Gauss linear",
            **(_stress_schemes() if stresses else {}),
        },
        "laplacianSchemes": {"default": "Gauss linear limited corrected 0.5"},
        "interpolationSchemes": {"default": "linear"},
        "snGradSchemes": {"default": "limited corrected 0.5"},
        "wallDist": {"method": "meshWave"},
    }


def _stress_schemes() -> Dictionary:
    """The viscous term's name depends on the release."""
    viscous = (f"div(((rho*{nu})*dev2(T(grad(U)))))" for nu in ("nu", "(thermo:mu|rho)"))
    return dict.fromkeys(("div(devRhoReff)", *viscous), "Gauss linear")


def _solution(spec: PointSpec, layout: MeshDescription) -> Dictionary:
    solver = spec.solver
    velocity, turbulence = relaxation(solver, layout)
    smooth = {"solver": "smoothSolver", "smoother": "symGaussSeidel", "tolerance": 1e-12, "relTol": 0.1}
    # The buoyant solver of older releases has no SIMPLEC, and plain SIMPLE needs more relaxation.
    simplec = not spec.model.buoyancy
    return {
        "solvers": {
            '"(p|p_rgh)"': {
                "solver": "GAMG",
                "smoother": "DICGaussSeidel",
                "tolerance": 1e-12,
                "relTol": 0.1,
                "maxIter": 30,
            },
            "U": smooth,
            TURBULENCE: smooth,
            "h": {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.1},
        },
        "SIMPLE": {"consistent": simplec, "nNonOrthogonalCorrectors": solver.non_orthogonal_correctors},
        "relaxationFactors": {
            "fields": {'"(p|p_rgh)"': solver.relax_p if simplec else min(solver.relax_p, 0.3)},
            "equations": {
                "U": velocity if simplec else min(velocity, 0.7),
                "h": solver.relax_h if simplec else min(solver.relax_h, 0.98),
                TURBULENCE: turbulence,
            },
        },
    }
