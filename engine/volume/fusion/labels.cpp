#include "engine/volume/fusion/labels.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/volume/fusion/fusion_settings.h"

namespace vergence {
namespace {

[[noreturn]] void throwTooManyObjects(std::string_view name) {
  throw Error(name, fmt::format("a scene can hold only {} labelled objects", kMostObjects),
              "Merge some, or open the label map by itself, which shows any number");
}

std::array<size_t, 256> voxelsOfEachId(const Labels& labels) {
  std::array<size_t, 256> counts{};
  for (const uint8_t id : labels.ids.values) ++counts[id];
  return counts;
}

}  // namespace

uint8_t Labels::idOf(int number) {
  const auto id = static_cast<size_t>(std::ranges::find(numbers, number) - numbers.begin());
  if (id > kMostObjects) throwTooManyObjects("The labels");
  if (id == numbers.size()) numbers.push_back(number);
  return static_cast<uint8_t>(id);
}

int Labels::unusedNumber() const {
  int number = 1;
  while (std::ranges::count(numbers, number) > 0) ++number;
  return number;
}

Labels labelsOf(const Volume& volume, std::string_view name, Progress& progress) {
  Labels labels{Raster<uint8_t>(volume.grid)};
  const auto idOfStored = [&](double stored) {
    const double value = volume.valueOf(stored);
    if (stored == volume.padding || std::isnan(value)) return uint8_t{0};
    if (value < 0.0 || value > kMostObjectNumber || value != std::floor(value)) {
      throw Error(name, fmt::format("{:g} cannot be an object's label", value),
                  "If it is a scan and not a label map, set open.labels=false");
    }
    const auto number = static_cast<int>(value);
    if (labels.numbers.size() > kMostObjects && std::ranges::count(labels.numbers, number) == 0)
      throwTooManyObjects(name);
    return labels.idOf(number);
  };
  std::visit(
      [&](const auto& voxels) {
        uint8_t id = 0;
        for (size_t i = 0; i < voxels.size(); ++i) {
          if (i == 0 || voxels[i] != voxels[i - 1]) id = idOfStored(static_cast<double>(voxels[i]));
          labels.ids.values[i] = id;
        }
      },
      volume.voxels);
  progress.report(1.0);
  // Ids ascend with the numbers, whichever came first in the file.
  const std::vector<int> asMet = labels.numbers;
  std::ranges::sort(labels.numbers);
  std::array<uint8_t, 256> sorted{};
  for (size_t id = 0; id < asMet.size(); ++id) sorted.at(id) = labels.idOf(asMet[id]);
  for (uint8_t& id : labels.ids.values) id = sorted[id];
  return labels;
}

Volume volumeOf(const Labels& labels) {
  const int most = std::ranges::max(labels.numbers);
  const VoxelType type =
      most <= 255 ? VoxelType::Uint8 : (most <= 65535 ? VoxelType::Uint16 : VoxelType::Int32);
  Volume volume{
      .grid = labels.ids.grid, .voxels = makeVoxels(type, labels.ids.grid.count()), .labels = true};
  std::visit(
      [&]<class T>(std::vector<T>& voxels) {
        std::ranges::transform(labels.ids.values, voxels.begin(),
                               [&](uint8_t id) { return static_cast<T>(labels.numbers[id]); });
      },
      volume.voxels);
  return volume;
}

bool shareVoxels(const Grid& a, const Grid& b) {
  const glm::dmat4 aFromB = glm::inverse(a.rasFromIndex) * b.rasFromIndex;
  for (int column = 0; column < 4; ++column) {
    const glm::dvec3 step(aFromB[column]);
    if (glm::distance(step, glm::round(step)) > (column < 3 ? 1e-4 : 2e-2)) return false;
  }
  return std::abs((a.voxelMm3() / b.voxelMm3()) - 1.0) < 1e-3;
}

Labels widenedOver(const Labels& labels, const Grid& other, std::string_view name) {
  constexpr double kMostLabelVoxels = 2e9;
  constexpr double kMostPerSide = 2048.0;
  const Grid& grid = labels.ids.grid;
  const Box box = merged({glm::dvec3(0.0), glm::dvec3(grid.size - 1)},
                         transformBox(glm::inverse(grid.rasFromIndex) * other.rasFromIndex,
                                      {glm::dvec3(0.0), glm::dvec3(other.size - 1)}));
  const glm::dvec3 size = glm::round(box.high) - glm::round(box.low) + 1.0;
  if (size == glm::dvec3(grid.size)) return labels;
  if (size.x * size.y * size.z > kMostLabelVoxels ||
      std::max({size.x, size.y, size.z}) > kMostPerSide) {
    throw Error(name, "it lies too far from the other labels to share one grid with them",
                "Check that both are of the same scan");
  }
  return {cropped(labels.ids, glm::ivec3(glm::round(box.low)), glm::ivec3(glm::round(box.high)), 0),
          labels.numbers};
}

std::vector<int> merge(Labels& labels, const Labels& more, std::string_view name) {
  if (labels.overview || more.overview) {
    throw Error(name, "labels that stay in their store cannot be joined with others",
                "Open one label map, or raise gpu.memory until each fits");
  }
  labels.detail.reset();
  if (labels.numbers.size() + more.numbers.size() - 2 > kMostObjects) throwTooManyObjects(name);
  labels = widenedOver(labels, more.ids.grid, name);
  const std::array<size_t, 256> had = voxelsOfEachId(labels);
  const std::array<size_t, 256> adds = voxelsOfEachId(more);
  std::vector<int> numbers = more.numbers;
  std::array<uint8_t, 256> newIds{};
  for (size_t id = 1; id < numbers.size(); ++id) {
    if (std::ranges::count(labels.numbers, numbers[id]) > 0) {
      Labels taken{{}, labels.numbers};
      taken.numbers.insert(taken.numbers.end(), more.numbers.begin(), more.numbers.end());
      numbers[id] = taken.unusedNumber();
    }
    newIds.at(id) = labels.idOf(numbers[id]);
  }
  const Grid& grid = labels.ids.grid;
  const glm::dmat4 moreFromIndex = glm::inverse(more.ids.grid.rasFromIndex) * grid.rasFromIndex;
  const double relativeSize = more.ids.grid.voxelMm3() / grid.voxelMm3();
  tbb::parallel_for(0, grid.size.z, [&](int z) {
    forEachIndex({0, 0, z}, {grid.size.x - 1, grid.size.y - 1, z}, [&](const glm::ivec3& index) {
      const glm::dvec3 there = glm::floor(transformPoint(moreFromIndex, index) + 0.5);
      const uint8_t added = more.ids.valueOr(glm::clamp(there, -1.0, 1e9), 0);
      uint8_t& id = labels.ids[index];
      const bool smaller =
          relativeSize * static_cast<double>(adds[added]) <= static_cast<double>(had[id]);
      if (added != 0 && (id == 0 || smaller)) id = newIds[added];
    });
  });
  return numbers;
}

RunMap runsWhere(const glm::ivec3& size, const std::function<bool(const glm::ivec3&)>& test) {
  return runsByRow(size, [&](int y, int z, std::vector<Run>& runs) {
    bool running = false;
    for (int x = 0; x < size.x; ++x) {
      const bool inside = test({x, y, z});
      if (inside && !running) runs.push_back({x, x, 0});
      if (inside) runs.back().end = x + 1;
      running = inside;
    }
  });
}

LabelEdit editWhere(const glm::ivec3& size, uint8_t id,
                    const std::function<bool(const glm::ivec3&)>& test) {
  LabelEdit edit;
  runsWhere(size, test).forEach([&](const Run& run, int y, int z) {
    edit.push_back({{run.begin, y, z}, run.end - run.begin, id});
  });
  return edit;
}

LabelEdit applyEdit(Raster<uint8_t>& ids, const LabelEdit& edit,
                    const std::function<bool(uint8_t)>& mayChange) {
  std::array<bool, 256> open{};
  for (size_t id = 0; id < open.size(); ++id) open.at(id) = mayChange(static_cast<uint8_t>(id));
  LabelEdit undo;
  for (const LabelRun& run : edit) {
    const std::span<uint8_t> row = ids.row(run.first.y, run.first.z);
    for (int x = run.first.x, end = x + run.count; x < end;) {
      LabelRun was{{x, run.first.y, run.first.z}, 0, row[x]};
      while (x < end && row[x] == was.id) ++x;
      was.count = x - was.first.x;
      if (was.id == run.id || !open[was.id]) continue;
      std::ranges::fill(row.subspan(was.first.x, was.count), run.id);
      undo.push_back(was);
    }
  }
  std::ranges::reverse(undo);
  return undo;
}

}  // namespace vergence
