#pragma once

#include "engine/io/reading.h"

namespace vergence {

/// One page of a TIFF, or one PNG, with its top row first.
struct Picture {
  glm::ivec2 size{0};
  size_t channels = 1;  ///< Interleaved: grey, grey and alpha, RGB, or RGBA.
  Voxels samples;
};

[[noreturn]] void throwSinglePicture(const Reading& reading);

/// Gathers pictures of one size and type into a volume, whose x runs along their rows.
class PictureStack {
 public:
  /// Throws if `count` such pictures are above the limits, before any is decoded.
  PictureStack(Reading& reading, const glm::dvec2& size, size_t count);

  /// `read` gives a picture by its number, and the file to name if it does not fit the others. If
  /// the voxels are deferred, it is kept until they are read.
  using Reader = std::function<std::pair<Picture, std::filesystem::path>(int)>;
  void addAll(Reader read);

  /// A spacing of 0 on any axis is one that the files do not give.
  Volume finish(const glm::dvec3& spacingMm);

 private:
  Reading& reading_;
  Volume volume_;
};

}  // namespace vergence
