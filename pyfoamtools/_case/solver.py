"""The `[solver]` table, which all sub-models share."""

from typing import Annotated, Literal, Self

from pydantic import Field

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.reading.schema import Table

Relaxation = Annotated[float, Field(gt=0, le=1)]


class Solver(Table):
    """The `[solver]` table."""

    max_iterations: int = Field(4000, ge=1, le=1_000_000, description="Past these a point is unconverged")
    window: int = Field(
        150,
        ge=6,
        le=100_000,
        description="Iterations over which the answers must be steady; a third will do after a close start",
    )
    tolerance: float = Field(
        0.005, gt=0, le=0.5, description="Allowed drift of α and circulation over the window, a fraction"
    )
    scheme: Literal["second-order", "upwind"] = Field(
        "second-order", description="Convection of momentum and energy"
    )
    relax_U: Relaxation | None = Field(
        None, description="Under-relaxation of velocity; by default the geometry's: 0.55 for jets, else 0.9"
    )
    relax_p: Relaxation = Field(1.0, description="Under-relaxation of pressure")
    relax_turbulence: Relaxation | None = Field(
        None, description="That of turbulence; by default the geometry's: 0.8 for jets, else 0.85"
    )
    relax_h: Relaxation = Field(1.0, description="Under-relaxation of energy")
    non_orthogonal_correctors: int = Field(0, ge=0, le=5, description="Extra pressure solves per iteration")
    keep_times: bool = Field(False, description="Keep every written time directory, not only the last")

    @property
    def samples(self) -> int:
        """How often the answers are sampled in a window: a multiple of three, as it is judged in thirds."""
        return 3 * min(max(2, round(self.window / 75)), 8)

    @property
    def interval(self) -> int:
        """Iterations between samples."""
        return max(1, min(round(self.window / self.samples), self.max_iterations))

    def relaxation(self, mesh: MeshDescription) -> tuple[float, float]:
        """Of velocity and of turbulence."""
        return self.relax_U or mesh.numerics.relax_U, self.relax_turbulence or mesh.numerics.relax_turbulence

    def safer(self, mesh: MeshDescription) -> Self:
        """For a point that diverged. The equations stay the same, but α moves with the relaxation."""
        velocity, turbulence = self.relaxation(mesh)
        return self.model_copy(
            update={
                "relax_U": min(0.8 * velocity, mesh.numerics.safe_relax_U),
                "relax_p": min(self.relax_p, 0.5),
                "relax_turbulence": min(turbulence, 0.6),
                "relax_h": min(self.relax_h, 0.95),
                "non_orthogonal_correctors": max(self.non_orthogonal_correctors, 1),
                "window": 2 * self.window,
                "max_iterations": 2 * self.max_iterations,
            }
        )
