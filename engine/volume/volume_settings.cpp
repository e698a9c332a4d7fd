#include "engine/volume/volume_settings.h"

#include <algorithm>

#include "engine/volume/sphere_maps.h"
#include "engine/volume/transfer_function.h"

namespace vergence {
namespace {

std::function<bool()> inMode(const VolumeSettings& s, Mode one, Mode other = Mode::Automatic) {
  return [&s, one, other] { return s.effectiveMode() == one || s.effectiveMode() == other; };
}

std::vector<Setting> declareGeneral(VolumeSettings& s) {
  return {
      {"mode", "Mode", ChoiceField(s.mode, optionsOf(modes())), "How the scan is drawn."},
      {"window", "Window", NumberField(s.window, {.least = -1e30, .most = 1e30, .ascending = true}),
       "The values shown as black and as white, in the scan's own units."},
      {"sampling.rate", "Sampling rate",
       NumberField(s.samplingRate, {0.25, 16.0, "per voxel", true}),
       "Samples along a ray for each finest voxel spacing.",
       [&s] { return !s.isAnalytic() && s.effectiveMode() != Mode::Labels; }},
      {"accelerate", "Skip empty space", &s.accelerate,
       "Passes over what cannot change the picture, culls a lumen by its portals, and leaves out "
       "detail that is too small to see. Turn it off "
       "to check that, or to time it."}};
}

std::vector<Setting> declareDemip(VolumeSettings& s) {
  const auto demip = [&s] { return s.isDemip(); };
  const auto sphere = inMode(s, Mode::DemipSphere);
  return {
      {"demip.depth_weight", "Depth weight", NumberField(s.demip.depthWeight, {}),
       "How much depth brightens and darkens (Eq. 1). 0 gives MIP.", demip},
      {"demip.tolerance", "Tolerance", NumberField(s.demip.tolerance, {}),
       "How far below the maximum, as a fraction of the window, still counts as the same material.",
       demip},
      {"demip.depth", "Depth measure",
       ChoiceField(
           s.demip.depth,
           {{"exact", "Exact", "Distance from between the eyes, across the bounding sphere."},
            {"opengl", "OpenGL depth", "The depth buffer's value, which is not linear."},
            {"ray-length", "Ray length", "Distance from where the ray enters the volume."},
            {"entry-plus-length", "Entry + length",
             "OpenGL depth where the ray enters, plus its length from there."}}),
       "Exact depth, or one of the paper's three approximations.", demip},
      {"demip.fade", "Fade noise", NumberField(s.demip.fade, {}),
       "Fades the depth cues in over this fraction of the window, so that faint noise stays dark. "
       "0 follows the paper.",
       demip},
      {"demip.analytic", "Exact maximum", &s.demip.analytic,
       "Takes the maximum from the analytic search instead of from samples.", demip},
      {"sphere.weight", "Sphere weight", NumberField(s.sphere.weight, {}),
       "How much the sphere's colour tints the picture (Eq. 2).", sphere},
      {"sphere.map", "Colours", ChoiceField(s.sphere.map, optionsOf(sphereMaps())),
       "The colours on the sphere.", sphere},
      {"sphere.rotation", "Sphere turn",
       NumberField(s.sphere.rotationDegrees, {-180.0, 180.0, "degrees"}),
       "The sphere's yaw, pitch and roll. Dragging the sphere sets it.", sphere},
      {"sphere.anchor", "Sphere fixed to",
       ChoiceField(
           s.sphere.anchor,
           {{"viewer", "Viewer", "The front colour stays near as the scan turns."},
            {"patient", "Patient", "The front colour is anterior and turns with the scan."}}),
       "What the sphere's rotation is measured from.", sphere}};
}

std::vector<Setting> declareOtherModes(VolumeSettings& s) {
  std::vector<Option> presets = optionsOf(transferPresets());
  presets.insert(presets.begin(), {"auto", "Automatic", "What suits the kind of scan."});
  const auto accumulates = [&s] {
    return fusesScans(s.effectiveMode()) || s.effectiveMode() == Mode::Mida;
  };
  return {{"depth_mip.strength", "Dimming", NumberField(s.depthMipStrength, {}),
           "The share of its brightness that the farthest point loses.", inMode(s, Mode::DepthMip)},
          {"chromadepth.weight", "Colour weight", NumberField(s.chromadepthWeight, {}),
           "How much the colour of depth tints DEMIP.", inMode(s, Mode::DemipChromadepth)},
          {"lmip.threshold", "Threshold", NumberField(s.lmipThreshold, {}),
           "The fraction of the window that a local maximum must exceed.", inMode(s, Mode::Lmip)},
          {"mida.gamma", "DVR to MIP", NumberField(s.midaGamma, {-1.0, 1.0}),
           "Blends from DVR at -1 through MIDA at 0 to MIP at 1.", inMode(s, Mode::Mida)},
          {"iso.level", "Level", NumberField(s.isoLevel, {}),
           "The surface's value, as a fraction of the window.", inMode(s, Mode::Iso)},
          {"dvr.preset", "Preset", ChoiceField(s.dvr.preset, presets),
           "The transfer function of the scan that `scan.shown` names, unless it has its own. The "
           "CT presets ignore the window.",
           inMode(s, Mode::Dvr)},
          {"dvr.density", "Density", NumberField(s.dvr.density, {0.01, 10.0, "", true}),
           "Multiplies how strongly tissue absorbs, in DVR and MIDA.", accumulates},
          {"dvr.shading", "Shading", &s.dvr.shading,
           "Lights surfaces from between the eyes, in DVR and MIDA.", accumulates}};
}

std::vector<Setting> declareCuts(VolumeSettings& s) {
  constexpr NumberRange kKept{.ascending = true};
  constexpr NumberRange kOffset{-10000.0, 10000.0, "mm"};
  constexpr NumberRange kLength{0.0, 10000.0, "mm"};
  const auto slab = [&s] { return s.slab.thicknessMm > 0.0; };
  const auto plane = [&s] { return s.clip.plane; };
  return {
      {"slab.thickness", "Thickness", NumberField(s.slab.thicknessMm, kLength),
       "Shows only a slab this thick. 0 shows everything."},
      {"slab.offset", "Position", NumberField(s.slab.offsetMm, kOffset),
       "Moves the slab along its axis: away from the viewer, or to the right, anterior or "
       "superior.",
       slab},
      {"slab.axis", "Direction",
       ChoiceField(s.slab.axis, {{"view", "Facing the viewer", "Through the point looked at."},
                                 {"sagittal", "Sagittal", "Through the scan's centre."},
                                 {"coronal", "Coronal", "Through the scan's centre."},
                                 {"axial", "Axial", "Through the scan's centre."}}),
       "Which way the slab lies.", slab},
      {"clip.x", "Left to right", NumberField(s.clip.x, kKept),
       "The part of the scan's extent that is kept, from the patient's left to their right."},
      {"clip.y", "Back to front", NumberField(s.clip.y, kKept),
       "The part that is kept, from posterior to anterior."},
      {"clip.z", "Feet to head", NumberField(s.clip.z, kKept),
       "The part that is kept, from inferior to superior."},
      {"clip.near", "Near clip", NumberField(s.clip.nearMm, kLength),
       "Hides what is nearer to an eye than this, for flying through dense tissue."},
      {"clip.plane", "Oblique plane", &s.clip.plane, "Cuts the scan with a plane at any angle."},
      {"clip.normal", "Normal", NumberField(s.clip.normalRas, {-1.0, 1.0}),
       "The direction, in RAS, in which the oblique plane cuts the scan away. 0,0,0 cuts nothing.",
       plane},
      {"clip.offset", "Offset", NumberField(s.clip.offsetMm, kOffset),
       "The oblique plane's distance from the scan's centre, along its normal.", plane}};
}

}  // namespace

bool VolumeSettings::isDemip() const {
  const Mode shown = effectiveMode();
  return shown == Mode::Demip || shown == Mode::DemipSphere || shown == Mode::DemipChromadepth;
}

bool VolumeSettings::isAnalytic() const {
  return mode == Mode::AnalyticMip || (isDemip() && demip.analytic);
}

std::vector<Setting> declare(VolumeSettings& settings) {
  std::vector<Setting> all;
  for (const auto part : {declareGeneral, declareDemip, declareOtherModes, declareCuts}) {
    std::ranges::move(part(settings), std::back_inserter(all));
  }
  std::ranges::move(declare(settings.bricks), std::back_inserter(all));
  std::ranges::move(declare(settings.filter), std::back_inserter(all));
  return all;
}

}  // namespace vergence
