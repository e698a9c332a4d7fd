#pragma once

#include <optional>

#include "engine/gl/program.h"
#include "engine/volume/gpu_volume.h"

namespace vergence {

/// One volume's voxels with their central differences. Interpolating those gives the very gradient
/// that six more samples would.
class Slopes {
 public:
  /// Whether there is room for them, as far as is known.
  bool suit(const GpuVolume& volume) const {
    return volume.hasRoomForSlopes() && volume.serial() != refused_;
  }
  /// Works them out, unless it holds this volume's. Returns false if the GPU has no room after all.
  bool update(const GpuVolume& volume);
  GLuint texture() const { return texture_.name(); }
  /// Frees those of any other volume.
  void keepOnlyFor(const GpuVolume& volume);

 private:
  std::optional<gl::Program> program_;
  gl::Texture texture_;
  uint64_t serial_ = 0;
  uint64_t refused_ = 0;
};

}  // namespace vergence
