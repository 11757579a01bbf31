"""A fast CPU ray tracer that gives the same pixels everywhere."""
import os

from . import _native
from ._comparing import Comparison, compare
from ._native import Error
from ._rendering import Frame, Renderer
from ._scenes import Scene, SceneWarning, load

__all__ = ["Comparison", "Error", "Frame", "Renderer", "Scene", "SceneWarning", "compare", "load"]
__version__ = _native.version

_native.set_reader_program(os.fsencode(os.path.join(os.path.dirname(__file__), "helpers", "glint-reader")))
