"""The command `compile`."""

from .terminal import note, reporting_errors, say


def compile_kernels() -> None:
    """Compile the kernels now, so that no fit has to wait for that.

    For container images and clusters. It takes a minute or two, once for each kind of processor.

    \b
    Examples:
      smacof compile
      NUMBA_CACHE_DIR=/shared/smacof-kernels smacof compile
    """
    from ..analyses.compiling import compile

    with reporting_errors():
        folder = compile(progress=lambda work: note(f"compiling kernels for {work}"))
        say(f"The kernels are in {folder}.")
