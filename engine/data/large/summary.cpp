#include "engine/data/large/summary.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <random>

#include "engine/data/statistics.h"

namespace vergence {
namespace {

constexpr int kSampleRun = 16;

/// One at random from each of as many equal stretches of the box, in their order.
std::vector<VoxelBox> runsIn(const VoxelBox& box, size_t voxels) {
  const glm::ivec3 run(std::min(kSampleRun, box.size.x), 1, 1);
  const glm::vec<3, size_t> places(box.size / run);
  const size_t all = places.x * places.y * places.z;
  const size_t count = std::min(all, voxels / run.x);
  std::vector<VoxelBox> runs;
  std::minstd_rand random;
  for (size_t i = 0; i < count; ++i) {
    const size_t at = (i * all / count) + (random() % (all / count));
    runs.push_back({box.low + run * glm::ivec3(at % places.x, at / places.x % places.y,
                                               at / places.x / places.y),
                    run});
  }
  return runs;
}

/// Those of the runs that lie in the piece go to their places in the sample.
void takeRuns(const Voxels& piece, const VoxelBox& box, std::span<const VoxelBox> runs,
              Voxels& sample, int first) {
  const int length = static_cast<int>(bytesOf(sample).size() / bytesPerVoxel(typeOf(sample)));
  for (const VoxelBox& run : runs) {
    if (const VoxelBox held = run.within(box); held.count() > 0) {
      Voxels part = makeVoxels(typeOf(piece), held.count());
      copyOverlap(piece, box, part, held);
      copyOverlap(part, {{first + held.low.x - run.low.x, 0, 0}, held.size}, sample,
                  {{0, 0, 0}, {length, 1, 1}});
    }
    first += run.size.x;
  }
}

/// Whole rows are folded first, as that vectorises.
template <class T, class Exceeds>
std::vector<T> foldedRows(const std::vector<T>& voxels, const Grid& grid, const VoxelBox& rows,
                          T least, Exceeds exceeds) {
  std::vector<T> folded(grid.size.x, least);
  forEachIndex(rows.low, {0, rows.end().y - 1, rows.end().z - 1}, [&](const glm::ivec3& row) {
    std::ranges::transform(folded, std::span(&voxels[grid.offset(row)], folded.size()),
                           folded.begin(),
                           [&](T kept, T other) { return exceeds(other, kept) ? other : kept; });
  });
  return folded;
}

}  // namespace

Summariser::Summariser(Volume header)
    : header_(std::move(header)), runs_(runsIn({glm::ivec3(0), header_.grid.size}, 1U << 18U)) {
  summary_.sample = makeVoxels(typeOf(header_.voxels), runs_.size() * runs_.front().count());
  summary_.peaks = Raster<float>(Grid{(header_.grid.size + kBrickSide - 1) / kBrickSide}, -FLT_MAX);
}

void Summariser::add(const Voxels& piece, const VoxelBox& box, Progress& progress) {
  takeRuns(piece, box, runs_, summary_.sample, 0);
  addPeaks(piece, box, progress);
  if (const std::optional<glm::dvec2> range = valueRange(piece, header_)) {
    const glm::dvec2 before = summary_.range.value_or(*range);
    summary_.range = {std::min(before.x, range->x), std::max(before.y, range->y)};
  }
}

void Summariser::addPeaks(const Voxels& piece, const VoxelBox& box, Progress& progress) {
  Raster<float>& peaks = summary_.peaks;
  const glm::ivec3 first = glm::max(box.low - kPeakMargin, 0) / kBrickSide;
  const glm::ivec3 last = glm::min((box.end() - 1 + kPeakMargin) / kBrickSide, peaks.grid.size - 1);
  const auto around = [&](const VoxelBox& bricks) {
    const VoxelBox voxels{bricks.low * kBrickSide - box.low, bricks.size * kBrickSide};
    return voxels.widened(glm::ivec3(kPeakMargin)).within({glm::ivec3(0), box.size});
  };
  const auto addRow = [&]<class T>(const std::vector<T>& voxels, const VoxelBox& bricks) {
    using Limits = std::numeric_limits<T>;
    const std::vector<T> folded =
        header_.slope > 0.0
            ? foldedRows(voxels, {box.size}, around(bricks), Limits::lowest(), std::greater<>())
            : foldedRows(voxels, {box.size}, around(bricks), Limits::max(), std::less<>());
    for (glm::ivec3 brick = bricks.low; brick.x <= last.x; ++brick.x) {
      const VoxelBox own = around({brick, glm::ivec3(1)});
      for (const T voxel : std::span(folded).subspan(own.low.x, own.size.x)) {
        const double value =
            std::clamp<double>(header_.valueOf(static_cast<double>(voxel)), -FLT_MAX, FLT_MAX);
        peaks[brick] = std::max(peaks[brick], static_cast<float>(value));
      }
    }
  };
  const VoxelBox touched{first, last - first + 1};
  tbb::parallel_for_each(tilesOf(touched, {touched.size.x, 1, 1}), [&](const VoxelBox& bricks) {
    progress.check();
    std::visit([&](const auto& voxels) { addRow(voxels, bricks); }, piece);
  });
}

Voxels scatteredSample(const VoxelSource& source, const glm::ivec3& side, Progress& progress) {
  constexpr double kAffordableBytes = 32e6;
  const glm::ivec3 patch = glm::min(side, source.size);
  const Grid patches{source.size / patch};
  const auto patchBytes = static_cast<double>(Grid{patch}.count() * bytesPerVoxel(source.type));
  const size_t count = std::min(
      static_cast<size_t>(std::clamp(kAffordableBytes / patchBytes, 3.0, 128.0)), patches.count());
  const size_t each = (1U << 18U) / count;
  const std::vector<VoxelBox> anyRuns = runsIn({glm::ivec3(0), patch}, each);
  const size_t length = anyRuns.size() * anyRuns.front().count();
  Voxels sample = makeVoxels(source.type, count * length);
  for (size_t i = 0; i < count; ++i) {
    // Evenly through the slices, and across them by Roberts's sequence, which leaves no gaps.
    const double number = static_cast<double>(i) + 0.5;
    const glm::dvec3 share =
        glm::fract(number * glm::dvec3(0.7548777, 0.5698403, 1.0 / static_cast<double>(count)));
    glm::ivec3 place(share * glm::dvec3(patches.size));
    if (count == patches.count()) {
      const int at = static_cast<int>(i);
      place = {at % patches.size.x, at / patches.size.x % patches.size.y,
               at / patches.size.x / patches.size.y};
    }
    const VoxelBox box{place * patch, patch};
    takeRuns(source.read(box, progress), box, runsIn(box, each), sample,
             static_cast<int>(i * length));
  }
  return sample;
}

Volume volumeOfSample(const Voxels& sample, const Volume& header) {
  Volume row = headerOf(header);
  row.grid = {{bytesOf(sample).size() / bytesPerVoxel(typeOf(sample)), 1, 1}};
  row.voxels = sample;
  return row;
}

}  // namespace vergence
