"""Writes Mitsuba's XML and its binary files."""
import struct
import zlib

from harness import GlintTest

SQUARE = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]


def element(tag, *children, **attributes):
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{listed}>{''.join(children)}</{tag}>"


def plugin(tag, kind, *children, **properties):
    """A property's tag follows from its Python type. `id` and `name` are the plugin's own attributes."""
    own = {key: properties.pop(key) for key in ("id", "name") if key in properties}
    tags = {bool: "boolean", int: "integer", float: "float", str: "string", tuple: "rgb", list: "point"}
    written = [
        element(tags[type(value)], name=key, value=str(value).strip("()[]"))
        for key, value in properties.items()
    ]
    return element(tag, *written, *children, type=kind, **own)


def to_world(*steps):
    return element("transform", *steps, name="to_world")


def seen_from(origin, up="0,1,0"):
    return to_world(element("lookat", origin=origin, target="0,0,0", up=up))


def sensor(*children, kind="orthographic", samples=16, size=(4, 4), film=None, **properties):
    """By default it sees the square from -1 to 1 from above, with +x to the right and +y at the top."""
    return plugin(
        "sensor",
        kind,
        *(children or [seen_from("0,0,5")]),
        plugin("sampler", "independent", sample_count=samples),
        plugin("film", "hdrfilm", plugin("rfilter", "box"), width=size[0], height=size[1], **(film or {})),
        **properties,
    )


def scene(*parts, version="3.0.0"):
    return f'<scene version="{version}">\n' + "\n".join(parts) + "\n</scene>\n"


def glow(*children, **properties):
    return plugin("emitter", "area", *children, **properties)


def serialized(meshes, version=4, code="f"):
    """Each mesh is its positions, its texture coordinates and its triangles."""
    data, offsets = b"", []
    for positions, uvs, triangles in meshes:
        numbers = [number for vertex in positions + uvs for number in vertex]
        body = struct.pack("<I", (0x1000 if code == "f" else 0x2000) | 2 * bool(uvs)) + b"name\0" * (
            version == 4
        )
        body += struct.pack(f"<2Q{len(numbers)}{code}", len(positions), len(triangles), *numbers)
        body += b"".join(struct.pack("<3I", *triangle) for triangle in triangles)
        offsets.append(len(data))
        data += struct.pack("<2H", 0x041C, version) + zlib.compress(body)
    return data + struct.pack(f"<{len(offsets)}{'Q' if version == 4 else 'I'}I", *offsets, len(offsets))


def vol(size, values):
    return b"VOL\3" + struct.pack(f"<5i6f{len(values)}f", 1, *size, 1, 0, 0, 0, 1, 1, 1, *values)


class MitsubaTest(GlintTest):
    def render(self, *parts, options=("--strict",), version="3.0.0"):
        self.glint(
            self.write("a.xml", scene(*parts, version=version)), "-o", "a.pfm", "--threads", 1, *options
        )
        return self.pixels("a.pfm")

    def mean(self, *parts, **how):
        """Of the green channel."""
        greens = [pixel[1] for row in self.render(*parts, **how) for pixel in row]
        return sum(greens) / len(greens)

    def assert_same(self, ours, theirs, delta=1e-4):
        self.assertEqual((len(ours), len(ours[0])), (len(theirs), len(theirs[0])))
        pairs = zip(sum(sum(ours, []), ()), sum(sum(theirs, []), ()))
        self.assertLessEqual(max(abs(a - b) for a, b in pairs), delta, f"\n{ours}\n{theirs}")
