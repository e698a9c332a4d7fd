// A pool of tagged fluid is told from bone by its surface: level, and straight under gas. Each pool
// is flooded from there at its own brightness. The layer between gas and fluid has the values of
// tissue, so it is found by its place and bridged.
#include <algorithm>

#include "engine/lumen/find/ct.h"

namespace vergence {
namespace {

constexpr int kLeastFluidHu = 200;
constexpr float kTissueHu = 40.0F;

/// Where a column of voxels passes from gas to fluid.
struct Plunge {
  glm::ivec3 lastGas;
  int steps = 0;  ///< From there to the first voxel of pure fluid.
};

std::optional<Plunge> plungeAt(const Ct& ct, const glm::ivec3& from, const glm::ivec3& down,
                               int mostSteps) {
  const auto hu = [&](int steps) { return int{ct.valueOr(from + steps * down, -1000)}; };
  if (hu(1) < kGasHu) return std::nullopt;
  for (int steps = 1; steps <= mostSteps; ++steps) {
    const int rise = hu(steps + 1) - hu(steps);
    const int sofar = hu(steps) + 1000;
    if (hu(steps) >= kLeastFluidHu && 10 * rise < sofar) {
      return hu(steps + 1) >= kLeastFluidHu ? std::optional(Plunge{from, steps}) : std::nullopt;
    }
    if (steps > 1 && 10 * rise < sofar) break;  // It lingers at tissue's value: a wall.
  }
  return std::nullopt;
}

std::vector<Plunge> plungesAlong(const Ct& ct, const Gas& gas, const glm::ivec3& down) {
  constexpr double kThickestLayerMm = 4.0;
  const double stepMm = glm::length(glm::dvec3(down) * ct.grid.spacingMm());
  const int mostSteps = std::clamp(static_cast<int>(std::lround(kThickestLayerMm / stepMm)), 3, 16);
  std::vector<Plunge> plunges;
  gas.runs.forEach([&](const Run& run, int y, int z) {
    if (!gas.is(Gas::Kind::Bowel, run.label)) return;
    for (int x = run.begin; x < run.end; ++x) {
      if (const auto plunge = plungeAt(ct, {x, y, z}, down, mostSteps)) plunges.push_back(*plunge);
    }
  });
  return plunges;
}

/// Groups the plunges that touch, largest group first.
std::vector<std::vector<Plunge>> surfacesOf(const std::vector<Plunge>& plunges, const Grid& grid) {
  RunMap runs = runsByRow(grid.size, [&](int y, int z, std::vector<Run>& row) {
    const auto rowOf = [](const Plunge& p) { return std::pair(p.lastGas.z, p.lastGas.y); };
    const size_t before = row.size();
    for (const Plunge& plunge : std::ranges::equal_range(plunges, std::pair(z, y), {}, rowOf)) {
      const int x = plunge.lastGas.x;
      if (row.size() == before || row.back().end != x) row.push_back({x, x});
      ++row.back().end;
    }
  });
  std::vector<std::vector<Plunge>> surfaces(labelRegions(runs, Joining::Corners).size());
  for (const Plunge& plunge : plunges) surfaces[runs.labelAt(plunge.lastGas)].push_back(plunge);
  return surfaces;
}

int medianOf(std::span<const Plunge> plunges, const std::function<int(const Plunge&)>& valueOf) {
  std::vector<int> values(plunges.size());
  std::ranges::transform(plunges, values.begin(), valueOf);
  std::ranges::nth_element(values, values.begin() + (std::ssize(values) / 2));
  return values[values.size() / 2];
}

class Cleanser {
 public:
  Cleanser(const Ct& ct, const glm::ivec3& down, Field& field)
      : ct_(ct), down_(down), field_(field), marks_(ct.grid) {}

  void drainUnder(std::span<const Plunge> surface) {
    constexpr double kLeastSurfaceMm2 = 8.0;
    const int depth =
        medianOf(surface, [&](const Plunge& plunge) { return depthOf(plunge.lastGas); });
    const auto level = std::ranges::count_if(surface, [&](const Plunge& plunge) {
      return std::abs(depthOf(plunge.lastGas) - depth) <= 1;
    });
    const double voxelMm3 = ct_.grid.voxelMm3();
    const double levelMm2 = static_cast<double>(level) * voxelMm3 /
                            glm::length(glm::dvec3(down_) * ct_.grid.spacingMm());
    if (levelMm2 < kLeastSurfaceMm2) return;

    const auto fluidHu = static_cast<float>(
        medianOf(surface, [&](const Plunge& plunge) { return ct_[firstFluid(plunge)]; }));
    // A small patch that leads to a great deal of brightness is a thin wall on a bone.
    const double mostMm3 = std::min(std::pow(levelMm2 / 0.03, 1.5), 2e6);
    if (!flood(surface, depth, fluidHu, static_cast<size_t>(mostMm3 / voxelMm3))) return;
    std::ranges::copy_if(surface, std::back_inserter(bridged_),
                         [&](const Plunge& plunge) { return marks_[firstFluid(plunge)] == kPool; });
  }

