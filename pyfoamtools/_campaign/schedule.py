"""Which meshes and points a workstation starts next, given its free cores."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from furnacebase.contracts.run import Record
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.worker import Order


class Schedule:
    """The points that wait, and what they wait for. `records` grows as points finish."""

    def __init__(self, tasks: Sequence[Task], records: dict[str, Record], *, meshes: Iterable[str]) -> None:
        self.waiting = {task.id: task for task in tasks}
        self.unfinished = set(self.waiting)
        self.records = records
        for point in self.unfinished:  # their fields are about to change, so nothing may start from them
            records.pop(point, None)
        self.leaders = starts.leaders(tasks, records)
        self.built = set(meshes)
        self.building: set[str] = set()
        self.mpi = True
        """Until a point has had to do without it."""

    def take(self, cores: int) -> list[Order]:
        """Orders for at most this many cores.

        What is ready gets a core each. Spare cores become ranks, and those still spare start points
        ahead of their leaders, if these points are too small to use the cores as ranks later.
        """
        orders = self._ready(cores)
        spare = cores - len(orders)
        while spare and (growing := [i for i, order in enumerate(orders) if self._gains(order)]):
            i = max(growing, key=lambda i: orders[i].task.cells / orders[i].ranks)
            orders[i] = replace(orders[i], ranks=orders[i].ranks + 1)
            spare -= 1
        for task in list(self.waiting.values()) if spare else ():
            if spare and task.mesh in self.built and not self._gains(Order(task)):
                orders.append(self._solving(task))
                spare -= 1
        return orders

    def mesh_built(self, mesh: str, cells: int = 0) -> None:
        """`cells`, where they are given, replace the estimate."""
        self.built.add(mesh)
        self.waiting |= {
            p: replace(t, cells=cells) for p, t in self.waiting.items() if cells and t.mesh == mesh
        }

    def mesh_failed(self, mesh: str) -> list[Task]:
        """The points that cannot be solved now."""
        return [self.waiting.pop(task.id) for task in list(self.waiting.values()) if task.mesh == mesh]

    def finished(self, task: Task, record: Record) -> None:
        self.records[task.id] = record
        self.unfinished.discard(task.id)

    def _ready(self, cores: int) -> list[Order]:
        orders: list[Order] = []
        for task in list(self.waiting.values()):
            if len(orders) == cores:
                break
            if task.mesh in self.built:
                if self.leaders.get(task.id) not in self.unfinished:
                    orders.append(self._solving(task))
            elif task.mesh not in self.building:
                self.building.add(task.mesh)
                orders.append(Order(task, meshing=True))
        return orders

    def _solving(self, task: Task) -> Order:
        del self.waiting[task.id]
        return Order(task, start=starts.choose_start(task, self.records))

    def _gains(self, order: Order) -> bool:
        """Whether one more rank pays."""
        return self.mpi and not order.meshing and order.ranks < starts.useful_ranks(order.task.cells)
