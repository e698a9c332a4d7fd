#include "engine/volume/fusion/large_labels.h"

#include <fmt/format.h>

namespace vergence {
namespace {

std::shared_ptr<const BrickSource> bricksOfIds(Pyramid ids) {
  const TexelCoding coding = codingOf(ids.header, {0.0, kMostObjects});
  return std::make_shared<const BrickSource>(std::move(ids), coding, glm::dvec2(0.0));
}

}  // namespace

void cutIntoBricks(Labels& labels) {
  const auto ids = std::make_shared<const Volume>(
      Volume{.grid = labels.ids.grid, .voxels = labels.ids.values, .labels = true});
  Pyramid pyramid = pyramidOf(ids);
  Summariser summariser(pyramid.header);
  Progress unwatched;
  summariser.add(ids->voxels, pyramid.finest().whole(), unwatched);
  pyramid.summary = summariser.summary();
  labels.detail = bricksOfIds(std::move(pyramid));
}

Labels labelsOfStore(const PreparedVolume& store, std::string_view name, Progress& progress) {
  Labels labels = labelsOf(store.volume, name, progress);
  std::map<double, uint8_t> idOf;
  for (size_t id = 0; id < labels.numbers.size(); ++id)
    idOf[labels.numbers[id]] = static_cast<uint8_t>(id);
  Pyramid pyramid = store.store->pyramid;
  const std::string tooSmall = fmt::format(
      "{}: it has objects that are too small for its overview, which are not drawn. Open it by "
      "itself to see them.",
      name);
  const auto toIds = [idOf, tooSmall, damage = pyramid.damage](const auto& numbers) {
    std::vector<uint8_t> ids(numbers.size());
    for (size_t i = 0; i < ids.size(); ++i) {
      if (i > 0 && numbers[i] == numbers[i - 1]) {
        ids[i] = ids[i - 1];
      } else if (const auto found = idOf.find(static_cast<double>(numbers[i]));
                 found != idOf.end()) {
        ids[i] = found->second;
      } else {
        damage->add(tooSmall);
      }
    }
    return Voxels(std::move(ids));
  };
  for (PyramidLevel& level : pyramid.levels) {
    level.source = {level.source.size, VoxelType::Uint8,
                    [toIds, read = level.source.read](const VoxelBox& box, Progress& watch) {
                      return std::visit(toIds, read(box, watch));
                    }};
  }
  pyramid.header = {.grid = pyramid.header.grid, .voxels = std::vector<uint8_t>(), .labels = true};
  labels.detail = bricksOfIds(std::move(pyramid));
  labels.overview = true;
  return labels;
}

}  // namespace vergence
