#pragma once

#include <memory>

#include "engine/core/job.h"
#include "engine/data/statistics.h"
#include "engine/gl/objects.h"

namespace vergence {

/// A volume with all that can be worked out before OpenGL is involved.
struct PreparedVolume {
  Volume volume;
  Statistics statistics;
  Volume blockMaxima;
};

/// Whether a volume whose values span `range` takes two bytes a voxel on the GPU, not four.
bool fitsShortTexels(const Volume& volume, const glm::dvec2& range);

/// Runs on any thread.
PreparedVolume prepare(Volume volume, Progress& progress);

/// A volume's textures. Integers that span at most 16 bits are held exactly, and everything else as
/// floats. Padding and NaN become the least value, so they never enter a blend.
class GpuVolume {
 public:
  /// Allocates, but uploads no voxels yet. Throws an Error about `name` if the GPU has no room.
  GpuVolume(PreparedVolume prepared, std::string_view name);

  /// Uploads a few megabytes, so that a frame can afford it. Returns the fraction done.
  double uploadSome();
  void uploadAll();

  const Volume& volume() const { return prepared_->volume; }
  const Statistics& statistics() const { return prepared_->statistics; }
  /// For a job that may outlive this.
  std::shared_ptr<const Volume> sharedVolume() const { return {prepared_, &prepared_->volume}; }
  uint64_t serial() const { return serial_; }
  GLuint voxelTexture() const { return voxels_.name(); }
  GLuint blockTexture() const { return blocks_.name(); }

  /// The factor and the term that turn a texel into a level: 0 and 1 at the ends of `window`.
  glm::dvec2 levelFromTexel(const glm::dvec2& window) const;

 private:
  gl::Texture allocate(const Grid& grid, GLenum filter) const;
  void upload(const Volume& source, GLuint texture, int firstSlice, int slices);

  std::shared_ptr<const PreparedVolume> prepared_;
  uint64_t serial_ = gl::nextSerial();
  bool shorts_ = false;
  double valuePerTexel_ = 1.0;
  double valueAtZero_ = 0.0;
  gl::Texture voxels_;
  gl::Texture blocks_;
  int slicesUploaded_ = 0;
  // Kept between uploads, as fresh memory costs more than filling it.
  std::vector<uint16_t> shortTexels_;
  std::vector<float> floatTexels_;
};

}  // namespace vergence
