"""Share batches among processes, and give their results back in order."""

import contextlib
import mmap
import os
import pickle
import signal
from collections.abc import Callable, Generator, Iterable
from itertools import cycle, islice
from typing import TYPE_CHECKING, Any, TypeVar

from inforce.engine.messages import say

if TYPE_CHECKING:
    from multiprocessing.context import ForkContext

Task = TypeVar("Task")
Done = TypeVar("Done")

SLOTS = 8
SLOT_BYTES = 1 << 20


class _Channel:
    """From one worker to its parent. Results go through shared memory, which costs far less than a pipe."""

    def __init__(self, context: "ForkContext") -> None:
        self.parent, self.worker = context.Pipe()
        self._slots = cycle([mmap.mmap(-1, SLOT_BYTES) for _ in range(SLOTS)])
        self._free = SLOTS

    def send(self, result: object) -> None:
        """Waits while every slot holds a result that is yet to be read. One too large for a slot takes the pipe."""
        pickled = pickle.dumps(result)
        if self._free:
            self._free -= 1
        else:
            self.worker.recv_bytes()
        slot = next(self._slots)
        if len(pickled) <= len(slot):
            slot[: len(pickled)], pickled = pickled, b""
        self.worker.send_bytes(pickled)

    def receive(self) -> Any:
        slot = next(self._slots)
        try:
            result = pickle.loads(self.parent.recv_bytes() or slot)
            self.parent.send_bytes(b"")
        except (EOFError, ConnectionError):
            raise say.error("worker_lost") from None
        return result


def in_order(
    tasks: Callable[[], Iterable[Task]], work: Callable[[Task], Done], jobs: int
) -> Generator[Done, None, None]:
    """Each process goes through all the tasks and does its share, so that only results cross between them.

    Compiled rules cannot be sent to another process, so where the system cannot fork, one process does it all.
    """
    if jobs == 1 or not hasattr(os, "fork"):
        yield from map(work, tasks())
        return
    import multiprocessing

    context = multiprocessing.get_context("fork")
    channels = [_Channel(context) for _ in range(jobs)]
    processes = [context.Process(target=_serve, args=(tasks, work, at, channels), daemon=True) for at in range(jobs)]
    try:
        for process in processes:
            process.start()
        for channel in channels:
            channel.worker.close()
        for channel in cycle(channels):
            found = channel.receive()
            if found is None:
                return
            if isinstance(found, Exception):
                raise found
            yield found
    finally:
        for process in processes:
            if process.pid:
                process.kill()
                process.join()


def _serve(
    tasks: Callable[[], Iterable[Task]], work: Callable[[Task], Done], index: int, channels: list[_Channel]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    own = channels[index]
    for end in (end for each in channels for end in (each.parent, each.worker) if end is not own.worker):
        end.close()
    # Once the parent is gone, so is any use for the work.
    with contextlib.suppress(EOFError, ConnectionError):
        try:
            for task in islice(tasks(), index, None, len(channels)):
                own.send(work(task))
            own.send(None)
        except Exception as error:
            own.send(error)
        while True:
            own.worker.recv_bytes()  # The parent answers each result, and must find someone listening.
