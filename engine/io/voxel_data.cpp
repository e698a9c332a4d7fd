#include "engine/io/voxel_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/large_pages.h"
#include "engine/io/byte_order.h"

namespace vergence {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 22U;

[[noreturn]] void throwShort(const VoxelLocation& location, uint64_t bytes) {
  throwTruncated(
      location.path,
      fmt::format("it ends before the {} bytes of voxels that the header promises", bytes));
}

template <class T>
void readInto(std::vector<T>& voxels, size_t count, InputStream& stream, Progress& progress,
              const VoxelLocation& location) {
  // Reserved pages cost nothing until they are filled, so a header that lies costs nothing either.
  reserveInLargePages(voxels, count);
  while (voxels.size() < count) {
    const size_t done = voxels.size();
    progress.report(static_cast<double>(done) / static_cast<double>(count));
    voxels.resize(std::min(count, done + (kChunkBytes / sizeof(T))));
    const std::span<std::byte> chunk = std::as_writable_bytes(std::span(voxels).subspan(done));
    if (stream.read(chunk) < chunk.size()) throwShort(location, count * sizeof(T));
    toNativeOrder(chunk, sizeof(T), location.order);
  }
}

VoxelSource deferredSlices(const VoxelLocation& location, const glm::ivec3& size, uint64_t offset) {
  struct Cursor {
    std::optional<InputStream> stream;
    uint64_t place = 0;
  };
  const size_t count = Grid{size}.offset({0, 0, 1});
  const uint64_t bytes = count * bytesPerVoxel(location.type);
  return sourceOfSlices(size, location.type, [=, cursor = std::make_shared<Cursor>()](int z) {
    const uint64_t wanted = offset + (z * bytes);
    if (!cursor->stream || cursor->place > wanted) {
      cursor->stream.emplace(location.path, location.compression, location.fileOffset);
      cursor->place = 0;
    }
    InputStream& stream = *cursor->stream;
    stream.skip(wanted - std::exchange(cursor->place, wanted + bytes));
    Voxels slice = makeVoxels(location.type, count);
    const auto out =
        std::visit([](auto& all) { return std::as_writable_bytes(std::span(all)); }, slice);
    if (stream.read(out) < bytes) throwShort(location, bytes * size.z);
    if (z + 1 == size.z) {
      stream.verifyEnd();
      cursor->stream.reset();
    }
    toNativeOrder(out, bytesPerVoxel(location.type), location.order);
    return slice;
  });
}

}  // namespace

void keepInterleaved(Voxels& voxels, size_t count, size_t index) {
  if (count == 1) return;
  std::visit(
      [&](auto& all) {
        for (size_t i = 0; i < all.size() / count; ++i) all[i] = all[(i * count) + index];
        all.resize(all.size() / count);
        all.shrink_to_fit();
      },
      voxels);
}

Grid checkedGrid(const Reading& reading, const glm::dvec3& size, const glm::dmat4& rasFromIndex) {
  const std::string sizeText = fmt::format("{}×{}×{}", size.x, size.y, size.z);
  if (std::min({size.x, size.y, size.z}) < 1.0 || size != glm::floor(size)) {
    reading.malformed("its header gives the impossible size " + sizeText);
  }
  if (std::max({size.x, size.y, size.z}) > kMostVoxelsPerAxis ||
      size.x * size.y * size.z > kMostVoxels) {
    reading.malformed(
        fmt::format("its size of {} is above the limit of {} voxels a side, {} in all", sizeText,
                    kMostVoxelsPerAxis, kMostVoxels));
  }
  const Grid grid{glm::ivec3(size), rasFromIndex};
  const glm::dvec3 spacing = grid.spacingMm();
  // The volume of a voxel with edges of length 1; NaN if any edge is zero or not finite.
  const double squareness =
      std::abs(glm::determinant(glm::dmat3(rasFromIndex))) / (spacing.x * spacing.y * spacing.z);
  const bool sized = grid.finestSpacingMm() > 1e-12 && glm::length(spacing) < 1e12;
  if (!sized || !(squareness > 1e-3) || !std::isfinite(glm::length(rasFromIndex[3]))) {
    reading.malformed("its header gives voxels no thickness, or a position that is not a number");
  }
  return grid;
}

Voxels readVoxels(Reading& reading, const VoxelLocation& location, const Grid& grid) {
  size_t count = grid.count();
  if (static_cast<double>(count) * static_cast<double>(reading.provenance.frames) >
      16 * kMostVoxels) {
    reading.malformed("its volumes together are above the limit on voxels");
  }
  count *= location.interleaved;
  const uint64_t bytes = count * bytesPerVoxel(location.type);
  const uint64_t allBytes = bytes * (reading.provenance.frames / location.interleaved);
  const auto open = [&] {
    return InputStream(location.path, location.compression, location.fileOffset);
  };
  InputStream stream = open();
  uint64_t offset = location.decodedOffset;
  if (location.bytesFromEnd != 0) {
    const uint64_t total = location.compression == Compression::None
                               ? stream.mostBytes()
                               : open().skip(std::numeric_limits<uint64_t>::max());
    if (total < location.bytesFromEnd) throwShort(location, location.bytesFromEnd);
    offset = total - location.bytesFromEnd;
  }
  if (allBytes > stream.mostBytes() || offset > stream.mostBytes() - allBytes)
    throwShort(location, allBytes);
  offset += location.frame / location.interleaved * bytes;

  Voxels voxels = makeVoxels(location.type, 0);
  if (location.interleaved == 1 && static_cast<double>(bytes) > reading.deferral.filesAboveBytes) {
    reading.unread = deferredSlices(location, grid.size, offset);
    return voxels;
  }
  stream.skip(offset);
  std::visit([&](auto& all) { readInto(all, count, stream, reading.progress, location); }, voxels);
  const bool whole = bytes == allBytes;
  // A few bytes are only a line end or padding.
  if (!stream.verifyEnd() && whole && stream.skip(16) == 16) {
    reading.warn(
        "it holds more data than its header describes, so the header's size or type may be wrong");
  }
  keepInterleaved(voxels, location.interleaved, location.frame % location.interleaved);
  return voxels;
}

}  // namespace vergence
