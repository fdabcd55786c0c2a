"""Running a campaign on this machine's cores."""

import time
from collections.abc import Sequence
from dataclasses import replace
from multiprocessing.connection import wait

from furnacebase.contracts.run import Record, read_records
from pyfoamtools._campaign import folder, work
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.progress import Progress
from pyfoamtools._campaign.schedule import Schedule
from pyfoamtools._campaign.worker import Order, Worker, Workers

POLL_S = 0.5


def run_locally(
    workers: Workers,
    tasks: Sequence[Task],
    records: dict[str, Record],
    *,
    cores: int,
    allow_code: bool,
    progress: Progress,
) -> list[str]:
    """Solve the tasks, or stop when `cancel` or Ctrl-C says so.

    Returns the faults of the input that only meshing brought to light.
    """
    directory, meshes = workers.directory, {task.mesh for task in tasks}
    built = [mesh for mesh in meshes if folder.has_mesh(directory, mesh)]
    schedule = Schedule(tasks, records, meshes=())
    for mesh in built:
        schedule.mesh_built(mesh, folder.counted_cells(directory, mesh))
    pool = _Pool(workers, schedule, progress)
    try:
        while schedule.unfinished and not folder.stop_requested(directory):
            for order in schedule.take(cores - sum(order.ranks for order in pool.busy.values())):
                pool.start(replace(order, allow_code=allow_code))
            pool.collect()
    finally:
        pool.stop()
    return pool.refusals


class _Pool:
    """What each worker is doing in this round."""

    def __init__(self, workers: Workers, schedule: Schedule, progress: Progress) -> None:
        self.workers, self.directory = workers, workers.directory
        self.schedule, self.progress = schedule, progress
        self.busy: dict[Worker, Order] = {}
        self.stopping = False
        self.refusals: list[str] = []

    def start(self, order: Order) -> None:
        worker = self.workers.idle(self.busy)
        if order.meshing:
            self.progress.say(f"meshing {order.task.mesh}, about {order.task.cells:,} cells")
        self.busy[worker] = order
        worker.send(order)

    def collect(self) -> None:
        """Wait a moment for workers to finish, and show how far the others are."""
        ready = wait([worker.connection for worker in self.busy], POLL_S)
        for worker in [worker for worker in self.busy if worker.connection in ready]:
            self._accept(self.busy.pop(worker), worker.receive())
        points = [order.task.id for order in self.busy.values() if not order.meshing]
        records = read_records(self.directory, points)
        running = {point: record for point, record in records.items() if record.state == "running"}
        self.progress.update(running, "meshing" if len(points) < len(self.busy) else "")

    def stop(self) -> None:
        """Let the solvers write their fields. A second Ctrl-C cuts this short."""
        self.stopping = True
        for worker in [worker for worker, order in self.busy.items() if order.meshing]:
            del self.busy[worker]
            worker.kill()
        if self.busy:
            self.progress.say("stopping: the solvers are writing their fields")
        for worker in self.busy:
            worker.ask_to_stop()
        deadline = time.monotonic() + folder.GRACE_S
        while self.busy and time.monotonic() < deadline:
            self.collect()

    def _accept(self, order: Order, answer: Record | work.Failure | None) -> None:
        if answer is None:
            self.schedule.mesh_built(order.task.mesh, folder.counted_cells(self.directory, order.task.mesh))
        elif isinstance(answer, Record):
            if answer.state in ("converged", "unconverged") and answer.attempts[-1].ranks < order.ranks:
                self.schedule.mpi = False
            self.refusals += [answer.result.message] if answer.result and answer.result.bad_input else []
            self._finish(order.task, answer)
        elif not self.stopping:
            self.refusals += [answer.message] if answer.bad_input else []
            for task in self.schedule.mesh_failed(order.task.mesh) if order.meshing else [order.task]:
                self._finish(task, work.record_failure(self.directory, task, answer.message))

    def _finish(self, task: Task, record: Record) -> None:
        self.schedule.finished(task, record)
        self.progress.update({task.id: record})
