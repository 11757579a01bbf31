#include "formats/models/zip_archive.hpp"

#include <zip.h>

#include <memory>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "base/late_library.hpp"
#include "formats/models/model_limits.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

struct ZipLibrary : LateLibrary {
  ZipLibrary() : LateLibrary(GLINT_ZIP_FILE) {}

  GLINT_LATE_FUNCTION(zip_discard);
  GLINT_LATE_FUNCTION(zip_error_fini);
  GLINT_LATE_FUNCTION(zip_error_init);
  GLINT_LATE_FUNCTION(zip_error_strerror);
  GLINT_LATE_FUNCTION(zip_fclose);
  GLINT_LATE_FUNCTION(zip_file_strerror);
  GLINT_LATE_FUNCTION(zip_fopen_index);
  GLINT_LATE_FUNCTION(zip_fread);
  GLINT_LATE_FUNCTION(zip_get_num_entries);
  GLINT_LATE_FUNCTION(zip_open_from_source);
  GLINT_LATE_FUNCTION(zip_source_buffer_create);
  GLINT_LATE_FUNCTION(zip_source_free);
  GLINT_LATE_FUNCTION(zip_stat_index);
  GLINT_LATE_FUNCTION(zip_strerror);
};

const ZipLibrary& libzip() {
  static const ZipLibrary library;
  return library;
}

std::unique_ptr<zip_t, void (*)(zip_t*)> open_zip(std::string_view bytes) {
  const ZipLibrary& library = libzip();
  zip_error_t error;
  library.zip_error_init(&error);
  zip_source_t* source = library.zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  zip_t* archive = source != nullptr ? library.zip_open_from_source(source, ZIP_RDONLY, &error) : nullptr;
  if (archive != nullptr) return {archive, library.zip_discard};
  const std::string cause = library.zip_error_strerror(&error);
  library.zip_error_fini(&error);
  library.zip_source_free(source);
  if (bytes.starts_with("PK")) fail("the ZIP archive is cut short or damaged ({})", cause);
  fail("not a ZIP archive, as such a file must be");
}

/// The same for all spellings of a path in the archive.
std::string zip_key(std::string_view uri) {
  const std::string path = "/" + with_forward_slashes(percent_decoded(uri));
  return lowercase(std::filesystem::path(path).lexically_normal().relative_path().string());
}

}  // namespace

std::vector<ZipEntry> list_zip(std::string_view bytes) {
  const auto archive = open_zip(bytes);
  std::vector<ZipEntry> entries;
  const zip_int64_t count = libzip().zip_get_num_entries(archive.get(), 0);
  for (zip_int64_t i = 0; i < count; ++i) {
    zip_stat_t status{};
    if (libzip().zip_stat_index(archive.get(), i, 0, &status) != 0 || status.name == nullptr) continue;
    if (!std::string_view(status.name).ends_with('/'))
      entries.push_back({status.name, status.index, status.size});
  }
  return entries;
}

std::string unzip_entry(std::string_view bytes, const ZipEntry& entry) {
  const auto& [name, index, size] = entry;
  allow_for_unpacked(size);
  const ZipLibrary& library = libzip();
  const auto archive = open_zip(bytes);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      library.zip_fopen_index(archive.get(), index, 0), library.zip_fclose);
  if (!file) fail("{}", library.zip_strerror(archive.get()));
  // The size is only a claim, so memory is touched as data arrives. Reading on to the end checks the CRC.
  constexpr std::size_t step = 1 << 20;
  std::string data;
  data.reserve(size + 1);
  for (zip_int64_t count = 1; count > 0 && data.size() <= size;) {
    const std::size_t done = data.size();
    data.resize(std::min<std::size_t>(done + step, size + 1));
    count = library.zip_fread(file.get(), &data[done], data.size() - done);
    if (count < 0) fail("{}", library.zip_file_strerror(file.get()));
    data.resize(done + count);
  }
  if (data.size() != size) fail("it does not have the {} bytes that the archive claims", size);
  return data;
}

ZipArchive::ZipArchive(std::string_view bytes, std::string name)
    : bytes_(bytes), input_id_(new_input_id()), name_(std::move(name)) {
  try {
    for (const ZipEntry& entry : run_isolated<list_zip>({"libzip", bytes_, input_id_})) {
      names_.push_back(entry.name);
      entries_[entry.name] = entry;
      names_by_key_[zip_key(entry.name)] = entry.name;
    }
  } catch (const Error& error) {
    fail("{}: {}", name_, error.what());
  }
}

std::optional<std::string> ZipArchive::find(std::string_view uri, std::string_view folder) const {
  for (const std::string_view base : {uri.starts_with('/') ? "" : folder, std::string_view()}) {
    const auto found = names_by_key_.find(zip_key(fmt::format("{}/{}", base, uri)));
    if (found != names_by_key_.end()) return found->second;
  }
  return std::nullopt;
}

std::string ZipArchive::read(const std::string& name) {
  const ZipEntry& entry = entries_.at(name);
  const std::uint64_t limit = limits::unpacked_bytes(bytes_.size());
  if (entry.size > limit - unpacked_) {
    fail("{}: with its {} bytes, the archive unpacks to more than the limit of {} for its size", place(name),
         entry.size, limit);
  }
  unpacked_ += entry.size;
  try {
    return run_isolated<unzip_entry>({"libzip", bytes_, input_id_}, entry);
  } catch (const Error& error) {
    fail("{}: cannot unpack it: {}", place(name), error.what());
  }
}

}  // namespace glint
