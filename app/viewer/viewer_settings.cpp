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
       {"ui.timings", "Show time per pass", &viewer.showTimings,
        "What the GPU spends on each pass of a frame, below the panel or on its own."},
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
        "The share of the runtime's recommended width and height that is drawn."},
       {"headset.adapt", "Keep the frame rate", &viewer.headsetAdapts,
        "Lowers the scene's resolution and sampling when frames would be late, and restores them "
        "while the view rests. Never in a study."},
       {"headset.rate", "Frame rate", NumberField(viewer.headsetRate, {1.0, 240.0, "per s", true}),
        "The rate to keep. Automatic is the display's; a lower one buys a sharper scene, and "
        "leaves "
        "the runtime to fill in frames.",
        [&viewer] { return viewer.headsetAdapts; }},
       {"headset.foveation", "Fewer rays at the edges", &viewer.headsetFoveates,
        "Halves a volume's resolution outside the middle half of each eye's picture. Never in a "
        "study."}});
  for (Setting& setting : declare(viewer.planning)) all.push_back(std::move(setting));
  for (Setting& setting : declare(viewer.reading)) all.push_back(std::move(setting));
  return all;
}

}  // namespace vergence
