#pragma once

#include <cstdint>
#include <span>

#include "engine/core/setting.h"

namespace vergence {

/// In the order of `modes()`.
enum class Mode : uint8_t {
  Automatic,
  Mip,
  AnalyticMip,
  Demip,
  DemipSphere,
  DepthMip,
  Chromadepth,
  DemipChromadepth,
  Lmip,
  Mida,
  Dvr,
  Labels,
  Iso,
  Lumen,
  Objects,
  SkullPeel
};

struct ModeInfo {
  Option option;
  std::string_view shader;  ///< The ray caster's compositing part, under shaders/.
};

std::span<const ModeInfo> modes();

/// Whether the mode shows all of a scene's scans, rather than one.
inline bool fusesScans(Mode mode) {
  return mode == Mode::Dvr || mode == Mode::Objects || mode == Mode::SkullPeel;
}

inline const ModeInfo& infoOf(Mode mode) {
  return modes()[static_cast<size_t>(mode)];
}

}  // namespace vergence
