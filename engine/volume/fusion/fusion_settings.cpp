#include "engine/volume/fusion/fusion_settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/text.h"

namespace vergence {
namespace {

constexpr NumberRange kAnyValue{.least = -1e30, .most = 1e30, .scanValue = true};

TextField nameField(std::string& name) {
  const auto set = [&name](std::string_view text) {
    name = text;
    return true;
  };
  return {[&name] { return name; }, set, "any text"};
}

TextField colourField(Automatic<Rgb>& colour) {
  const auto set = [&colour](std::string_view text) {
    const std::optional<Rgb> parsed = parseRgb(text);
    if (!parsed && lowered(text) != "auto") return false;
    colour = {!parsed, parsed.value_or(Rgb(0))};
    return true;
  };
  return {[&colour] { return colour.automatic ? "auto" : hexOf(colour.chosen); }, set,
          "auto, or #RRGGBB"};
}

TextField outlineField(Outline& outline) {
  const auto get = [&outline] {
    std::string text;
    for (const glm::dvec3& point : outline)
      text += fmt::format("{}{},{},{}", text.empty() ? "" : ";", point.x, point.y, point.z);
    return text.empty() ? "none" : text;
  };
  const auto set = [&outline](std::string_view text) {
    Outline points;
    for (const std::string_view part : split(lowered(text) == "none" ? "" : text, ";")) {
      const std::vector<double> xyz = parseNumbers(part, ",").value_or(std::vector<double>());
      if (xyz.size() != 3 || std::ranges::any_of(xyz, [](double x) { return std::abs(x) > 1e6; }))
        return false;
      points.emplace_back(xyz[0], xyz[1], xyz[2]);
    }
    if (points.size() > kMostOutlinePoints) return false;
    outline = points;
    return true;
  };
  return {get, set, "none, or up to 96 points X,Y,Z in RAS mm with semicolons between them"};
}

std::vector<Setting> declarePeel(PeelSettings& s) {
  return {
      {"peel.guide", "Guided by", NumberField(s.guide, scanNumbers(0.0)),
       "The CT that shows where bone is. Automatic is the first; 0, or having none, peels by "
       "opacity."},
      {"peel.bone", "Bone above", NumberField(s.boneHu, {100.0, 2000.0, "HU"}),
       "Automatic is 1000 for slices of half a millimetre, and falls to 300 for those over 2 mm, "
       "which blur thin bone."},
      {"peel.skin_to_bone", "Skin to bone", NumberField(s.skinToBoneMm, {1.0, 200.0, "mm"}),
       "Where no bone lies within this of the skin, nothing is peeled (the paper's Tclip1)."},
      {"peel.between_bones", "Between bones", NumberField(s.betweenBonesMm, {1.0, 100.0, "mm"}),
       "Less tissue than this between two bones is not brain, and is peeled too (Tclip2)."},
      {"peel.margin", "Margin", NumberField(s.marginMm, {0.0, 30.0, "mm"}),
       "Peels this much further, to take the dura and what thick slices have blurred. Automatic is "
       "0.6 of a CT's slice, or by opacity, none."},
      {"peel.electrodes", "Electrodes show through", &s.electrodes,
       "Draws metal, and clears whatever lies before it unless that is already opaque."},
      {"peel.metal", "Metal above", NumberField(s.metalHu, {1000.0, 10000.0, "HU"}),
       "What is denser than this is an electrode, not bone.", [&s] { return s.electrodes; }},
      {"peel.layers", "Layers", NumberField(s.layers, {.least = 1.0, .most = 8.0, .whole = true}),
       "How many layers are peeled by opacity."},
      {"peel.opaque", "Layer opacity", NumberField(s.opaque, {0.05, 0.999}),
       "A layer may end once it has gathered this much opacity."},
      {"peel.clear", "Gap opacity", NumberField(s.clear, {0.001, 0.9}),
       "It then ends at the first sample that is clearer than this."},
      {"peel.from", "Frozen at", NumberField(s.fromRas, kPlaceInRas),
       "Freezes the peel as seen from this point, in dvr and objects too. Automatic follows the "
       "point between the eyes."},
      {"peel.region", "Peel",
       ChoiceField(s.region, {{"auto", "Automatic", "The outlines, if there are any."},
                              {"whole", "The whole head", "All that faces the viewer."},
                              {"outlines", "The outlines", "Only the incision and the window."}}),
       "Where the head is opened."},
      {"peel.incision", "Skin incision", outlineField(s.incision),
       "Inside this outline the skin is taken away, and the skull shows."},
      {"peel.window", "Bone window", outlineField(s.window),
       "Inside this and the incision the skull is taken away too."}};
}

template <class Style>
const Style& styleOrDefault(const std::map<int, Style>& styles, int number) {
  static const Style usual;
  const auto found = styles.find(number);
  return found != styles.end() ? found->second : usual;
}

}  // namespace

Similarity ScanStyle::placement(const Grid& own) const {
  if (turnDegrees == glm::dvec3(0.0)) return {shiftMm};
  return Similarity{shiftMm} *
         about(own.boundsRas().centre(), glm::dquat(glm::radians(turnDegrees)));
}

void ScanStyle::place(const Grid& own, const Similarity& rasFromOwn) {
  const glm::dvec3 centre = own.boundsRas().centre();
  shiftMm = rasFromOwn * centre - centre;
  turnDegrees = glm::clamp(glm::degrees(glm::eulerAngles(rasFromOwn.rotation)), -180.0, 180.0);
}

bool PeelSettings::outlined() const {
  if (region != PeelRegion::Automatic) return region == PeelRegion::Outlines;
  return incision.size() >= 3 || window.size() >= 3;
}

const ScanStyle& FusionSettings::scan(int number) const {
  return styleOrDefault(scans, number);
}

const ObjectStyle& FusionSettings::object(int number) const {
  return styleOrDefault(objects, number);
}

std::vector<Setting> declare(ScanStyle& s) {
  return {
      {"scan.1.visible", "Shown", &s.visible, "Whether the scan is drawn with the others."},
      {"scan.1.kind", "Kind",
       ChoiceField(s.kind, {{"auto", "Automatic", "Told from its values, voxels and name."},
                            {"ct", "CT", "In Hounsfield units."},
                            {"mr", "MR", "Anatomy."},
                            {"angiogram", "Angiogram", "Bright vessels."},
                            {"pet", "PET", "Uptake."},
                            {"fmri", "fMRI", "A map of activation."},
                            {"em", "Electron microscopy", "Sections with dark membranes."}}),
       "It decides the automatic window, transfer function and blending."},
      {"scan.1.window", "Window",
       NumberField(s.window, {.least = -1e30, .most = 1e30, .ascending = true}),
       "What its preset spans, and black and white in slices. For the shown scan, automatic "
       "follows `window`."},
      {"scan.1.transfer", "Transfer function", transferField(s.transfer),
       "Its colours and opacities. An opacity is that of one finest voxel spacing, and gradients "
       "are in values per mm."},
      {"scan.1.draw", "Draw as",
       ChoiceField(s.drawing, {{"shaded", "Shaded", "DVR, lit from between the eyes."},
                               {"unshaded", "Unshaded", "DVR."},
                               {"surface", "Surface", "The isosurface at its level."}}),
       "How the scan is drawn."},
      {"scan.1.level", "Level", NumberField(s.level, kAnyValue),
       "The value of its surface. Automatic is where its opacity is half of its greatest.",
       [&s] { return s.drawing == ScanDrawing::Surface; }},
      {"scan.1.blend", "Blending",
       ChoiceField(
           s.blending,
           {{"auto", "Automatic", "Angiograms win, PET and fMRI colour, the rest add."},
            {"weighted", "Weighted", "Its absorption and light add to the others'."},
            {"wins", "Wins", "Above blend.wins_above it alone shows; below, not at all."},
            {"colour", "Colour only", "It colours the others, and they give the opacity."}}),
       "How it combines with the other scans.", [&s] { return s.drawing != ScanDrawing::Surface; }},
      {"scan.1.weight", "Weight", NumberField(s.weight, {}),
       "Multiplies its absorption, the strength of its colour, or its surface's opacity."},
      {"scan.1.shift", "Shift", NumberField(s.shiftMm, kPlaceInRas),
       "Moves it from where its file puts it, along R, A and S. Registration sets this."},
      {"scan.1.turn", "Turn", NumberField(s.turnDegrees, {-180.0, 180.0, "degrees"}),
       "Turns it about its centre: round R, then A, then S."}};
}

std::vector<Setting> declare(ObjectStyle& s) {
  constexpr NumberRange kKept{.ascending = true};
  const auto ownScan = [&s] { return s.drawing != ObjectDrawing::Blend; };
  return {
      {"object.1.name", "Name", nameField(s.name),
       "What the object with this label is called. Object 0 is all that has no label."},
      {"object.1.visible", "Shown", &s.visible, "Whether the object is drawn."},
      {"object.1.colour", "Colour", colourField(s.colour), "Of its surface, and in slices."},
      {"object.1.draw", "Draw as",
       ChoiceField(s.drawing,
                   {{"solid", "Solid", "Its boundary, in its colour. Object 0 blends instead."},
                    {"shaded", "Shaded", "DVR of its scan, lit from between the eyes."},
                    {"unshaded", "Unshaded", "DVR of its scan."},
                    {"surface", "Surface", "The isosurface of its scan at its level."},
                    {"blend", "All scans", "The scans blended, as in dvr."}}),
       "How the object is drawn."},
      {"object.1.opacity", "Opacity", NumberField(s.opacity, {0.001, 1.0, "", true}),
       "Of its surface, or a factor on its absorption. Automatic lets one see into an object that "
       "encloses others."},
      {"object.1.scan", "Scan", NumberField(s.scan, scanNumbers()),
       "The scan that it is drawn from. Automatic is the one in which its boundary is clearest.",
       ownScan},
      {"object.1.transfer", "Transfer function", transferField(s.transfer),
       "As scan.1.transfer. Automatic is that of its scan."},
      {"object.1.level", "Level", NumberField(s.level, kAnyValue),
       "The value of its scan above which the object lies, for its surface and for smoothed "
       "boundaries. Automatic is midway between the values on either side of its boundary.",
       ownScan},
      {"object.1.clip_x", "Left to right", NumberField(s.clipX, kKept),
       "The part of the scene's extent in which the object is kept, as for clip.x."},
      {"object.1.clip_y", "Back to front", NumberField(s.clipY, kKept), "As for clip.y."},
      {"object.1.clip_z", "Feet to head", NumberField(s.clipZ, kKept), "As for clip.z."},
      {"object.1.electrode", "Shows through, as an electrode", &s.electrode,
       "Its surface clears whatever lies before it, unless that is already opaque.",
       [&s] { return s.drawing == ObjectDrawing::Solid || s.drawing == ObjectDrawing::Surface; }}};
}

std::vector<Setting> declare(FusionSettings& s) {
  std::vector<Setting> all{
      {"scan.shown", "Scan", NumberField(s.shownScan, scanNumbers()),
       "The scan that slices, segmentation and the modes for one scan use. Scans count from 1 in "
       "the order given, without the label maps."},
      {"blend.wins_above", "Wins above", NumberField(s.winsAbove, {}),
       "The opacity above which a scan that wins takes a sample for itself."},
      {"objects.boundary", "Boundaries",
       ChoiceField(
           s.boundary,
           {{"nearest", "Nearest", "The voxels as they are."},
            {"trilinear", "Trilinear", "The object that has most weight of eight voxels."},
            {"smoothed", "Smoothed", "Moved to the object's level in its scan (Eq. 4.1)."}}),
       "Where one object ends and the next begins."},
      {"objects.reach", "Search",
       NumberField(s.reachVoxels, {.least = 1.0, .most = 6.0, .whole = true}),
       "How many voxels along the gradient a smoothed boundary looks for another object.",
       [&s] { return s.boundary == Boundary::Smoothed; }},
      {"objects.overlay", "Also in DVR and skull peel", &s.overlay,
       "Draws the visible objects among the blended scans."},
      {"objects.follow", "Move with", NumberField(s.followedScan, scanNumbers(0.0)),
       "The scan whose shift and turn the labels share, or 0. Automatic is the first on whose "
       "voxels they lie."}};
  for (const auto& part : {declareNumbered(s.scans, 1, kMostScans),
                           declareNumbered(s.objects, 0, kMostObjectNumber), declarePeel(s.peel)}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace vergence
