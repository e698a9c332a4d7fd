#include "engine/volume/fusion/gpu_labels.h"

#include <tbb/parallel_for.h>

#include "engine/core/error.h"
#include "engine/volume/block_maxima.h"
#include "engine/volume/fusion/large_labels.h"
#include "engine/volume/ray_space.h"

namespace vergence {

GpuLabels::GpuLabels(Labels labels, std::string_view name) : labels_(std::move(labels)) {
  const glm::ivec3 size = grid().size;
  if (!labels_.detail &&
      glm::any(glm::greaterThan(size, glm::ivec3(gl::integer(GL_MAX_3D_TEXTURE_SIZE)))))
    cutIntoBricks(labels_);
  if (labels_.detail) return;
  const glm::ivec3 blocks = (size + kBlockCells - 1) / kBlockCells;
  gl::drainErrors();
  glTextureStorage3D(ids_.name(), 1, GL_R8UI, size.x, size.y, size.z);
  glTextureStorage3D(blocks_.name(), 1, GL_R32UI, blocks.x, blocks.y, blocks.z);
  if (gl::drainErrors() != GL_NO_ERROR)
    throw Error(name, "the GPU has no room for these labels", "Crop them, or close a scan");
  upload(glm::ivec3(0), size - 1);
}

void GpuLabels::configure(const BrickSettings& settings, double gpuBytes) {
  if (bricks_) {
    bricks_->configure({settings, gpuBytes});
  } else if (labels_.detail) {
    bricks_ = std::make_unique<BrickStream>(labels_.detail, BrickSetup{settings, gpuBytes});
  }
}

void GpuLabels::bind(const gl::Program& program, const Grid& placed, const glm::dvec3& originRas,
                     bool inSight) const {
  const Grid shown = shownGrid(placed, inSight ? bricks() : nullptr);
  program.set("uLabelsFromMm", indexFromMm(shown, originRas));
  glBindTextureUnit(unit::kLabels, bricks_ ? bricks_->atlas().brickTexture() : ids_.name());
  if (!bricks_) return;
  glBindTextureUnit(unit::kLabelLayout, bricks_->atlas().layoutTexture());
  program.set("uLabelCount", shown.size);
  program.set("uLabelStride", inSight ? glm::vec3(bricks_->stride()) : glm::vec3(1.0F));
}

LabelEdit GpuLabels::apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange) {
  if (labels_.detail) return {};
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
  gl::uploadBox(ids_, low, high - low + 1, grid().size, GL_RED_INTEGER, GL_UNSIGNED_BYTE,
                &ids.values[grid().offset(low)]);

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
