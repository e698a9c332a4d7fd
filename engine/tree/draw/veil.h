#pragma once

#include "engine/gl/program.h"
#include "engine/gl/target.h"

namespace vergence {

/// A see-through layer in front of an opaque picture, for all that covers only part of a pixel. Its
/// colour is sRGB-encoded and multiplied by its alpha, in floats, as thousands of faint things may
/// add up to it.
class Veil {
 public:
  /// Clears it, and sets up to draw from front to back. What is behind `opaque` is hidden.
  void begin(const gl::Target& opaque, bool keepDepth);
  /// Fills `target` with it over `opaque`.
  void coverAndCopy(const gl::Target& opaque, const gl::Region& target) const;
  /// The same with the depth, which must have been kept, and with alpha for how much both hide.
  void coverAsLayer(const gl::Target& opaque, const gl::Region& target) const;

  GLuint colour() const { return colour_.name(); }
  /// That of the nearest thing in each pixel, if it was kept.
  GLuint depth() const { return depth_.name(); }

 private:
  glm::ivec2 size_{0};
  gl::Texture colour_;
  gl::Texture depth_;
  gl::Framebuffer framebuffer_;
  gl::PixelPass cover_{"tree/cover.frag"};
  gl::PixelPass coverAsLayer_{"tree/cover.frag", {{"AS_LAYER", "1"}}};
};

}  // namespace vergence
