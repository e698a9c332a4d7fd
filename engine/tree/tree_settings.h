#pragma once

#include <utility>

#include "engine/core/setting.h"

namespace vergence {

enum class DepthCue : uint8_t { None, Fog, Chromadepth };
enum class TreeClipping : uint8_t { Automatic, On, Off };

/// How trees are drawn. `declare` explains each field.
struct TreeSettings {
  std::string colour = "plain";
  Automatic<glm::dvec2> range{true, {0.0, 1.0}};
  bool legend = false;
  DepthCue cue = DepthCue::None;
  double cueStrength = 0.8;
  Automatic<double> leastWidthPx{true, 1.0};
  Automatic<glm::dvec2> diameters{true, {0.0, 1.0}};
  Automatic<glm::dvec2> orders{true, {1.0, 1.0}};
  TreeClipping clipping = TreeClipping::Automatic;
  double chosen = 1.0;
  double picked = 0.0;
  double isolated = 0.0;
  double tuftPx = 20.0;
  bool occlusion = true;
  double memoryMb = 256.0;

  /// Nodes of the tree that was chosen before mean nothing in this one.
  void choose(size_t tree) {
    if (std::exchange(chosen, static_cast<double>(tree)) != static_cast<double>(tree))
      picked = isolated = 0.0;
  }
  /// Forgets all that belongs to particular trees, and keeps how they are displayed.
  void forgetTrees();
  bool operator==(const TreeSettings&) const = default;
};

std::vector<Setting> declare(TreeSettings& settings);

}  // namespace vergence
