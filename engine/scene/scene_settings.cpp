#include "engine/scene/scene_settings.h"

namespace vergence {
namespace {

std::vector<Setting> declareStereo(StereoSettings& s) {
  const auto stereo = [&s] { return s.format != StereoFormat::Mono; };
  return {
      {"stereo", "Stereo",
       ChoiceField(s.format,
                   {{"mono", "Off", "One picture, from between the eyes."},
                    {"side-by-side", "Side by side", "The left eye's picture on the left."},
                    {"top-bottom", "Top and bottom", "The left eye's picture on top."},
                    {"cross-eyed", "Cross-eyed", "The left eye's picture on the right."},
                    {"anaglyph", "Anaglyph", "Red for the left eye, cyan for the right."},
                    {"interlaced", "Interlaced", "Alternate rows; the top one is the left eye's."},
                    {"quad-buffer", "Quad buffer", "OpenGL stereo, for shutter glasses."}}),
       "How a window or a PNG holds the two eyes' pictures."},
      {"stereo.swap_eyes", "Swap eyes", &s.swapEyes,
       "Exchanges the two pictures, for a display that shows depth inside out.", stereo},
      {"stereo.squeeze", "Squeezed (3D TV)", &s.squeeze,
       "For displays that stretch each half of the picture to the whole screen.",
       [&s] { return s.tiles() != glm::ivec2(1); }},
      {"stereo.anaglyph", "Anaglyph",
       ChoiceField(s.anaglyph, {{"half-colour", "Half colour",
                                 "The left eye sees brightness, so blue shows too."},
                                {"colour", "Full colour", "Each eye keeps its own channels."},
                                {"grey", "Grey", "Both eyes see brightness; the least rivalry."}}),
       "How much colour an anaglyph keeps.", [&s] { return s.format == StereoFormat::Anaglyph; }},
      {"stereo.eye_separation", "Eye separation",
       NumberField(s.eyeSeparationMm, {0.0, 10000.0, "mm"}),
       "In the scan's millimetres. Automatic is 1/30 of the distance to the point looked at, or "
       "the viewer's own on a real-size screen.",
       stereo}};
}

std::vector<Setting> declareScreen(ScreenSettings& s) {
  const auto calibrated = [&s] { return s.calibrated; };
  return {{"view.fov", "Field of view", NumberField(s.fovDegrees, {1.0, 170.0, "degrees"}),
           "From the bottom of the picture to its top. Automatic is 30, 90 in a lumen, or that of "
           "the instrument looked through.",
           [&s] { return !s.calibrated; }},
          {"screen.calibrated", "Real screen size", &s.calibrated,
           "Takes the field of view and the eye separation from the screen's size and distance."},
          {"screen.width", "Screen width", NumberField(s.widthMm, {50.0, 20000.0, "mm", true}),
           "The width of the whole monitor, or of a PNG as it will be shown. Automatic is what the "
           "monitor reports, or 530.",
           calibrated},
          {"screen.distance", "Distance", NumberField(s.distanceMm, {100.0, 20000.0, "mm", true}),
           "From the eyes to the screen.", calibrated},
          {"screen.ipd", "Between pupils", NumberField(s.ipdMm, {40.0, 85.0, "mm"}),
           "The viewer's interpupillary distance.", calibrated}};
}

}  // namespace

glm::ivec2 StereoSettings::tiles() const {
  if (format == StereoFormat::SideBySide || format == StereoFormat::CrossEyed) return {2, 1};
  return {1, format == StereoFormat::TopBottom ? 2 : 1};
}

void SceneSettings::forgetScans() {
  volume.window = {};
  volume.slab = {};
  volume.clip = {};
  volume.filter = {};
  fusion = {};
  scope = {};
  tree.forgetTrees();
  slices = {.layout = slices.layout};
}

std::vector<Setting> declare(SceneSettings& settings) {
  std::vector<Setting> all = declare(settings.volume);
  const std::vector<Setting> props{
      {"sphere.visible", "Show the sphere", &settings.showSphere,
       "Shows the colour sphere, with its far side beside it. Off in `render` unless set.",
       [&settings] { return settings.volume.effectiveMode() == Mode::DemipSphere; }},
      {"labels.visible", "Orientation labels", &settings.showLabels,
       "Shows the patient's right, left, anterior, posterior, superior and inferior. Off in "
       "`render` unless set."},
      {"marks.visible", "Outlines, cursor and ruler", &settings.showMarks,
       "Shows what has been drawn and measured for planning. Off in `render` unless set."},
      {"trace.visible", "Show the traces", &settings.showTraces,
       "Draws them in the volume, and outlines them in slices."},
      {"antialias", "Smooth edges", &settings.antialias,
       "Multisamples the sphere, labels, hands and other meshes, and filters a lumen's edges."},
      {"gpu.memory", "GPU memory", NumberField(settings.gpuMemoryMb, {1.0, 100000.0, "MB", true}),
       "A volume that needs more than this when it is opened is shown in bricks. All bricks share "
       "this much."}};
  for (const auto& part :
       {declare(settings.fusion), declare(settings.scope), declare(settings.slices),
        declare(settings.lumen), declare(settings.tree), props, declareStereo(settings.stereo),
        declareScreen(settings.screen)}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace vergence
