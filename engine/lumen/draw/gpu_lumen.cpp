#include "engine/lumen/draw/gpu_lumen.h"

#include <glm/gtc/packing.hpp>

#include "engine/core/error.h"
#include "engine/data/resample.h"

namespace vergence {

PreparedLumen prepare(Lumen lumen, const glm::ivec3& reduction, Progress& progress) {
  Overview overview = overviewOf(lumen.field);
  Volume voxels{lumen.field.grid, std::move(lumen.field.values)};
  if (reduction != glm::ivec3(1)) voxels = downsampled(voxels, reduction, progress);
  PreparedVolume field = prepare(std::move(voxels), progress);
  const Wall& wall = lumen.wall;
  std::vector<uint32_t> normals(wall.mesh.normals.size());
  for (size_t i = 0; i < normals.size(); ++i) {
    normals[i] =
        glm::packSnorm3x10_1x2({wall.mesh.normals[i], lumen.submerged[i] != 0 ? 1.0F : 0.0F});
  }
  std::vector<float> cells;
  for (const Cluster& cluster : wall.clusters)
    cells.insert(cells.end(), cluster.vertices, static_cast<float>(cluster.cell));
  return {std::make_shared<const Lumen>(std::move(lumen)), std::move(overview), std::move(field),
          std::move(normals), std::move(cells)};
}

GpuLumen::GpuLumen(PreparedLumen prepared, std::string_view name)
    : lumen_(std::move(prepared.lumen)),
      overview_(std::move(prepared.overview)),
      field_(std::move(prepared.field), name) {
  const Mesh& mesh = lumen_->wall.mesh;
  positions_ = gl::makeBuffer(std::as_bytes(std::span(mesh.positions)));
  normals_ = gl::makeBuffer(std::as_bytes(std::span(prepared.normals)));
  cells_ = gl::makeBuffer(std::as_bytes(std::span(prepared.cells)));
  triangles_ = gl::makeBuffer(std::as_bytes(std::span(mesh.triangles)));
  gl::setAttribute(layout_, 0, positions_, {3, GL_FLOAT, sizeof(glm::vec3)});
  gl::setAttribute(layout_, 1, normals_, {4, GL_INT_2_10_10_10_REV, sizeof(uint32_t)});
  gl::setAttribute(layout_, 2, cells_, {1, GL_FLOAT, sizeof(float)});
  glVertexArrayElementBuffer(layout_.name(), triangles_.name());

  seen_ = gl::makeBuffer(mesh.positions.size(), 0);
  seenTexture_ = gl::makeTexture(GL_TEXTURE_BUFFER, GL_NONE);
  glTextureBuffer(seenTexture_.name(), GL_R8UI, seen_.name());
  forgetSeen();
  if (gl::drainErrors() != GL_NO_ERROR) {
    throw Error(name, "the GPU has no room for its lumen",
                "Crop the scan, or close other programs");
  }
}

void GpuLumen::forgetSeen() const {
  glClearNamedBufferData(seen_.name(), GL_R8UI, GL_RED_INTEGER, GL_UNSIGNED_BYTE, nullptr);
}

std::vector<uint8_t> GpuLumen::readSeen() const {
  std::vector<uint8_t> seen(lumen_->wall.mesh.positions.size());
  glGetNamedBufferSubData(seen_.name(), 0, std::ssize(seen), seen.data());
  return seen;
}

}  // namespace vergence
