#include "engine/scene/planning_settings.h"

namespace vergence {

std::optional<std::array<glm::dvec3, 2>> SliceSettings::ruler() const {
  if (rulerFromRas.automatic || rulerToRas.automatic) return std::nullopt;
  return std::array{rulerFromRas.chosen, rulerToRas.chosen};
}

std::vector<Setting> declare(ScopeSettings& s) {
  const auto endoscope = [&s] { return s.instrument == Instrument::Endoscope; };
  return {
      {"scope.view", "View",
       ChoiceField(s.view,
                   {{"off", "Off", "No instrument."},
                    {"through", "Through it", "The viewer is the instrument."},
                    {"beside", "On a screen", "It is seen from outside, beside its picture."}}),
       "Whether an endoscope or a microscope is in use, and how it is watched."},
      {"scope.instrument", "Instrument",
       ChoiceField(s.instrument,
                   {{"endoscope", "Endoscope", "Its eye and its light are at its tip."},
                    {"microscope", "Microscope", "It looks at the tip from afar."}}),
       "What is looked through."},
      {"scope.fov", "Field of view", NumberField(s.fovDegrees, {2.0, 140.0, "degrees"}),
       "Across its round picture. Automatic is 90 for an endoscope and 16 for a microscope."},
      {"scope.angle", "Optics", NumberField(s.angleDegrees, {0.0, 120.0, "degrees"}),
       "How far an endoscope looks down from its shaft. Usual ones are 0, 30 and 70.", endoscope},
      {"scope.depth", "Depth", NumberField(s.depthMm, {-1000.0, 1000.0, "mm"}),
       "How far the tip is past the keyhole."},
      {"scope.roll", "Roll", NumberField(s.rollDegrees, {-180.0, 180.0, "degrees"}),
       "The turn about the shaft, clockwise from upright, which sweeps angled optics round."},
      {"scope.light", "Light's reach", NumberField(s.lightMm, {2.0, 500.0, "mm", true}),
       "Where the light from the tip has fallen to half.", endoscope},
      {"scope.clear", "Clear ahead", NumberField(s.clearMm, {0.0, 50.0, "mm"}),
       "Hides tissue this near the tip, as if it were held back.", endoscope},
      {"scope.distance", "Distance", NumberField(s.workingMm, {20.0, 600.0, "mm"}),
       "From a microscope to the tip, on which it is focused.", [=] { return !endoscope(); }},
      {"scope.round", "Round picture", &s.round, "Blacks out what is beyond its field of view."},
      {"scope.pivot", "Pivot at the keyhole", &s.pivot,
       "Steering keeps the shaft in the keyhole. Otherwise the instrument moves freely."},
      {"scope.keyhole", "Keyhole", NumberField(s.keyholeRas, kPlaceInRas),
       "Where the shaft enters, in RAS. Automatic is outside, on the way to the scene's centre."},
      {"scope.direction", "Direction", NumberField(s.directionRas, {-1.0, 1.0}),
       "Of the shaft, inwards, in RAS."}};
}

std::vector<Setting> declare(SliceSettings& s) {
  const std::vector<Option> planes{{"axial", "Axial", "Seen from the feet."},
                                   {"coronal", "Coronal", "Seen from the front."},
                                   {"sagittal", "Sagittal", "Seen from the left."},
                                   {"free", "Free plane", "Across slices.normal."}};
  const auto withPlanes = [&](std::vector<Option> first) {
    first.insert(first.end(), planes.begin(), planes.end());
    return first;
  };
  return {
      {"slices.show", "Show",
       ChoiceField(s.layout,
                   withPlanes({{"off", "None", "No slices."},
                               {"beside", "Four, small", "All four, beside the scan."},
                               {"grid", "Four, large", "All four, filling the picture."}})),
       "Which slices through the cursor are shown."},
      {"slices.cut", "Cut open at", ChoiceField(s.cut, withPlanes({{"off", "None", "No cut."}})),
       "Shows one slice in its place, and cuts away what is before it, instead of clip.plane."},
      {"slices.zoom", "Zoom", NumberField(s.zoom, {0.5, 1024.0, "times", true}),
       "At 1, a slice spans the scene."},
      {"slices.second", "Over it", NumberField(s.secondScan, scanNumbers(0.0)),
       "A scan to lay over the shown one, or 0. Automatic is the first that gives colour only."},
      {"slices.compare", "As",
       ChoiceField(s.comparison,
                   {{"auto", "Automatic", "Two colours for CT and MR, otherwise its own."},
                    {"transfer", "Its colours", "By its transfer function."},
                    {"two-colours", "Two colours", "The shown scan in blue, and this in orange."},
                    {"chequers", "Chequers", "Each in every other square."}}),
       "How the second scan is laid over the first."},
      {"slices.labels", "Labels", &s.labels, "Outlines and tints the visible objects."},
      {"slices.cursor", "Cursor", NumberField(s.cursorRas, kPlaceInRas),
       "The point, in RAS, that all slices pass through and that is probed."},
      {"slices.centre", "Centre", NumberField(s.centreRas, kPlaceInRas),
       "What the slices are centred on, within their planes. Automatic is the scene's centre."},
      {"slices.normal", "Free plane", NumberField(s.normalRas, {-1.0, 1.0}),
       "The direction, in RAS, from which the free plane is seen."},
      {"ruler.from", "From", NumberField(s.rulerFromRas, kPlaceInRas),
       "One end of the ruler, in RAS. Automatic is no ruler."},
      {"ruler.to", "To", NumberField(s.rulerToRas, kPlaceInRas), "Its other end."}};
}

}  // namespace vergence
