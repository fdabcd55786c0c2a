"""The ways in which a solve ends without an answer."""

from furnacebase.errors import RunError


class Interrupted(Exception):
    """A solve was asked to stop, wrote its fields, and can be continued."""


class SolverFailed(RunError):
    """The solver died, by its numerics or otherwise."""

    def __init__(self, message: str, *, diverged: bool) -> None:
        super().__init__(message)
        self.diverged = diverged
