"""Running jobs to their result folders, so that no failure costs another job."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError, SmacofError
from ..inputs import Inputs, load_inputs
from ..inputs.checks.memory import MemoryCheck, fitting_elsewhere
from ..parameters import Parameters
from ..results import Result
from . import stopping
from .executors import open_executor
from .executors.tasks import Executor, Task, attempt
from .fitting import fit_inputs
from .job import current_summary, fingerprint, prepare_folder, write_result
from .parallel import distribute_blocks, distribute_starts, has_several_starts, may_use_landmarks
from .pipes import has_pipes
from .planning import Job
from .progress import BufferingListener, ProgressListener, ProgressObserver


@dataclass(frozen=True)
class RunOptions:
    """What holds for every job of a run."""

    out: Path
    resume: bool = False
    allow_code: bool = False
    threads: int | None = None
    jobs: int = 1
    scheduler: str | None = None


@dataclass(frozen=True)
class JobResult:
    """How a job ended: with a summary, or with an error."""

    summary: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    skipped: bool = False
    lines: Sequence[str] = ()  # of `verbose`, if they have not been printed yet


@dataclass(frozen=True)
class _LoadedJob:
    """A job whose data are read."""

    parameters: Parameters
    inputs: Inputs
    folder: Path
    fingerprint: str
    memory_checks: Sequence[MemoryCheck]  # for the machine that fits it, if that is another

    def remote_task(self, number: int, wants_lines: bool) -> Task:
        item = self.parameters, self.memory_checks, wants_lines
        return Task(number, _fit_task, self.inputs, item)

    def write(self, result: Result, lines: Sequence[str] = ()) -> JobResult:
        with stopping.deferred():
            summary = write_result(
                self.parameters, self.inputs, result, self.folder, self.fingerprint
            )
        return JobResult(summary, lines=lines)


def run_jobs(
    jobs: Sequence[Job], options: RunOptions, listener: ProgressListener
) -> Iterator[tuple[int, JobResult]]:
    """Each job's number and result as it finishes. After a request to stop, some have none."""
    workers = options.jobs if len(jobs) == 1 else min(options.jobs, len(jobs))
    with open_executor(workers, options.scheduler, options.threads, listener.notice) as executor:
        parallel = executor.remote or executor.width > 1
        by_start = parallel and len(jobs) == 1 and attempt(_can_distribute, jobs[0]) is True
        if not by_start and (executor.remote or (parallel and len(jobs) > 1)):
            with stopping.deferred():
                yield from _Dispatcher(jobs, options, listener, executor).run()
            return
        for number, job in enumerate(jobs):
            if stopping.requested():
                return
            answer = attempt(_run_job, job, options, listener, executor if by_start else None)
            yield number, _job_result(job, answer)


def _can_distribute(job: Job) -> bool:
    return may_use_landmarks(job.parameters()) or _can_distribute_starts(job.parameters())


def _can_distribute_starts(parameters: Parameters) -> bool:
    """The lines of `verbose` come in order only from starts that run in one place."""
    return has_several_starts(parameters) and not (parameters.verbose or parameters.kverbose)


def _run_job(
    job: Job, options: RunOptions, listener: ProgressListener, executor: Executor | None = None
) -> JobResult:
    """In this process, but for the starts that the executor takes."""
    loaded = _load(job.parameters(), options, listener)
    if isinstance(loaded, JobResult):
        return loaded
    parameters, inputs = loaded.parameters, loaded.inputs
    remote = executor if executor is not None and executor.remote else None
    whole = inputs.landmarks is None and not _can_distribute_starts(parameters)
    if remote and (whole or any(attempt(check.run) for check in loaded.memory_checks)):
        return _run_remotely(loaded, remote, listener.wants_lines)
    blocks = partial(distribute_blocks, remote) if remote else None
    observer, distribute = ProgressObserver(parameters, listener), None
    if executor is not None and not whole:
        distribute = partial(
            distribute_starts,
            executor,
            inputs.data,
            parameters.settings(),
            observer,
            options.threads,
        )
    with stopping.deferred():
        return loaded.write(
            fit_inputs(parameters, inputs, observer, options.threads, distribute, blocks)
        )


