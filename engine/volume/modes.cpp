#include "engine/volume/modes.h"

namespace vergence {

std::span<const ModeInfo> modes() {
  static const std::vector<ModeInfo> all{
      {{"auto", "Automatic",
        "Whatever suits the files: demip-sphere for one scan, labels for one label map, and for "
        "several, dvr, objects or skull-peel."},
       ""},
      {{"mip", "MIP", "The brightest sample along each ray."}, "modes/mip.glsl"},
      {{"analytic-mip", "Analytic MIP", "The exact maximum along each ray, found cell by cell."},
       "modes/mip.glsl"},
      {{"demip", "DEMIP", "MIP, brighter where the nearest structure of that material is near."},
       "modes/demip.glsl"},
      {{"demip-sphere", "DEMIP + sphere", "DEMIP, tinted by a colour sphere that you can turn."},
       "modes/demip_sphere.glsl"},
      {{"depth-mip", "Depth-shaded", "MIP of values that dim with distance."},
       "modes/depth_mip.glsl"},
      {{"chromadepth", "Chromadepth",
        "MIP, red where the maximum is near and blue where it is far."},
       "modes/chromadepth.glsl"},
      {{"demip-chromadepth", "DEMIP + chroma", "DEMIP, tinted red near and blue far."},
       "modes/demip_chromadepth.glsl"},
      {{"lmip", "Local MIP", "The first local maximum above a threshold."}, "modes/lmip.glsl"},
      {{"mida", "MIDA", "Shaded accumulation that lets each new maximum show through."},
       "modes/mida.glsl"},
      {{"dvr", "DVR", "Direct volume rendering of all the scans, blended."}, "modes/dvr.glsl"},
      {{"labels", "Labels", "The surfaces of a label map, with a colour for each value."},
       "modes/labels.glsl"},
      {{"iso", "Surface", "The first surface at one value."}, "modes/iso.glsl"},
      {{"lumen", "Lumen", "A flight through the colon, the airways or a vessel."},
       "modes/lumen.glsl"},
      {{"objects", "Objects", "Each labelled object in a style of its own."}, "modes/fusion.glsl"},
      {{"skull-peel", "Skull peel", "The brain, with the skin and skull before it taken away."},
       "modes/fusion.glsl"}};
  return all;
}

}  // namespace vergence
