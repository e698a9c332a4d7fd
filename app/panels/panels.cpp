#include "app/panels/panels.h"

#include <algorithm>

#include "app/panels/filter_page.h"
#include "app/panels/help_page.h"
#include "app/panels/lumen_pages.h"
#include "app/panels/scene_items.h"
#include "app/panels/sections.h"
#include "app/panels/theme.h"
#include "app/panels/timings_page.h"
#include "app/panels/widgets.h"
#include "app/panels/window_editor.h"
#include "engine/scene/looks.h"

namespace vergence {
namespace {

void drawModes(VolumeSettings& settings) {
  using enum Mode;
  static const std::vector<std::vector<Mode>> rows{{Mip, AnalyticMip, Lmip},
                                                   {Demip, DepthMip, Chromadepth},
                                                   {DemipSphere, DemipChromadepth},
                                                   {Mida, Dvr, Labels, Iso, Lumen},
                                                   {Objects, SkullPeel}};
  ImGui::Spacing();
  for (const std::vector<Mode>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      if (gridButton(infoOf(row[i]).option.label.c_str(), i, row.size(),
                     row[i] == settings.effectiveMode()))
        settings.mode = row[i];
    }
  }
  hint(infoOf(settings.effectiveMode()).option.help);
}

void drawLumenSettings(Workspace& workspace) {
  const Expedition* expedition = workspace.activeExpedition();
  if (expedition != nullptr) drawSections(workspace, Page::Wall);
  drawSections(workspace, Page::Finding);
  if (expedition != nullptr) {
    drawLumenEditor(*expedition, workspace.scene.settings.lumen.finding);
  } else if (!workspace.loader.busy() && gridButton("Look again", 0, 1)) {
    workspace.lumenSought.reset();
  }
}

void drawViewTab(Workspace& workspace, PlanPages& plan, Intents& intents) {
  Scene& scene = workspace.scene;
  VolumeSettings& settings = scene.settings.volume;
  drawModelList(workspace);
  const bool lumenMode = settings.mode == Mode::Lumen;
  if (!scene.scans.empty()) {
    drawModes(settings);
  } else if (!scene.empty() && scene.models.front().mesh &&
             gridButton("Fly through it", 0, 1, lumenMode)) {
    settings.mode = lumenMode ? Mode::Automatic : Mode::Lumen;
  }
  if (lumenMode) {
    drawLumenSettings(workspace);
  } else if (!scene.scans.empty()) {
    chooseShownScan(scene);
    const Scan& scan = *scene.shownScan();
    heading("Window");
    editWindow(scan.gpu.statistics(), automaticWindow(scene, scan), windowInUse(scene, scan));
    if (fusesScans(settings.effectiveMode())) {
      heading("Colours");
      plan.drawShownTransfer(scene);
    }
    drawSections(workspace, Page::View);
  }
  heading("Look from");
  constexpr std::array kSides{"Front", "Back", "Left", "Right", "Above", "Below"};
  for (size_t i = 0; i < kSides.size(); ++i) {
    if (gridButton(kSides.at(i), i, kSides.size())) intents.showSide = static_cast<Side>(i);
  }
}

void drawFlyTab(Workspace& workspace, Expedition& expedition) {
  drawFlightControls(expedition, workspace.scene.settings.lumen);
  drawSections(workspace, Page::Flight);
}

void drawReadTab(Workspace& workspace, Expedition& expedition) {
  drawFindings(expedition, workspace.scene);
  drawCoverage(workspace, expedition);
  drawSections(workspace, Page::Coverage);
  drawMissedPatches(expedition);
}

void drawCutTab(Workspace& workspace) {
  VolumeSettings& settings = workspace.scene.settings.volume;
  drawSections(workspace, Page::Cut);
  if (workspace.scene.showsTrees()) settingWidget(findSetting(workspace.settings, "tree.clip"), {});
  ImGui::Spacing();
  if (gridButton("Cut facing me", 0, 2)) {
    const Camera camera = cameraOf(workspace.scene.roomFromRas);
    settings.clip.plane = true;
    settings.clip.normalRas =
        glm::normalize(camera.eyeRas - camera.targetRas) + 1e-12;  // no "-0.00"
    settings.clip.offsetMm = 0.0;
  }
  if (gridButton("Show everything", 1, 2)) {
    settings.slab = {};
    settings.clip = {};
  }
}

void drawHeader(Workspace& workspace, Intents& intents) {
  drawSceneSummary(workspace.scene, intents);
  // Each is as much wider than its text.
  const ImVec2 padding = ImGui::GetStyle().FramePadding;
  const float spare = ImGui::GetContentRegionAvail().x - (3.0F * ImGui::GetStyle().ItemSpacing.x) -
                      ImGui::CalcTextSize("RecentreScreenshotLeave VRStudy").x;
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {std::max(spare / 8.0F, 0.0F), padding.y});
  intents.recentre |= ImGui::Button("Recentre");
  ImGui::SameLine();
  intents.screenshot |= ImGui::Button("Screenshot");
  ImGui::SameLine();
  intents.switchHeadset |= ImGui::Button(workspace.inHeadset ? "Leave VR" : "Enter VR");
  ImGui::PopStyleVar();
  bool& studying = workspace.drafter.shown;
  if (gridButton("Study", 3, 4, studying)) studying = !studying;
  ImGui::Spacing();
}

