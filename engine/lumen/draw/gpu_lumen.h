#pragma once

#include <memory>

#include "engine/lumen/overview.h"
#include "engine/volume/gpu_volume.h"

namespace vergence {

/// A lumen with all that can be worked out before OpenGL is involved.
struct PreparedLumen {
  std::shared_ptr<const Lumen> lumen;
  Overview overview;
  PreparedVolume field;
  /// For each vertex, its normal and whether it was submerged, as GL_INT_2_10_10_10_REV.
  std::vector<uint32_t> normals;
  std::vector<float> cells;
};

/// Runs on any thread. The field, which only ray casting uses, is downsampled by `reduction`.
PreparedLumen prepare(Lumen lumen, const glm::ivec3& reduction, Progress& progress);

/// A lumen's buffers, and its record of what has been displayed.
class GpuLumen {
 public:
  /// Throws an Error about `name` if the GPU has no room. The field is still to be uploaded.
  GpuLumen(PreparedLumen prepared, std::string_view name);

  const Lumen& lumen() const { return *lumen_; }
  const std::shared_ptr<const Lumen>& shared() const { return lumen_; }
  const Overview& overview() const { return overview_; }
  GpuVolume& field() { return field_; }
  const GpuVolume& field() const { return field_; }

  GLuint layout() const { return layout_.name(); }
  GLuint positions() const { return positions_.name(); }
  GLuint normals() const { return normals_.name(); }

  /// A byte for each vertex, which is 0 until it has been displayed.
  GLuint seenBuffer() const { return seen_.name(); }
  GLuint seenTexture() const { return seenTexture_.name(); }
  void forgetSeen() const;
  /// Waits for the GPU, so it has no place in a frame.
  std::vector<uint8_t> readSeen() const;

 private:
  std::shared_ptr<const Lumen> lumen_;
  Overview overview_;
  GpuVolume field_;
  gl::Buffer positions_;
  gl::Buffer normals_;
  gl::Buffer cells_;
  gl::Buffer triangles_;
  gl::Buffer seen_;
  gl::Texture seenTexture_;
  gl::VertexArray layout_ = gl::makeVertexArray();
};

}  // namespace vergence
