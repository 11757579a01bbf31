#include "formats/models/up_habits.hpp"

#include <string>

#include "base/files.hpp"

namespace glint {
namespace {

struct WriterMark {
  std::string_view format, mark;
  UpHabit habit;
};

constexpr WriterMark writer_marks[] = {
    {".obj", "# blender", UpHabit::mostly_y},
    {".obj", "3ds max wavefront", UpHabit::mostly_y},
    {".obj", "this file uses centimeters", UpHabit::mostly_y},  // Maya
    {".obj", "exported from sketchup", UpHabit::mostly_y},
    {".obj", "cinema 4d", UpHabit::mostly_y},
    {".obj", "magicavoxel", UpHabit::mostly_y},
    {".obj", "blockbench", UpHabit::mostly_y},
    {".obj", "zbrush", UpHabit::mostly_y},
    {".obj", "houdini", UpHabit::mostly_y},
    {".obj", "freecad", UpHabit::mostly_z},
    {".obj", "openscad", UpHabit::mostly_z},
    {".obj", "tinkercad", UpHabit::mostly_z},
    {".ply", "created by blender", UpHabit::mostly_z},
    {".ply", "created in blender", UpHabit::mostly_z},
    {".ply", "vertical axis: z", UpHabit::mostly_z},  // Nerfstudio
    {".ply", "vertical axis: y", UpHabit::mostly_y},
};

}  // namespace

UpHabit up_habit_of_writer(std::string_view bytes, std::string_view format) {
  for (const std::string_view engineers : {".stl", ".step", ".stp", ".iges", ".igs"}) {
    if (format == engineers) return UpHabit::printing;
  }
  std::string start = lowercase(bytes.substr(0, 1024));
  std::erase(start, '\0');  // Of UTF-16.
  for (const WriterMark& writer : writer_marks) {
    if (writer.format == format && start.substr(0, 256).find(writer.mark) != std::string::npos)
      return writer.habit;
  }
  return UpHabit::unknown;
}

}  // namespace glint
