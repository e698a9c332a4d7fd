#include "engine/io/raw.h"

#include <fmt/format.h>

#include "engine/core/error.h"
#include "engine/io/voxel_data.h"

namespace vergence {

Volume readRaw(Reading& reading) {
  const ReadOptions::Raw& raw = reading.options.raw;
  const Grid grid = checkedGrid(reading, raw.size, reading.rasFromUnstated());
  const VoxelLocation location{.path = reading.path,
                               .type = raw.type,
                               .order = raw.bigEndian ? std::endian::big : std::endian::little,
                               .fileOffset = static_cast<uint64_t>(raw.offset)};
  const uint64_t needed = grid.count() * bytesPerVoxel(raw.type);
  const uint64_t present =
      InputStream(reading.path, Compression::None, location.fileOffset).mostBytes();
  if (present != needed) {
    throw Error(reading.path.string(),
                fmt::format("it has {} bytes of voxels, where {}×{}×{} of {} are {}", present,
                            grid.size.x, grid.size.y, grid.size.z, nameOf(raw.type), needed),
                "Check raw.size, raw.type and raw.offset");
  }
  reading.assumeSpacing(glm::dvec3(1.0));
  return {grid, readVoxels(reading, location, grid)};
}

}  // namespace vergence
