#include "engine/volume/fusion/scan_kind.h"

#include <algorithm>

#include "engine/core/text.h"

namespace vergence {

ScanKind guessKind(const Grid& grid, const Statistics& statistics, std::string_view description) {
  if (statistics.hounsfield) return ScanKind::Ct;
  const std::string text = lowered(description);
  const std::vector<std::string_view> words = split(text, " _-.:/0123456789");
  const auto says = [&](std::string_view any) {
    return std::ranges::any_of(split(any, " "), [&](std::string_view word) {
      return std::ranges::count(words, word) > 0;
    });
  };
  // No light microscope samples this finely. OS-EM and the like are ways to reconstruct a PET.
  const bool maybeMicrograph = grid.finestSpacingMm() < 1e-3 || grid.spacingMm() == glm::dvec3(1.0);
  if (grid.finestSpacingMm() <= 3e-5 ||
      (maybeMicrograph && says("em tem sstem fibsem sbem") && !says("pet pt spect nm os ml")))
    return ScanKind::Em;
  if (says("pet pt spect nm suv fdg")) return ScanKind::Pet;
  if (says("fmri zstat tstat zmap tmap spmt")) return ScanKind::Fmri;
  if (says("angio angiogram mra tof dsa xa")) return ScanKind::Angiogram;
  // Functional scans are coarse, and vessels and activations fill little of theirs.
  const bool coarse = grid.finestSpacingMm() >= 1.9;
  if (statistics.filled < 0.08 && !says("mr mri"))
    return coarse ? ScanKind::Fmri : ScanKind::Angiogram;
  return coarse && !says("mr mri") ? ScanKind::Pet : ScanKind::Mr;
}

glm::dvec2 usualWindow(ScanKind kind, const Statistics& statistics) {
  if (kind == ScanKind::Ct) return {-200.0, 800.0};
  const double zero =
      statistics.range.y > 0.0 ? std::max(statistics.range.x, 0.0) : statistics.range.x;
  glm::dvec2 window = statistics.window;
  if (kind == ScanKind::Mr) window = {zero, zero + (2.0 * (statistics.tissue - zero))};
  if (kind == ScanKind::Pet)
    window = {zero, std::max(statistics.brightest, zero + (2.0 * (statistics.tissue - zero)))};
  if (kind == ScanKind::Em) window = {statistics.darkest, statistics.brightest};
  if (kind == ScanKind::Fmri) window = {zero, statistics.range.y};
  return window.x < window.y ? window : statistics.window;
}

std::string_view usualPreset(ScanKind kind) {
  constexpr std::array kNames{"angio", "ct-bone", "mr-brain", "angio", "pet", "fmri", "em"};
  return kNames.at(static_cast<size_t>(kind));
}

}  // namespace vergence
