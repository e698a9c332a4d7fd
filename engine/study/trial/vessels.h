#pragma once

#include <functional>

#include "engine/scene/scene.h"

namespace vergence::study {

/// A chain of balls that covers the vessels of a scene, whether they are a scan's or a tree's.
struct Vessels {
  struct Node {
    glm::dvec3 ras{0.0};
    double radiusMm = 0.0;
    double brightness = 1.0;  ///< As a share of the window.
    bool opaque = false;      ///< Of a tree, so that nothing shows through it.
    std::vector<uint32_t> neighbours{};
    double longestLinkMm = 0.0;
  };

  void link(uint32_t a, uint32_t b);
  /// The nodes within `mostMm` of `start` along the vessels, nearest first, and how far they are.
  std::vector<std::pair<uint32_t, double>> within(uint32_t start, double mostMm) const;

  std::vector<Node> nodes;
};

/// Returns work that needs the scene no more, and runs on any thread. It takes the trees that are
/// shown, or else what is above `threshold` of the shown scan's window, as far as it is not cut
/// off.
std::function<Vessels(Progress&)> vesselSearch(const Scene& scene, double threshold);

}  // namespace vergence::study
