#include "engine/lumen/lumen_settings.h"

namespace vergence {
namespace {

const std::vector<Option>& anatomies() {
  static const std::vector<Option> all{
      {"auto", "Automatic", "Told from the scan's values and the lumen's shape."},
      {"colon", "Colon", "One path, from the lowest end, through every piece that lines up."},
      {"airways", "Airways", "A branching path, from the top."},
      {"vessels", "Vessels", "A branching path, from the widest end. In a scan they are bright."}};
  return all;
}

std::vector<Setting> declareWall(LumenSettings& s) {
  const auto surface = [&s] { return s.drawing == WallDrawing::Surface; };
  return {
      {"wall.draw", "Draw as",
       ChoiceField(s.drawing,
                   {{"surface", "Surface", "Triangles, culled through portals."},
                    {"ray-cast", "Ray-cast", "The voxels that the surface was made from."},
                    {"original", "Ray-cast, untouched", "The scan as it is, with its fluid."}}),
       "How the wall is drawn. The pose stays, so that they can be compared."},
      {"wall.light", "Light's reach", NumberField(s.lightReach, {1.0, 30.0, "radii", true}),
       "Where the headlight has fallen to half, in the lumen's usual radii."},
      {"wall.unfolded", "Unfolded cube", &s.unfolded,
       "Shows all six directions at once. In a headset they hang on a screen."},
      {"wall.tint_cleansed", "Tint what lay under fluid", &s.tintCleansed,
       "Marks the wall that electronic cleansing has uncovered.", surface},
      {"wall.cells", "Show cells and portals", &s.showCells,
       "Colours the cells, and draws the portal lines and the culling rectangles.", surface},
      {"wall.depth_culling", "Cull by depth too", &s.depthCulling,
       "Also leaves out what lies behind the nearest cells' depth. It never changes a pixel.",
       surface},
      {"coverage.track", "Track what is displayed", &s.track,
       "Records which wall the surface has shown from inside. Off in `render` and `bench` unless "
       "set."},
      {"coverage.paint", "Paint the rest", &s.paintMissed,
       "Paints the wall that has not been displayed yet.", surface}};
}

std::vector<Setting> declareFlight(LumenSettings& s) {
  return {
      {"flight.position", "Position", NumberField(s.positionMm, {0.0, 1e6, "mm"}),
       "Along the centerline, from its start."},
      {"flight.backwards", "Facing the start", &s.backwards,
       "Looks and flies towards the start, as when an endoscope is withdrawn."},
      {"flight.free", "Free flight", &s.freeFlight,
       "Leaves the centerline. The wall cannot be flown through."},
      {"flight.speed", "Speed", NumberField(s.speedMmPerS, {0.1, 200.0, "mm/s", true}),
       "Automatic is the lumen's usual radius each second."},
      {"flight.scale", "World scale", NumberField(s.magnification, {1.0, 2000.0, "times", true}),
       "How much larger than life the lumen is. Automatic makes its usual radius 1.2 m."},
      {"flight.vignette", "Vignette in motion", &s.vignette,
       "In a headset, darkens the edge of the view while flying, against sickness."},
      {"flight.snap", "Snap turn", NumberField(s.snapDegrees, {0.0, 90.0, "degrees"}),
       "How far a sideways flick of the stick turns. 0 turns smoothly."}};
}

}  // namespace

std::vector<Setting> declare(LumenOptions& options) {
  constexpr NumberRange kPlace{-1e6, 1e6};
  return {
      {"lumen.anatomy", "Anatomy", ChoiceField(options.anatomy, anatomies()),
       "What to look for, and how to lay the path."},
      {"lumen.cleanse", "Remove tagged fluid", &options.cleanse,
       "Electronic cleansing: takes pools of contrast in a CT for lumen."},
      {"lumen.threshold", "Threshold",
       NumberField(options.threshold, {.least = -1e9, .most = 1e9, .scanValue = true}),
       "The value above which a scan is vessel. Automatic is halfway up to the brightest ones, or "
       "200 in a CT."},
      {"lumen.label", "Label", NumberField(options.label, {.most = 1e9, .whole = true}),
       "Which value of a label map is the lumen. 0 takes all but the background."},
      {"lumen.add", "Pieces added", &options.added,
       "Pieces to fly through whatever their place, by the numbers that the panel and the reports "
       "give."},
      {"lumen.drop", "Pieces dropped", &options.dropped, "Pieces to leave out."},
      {"lumen.start", "Start", NumberField(options.startRas, kPlace),
       "A point in RAS mm, near which the path starts."},
      {"lumen.end", "End", NumberField(options.endRas, kPlace),
       "A point in RAS mm, near which the path ends."}};
}

std::vector<Setting> declare(LumenSettings& settings) {
  std::vector<Setting> all = declare(settings.finding);
  const std::vector<Setting> cache{
      {"lumen.cache", "Keep the result on disk", &settings.cache,
       "Stores each prepared lumen in the user's cache folder, and uses it again."}};
  for (const auto& part : {cache, declareWall(settings), declareFlight(settings)})
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

const Option& optionOf(Anatomy anatomy) {
  return anatomies()[static_cast<size_t>(anatomy)];
}

}  // namespace vergence
