"""Checked data in, a labelled result out. No file is touched, so any worker can do this."""

import math
import time
from typing import TYPE_CHECKING

from .. import engine
from ..engine.landmarks.source import UnusablePair
from ..engine.neighbourhoods import with_neighbourhoods
from ..errors import InputError, SmacofError
from ..inputs import Inputs
from ..parameters import Parameters
from ..results import Result
from .assemble import assemble

if TYPE_CHECKING:
    from ..engine.landmarks.fitting import DistributeBlocks


def fit_inputs(
    parameters: Parameters,
    inputs: Inputs,
    observer: engine.Observer | None = None,
    threads: int | None = None,
    distribute: engine.Distribute | None = None,
    blocks: "DistributeBlocks | None" = None,
) -> Result:
    began = time.perf_counter()
    settings, observer = parameters.settings(), observer or engine.Observer()
    try:
        solution = engine.fit(inputs.data, settings, observer, threads, distribute, blocks)
        solution = with_neighbourhoods(solution, inputs.data, settings, observer, threads)
    except UnusablePair as fault:
        labels = " and ".join(inputs.labels[number] for number in fault.objects)
        raise InputError(f"{parameters.origin}, {labels}: {fault.reason}") from None
    except MemoryError:
        raise SmacofError(
            f"{parameters.origin}: the fit ran out of memory. Close other jobs, lower --jobs, or "
            "use a larger machine."
        ) from None
    if not math.isfinite(solution.statistics["stress"]):
        raise SmacofError(
            f"{parameters.origin}: the fit failed, because its numbers went beyond the range of "
            "floating point. Check the data for extreme values, or try another start or model."
        )
    return assemble(parameters, inputs, solution, time.perf_counter() - began)
