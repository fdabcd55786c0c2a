"""The `[search]` table, and the search as `campaign.json` stores it."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, Field, field_validator, model_validator

from furnacebase.nested import Values, flatten
from furnacebase.reading.schema import Table

MOST_KEYS = 5


class Limit(Table):
    """Bounds on one result."""

    min: float | None = Field(None, description="The least that is allowed")
    max: float | None = Field(None, description="The most that is allowed")

    @model_validator(mode="before")
    @classmethod
    def _pair(cls, data: Any) -> Any:
        return {"min": data[0], "max": data[1]} if isinstance(data, list) and len(data) == 2 else data

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        bounds = [bound for bound in (self.min, self.max) if bound is not None]
        if not bounds or bounds != sorted(set(bounds)):
            raise ValueError("give min, max, or both with min < max")
        return self

    def excess(self, value: Any) -> Any:
        """How far outside a value lies, as a fraction of the bound."""
        bounds = [(sign, bound) for sign, bound in ((-1, self.min), (1, self.max)) if bound is not None]
        return sum(np.maximum(sign * (value - bound), 0) / (abs(bound) or 1) for sign, bound in bounds)


class Search(Table):
    """The `[search]` table. Results are named as the columns of `results.csv`, for the zone `all`."""

    vary: dict[str, list[float]] = Field(description="`[low, high]` for each of up to five dotted keys")
    target: dict[str, float] | None = Field(None, min_length=1, description="The results to reach")
    maximise: str | None = Field(None, description="Instead of `target`: the result to make largest")
    minimise: str | None = Field(None, description="Or the one to make smallest")
    limits: dict[str, Limit] = Field({}, description="Bounds on results; `[min, max]` will do for both")
    max_points: int = Field(20, ge=2, le=200, description="The search ends after so many, failed ones too")
    tolerance: float = Field(
        0.01,
        gt=0,
        lt=1,
        description="It ends sooner within this fraction of the target, or when no such gain is likely",
    )
    seed: int = Field(0, ge=0, lt=2**32, description="The same seed and cores give the same points")

    @field_validator("vary", "target", mode="before")
    @classmethod
    def _dotted(cls, table: Any) -> Any:
        return flatten(table) if isinstance(table, Mapping) else table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(goal is not None for goal in (self.target, self.maximise, self.minimise)) != 1:
            raise ValueError("give exactly one of target, maximise and minimise")
        if not 1 <= len(self.vary) <= MOST_KEYS:
            raise ValueError(f"vary has {len(self.vary)} keys; allowed: 1 to {MOST_KEYS}")
        for key, span in self.vary.items():
            if len(span) != 2 or not 0 < span[1] - span[0] < math.inf:
                raise ValueError(f"vary.{key} = {span}: should be [low, high] with low < high")
        return self

    @property
    def aims(self) -> list[str]:
        """The results that are to be reached, or made extreme."""
        return list(self.target or [self.maximise or self.minimise or ""])

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([*self.aims, *self.limits]))

    def loss(self, figures: Mapping[str, Any]) -> Any:
        """Less is better. With targets it is the largest miss, as a fraction; of a target of 0, as it is."""
        if self.target:
            misses = [abs(figures[name] - value) / (abs(value) or 1) for name, value in self.target.items()]
            return np.max(misses, axis=0)
        return figures[self.aims[0]] * (-1 if self.maximise else 1)

    def excess(self, figures: Mapping[str, Any]) -> Any:
        """Zero within the limits."""
        return sum(limit.excess(figures[name]) for name, limit in self.limits.items())


class Trial(BaseModel):
    """A design that the search has asked for."""

    id: str
    design: Values
    round: int
    figures: dict[str, float] | None = None
    """The results that the search follows, once it has converged with all of them."""


class Searched(BaseModel):
    """The search so far. The next round goes on from its trials, on whatever machine and cores."""

    asked: Search
    trials: list[Trial] = []
    best: str | None = None
    """The id of the best converged trial within the limits."""
    ended: bool = False
    reached: bool = False
    """Whether there is a best trial, and it is within the tolerance of any target."""
    outcome: str = ""
    """All this in words."""

    @property
    def winner(self) -> Trial | None:
        return next((trial for trial in self.trials if trial.id == self.best), None)
