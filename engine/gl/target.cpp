#include "engine/gl/target.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"

namespace vergence::gl {
namespace {

Texture allocate(const TargetFormat& format, GLenum texels) {
  const glm::ivec2 size = format.size;
  if (format.samples > 1) {
    Texture texture = makeTexture(GL_TEXTURE_2D_MULTISAMPLE, GL_NONE);
    glTextureStorage2DMultisample(texture.name(), format.samples, texels, size.x, size.y, GL_TRUE);
    return texture;
  }
  Texture texture =
      makeTexture(GL_TEXTURE_2D, format.levels > 1 ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  glTextureStorage2D(texture.name(), format.levels, texels, size.x, size.y);
  if (format.levels > 1 && epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic")) {
    glTextureParameteri(texture.name(), GL_TEXTURE_MAX_ANISOTROPY,
                        std::min(8, integer(GL_MAX_TEXTURE_MAX_ANISOTROPY)));
  }
  return texture;
}

}  // namespace

void Region::bind() const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glViewport(origin.x, origin.y, size.x, size.y);
}

Region Region::fitted(const glm::ivec2& shape) const {
  const glm::dvec2 ratio = glm::dvec2(size) / glm::dvec2(shape);
  const glm::ivec2 inner(glm::dvec2(shape) * glm::min(ratio.x, ratio.y));
  return {framebuffer, inner, origin + (size - inner) / 2};
}

void Target::resize(const TargetFormat& format) {
  used_ = format.size;
  if (format == format_) return;
  *this = {};
  framebuffer_ = makeFramebuffer();
  colour_ = allocate(format, GL_RGBA8);
  glNamedFramebufferTexture(framebuffer_.name(), GL_COLOR_ATTACHMENT0, colour_.name(), 0);
  if (format.depth) {
    depth_ = allocate(format, GL_DEPTH_COMPONENT32F);
    glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, depth_.name(), 0);
  }
  if (glCheckNamedFramebufferStatus(framebuffer_.name(), GL_FRAMEBUFFER) !=
      GL_FRAMEBUFFER_COMPLETE) {
    drainErrors();
    throw Error(
        "OpenGL",
        fmt::format("there is no room for a picture of {}×{}", format.size.x, format.size.y),
        fmt::format("Ask for a smaller one; no side may exceed {}", integer(GL_MAX_TEXTURE_SIZE)));
  }
  format_ = format;
  used_ = format.size;
}

void Target::reserve(const TargetFormat& format) {
  resize({glm::max(format.size, format_.size), format.depth, format.samples, format.levels});
  used_ = format.size;
}

void copy(const Region& from, const Region& to, GLbitfield buffers) {
  const glm::ivec4 source(from.origin, from.origin + from.size);
  const glm::ivec4 target(to.origin, to.origin + to.size);
  glBlitNamedFramebuffer(from.framebuffer, to.framebuffer, source.x, source.y, source.z, source.w,
                         target.x, target.y, target.z, target.w, buffers, GL_NEAREST);
}

void upload(Texture& texture, const Image& image) {
  if (texture.name() == 0) texture = allocate({image.size}, GL_RGBA8);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTextureSubImage2D(texture.name(), 0, 0, 0, image.size.x, image.size.y, GL_RGB, GL_UNSIGNED_BYTE,
                      image.pixels.data());
}

Image readImage(const Region& region) {
  const auto width = static_cast<size_t>(region.size.x);
  const auto height = static_cast<size_t>(region.size.y);
  Image image{region.size, std::vector<glm::u8vec3>(width * height)};
  glBindFramebuffer(GL_READ_FRAMEBUFFER, region.framebuffer);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(region.origin.x, region.origin.y, region.size.x, region.size.y, GL_RGB,
               GL_UNSIGNED_BYTE, image.pixels.data());
  const auto row = [&](size_t y) { return std::span(image.pixels).subspan(y * width, width); };
  for (size_t y = 0; y < height / 2; ++y) std::ranges::swap_ranges(row(y), row(height - 1 - y));
  return image;
}

}  // namespace vergence::gl
