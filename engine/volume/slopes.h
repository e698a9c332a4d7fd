#pragma once

#include <optional>

#include "engine/gl/program.h"
#include "engine/volume/gpu_volume.h"

namespace vergence {

/// One volume's voxels with their central differences. Interpolating those gives the very gradient
/// that six more samples would.
class Slopes {
 public:
  /// Works them out, unless it holds this volume's. That must have room for them.
  GLuint update(const GpuVolume& volume);
  /// Frees those of any other volume.
  void keepOnlyFor(const GpuVolume& volume);

 private:
  std::optional<gl::Program> program_;
  gl::Texture texture_;
  uint64_t serial_ = 0;
};

}  // namespace vergence
