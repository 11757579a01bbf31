"""From Python's and NumPy's values to those of settings and scenes."""
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Error

Path = str | os.PathLike[str]

MESH_KEYS = {"vertices", "faces", "normals", "uvs", "colors"}
IMAGE_KEYS = {"file", "image", "right", "left", "top", "bottom", "front", "back"}


def settings_of(given: Mapping[str, Any], block: str = "") -> dict[str, Any]:
    """{"camera": {"fov": 40}} becomes {"camera.fov": 40.0}. What is None is left out."""
    settings: dict[str, Any] = {}
    for key, value in given.items():
        name = f"{block}{key}"
        if isinstance(value, Mapping):
            settings.update(settings_of(value, "" if name == "render" else name + "."))
        elif name == "size" and value is not None:
            sides = setting_value(name, value)
            sides = [sides, sides] if isinstance(sides, float) else sides
            if not isinstance(sides, list) or len(sides) != 2:
                raise Error(f"size: expected (width, height), not {value!r}")
            settings.update(width=sides[0], height=sides[1])
        elif value is not None:
            settings[name] = setting_value(name, value)
    return settings


def setting_value(name: str, value: Any) -> Any:
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    array = as_array(name, value)
    if array.dtype.kind not in "bU":
        array = array.astype(float)
    return array.ravel().tolist() if array.ndim else array.item()


def as_array(name: str, value: Any, kinds: str = "biufU") -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise Error(f"{name}: {error}") from None
    if array.dtype.kind not in kinds:
        raise Error(f"{name}: expected numbers, not {type(value).__name__} of {array.dtype}")
    return array


def transform_of(name: str, value: Any) -> list[float]:
    """The top three rows of a matrix, or of a translation."""
    array = as_array(name, value, "iuf")
    if array.shape == (3,):
        array = np.column_stack([np.eye(3), array])
    if array.shape != (3, 4) and (array.shape != (4, 4) or not np.allclose(array[3], [0, 0, 0, 1])):
        raise Error(f"{name}: expected [x, y, z], or a matrix by rows whose last is [0, 0, 0, 1]")
    return [float(number) for number in array[:3].ravel()]


def as_json(value: Any, arrays: dict[str, NDArray[Any]], key: str = "", in_mesh: bool = False) -> Any:
    """A copy that json can write. It names images and the lists of meshes, which go into `arrays`."""
    if isinstance(value, Mapping):
        is_mesh = isinstance(value.get("type"), str) and value["type"] == "mesh"
        return {name: as_json(item, arrays, name, is_mesh) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [as_json(item, arrays) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if not hasattr(value, "__array__"):
        return value
    array = as_array(key, value)
    is_image = array.ndim >= 2 if key in IMAGE_KEYS else array.ndim == 3 and key != "strands"
    if not is_image and not (in_mesh and key in MESH_KEYS and array.ndim == 2):
        return array.tolist()
    if array.dtype.kind != "f" and (key == "colors" or is_image and array.dtype != np.uint8):
        raise Error(f"{key}: expected linear floats{', or sRGB as uint8' * is_image}, not {array.dtype}")
    name = f"<array {id(value):x}>"
    arrays.setdefault(name, as_array(key, array, "iuf"))
    return {"file": name} if is_image and key not in IMAGE_KEYS else name
