#include "formats/pbrt/context.hpp"

#include "base/fail.hpp"

namespace glint::pbrt {

void Context::warn(const Place& place, const std::string& cause) {
  constexpr std::size_t most_named = 5;
  Repeats& repeats = warnings_[cause];
  if (repeats.more > 0) {
    ++repeats.more;
  } else if (const auto [text, is_new] = repeats.places.insert(place.text());
             repeats.places.size() > most_named) {
    repeats.more = 1;
    repeats.next = place;
  } else if (is_new) {
    file.warn(*text + ": " + cause);
  }
}

void Context::warn_of_unread(const Statement& statement) {
  for (const Parameter& parameter : statement.parameters) {
    if (!parameter.is_read)
      warn(parameter.place, fmt::format("the parameter {} is left out", quoted_word(parameter.name)));
  }
}

void Context::finish() {
  for (const auto& [cause, repeats] : warnings_) {
    if (repeats.more == 0) continue;
    file.warn(fmt::format("{}: {}{}", repeats.next.text(), cause,
                          repeats.more > 1 ? fmt::format(" (and {} times more)", repeats.more - 1) : ""));
  }
  Model unused;
  images.decode(unused);
}

FileGate::Found Context::find_file(const Place& place, const std::string& name, std::string_view what) const {
  for (const std::filesystem::path& from : {file.path, std::filesystem::path(*place.file)}) {
    if (auto found = file.gate.find(name, from.parent_path(), FileGate::Kind::data)) return std::move(*found);
  }
  place.fail(FileGate::not_found(what, name));
}

std::shared_ptr<const Bitmap> Context::image(const Parameter& name, bool now) {
  auto bitmap = images.from_file(name.word(), file.path.parent_path(), [&] { return name.place.text(); });
  if (Model unused; now) images.decode(unused);
  return bitmap;
}

void Context::count_triangles(const Place& place, double more) {
  triangles_ += more;
  if (triangles_ > limits::triangles)
    place.fail(
        fmt::format("with this, the scene stores more than the limit of {} triangles", limits::triangles));
}

void Context::update(Definition& definition, std::string_view what, const std::function<void()>& make) {
  constexpr int deepest = 64;
  const Statement& statement = definition.statement;
  if (!definition.is_defined)
    statement.place.fail(fmt::format("there is no {} {}", what, quoted_word(statement.words[0])));
  if (definition.is_being_made) statement.place.fail(fmt::format("this {} is made of itself", what));
  if (!definition.made_at || (definition.dependence.space && definition.made_at != placement)) {
    if (++nesting_ > deepest)
      statement.place.fail(fmt::format("textures and materials are nested more than {} deep", deepest));
    const Dependence outer = std::exchange(dependence, {});
    definition.is_being_made = true;
    try {
      make();
    } catch (const Error& error) {
      // The palette and the grids know no places.
      if (std::string_view(error.what()).find(": ") != std::string_view::npos) throw;
      statement.place.fail(error.what());
    }
    if (!definition.made_at) warn_of_unread(statement);
    definition.is_being_made = false;
    definition.made_at = placement;
    definition.dependence = std::exchange(dependence, outer);
    --nesting_;
  }
  dependence = {dependence.uv || definition.dependence.uv, dependence.space || definition.dependence.space};
}

}  // namespace glint::pbrt
