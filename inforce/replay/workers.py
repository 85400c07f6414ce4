"""Share batches among processes, and give their results back in order."""

import contextlib
import mmap
import pickle
import signal
import sys
from collections.abc import Callable, Generator, Iterable
from itertools import cycle, islice
from typing import TYPE_CHECKING, Any, TypeVar

from inforce.engine.messages import say

if TYPE_CHECKING:
    from multiprocessing.context import ForkContext

Task = TypeVar("Task")
Done = TypeVar("Done")
Rebuild = Callable[[], tuple[Callable[[], Iterable[Any]], Callable[[Any], Any]]]

FORKS = sys.platform == "linux"
"""Windows cannot fork, and macOS's own libraries may crash in a process that has."""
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
    tasks: Callable[[], Iterable[Task]], work: Callable[[Task], Done], jobs: int, rebuild: Rebuild | None = None
) -> Generator[Done, None, None]:
    """Each process goes through all the tasks and does its share, so that only results cross between them.

    Where forking is unsafe or impossible, each new process gets its `tasks` and its `work` from `rebuild`. If that
    cannot be sent to it, this process does it all.
    """
    if jobs > 1 and FORKS:
        yield from _forked(tasks, work, jobs)
        return
    with contextlib.ExitStack() as stack:
        receivers = None
        if jobs > 1 and rebuild:
            from .spawning import spawned

            receivers = spawned(rebuild, jobs, stack)
        yield from _in_turn(receivers) if receivers else map(work, tasks())


def _in_turn(receivers: list[Callable[[], Any]]) -> Generator[Any, None, None]:
    for receive in cycle(receivers):
        found = receive()
        if found is None:
            return
        if isinstance(found, Exception):
            raise found
        yield found


def _forked(
    tasks: Callable[[], Iterable[Task]], work: Callable[[Task], Done], jobs: int
) -> Generator[Done, None, None]:
    import multiprocessing

    context = multiprocessing.get_context("fork")
    channels = [_Channel(context) for _ in range(jobs)]
    processes = [context.Process(target=_serve, args=(tasks, work, at, channels), daemon=True) for at in range(jobs)]
    try:
        for process in processes:
            process.start()
        for channel in channels:
            channel.worker.close()
        yield from _in_turn([channel.receive for channel in channels])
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
