#pragma once

#include <glm/glm.hpp>

#include "engine/gl/objects.h"
#include "engine/gl/shader_source.h"

namespace vergence::gl {

/// Leaves the driver to compile on threads of its own, if it has any.
struct InBackground {};

class Program {
 public:
  /// Throws Error, with the real file and line, if the driver refuses it.
  Program(const ShaderSource& vertex, const ShaderSource& fragment);
  explicit Program(const ShaderSource& compute);
  /// `finish` must be called before it is used.
  Program(const ShaderSource& vertex, const ShaderSource& fragment, InBackground);

  /// Whether `finish` would not have to wait.
  bool isCompiled() const;
  /// Throws as the others do, each time that it is called.
  void finish();

  void use() const { glUseProgram(program_.name()); }

  /// A uniform that this variant of the shader does not use is ignored.
  void set(const char* name, int value) const;
  void set(const char* name, double value) const;
  void set(const char* name, const glm::ivec2& value) const;
  void set(const char* name, const glm::vec2& value) const;
  void set(const char* name, const glm::vec3& value) const { set(name, std::span(&value, 1)); }
  void set(const char* name, const glm::vec4& value) const { set(name, std::span(&value, 1)); }
  void set(const char* name, const glm::mat3& value) const;
  void set(const char* name, const glm::mat4& value) const;
  void set(const char* name, const glm::ivec3& value) const;
  /// One element of an array.
  template <class Value>
  void set(std::string_view name, size_t index, const Value& value) const {
    set(std::string(name).append("[").append(std::to_string(index)).append("]").c_str(), value);
  }
  void set(const char* name, std::span<const glm::vec3> values) const;
  void set(const char* name, std::span<const glm::vec4> values) const;

 private:
  struct Stage {
    Object<Kind::Shader> shader;
    ShaderSource source;
  };

  void attach(GLenum kind, const ShaderSource& source);
  GLint location(const char* name) const { return glGetUniformLocation(program_.name(), name); }

  Object<Kind::Program> program_;
  std::vector<Stage> unchecked_;
};

/// A fragment shader that runs once for each pixel of the viewport, and reads `vPicture`, which
/// goes from (0, 0) at the lower left to (1, 1).
class PixelPass : public Program {
 public:
  explicit PixelPass(std::string_view fragmentFile, const Defines& defines = {});
  PixelPass(std::string_view fragmentFile, const Defines& defines, InBackground);

  /// Replaces what is in the bound framebuffer.
  void draw() const;
  /// Its depth as well, with what the shader writes.
  void drawWithDepth() const;
  /// Mixes into it by alpha, which itself stays as it is.
  void drawBlended() const;

 private:
  void cover() const;

  VertexArray noAttributes_ = makeVertexArray();
};

/// Undoes whatever state panels or a runtime left that would change what a pass writes. Shaders
/// write sRGB-encoded colour themselves, so the hardware's encoding is turned off.
void resetState();

}  // namespace vergence::gl
