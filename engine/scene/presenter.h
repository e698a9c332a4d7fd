#pragma once

#include "engine/scene/renderer.h"

namespace vergence {

/// Puts finished pictures where they are shown, without changing their values.
class Presenter {
 public:
  /// Stretches one picture over `target`. With `decode`, for a target that holds linear light.
  void copy(const gl::Target& picture, const gl::Region& target, bool decode = false) const;
  /// The same with its depth, for a target of its size at the origin.
  void copyWithDepth(const gl::Target& picture, const gl::Region& target, bool decode) const;

  /// Arranges the eyes' pictures in `target`, which is `stereo.tiles()` of them in size.
  /// `topRowOnScreen` keeps interlaced rows with their eyes wherever a window is. Quad buffer needs
  /// a stereo window as its target.
  void present(const EyeImages& eyes, const StereoSettings& stereo, const gl::Region& target,
               int topRowOnScreen = 0) const;

  /// What `present` shows, as an image. Quad buffer, which no file can hold, becomes side by side.
  Image capture(const EyeImages& eyes, StereoSettings stereo) const;

 private:
  gl::PixelPass copy_{"passes/copy.frag"};
  gl::PixelPass copyWithDepth_{"passes/copy.frag", {{"WITH_DEPTH", "1"}}};
  gl::PixelPass mergeEyes_{"passes/merge_eyes.frag"};
};

}  // namespace vergence
