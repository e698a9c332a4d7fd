// Tells the bowel's gas from the air round the patient, the hollows of the table, and the lungs.
#include <algorithm>

#include "engine/lumen/find/ct.h"

namespace vergence {
namespace {

bool touchesASide(const Region& region, const glm::ivec3& size) {
  return region.low.x == 0 || region.low.y == 0 || region.high.x == size.x - 1 ||
         region.high.y == size.y - 1;
}

/// The outside air is taken away slice by slice, as a rectal tube may join it to the colon. Gas
/// that the scan's edge merely cuts is kept.
RunMap withoutOutsideAir(RunMap gas) {
  constexpr double kLeastShareOfSides = 0.1;
  const glm::ivec3 size = gas.size;
  std::vector<double> onSides(labelRegions(gas, Joining::Faces).size());
  gas.forEach([&](const Run& run, int y, int /*z*/) {
    onSides[run.label] += y == 0 || y == size.y - 1 ? run.end - run.begin
                                                    : int{run.begin == 0} + int{run.end == size.x};
  });
  const double least = kLeastShareOfSides * 2.0 * (size.x + size.y) * size.z;
  RunMap flat = gas;
  const std::vector<Region> inSlices = labelRegions(flat, Joining::FacesWithinSlices);
  return runsByRow(size, [&](int y, int z, std::vector<Run>& kept) {
    const std::span<const Run> row = gas.row(y, z);
    for (size_t i = 0; i < row.size(); ++i) {
      if (onSides[row[i].label] < least || !touchesASide(inSlices[flat.row(y, z)[i].label], size))
        kept.push_back(row[i]);
    }
  });
}

/// Whether soft tissue lies between a voxel and each side of its slice.
bool isInBody(const Ct& ct, const glm::ivec3& from) {
  constexpr double kLeastCoverMm = 4.0;
  const glm::dvec3 spacing = ct.grid.spacingMm();
  return std::ranges::all_of(kFaceNeighbours, [&](const glm::ivec3& step) {
    if (step.z != 0) return true;
    double coverMm = 0.0;
    bool tissue = false;
    for (glm::ivec3 at = from; holds(ct.grid.size, at) && coverMm < kLeastCoverMm; at += step) {
      tissue = ct[at] > -200 && ct[at] < 200;
      if (tissue) coverMm += step.x != 0 ? spacing.x : spacing.y;
    }
    return tissue;
  });
}

/// Whether it is a speck of tissue with gas all round it in its slice: a lung's vessel, cut across.
bool isCutVessel(const Ct& ct, const glm::ivec3& at) {
  constexpr double kRingMm = 3.0;
  if (ct[at] < -600) return false;
  const glm::ivec2 reach = glm::clamp(glm::ivec2(kRingMm / glm::dvec2(ct.grid.spacingMm())), 2, 16);
  bool ringed = true;
  forEachIndex({-reach, 0}, {reach, 0}, [&](const glm::ivec3& step) {
    if (std::abs(step.x) == reach.x || std::abs(step.y) == reach.y)
      ringed = ringed && ct.valueOr(at + step, 0) < -650;
  });
  return ringed;
}

struct Tally {
  size_t runs = 0;
  double probes = 0.0;
  double probesInBody = 0.0;
  double cutVessels = 0.0;
};

}  // namespace

size_t Gas::voxelsOf(Kind kind) const {
  size_t sum = 0;
  for (uint32_t i = 0; i < regions.size(); ++i) sum += is(kind, i) ? regions[i].voxels : 0;
  return sum;
}

Gas findGas(const Ct& ct) {
  constexpr double kLeastMm3 = 200.0;
  constexpr double kLungVesselsPerMm2 = 5e-4;
  constexpr size_t kRunsPerProbe = 16;
  Gas gas{withoutOutsideAir(runsWhere(ct, [](int16_t hu) { return hu < kGasHu; })), {}, {}};
  gas.regions = labelRegions(gas.runs, Joining::Faces);
  const double voxelMm3 = ct.grid.voxelMm3();
  const auto matters = [&](uint32_t label) {
    return static_cast<double>(gas.regions[label].voxels) * voxelMm3 >= kLeastMm3;
  };

  std::vector<Tally> tallies(gas.regions.size());
  gas.runs.forEach([&](const Run& run, int y, int z) {
    if (!matters(run.label)) return;
    Tally& tally = tallies[run.label];
    if (run.end + 1 < ct.grid.size.x && isCutVessel(ct, {run.end + 1, y, z})) ++tally.cutVessels;
    if (tally.runs++ % kRunsPerProbe != 0) return;
    ++tally.probes;
    if (isInBody(ct, {(run.begin + run.end) / 2, y, z})) ++tally.probesInBody;
  });

  for (uint32_t i = 0; i < tallies.size(); ++i) {
    const Tally& tally = tallies[i];
    const double sectionsMm2 =
        static_cast<double>(gas.regions[i].voxels) * voxelMm3 / ct.grid.spacingMm().z;
    const bool inBody = matters(i) && tally.probesInBody > 0.6 * tally.probes;
    const bool lung = tally.cutVessels > kLungVesselsPerMm2 * sectionsMm2;
    gas.kinds.push_back(!inBody ? Gas::Kind::Ignored : (lung ? Gas::Kind::Lung : Gas::Kind::Bowel));
  }
  return gas;
}

}  // namespace vergence
