#include "app/viewer/viewer_settings.h"

namespace vergence {

SceneSettings interactiveSceneSettings() {
  SceneSettings settings;
  settings.showSphere = true;
  settings.showLabels = true;
  settings.showMarks = true;
  settings.tree.legend = true;
  settings.lumen.track = true;
  return settings;
}

std::vector<Setting> declare(SceneSettings& scene, ViewerSettings& viewer) {
  std::vector<Setting> all = declare(scene);
  all.insert(
      all.end(),
      {{"ui.panel", "Panel in the window", &viewer.desktopPanel,
        "Shows the window's panel; so does Tab."},
       {"ui.scale", "Text size", NumberField(viewer.uiScale, {0.5, 4.0, "", true}),
        "The size of the window's panel. Automatic follows the desktop's scale."},
       {"ui.fullscreen", "Full screen", &viewer.fullscreen, "Fills the monitor; so does F11."},
       {"fly.speed", "Flying speed", NumberField(viewer.flySpeed, {0.02, 3.0, "m/s", true}),
        "In the room's metres, so the larger the scan is shown, the more slowly it passes."},
       {"headset.panel", "Panel in the headset", &viewer.headsetPanel,
        "Shows the headset's panel; so does the controller's menu button."},
       {"headset.panel_anchor", "Panel hangs",
        ChoiceField(viewer.panelAnchor,
                    {{"room", "In the room", "Stays where it is put."},
                     {"left-hand", "On the left hand", "Follows the left controller."},
                     {"right-hand", "On the right hand", "Follows the right controller."}}),
        "Where the headset's panel hangs."},
       {"headset.resolution", "Resolution", NumberField(viewer.headsetResolution, {0.25, 1.0}),
        "The share of the runtime's recommended width and height that is drawn."}});
  for (Setting& setting : declare(viewer.planning)) all.push_back(std::move(setting));
  for (Setting& setting : declare(viewer.reading)) all.push_back(std::move(setting));
  return all;
}

}  // namespace vergence
