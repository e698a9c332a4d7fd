#include "engine/lumen/cache.h"

#include <fmt/format.h>
#include <lz4.h>

#include <algorithm>
#include <cstring>

#include "engine/core/error.h"
#include "engine/data/fingerprint.h"
#include "engine/io/mapped_file.h"
#include "engine/io/output_file.h"
#include "engine/io/user_folders.h"

namespace vergence {
namespace {

namespace fs = std::filesystem;

/// The format's version is a digest of the code that prepares a lumen, which the build defines.
#ifndef LUMEN_METHOD
#define LUMEN_METHOD "unknown"
#endif
constexpr std::string_view kCacheHeader = "vergence lumen " LUMEN_METHOD "\n";
constexpr size_t kBytesPerBlock = size_t{1} << 24U;

/// Gives `visit` all that is stored: plain values, and vectors of them.
void visitParts(auto& lumen, auto visit) {
  const auto each = [&](auto&... parts) { (visit(parts), ...); };
  each(lumen.anatomy, lumen.pieces, lumen.centerline, lumen.field.grid, lumen.field.values,
       lumen.cells.count, lumen.cells.indexFromRas, lumen.cells.cubes.size,
       lumen.cells.cubes.rowStarts, lumen.cells.cubes.runs, lumen.cells.portals,
       lumen.cells.firstPoints, lumen.wall.mesh.positions, lumen.wall.mesh.normals,
       lumen.wall.mesh.triangles, lumen.wall.clusters, lumen.wall.tenants, lumen.wall.groups,
       lumen.submerged, lumen.cleansedMl, lumen.usualRadiusMm, lumen.holesClosed, lumen.fromCt);
}

/// A part is its count of bytes, and then LZ4 blocks, each after its size.
class Packer {
 public:
  template <class T>
  void operator()(const T& value) {
    pack(std::as_bytes(std::span(&value, 1)));
  }
  template <class T>
  void operator()(const std::vector<T>& values) {
    pack(std::as_bytes(std::span(values)));
  }

  std::string bytes;

 private:
  void number(uint64_t value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); }

  void pack(std::span<const std::byte> part) {
    number(part.size());
    for (size_t done = 0; done < part.size(); done += kBytesPerBlock) {
      const auto size = static_cast<int>(std::min(kBytesPerBlock, part.size() - done));
      block_.resize(std::max<size_t>(block_.size(), LZ4_compressBound(size)));
      const int packed = LZ4_compress_default(reinterpret_cast<const char*>(&part[done]),
                                              block_.data(), size, static_cast<int>(block_.size()));
      number(packed);
      bytes.append(block_.data(), packed);
    }
  }

  std::vector<char> block_;
};

/// For bytes whose checksum has been found right.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  void operator()(T& value) {
    number();
    unpack(std::as_writable_bytes(std::span(&value, 1)));
  }
  template <class T>
  void operator()(std::vector<T>& values) {
    values.resize(number() / sizeof(T));
    unpack(std::as_writable_bytes(std::span(values)));
  }

 private:
  uint64_t number() {
    uint64_t value = 0;
    rest_.remove_prefix(rest_.copy(reinterpret_cast<char*>(&value), sizeof value));
    return value;
  }

  void unpack(std::span<std::byte> part) {
    for (size_t done = 0; done < part.size(); done += kBytesPerBlock) {
      const size_t packed = number();
      const std::string_view block = rest_.substr(0, packed);
      LZ4_decompress_safe(block.data(), reinterpret_cast<char*>(&part[done]),
                          static_cast<int>(block.size()),
                          static_cast<int>(std::min(kBytesPerBlock, part.size() - done)));
      rest_.remove_prefix(block.size());
    }
  }

  std::string_view rest_;
};

void evictOldest(const fs::path& folder) {
  constexpr uintmax_t kMostBytes = 2'000'000'000;
  std::vector<fs::directory_entry> entries;
  std::copy_if(
      fs::directory_iterator(folder), {}, std::back_inserter(entries),
      [](const fs::directory_entry& entry) { return entry.path().extension() == ".lumen"; });
  std::ranges::sort(entries, std::greater(),
                    [](const auto& entry) { return entry.last_write_time(); });
  uintmax_t kept = 0;
  for (const fs::directory_entry& entry : entries) {
    kept += entry.file_size();
    if (kept > kMostBytes) fs::remove(entry);
  }
}

}  // namespace

LumenCache::LumenCache(std::string_view scanId, bool labels, LumenOptions options) {
  std::string recipe = fmt::format("{}{}", kCacheHeader, labels);
  for (const Setting& setting : declare(options)) recipe.append(" ").append(valueText(setting));
  path_ = userFolder(UserFolder::Cache) / fmt::format("{}-{}.lumen", scanId, fingerprint(recipe));
}

std::optional<Lumen> LumenCache::read() const {
  try {
    const MappedFile file(path_);
    std::string_view bytes = file.bytes();
    if (!bytes.starts_with(kCacheHeader)) return std::nullopt;
    bytes.remove_prefix(kCacheHeader.size());
    const std::string_view checksum = bytes.substr(0, kFingerprintLength);
    bytes.remove_prefix(checksum.size());
    if (checksum != fingerprint(bytes)) return std::nullopt;
    Lumen lumen;
    visitParts(lumen, Unpacker(bytes));
    std::error_code ignored;
    fs::last_write_time(path_, fs::file_time_type::clock::now(), ignored);
    return lumen;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void LumenCache::write(const Lumen& lumen) const {
  Packer packer;
  visitParts(lumen, std::ref(packer));
  try {
    makePrivateFolder(path_.parent_path());
    OutputFile file(path_);
    file.write(std::string(kCacheHeader) + fingerprint(packer.bytes));
    file.write(packer.bytes);
    file.commit();
    evictOldest(path_.parent_path());
  } catch (const std::runtime_error&) {
    return;  // The next start prepares it again.
  }
}

}  // namespace vergence
