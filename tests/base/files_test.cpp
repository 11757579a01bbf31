#include "base/files.hpp"

#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint {

namespace fs = std::filesystem;

TEST_CASE("a file is replaced whole, and no temporary file stays") {
  const testing::Scratch folder;
  const fs::path file = folder.write("a.txt", "the first, longer text");
  require_writable(file);
  CHECK(read_file(file) == "the first, longer text");
  write_file(file, "second");
  CHECK(read_file(file) == "second");
  CHECK(std::distance(fs::directory_iterator(folder.path()), fs::directory_iterator()) == 1);
}

TEST_CASE("writing goes through a symbolic link") {
  const testing::Scratch folder;
  const fs::path file = folder.write("a.txt", "old");
  fs::create_symlink(file, folder / "link.txt");
  write_file(folder / "link.txt", "new");
  CHECK(read_file(file) == "new");
}

TEST_CASE("file errors name the file and the cause") {
  const testing::Scratch folder;
  CHECK_THROWS_WITH(read_file(folder / "gone.json"), contains("gone.json: cannot read: no such file"));
  CHECK_THROWS_WITH(read_file(folder.path()), contains("is a directory"));
  CHECK_THROWS_WITH(require_writable(folder / "no/a.png"), contains("a.png: cannot write: no such file"));
  CHECK_THROWS_WITH(require_writable(folder.path()), contains("is a directory"));
}

}  // namespace glint
