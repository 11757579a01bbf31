#include "base/packing.hpp"

#include <vector>

#include "support/catch.hpp"
#include "support/packed.hpp"

namespace glint::testing {
namespace {

struct Parcel {
  std::uint16_t number = 0;
  std::vector<std::string> words;

  auto members() { return std::tie(number, words); }
};

TEST_CASE("a list is packed as 64 bits of size and its items, and a struct as its members") {
  const std::string bytes = Packer().put(Parcel{7, {"ab", ""}}).put(std::vector<float>{1, 2}).bytes();
  CHECK(bytes == packed<std::uint16_t>({7}) + packed<std::uint64_t>({2, 2}) + "ab" +
                     packed<std::uint64_t>({0, 2}) + packed<float>({1, 2}));
  Unpacker whole(bytes);
  CHECK(whole.get<Parcel>().words == std::vector<std::string>{"ab", ""});
  CHECK(whole.get<std::vector<float>>() == std::vector<float>{1, 2});
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    Unpacker part(std::string_view(bytes).substr(0, size));
    CHECK_THROWS_WITH((part.get<Parcel>(), part.get<std::vector<float>>()), "the data ends too soon");
  }
}

TEST_CASE("a size that the bytes cannot hold takes no memory") {
  const std::string bytes = packed<std::uint64_t>({std::uint64_t{1} << 62, 0});
  CHECK_THROWS_WITH(Unpacker(bytes).get<std::vector<float>>(), "the data ends too soon");
}

}  // namespace
}  // namespace glint::testing
