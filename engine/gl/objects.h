// Owners of OpenGL objects. Each must be made and destroyed while its context is current.
#pragma once

#include <epoxy/gl.h>

#include <glm/glm.hpp>

#include <cstdint>
#include <span>
#include <utility>

namespace vergence::gl {

enum class Kind : uint8_t { Buffer, Framebuffer, Program, Query, Shader, Texture, VertexArray };

void destroy(Kind kind, GLuint name);

template <Kind Which>
class Object {
 public:
  Object() = default;
  explicit Object(GLuint name) : name_(name) {}
  Object(Object&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  Object& operator=(Object&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Object() {
    if (name_ != 0) destroy(Which, name_);
  }

  GLuint name() const { return name_; }

 private:
  GLuint name_ = 0;
};

using Buffer = Object<Kind::Buffer>;
using Framebuffer = Object<Kind::Framebuffer>;
using Texture = Object<Kind::Texture>;
using VertexArray = Object<Kind::VertexArray>;

/// Immutable storage that holds `bytes`.
Buffer makeBuffer(std::span<const std::byte> bytes);
/// Immutable storage of undefined content, with the flags of glBufferStorage.
Buffer makeBuffer(size_t bytes, GLbitfield flags);
Framebuffer makeFramebuffer();
VertexArray makeVertexArray();
/// Clamped at its edges, with no storage yet. Multisample textures have no filter: pass GL_NONE.
Texture makeTexture(GLenum target, GLenum filter);

/// Into a box of a 3D texture. `first` points at that box's first texel, in an array of
/// `arraySize`.
void uploadBox(const Texture& texture, const glm::ivec3& low, const glm::ivec3& size,
               const glm::ivec3& arraySize, GLenum format, GLenum type, const void* first);

/// A buffer that is rewritten in each frame, and is made anew only when it proves too small.
class GrowingBuffer {
 public:
  void reserve(size_t bytes);
  void write(std::span<const std::byte> bytes);
  GLuint name() const { return buffer_.name(); }

 private:
  Buffer buffer_;
  size_t capacity_ = 0;
};

/// Integers are normalised.
struct AttributeFormat {
  GLint components = 3;
  GLenum type = GL_FLOAT;
  size_t bytes = 0;
  GLuint divisor = 0;
};

void setAttribute(const VertexArray& layout, GLuint location, const Buffer& values,
                  const AttributeFormat& format);

/// Never the same twice, unlike a name or an address, so caches can tell contents apart by it.
uint64_t nextSerial();

GLint integer(GLenum name);

/// Clears the error flags, and returns the first that was set or GL_NO_ERROR.
GLenum drainErrors();

}  // namespace vergence::gl
