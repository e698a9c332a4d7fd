#pragma once

#include "engine/scene/props.h"
#include "engine/scene/screen_rig.h"

namespace vergence {

/// The card that says what a tree's colours mean. It adds nothing unless the scene calls for one,
/// and what it adds holds until the next call.
class TreeLegend {
 public:
  /// In the lower left corner, pixel for pixel and with no parallax.
  void addOnScreen(std::vector<Prop>& props, const Scene& scene, const ScreenRig& rig,
                   const glm::ivec2& pixels);
  void addInRoom(std::vector<Prop>& props, const Scene& scene);

 private:
  /// Returns whether there is a card.
  bool paint(const Scene& scene, int textPixels);

  std::pair<ColourScale, int> painted_;
  gl::Texture texture_;
  glm::dvec2 pixels_{0.0};
};

}  // namespace vergence
