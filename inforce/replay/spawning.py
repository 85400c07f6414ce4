"""Workers that start as new interpreters.

multiprocessing's would run the caller's main script again, which a script that only calls `replay` does not expect.
"""

import contextlib
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import IO, Any

from inforce.engine.messages import say

_START = f"import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"


def spawned(rebuild: Callable[[], object], jobs: int, stack: contextlib.ExitStack) -> list[Callable[[], Any]] | None:
    """What gives each worker's next result, or None if they cannot all start. Closing `stack` ends them."""
    try:
        sent = pickle.dumps(rebuild)
    except (pickle.PickleError, AttributeError, TypeError, RecursionError):
        return None
    if getattr(sys, "frozen", False) or not sys.executable:
        return None
    pipes: list[tuple[IO[bytes], IO[bytes]]] = []
    try:
        for _ in range(jobs):
            command = [sys.executable, "-P", "-c", _START]
            process = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            stack.callback(process.kill)
            assert process.stdin and process.stdout
            pipes.append((process.stdin, process.stdout))
        for index, (orders, _) in enumerate(pipes):
            with orders:
                orders.write(pickle.dumps(sys.path) + pickle.dumps((index, jobs, sys.getrecursionlimit(), sent)))
        is_ready = all(pickle.load(results) is True for _, results in pipes)
    except (OSError, EOFError, pickle.UnpicklingError):
        return None
    return [partial(_receive, results) for _, results in pipes] if is_ready else None


def _receive(results: IO[bytes]) -> Any:
    try:
        return pickle.load(results)
    except (EOFError, pickle.UnpicklingError):
        raise say.error("worker_lost") from None


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)
    results, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(result: object) -> None:
        results.write(pickle.dumps(result))
        results.flush()

    # Once the parent is gone, so is any use for the work.
    with contextlib.suppress(OSError):
        try:
            index, jobs, frames, sent = pickle.load(sys.stdin.buffer)
            sys.setrecursionlimit(frames)
            tasks, work = pickle.loads(sent)()
            send(True)
            for task in islice(tasks(), index, None, jobs):
                send(work(task))
            send(None)
        except Exception as error:
            send(error)
    os._exit(0)
