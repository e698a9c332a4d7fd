#pragma once

#include "engine/volume/bricks/brick_stream.h"
#include "engine/volume/fusion/labels.h"

namespace vergence {

/// Labels and their textures, kept in step.
class GpuLabels {
 public:
  /// Throws an Error about `name` if the GPU has no room.
  GpuLabels(Labels labels, std::string_view name);

  /// It must be called before labels that have a `detail` are drawn.
  void configure(const BrickSettings& settings, double gpuBytes);
  /// Null unless they have one.
  BrickStream* bricks() const { return bricks_.get(); }
  /// For shaders/fusion/labels.glsl. `placed` is where `drawnGrid` has been put. With `inSight`, a
  /// voxel is one of the finest bricks in sight.
  void bind(const gl::Program& program, const Grid& placed, const glm::dvec3& originRas,
            bool inSight) const;

  /// As `applyEdit`, but labels with a `detail` stay as they are. Only the box that changed is
  /// uploaded.
  LabelEdit apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange);
  uint8_t idOf(int number) { return labels_.idOf(number); }

  const Labels& labels() const { return labels_; }
  const Grid& grid() const { return labels_.ids.grid; }
  const Grid& drawnGrid() const {
    return labels_.overview ? labels_.detail->pyramid.header.grid : grid();
  }
  /// Differs between any two of these,
  uint64_t serial() const { return serial_; }
  /// and this after each edit too.
  uint64_t revision() const { return revision_; }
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
  std::unique_ptr<BrickStream> bricks_;
};

}  // namespace vergence
