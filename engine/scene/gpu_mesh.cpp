#include "engine/scene/gpu_mesh.h"

namespace vergence {

GpuMesh::GpuMesh(const Mesh& mesh)
    : positions_(gl::makeBuffer(std::as_bytes(std::span(mesh.positions)))),
      normals_(gl::makeBuffer(std::as_bytes(std::span(mesh.normals)))),
      corners_(gl::makeBuffer(std::as_bytes(std::span(mesh.triangles)))),
      triangles_(mesh.triangles.size()) {
  gl::setAttribute(layout_, 0, positions_, {.bytes = sizeof(glm::vec3)});
  gl::setAttribute(layout_, 1, normals_, {.bytes = sizeof(glm::vec3)});
  glVertexArrayElementBuffer(layout_.name(), corners_.name());
}

void GpuMesh::draw() const {
  glBindVertexArray(layout_.name());
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * triangles_), GL_UNSIGNED_INT, nullptr);
}

}  // namespace vergence
