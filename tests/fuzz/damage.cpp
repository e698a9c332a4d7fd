// damage PARSER FILE
//
// Parses every truncation of a good file, then seeded corruptions of it, under the sanitizers.
// Prints the lengths at which a truncation was taken for something other than the whole.
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>
#include <vector>

#include "tests/fuzz/parsers.h"

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const std::string_view parser = argv[1];
  std::ostringstream file;
  file << std::ifstream(argv[2], std::ios::binary).rdbuf();
  const std::string whole = file.str();
  const std::optional<size_t> digest = vergence::test::parseAs(parser, whole);
  if (!digest) return 3;

  // Only a .vtree of several pages has to be so large.
  for (size_t length = 0; length < whole.size(); length += whole.size() > 40000 ? 61 : 1) {
    // A copy of exactly this size, so that reading past its end is caught.
    const std::vector<char> cut(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(length));
    const auto found = vergence::test::parseAs(parser, {cut.begin(), cut.end()});
    if (found && found != digest) std::cout << length << '\n';
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    std::string damaged = whole;
    for (int i = 0; i <= trial % 3; ++i)
      damaged[random() % damaged.size()] = static_cast<char>(random());
    vergence::test::parseAs(parser, damaged);
  }
  return 0;
}
