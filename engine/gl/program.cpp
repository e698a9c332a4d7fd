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

}  // namespace

Program::Program(const ShaderSource& vertex, const ShaderSource& fragment, InBackground)
    : program_(glCreateProgram()) {
  attach(GL_VERTEX_SHADER, vertex);
  attach(GL_FRAGMENT_SHADER, fragment);
  glLinkProgram(program_.name());
}

Program::Program(const ShaderSource& vertex, const ShaderSource& fragment)
    : Program(vertex, fragment, InBackground()) {
  finish();
}

Program::Program(const ShaderSource& compute) : program_(glCreateProgram()) {
  attach(GL_COMPUTE_SHADER, compute);
  glLinkProgram(program_.name());
  finish();
}

void Program::attach(GLenum kind, const ShaderSource& source) {
  unchecked_.push_back({Object<Kind::Shader>(glCreateShader(kind)), source});
  const GLuint shader = unchecked_.back().shader.name();
  const char* text = source.text.c_str();
  glShaderSource(shader, 1, &text, nullptr);
  glCompileShader(shader);
  glAttachShader(program_.name(), shader);
}

bool Program::isCompiled() const {
  if (unchecked_.empty() || !epoxy_has_gl_extension("GL_KHR_parallel_shader_compile")) return true;
  GLint complete = GL_FALSE;
  glGetProgramiv(program_.name(), GL_COMPLETION_STATUS_KHR, &complete);
  return complete != GL_FALSE;
}

void Program::finish() {
  if (unchecked_.empty()) return;
  Log log{};
  GLint succeeded = GL_FALSE;
  for (const Stage& stage : unchecked_) {
    glGetShaderiv(stage.shader.name(), GL_COMPILE_STATUS, &succeeded);
    if (succeeded != GL_FALSE) continue;
    glGetShaderInfoLog(stage.shader.name(), log.size(), nullptr, log.data());
    refuse(stage.source, log);
  }
  glGetProgramiv(program_.name(), GL_LINK_STATUS, &succeeded);
  if (succeeded == GL_FALSE) {
    glGetProgramInfoLog(program_.name(), log.size(), nullptr, log.data());
    refuse(unchecked_.back().source, log);
  }
  unchecked_.clear();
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

PixelPass::PixelPass(std::string_view fragmentFile, const Defines& defines, InBackground)
    : Program(assembleShader("passes/pixels.vert", {}), assembleShader(fragmentFile, defines),
              InBackground()) {}

void PixelPass::draw() const {
  resetState();
  cover();
}

void PixelPass::drawWithDepth() const {
  resetState();
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_ALWAYS);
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
