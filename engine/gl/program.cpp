#include "engine/gl/program.h"

#include <glm/gtc/type_ptr.hpp>

#include <array>

#include "engine/core/error.h"

namespace vergence::gl {
namespace {

using Log = std::array<char, 8192>;

[[noreturn]] void refuse(const ShaderSource& source, const Log& log) {
  throw Error(source.files.front(),
              "the graphics driver refused it:\n" + withFileNames(log.data(), source),
              "Update the driver, or report this with the output of `vergence doctor`");
}

Object<Kind::Shader> compile(GLenum stage, const ShaderSource& source) {
  Object<Kind::Shader> shader(glCreateShader(stage));
  const char* text = source.text.c_str();
  glShaderSource(shader.name(), 1, &text, nullptr);
  glCompileShader(shader.name());
  GLint compiled = GL_FALSE;
  glGetShaderiv(shader.name(), GL_COMPILE_STATUS, &compiled);
  if (compiled == GL_FALSE) {
    Log log{};
    glGetShaderInfoLog(shader.name(), log.size(), nullptr, log.data());
    refuse(source, log);
  }
  return shader;
}

void linkOrRefuse(GLuint program, const ShaderSource& last) {
  glLinkProgram(program);
  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == GL_FALSE) {
    Log log{};
    glGetProgramInfoLog(program, log.size(), nullptr, log.data());
    refuse(last, log);
  }
}

}  // namespace

Program::Program(const ShaderSource& vertex, const ShaderSource& fragment)
    : program_(glCreateProgram()) {
  glAttachShader(program_.name(), compile(GL_VERTEX_SHADER, vertex).name());
  glAttachShader(program_.name(), compile(GL_FRAGMENT_SHADER, fragment).name());
  linkOrRefuse(program_.name(), fragment);
}

Program::Program(const ShaderSource& compute) : program_(glCreateProgram()) {
  glAttachShader(program_.name(), compile(GL_COMPUTE_SHADER, compute).name());
  linkOrRefuse(program_.name(), compute);
}

void Program::set(const char* name, int value) const {
  glProgramUniform1i(program_.name(), location(name), value);
}

void Program::set(const char* name, double value) const {
  glProgramUniform1f(program_.name(), location(name), static_cast<float>(value));
}

void Program::set(const char* name, const glm::ivec2& value) const {
  glProgramUniform2i(program_.name(), location(name), value.x, value.y);
}

void Program::set(const char* name, const glm::ivec3& value) const {
  glProgramUniform3i(program_.name(), location(name), value.x, value.y, value.z);
}

void Program::set(const char* name, const glm::vec2& value) const {
  glProgramUniform2f(program_.name(), location(name), value.x, value.y);
}

void Program::set(const char* name, const glm::mat3& value) const {
  glProgramUniformMatrix3fv(program_.name(), location(name), 1, GL_FALSE, glm::value_ptr(value));
}

void Program::set(const char* name, const glm::mat4& value) const {
  glProgramUniformMatrix4fv(program_.name(), location(name), 1, GL_FALSE, glm::value_ptr(value));
}

void Program::set(const char* name, std::span<const glm::vec3> values) const {
  glProgramUniform3fv(program_.name(), location(name), static_cast<GLsizei>(values.size()),
                      reinterpret_cast<const float*>(values.data()));
}

void Program::set(const char* name, std::span<const glm::vec4> values) const {
  glProgramUniform4fv(program_.name(), location(name), static_cast<GLsizei>(values.size()),
                      reinterpret_cast<const float*>(values.data()));
}

PixelPass::PixelPass(std::string_view fragmentFile, const Defines& defines)
    : Program(assembleShader("passes/pixels.vert", {}), assembleShader(fragmentFile, defines)) {}

void PixelPass::draw() const {
  resetState();
  cover();
}

void PixelPass::drawBlended() const {
  resetState();
  glEnable(GL_BLEND);
  glBlendEquation(GL_FUNC_ADD);
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
  cover();
}

void PixelPass::cover() const {
  use();
  glBindVertexArray(noAttributes_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void resetState() {
  for (const GLenum capability : {GL_BLEND, GL_CULL_FACE, GL_DEPTH_CLAMP, GL_DEPTH_TEST, GL_DITHER,
                                  GL_FRAMEBUFFER_SRGB, GL_SCISSOR_TEST, GL_STENCIL_TEST}) {
    glDisable(capability);
  }
  glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  glDepthMask(GL_TRUE);
}

}  // namespace vergence::gl
