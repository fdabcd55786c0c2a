"""What `accuracy` has found of a campaign's meshes, as `campaign.json` stores it."""

from typing import Literal

from pydantic import BaseModel

Stop = Literal["target", "budget", "meshes", "unconverged", "tolerance", "variation"]


class Refined(BaseModel):
    """A point of the sweep, solved again on a finer mesh."""

    id: str
    point: str
    resolution: float


class Corrected(BaseModel):
    """One zone at one point of the sweep."""

    factor: float
    """The best guess at its mesh-free Nu, over the solved one."""
    uncertainty: float | None
    """What is left, as a fraction; None if unknown."""
    behaviour: str
    """Of the values on the ever finer meshes."""


class Accuracy(BaseModel):
    """The refinement so far."""

    target: float
    reached: float | None = None
    """The widest band of any zone."""
    stopped_by: Stop | None = None
    """None while it goes on."""
    core_hours: float = 0.0
    """Of the campaign's ended points."""
    next_core_hours: float | None = None
    """An estimate for the step that was not taken."""
    more_core_hours: float | None = None
    """A rougher one for all the steps to the target."""
    outcome: str = ""
    """All this in words."""
    anchors: list[str] = []
    """The points of the sweep that are solved on every mesh. Other refined ones check their correction."""
    refined: list[Refined] = []
    corrections: dict[str, dict[str, Corrected]] = {}
    """By point and zone."""
