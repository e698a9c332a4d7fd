#include "app/planning/planning_options.h"

#include "engine/volume/fusion/fusion_settings.h"

namespace vergence {

const std::vector<Option>& tools() {
  static const std::vector<Option> all{
      {"none", "None", "Moves the scan, or on a slice, the cursor."},
      {"probe", "Probe", "Press on the scan or a slice to put the cursor there."},
      {"ruler", "Ruler", "Drag from one end to the other, on the scan or a slice."},
      {"incision", "Incision", "Draw the skin incision on the head, or click its corners."},
      {"window", "Bone window", "Draw the bone window inside the incision, or click its corners."},
      {"keyhole", "Keyhole", "Press where the instrument is to enter. It aims at the cursor."},
      {"steer", "Hold it", "Drag to hold the instrument. The wheel or stick moves it in and out."},
      {"brush", "Brush", "Paint the chosen object, on a slice or on the scan."},
      {"erase", "Eraser", "Rub out the chosen object."},
      {"grow", "Grow",
       "Press inside a structure to fill what is joined to it and within the values."},
      {"mark-inside", "Inside", "Mark the inside of the chosen object, for the watershed."},
      {"mark-outside", "Outside", "Mark what is round it, for the watershed."},
      {"shift", "Shift", "Drag on a slice to shift the second scan."},
      {"turn", "Turn", "Drag on a slice to turn the second scan round the cursor."},
      {"trace", "Outline", "On a slice, draw roughly round a process, or press inside it."},
      {"correct", "Correct",
       "Outline the chosen trace's process where it went wrong. It goes on from there."}};
  return all;
}

std::vector<Setting> declare(PlanningOptions& s) {
  return {
      {"tool", "Tool", ChoiceField(s.tool, tools()), "What the left button and the trigger do."},
      {"segment.object", "Object",
       NumberField(s.object, {.least = 0.0, .most = kMostObjectNumber, .whole = true}),
       "The label that is edited."},
      {"segment.radius", "Brush radius", NumberField(s.radiusMm, {0.1, 50.0, "mm", true}),
       "Of the brush, the eraser and the watershed's marks."},
      {"segment.values", "Values",
       NumberField(s.values, {.least = -1e30, .most = 1e30, .ascending = true}),
       "What threshold and region growing take, in the shown scan. Automatic is all from where its "
       "transfer function is half opaque."},
      {"segment.overwrite", "Over other objects", &s.overwrite,
       "Lets an edit take voxels from other objects."},
      {"segment.margin", "Flood within", NumberField(s.marginMm, {1.0, 500.0, "mm", true}),
       "How far from the inside marks the watershed reaches."},
      {"trace.speed", "Speed", NumberField(s.sectionsPerS, {1.0, 100.0, "sections/s", true}),
       "How fast a trace grows, so that it can be watched and stopped."},
      {"trace.follow", "Slices follow it", &s.followsTrace,
       "Keeps the cursor on the end of a growing trace."},
      {"trace.bright_membranes", "Membranes are bright", &s.brightMembranes,
       "For micrographs whose contrast is inverted."},
      {"case.autosave", "Autosave every", NumberField(s.autosaveS, {0.0, 600.0, "s"}),
       "How often changed planning is saved in the user's data folder. 0 is never."}};
}

}  // namespace vergence
