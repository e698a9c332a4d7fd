#include "engine/scene/tree_looks.h"

#include <algorithm>

#include "engine/volume/clipping.h"

namespace vergence {
namespace {

/// Trees that show the same quantity share one range.
ColourScale sharedScale(const Scene& scene, const GpuTree& tree) {
  const TreeSettings& settings = scene.settings.tree;
  ColourScale scale = colourScaleOf(tree.file(), settings.colour).value_or(ColourScale());
  if (scale.scale == vtree::Scale::Categories) return scale;
  for (const Model* model : scene.trees()) {
    const std::optional<ColourScale> other = colourScaleOf(model->tree->file(), settings.colour);
    if (!other || other->title != scale.title) continue;
    scale.range = {std::min(scale.range.x, other->range.x),
                   std::max(scale.range.y, other->range.y)};
    if (other->scale == vtree::Scale::Logarithmic) scale.scale = other->scale;
  }
  scale.range = settings.range.valueOr(scale.range);
  if (scale.range.x <= 0.0) scale.scale = vtree::Scale::Linear;
  return scale;
}

std::vector<glm::dvec4> planesCuttingTrees(const Scene& scene, const Similarity& rasFromHead) {
  const TreeClipping clipping = scene.settings.tree.clipping;
  if (clipping == TreeClipping::Off ||
      (clipping == TreeClipping::Automatic && !scene.scans.empty()))
    return {};
  const Similarity rasFromRoom = inverse(scene.roomFromRas);
  const ClipPlanes clip = clipPlanesOf(
      scene.settings.volume, scene.scans.empty() ? scene.boxRas() : scene.scansBoxRas(),
      rasFromRoom * kFocusRoom, rasFromRoom.rotation * glm::dvec3(0, 0, -1));
  std::vector<glm::dvec4> planes(clip.planes.begin(), clip.planes.begin() + clip.count);
  if (const double nearMm = scene.settings.volume.clip.nearMm; nearMm > 0.0) {
    const glm::dvec3 back = rasFromHead.rotation * glm::dvec3(0, 0, 1);
    planes.emplace_back(back, nearMm - glm::dot(back, rasFromHead.translation));
  }
  return planes;
}

/// Across the scene, but no deeper than a few times the way to the focus, so that it still tells
/// something when the tree is all round the viewer.
glm::dvec2 cueRangeOf(const Scene& scene, const Similarity& rasFromHead) {
  const Box box = scene.boxRas();
  const double away = glm::distance(rasFromHead.translation, box.centre());
  const double radius = 0.3 * scene.diagonalMm();
  const double near = std::max(away - radius, 0.0);
  return {near, std::min(away + radius, near + (4.0 * kFocusDistanceM * rasFromHead.scale))};
}

}  // namespace

TreeLook lookOf(const Scene& scene, const Model& model, const Similarity& roomFromHead) {
  const TreeSettings& settings = scene.settings.tree;
  const GpuTree& tree = *model.tree;
  const Similarity rasFromHead = inverse(scene.roomFromRas) * roomFromHead;
  const auto rowOf = [&](double node) {
    return node > 0.0 && &model == scene.chosenTree()
               ? std::optional(static_cast<uint32_t>(node) - 1)
               : std::nullopt;
  };
  // Each tree gets what it can use of the memory, up to an equal share of what the smaller leave.
  std::vector<double> needs;
  for (const Model* one : scene.trees()) needs.push_back(PageCache::bytesForAll(one->tree->file()));
  std::ranges::sort(needs);
  double left = 1e6 * settings.memoryMb;
  double share = left;
  for (size_t i = 0; i < needs.size(); ++i) {
    share = left / static_cast<double>(needs.size() - i);
    if (needs[i] > share) break;
    left -= needs[i];
  }

  const TreeFilter all;
  return {
      .colour = model.colour,
      .shade = 0.6 * glm::smoothstep(0.1, 0.8, tree.original()->density()),
      // It lifts as the tree is enlarged, so that a capillary is as bright as an artery was.
      .shadeBelowMm =
          std::min(0.25 * tree.file().pages().front().widest, 0.004 * rasFromHead.scale) + 1e-30,
      .scale = sharedScale(scene, tree),
      .cue = settings.cue,
      .cueStrength = settings.cueStrength,
      .cueRangeMm = cueRangeOf(scene, rasFromHead),
      .leastWidthPx = settings.leastWidthPx.valueOr(tree.tree()->original().isWispy() ? 1.0 : 0.0),
      .filter = {.diameters = settings.diameters.valueOr(all.diameters),
                 .orders = settings.orders.valueOr(all.orders),
                 .planes = planesCuttingTrees(scene, rasFromHead)},
      .marks = {model.origin.edits, rowOf(settings.picked), rowOf(settings.isolated)},
      .detail = {scene.settings.volume.accelerate ? settings.tuftPx : 0.0, settings.occlusion},
      .budgetBytes = static_cast<size_t>(std::min(share, PageCache::bytesForAll(tree.file())))};
}

std::optional<ColourScale> shownColourScale(const Scene& scene) {
  std::vector<const Model*> trees = scene.trees();
  if (!trees.empty()) trees.insert(trees.begin(), scene.chosenTree());
  for (const Model* model : trees) {
    ColourScale scale = sharedScale(scene, *model->tree);
    if (scene.shows(*model) && scale.source != ColourScale::Source::Plain) return scale;
  }
  return std::nullopt;
}

}  // namespace vergence
