// What the volume formats have in common: a header gives a grid and says where the voxels are.
#pragma once

#include <array>
#include <bit>
#include <string>

#include "engine/io/input_stream.h"
#include "engine/io/reading.h"

namespace vergence {

struct VoxelLocation {
  std::filesystem::path path;
  VoxelType type = VoxelType::Uint8;
  std::endian order = std::endian::little;
  Compression compression = Compression::None;
  uint64_t fileOffset = 0;
  uint64_t decodedOffset = 0;  ///< Bytes to pass over after decompression.
  /// If not 0, the data are the last this many bytes, and `decodedOffset` is ignored.
  uint64_t bytesFromEnd = 0;
  /// A 4D file has `interleaved` values together in each voxel, then further such volumes. `frame`
  /// counts through both in that order.
  size_t interleaved = 1;
  size_t frame = 0;
};

/// Throws unless the size is within our limits and the axes span space.
Grid checkedGrid(const Reading& reading, const glm::dvec3& size, const glm::dmat4& rasFromIndex);

/// Keeps value number `index` of each run of `count`.
void keepInterleaved(Voxels& voxels, size_t count, size_t index);

/// Refuses a file that is too small to hold the voxels before it allocates them. It may defer them.
Voxels readVoxels(Reading& reading, const VoxelLocation& location, const Grid& grid);

}  // namespace vergence
