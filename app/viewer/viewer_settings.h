#pragma once

#include "app/planning/planning_options.h"
#include "engine/io/read_options.h"
#include "engine/scene/scene_settings.h"

namespace vergence {

enum class PanelAnchor : uint8_t { Room, LeftHand, RightHand };

/// How the program is operated, as opposed to what it draws. `declare` explains each field.
struct ViewerSettings {
  bool desktopPanel = true;
  bool fullscreen = false;
  bool showTimings = false;
  bool headsetPanel = true;
  bool headsetAdapts = true;
  bool headsetFoveates = true;
  PanelAnchor panelAnchor = PanelAnchor::Room;
  Automatic<double> uiScale{true, 1.0};
  double flySpeed = 0.3;
  double headsetResolution = 1.0;
  Automatic<double> headsetRate{true, 45.0};
  PlanningOptions planning{};
  ReadOptions reading;  ///< For the next file that is opened.
};

/// The defaults of the window and the headset, which show the legends that `render` leaves out.
SceneSettings interactiveSceneSettings();

/// Every setting of the program.
std::vector<Setting> declare(SceneSettings& scene, ViewerSettings& viewer);

}  // namespace vergence
