"""glTF files for the tests."""
import base64
import json
import struct


def waving_flag():
    """A triangle with a morph target, two animations and a variant."""
    lists = [("VEC3", [0, 0, 0, 2, 1, 0, 0, 2, 0]), ("VEC3", [0, 0, 0, 0, 1, 1, 0, 0, 0]),
             ("SCALAR", [0, 0.5]), ("SCALAR", [-1, 1]), ("SCALAR", [0, 1]), ("VEC3", [0, 0, 0, 0, 3, 0])]
    data, views, accessors = b"", [], []
    for kind, values in lists:
        accessors.append({"bufferView": len(views), "componentType": 5126, "type": kind,
                          "count": len(values) // (3 if kind == "VEC3" else 1)})
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": 4 * len(values)})
        data += struct.pack(f"<{len(values)}f", *values)

    def animation(name, path, times):
        return {"name": name, "samplers": [{"input": times, "output": times + 1}],
                "channels": [{"sampler": 0, "target": {"node": 0, "path": path}}]}

    return json.dumps({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "bufferViews": views, "accessors": accessors,
        "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}],
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "red"}]}},
        "meshes": [{"primitives": [{
            "attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}],
            "extensions": {"KHR_materials_variants": {"mappings": [{"material": 0, "variants": [0]}]}}}]}],
        "animations": [animation("wave", "weights", 2), animation("hoist", "translation", 4)]})
