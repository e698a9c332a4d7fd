#include "app/headset/headset_panel.h"

#include <imgui.h>

#include <algorithm>

#include "app/panels/lumen_pages.h"
#include "app/panels/timings_page.h"

namespace vergence {
namespace {

/// About 29 texels a degree where the panel first hangs, which matches today's headsets.
constexpr double kScale = 2.0;

}  // namespace

Prop HeadsetPanel::drawLabels(const Workspace& workspace) {
  const glm::vec2 size(640.0F, (hasLumenLabels(workspace) ? 112.0F : 0.0F) +
                                   (workspace.viewer.showTimings ? 232.0F : 0.0F));
  labels_.resize({.size = glm::ivec2(size), .levels = 4});
  ui_.prepare(kScale);
  ImGui::GetIO().DisplaySize = {size.x, size.y};
  ImGui::NewFrame();
  ImGui::SetNextWindowPos({0.0F, 0.0F});
  ImGui::SetNextWindowSize({size.x, size.y});
  ImGui::Begin("Labels", nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoInputs);
  drawLumenLabels(workspace);
  drawTimings(workspace);
  ImGui::End();
  labels_.region().bind();
  ui_.draw();
  glGenerateTextureMipmap(labels_.colour());
  return pictureProp(labels_.colour(), {{0.0, -0.45, -0.7}, rotationFromDegrees({0.0, -33.0, 0.0})},
                     glm::dvec2(size) / 2000.0);
}

Prop HeadsetPanel::draw(Workspace& workspace, const HandControls& hands, double seconds,
                        Intents& intents) {
  constexpr glm::dvec2 kSizeM = FloatingPanel::kSizeM;
  const glm::vec2 size(glm::round(kSizeM * (kScale * kPanelWidth / kSizeM.x)));
  texture_.resize({.size = glm::ivec2(size), .levels = 4});

  ui_.prepare(kScale);
  ImGuiIO& io = ImGui::GetIO();
  const PanelPointer& pointer = hands.pointer();
  const glm::vec2 mouse = pointer.point ? glm::vec2(*pointer.point) * size : glm::vec2(-FLT_MAX);
  io.DisplaySize = {size.x, size.y};
  io.DeltaTime = static_cast<float>(std::max(seconds, 1e-4));
  // A ray that slips off the panel's plane must not fling the slider that it holds to one end.
  if (pointer.point || !io.MouseDown[0]) io.MousePos = {mouse.x, mouse.y};
  io.MouseDown[0] = pointer.pressed;
  io.MouseWheel = static_cast<float>(pointer.scroll);
  ImGui::NewFrame();
  panels_.draw(workspace, size, intents);
  texture_.region().bind();
  ui_.draw();
  glGenerateTextureMipmap(texture_.colour());
  return pictureProp(texture_.colour(), hands.roomFromPanel(), kSizeM);
}

}  // namespace vergence
