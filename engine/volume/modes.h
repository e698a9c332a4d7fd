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
  Lumen
};

struct ModeInfo {
  Option option;
  std::string_view shader;  ///< The ray caster's compositing part, under shaders/.
};

std::span<const ModeInfo> modes();

inline const ModeInfo& infoOf(Mode mode) {
  return modes()[static_cast<size_t>(mode)];
}

}  // namespace vergence
