#include "engine/tree/tree_settings.h"

#include "engine/core/text.h"

namespace vergence {

void TreeSettings::forgetTrees() {
  *this = {.colour = colour,
           .legend = legend,
           .cue = cue,
           .cueStrength = cueStrength,
           .leastWidthPx = leastWidthPx,
           .tuftPx = tuftPx,
           .occlusion = occlusion,
           .memoryMb = memoryMb};
}

std::vector<Setting> declare(TreeSettings& s) {
  constexpr NumberRange kNode{.least = 0.0, .most = 2e9, .whole = true};
  const auto coloured = [&s] { return s.colour != "plain"; };
  const auto setColour = [&s](std::string_view text) {
    if (!trimmed(text).empty()) s.colour = trimmed(text);
    return !trimmed(text).empty();
  };
  return {
      {"tree.colour", "Colour by",
       TextField{[&s] { return s.colour; }, setColour,
                 "plain, diameter, order, branch, level or a column's name"},
       "What a tree's colours show. The order is Strahler's, and the level is that of the detail "
       "in use. A column of the tree's own, such as flow or pressure, is preferred to any of "
       "these but plain and level."},
      {"tree.range", "Colour range",
       NumberField(s.range, {.least = -1e30, .most = 1e30, .ascending = true}),
       "The values at the two ends of the colour scale. Automatic spans all the trees.", coloured},
      {"tree.legend", "Legend", &s.legend,
       "Shows what a tree's colours mean. Off in `render` unless set.", coloured},
      {"tree.cue", "Depth cue",
       ChoiceField(s.cue, {{"none", "None", "Shading alone."},
                           {"fog", "Fog", "The further, the darker."},
                           {"chromadepth", "Chromadepth", "Red in front and blue behind."}}),
       "Shows depth in a tree, as measured from between the eyes."},
      {"tree.cue_strength", "Strength", NumberField(s.cueStrength, {0.0, 1.0}),
       "How much of a tree's own colour the depth cue replaces.",
       [&s] { return s.cue != DepthCue::None; }},
      {"tree.least_width", "Least width", NumberField(s.leastWidthPx, {0.0, 4.0, "px"}),
       "Thinner vessels are widened to this; with 0 they keep their true share of the picture. "
       "Automatic is 0, or 1 for a tree that is as wispy as a neuron's axon."},
      {"tree.diameters", "Diameters", NumberField(s.diameters, {0.0, 1e9, "mm"}),
       "Shows only segments whose diameter at the far end is within these."},
      {"tree.orders", "Orders", NumberField(s.orders, {.least = 1.0, .most = 31.0, .whole = true}),
       "Shows only segments whose order is within these. Tips have order 1."},
      {"tree.clip", "Cut trees",
       ChoiceField(s.clipping, {{"auto", "Automatic", "Only if there is no scan."},
                                {"on", "Yes", "Along with any scan."},
                                {"off", "No", "Trees stay whole."}}),
       "Whether the slab and the clip planes cut trees."},
      {"tree.chosen", "Tree", NumberField(s.chosen, {.least = 1.0, .most = 1e4, .whole = true}),
       "Which of the scene's trees has the picked and the isolated node."},
      {"tree.picked", "Picked node", NumberField(s.picked, kNode),
       "The node whose segment is marked and measured, or 0. Nodes are numbered from 1, as "
       "`convert` writes them to SWC."},
      {"tree.isolated", "Isolated node", NumberField(s.isolated, kNode),
       "Shows only this node's segment and its subtree, unless it is 0."},
      {"tree.tuft_size", "Tuft size", NumberField(s.tuftPx, {1.0, 40.0, "px", true}),
       "Vessels thinner than a pixel are drawn as tufts up to this long. Smaller is sharper "
       "and slower."},
      {"tree.occlusion", "Less detail where hidden", &s.occlusion,
       "Allows longer tufts where other vessels hide much of them."},
      {"tree.memory", "Memory", NumberField(s.memoryMb, {2.0, 8000.0, "MB", true}),
       "For all that is held of trees, on the GPU and on its way there. With less, they are "
       "drawn coarser."}};
}

}  // namespace vergence