void drawStatus(Workspace& workspace) {
  drawLumenLabels(workspace);
  drawTimings(workspace);
  ScanLoader& loader = workspace.loader;
  if (loader.busy() && progressBar(loader.activity(), loader.fraction())) loader.cancel();
  drawPlanStatus(workspace);
  drawBrickFacts(workspace.scene);
  for (const Notice& notice : workspace.notices.shown()) {
    const std::array colours{ImGui::GetColorU32(ImGuiCol_TextDisabled), kWarningText, kErrorText};
    ImGui::PushStyleColor(ImGuiCol_Text, colours.at(static_cast<size_t>(notice.severity)));
    userText(notice.text, true);
    ImGui::PopStyleColor();
  }
  if (!workspace.notices.shown().empty() && gridButton("Dismiss", 0, 1)) workspace.notices.clear();
}

bool hasStatus(const Workspace& workspace) {
  return workspace.viewer.showTimings || workspace.loader.busy() || hasPlanStatus(workspace) ||
         hasLumenLabels(workspace) || !workspace.scene.bricks().empty() ||
         !workspace.notices.shown().empty();
}

constexpr ImGuiWindowFlags kFixedWindow = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                                          ImGuiWindowFlags_NoScrollWithMouse |
                                          ImGuiWindowFlags_NoNav;

}  // namespace

void Panels::draw(Workspace& workspace, const glm::vec2& size, Intents& intents) {
  ImGui::SetNextWindowPos({0.0F, 0.0F});
  ImGui::SetNextWindowSize({size.x, size.y});
  ImGui::Begin("Panel", nullptr, kFixedWindow);
  drawHeader(workspace, intents);
  if (workspace.drafter.shown) {
    ImGui::BeginChild("study", {0.0F, -statusHeight_});
    study_.draw(workspace, intents);
    ImGui::EndChild();
  } else if (workspace.starting) {
    ImGui::BeginChild("start", {0.0F, -statusHeight_});
    nextTab_ = start_.draw(workspace, intents) ? "Open" : "View";
    ImGui::EndChild();
  } else {
    drawTabs(workspace, intents);
  }
  // The status is measured as it is drawn, and the tabs leave room for it from the next frame on.
  const float statusTop = ImGui::GetCursorPosY();
  if (hasStatus(workspace)) {
    ImGui::Separator();
    drawStatus(workspace);
  }
  statusHeight_ = ImGui::GetCursorPosY() - statusTop;
  ImGui::End();
}

