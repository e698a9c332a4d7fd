#pragma once

#include "engine/core/setting.h"
#include "engine/data/statistics.h"

namespace vergence {

enum class WindowAs : uint8_t { LevelAndWidth, Ends };

/// The histogram with the window's two ends as handles, and sliders for them. `usual` is what the
/// window is while it is automatic.
void editWindow(const Statistics& statistics, const glm::dvec2& usual,
                Automatic<glm::dvec2>& window, WindowAs as = WindowAs::LevelAndWidth);

}  // namespace vergence
