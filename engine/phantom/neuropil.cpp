#include "engine/phantom/neuropil.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/data/raster.h"
#include "engine/phantom/paint.h"

namespace vergence {
namespace {

constexpr glm::ivec3 kNeuropilSize(288, 288, 96);
constexpr glm::dvec3 kNeuropilSpacingMm(1e-5, 1e-5, 2e-5);
constexpr int kAxonsAcross = 4;
constexpr double kAxonPitch = 72.0;
constexpr double kProcessPitch = 24.0;

/// Three numbers in 0..1 that depend on these alone.
glm::dvec3 scatter(int a, int b, int c) {
  uint64_t bits = (static_cast<uint64_t>(a + 64) << 40U) + (static_cast<uint64_t>(b + 64) << 20U) +
                  static_cast<uint64_t>(c + 64);
  for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 29U)) * 0x9E3779B97F4A7C15U;
  return glm::dvec3(bits >> 48U, (bits >> 32U) & 0xFFFFU, (bits >> 16U) & 0xFFFFU) / 65536.0;
}

/// In pixels of a section.
struct AxonProfile {
  glm::dvec2 centre{0.0};
  double radius = 0.0;
  glm::dmat2 toCircle{1.0};
};

AxonProfile axonProfile(int axon, double section) {
  const glm::dvec3 phase = 6.283 * scatter(axon, 0, -1);
  const glm::dvec3 own = scatter(axon, 1, -1);
  const double radius =
      (12.0 + (8.0 * own.x)) * (1.0 + (0.12 * std::sin((0.09 * section) + phase.z)));
  const glm::dvec2 wander =
      glm::sin((0.04 + 0.05 * glm::dvec2(own.y, own.z)) * section + glm::dvec2(phase));
  const double angle = phase.x + (0.015 * section);
  const double stretch = 1.0 + (0.2 * own.y);
  const glm::dmat2 turn(std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle));
  const glm::ivec2 place(axon % kAxonsAcross, axon / kAxonsAcross);
  return {
      kAxonPitch * (glm::dvec2(place) + 0.5) + (33.0 - (1.35 * (12.0 + (8.0 * own.x)))) * wander,
      radius, glm::dmat2(1.0 / stretch, 0.0, 0.0, stretch) * turn};
}

double ridge(double pixelsAway, double halfWidth) {
  return std::max(0.0, 1.0 - (pixelsAway * pixelsAway / (4.0 * halfWidth * halfWidth)));
}

/// The walls between cells round drifting seeds.
double darknessOfProcesses(const glm::dvec2& pixel, const Raster<glm::dvec2>& seeds) {
  const glm::ivec3 cell(pixel / kProcessPitch + 1.0, 0);
  glm::dvec2 nearest(HUGE_VAL);
  forEachIndex(cell - glm::ivec3(1, 1, 0), cell + glm::ivec3(1, 1, 0),
               [&](const glm::ivec3& other) {
                 const double distance = glm::distance(seeds[other], pixel);
                 nearest = {std::min(nearest.x, distance),
                            std::min(nearest.y, std::max(nearest.x, distance))};
               });
  return std::max(0.75 * ridge(0.5 * (nearest.y - nearest.x), 0.7), 0.12);
}

double darknessOfAxon(const glm::dvec2& pixel, const AxonProfile& profile, int axon, int section) {
  const glm::dvec2 inCircle = profile.toCircle * (pixel - profile.centre);
  const double rim = ridge(glm::length(inCircle) - profile.radius, 1.1);
  const glm::ivec3 cell(pixel / 9.0, section / 3);
  const glm::dvec3 vesicle = scatter(cell.x, cell.y, cell.z + 200);
  const double fromVesicle =
      glm::distance(pixel, 9.0 * glm::dvec2(cell) + 3.0 + 3.0 * glm::dvec2(vesicle));
  const double swelling = std::sin((0.11 * section) + (1.7 * axon)) - 0.6;
  const double mitochondrion = swelling > 0.0 ? 0.6 * profile.radius * std::sqrt(swelling) : 0.0;
  const bool inMitochondrion =
      glm::distance(inCircle, {0.25 * profile.radius, 0.0}) < mitochondrion;
  return std::max({rim, vesicle.z < 0.2 ? 0.4 * ridge(fromVesicle - 1.6, 0.5) : 0.0,
                   inMitochondrion ? 0.55 + (0.15 * std::sin(1.8 * inCircle.x)) : 0.0});
}

}  // namespace

Ball phantomAxon(int axon, double zMm) {
  const glm::dvec3 middle = 0.5 * glm::dvec3(kNeuropilSize - 1);
  const AxonProfile profile = axonProfile(axon, (zMm / kNeuropilSpacingMm.z) + middle.z);
  return {{(profile.centre - glm::dvec2(middle)) * glm::dvec2(kNeuropilSpacingMm), zMm},
          profile.radius * kNeuropilSpacingMm.x};
}

Volume neuropilPhantom() {
  Raster<uint8_t> voxels(blankVolume(kNeuropilSize, kNeuropilSpacingMm).grid);
  tbb::parallel_for(0, kNeuropilSize.z, [&](int section) {
    std::array<AxonProfile, kPhantomAxons> profiles;
    for (int axon = 0; axon < kPhantomAxons; ++axon) profiles.at(axon) = axonProfile(axon, section);
    Raster<glm::dvec2> seeds(Grid{{glm::dvec2(kNeuropilSize) / kProcessPitch + 3.0, 1}});
    forEachIndex(glm::ivec3(0), seeds.grid.size - 1, [&](const glm::ivec3& cell) {
      const glm::dvec3 own = scatter(cell.x, cell.y, -2);
      seeds[cell] = kProcessPitch *
                    (glm::dvec2(cell) - 0.5 +
                     0.42 * glm::sin(40.0 * glm::dvec2(own) + (0.03 + (0.08 * own.z)) * section));
    });
    forEachIndex({0, 0, section}, {kNeuropilSize.x - 1, kNeuropilSize.y - 1, section},
                 [&](const glm::ivec3& voxel) {
                   const glm::dvec2 pixel(voxel);
                   const glm::ivec2 place(pixel / kAxonPitch);
                   const int axon = place.x + (kAxonsAcross * place.y);
                   const AxonProfile& profile = profiles.at(axon);
                   double darkness = darknessOfAxon(pixel, profile, axon, section);
                   if (const double out = glm::length(profile.toCircle * (pixel - profile.centre)) -
                                          profile.radius;
                       out > 0.0)
                     darkness = std::max(ridge(out, 1.1), darknessOfProcesses(pixel, seeds));
                   const glm::dvec3 noise = scatter(voxel.x, voxel.y, voxel.z + 1000) - 0.5;
                   voxels[voxel] = nearestStored<uint8_t>(190.0 - (140.0 * darkness) +
                                                          (34.0 * (noise.x + noise.y + noise.z)));
                 });
  });
  return {voxels.grid, std::move(voxels.values)};
}

}  // namespace vergence
