"""The declaration of an analysis: one function gives its options, their defaults and its result."""

import functools
import inspect
import os
import pkgutil
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Concatenate, Literal, ParamSpec, TypeAlias

from .. import results
from ..errors import InputError
from ..jobs.arguments import check_threads, from_arguments
from ..jobs.executors import InProcess
from ..options import Declared, Option, declared, dimensions
from ..parameters import Entry, Parameters
from .published import Analysis, published
from .result import AnalysisResult
from .workers import Workers

Summary: TypeAlias = Mapping[str, Any]
# A line of the printed summary is a name and its text, or the cells of a table's row.
Lines: TypeAlias = Iterator[Sequence[str]]
Arguments = ParamSpec("Arguments")


class Subject(Enum):
    """What an analysis starts from. It decides the common options, and where the files go."""

    JOB = auto()  # data and keys, which it fits again; on the command line, parameter files
    FIT = auto()  # one result, its first argument, in whose folder it is written
    FILES = auto()  # results or tables of its own


@dataclass(frozen=True, eq=False)
class Invocation:
    """What the caller gives to an analysis, beside its arguments."""

    analysis: str
    workers: Workers = field(default_factory=Workers)
    notify: Callable[[str], None] = lambda text: None
    folder: Path = Path()  # of a fit, where the paths among its keys begin
    overrides: Sequence[Entry] = ()  # from --set
    allow_code: bool = False

    def refit(
        self,
        compute: Callable[..., AnalysisResult],
        delta: Any,
        keys: Mapping[str, Any],
        *options: Any,
    ) -> AnalysisResult:
        """compute(context, *options). The command line gives a job's `Parameters` as `delta`."""
        from .context import AnalysisContext

        if isinstance(delta, results.Result):
            raise InputError(
                f"{self.analysis} fits the data again. Give it the data and the keys, as for fit."
            )
        if not isinstance(delta, Parameters):
            delta = from_arguments({"delta": delta, **keys}, function=self.analysis)
        context = AnalysisContext.load(delta, self.workers, self.allow_code)
        self.notify(f"{delta.name}: read {context.inputs.description}")
        return context.run(compute, *options)


@dataclass(frozen=True)
class Command:
    function: Callable[..., AnalysisResult]
    subject: Subject
    examples: Sequence[str]  # for --help
    summary_lines: Callable[[Summary], Lines]
    folder: str  # the default of --name
    further_files: Sequence[str]  # which are checked for room before the work begins

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def options(self) -> list[Declared]:
        return declared(self.function)

    @property
    def takes_keys(self) -> bool:
        return "keys" in inspect.signature(self.function).parameters

    def run(self, invocation: Invocation, arguments: Mapping[str, Any]) -> AnalysisResult:
        """With the arguments by name, those of `*maps` and `**keys` as one value each."""
        signature = inspect.signature(self.function)
        bound = signature.bind_partial(invocation)
        bound.arguments.update(arguments)
        return self.function(*bound.args, **bound.kwargs)


def command(
    subject: Subject,
    examples: Sequence[str],
    summary_lines: Callable[[Summary], Lines],
    folder: str | None = None,
    further_files: Sequence[str] = (),
) -> Callable[
    [Callable[Concatenate[Invocation, Arguments], AnalysisResult]], Callable[Arguments, Analysis]
]:
    """Makes the public function, which carries the declaration of the command as `command`.

    Each parameter with an `Option` is also an option of the command, or its argument if it is
    positional. `**keys` is `--set`, and `threads` becomes the invocation's workers.
    """

    def declare(
        function: Callable[Concatenate[Invocation, Arguments], AnalysisResult],
    ) -> Callable[Arguments, Analysis]:
        name = function.__name__
        declaration = Command(
            function, subject, examples, summary_lines, folder or name, further_files
        )
        signature = _public_signature(declaration)

        @functools.wraps(function)
        def public(*positional: Arguments.args, **named: Arguments.kwargs) -> Analysis:
            arguments = signature.bind(*positional, **named).arguments
            for each in declaration.options:
                if each.name in arguments:
                    arguments[each.name] = each.from_python(arguments[each.name])
            if subject is Subject.FIT and not isinstance(arguments["result"], results.Result):
                raise InputError(f"{name} needs a fit first. Give it what fit() or load() returns.")
            check_threads(threads := arguments.get("threads"))
            invocation = Invocation(name, Workers(InProcess(threads)))
            return published(name, declaration.run(invocation, arguments))

        public.__doc__ = _with_parameters(declaration, signature)
        public.__annotations__ = {
            each.name: each.annotation for each in signature.parameters.values()
        } | {"return": Analysis}
        vars(public).update(__signature__=signature, command=declaration)
        return public

    return declare


def analysis_names() -> list[str]:
    folders = pkgutil.iter_modules([str(Path(__file__).parent)])
    return [folder.name for folder in folders if folder.ispkg]


def command_named(name: str) -> Command:
    return getattr(import_module(f"{__package__}.{name}"), name).command


def _public_signature(declaration: Command) -> inspect.Signature:
    plain = {each.name: each.parameter for each in declaration.options}
    _, *parameters = inspect.signature(declaration.function).parameters.values()
    return inspect.Signature(
        [plain.get(each.name, each) for each in parameters], return_annotation=Analysis
    )


_COMMON_PARAMETERS = {
    "delta": "The data, as for `fit`.",
    "threads": "The most threads to use.",
    "keys": "The keys of a parameter file, as for `fit`.",
}


def _with_parameters(declaration: Command, signature: inspect.Signature) -> str:
    """The function's docstring, with a section made from the help of its options."""
    meanings = _COMMON_PARAMETERS | {each.name: each.option.help for each in declaration.options}
    section = "Parameters\n----------\n"
    for name in signature.parameters:
        section += f"{name}\n{textwrap.indent(textwrap.fill(meanings[name], 88), '    ')}\n"
    text = inspect.getdoc(declaration.function) or ""
    return text.replace("Returns\n---", f"{section}\nReturns\n---", 1)


def path_or_data(source: Any) -> Any:
    return Path(source) if isinstance(source, str | os.PathLike) else source


Fit = Annotated[results.Result, Option("A fit, which stays as it is.", "RESULT", typed_as=Path)]
Plane = Annotated[
    Sequence[int] | None,
    Option(
        "The plane to draw; 1,2.",
        "A,B",
        typed_as=str,
        parse=functools.partial(dimensions, least=2, most=2),
    ),
]
Within = Annotated[
    Literal["all", "rows", "columns"] | None,
    Option(
        "Where values change places: rows (the default for unfolding), columns (for features) or "
        "all.",
        "WHERE",
        typed_as=str,
        choices=("all", "rows", "columns"),
    ),
]


def number(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.6g}"


def first_three(rows: Sequence[Summary], key: str) -> str:
    return ", ".join(f"{row['label']} ({row[key]:.3g})" for row in rows[:3])
