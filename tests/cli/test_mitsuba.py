"""What a Mitsuba scene means, against closed forms."""
import math

from mitsuba_scenes import (
    SQUARE,
    MitsubaTest,
    element,
    glow,
    plugin,
    seen_from,
    sensor,
    serialized,
    to_world,
    vol,
)

RECTANGLE = plugin("shape", "rectangle")
SUN = plugin("emitter", "directional", direction=[0, 0, -1], irradiance=math.pi)
SKY = plugin("emitter", "constant")
VOLPATH = plugin("integrator", "volpath")
RED, GREEN, BLUE, WHITE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)
FLAG = b"P6\n2 2\n255\n" + bytes(255 * level for level in RED + GREEN + BLUE + WHITE)
GLOWING_FLAG = glow(plugin("texture", "bitmap", name="radiance", filename="flag.ppm", filter_type="nearest"))
SQUARE_OBJ = "".join(f"v {x} {y} {z}\n" for x, y, z in SQUARE)


def ply(vertex_properties, vertex_values, face_properties=(), face_values=("",)):
    lines = [
        "ply",
        "format ascii 1.0",
        "element vertex 4",
        *(f"property float {axis}" for axis in "xyz"),
        *(f"property {name}" for name in vertex_properties),
        f"element face {len(face_values)}",
        "property list uchar int vertex_indices",
        *(f"property {name}" for name in face_properties),
        "end_header",
    ]
    lines += [f"{x} {y} {z} {more}" for (x, y, z), more in zip(SQUARE, vertex_values)]
    faces = ["4 0 1 2 3"] if len(face_values) == 1 else ["3 0 1 2", "3 0 2 3"]
    return "\n".join(lines + [f"{face} {more}" for face, more in zip(faces, face_values)]) + "\n"


