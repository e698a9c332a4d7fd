#pragma once

#include "engine/core/setting.h"

namespace vergence {

enum class Anatomy : uint8_t { Automatic, Colon, Airways, Vessels };
enum class WallDrawing : uint8_t { Surface, RayCast, Original };

/// All that decides which lumen is found in a file. `declare` explains each field.
struct LumenOptions {
  Anatomy anatomy = Anatomy::Automatic;
  bool cleanse = true;
  Automatic<double> threshold{true, 200.0};
  double label = 0.0;
  NumberSet added{};
  NumberSet dropped{};
  Automatic<glm::dvec3> startRas{};
  Automatic<glm::dvec3> endRas{};

  bool givesSamePiecesAs(const LumenOptions& other) const {
    return anatomy == other.anatomy && cleanse == other.cleanse && threshold == other.threshold &&
           label == other.label;
  }
  bool operator==(const LumenOptions&) const = default;
};

/// How a lumen is found, drawn and flown through. `declare` explains each field.
struct LumenSettings {
  LumenOptions finding;
  bool cache = true;

  WallDrawing drawing = WallDrawing::Surface;
  bool depthCulling = true;
  bool showCells = false;
  bool unfolded = false;
  bool tintCleansed = true;
  double lightReach = 3.0;
  bool track = false;
  bool paintMissed = false;

  double positionMm = 0.0;
  bool backwards = false;
  bool freeFlight = false;
  Automatic<double> speedMmPerS{true, 20.0};
  Automatic<double> magnification{true, 50.0};
  bool vignette = true;
  double snapDegrees = 30.0;

  /// Puts back what belongs to one lumen, and would not suit the next.
  void forgetLumen() {
    finding = {.cleanse = finding.cleanse};
    positionMm = 0.0;
    backwards = false;
  }
  bool operator==(const LumenSettings&) const = default;
};

std::vector<Setting> declare(LumenOptions& options);
std::vector<Setting> declare(LumenSettings& settings);

const Option& optionOf(Anatomy anatomy);

}  // namespace vergence
