#include "engine/volume/slopes.h"

namespace vergence {

bool Slopes::update(const GpuVolume& volume) {
  keepOnlyFor(volume);
  if (texture_.name() != 0) return true;
  if (!program_) program_.emplace(gl::assembleShader("raycast/slopes.comp", {}));
  const glm::ivec3 size = volume.grid().size;
  gl::drainErrors();
  texture_ = gl::makeTexture(GL_TEXTURE_3D, GL_LINEAR);
  glTextureStorage3D(texture_.name(), 1, GL_RGBA16, size.x, size.y, size.z);
  if (gl::drainErrors() != GL_NO_ERROR) {
    texture_ = {};
    refused_ = serial_;
    return false;
  }
  program_->use();
  glBindTextureUnit(0, volume.voxelTexture());
  glBindImageTexture(0, texture_.name(), 0, GL_TRUE, 0, GL_WRITE_ONLY, GL_RGBA16);
  glDispatchCompute((size.x + 7) / 8, (size.y + 7) / 8, size.z);
  glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT);
  return true;
}

void Slopes::keepOnlyFor(const GpuVolume& volume) {
  if (std::exchange(serial_, volume.serial()) != volume.serial()) texture_ = {};
}

}  // namespace vergence
