// From a file's bytes to a document of Open CASCADE, and what it found wrong with them.
#include <sys/mman.h>
#include <unistd.h>

#include <IGESCAFControl_Reader.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_Printer.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDocStd_Document.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <fstream>

#include "base/fail.hpp"
#include "base/utf8.hpp"
#include "reader/cad/steps.hpp"

namespace glint {
namespace {

/// The readers want a name. This one is of a file in memory, which the next call replaces.
std::string name_for(std::string_view bytes) {
  static const std::string name = fmt::format("/proc/self/fd/{}", memfd_create("cad", 0));
  if (!(std::ofstream(name, std::ios::binary) << bytes << std::flush))
    fail("there is no memory for a copy of it");
  return name;
}

/// The parser of STEP tells of a syntax error only to the terminal.
class SyntaxErrors : public Message_Printer {
 public:
  mutable std::string first;

 protected:
  void send(const TCollection_AsciiString& message, const Message_Gravity /*gravity*/) const override {
    const std::string_view text = message.ToCString();
    const std::size_t start = text.find("Line ");
    if (first.empty() && start != std::string::npos)
      first = text.substr(start, text.find_last_not_of(" *\n") + 1 - start);
  }
};

/// The first failure, and the entity that it is about. Empty if there is none.
std::string first_failure(const Interface_CheckIterator& checks, const Interface_InterfaceModel& model) {
  for (checks.Start(); checks.More(); checks.Next()) {
    const Handle(Interface_Check)& check = checks.Value();
    // Exporters often leave out a name that the standard asks for, which harms nothing.
    if (!check->HasFailed() || std::string_view(check->CFail(check->NbFails())).ends_with("quoted String"))
      continue;
    const bool has_entity = check->HasEntity() && model.Number(check->Entity()) > 0;
    return (has_entity ? std::string(model.StringLabel(check->Entity())->ToCString()) + ": " : "") +
           check->CFail(check->NbFails());
  }
  return {};
}

void parse(XSControl_Reader& reader, const std::string& name) {
  const Handle(SyntaxErrors) errors = new SyntaxErrors;
  Message::DefaultMessenger()->ChangePrinters().Clear();
  Message::DefaultMessenger()->AddPrinter(errors);
  const bool is_read = reader.ReadFile(name.c_str()) == IFSelect_RetDone;
  if (!errors->first.empty()) fail("it is damaged: {}", printable(errors->first));
  if (!is_read) fail("it is damaged: Open CASCADE cannot parse it");
}

std::vector<std::string> files_named_by(const XSControl_Reader& reader) {
  STEPConstruct_ExternRefs references(reader.WS());
  references.LoadExternRefs();
  std::vector<std::string> names;
  for (int i = 1; i <= references.NbExternRefs(); ++i) {
    const char* name = references.FileName(i);
    if (name != nullptr && *name != 0) names.emplace_back(name);
  }
  return names;
}

/// Many good files have an entity that cannot be read, and that no shape uses. With a shape that cannot be
/// built as well, the file is damaged.
void read_transferred(const XSControl_Reader& reader, const TDF_Label& document, const CadRequest& request,
                      CadModel& model) {
  read_assembly(document, request, model);
  const Handle(XSControl_WorkSession) session = reader.WS();
  const std::string unread = first_failure(session->ModelCheckList(false), *session->Model());
  const Handle(Transfer_TransientProcess) transfer = session->TransferReader()->TransientProcess();
  const std::string unbuilt =
      transfer.IsNull() ? "" : first_failure(transfer->CheckList(true), *session->Model());
  if (!unbuilt.empty()) model.warnings.push_back("Open CASCADE could not build all of it: " + unbuilt);
  if (unread.empty()) return;
  if (!model.warnings.empty() || model.nodes.empty()) fail("it is damaged: {}", printable(unread));
  model.warnings.push_back("Open CASCADE could not read all of it: " + unread);
}

CadModel import_document(const std::string& name, const CadRequest& request) {
  CadModel model;
  Handle(TDocStd_Document) document = new TDocStd_Document("MDTV-XCAF");
  XCAFDoc_DocumentTool::Set(document->Main(), false);
  if (request.is_iges) {
    IGESCAFControl_Reader reader;
    reader.SetReadVisible(true);
    parse(reader, name);
    reader.Transfer(document);
    read_transferred(reader, document->Main(), request, model);
  } else {
    STEPCAFControl_Reader reader;
    reader.SetGDTMode(false);
    parse(reader.ChangeReader(), name);
    if (request.copy.empty()) model.referenced_files = files_named_by(reader.Reader());
    if (!model.referenced_files.empty()) return model;
    reader.Transfer(document);
    read_transferred(reader.Reader(), document->Main(), request, model);
  }
  return model;
}

/// Its exceptions are not those of the standard library.
template <typename Work>
auto with_standard_errors(const Work& work) {
  try {
    return work();
  } catch (const Standard_Failure& failure) {
    fail("it is damaged: Open CASCADE gave up with {} {}", failure.DynamicType()->Name(),
         failure.GetMessageString());
  }
}

}  // namespace

CadModel import_cad(std::string_view bytes, const CadRequest& request) {
  return with_standard_errors(
      [&] { return import_document(request.copy.empty() ? name_for(bytes) : request.copy, request); });
}

std::vector<std::string> step_references(std::string_view bytes) {
  return with_standard_errors([&] {
    STEPControl_Reader reader;
    parse(reader, name_for(bytes));
    return files_named_by(reader);
  });
}

}  // namespace glint
