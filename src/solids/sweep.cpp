#include "solids/sweep.hpp"

namespace glint {
namespace {

/// The face of an implicit solid that is not on its box.
constexpr std::uint32_t zero_face = 6;
/// Along a line that grazes them, flush faces are up to this many times as far apart.
constexpr double most_grazing = 1000;

/// Which of a leaf's pieces has the face. A cone is followed by those caps that it has.
template <typename Form>
std::uint32_t piece_with(const Form& form, const Solid::Leaf& leaf, std::uint32_t face) {
  if constexpr (std::is_same_v<Form, Cone>) {
    if (face == 1 && form.base_radius > 0) return leaf.first_piece + 1;
    if (face == 2 && form.apex_radius > 0) return leaf.first_piece + leaf.pieces - 1;
  }
  return leaf.first_piece;
}

}  // namespace

void Sweep::begin(const Solid& solid, const Line& line, double start, double end) {
  solid_ = &solid;
  line_ = line;
  probe_ = BoxProbe(line, start);
  end_ = end;
  for (const std::uint32_t node : scored_) scores_[node] = 0;
  if (scores_.size() < solid.nodes.size()) scores_.resize(solid.nodes.size());
  events_.clear();
  toggled_.clear();
  scored_.clear();
  flips_.clear();
  searches_.clear();
  paused_.clear();
  if (const double t = probe_.entry(solid.tree.nodes[0].box); t <= end) open_box(0, t);
}

std::optional<SolidCrossing> Sweep::next() {
  for (;;) {
    for (const int search : paused_) search_on(search);
    paused_.clear();
    if (events_.empty() || events_.back().t > end_) return std::nullopt;
    const std::size_t earlier = flips_.size();
    Event first;
    if (!take_event(first)) continue;

    const bool enters = inside(0);
    Vec3 normal = normal_at(first);
    const double approach =
        std::max(std::abs(dot(normal, line_.direction)), length(line_.direction) / most_grazing);
    const double window = Solid::flush * solid_->leaves[first.index].size / approach + 0x1p-40 * first.t;
    std::size_t since = earlier;
    while (since > 0 && flips_[since - 1].cause.t >= first.t - window) --since;
    double t = first.t;
    while (!events_.empty() && events_.back().t <= first.t + window) {
      Event event = events_.back();
      // However thin a leaf is, it keeps both its faces.
      if (event.kind == Event::Kind::crossing && flipped(solid_->leaves[event.index].node, earlier)) break;
      if (take_event(event)) t = event.t;
    }
    if (inside(0) != enters) continue;

    const Event& shown = face_to_show(first, since);
    if (shown.index != first.index) normal = normal_at(shown);
    const Solid::Leaf& leaf = solid_->leaves[shown.index];
    return SolidCrossing{t,
                         &leaf,
                         shown.piece,
                         shown.face,
                         (dot(normal, line_.direction) < 0) == enters ? normal : -normal,
                         leaf.bare ? &leaf_cut_by(leaf, since) : &leaf};
  }
}

void Sweep::add(const Event& event) {
  std::size_t place = events_.size();
  events_.push_back(event);
  for (; place > 0 && events_[place - 1].t <= event.t; --place) events_[place] = events_[place - 1];
  events_[place] = event;
}

bool Sweep::take_event(Event& event) {
  event = events_.back();
  events_.pop_back();
  if (event.kind == Event::Kind::box) {
    open_box(event.index, event.t);
    return false;
  }
  const bool before = inside(0);
  toggle(event);
  if (event.search >= 0 && event.kind == Event::Kind::unseen) search_on(event.search);
  if (event.search >= 0 && event.kind == Event::Kind::crossing) paused_.push_back(event.search);
  return event.kind == Event::Kind::crossing && inside(0) != before;
}

void Sweep::toggle(const Event& event) {
  toggled_.push_back(event.index);
  std::uint32_t node = solid_->leaves[event.index].node;
  for (int change = inside(node) ? -1 : 1;; node = solid_->nodes[node].parent) {
    const bool before = inside(node);
    scores_[node] += change;
    scored_.push_back(node);
    if (inside(node) == before) return;
    if (event.kind == Event::Kind::crossing) flips_.push_back({node, event});
    if (node == 0) return;
    change = before ? -solid_->nodes[node].weight : solid_->nodes[node].weight;
  }
}

void Sweep::open_box(std::uint32_t index, double t) {
  const BoxTree& tree = solid_->tree;
  while (tree.nodes[index].size == 0) {
    const std::uint32_t first = tree.nodes[index].first;
    const double entries[2] = {probe_.entry(tree.nodes[first].box), probe_.entry(tree.nodes[first + 1].box)};
    const std::uint32_t nearer = entries[1] < entries[0] ? 1 : 0;
    if (entries[1 - nearer] != BoxProbe::missed)
      add({entries[1 - nearer], Event::Kind::box, first + 1 - nearer});
    index = first + nearer;
    t = entries[nearer];
    if (t == BoxProbe::missed) return;
    if (!events_.empty() && events_.back().t < t) return add({t, Event::Kind::box, index});
  }
  const std::uint32_t leaf = tree.items[tree.nodes[index].first];
  std::visit([&](const auto& form) { open_leaf(form, leaf, t); }, solid_->leaves[leaf].form);
}

template <typename Form>
void Sweep::open_leaf(const Form& form, std::uint32_t index, double t) {
  const Solid::Leaf& leaf = solid_->leaves[index];
  for (const Span& span : spans_of(form, line_.moved(solid_->pieces[leaf.first_piece].to_local))) {
    if (span.empty() || span.out.t <= t) continue;
    add({std::max(span.in.t, t), span.in.t > t ? Event::Kind::crossing : Event::Kind::unseen, index,
         piece_with(form, leaf, span.in.face), span.in.face});
    if (span.out.t != BoxProbe::missed)
      add({span.out.t, Event::Kind::crossing, index, piece_with(form, leaf, span.out.face), span.out.face});
  }
}

/// Windings are counted back from the far end, which is outside. So shells may overlap, or be inside out.
void Sweep::open_leaf(const Solid::Meshes& /*form*/, std::uint32_t index, double t) {
  const Solid::Leaf& leaf = solid_->leaves[index];
  mesh_crossings_.clear();
  for (std::uint32_t i = leaf.first_piece; i < leaf.first_piece + leaf.pieces; ++i) {
    const Solid::Piece& piece = solid_->pieces[i];
    piece.closed->add_crossings(line_.moved(piece.to_local), t, i, piece.mirrored, mesh_crossings_);
  }
  std::sort(mesh_crossings_.begin(), mesh_crossings_.end());
  int winding = 0;
  bool within = false;
  for (std::size_t i = mesh_crossings_.size(); i-- > 0;) {
    const MeshCrossing& crossing = mesh_crossings_[i];
    winding += crossing.winding;
    if (i > 0 && mesh_crossings_[i - 1].t >= crossing.t * (1 - 0x1p-40)) continue;  // Shells that touch.
    if (within == ((leaf.by_parity ? winding % 2 : winding) != 0)) continue;
    within = !within;
    add({crossing.t, Event::Kind::crossing, index, crossing.piece, crossing.triangle});
  }
  if (within) add({t, Event::Kind::unseen, index});
}

void Sweep::open_leaf(const Implicit& form, std::uint32_t index, double t) {
  const Solid::Leaf& leaf = solid_->leaves[index];
  const Line local = line_.moved(solid_->pieces[leaf.first_piece].to_local);
  const double size = length(form.box.size());
  // Without caps, zeros that lie in the box's faces must not be left to rounding.
  const Span span = spans_of(padded(form.box, form.body->capped ? 0 : 1e-8 * size), local)[0];
  const double start = std::max(span.in.t, t),
               stop = std::min(span.out.t, probe_.passage(leaf.region).second);
  if (!(start < stop)) return;
  const auto kind = [&](bool on_box) {
    return on_box && form.body->capped ? Event::Kind::crossing : Event::Kind::unseen;
  };
  const auto search = static_cast<int>(searches_.size());
  searches_.push_back(
      {ZeroSearch(*form.body->formula, local.origin, local.direction, start, size / length(local.direction)),
       {stop, kind(stop == span.out.t), index, leaf.first_piece, span.out.face},
       form.body->capped});
  if (!searches_.back().zeros.inside()) return search_on(search);
  add({start, kind(start > t), index, leaf.first_piece, span.in.face, search});
}

void Sweep::search_on(int search) {
  auto& [zeros, exit, capped] = searches_[search];
  const double window =
      most_grazing * Solid::flush * solid_->leaves[exit.index].size / length(line_.direction);
  if (const auto change = zeros.next(std::min(exit.t, end_ + window))) {
    add({change->t, capped || change->is_zero ? Event::Kind::crossing : Event::Kind::unseen, exit.index,
         exit.piece, zero_face, search});
  } else if (zeros.inside()) {
    add(exit);
  }
}

Vec3 Sweep::normal_at(const Event& event) const {
  const Solid::Piece& piece = solid_->pieces[event.piece];
  const Vec3 point = piece.to_local.point(line_.at(event.t));
  const Vec3 local = std::visit(
      [&]<typename Form>(const Form& form) {
        if constexpr (std::is_same_v<Form, Solid::Meshes>) {
          const auto [a, b, c] = piece.mesh.corners({}, event.face);
          return cross(b - a, c - a);
        } else if constexpr (std::is_same_v<Form, Implicit>) {
          return event.face == zero_face ? gradient_at(*form.body->formula, point)
                                         : normal_of(form.box, point, event.face);
        } else {
          return normal_of(form, point, event.face);
        }
      },
      solid_->leaves[event.index].form);
  const Vec3 scaled = local / max_component(abs(local));
  const Transform& map = piece.to_local;
  const Vec3 normal = map.row(0) * scaled.x() + map.row(1) * scaled.y() + map.row(2) * scaled.z();
  // At a cusp there is none.
  return normalized(is_finite(normal) ? normal : line_.direction);
}

bool Sweep::flipped(std::uint32_t node, std::size_t since) const {
  return std::ranges::count(std::span(flips_).subspan(since), node, &Flip::node) % 2 != 0;
}

/// Of the flush faces that took part in the change, the first in the file.
const Sweep::Event& Sweep::face_to_show(const Event& first, std::size_t since) const {
  const Event* best = nullptr;
  for (const Flip& flip : std::span(flips_).subspan(since)) {
    if (flip.node != solid_->leaves[flip.cause.index].node ||
        (best != nullptr && best->index <= flip.cause.index))
      continue;
    std::uint32_t node = flip.node;
    while (node != 0 && flipped(node, since)) node = solid_->nodes[node].parent;
    if (node == 0) best = &flip.cause;
  }
  return best != nullptr && best->index != first.index ? *best : first;
}

/// The first leaf with a material that fills the solid's side of the crossing.
const Solid::Leaf& Sweep::leaf_cut_by(const Solid::Leaf& cutter, std::size_t since) const {
  const auto fills = [&](std::uint32_t node) { return inside(node) != (!inside(0) && flipped(node, since)); };
  const Solid::Leaf* best = nullptr;
  for (const std::uint32_t index : toggled_) {
    const Solid::Leaf& leaf = solid_->leaves[index];
    if (leaf.bare || (best != nullptr && best <= &leaf)) continue;
    std::uint32_t node = leaf.node;
    while (node != 0 && fills(node)) node = solid_->nodes[node].parent;
    if (node == 0) best = &leaf;
  }
  return best != nullptr ? *best : cutter;
}

}  // namespace glint
