#include "engine/volume/fusion/gpu_labels.h"

#include <tbb/parallel_for.h>

#include "engine/core/error.h"
#include "engine/volume/block_maxima.h"

namespace vergence {

GpuLabels::GpuLabels(Labels labels, std::string_view name) : labels_(std::move(labels)) {
  const glm::ivec3 size = grid().size;
  const glm::ivec3 blocks = (size + kBlockCells - 1) / kBlockCells;
  gl::drainErrors();
  glTextureStorage3D(ids_.name(), 1, GL_R8UI, size.x, size.y, size.z);
  glTextureStorage3D(blocks_.name(), 1, GL_R32UI, blocks.x, blocks.y, blocks.z);
  if (gl::drainErrors() != GL_NO_ERROR)
    throw Error(name, "the GPU has no room for these labels", "Crop them, or close a scan");
  upload(glm::ivec3(0), size - 1);
}

LabelEdit GpuLabels::apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange) {
  LabelEdit undo = applyEdit(labels_.ids, edit, mayChange);
  if (undo.empty()) return undo;
  glm::ivec3 low = grid().size;
  glm::ivec3 high(0);
  for (const LabelRun& run : undo) {
    low = glm::min(low, run.first);
    high = glm::max(high, run.first + glm::ivec3(run.count - 1, 0, 0));
  }
  upload(low, high);
  revision_ = gl::nextSerial();
  return undo;
}

void GpuLabels::upload(const glm::ivec3& low, const glm::ivec3& high) {
  const Raster<uint8_t>& ids = labels_.ids;
  const glm::ivec3 size = high - low + 1;
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, grid().size.x);
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, grid().size.y);
  glTextureSubImage3D(ids_.name(), 0, low.x, low.y, low.z, size.x, size.y, size.z, GL_RED_INTEGER,
                      GL_UNSIGNED_BYTE, &ids.values[grid().offset(low)]);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 0);

  std::array<uint32_t, 256> bitOf{};
  for (size_t id = 0; id < bitOf.size(); ++id) bitOf.at(id) = blockBit(id);
  const glm::ivec3 first = low / kBlockCells;
  Raster<uint32_t> bits(Grid{high / kBlockCells - first + 1});
  const glm::ivec3 count = bits.grid.size;
  tbb::parallel_for(0, count.z, [&](int z) {
    forEachIndex({0, 0, z}, {count.x - 1, count.y - 1, z}, [&](const glm::ivec3& block) {
      const glm::ivec3 corner = (first + block) * kBlockCells;
      uint32_t held = 0;
      forEachIndex(corner, glm::min(corner + kBlockCells, grid().size) - 1,
                   [&](const glm::ivec3& voxel) { held |= bitOf[ids[voxel]]; });
      bits[block] = held;
    });
  });
  glTextureSubImage3D(blocks_.name(), 0, first.x, first.y, first.z, count.x, count.y, count.z,
                      GL_RED_INTEGER, GL_UNSIGNED_INT, bits.values.data());
}

}  // namespace vergence
