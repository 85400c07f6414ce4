"""Heavy work, each piece in a process of its own, so that no page waits for it and it can be stopped."""

import contextlib
import math
import multiprocessing
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.base.text import Text

from .messages import say
from .uploads import Uploads

RUNNING_AT_ONCE = max(4, os.cpu_count() or 1)
MOST_UNFINISHED = 4 * RUNNING_AT_ONCE
FINISHED_KEPT = 60

_REPORT_SECONDS = 0.2
_TRANSIENT = ("job_lost", "internal_failure", "cannot_write")
"""Failures that may not happen again. The job is kept until its page has shown the error, then may be run again."""
_RETRY_SECONDS = 10


@dataclass(frozen=True, slots=True)
class TaskContext:
    """What a task is given: a folder for its files, and a way to say how many events it has done."""

    folder: Path
    progress: Callable[[int], None]


@dataclass(eq=False)
class Job:
    title: Text
    folder: Path
    back: str
    """The page from which it was asked for."""
    then: str
    """The address that shows its result. Empty where the result is a file to download."""
    count: int = 0
    total: int = 0
    started: float | None = None
    result: Any = None
    error: InforceError | None = None
    stopped: bool = False
    retry_after: float = math.inf
    series: Hashable = None
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def token(self) -> str:
        return self.folder.name

    @property
    def seconds(self) -> int:
        return round(time.monotonic() - self.started) if self.started else 0

    def outcome(self) -> Any:
        if self.error:
            raise InforceError(*self.error.problems)
        return self.result


class Jobs:
    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads
        self._jobs: dict[Hashable, Job] = {}
        self._lock, self._slots = threading.Lock(), threading.Semaphore(RUNNING_AT_ONCE)
        # A new interpreter would otherwise import from the current folder before its own.
        os.environ["PYTHONSAFEPATH"] = "1"
        # A process with threads cannot safely fork, so a single-threaded fork server does. On macOS none can.
        self._context: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
        if sys.platform == "linux":
            self._context.set_forkserver_preload([f"{__package__}.tasks"])

    def start(
        self, key: Hashable, title: Text, task: Callable[..., Any], *arguments: object, back: str, then: str = ""
    ) -> Job:
        """The job that `key` names, begun now unless it is under way or done. `task` takes a TaskContext first."""
        with self._lock:
            job = self._jobs.pop(key, None)
            if job is None or job.stopped or time.monotonic() > job.retry_after:
                if sum(not each.finished.is_set() for each in self._jobs.values()) >= MOST_UNFINISHED:
                    raise say.error("busy")
                if job and job.finished.is_set():
                    shutil.rmtree(job.folder, ignore_errors=True)
                job = Job(title, self._uploads.new_folder(), back, then)
                threading.Thread(target=self._watch, args=(job, task, arguments), daemon=True).start()
            self._jobs[key] = job
            for old in [name for name, each in self._jobs.items() if each.finished.is_set()][:-FINISHED_KEPT]:
                shutil.rmtree(self._jobs.pop(old).folder, ignore_errors=True)
            return job

    def follow(self, series: Hashable, job: Job) -> None:
        """Of a series, such as the previews of one editor, only the latest job is wanted."""
        with self._lock:
            earlier, job.series = [each for each in self._jobs.values() if each.series == series], series
        for each in earlier:
            each.stopped = each.stopped or not (each is job or each.finished.is_set())

    def find(self, token: str) -> Job:
        with self._lock:
            for job in self._jobs.values():
                if job.token == token:
                    return job
        raise say.error("gone")

    def close(self) -> None:
        with self._lock:
            jobs = list(self._jobs.values())
        for job in jobs:
            job.stopped = True
        for job in jobs:
            job.finished.wait(2)

    def _watch(self, job: Job, task: Callable[..., Any], arguments: tuple[object, ...]) -> None:
        try:
            with self._slots:
                if not job.stopped:
                    self._run(job, task, arguments)
        except (EOFError, OSError):
            job.error = say.error("job_lost")
        except Exception as error:
            job.error = _internal_error(error)
        finally:
            if job.stopped:
                job.error = job.error or say.error("job_stopped")
                shutil.rmtree(job.folder, ignore_errors=True)
            elif job.error and job.error.problems[0].kind in _TRANSIENT:
                job.retry_after = time.monotonic() + _RETRY_SECONDS
            job.finished.set()

    def _run(self, job: Job, task: Callable[..., Any], arguments: tuple[object, ...]) -> None:
        receiver, sender = self._context.Pipe(duplex=False)
        process = self._context.Process(target=_work, args=(sender, job.folder, task, arguments))
        job.started = time.monotonic()
        with receiver:
            with sender:
                process.start()
            try:
                while not job.stopped:
                    if receiver.poll(_REPORT_SECONDS):
                        name, value = receiver.recv()
                        setattr(job, name, value)
                        if name != "count":
                            break
            finally:
                process.kill()
                process.join()


def _work(sender: Connection, folder: Path, task: Callable[..., Any], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(BrokenPipeError):
        try:
            sender.send(("result", task(TaskContext(folder, lambda count: sender.send(("count", count))), *arguments)))
        except InforceError as error:
            sender.send(("error", error))
        except Exception as error:
            sender.send(("error", _internal_error(error)))


def _internal_error(error: Exception) -> InforceError:
    return say.error("internal_failure", cause=f"{type(error).__name__}: {error}"[:200])