def _run_remotely(loaded: _LoadedJob, executor: Executor, wants_lines: bool) -> JobResult:
    """The whole fit on one worker: it has no parts, or this machine has no memory for one."""
    with stopping.deferred():
        for _, answer in executor.run([loaded.remote_task(0, wants_lines)]):
            if isinstance(answer, SmacofError):
                raise answer
            return loaded.write(*answer)
    raise KeyboardInterrupt  # it was stopped before it began


def _load(
    parameters: Parameters, options: RunOptions, listener: ProgressListener
) -> _LoadedJob | JobResult:
    """Or the job's result, if `--resume` finds it up to date."""
    folder = prepare_folder(parameters, options.out)
    listener.reading(parameters.name)
    # Files are hashed first, so that an edit while they are read makes the result out of date.
    digest = attempt(fingerprint, parameters)
    if isinstance(digest, SmacofError):
        load_inputs(parameters, options.allow_code)  # the reader explains a missing file best
        raise digest
    if options.resume and (summary := current_summary(parameters, folder, digest)):
        return JobResult(summary, skipped=True)
    with fitting_elsewhere(options.scheduler is not None) as memory_checks:
        observer = ProgressObserver(parameters, listener)
        inputs = load_inputs(parameters, options.allow_code, observer, options.threads)
    listener.read(parameters.name, inputs.description)
    return _LoadedJob(parameters, inputs, folder, digest, memory_checks)


@dataclass
class _Dispatcher:
    """A local worker does a whole job. For a remote one, we read and write and it only fits."""

    jobs: Sequence[Job]
    options: RunOptions
    listener: ProgressListener
    executor: Executor
    unwritten: dict[int, _LoadedJob] = field(default_factory=dict)
    finished: deque[tuple[int, JobResult]] = field(default_factory=deque)

    def run(self) -> Iterator[tuple[int, JobResult]]:
        try:
            for number, answer in self.executor.run(self._tasks()):
                loaded = self.unwritten.pop(number, None)
                if loaded and not isinstance(answer, SmacofError):
                    answer = attempt(loaded.write, *answer)
                self.finished.append((number, _job_result(self.jobs[number], answer)))
                while self.finished:
                    yield self.finished.popleft()
        except SmacofError:  # the workers are lost, but what finished without them still counts
            yield from self.finished
            raise
        yield from self.finished

    def _tasks(self) -> Iterator[Task]:
        for number, job in enumerate(self.jobs):
            if stopping.requested():
                return
            if isinstance(task := attempt(self._task, number), Task):
                yield task
            else:
                self.finished.append((number, _job_result(job, task)))

    def _task(self, number: int) -> Task | JobResult:
        job, wants_lines = self.jobs[number], self.listener.wants_lines
        parameters = job.parameters()
        if not (self.executor.remote or has_pipes(parameters)):
            return Task(number, _job_task, self.options, (job, wants_lines))
        loaded = _load(parameters, self.options, self.listener)
        if isinstance(loaded, JobResult):
            return loaded
        self.unwritten[number] = loaded
        return loaded.remote_task(number, wants_lines)


def _job_task(options: RunOptions, item: tuple[Job, bool], threads: int | None) -> JobResult:
    job, listener = item[0], BufferingListener(item[1])
    return replace(_run_job(job, replace(options, threads=threads), listener), lines=listener.lines)


def _fit_task(
    inputs: Inputs, item: tuple[Parameters, Sequence[MemoryCheck], bool], threads: int | None
) -> tuple[Result, list[str]]:
    parameters, memory_checks, wants_lines = item
    for check in memory_checks:
        check.run("on a worker")
    listener = BufferingListener(wants_lines)
    observer = ProgressObserver(parameters, listener)
    return fit_inputs(parameters, inputs, observer, threads), listener.lines


def _job_result(job: Job, answer: JobResult | SmacofError) -> JobResult:
    if isinstance(answer, JobResult):
        return answer
    names_its_place = isinstance(answer, InputError) or job.origin in str(answer)
    return JobResult(error=str(answer) if names_its_place else f"{job.origin}: {answer}")