class Light(MitsubaTest):
    def test_units(self):
        narrow = sensor(kind="perspective", fov=0.1)
        above = seen_from("0,0,2")
        for emitter, irradiance in (
            (plugin("emitter", "point", position=[0, 0, 2], intensity=8.0), 2),
            (plugin("emitter", "spot", above, intensity=12.0), 3),
            (plugin("emitter", "directional", direction=[0, 3, -4], irradiance=5.0), 4),
            (plugin("emitter", "projector", above, scale=4.0), math.pi),
        ):
            self.assertAlmostEqual(
                self.mean(narrow, RECTANGLE, emitter), 0.5 * irradiance / math.pi, 3, emitter
            )

    def test_depth_counts_the_stretches_of_a_path(self):
        room = plugin("shape", "sphere", glow(), plugin("bsdf", "diffuse"), radius=9.0, flip_normals=True)
        for integrator, light in (
            (plugin("integrator", "path", max_depth=1), 1),
            (plugin("integrator", "direct"), 1.5),
            (plugin("integrator", "moment", plugin("integrator", "path", max_depth=3)), 1.75),
            (plugin("integrator", "path", max_depth=-1), 2),
        ):
            self.assertAlmostEqual(self.mean(sensor(samples=256), integrator, room), light, delta=0.04)

    def test_only_the_front_reflects_and_glows(self):
        two_sided = plugin("bsdf", "twosided", plugin("bsdf", "diffuse"))
        for children, flipped, light in (
            ((), False, 0.5),
            ((), True, 0),
            ((two_sided,), True, 0.5),
            ((glow(),), False, 1),
            ((glow(), two_sided), True, 0.5),
        ):
            shape = plugin("shape", "rectangle", *children, flip_normals=flipped)
            self.assertAlmostEqual(self.mean(sensor(), SUN, shape), light, 3, shape)

    def test_a_mirror_turns_a_mesh_that_has_no_normals(self):
        mirror = to_world(element("scale", x=-1))
        for faces, transform, light in (
            ("f 1 2 3 4", "", 1),
            ("f 1 2 3 4", mirror, 0),
            ("vn 0 0 1\nf 1//1 2//1 3//1 4//1", mirror, 1),
            ("vn 0 0 1\nf 4//1 3//1 2//1 1//1", "", 1),
        ):
            shape = plugin(
                "shape", "obj", glow(), transform, filename=self.write("a.obj", SQUARE_OBJ + faces)
            )
            self.assertAlmostEqual(self.mean(sensor(), shape), light, 3, faces)

    def test_materials_head_on(self):
        black, pane = plugin("bsdf", "diffuse", reflectance=0.0), dict(int_ior=3.0, ext_ior=2.0)
        for bsdf, light in (
            (plugin("bsdf", "conductor", eta=2.0, k=3.0), 10 / 18),
            (plugin("bsdf", "conductor", specular_reflectance=0.7), 0.7),
            (plugin("bsdf", "plastic", diffuse_reflectance=0.0, **pane), 0.04),
            (plugin("bsdf", "thindielectric", specular_reflectance=0.0, **pane), 0.96 / 1.04),
            (plugin("bsdf", "mask", black, opacity=0.25), 0.75),
            (plugin("bsdf", "blendbsdf", black, plugin("bsdf", "conductor"), weight=0.25), 0.25),
            (plugin("bsdf", "null"), 1),
        ):
            self.assertAlmostEqual(
                self.mean(sensor(samples=256), SKY, plugin("shape", "rectangle", bsdf)),
                light,
                delta=0.015,
                msg=bsdf,
            )

    def test_media_dim_by_beers_law(self):
        grid = plugin(
            "volume",
            "gridvolume",
            to_world(element("scale", value=2), element("translate", value=-1)),
            name="sigma_t",
            filename=self.write("a.vol", vol((1, 1, 2), [0.1, 0.3])),
        )
        cell = plugin(
            "volume", "constvolume", to_world(element("translate", z=-0.5)), name="sigma_t", value=0.5
        )
        for medium, light in (
            (
                plugin("medium", "homogeneous", name="interior", sigma_t=0.2, albedo=0.0, scale=3.0),
                math.exp(-1.2),
            ),
            (plugin("medium", "heterogeneous", grid, name="interior", albedo=0.0), math.exp(-0.4)),
            (plugin("medium", "heterogeneous", cell, name="interior", albedo=0.0), (3 + math.exp(-0.5)) / 4),
        ):
            box = plugin("shape", "cube", plugin("bsdf", "null"), medium)
            self.assertAlmostEqual(
                self.mean(sensor(samples=256), VOLPATH, SKY, box), light, delta=0.015, msg=medium
            )
        # Each of a thin skin's two crossings passes (1 - F) / (1 + F).
        skin = plugin("bsdf", "thindielectric", int_ior=1.5, ext_ior=1.0, specular_reflectance=0.0)
        ink = plugin("medium", "homogeneous", name="interior", sigma_t=0.5, albedo=0.0)
        self.assertAlmostEqual(
            self.mean(sensor(samples=256), VOLPATH, SKY, plugin("shape", "cube", skin, ink)),
            math.exp(-1) * (0.96 / 1.04) ** 2,
            delta=0.015,
        )
        fog = plugin("medium", "homogeneous", sigma_t=0.2, albedo=0.0)
        in_fog = sensor(seen_from("0,0,5"), fog, samples=256)
        self.assertAlmostEqual(
            self.mean(in_fog, VOLPATH, plugin("shape", "rectangle", glow())), math.exp(-1), delta=0.015
        )

    def test_an_even_spectrum_has_its_value_as_luminance(self):
        even = element("spectrum", name="radiance", value="300:2, 900:2")
        for spectrum in (even, plugin("spectrum", "regular", name="radiance", values="2, 2")):
            red, green, blue = self.render(sensor(), plugin("emitter", "constant", spectrum))[0][0]
            self.assertAlmostEqual(0.2126 * red + 0.7152 * green + 0.0722 * blue, 2, 2)