void Panels::drawOpenTab(Workspace& workspace, Intents& intents) {
  using enum OpenRequest::Into;
  const ReadOptions& options = workspace.viewer.reading;
  ImGui::Spacing();
  if (gridButton("Add to the scene", 0, 2, adding_)) adding_ = !adding_;
  tooltip("Scans, label maps, meshes and trees then join what is shown.");
  if (gridButton("Options", 1, 2, showingOptions_)) showingOptions_ = !showingOptions_;
  if (gridButton("Demos and recent files", 0, 1)) workspace.starting = true;
  browsing_ = !showingOptions_;
  if (browsing_) {
    if (auto source = browser_.draw(workspace.lastOpened))
      intents.open = {{std::move(*source)}, options, adding_ ? ThisScene : NewScene};
    return;
  }
  drawSections(workspace, Page::Open);
  ImGui::Spacing();
  if (workspace.lastOpened.empty() || !gridButton("Open the last file again", 0, 1)) return;
  OpenRequest& again =
      intents.open.emplace(OpenRequest{{workspace.lastOpened}, options, SamePlace});
  // What was picked from that file, or said of its bytes, still holds.
  const Origin& origin = workspace.scene.mainOrigin();
  if (origin.source != workspace.lastOpened) return;
  if (options.series == 0.0) again.options.series = origin.options.series;
  if (!options.raw.given()) again.options.raw = origin.options.raw;
}

void Panels::drawTabs(Workspace& workspace, Intents& intents) {
  const ImVec2 padding = ImGui::GetStyle().FramePadding;
  Expedition* expedition = workspace.activeExpedition();
  const std::string_view wanted = std::exchange(nextTab_, {});
  const auto tab = [&](const char* title, const auto& content, bool bringUp = false) {
    bringUp = bringUp || wanted == title;
    if (!ImGui::BeginTabItem(title, nullptr, bringUp ? ImGuiTabItemFlags_SetSelected : 0)) return;
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, padding);
    ImGui::BeginChild("page", {0.0F, -statusHeight_});
    content();
    ImGui::EndChild();
    ImGui::PopStyleVar();
    ImGui::EndTabItem();
  };
  const bool hasTrees = expedition == nullptr && workspace.scene.chosenTree() != nullptr;
  const bool hasScans = !workspace.scene.scans.empty();
  // Wide tabs are easier to hit with a ray.
  ImGui::PushStyleVar(
      ImGuiStyleVar_FramePadding,
      {(hasTrees && hasScans ? 0.4F
                             : (hasTrees || (hasScans && expedition == nullptr) ? 0.8F : 1.3F)) *
           padding.x,
       padding.y});
  if (!ImGui::BeginTabBar("tabs", ImGuiTabBarFlags_NoTooltip)) {
    ImGui::PopStyleVar();
    return;
  }
  browsing_ = false;
  tab("View", [&] { drawViewTab(workspace, plan_, intents); });
  const bool entered = !std::exchange(inLumen_, expedition != nullptr);
  if (expedition != nullptr) {
    tab("Fly", [&] { drawFlyTab(workspace, *expedition); }, entered);
    tab("Read", [&] { drawReadTab(workspace, *expedition); });
  } else {
    const bool picked = tree_.followPick(workspace.scene);
    if (hasTrees) tab("Tree", [&] { tree_.draw(workspace); }, picked);
    tab("Cut", [&] { drawCutTab(workspace); });
    if (hasScans) tab("Filter", [&] { drawFilterPage(workspace); });
    tab("Plan", [&] { plan_.draw(workspace, intents); });
  }
  tab("Display", [&] { drawSections(workspace, Page::Display); });
  tab("Open", [&] { drawOpenTab(workspace, intents); });
  tab("Help", [&] { drawHelp(host_ == PanelHost::Headset, expedition != nullptr, hasTrees); });
  ImGui::EndTabBar();
  ImGui::PopStyleVar();
}

void drawStatusAlone(Workspace& workspace) {
  // A hidden panel means a clean picture, so mere notes stay out of it.
  const auto& notices = workspace.notices.shown();
  const bool onlyNotes =
      std::ranges::all_of(notices, [](const Notice& n) { return n.severity == Severity::Note; });
  if (!workspace.loader.busy() && onlyNotes && !hasLumenLabels(workspace) &&
      !workspace.viewer.showTimings)
    return;
  ImGui::SetNextWindowPos({0.0F, ImGui::GetIO().DisplaySize.y}, ImGuiCond_Always, {0.0F, 1.0F});
  ImGui::SetNextWindowSize({23.0F * ImGui::GetFontSize(), 0.0F});
  ImGui::Begin("Status", nullptr, kFixedWindow);
  drawStatus(workspace);
  ImGui::End();
}

}  // namespace vergence
