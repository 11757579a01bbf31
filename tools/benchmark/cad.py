"""The STEP files of the section on CAD."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from make_assembly import Step  # noqa: E402


def strainers(folder: Path, side: int) -> Path:
    """A plate with 600 holes of many sizes, in a square of `side` by `side` instances."""
    step = Step()
    holes = [(5.0 + 4 * (i % 30), 5.0 + 4 * (i // 30), 0.8 + i / 600) for i in range(600)]
    plate = step.part("plate", step.plate(3, [(0, 0), (126, 0), (126, 86), (0, 86)], {}, holes))
    places = [step.frame((130 * (i % side), 90 * (i // side), 0)) for i in range(side * side)]
    step.assembly("plates", [(plate, place) for place in places])
    file = folder / f"strainers{side}.step"
    file.write_text(step.text())
    return file
