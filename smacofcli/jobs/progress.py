"""Following a fit: the lines of `verbose` and `kverbose`, its progress, and a request to stop."""

from ..engine import Observer
from ..parameters import Parameters
from . import notices, stopping


class ProgressListener:
    """Receives a job's progress while it runs. This one ignores it."""

    wants_lines = False

    def line(self, text: str) -> None:
        """One of the lines that `verbose` or `kverbose` asks for."""

    def notice(self, text: str) -> None:
        """Why the user is kept waiting."""

    def reading(self, name: str) -> None:
        """A job's data are about to be read."""

    def read(self, name: str, description: str) -> None:
        """They were read, in this way."""

    def advance(self, start: int, starts: int, iteration: int, stress: float | None) -> None:
        """The fit has come this far."""

    def step(self, text: str) -> None:
        """How far a long step outside the iterations has come."""


class BufferingListener(ProgressListener):
    """Keeps a worker's lines, so that those of different jobs are not printed mixed."""

    def __init__(self, wants_lines: bool) -> None:
        self.wants_lines = wants_lines
        self.lines: list[str] = []

    def line(self, text: str) -> None:
        self.lines.append(text)


class StoppableObserver(Observer):
    @property
    def stopping(self) -> bool:  # type: ignore[override]
        return stopping.requested()

    def compiling(self) -> None:
        notices.post(notices.COMPILING)


class ProgressObserver(StoppableObserver):
    def __init__(self, parameters: Parameters, listener: ProgressListener) -> None:
        self._listener = listener
        self._outer = listener.wants_lines and bool(parameters.verbose)
        self._inner = listener.wants_lines and bool(parameters.kverbose)
        self._form = f"{parameters.width or ''}.{parameters.precision}f"
        self._start = 1, 1
        self.wants_middle = self._outer or self._inner

    def progress(self, step: str, done: int, total: int) -> None:
        self._listener.step(f"{step}: {done / total:.0%}")

    def start(self, number: int, count: int) -> None:
        self._start = number, count
        self._listener.advance(number, count, 0, None)
        if self.wants_middle and count > 1:
            self._listener.line(f"start {number} of {count}")

    def iteration(self, number: int, old: float, middle: float, new: float) -> None:
        self._listener.advance(*self._start, number, new)
        if self._outer:
            form = self._form
            self._listener.line(
                f"itel {number:3d} sold {old:{form}} smid {middle:{form}} snew {new:{form}}"
            )

    def inner_iteration(self, number: int, inner: int, old: float, new: float) -> None:
        if self._inner:
            form = self._form
            self._listener.line(
                f"itel {number:3d} gtel {inner:3d} sold {old:{form}} snew {new:{form}}"
            )
