#include "engine/gl/readback.h"

namespace vergence::gl {

Readback::Readback(size_t bytes) {
  constexpr GLbitfield kAccess = GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  staging_ = makeBuffer(bytes, kAccess | GL_CLIENT_STORAGE_BIT);
  const void* memory =
      glMapNamedBufferRange(staging_.name(), 0, static_cast<GLsizeiptr>(bytes), kAccess);
  if (memory == nullptr) throw std::bad_alloc();
  mapped_ = {static_cast<const uint8_t*>(memory), bytes};
}

void Readback::request(GLuint buffer) {
  glCopyNamedBufferSubData(buffer, staging_.name(), 0, 0, std::ssize(mapped_));
  fence_.reset(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
}

std::optional<std::span<const uint8_t>> Readback::poll() {
  if (!pending() ||
      glClientWaitSync(fence_.get(), GL_SYNC_FLUSH_COMMANDS_BIT, 0) == GL_TIMEOUT_EXPIRED)
    return std::nullopt;
  fence_.reset();
  return mapped_;
}

}  // namespace vergence::gl
