#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/data/raster.h"
#include "engine/phantom/paint.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace {

constexpr double kFluidLevelY = -8.0;
constexpr double kEdgeMm = 2.6;
constexpr double kFoldEveryMm = 19.0;

/// From the rectum to the caecum. The transverse colon sags backwards, below the fluid's level.
std::vector<glm::dvec3> colonAxis() {
  std::vector<glm::dvec3> line{{0, -22, -100}, {0, -14, -72},  {-28, 22, -66}, {-72, 8, -72},
                               {-72, 8, -42},  {-72, 8, 36},   {-72, 8, 68},   {-40, 14, 72},
                               {-22, -24, 50}, {-10, -24, 50}, {10, -24, 50},  {22, -24, 50},
                               {42, 14, 68},   {72, 8, 62},    {72, 8, 30},    {72, 8, -52}};
  // Cutting corners (Chaikin) rounds the bends, and keeps the straight stretches where they are.
  for (int pass = 0; pass < 4; ++pass) {
    std::vector<glm::dvec3> cut{line.front()};
    for (size_t i = 1; i < line.size(); ++i) {
      cut.insert(cut.end(),
                 {glm::mix(line[i - 1], line[i], 0.25), glm::mix(line[i - 1], line[i], 0.75)});
    }
    cut.push_back(line.back());
    line = std::move(cut);
  }
  return line;
}

struct OnAxis {
  float awayMm = 1e3F;
  float alongMm = 0.0F;
};

/// The share of a voxel that lies in a shape whose surface is `depthMm` further out.
double shareIn(double depthMm) {
  return glm::smoothstep(-0.5 * kEdgeMm, 0.5 * kEdgeMm, depthMm);
}

double depthInEllipsoid(const glm::dvec3& offset, const glm::dvec3& radii) {
  return (1.0 - glm::length(offset / radii)) * std::min({radii.x, radii.y, radii.z});
}

double bodyHu(const glm::dvec3& p) {
  double hu = glm::mix(-1000.0, 40.0, shareIn(depthInEllipsoid({p.x, p.y, 0.0}, {103, 64, 1e3})));
  hu = glm::mix(hu, 650.0, shareIn(7.0 - std::hypot(p.x, p.y + 51.0)));  // the spine
  hu = glm::mix(
      hu, -1000.0,
      shareIn(depthInEllipsoid(p - glm::dvec3(-22, 22, 102), {22, 12, 11})));  // the stomach
  const double vessel = 1.1 - glm::length(glm::mod(glm::dvec2(p), 8.0) - 4.0);
  return glm::mix(hu, glm::mix(-870.0, 40.0, shareIn(vessel)),
                  shareIn(depthInEllipsoid(p - glm::dvec3(48, -8, 124), {36, 36, 32})));  // a lung
}

/// How far a point is inside the lumen.
double depthInColon(const glm::dvec3& p, const OnAxis& axis, std::span<const double> foldsMm) {
  const auto fold = [&](double acrossMm, double heightMm) {
    const double belowCrest = std::max(kColonRadiusMm - heightMm + 1.5 - axis.awayMm, 0.0);
    return std::hypot(acrossMm, belowCrest) - 1.5;
  };
  double depth = kColonRadiusMm - axis.awayMm;
  for (const double alongMm : foldsMm) {
    if (std::abs(axis.alongMm - alongMm) > 5.0) continue;
    const double sway = std::sin(alongMm + (0.11 * (p.x + p.y + p.z)));
    depth = std::min(depth, fold(axis.alongMm - alongMm, 3.2 + (1.6 * sway)));
  }
  // The tall fold closes the outer half of the descending colon.
  depth = std::min(depth, std::hypot(p.z - kHidingFoldZ, std::max(p.x + 73.0, 0.0)) - 1.5);
  for (const Ball& polyp : kColonPolyps)
    depth = std::min(depth, glm::distance(p, polyp.centre) - polyp.radius);
  return depth;
}

/// Roughly normal with a deviation of 1, and the same on every machine.
double noiseAt(uint64_t voxel) {
  uint64_t bits = (voxel + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
  double sum = 0.0;
  for (unsigned shift = 32; shift < 64; shift += 8)
    sum += static_cast<double>((bits >> shift) & 0xFFU);
  return (sum - 510.0) / 148.0;
}

}  // namespace

Volume colonPhantom() {
  Volume volume = blankVolume({268, 172, 250}, {0.8, 0.8, 1.0});
  const Grid& grid = volume.grid;
  const glm::dmat4 indexFromRas = glm::inverse(grid.rasFromIndex);
  const std::vector<glm::dvec3> axis = colonAxis();
  Raster<OnAxis> nearest(grid);
  std::vector<double> foldsMm;
  double alongMm = 0.0;
  double nextFoldMm = kFoldEveryMm;
  for (size_t i = 1; i < axis.size(); ++i) {
    const glm::dvec3 from = axis[i - 1];
    const double lengthMm = glm::distance(from, axis[i]);
    const glm::dvec3 direction = (axis[i] - from) / lengthMm;
    const double reachMm = kColonRadiusMm + kEdgeMm + lengthMm;
    forEachIndex(transformPoint(indexFromRas, from - reachMm),
                 transformPoint(indexFromRas, from + reachMm), [&](const glm::ivec3& at) {
                   const glm::dvec3 offset = transformPoint(grid.rasFromIndex, at) - from;
                   const double onMm = std::clamp(glm::dot(offset, direction), 0.0, lengthMm);
                   const auto awayMm = static_cast<float>(glm::distance(offset, onMm * direction));
                   if (awayMm < nearest[at].awayMm)
                     nearest[at] = {awayMm, static_cast<float>(alongMm + onMm)};
                 });
    alongMm += lengthMm;
    const auto crowds = [&](const Ball& polyp) {
      return glm::distance(polyp.centre, axis[i]) < std::hypot(kColonRadiusMm, polyp.radius + 7.0);
    };
    if (alongMm < nextFoldMm || std::ranges::any_of(kColonPolyps, crowds)) continue;
    foldsMm.push_back(alongMm);
    nextFoldMm = alongMm + kFoldEveryMm;
  }

  auto& voxels = std::get<std::vector<int16_t>>(volume.voxels);
  tbb::parallel_for(0, grid.size.z, [&](int z) {
    forEachIndex({0, 0, z}, {grid.size.x - 1, grid.size.y - 1, z}, [&](const glm::ivec3& at) {
      const glm::dvec3 p = transformPoint(grid.rasFromIndex, at);
      double hu = bodyHu(p);
      if (nearest[at].awayMm < kColonRadiusMm + kEdgeMm) {
        const double filling =
            glm::mix(-1000.0, 700.0, p.z > 0.0 ? shareIn(kFluidLevelY - p.y) : 0.0);
        hu = glm::mix(hu, filling, shareIn(depthInColon(p, nearest[at], foldsMm)));
      }
      voxels[grid.offset(at)] =
          static_cast<int16_t>(std::lround(hu + (12.0 * noiseAt(grid.offset(at)))));
    });
  });
  return volume;
}

}  // namespace vergence
