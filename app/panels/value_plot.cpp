#include "app/panels/value_plot.h"

#include <algorithm>
#include <cmath>

namespace vergence {

ValuePlot::ValuePlot(const char* id, const Statistics& statistics, float lines)
    : range(statistics.range.x < statistics.range.y ? statistics.range : statistics.window) {
  // Inset, so that handles at either end are not cut off.
  const float inset = ImGui::GetFontSize() / 4;
  const float available = ImGui::GetContentRegionAvail().x;
  ImGui::SetCursorPosX(ImGui::GetCursorPosX() + inset);
  ImGui::InvisibleButton(id,
                         {std::max(available - (2 * inset), 1.0F), lines * ImGui::GetFontSize()});
  corner = ImGui::GetItemRectMin();
  end = ImGui::GetItemRectMax();
  ImGui::GetWindowDrawList()->AddRectFilled(corner, end, IM_COL32(16, 16, 16, 255),
                                            ImGui::GetStyle().FrameRounding);
}

float ValuePlot::xOf(double value) const {
  return corner.x +
         static_cast<float>((std::clamp(value, range.x, range.y) - range.x) / valuesPerPixel());
}

ImVec2 ValuePlot::at(double value, double height) const {
  return {xOf(value), glm::mix(end.y, corner.y, std::clamp(height, 0.0, 1.0))};
}

glm::dvec2 ValuePlot::pointer() const {
  const ImVec2 mouse = ImGui::GetIO().MousePos;
  const glm::dvec2 share = glm::clamp(
      glm::dvec2((mouse.x - corner.x) / (end.x - corner.x), (end.y - mouse.y) / (end.y - corner.y)),
      0.0, 1.0);
  return {glm::mix(range.x, range.y, share.x), share.y};
}

void ValuePlot::drawHistogram(const Statistics& statistics, const glm::dvec2& lit) const {
  // Logarithmic, or the background's one bin would flatten the rest.
  const float tallest = std::log1p(std::max(*std::ranges::max_element(statistics.histogram), 1.0F));
  const float binWidth = (end.x - corner.x) / static_cast<float>(statistics.histogram.size());
  float x = corner.x;
  for (const float count : statistics.histogram) {
    const float top = glm::mix(end.y, corner.y, 0.95F * std::log1p(count) / tallest);
    const bool inside = lit.x < lit.y && x + binWidth > xOf(lit.x) && x < xOf(lit.y);
    ImGui::GetWindowDrawList()->AddRectFilled(
        {x, top}, {x + binWidth, end.y},
        inside ? IM_COL32(150, 176, 208, 255) : IM_COL32(84, 90, 100, 255));
    x += binWidth;
  }
}

}  // namespace vergence
