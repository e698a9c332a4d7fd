#include "engine/scene/gpu_mesh.h"

#include "engine/scene/shapes.h"

namespace vergence {

GpuMesh::GpuMesh(const Mesh& mesh) : triangles_(mesh.triangles.size()) {
  addAttribute(0, 3, std::as_bytes(std::span(mesh.positions)), 0);
  addAttribute(1, 3, std::as_bytes(std::span(mesh.normals)), 0);
  buffers_.push_back(gl::makeBuffer(std::as_bytes(std::span(mesh.triangles))));
  glVertexArrayElementBuffer(layout_.name(), buffers_.back().name());
}

GpuMesh::GpuMesh(const Tree& tree) : GpuMesh(capsuleMesh()) {
  // A root is a segment of no length, which shows as its ball.
  segments_ = tree.parents.size();
  std::vector<glm::vec4> starts(segments_);
  std::vector<glm::vec4> ends(segments_);
  for (size_t node = 0; node < segments_; ++node) {
    ends[node] = {tree.positions[node], tree.radii[node]};
    const int32_t parent = tree.parents[node];
    starts[node] = parent == Tree::kNoParent
                       ? ends[node]
                       : glm::vec4(tree.positions[parent], tree.startRadius(node));
  }
  addAttribute(2, 4, std::as_bytes(std::span(starts)), 1);
  addAttribute(3, 4, std::as_bytes(std::span(ends)), 1);
}

void GpuMesh::addAttribute(GLuint location, GLint floats, std::span<const std::byte> values,
                           GLuint divisor) {
  buffers_.push_back(gl::makeBuffer(values));
  gl::setAttribute(layout_, location, buffers_.back(),
                   {floats, GL_FLOAT, floats * sizeof(float), divisor});
}

void GpuMesh::draw() const {
  glBindVertexArray(layout_.name());
  glDrawElementsInstanced(GL_TRIANGLES, static_cast<GLsizei>(3 * triangles_), GL_UNSIGNED_INT,
                          nullptr, static_cast<GLsizei>(std::max<size_t>(segments_, 1)));
}

}  // namespace vergence
