#include "app/panels/window_editor.h"

#include <algorithm>
#include <cmath>

#include "app/panels/theme.h"
#include "app/panels/value_plot.h"
#include "app/panels/widgets.h"

namespace vergence {
namespace {

enum Handle : uint8_t { Low, High, Both };

void drawHandles(const ValuePlot& plot, const Statistics& statistics, const glm::dvec2& window) {
  ImDrawList& draw = *ImGui::GetWindowDrawList();
  const float low = plot.xOf(window.x);
  const float high = plot.xOf(window.y);
  draw.AddRectFilled({low, plot.corner.y}, {high, plot.end.y}, IM_COL32(86, 166, 255, 36));
  plot.drawHistogram(statistics, window);
  const float em = ImGui::GetFontSize();
  draw.AddLine({low, plot.end.y}, {high, plot.corner.y}, IM_COL32_WHITE, em / 14);
  for (const float at : {low, high}) {
    draw.AddLine({at, plot.corner.y}, {at, plot.end.y}, kAccent, em / 8);
    const float middle = 0.5F * (plot.corner.y + plot.end.y);
    draw.AddRectFilled({at - (em / 4), middle - (em / 2)}, {at + (em / 4), middle + (em / 2)},
                       kAccent, em / 6);
  }
}

bool dragHandles(const ValuePlot& plot, double leastWidth, glm::dvec2& window) {
  const ImGuiIO& io = ImGui::GetIO();
  int& handle = *ImGui::GetStateStorage()->GetIntRef(ImGui::GetID("handle"));
  if (ImGui::IsItemActivated()) {
    const float pastLow = io.MousePos.x - plot.xOf(window.x);
    const float beforeHigh = plot.xOf(window.y) - io.MousePos.x;
    handle = pastLow < beforeHigh ? Low : High;
    if (std::min(pastLow, beforeHigh) > ImGui::GetFontSize()) handle = Both;
    return false;
  }
  if (!ImGui::IsItemActive() || io.MouseDelta.x == 0.0F) return false;
  const double shift = io.MouseDelta.x * plot.valuesPerPixel();
  if (handle == Low) window.x = std::min(window.x + shift, window.y - leastWidth);
  if (handle == High) window.y = std::max(window.y + shift, window.x + leastWidth);
  if (handle == Both) window += shift;
  return true;
}

bool slider(const char* id, const char* format, double& value, const glm::dvec2& ends,
            float width) {
  ImGui::SetNextItemWidth(width);
  const bool edited = ImGui::SliderScalar(id, ImGuiDataType_Double, &value, &ends.x, &ends.y,
                                          format, ImGuiSliderFlags_NoRoundToFormat);
  ImGui::SameLine();
  return edited && std::isfinite(value);
}

}  // namespace

void editWindow(const Statistics& statistics, const glm::dvec2& usual,
                Automatic<glm::dvec2>& window, WindowAs as) {
  const float sliderWidth = 0.38F * std::max(ImGui::GetContentRegionAvail().x, 1.0F);
  const ValuePlot plot("histogram", statistics, 3.6F);
  const glm::dvec2 range = plot.range;
  const double leastWidth = 1e-5 * (range.y - range.x);
  glm::dvec2 edited = window.valueOr(usual);
  if (dragHandles(plot, leastWidth, edited)) window = {false, edited};
  drawHandles(plot, statistics, edited);

  const bool whole = range.y - range.x > 100.0;
  if (as == WindowAs::Ends) {
    const bool lowEdited =
        slider("##low", whole ? "From %.0f" : "From %.3g", edited.x, range, sliderWidth);
    if (slider("##high", whole ? "To %.0f" : "To %.3g", edited.y, range, sliderWidth) || lowEdited)
      window = {false, {edited.x, std::max(edited.y, edited.x + leastWidth)}};
  } else {
    double level = 0.5 * (edited.x + edited.y);
    double width = edited.y - edited.x;
    const bool levelEdited =
        slider("##level", whole ? "Level %.0f" : "Level %.3g", level, range, sliderWidth);
    if (slider("##width", whole ? "Width %.0f" : "Width %.3g", width,
               {leastWidth, range.y - range.x}, sliderWidth) ||
        levelEdited)
      window = {false, level + std::max(width, leastWidth) * glm::dvec2(-0.5, 0.5)};
  }
  if (gridButton("Auto", 0, 1, window.automatic)) window.automatic = true;
}

}  // namespace vergence
