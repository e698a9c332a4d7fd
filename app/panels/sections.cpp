#include "app/panels/sections.h"

#include <algorithm>

#include "app/panels/widgets.h"

namespace vergence {
namespace {

struct Section {
  Page page;
  std::string_view title;
  /// The parts before the dot of the keys that it holds.
  std::vector<std::string_view> groups;
};

/// The last also takes every setting that no other names, so none can be out of reach.
const std::vector<Section>& sections() {
  static const std::vector<Section> all{
      {Page::View, "Depth cues", {"demip", "depth_mip", "chromadepth", "lmip"}},
      {Page::View, "Colour sphere", {"sphere"}},
      {Page::View, "Tissue", {"mida", "dvr", "iso"}},
      {Page::Wall, "Wall", {"wall"}},
      {Page::Finding, "Finding the lumen", {"lumen"}},
      {Page::Flight, "", {"flight"}},
      {Page::Coverage, "", {"coverage"}},
      {Page::Cut, "Slab", {"slab"}},
      {Page::Cut, "Clip planes", {"clip"}},
      {Page::Display, "Screen", {"stereo", "view", "screen"}},
      {Page::Display, "Quality", {"sampling", "accelerate", "antialias", "gpu"}},
      {Page::Display, "Headset", {"headset"}},
      {Page::Open, "For the next file", {"open", "raw"}},
      {Page::Display, "Other", {}}};
  return all;
}

const Section& sectionOf(const Setting& setting) {
  const std::string_view group = setting.key.substr(0, setting.key.find('.'));
  return *std::find_if(sections().begin(), sections().end() - 1, [&](const Section& section) {
    return std::ranges::count(section.groups, group) > 0;
  });
}

bool hasOwnEditor(const Setting& setting) {
  constexpr std::array kKeys{"mode",      "window",     "flight.position", "flight.backwards",
                             "lumen.add", "lumen.drop", "lumen.start",     "lumen.end"};
  return std::count(kKeys.begin(), kKeys.end(), setting.key) > 0;
}

/// Each kind of file has its own way to the lumen.
bool suits(const Setting& setting, const Scene& scene) {
  const bool labels = scene.volume && scene.volume->volume().labels;
  if (setting.key == "lumen.label") return labels;
  if (setting.key == "lumen.threshold" || setting.key == "lumen.cleanse")
    return scene.volume && !labels;
  return setting.applies();
}

}  // namespace

void drawSections(const Workspace& workspace, Page page) {
  const Scene& scene = workspace.scene;
  ScanExtent scan{scene.diagonalMm()};
  if (scene.volume) scan.values = scene.volume->statistics().range;
  for (const Section& section : sections()) {
    bool titled = section.title.empty();
    for (const Setting& setting : workspace.settings) {
      if (section.page != page || hasOwnEditor(setting) || &sectionOf(setting) != &section ||
          !suits(setting, scene))
        continue;
      if (!std::exchange(titled, true)) heading(section.title);
      settingWidget(setting, scan);
    }
  }
}

}  // namespace vergence
