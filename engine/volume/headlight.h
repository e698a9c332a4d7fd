#pragma once

#include "engine/core/space.h"
#include "engine/gl/program.h"

namespace vergence {

/// The light of a view from inside the body; see shaders/common/headlight.glsl.
struct Headlight {
  Similarity rasFromHead;
  double reachMm = 1e9;   ///< Where it has fallen to half.
  double vignette = 0.0;  ///< From 0 to 1: how much it narrows to the middle of the view.

  bool fades() const { return reachMm < 1e9; }
};

/// For a shader whose positions are measured from `originRas`.
inline void setHeadlight(const gl::Program& program, const Headlight& light,
                         const glm::dvec3& originRas) {
  program.set("uLightMm", glm::vec3(light.rasFromHead.translation - originRas));
  program.set("uLightForward", glm::vec3(light.rasFromHead.rotation * glm::dvec3(0, 0, -1)));
  program.set("uLightReachMm", light.reachMm);
  program.set("uVignette", light.vignette);
}

}  // namespace vergence
