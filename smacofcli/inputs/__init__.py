"""From parameters to the arrays that the engine can trust. `loading` shows the order."""

from .inputs import Inputs
from .loading import load_inputs

__all__ = ["Inputs", "load_inputs"]
