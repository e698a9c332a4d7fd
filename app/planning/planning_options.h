#pragma once

#include "engine/core/setting.h"

namespace vergence {

enum class Tool : uint8_t {
  None,
  Probe,
  Ruler,
  Incision,
  Window,
  Keyhole,
  Steer,
  Brush,
  Erase,
  Grow,
  MarkInside,
  MarkOutside,
  Shift,
  Turn,
  Trace,
  Correct
};

/// In the order of Tool. The help says how to use it.
const std::vector<Option>& tools();

/// How the planning tools are set. `declare` explains each field.
struct PlanningOptions {
  Tool tool = Tool::None;
  double object = 1.0;
  double radiusMm = 3.0;
  Automatic<glm::dvec2> values;
  bool overwrite = false;
  double marginMm = 25.0;
  bool brightMembranes = false;
  double sectionsPerS = 12.0;
  bool followsTrace = true;
  double autosaveS = 20.0;
};

std::vector<Setting> declare(PlanningOptions& options);

}  // namespace vergence
