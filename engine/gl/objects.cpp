#include "engine/gl/objects.h"

#include <atomic>

namespace vergence::gl {

void destroy(Kind kind, GLuint name) {
  switch (kind) {
    case Kind::Buffer:
      glDeleteBuffers(1, &name);
      break;
    case Kind::Framebuffer:
      glDeleteFramebuffers(1, &name);
      break;
    case Kind::Program:
      glDeleteProgram(name);
      break;
    case Kind::Query:
      glDeleteQueries(1, &name);
      break;
    case Kind::Shader:
      glDeleteShader(name);
      break;
    case Kind::Texture:
      glDeleteTextures(1, &name);
      break;
    case Kind::VertexArray:
      glDeleteVertexArrays(1, &name);
      break;
  }
}

Buffer makeBuffer(std::span<const std::byte> bytes) {
  GLuint name = 0;
  glCreateBuffers(1, &name);
  glNamedBufferStorage(name, static_cast<GLsizeiptr>(bytes.size()), bytes.data(), 0);
  return Buffer(name);
}

Buffer makeBuffer(size_t bytes, GLbitfield flags) {
  GLuint name = 0;
  glCreateBuffers(1, &name);
  glNamedBufferStorage(name, static_cast<GLsizeiptr>(bytes), nullptr, flags);
  return Buffer(name);
}

void uploadBox(const Texture& texture, const glm::ivec3& low, const glm::ivec3& size,
               const glm::ivec3& arraySize, GLenum format, GLenum type, const void* first) {
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, arraySize.x);
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, arraySize.y);
  glTextureSubImage3D(texture.name(), 0, low.x, low.y, low.z, size.x, size.y, size.z, format, type,
                      first);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 0);
}

void GrowingBuffer::reserve(size_t bytes) {
  if (bytes <= capacity_) return;
  capacity_ = 2 * bytes;
  buffer_ = makeBuffer(capacity_, GL_DYNAMIC_STORAGE_BIT);
}

void GrowingBuffer::write(std::span<const std::byte> bytes) {
  reserve(bytes.size());
  // This lets the driver give it fresh memory, rather than wait for draws that still read the old.
  glInvalidateBufferData(name());
  glNamedBufferSubData(name(), 0, std::ssize(bytes), bytes.data());
}

void setAttribute(const VertexArray& layout, GLuint location, const Buffer& values,
                  const AttributeFormat& format) {
  glEnableVertexArrayAttrib(layout.name(), location);
  glVertexArrayAttribFormat(layout.name(), location, format.components, format.type,
                            format.type != GL_FLOAT, 0);
  glVertexArrayVertexBuffer(layout.name(), location, values.name(), 0,
                            static_cast<GLsizei>(format.bytes));
  glVertexArrayBindingDivisor(layout.name(), location, format.divisor);
}

Framebuffer makeFramebuffer() {
  GLuint name = 0;
  glCreateFramebuffers(1, &name);
  return Framebuffer(name);
}

VertexArray makeVertexArray() {
  GLuint name = 0;
  glCreateVertexArrays(1, &name);
  return VertexArray(name);
}

Texture makeTexture(GLenum target, GLenum filter) {
  GLuint name = 0;
  glCreateTextures(target, 1, &name);
  if (filter != GL_NONE) {
    glTextureParameteri(name, GL_TEXTURE_MIN_FILTER, static_cast<GLint>(filter));
    glTextureParameteri(name, GL_TEXTURE_MAG_FILTER, filter == GL_NEAREST ? GL_NEAREST : GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R}) {
      glTextureParameteri(name, axis, GL_CLAMP_TO_EDGE);
    }
  }
  return Texture(name);
}

uint64_t nextSerial() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

GLint integer(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

GLenum drainErrors() {
  // A lost context reports an error for ever, so the loop is bounded.
  constexpr int kMostFlags = 16;
  const GLenum first = glGetError();
  GLenum next = first;
  for (int i = 0; i < kMostFlags && next != GL_NO_ERROR; ++i) next = glGetError();
  return first;
}

}  // namespace vergence::gl
