#include "engine/tree/draw/veil.h"

namespace vergence {

void Veil::begin(const gl::Target& opaque, bool keepDepth) {
  const auto attach = [&](gl::Texture& texture, GLenum texels, GLenum attachment) {
    texture = gl::makeTexture(GL_TEXTURE_2D, GL_NEAREST);
    glTextureStorage2D(texture.name(), 1, texels, size_.x, size_.y);
    glNamedFramebufferTexture(framebuffer_.name(), attachment, texture.name(), 0);
  };
  if (std::exchange(size_, opaque.textureSize()) != opaque.textureSize()) {
    framebuffer_ = gl::makeFramebuffer();
    attach(colour_, GL_RGBA16F, GL_COLOR_ATTACHMENT0);
    depth_ = {};
  }
  if (keepDepth && depth_.name() == 0) attach(depth_, GL_R32F, GL_COLOR_ATTACHMENT1);
  glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, opaque.depth(), 0);
  constexpr std::array<GLenum, 2> kBuffers{GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
  glNamedFramebufferDrawBuffers(framebuffer_.name(), keepDepth ? 2 : 1, kBuffers.data());

  gl::Region{framebuffer_.name(), opaque.size()}.bind();
  gl::resetState();
  glClearColor(0.0F, 0.0F, 0.0F, 0.0F);
  glClear(GL_COLOR_BUFFER_BIT);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GEQUAL);
  glDepthMask(GL_FALSE);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE_MINUS_DST_ALPHA, GL_ONE);
  glBlendEquation(GL_FUNC_ADD);
  if (keepDepth) glBlendEquationi(1, GL_MAX);
}

void Veil::coverAndCopy(const gl::Target& opaque, const gl::Region& target) const {
  target.bind();
  glBindTextureUnit(0, opaque.colour());
  glBindTextureUnit(1, colour_.name());
  cover_.set("uOrigin", target.origin);
  cover_.draw();
}

void Veil::coverAsLayer(const gl::Target& opaque, const gl::Region& target) const {
  target.bind();
  const std::array textures{opaque.colour(), colour_.name(), opaque.depth(), depth_.name()};
  glBindTextures(0, textures.size(), textures.data());
  coverAsLayer_.set("uOrigin", target.origin);
  coverAsLayer_.drawWithDepth();
}

}  // namespace vergence
