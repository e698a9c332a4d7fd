#include "engine/data/fingerprint.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <zlib.h>

namespace vergence {
namespace {

/// FNV-1a over the size and the CRC-32 of each 64 KiB.
std::string fingerprintOf(std::span<const std::byte> bytes) {
  constexpr size_t kPieceBytes = size_t{1} << 16U;
  std::vector<uint64_t> sums((bytes.size() + kPieceBytes - 1) / kPieceBytes);
  tbb::parallel_for(size_t{0}, sums.size(), [&](size_t i) {
    sums[i] = crc32_z(0, reinterpret_cast<const Bytef*>(&bytes[i * kPieceBytes]),
                      std::min(kPieceBytes, bytes.size() - (i * kPieceBytes)));
  });
  sums.push_back(bytes.size());
  uint64_t hash = 0xcbf29ce484222325;
  for (const uint64_t sum : sums) {
    for (unsigned shift = 0; shift < 64; shift += 8)
      hash = (hash ^ ((sum >> shift) & 0xFFU)) * 0x100000001b3;
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace

std::string fingerprint(std::string_view bytes) {
  return fingerprintOf(std::as_bytes(std::span(bytes)));
}

std::string fingerprint(const Volume& volume) {
  const Grid& grid = volume.grid;
  std::string text =
      fmt::format("{} {} {} {} {} {:.6g} {:.6g}", fingerprintOf(bytesOf(volume.voxels)),
                  nameOf(typeOf(volume.voxels)), grid.size.x, grid.size.y, grid.size.z,
                  volume.slope, volume.intercept + 0.0);
  // In floats' precision, which is all that some formats keep.
  for (int i = 0; i < 16; ++i)
    text += fmt::format(" {:.5g}", grid.rasFromIndex[i / 4][i % 4] + 0.0);
  return fingerprint(text);
}

std::string fingerprint(const Mesh& mesh) {
  return fingerprint(fingerprintOf(std::as_bytes(std::span(mesh.positions))) +
                     fingerprintOf(std::as_bytes(std::span(mesh.triangles))));
}

}  // namespace vergence
