#pragma once

#include "engine/data/image.h"
#include "engine/gl/objects.h"

namespace vergence::gl {

/// A rectangle of a framebuffer that someone else owns.
struct Region {
  GLuint framebuffer = 0;
  glm::ivec2 size{0};
  glm::ivec2 origin{0};

  void bind() const;
  /// Its largest part that has this shape.
  Region fitted(const glm::ivec2& shape) const;
};

struct TargetFormat {
  glm::ivec2 size{0};
  bool depth = false;
  int samples = 1;
  int levels = 1;  ///< More than one makes it a texture to be seen from afar or at a slant.

  bool operator==(const TargetFormat&) const = default;
};

/// Textures to draw into: 8-bit colour that holds sRGB-encoded values, and optionally float depth.
class Target {
 public:
  /// Does nothing if the format is the one it has. Throws Error if the driver cannot hold it.
  void resize(const TargetFormat& format);
  /// The same, but it uses the lower left of larger textures if it has those.
  void reserve(const TargetFormat& format);

  Region region() const { return {framebuffer_.name(), used_}; }
  glm::ivec2 size() const { return used_; }
  glm::ivec2 textureSize() const { return format_.size; }
  GLuint colour() const { return colour_.name(); }
  GLuint depth() const { return depth_.name(); }

 private:
  TargetFormat format_;
  glm::ivec2 used_{0};
  Texture colour_;
  Texture depth_;
  Framebuffer framebuffer_;
};

/// Between regions of one size, either of which may be multisampled.
void copy(const Region& from, const Region& to, GLbitfield buffers);

/// With the top row first, as panels draw them. A blank texture is made to fit; any other must.
void upload(Texture& texture, const Image& image);

/// Waits for the GPU, so it has no place in a frame.
Image readImage(const Region& region);

}  // namespace vergence::gl
