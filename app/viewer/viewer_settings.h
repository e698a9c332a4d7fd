#pragma once

#include "app/planning/planning_options.h"
#include "engine/io/read_options.h"
#include "engine/scene/scene_settings.h"

namespace vergence {

enum class PanelAnchor : uint8_t { Room, LeftHand, RightHand };

/// How the program is operated, as opposed to what it draws. `declare` explains each field.
struct ViewerSettings {
  bool desktopPanel = true;
  Automatic<double> uiScale{true, 1.0};
  bool fullscreen = false;
  double flySpeed = 0.3;
  bool headsetPanel = true;
  PanelAnchor panelAnchor = PanelAnchor::Room;
  double headsetResolution = 1.0;
  bool headsetAdapts = true;
  Automatic<double> headsetRate{true, 45.0};
  bool headsetFoveates = true;
  bool showTimings = false;
  PlanningOptions planning{};
  ReadOptions reading;  ///< For the next file that is opened.
};

/// The defaults of the window and the headset, which show the legends that `render` leaves out.
SceneSettings interactiveSceneSettings();

/// Every setting of the program.
std::vector<Setting> declare(SceneSettings& scene, ViewerSettings& viewer);

}  // namespace vergence
