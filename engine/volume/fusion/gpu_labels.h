#pragma once

#include "engine/gl/objects.h"
#include "engine/volume/fusion/labels.h"

namespace vergence {

/// Labels and their textures, kept in step.
class GpuLabels {
 public:
  /// Throws an Error about `name` if the GPU has no room.
  GpuLabels(Labels labels, std::string_view name);

  /// As `applyEdit`. Only the box that changed is uploaded.
  LabelEdit apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange);
  uint8_t idOf(int number) { return labels_.idOf(number); }

  const Labels& labels() const { return labels_; }
  const Grid& grid() const { return labels_.ids.grid; }
  /// Differs between any two of these,
  uint64_t serial() const { return serial_; }
  /// and this after each edit too.
  uint64_t revision() const { return revision_; }
  GLuint idTexture() const { return ids_.name(); }
  /// For each block of `kBlockCells` voxels a side, the `blockBit` of each id in it.
  GLuint blockTexture() const { return blocks_.name(); }

  /// Ids share bits, so a block can only be known not to hold one.
  static uint32_t blockBit(size_t id) { return id == 0 ? 1U : 2U << ((id - 1) % 31); }

 private:
  void upload(const glm::ivec3& low, const glm::ivec3& high);

  Labels labels_;
  gl::Texture ids_ = gl::makeTexture(GL_TEXTURE_3D, GL_NEAREST);
  gl::Texture blocks_ = gl::makeTexture(GL_TEXTURE_3D, GL_NEAREST);
  uint64_t serial_ = gl::nextSerial();
  uint64_t revision_ = serial_;
};

}  // namespace vergence
