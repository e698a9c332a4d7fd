#pragma once

#include "engine/data/mesh.h"
#include "engine/gl/objects.h"

namespace vergence {

/// Triangles on the GPU.
class GpuMesh {
 public:
  explicit GpuMesh(const Mesh& mesh);

  /// With passes/prop.vert.
  void draw() const;
  size_t triangles() const { return triangles_; }

 private:
  gl::Buffer positions_;
  gl::Buffer normals_;
  gl::Buffer corners_;
  gl::VertexArray layout_ = gl::makeVertexArray();
  size_t triangles_ = 0;
};

}  // namespace vergence
