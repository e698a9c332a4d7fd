#include "engine/scene/looks.h"

#include <fmt/format.h>
#include <glm/gtc/constants.hpp>

#include <algorithm>

namespace vergence {

glm::dvec2 windowOf(const Scene& scene, const Scan& scan) {
  if (scan.gpu.showsEdges()) return scan.gpu.statistics().window;
  const VolumeSettings& volume = scene.settings.volume;
  const Statistics& statistics = scan.gpu.statistics();
  glm::dvec2 window = usualWindow(scene.kindOf(scan), statistics);
  if (&scan == scene.shownScan()) {
    window = volume.window.valueOr(
        volume.dvr.preset > 0 && scene.kindOf(scan) != ScanKind::Em ? statistics.window : window);
  }
  return scene.settings.fusion.scan(scan.number()).window.valueOr(window);
}

Automatic<glm::dvec2>& windowInUse(Scene& scene, const Scan& shown) {
  FusionSettings& fusion = scene.settings.fusion;
  const bool own = fusesScans(scene.settings.volume.effectiveMode()) &&
                   !fusion.scan(shown.number()).window.automatic;
  return own ? fusion.scans[shown.number()].window : scene.settings.volume.window;
}

glm::dvec2 automaticWindow(const Scene& scene, const Scan& shown) {
  return fusesScans(scene.settings.volume.effectiveMode()) ? windowOf(scene, shown)
                                                           : shown.gpu.statistics().window;
}

TransferFunction transferOf(const Scene& scene, const Scan& scan) {
  return transferOf(scene, scan, {});
}

TransferFunction transferOf(const Scene& scene, const Scan& scan, const TransferChoice& choice) {
  if (scan.gpu.showsEdges()) return fittedTo(presetNamed("white"), windowOf(scene, scan));
  TransferChoice chosen =
      choice.automatic() ? scene.settings.fusion.scan(scan.number()).transfer : choice;
  if (!chosen.own.empty()) return chosen.own;
  if (chosen.preset == 0 && &scan == scene.shownScan())
    chosen.preset = scene.settings.volume.dvr.preset;
  if (chosen.preset > 0)
    return fittedTo(transferPresets()[chosen.preset - 1], windowOf(scene, scan));
  std::string_view name = usualPreset(scene.kindOf(scan));
  // Beside an MR a CT is there for its bone. Without one, it must show the rest as well.
  const bool withMr = std::ranges::any_of(
      scene.scans, [&](const Scan& other) { return scene.kindOf(other) == ScanKind::Mr; });
  if (scene.kindOf(scan) == ScanKind::Ct && !withMr)
    name = scene.settings.volume.effectiveMode() == Mode::SkullPeel ? "ct-head" : "ct-angio";
  // Traces and edges lie within the block, which would hide them.
  if (scene.kindOf(scan) == ScanKind::Em &&
      (scene.showsTraces() || scan.gpu.filter().weighsOpacity()))
    name = "em-membranes";
  return fittedTo(presetNamed(name), windowOf(scene, scan));
}

bool showsAsBlock(const Scene& scene, const Scan& scan) {
  return scene.kindOf(scan) == ScanKind::Em &&
         transferOf(scene, scan) == fittedTo(presetNamed("em"), windowOf(scene, scan));
}

Blending blendingOf(const Scene& scene, const Scan& scan) {
  const Blending chosen = scene.settings.fusion.scan(scan.number()).blending;
  const ScanKind kind = scene.kindOf(scan);
  if (chosen != Blending::Automatic) return chosen;
  if (kind == ScanKind::Pet || kind == ScanKind::Fmri) return Blending::Colour;
  return kind == ScanKind::Angiogram ? Blending::Wins : Blending::Weighted;
}

void showScan(Scene& scene, int number) {
  VolumeSettings& volume = scene.settings.volume;
  const Scan* was = scene.shownScan();
  if (was != nullptr && was->number() != number &&
      (!volume.window.automatic || volume.dvr.preset > 0)) {
    ScanStyle& style = scene.settings.fusion.scans[was->number()];
    style.window = {false, windowOf(scene, *was)};
    if (style.transfer.automatic()) style.transfer.preset = volume.dvr.preset;
    volume.window = {};
    volume.dvr.preset = 0;
  }
  scene.settings.fusion.shownScan = {false, static_cast<double>(number)};
}

double halfOpaqueValue(const TransferFunction& function) {
  constexpr int kEntries = 512;
  const std::vector<glm::vec4> table = tabulate(function, {kEntries, 1});
  const float most = std::ranges::max(table, {}, [](const glm::vec4& one) { return one.a; }).a;
  const auto half =
      std::ranges::find_if(table, [&](const glm::vec4& one) { return one.a >= 0.5F * most; });
  const glm::dvec2 range = function.valueRange();
  return glm::mix(range.x, range.y, static_cast<double>(half - table.begin()) / (kEntries - 1));
}

// As in shaders/modes/labels.glsl, so that a label has one colour in both modes.
Rgb colourOfObject(const Scene& scene, int number) {
  const double hue = glm::fract((0.618034 * (number % 4181)) + 0.42);
  const glm::dvec3 usual =
      0.62 + 0.36 * glm::cos(glm::two_pi<double>() * (hue - glm::dvec3(0, 1, 2) / 3.0));
  return scene.settings.fusion.object(number).colour.valueOr(rgbOf(usual));
}

double opacityOfObject(const Scene& scene, size_t id) {
  constexpr double kGlass = 0.12;
  constexpr double kMist = 0.004;
  const ObjectStyle& style =
      scene.settings.fusion.object(scene.labels ? scene.labels->labels().numbers.at(id) : 0);
  const bool hides = style.drawing == ObjectDrawing::Solid && id < scene.objectFacts().size() &&
                     scene.objectFacts()[id].encloses;
  return style.opacity.valueOr(id == 0 ? kMist : (hides ? kGlass : 1.0));
}

std::string nameOfObject(const Scene& scene, int number) {
  const std::string& own = scene.settings.fusion.object(number).name;
  if (!own.empty()) return own;
  return number == 0 ? "Unlabelled" : fmt::format("Object {}", number);
}

const Scan& scanOfObject(const Scene& scene, size_t id) {
  const int clearest = id < scene.objectFacts().size() ? scene.objectFacts()[id].clearestScan : 0;
  const int number = scene.labels ? scene.labels->labels().numbers.at(id) : 0;
  const Scan* scan = scene.scanNumbered(
      static_cast<int>(scene.settings.fusion.object(number).scan.valueOr(clearest)));
  return scan != nullptr ? *scan : *scene.shownScan();
}

}  // namespace vergence
