"""What glint says about a picture that is black or empty."""
from harness import GlintTest, ball_scene

CAMERA = ball_scene()["camera"]
BALL = ball_scene()["objects"][0]
MISTAKES = {
    "looks away": {"camera": {"eye": [0, 0, 5], "look": [0, 0, 1]}},
    "camera is inside": {"objects": [{**BALL, "radius": 9}]},
    '"far"': {"camera": {**CAMERA, "far": 2}},
    "depth_cue": {"depth_cue": {"near": 0, "far": 1}},
    "focal_length": {"camera": {"eye": [0, 0, 5], "look": [0, 0, -1], "height": 2, "focal_length": 50}},
    "no lights": {"lights": []},
    "move it out": {"lights": [{"type": "point", "position": [0, 0, 0]}]},
    "is behind": {"lights": [{"type": "point", "position": [0, 0, -1.5]}]},
    "faces away": {"lights": [{"type": "spot", "position": [0, 0, 5], "direction": [0, 0, 1], "cutoff": 30}]},
    "attenuated": {"lights": [{"type": "point", "position": [0, 0, 900], "attenuation": [0, 0, 1]}]},
    "no colour": {"materials": [{"name": "red"}]},
    "0 to 255": {"materials": [{"name": "red", "kd": [200, 40, 30]}]},
    "radians": {"camera": {**CAMERA, "fov": 0.7}},
}


class HintTest(GlintTest):
    def test_each_mistake_gets_a_hint_that_is_no_warning(self):
        for phrase, changes in MISTAKES.items():
            with self.subTest(phrase):
                self.write("a.json", ball_scene(background=0, **changes))
                hints = [line for line in self.glint("a.json", "--strict").stderr.splitlines()
                         if line.startswith("hint:")]
                self.assertIn(phrase, "".join(hints))

    def test_good_pictures_get_none(self):
        for changes in ({}, {"lights": [], "materials": [{"name": "red", "ke": 5}], "background": 0},
                        {"camera": {"eye": [0, 0, 500], "look_at": [0, 0, 0], "fov": 0.4}}):
            self.write("a.json", ball_scene(**changes))
            self.assertNotIn("hint", self.glint("a.json").stderr)
