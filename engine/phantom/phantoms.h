// Generated scans with known answers. Each is the same on every run.
#pragma once

#include <array>
#include <span>
#include <string>

#include "engine/io/dataset.h"

namespace vergence {

/// Put before a phantom's name, it stands wherever a file's name can.
inline constexpr std::string_view kPhantomPrefix = "demo:";

/// A case, whose files are the phantoms "head-ct", "head-mr" and so on.
inline constexpr std::string_view kHeadDemo = "demo:head";

struct Phantom {
  std::string_view name;
  std::string_view help;             ///< Empty for a mere part of another, or of a study.
  Volume (*generate)();              ///< Null for the coronary tree.
  std::span<const Ball> features{};  ///< What a study may ask to be found in it.
};

std::span<const Phantom> phantoms();
std::string phantomNames();

/// Throws Error if there is none of that name.
Content generatePhantom(std::string_view name, const ReadOptions& options, Progress& progress);

/// Two branching arterial trees in a head-sized space, with an aneurysm on the patient's left.
Volume vesselPhantom();

/// Equal bars of value `kBarValue` and radius `kBarRadiusMm`. Five upright ones stand at these
/// (x, y); a level one runs along x at y = z = 0, behind two of them and in front of two.
Volume barPhantom();
inline constexpr std::array<glm::dvec2, 5> kBarPositionsMm{
    {{-40, -40}, {-20, -20}, {0, 0}, {20, 20}, {40, 40}}};
inline constexpr double kBarRadiusMm = 5.0;
inline constexpr double kBarValue = 1000.0;

/// A CT of a colon with folds, bends and a pool of tagged fluid that fills it for a stretch, beside
/// a stomach, a lung and a spine. Each polyp is a ball whose centre lies on the wall: the first is
/// hidden behind the tall fold at `kHidingFoldZ`, and the last is under the fluid.
Volume colonPhantom();
inline constexpr double kColonRadiusMm = 13.0;
inline constexpr double kHidingFoldZ = 10.0;
inline constexpr std::array<Ball, 5> kColonPolyps{{{{-85, 8, 16}, 3.0},
                                                   {{-72, 21, -22}, 4.0},
                                                   {{59, 8, 8}, 2.0},
                                                   {{72, -5, -28}, 6.0},
                                                   {{0, -37, 50}, 4.5}}};

}  // namespace vergence