  /// Across the layer, each column becomes a blend of what is above and below. Doing that beside
  /// the surface too carries the wall straight through, where a rim would otherwise be left.
  RunMap finish() {
    std::vector<std::pair<glm::ivec3, uint8_t>> blends;
    const glm::ivec3 aside = 2 * (1 - glm::abs(down_));
    for (const Plunge& plunge : bridged_) {
      forEachIndex(plunge.lastGas - aside, plunge.lastGas + aside, [&](const glm::ivec3& top) {
        const int span = plunge.steps + 2;
        const int above = field_.valueOr(top - down_, kSolid);
        const int below = field_.valueOr(top + (span - 1) * down_, kSolid);
        for (int step = 1; step < span; ++step) {
          const glm::ivec3 at = top + (step - 1) * down_;
          // A fold's end above or below must not make a column solid, so it only ever opens.
          const int blend = above + ((below - above) * step / span);
          if (field_.valueOr(at, 0) > blend) blends.emplace_back(at, blend);
        }
      });
    }
    for (const auto& [at, blend] : blends) field_[at] = std::min(field_[at], blend);
    for (const Plunge& plunge : bridged_) {
      for (int step = 0; step < plunge.steps; ++step) field_[plunge.lastGas + step * down_] = 0;
    }
    return runsWhere(marks_, [](uint8_t mark) { return mark == kPool; });
  }

 private:
  static constexpr uint8_t kPool = 1;

  glm::ivec3 firstFluid(const Plunge& plunge) const {
    return plunge.lastGas + plunge.steps * down_;
  }

  int depthOf(const glm::ivec3& at) const { return (at.x * down_.x) + (at.y * down_.y); }

  /// False, with nothing changed, if it would take more than `mostVoxels`, or if much of it would
  /// stand above its own surface.
  bool flood(std::span<const Plunge> surface, int depth, float fluidHu, size_t mostVoxels) {
    // Well above halfway, so that it does not seep through a thin wall into the next loop.
    const float surelyFluid = std::max(glm::mix(kTissueHu, fluidHu, 0.7F), 1.0F * kLeastFluidHu);
    std::vector<glm::ivec3> pool;
    const auto enter = [&](const glm::ivec3& at) {
      if (static_cast<float>(ct_.valueOr(at, 0)) < surelyFluid || marks_[at] == kPool) return;
      marks_[at] = kPool;
      pool.push_back(at);
    };
    for (const Plunge& plunge : surface) enter(firstFluid(plunge));
    for (size_t i = 0; i < pool.size() && pool.size() <= mostVoxels; ++i) {
      for (const glm::ivec3& step : kFaceNeighbours) enter(pool[i] + step);
    }
    const auto above =
        std::ranges::count_if(pool, [&](const glm::ivec3& at) { return depthOf(at) < depth - 2; });
    if (pool.size() > mostVoxels || 5 * above > std::ssize(pool)) {
      for (const glm::ivec3& at : pool) marks_[at] = 0;
      return false;
    }
    for (const glm::ivec3& inside : pool) {
      forEachIndex(glm::max(inside - 1, 0), glm::min(inside + 1, ct_.grid.size - 1),
                   [&](const glm::ivec3& at) {
                     const float wall =
                         (fluidHu - static_cast<float>(ct_[at])) / (fluidHu - kTissueHu);
                     field_[at] = std::min(field_[at], fieldValue(wall));
                   });
    }
    return true;
  }

  const Ct& ct_;
  glm::ivec3 down_;
  Field& field_;
  Raster<uint8_t> marks_;
  std::vector<Plunge> bridged_;
};

}  // namespace

RunMap removeFluid(const Ct& ct, const Gas& gas, Field& field) {
  // The patient may lie on their back, their front or either side.
  glm::ivec3 down(0, -1, 0);
  std::vector<Plunge> plunges;
  for (const glm::ivec3& direction : kFaceNeighbours) {
    if (direction.z != 0) continue;
    std::vector<Plunge> found = plungesAlong(ct, gas, direction);
    if (found.size() <= plunges.size()) continue;
    plunges = std::move(found);
    down = direction;
  }
  Cleanser cleanser(ct, down, field);
  for (const std::vector<Plunge>& surface : surfacesOf(plunges, ct.grid))
    cleanser.drainUnder(surface);
  return cleanser.finish();
}

}  // namespace vergence
