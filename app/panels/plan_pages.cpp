#include "app/panels/plan_pages.h"

#include <fmt/format.h>
#include <imgui.h>

#include "app/panels/sections.h"
#include "app/panels/widgets.h"
#include "engine/io/user_folders.h"

namespace vergence {

std::optional<std::filesystem::path> SaveField::draw(const char* button, std::string_view extension,
                                                     const std::filesystem::path& own) {
  if (std::exchange(extension_, extension) != extension || std::exchange(own_, own) != own)
    typed_ = own.empty() ? freshPath("Documents", extension) : own;
  if (std::exchange(lastFrame_, ImGui::GetFrameCount()) + 1 != ImGui::GetFrameCount())
    confirming_ = false;
  ImGui::PushID(button);
  ImGui::SetNextItemWidth(-FLT_MIN);
  if (textField("##path", typed_)) confirming_ = false;
  const bool pressed =
      gridButton(confirming_ ? "It exists. Replace it" : button, 0, 1, confirming_);
  ImGui::PopID();
  if (!pressed || typed_.empty()) return std::nullopt;
  std::filesystem::path path = withHome(typed_);
  // A case has one extension; for labels and videos, any that is typed chooses the format.
  if (extension == ".json" ? !isCaseName(path.string()) : !path.has_extension()) path += extension;
  std::error_code ignored;
  confirming_ = !confirming_ && path != own && std::filesystem::exists(path, ignored);
  return confirming_ ? std::nullopt : std::optional(path);
}

void toolButtons(Workspace& workspace, std::initializer_list<Tool> row) {
  for (const Tool& tool : row) {
    const Option& option = tools().at(static_cast<size_t>(tool));
    const bool inUse = workspace.viewer.planning.tool == tool;
    if (gridButton(option.label.c_str(), &tool - row.begin(), row.size(), inUse))
      workspace.planner.take(inUse ? Tool::None : tool);
  }
}

void PlanPages::draw(Workspace& workspace, Intents& intents) {
  constexpr std::array kTitles{"Scans",   "Objects", "Peel",  "Scope", "Slices",
                               "Segment", "Align",   "Trace", "Case"};
  ImGui::Spacing();
  for (size_t i = 0; i < kTitles.size() && !workspace.scene.scans.empty(); ++i) {
    if (!gridButton(kTitles.at(i), i < 5 ? i : i - 5, i < 5 ? 5 : 4,
                    topic_ == static_cast<Topic>(i)))
      continue;
    topic_ = static_cast<Topic>(i);
    workspace.planner.take(Tool::None);
    SliceLayout& layout = workspace.scene.settings.slices.layout;
    if (topic_ == Topic::Slices && layout == SliceLayout::Off) layout = SliceLayout::Beside;
    closing_ = 0;
    workspace.planner.editor.clearMarks();
    const bool needsHead = topic_ < Topic::Slices && layout > SliceLayout::Beside;
    if (needsHead) layout = SliceLayout::Beside;
    autosaves_.reset();
    locating_.reset();
  }
  ImGui::Separator();
  ImGui::BeginChild(static_cast<ImGuiID>(topic_) + 1);
  switch (workspace.scene.scans.empty() ? Topic::Case : topic_) {
    case Topic::Scans:
      drawScans(workspace);
      break;
    case Topic::Objects:
      drawObjects(workspace);
      break;
    case Topic::Peel:
      drawPeelPage(workspace);
      break;
    case Topic::Scope:
      drawScope(workspace);
      break;
    case Topic::Slices:
      drawSlicesPage(workspace);
      break;
    case Topic::Segment:
      drawSegment(workspace);
      break;
    case Topic::Align:
      drawAlignPage(workspace);
      break;
    case Topic::Trace:
      drawTrace(workspace);
      break;
    case Topic::Case:
      drawCase(workspace, intents);
      break;
  }
  ImGui::EndChild();
}

void PlanPages::drawCase(Workspace& workspace, Intents& intents) {
  CaseKeeper& keeper = workspace.planner.keeper;
  if (locating_) {
    userText("Where is " + std::filesystem::path(locating_->source).filename().string() + "?",
             true);
    const bool givenUp = gridButton("Leave it missing", 0, 1);
    if (auto found = browser_.drawFiles(keeper.path().string()))
      intents.open = {{std::move(*found)}, {}, OpenRequest::Into::ThisScene, locating_};
    if (intents.open || givenUp) locating_.reset();
    return;
  }
  if (!workspace.scene.missing.empty()) heading("Missing");
  for (const Part& part : workspace.scene.missing) {
    ImGui::PushID(&part);
    if (ImGui::Button("Locate")) locating_ = part;
    ImGui::SameLine();
    userText(part.source, true);
    ImGui::PopID();
  }
  heading("This scene");
  hint("A case holds the view, every setting, edited labels, traces, and where the scans are.");
  if (auto path = caseField_.draw("Save the case", ".json", keeper.path())) keeper.save(*path);
  heading("Autosaves");
  drawSections(workspace, Page::Case);
  if (!autosaves_) autosaves_ = CaseKeeper::autosaves();
  for (const std::filesystem::path& path : *autosaves_) {
    ImGui::PushID(&path);
    if (ImGui::Button("Recover")) intents.open = {{path.string()}};
    ImGui::SameLine();
    const std::string name = path.parent_path().filename().string();
    userText(name.substr(0, name.rfind(' ')));
    ImGui::PopID();
  }
}

}  // namespace vergence
