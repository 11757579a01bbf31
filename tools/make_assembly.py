"""usage: make_assembly.py FILE

Writes the sample assembly, a pulley block, as STEP (ISO 10303, AP214).
"""
import math
import sys
from collections.abc import Sequence
from pathlib import Path

Point = tuple[float, float, float]
Flat = tuple[float, float]
UP: Point = (0, 0, 1)


class Step:
    """The entities of one file. Each method adds some, and returns the name of the last, such as "#12"."""

    def __init__(self, inches: bool = False) -> None:
        self.names: dict[str, str] = {}
        self.styles: list[str] = []
        self.uses = 0
        length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
        if inches:
            size = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})")
            powers = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(f"(CONVERSION_BASED_UNIT('INCH',{size}) LENGTH_UNIT() NAMED_UNIT({powers}))")
        angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        self.space = self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))"
            " REPRESENTATION_CONTEXT('',''))"
        )
        self.application = self.add("APPLICATION_CONTEXT('automotive design')")

    def add(self, entity: str) -> str:
        return self.names.setdefault(entity, f"#{len(self.names) + 1}")

    def text(self) -> str:
        if self.styles:
            styles = ",".join(self.styles)
            self.add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styles}),{self.space})")
        entities = "".join(f"{name}={entity};\n" for entity, name in self.names.items())
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
            f"FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{entities}ENDSEC;\nEND-ISO-10303-21;\n"
        )

    def triple(self, kind: str, values: Sequence[float]) -> str:
        return self.add(f"{kind}('',({','.join(real(value) for value in values)}))")

    def frame(self, origin: Point = (0, 0, 0), axis: Point = UP, side: Point = (1, 0, 0)) -> str:
        return self.add(
            f"AXIS2_PLACEMENT_3D('',{self.triple('CARTESIAN_POINT', origin)},"
            f"{self.triple('DIRECTION', axis)},{self.triple('DIRECTION', side)})"
        )

    def edge(self, start: Point, end: Point, center: Flat | None = None) -> str:
        """A line, or an arc that runs counter-clockwise about a centre."""
        points = [self.triple("CARTESIAN_POINT", point) for point in (start, end)]
        if center:
            curve = f"CIRCLE('',{self.frame((*center, start[2]))},{real(math.dist(center, start[:2]))})"
        else:
            way = self.triple("DIRECTION", [b - a for a, b in zip(start, end)])
            curve = "LINE('',%s,%s)" % (points[0], self.add(f"VECTOR('',{way},1.)"))
        ends = ",".join(self.add(f"VERTEX_POINT('',{point})") for point in points)
        return self.add(f"EDGE_CURVE('',{ends},{self.add(curve)},.T.)")

    def circle(self, center: Flat, radius: float, z: float) -> str:
        start = (center[0] + radius, center[1], z)
        return self.edge(start, start, center)

    def face(self, surface: str, outwards: bool, *loops: Sequence[tuple[str, bool]]) -> str:
        bounds = []
        for loop in loops:
            edges = ",".join(
                self.add(f"ORIENTED_EDGE('',*,*,{edge},{truth(forwards)})") for edge, forwards in loop
            )
            bounds.append(self.add("FACE_BOUND('',%s,.T.)" % self.add(f"EDGE_LOOP('',({edges}))")))
        return self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{self.add(surface)},{truth(outwards)})")

    def band(self, center: Flat, start: Flat, end: Flat) -> str:
        """What a line from one (radius, z) to another sweeps. The solid is on its left."""
        (r, z), (next_r, next_z) = start, end
        if z == next_z:
            surface, outwards = f"PLANE('',{self.frame((*center, z))})", next_r < r
        elif r == next_r:
            surface, outwards = f"CYLINDRICAL_SURFACE('',{self.frame((*center, z))},{real(r)})", next_z > z
        else:
            slope = (next_r - r) / (next_z - z)
            frame = self.frame((*center, z), (0, 0, math.copysign(1, slope)))
            surface, outwards = (
                f"CONICAL_SURFACE('',{frame},{real(r)},{real(math.atan(abs(slope)))})",
                next_z > z,
            )
        rims = [[(self.circle(center, *rim), rim is start)] for rim in (start, end) if rim[0] > 0]
        return self.face(surface, outwards, *rims)

    def turned(self, *profile: Flat) -> list[str]:
        """The faces of a counter-clockwise outline of (radius, z), turned about z."""
        lines = zip(profile, [*profile[1:], profile[0]])
        return [self.band((0, 0), start, end) for start, end in lines if start[0] or end[0]]

    def plate(
        self, height: float, corners: Sequence[Flat], arcs: dict[int, Flat], holes: Sequence[Point]
    ) -> list[str]:
        """The faces of a counter-clockwise outline. Round sides have centres; a hole is x, y, radius."""
        faces: list[str] = []
        below: list[tuple[str, bool]] = []
        above: list[tuple[str, bool]] = []
        for i, (a, b) in enumerate(zip(corners, [*corners[1:], corners[0]])):
            low, high = (self.edge((*a, z), (*b, z), arcs.get(i)) for z in (0, height))
            rise, next_rise = (self.edge((*corner, 0), (*corner, height)) for corner in (a, b))
            if i in arcs:
                surface = f"CYLINDRICAL_SURFACE('',{self.frame((*arcs[i], 0))},{real(math.dist(a, arcs[i]))})"
            else:
                surface = f"PLANE('',{self.frame((*a, 0), (b[1] - a[1], a[0] - b[0], 0), UP)})"
            faces.append(
                self.face(surface, True, [(low, True), (next_rise, True), (high, False), (rise, False)])
            )
            below.insert(0, (low, False))
            above.append((high, True))
        for z, outline in ((0, below), (height, above)):
            rims = [[(self.circle((x, y), radius, z), z == 0)] for x, y, radius in holes]
            faces.append(self.face(f"PLANE('',{self.frame((0, 0, z))})", z > 0, outline, *rims))
        return faces + [self.band((x, y), (radius, height), (radius, 0)) for x, y, radius in holes]

    def paint(self, item: str, color: Point) -> None:
        """A solid or a face, in sRGB."""
        style = self.add(f"COLOUR_RGB('',{','.join(real(channel) for channel in color)})")
        for layer in (
            "FILL_AREA_STYLE_COLOUR('',%s)",
            "FILL_AREA_STYLE('',(%s))",
            "SURFACE_STYLE_FILL_AREA(%s)",
            "SURFACE_SIDE_STYLE('',(%s))",
            "SURFACE_STYLE_USAGE(.BOTH.,%s)",
            "PRESENTATION_STYLE_ASSIGNMENT((%s))",
        ):
            style = self.add(layer % style)
        self.styles.append(self.add(f"STYLED_ITEM('',({style}),{item})"))

    def product(self, name: str, shape: str) -> tuple[str, str]:
        """Its definition, and its shape."""
        field = self.add(f"PRODUCT_CONTEXT('',{self.application},'mechanical')")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{self.application},'design')")
        version = self.add(
            "PRODUCT_DEFINITION_FORMATION('','',%s)" % self.add(f"PRODUCT('{name}','{name}','',({field}))")
        )
        definition, shape = self.add(f"PRODUCT_DEFINITION('design','',{version},{stage})"), self.add(shape)
        self.add(
            "SHAPE_DEFINITION_REPRESENTATION(%s,%s)"
            % (self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})"), shape)
        )
        return definition, shape

    def part(self, name: str, faces: Sequence[str], color: Point | None = None) -> tuple[str, str]:
        solid = self.add("MANIFOLD_SOLID_BREP('',%s)" % self.add(f"CLOSED_SHELL('',({','.join(faces)}))"))
        if color:
            self.paint(solid, color)
        return self.product(
            name, f"ADVANCED_BREP_SHAPE_REPRESENTATION('{name}',({self.frame()},{solid}),{self.space})"
        )

    def assembly(self, name: str, uses: Sequence[tuple[tuple[str, str], str]]) -> tuple[str, str]:
        """Each use is a product, and the frame that it is put in."""
        frames = ",".join(dict.fromkeys([self.frame(), *(frame for _, frame in uses)]))
        whole, whole_shape = self.product(name, f"SHAPE_REPRESENTATION('{name}',({frames}),{self.space})")
        for (definition, shape), frame in uses:
            self.uses += 1
            use = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{self.uses}','','',{whole},{definition},$)")
            move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{self.frame()},{frame})")
            link = self.add(
                f"(REPRESENTATION_RELATIONSHIP('','',{shape},{whole_shape}) "
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) "
                "SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            placement = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{use})")
            self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{placement})")
        return whole, whole_shape


