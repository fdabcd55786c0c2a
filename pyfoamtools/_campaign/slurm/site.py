"""The site file: what a cluster needs to know, kept apart from the physics."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from furnacebase.reading.schema import Positive, Table, validate
from furnacebase.reading.toml import read_toml

RESERVED = (
    *("array", "dependency", "job-name", "no-requeue", "output", "error", "signal", "wait", "wrap"),
    *("partition", "account", "time", "ntasks", "nodes", "mem"),
)
MAX_MARGIN_S = 300


def _word(text: str) -> str:
    if not re.fullmatch(r"[\w.,:=@&|*/+\[\]()-]+", text):
        raise ValueError("should be one word of letters, digits and . , : = @ & | * / + - ( ) [ ]")
    return text


Word = Annotated[str, AfterValidator(_word)]


class Site(Table):
    """A site file."""

    format: Literal[1] = Field(1, description="The version of this file's format")
    partition: Word | None = Field(None, description="By default the cluster's own")
    account: Word | None = Field(None, description="The account to charge; by default the user's own")
    time_min: int = Field(
        60, ge=1, description="Each job's time limit. A longer point continues in further jobs"
    )
    margin_s: Positive | None = Field(
        None,
        description="How long before the limit a job writes its fields; by default a fifth of it, up to 300",
    )
    ranks: int = Field(1, ge=1, description="MPI ranks for each point, over all its nodes")
    nodes: int = Field(1, ge=1, description="Nodes for each point")
    memory_GB: Positive | None = Field(
        None, description="For each node of a job; by default the cluster's own"
    )
    max_jobs: int = Field(50, ge=1, description="How many jobs may run at once")
    max_array: int = Field(1000, ge=1, description="The most jobs in one array: the cluster's MaxArraySize")
    setup: list[str] = Field([], description="Shell lines that each job runs first, such as `module load …`")
    options: dict[str, Word | int | bool] = Field(
        {}, description="Further options of sbatch by their long names, such as `qos`; true gives a bare flag"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.nodes > self.ranks:
            raise ValueError(f"nodes = {self.nodes}: should be at most ranks = {self.ranks}")
        if self.working_s <= 0:
            raise ValueError(
                f"margin_s = {self.margin_s:g}: should be less than time_min = {self.time_min} minutes"
            )
        for flag in self.options:
            if not re.fullmatch(r"[a-z][a-z-]*", flag):
                raise ValueError(f"options.{flag!r}: should be a long option of sbatch, such as mem-per-cpu")
            if flag in RESERVED:
                raise ValueError(
                    f"options.{flag}: furnacefoam sets this; in all it sets {', '.join(RESERVED)}"
                )
        return self

    @property
    def working_s(self) -> float:
        """How long a job may solve."""
        limit = 60 * self.time_min
        return limit - (self.margin_s or min(limit / 5, MAX_MARGIN_S))

    def flags(self, *, parallel: bool) -> dict[str, Any]:
        """sbatch's options for a job that solves with MPI, or for one that needs a single core."""
        flags = {
            **self.options,
            "partition": self.partition,
            "account": self.account,
            "time": self.time_min,
            "nodes": self.nodes if parallel else 1,
            "ntasks": self.ranks if parallel else 1,
            "mem": self.memory_GB and f"{max(1, round(1024 * self.memory_GB))}M",
        }
        return {flag: value for flag, value in flags.items() if value is not None and value is not False}


def default_site_file() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "furnacefoam" / "site.toml"


def read_site(file: str | Path | None) -> Site:
    """The named file, else the user's own, else the defaults.

    Its `setup` is code, so it is never looked for beside a case file, which may be a stranger's.
    """
    path = default_site_file() if file is None else Path(file)
    data = {} if file is None and not path.exists() else read_toml(path)
    return validate(Site, data, source=str(path))