class Shapes(MitsubaTest):
    def setUp(self):
        super().setUp()
        self.write("flag.ppm", FLAG)

    def quarters(self, shape, *view):
        """Top left, top right, bottom left, bottom right."""
        rows = self.render(sensor(*view, size=(8, 8)), shape)
        return [tuple(round(level, 3) for level in rows[y][x]) for y in (2, 5) for x in (2, 5)]

    def test_texture_coordinates_of_the_analytic_shapes(self):
        # The image's first row is at v = 0.
        self.assertEqual(self.quarters(plugin("shape", "rectangle", GLOWING_FLAG)), [BLUE, WHITE, RED, GREEN])
        self.assertEqual(self.quarters(plugin("shape", "cube", GLOWING_FLAG)), [GREEN, WHITE, RED, BLUE])
        # From +x, +y is to the right, and there u is just above 0.
        side = seen_from("5,0,0", up="0,0,1")
        self.assertEqual(
            self.quarters(plugin("shape", "sphere", GLOWING_FLAG), side), [GREEN, RED, WHITE, BLUE]
        )
        self.assertEqual(
            self.quarters(plugin("shape", "cylinder", GLOWING_FLAG, p0=[0, 0, -1]), side),
            [WHITE, BLUE, GREEN, RED],
        )
        for radius, colors in ((2, [RED, RED, BLUE, BLUE]), (0.708, [GREEN, GREEN, WHITE, WHITE])):
            disk = plugin("shape", "disk", GLOWING_FLAG, to_world(element("scale", value=radius)))
            self.assertEqual(self.quarters(disk), colors)

    def test_all_kinds_of_mesh_agree_with_the_rectangle(self):
        uvs = [((x + 1) / 2, (y + 1) / 2) for x, y, _ in SQUARE]
        both = [(SQUARE, [], [(0, 1, 2)]), (SQUARE, uvs, [(0, 1, 2), (0, 2, 3)])]
        obj = (
            SQUARE_OBJ + "".join(f"vt {u} {1 - v}\n" for u, v in uvs) + "mtllib gone.mtl\nf 1/1 2/2 3/3 4/4\n"
        )
        for kind, content, more in (
            ("obj", obj, {}),
            ("ply", ply(["float u", "float v"], [f"{u} {v}" for u, v in uvs]), {}),
            ("serialized", serialized(both), {"shape_index": 1}),
            ("serialized", serialized(both[::-1], 3, "d"), {}),
        ):
            shape = plugin("shape", kind, GLOWING_FLAG, filename=self.write("mesh", content), **more)
            self.assertEqual(self.quarters(shape), [BLUE, WHITE, RED, GREEN], kind)

    def test_mesh_attributes(self):
        self.write(
            "a.ply",
            ply(["uchar red", "uchar green", "uchar blue"], ["0 128 0"] * 4, ["float heat_0"], ["3", "1"]),
        )
        for attribute, light in (("vertex_color", 0.2159), ("face_heat", 2)):
            texture = plugin(
                "texture", "mesh_attribute", element("string", name="name", value=attribute), name="radiance"
            )
            shape = plugin("shape", "ply", glow(texture), filename="a.ply")
            self.assertAlmostEqual(self.mean(sensor(samples=64), shape), light, delta=0.01 * light)

    def test_a_checkerboard_of_numbers_is_the_other_way_round(self):
        def board(name):
            return plugin("texture", "checkerboard", name=name, color0=1.0, color1=0.0)

        black, white = (plugin("bsdf", "diffuse", reflectance=level) for level in (0.0, 1.0))
        for bsdf, greys in (
            (plugin("bsdf", "diffuse", board("reflectance")), [0, 1, 1, 0]),
            (plugin("bsdf", "blendbsdf", board("weight"), black, white), [1, 0, 0, 1]),
        ):
            self.assertEqual(
                self.quarters(SUN + plugin("shape", "rectangle", bsdf)), [(grey,) * 3 for grey in greys]
            )

    def test_instances_and_the_order_of_steps(self):
        steps = (
            element("scale", value=0.5),
            element("translate", x=0.5, y=0.5),
            element("rotate", z=1, angle=90),
        )
        matrix = element("matrix", value="0 -0.5 0 -0.5  0.5 0 0 0.5  0 0 0.5 0  0 0 0 1")
        group = plugin("shape", "shapegroup", plugin("shape", "rectangle", to_world(*steps[:2])), id="group")
        lit = [[(0.5,) * 3, (0,) * 3], [(0,) * 3] * 2]
        for shapes in (
            plugin("shape", "rectangle", to_world(*steps)),
            plugin("shape", "rectangle", to_world(matrix)),
            plugin("shape", "instance", element("ref", id="group"), to_world(steps[2])) + group,
        ):
            self.assert_same(self.render(sensor(size=(2, 2)), SUN, shapes), lit)

    def test_curves_and_distance_grids_cover_their_outlines(self):
        black = plugin("bsdf", "diffuse", reflectance=0.0)
        self.write(
            "a.txt", "\n".join("".join(f"{x} {y} 0 0.1\n" for x in (-6, -2, 2, 6)) for y in (-0.5, 0.5))
        )
        for kind in ("linearcurve", "bsplinecurve"):
            self.assertAlmostEqual(
                self.mean(sensor(samples=256), SKY, plugin("shape", kind, black, filename="a.txt")),
                0.8,
                delta=0.01,
            )
        places = [step / 15 - 0.5 for step in range(16)]
        self.write(
            "a.vol",
            vol((16,) * 3, [math.hypot(x, y, z) - 0.4 for z in places for y in places for x in places]),
        )
        ball = plugin(
            "shape",
            "sdfgrid",
            glow(),
            to_world(element("translate", value=-0.5), element("scale", value=2)),
            filename="a.vol",
        )
        self.assertAlmostEqual(self.mean(sensor(samples=256), ball, options=()), math.pi * 0.16, delta=0.015)

    def test_what_moves_is_blurred_while_the_shutter_is_open(self):
        keys = [element("transform", element("translate", x=x), time=time) for time, x in ((0, 0), (4, 4))]
        shape = plugin("shape", "rectangle", glow(), element("animation", *keys, name="to_world"))
        for close, light in ((1.0, 0.5), (2.0, 0.25)):
            self.assertAlmostEqual(
                self.mean(sensor(samples=256, shutter_open=1.0, shutter_close=close), shape),
                light,
                delta=0.02,
            )