def real(value: float) -> str:
    return f"{value + 0.0:.12f}".rstrip("0")


def truth(value: bool) -> str:
    return ".T." if value else ".F."


def pulley_block() -> str:
    step = Step()
    blue, steel, brass = (0.2, 0.42, 0.72), (0.72, 0.74, 0.77), (0.85, 0.68, 0.3)
    feet = [(x, y) for x in (-42, 42) for y in (-22, 22)]
    base = step.part(
        "base",
        step.plate(
            8,
            [(-42, -32), (42, -32), (52, -22), (52, 22), (42, 32), (-42, 32), (-52, 22), (-52, -22)],
            {1: feet[2], 3: feet[3], 5: feet[1], 7: feet[0]},
            [(x, y, 3.2) for x, y in feet],
        ),
        (0.3, 0.33, 0.38),
    )
    cheek = step.part(
        "cheek",
        step.plate(
            7, [(-28, 0), (28, 0), (12, 45), (-12, 45)], {2: (0, 40)}, [(0, 40, 5), (-12, 11, 5), (12, 11, 5)]
        ),
        blue,
    )
    screw = step.part(
        "screw",
        step.turned(
            (0, -14),
            (2.3, -14),
            (3, -13.3),
            (3, 0),
            (5.5, 0),
            (5.5, 4),
            (4.7, 4.8),
            (2.4, 4.8),
            (2.4, 1.5),
            (0, 1.5),
        ),
        steel,
    )
    axle = step.part(
        "axle", step.turned((0, -30), (4, -30), (5, -29), (5, 20), (9, 20), (9, 23), (8, 24), (0, 24)), steel
    )
    collar = step.part("collar", step.turned((5, 0), (9, 0), (9, 5), (8, 6), (5, 6)), (0.16, 0.16, 0.17))
    bush = step.part("bush", step.turned((5, 0), (7.5, 0), (7.5, 9), (11, 9), (11, 12), (5, 12)), brass)
    side = [(7.5, 10), (13, 10), (15, 3), (23, 3), (25, 8), (31, 8), (31, 6), (26.5, 1.5)]
    sheave = step.part(
        "sheave", step.turned(*[(r, -z) for r, z in side], *reversed(side)), (0.93, 0.45, 0.12)
    )
    front: Point = (0, -1, 0)
    back: Point = (0, 1, 0)
    wheel = step.assembly(
        "wheel",
        [(sheave, step.frame()), (bush, step.frame((0, 0, 1))), (bush, step.frame((0, 0, -1), (0, 0, -1)))],
    )
    step.assembly(
        "pulley block",
        [
            (base, step.frame()),
            (cheek, step.frame((0, -13, 8), front)),
            (cheek, step.frame((0, 20, 8), front)),
            (wheel, step.frame((0, 0, 48), front)),
            (axle, step.frame((0, 0, 48), front)),
            (collar, step.frame((0, 20, 48), back)),
            *[(screw, step.frame((x, y, 8))) for x, y in feet],
        ],
    )
    return step.text()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1]).write_text(pulley_block())
