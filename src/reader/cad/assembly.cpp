// From a document's labels to nodes and bodies, with their colours.
#include <BRep_Builder.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TDF_LabelIntegerMap.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <map>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "reader/cad/steps.hpp"

namespace glint {
namespace {

using Shapes = XCAFDoc_ShapeTool;

std::string label_name(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  return label.FindAttribute(TDataStd_Name::GetID(), name) ? TCollection_AsciiString(name->Get()).ToCString()
                                                           : "";
}

Transform transform_of(const TopLoc_Location& location) {
  const gp_Trsf& matrix = location.Transformation();
  const auto column = [&](int i) { return Vec3{matrix.Value(1, i), matrix.Value(2, i), matrix.Value(3, i)}; };
  return Transform::from_columns(column(1), column(2), column(3), column(4));
}

class AssemblyReader {
 public:
  AssemblyReader(const TDF_Label& document, const CadRequest& request, CadModel& model)
      : request_(request), model_(model), colors_(XCAFDoc_DocumentTool::ColorTool(document)) {
    XCAFDoc_DocumentTool::ShapeTool(document)->GetFreeShapes(roots_);
  }

  void read() {
    // IGES mostly holds loose faces, which together are one thing.
    std::vector<TDF_Label> loose;
    for (const TDF_Label& root : roots_) {
      if (request_.is_iges && !TopExp_Explorer(Shapes::GetShape(root), TopAbs_SOLID).More()) {
        loose.push_back(root);
      } else {
        add_node(root, {}, 0);
      }
    }
    if (!loose.empty()) model_.nodes.push_back({.body = add_body(loose, true)});
    if (bare_faces_ > 0)
      model_.warnings.push_back(
          fmt::format("{} of its faces could not be tessellated, and are left out", bare_faces_));
  }

 private:
  std::optional<CadColor> color_of(const TDF_Label& label) const {
    Quantity_ColorRGBA found;
    if (!colors_->GetColor(label, XCAFDoc_ColorSurf, found) &&
        !colors_->GetColor(label, XCAFDoc_ColorGen, found))
      return std::nullopt;
    const Quantity_Color& linear = found.GetRGB();
    return CadColor{Vec3{linear.Red(), linear.Green(), linear.Blue()}.as<float>(),
                    std::clamp(found.Alpha(), 0.0F, 1.0F)};
  }

  /// `label` is a product, or one use of it. `node` has its parent, and that one's place and colour.
  void add_node(const TDF_Label& label, CadNode node, int depth) {
    if (depth > limits::json_nesting) fail("its assemblies nest more than {} deep", limits::json_nesting);
    if (std::ssize(model_.nodes) >= limits::objects)
      fail("its instances are more than the limit of {} objects", limits::objects);
    if (!colors_->IsVisible(label)) return;
    TDF_Label product = label;
    if (Shapes::GetReferredShape(label, product))
      node.to_model = node.to_model * transform_of(Shapes::GetLocation(label));
    node.name = label_name(product);
    for (const TDF_Label& each : {product, label}) {
      if (const auto color = color_of(each)) node.color = color;
    }
    TDF_LabelSequence components;
    if (!Shapes::GetComponents(product, components)) {
      if (!bodies_.IsBound(product)) bodies_.Bind(product, add_body({product}, false));
      node.body = bodies_.Find(product);
    }
    const int index = static_cast<int>(model_.nodes.size());
    model_.nodes.push_back(node);
    node.parent = index;
    for (const TDF_Label& component : components) add_node(component, node, depth + 1);
  }

  using ShapeColors = std::map<const TopoDS_TShape*, std::uint32_t>;

  /// Those of its solids, shells and faces, and with `own` of the label itself.
  void note_colors(const TDF_Label& label, bool own, CadBody& body, ShapeColors& known) const {
    if (const auto color = own ? color_of(label) : std::nullopt) {
      auto found = std::ranges::find(body.colors, *color);
      if (found == body.colors.end()) found = body.colors.insert(found, *color);
      known[Shapes::GetShape(label).TShape().get()] =
          static_cast<std::uint32_t>(found - body.colors.begin()) + 1;
    }
    TDF_LabelSequence inner;
    if (!Shapes::GetComponents(label, inner)) Shapes::GetSubShapes(label, inner);
    if (TDF_Label product; Shapes::GetReferredShape(label, product)) inner.Append(product);
    for (const TDF_Label& each : inner) note_colors(each, true, body, known);
  }

  static void list_faces(const TopoDS_Shape& shape, std::uint32_t color, const ShapeColors& known,
                         std::vector<ColoredFace>& faces) {
    if (const auto own = known.find(shape.TShape().get()); own != known.end()) color = own->second;
    if (shape.ShapeType() == TopAbs_FACE) return faces.push_back({TopoDS::Face(shape), color});
    if (shape.ShapeType() > TopAbs_FACE) return;
    for (TopoDS_Iterator inner(shape); inner.More(); inner.Next())
      list_faces(inner.Value(), color, known, faces);
  }

  int add_body(const std::vector<TDF_Label>& labels, bool with_own_colors) {
    CadBody& body = model_.bodies.emplace_back();
    TopoDS_Compound whole;
    const BRep_Builder builder;
    builder.MakeCompound(whole);
    ShapeColors known;
    for (const TDF_Label& label : labels) {
      if (const TopoDS_Shape shape = Shapes::GetShape(label); !shape.IsNull()) builder.Add(whole, shape);
      note_colors(label, with_own_colors, body, known);
    }
    std::vector<ColoredFace> faces;
    list_faces(whole, 0, known, faces);
    bare_faces_ += tessellate(whole, faces, request_.pixels, body);
    return static_cast<int>(model_.bodies.size()) - 1;
  }

  const CadRequest& request_;
  CadModel& model_;
  Handle(XCAFDoc_ColorTool) colors_;
  TDF_LabelSequence roots_;
  TDF_LabelIntegerMap bodies_;
  std::size_t bare_faces_ = 0;
};

}  // namespace

void read_assembly(const TDF_Label& document, const CadRequest& request, CadModel& model) {
  AssemblyReader(document, request, model).read();
}

}  // namespace glint
