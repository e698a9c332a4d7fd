#include "engine/study/trial/data_hash.h"

#include <fmt/format.h>

#include "engine/data/fingerprint.h"

namespace vergence::study {
namespace {

std::string hashOf(const SharedTree& tree) {
  const vtree::File& file = tree->file;
  std::string leaves;
  for (uint32_t page = file.firstLeaf(); page < file.pages().size(); ++page) {
    std::string bytes;
    for (const vtree::Segment& segment : file.segments(page)) {
      bytes.append(reinterpret_cast<const char*>(&segment.end), sizeof segment.end);
      bytes.append(reinterpret_cast<const char*>(&segment.parent), sizeof segment.parent);
    }
    leaves += fingerprint(bytes);
  }
  return fingerprint(leaves);
}

std::string hashOf(const PreparedVolume& prepared) {
  return fingerprint(prepared.volume);
}

std::string hashOf(const Mesh& mesh) {
  return fingerprint(mesh);
}

}  // namespace

std::string hashOfAll(const Loaded& loaded) {
  std::vector<std::string> hashes;
  hashes.reserve(loaded.parts.size() + 1);
  for (const auto& [origin, data] : loaded.parts)
    hashes.push_back(std::visit([](const auto& one) { return hashOf(one); }, data));
  if (loaded.labels) hashes.push_back(fingerprint(volumeOf(*loaded.labels)));
  // The letter keeps a spreadsheet from taking it for a number.
  return fmt::format("h{}", fingerprint(fmt::to_string(fmt::join(hashes, ""))));
}

}  // namespace vergence::study
