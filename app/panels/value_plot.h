#pragma once

#include <imgui.h>

#include "engine/data/statistics.h"

namespace vergence {

/// Maps a scan's values across an item that takes the pointer, and 0 to 1 up it.
struct ValuePlot {
  /// Lays the item out, as wide as there is room for and so many lines high.
  ValuePlot(const char* id, const Statistics& statistics, float lines);

  double valuesPerPixel() const { return (range.y - range.x) / (end.x - corner.x); }
  float xOf(double value) const;
  ImVec2 at(double value, double height) const;
  /// The value and the height under the pointer, kept within the plot.
  glm::dvec2 pointer() const;

  /// Bars between the ends of `lit` are brighter.
  void drawHistogram(const Statistics& statistics, const glm::dvec2& lit) const;

  glm::dvec2 range;
  ImVec2 corner;
  ImVec2 end;
};

}  // namespace vergence
