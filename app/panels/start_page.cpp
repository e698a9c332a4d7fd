#include "app/panels/start_page.h"

#include <fmt/format.h>
#include <imgui.h>

#include "app/panels/widgets.h"
#include "engine/core/embedded.h"
#include "engine/io/png.h"

namespace vergence {
namespace {

struct Demo {
  const char* label;
  std::string_view name;     ///< Of its phantom or its protocol, and of its thumbnail.
  std::optional<Mode> mode;  ///< A study has none.
  std::string_view help;
};

constexpr std::array<Demo, 6> kDemos{
    {{"Angiogram", "vessels", Mode::Automatic,
      "Arteries, tinted by a colour sphere that you can turn."},
     {"Colon", "colon", Mode::Lumen, "Fly through it, and look for polyps."},
     {"Head", "head", Mode::Automatic,
      "CT, MR and PET at once. Peel the skull, and plan a way in."},
     {"Coronaries", "coronary", Mode::Automatic, "A tree of vessels. Click one to follow it."},
     {"Micrograph", "em", Mode::Automatic, "Nerve tissue by electron microscope. Trace an axon."},
     {"A study",
      "demip",
      {},
      "Try a study of depth perception. Nothing is logged, and Esc or the menu button ends it."}}};

std::string titleOf(const RecentFiles::Sources& sources) {
  const std::filesystem::path first = sources.front();
  const std::string more =
      sources.size() > 1 ? fmt::format(" and {} more", sources.size() - 1) : "";
  return fmt::format("{}{}  in {}", first.filename().string(), more,
                     first.parent_path().filename().string());
}

void drawRecent(Workspace& workspace, Intents& intents) {
  heading("Recent files");
  const std::vector<RecentFiles::Sources>& recent = workspace.recent.list();
  if (recent.empty()) {
    hint("None yet. DICOM folders, NIfTI, NRRD and more can also be dropped on the window.");
    return;
  }
  for (size_t i = 0; i < recent.size(); ++i) {
    if (textRow(i, titleOf(recent[i]))) intents.open = {recent[i]};
  }
  if (gridButton("Forget these", 0, 1)) workspace.recent.clear();
}

}  // namespace

void StartPage::drawDemos(Workspace& workspace, Intents& intents) {
  constexpr size_t kColumns = 3;
  for (size_t i = thumbnails_.size(); i < kDemos.size(); ++i) {
    gl::upload(thumbnails_.emplace_back(),
               decodePng(embeddedFile(fmt::format("assets/thumbnails/{}.png", kDemos.at(i).name))));
  }
  heading("Try a demo");
  const float gap = ImGui::GetStyle().ItemSpacing.x;
  const float side = (ImGui::GetContentRegionAvail().x - ((kColumns - 1) * gap)) / kColumns;
  std::string_view help = "Each is made by the program, and needs no data.";
  for (size_t i = 0; i < kDemos.size(); ++i) {
    const Demo& demo = kDemos.at(i);
    if (i % kColumns != 0) ImGui::SameLine();
    const bool chosen = pictureButton(demo.label, thumbnails_[i].name(), side);
    if (ImGui::IsItemHovered()) help = demo.help;
    if (chosen && demo.mode) {
      intents.open = {.sources = {fmt::format("demo:{}", demo.name)}, .mode = demo.mode};
    } else if (chosen) {
      study::Drafter shipped(workspace.notices);  // The user's own draft stays as it is.
      shipped.open(std::string(demo.name));
      intents.study = shipped.preview(workspace.scene, workspace.viewer);
    }
  }
  // Two lines, whatever it says, so that nothing moves under the pointer.
  const float below = ImGui::GetCursorPosY() + (2.0F * ImGui::GetTextLineHeight()) + gap;
  hint(help);
  ImGui::SetCursorPosY(below);
}

bool StartPage::draw(Workspace& workspace, Intents& intents) {
  drawDemos(workspace, intents);
  const bool browses = gridButton("Open a file", 0, 2);
  if (gridButton("Explore this scan", 1, 2) || browses) workspace.starting = false;
  drawRecent(workspace, intents);
  return browses;
}

}  // namespace vergence
