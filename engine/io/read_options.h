#pragma once

#include "engine/core/setting.h"
#include "engine/data/volume.h"

namespace vergence {

enum class DecimalMark : uint8_t { Automatic, Point, Comma };
enum class LabelMap : uint8_t { Automatic, Yes, No };

/// What a file cannot say for itself, and which of its parts is wanted. `declare` explains each.
struct ReadOptions {
  double series = 0.0;
  double frame = 1.0;
  Automatic<glm::dvec3> spacingMm{true, glm::dvec3(1.0)};
  bool lps = false;
  LabelMap labels = LabelMap::Automatic;
  DecimalMark decimal = DecimalMark::Automatic;

  struct Raw {
    glm::dvec3 size{0.0};
    VoxelType type = VoxelType::Uint8;
    bool bigEndian = false;
    double offset = 0.0;

    bool given() const { return size != glm::dvec3(0.0); }
  } raw;

  struct Coronary {
    double segments = 200000.0;
    double seed = 1.0;
  } coronary;
};

std::vector<Setting> declare(ReadOptions& options);

}  // namespace vergence