class Sensors(MitsubaTest):
    def test_each_axis_of_the_field_of_view(self):
        # The window is 8 by 6 where the square of 2 by 2 lies.
        for axis, extent in (("x", 8), ("y", 6), ("diagonal", 10), ("smaller", 6), ("larger", 8)):
            camera = sensor(
                kind="perspective", size=(8, 6), fov_axis=axis, fov=math.degrees(2 * math.atan(extent / 10))
            )
            self.assertAlmostEqual(self.mean(camera, plugin("shape", "rectangle", glow())), 4 / 48, 3, axis)
        camera = sensor(kind="perspective", size=(8, 6), focal_length=f"{math.hypot(36, 24) / 2}mm")
        self.assertAlmostEqual(self.mean(camera, plugin("shape", "rectangle", glow())), 4 / 48, 3)

    def test_a_crop_is_a_part_of_the_whole(self):
        self.write("flag.ppm", FLAG)
        flag = plugin("shape", "rectangle", GLOWING_FLAG)
        crop = dict(crop_offset_x=1, crop_offset_y=2, crop_width=3, crop_height=1)
        self.assert_same(self.render(sensor(film=crop), flag), [self.render(sensor(), flag)[2][1:]])

    def test_the_old_versions_say_the_same_in_other_words(self):
        old = """<sensor type="orthographic">
            <transform name="toWorld"><lookAt origin="0, 0, 5" target="0, 0, 0" up="0, 1, 0"/></transform>
            <sampler type="ldsampler"><integer name="sampleCount" value="4"/></sampler>
            <film type="ldrfilm"><integer name="width" value="2"/><integer name="height" value="2"/>
              <boolean name="banner" value="false"/><rfilter type="box"/></film></sensor>
          <shape type="rectangle"><bsdf type="diffuse"><texture type="checkerboard" name="diffuseReflectance">
            <srgb name="color0" value="#ff8000"/><spectrum name="color1" value="0.1, 0.2, 0.3"/>
            <float name="uoffset" value="0.5"/></texture></bsdf></shape>"""
        even, odd = (1, 0.2159, 0), (0.1, 0.2, 0.3)
        self.assert_same(self.render(old, SUN, version="0.5.0"), [[even, odd], [odd, even]], 1e-3)

    def test_the_old_versions_read_the_materials_of_an_obj_file(self):
        self.write("a.mtl", "newmtl Left\nKd 1 1 1\nnewmtl Right\nKd 0 0.25 0\nKs 0 0 0\n")
        self.write("a.obj", "mtllib a.mtl\n" + SQUARE_OBJ + "usemtl Left\nf 1 3 4\nusemtl Right\nf 1 2 3\n")
        shape = plugin(
            "shape", "obj", plugin("bsdf", "diffuse", name="Left", reflectance=0.75), filename="a.obj"
        )
        rows = self.render(sensor(), SUN, shape, version="0.6.0", options=())
        self.assert_same([[rows[0][0], rows[3][3]]], [[(0.75,) * 3, (0, 0.25, 0)]], 1e-3)
