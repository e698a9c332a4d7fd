#include "engine/phantom/head.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <random>

#include "engine/data/raster.h"
#include "engine/phantom/paint.h"

namespace vergence {
namespace {

constexpr glm::dvec3 kBrainCentre(0, 0, 8);
constexpr glm::dvec3 kBrainRadii(62, 80, 56);
constexpr double kInnerTableMm = 4.0;  // from the brain
constexpr double kOuterTableMm = 10.0;
constexpr double kSkinMm = 16.0;

/// Nearly the distance, which is negative inside.
double beyondEllipsoid(const glm::dvec3& offset, const glm::dvec3& radii) {
  const double scaled = glm::length(offset / radii);
  return (scaled - 1.0) * scaled / std::max(glm::length(offset / (radii * radii)), 1e-9) -
         (scaled == 0.0 ? radii.z : 0.0);
}

double roundedUnion(double a, double b, double filletMm) {
  const double overlap = std::max(filletMm - std::abs(a - b), 0.0);
  return std::min(a, b) - (overlap * overlap / (4.0 * filletMm));
}

glm::dvec3 onBrain(const glm::dvec3& direction, double aboveMm) {
  const glm::dvec3 offset = direction / glm::length(direction / kBrainRadii);
  return kBrainCentre + offset + aboveMm * glm::normalize(offset / (kBrainRadii * kBrainRadii));
}

/// The distance to the nearest sulcus. Those are where waves of one length from many directions
/// cancel, which makes a maze.
double fromSulcusMm(const glm::dvec3& point) {
  constexpr int kWaves = 9;
  constexpr double kRadiansPerMm = 0.235;
  static const auto waves = [] {
    std::array<glm::dvec3, kWaves> all{};
    for (int i = 0; i < kWaves; ++i) {
      const double z = (i + 0.5) / kWaves;
      all.at(i) = {std::sqrt(1.0 - (z * z)) * glm::dvec2(std::cos(2.4 * i), std::sin(2.4 * i)), z};
    }
    return all;
  }();
  const glm::dvec3 surface = onBrain(point - kBrainCentre, 0.0);
  float sum = 0.0F;
  for (int i = 0; i < kWaves; ++i)
    sum += std::sin(static_cast<float>((kRadiansPerMm * glm::dot(waves.at(i), surface)) + (i * i)));
  return std::abs(sum) / (1.7 * kRadiansPerMm);
}

/// Distances beyond each part.
struct HeadParts {
  explicit HeadParts(const glm::dvec3& p)
      : envelope(beyondEllipsoid(p - kBrainCentre, kBrainRadii)),
        tumour(glm::distance(p, kHeadTumour.centre) - kHeadTumour.radius) {
    const glm::dvec3 mirrored(std::abs(p.x), p.y, p.z);
    skin = envelope - kSkinMm;
    skull = std::max(envelope - kOuterTableMm, kInnerTableMm - envelope);
    if (p.z < 5.0 && envelope > 0.0) {
      const double face = beyondEllipsoid(p - glm::dvec3(0, 34, -58), {47, 50, 42});
      const double neck = glm::length(glm::dvec2(p.x, p.y + 14.0)) - 42.0;
      const double nose = beyondEllipsoid(p - glm::dvec3(0, 85, -38), {9, 14, 18});
      const double ear = beyondEllipsoid(mirrored - glm::dvec3(74, -4, -22), {6, 13, 20});
      skin = roundedUnion(roundedUnion(skin, std::min(face, neck), 14.0), std::min(nose, ear), 5.0);
    }
    if (envelope > kInnerTableMm) return;
    const double bow = 0.008 * p.y * p.y;
    double ventricle = beyondEllipsoid(mirrored - glm::dvec3(13, 0, 20.0 - bow), {10, 36, 10});
    if (ventricle < 4.0)
      ventricle += 1.1 * std::sin(0.7 * p.y + std::sin(0.5 * p.z)) * std::cos(0.6 * p.x);
    const double fissure = std::max(std::abs(p.x) - 1.2, 36.0 - bow - p.z);
    const double sulcus =
        envelope < -16.0 ? 10.0 : std::max(fromSulcusMm(p) - 1.1, -12.0 - envelope);
    const double cortex = -roundedUnion(-envelope, std::min(sulcus, fissure), 4.0);
    brain = std::max(cortex, -ventricle);
    white = cortex + 3.0;
    for (int i = 0; i < 12 && p.x > 30.0 && envelope > -6.0; ++i)
      electrode = std::min(electrode, glm::distance(p, electrodes().at(i)) - 2.2);
  }

  static const std::array<glm::dvec3, 12>& electrodes() {
    static const auto all = [] {
      std::array<glm::dvec3, 12> centres{};
      for (int i = 0; i < 12; ++i) {
        const glm::ivec2 place(i % 4, i / 4);
        centres.at(i) = onBrain({60.0, -22.0 + (12.0 * place.x), 2.0 + (12.0 * place.y)}, -1.0);
      }
      return centres;
    }();
    return all;
  }

  double envelope;
  double tumour;
  double skin = 0.0;
  double skull = 0.0;
  double brain = 10.0;
  double white = 10.0;
  double electrode = 10.0;
};

struct TissueValues {
  double air, scalp, bone, fluid, grey, white, tumour, metal;
};

double valueOfHead(const HeadParts& parts, const TissueValues& values, double edgeMm) {
  double value = values.air;
  for (const auto& [beyond, inside] :
       {std::pair{parts.skin, values.scalp},
        {parts.envelope - (0.5 * (kInnerTableMm + kOuterTableMm)), values.fluid},
        {parts.skull, values.bone},
        {parts.brain, values.grey},
        {std::max(parts.white, parts.brain), values.white},
        {parts.tumour, values.tumour},
        {parts.electrode, values.metal}}) {
    value = glm::mix(value, inside, glm::smoothstep(-0.9 * edgeMm, 0.9 * edgeMm, -beyond));
  }
  return value;
}

/// `noise` is the most that a voxel strays, and is the same for the same voxel in every scan.
template <class ValueAt>
Volume scanOfHead(const glm::dvec3& extentMm, const glm::dvec3& spacingMm, double tiltDegrees,
                  double noise, ValueAt valueAt) {
  Volume volume = blankVolume(glm::ivec3(extentMm / spacingMm), spacingMm);
  Grid& grid = volume.grid;
  grid.rasFromIndex =
      toMatrix({{0, 0, -8}, rotationFromDegrees({0.0, tiltDegrees, 0.0})}) * grid.rasFromIndex;
  auto& voxels = std::get<std::vector<int16_t>>(volume.voxels);
  tbb::parallel_for(0, grid.size.z, [&](int z) {
    std::mt19937 random(z);
    forEachIndex({0, 0, z}, {grid.size.x - 1, grid.size.y - 1, z}, [&](const glm::ivec3& index) {
      const double stray = noise * ((static_cast<double>(random() % 1001) / 500.0) - 1.0);
      voxels[grid.offset(index)] = static_cast<int16_t>(
          std::lround(valueAt(transformPoint(grid.rasFromIndex, index)) + stray));
    });
  });
  return volume;
}

template <class ValueAt>
Volume onGridOfMr(double noise, ValueAt valueAt) {
  return scanOfHead({172, 212, 188}, {1.3, 1.2, 1.2}, 6.0, noise, valueAt);
}

constexpr TissueValues kT1{20, 480, 40, 90, 470, 610, 950, 20};

/// Arteries that climb the brain's surface from its base, forking as they go.
void paintArteries(Volume& volume) {
  struct Shoot {
    glm::dvec3 direction;  // from the brain's centre
    glm::dvec3 heading;
    double radiusMm;
  };
  std::mt19937 random(7);
  const auto jitter = [&] { return (static_cast<double>(random() % 1001) / 500.0) - 1.0; };
  std::vector<Shoot> shoots;
  for (const double side : {-1.0, 1.0}) {
    for (const double y : {0.7, 0.0, -0.7})
      shoots.push_back({glm::normalize(glm::dvec3(0.6 * side, y, -0.7)), {side, 0.0, 0.6}, 2.0});
  }
  const double edgeMm = 1.5 * volume.grid.finestSpacingMm();
  for (const Shoot& root : shoots) {
    paintTube(volume, {{0, 4, -34}, 2.6}, {onBrain(root.direction, 0.0), 2.0}, 1000.0, edgeMm);
  }
  // One winds along the floor of each ventricle, for an endoscope to find.
  for (int i = -28; i < 28; ++i) {
    const auto along = [&](int step) {
      const double y = (2.0 * std::abs(step)) - 28.0;
      return Ball{
          {std::copysign(13.0 + (3.5 * std::sin(0.3 * y)), i + 0.5), y, 11.0 - (0.003 * y * y)},
          1.3};
    };
    paintTube(volume, along(i), along(i + 1), 1000.0, edgeMm);
  }
  while (!shoots.empty()) {
    Shoot shoot = shoots.back();
    shoots.pop_back();
    for (int step = 0; step < 8; ++step) {
      const glm::dvec3 across = glm::cross(shoot.direction, shoot.heading);
      shoot.heading =
          glm::normalize(glm::cross(across, shoot.direction) + 0.35 * jitter() * across);
      const glm::dvec3 next = glm::normalize(shoot.direction + 0.075 * shoot.heading);
      paintTube(volume, {onBrain(shoot.direction, 0.0), shoot.radiusMm},
                {onBrain(next, 0.0), 0.975 * shoot.radiusMm}, 1000.0, edgeMm);
      shoot.direction = next;
      shoot.radiusMm *= 0.975;
    }
    for (const double side : {-0.55, 0.55}) {
      const glm::dvec3 heading = shoot.heading + side * glm::cross(shoot.direction, shoot.heading);
      if (shoot.radiusMm > 1.15)
        shoots.push_back({shoot.direction, heading, 0.92 * shoot.radiusMm});
    }
  }
}

}  // namespace

double beyondHeadSkullMm(const glm::dvec3& ras) {
  return HeadParts(ras).envelope - kOuterTableMm;
}

Volume headCt() {
  return scanOfHead({180, 216, 190}, {1.2, 1.2, 1.4}, 0.0, 6.0, [](const glm::dvec3& p) {
    return std::min(valueOfHead(HeadParts(p), {-1000, 40, 1500, 8, 38, 28, 60, 8000}, 1.6), 3065.0);
  });
}

Volume headMr() {
  return onGridOfMr(8.0, [](const glm::dvec3& p) { return valueOfHead(HeadParts(p), kT1, 2.0); });
}

Volume headMrOfBrain() {
  TissueValues values = kT1;
  values.scalp = values.bone = values.air;
  return onGridOfMr(8.0,
                    [&](const glm::dvec3& p) { return valueOfHead(HeadParts(p), values, 2.0); });
}

Volume headAngiogram() {
  Volume volume = blankVolume({136, 172, 124}, glm::dvec3(1.0));
  volume.grid.rasFromIndex = glm::translate(volume.grid.rasFromIndex, kBrainCentre);
  paintArteries(volume);
  return volume;
}

Volume headPet() {
  return scanOfHead({182, 217, 190}, {3.5, 3.5, 4.0}, -4.0, 60.0, [](const glm::dvec3& p) {
    return valueOfHead(HeadParts(p), {70, 1100, 600, 900, 5000, 3000, 16000, 900}, 8.0);
  });
}

Volume headFmri() {
  return scanOfHead({180, 210, 180}, glm::dvec3(3.0), 10.0, 30.0, [](const glm::dvec3& p) {
    double value = 0.0;
    for (const glm::dvec3& direction : {glm::dvec3(-60, -4, 26), glm::dvec3(-24, -8, 56)}) {
      const glm::dvec3 offset = p - onBrain(direction, -4.0);
      value += 800.0 * std::exp(-glm::dot(offset, offset) / 130.0);
    }
    return value;
  });
}

Volume headLabels() {
  Volume arteries = onGridOfMr(0.0, [](const glm::dvec3&) { return 0.0; });
  paintArteries(arteries);
  const glm::dmat4 indexFromRas = glm::inverse(arteries.grid.rasFromIndex);
  Volume labels = onGridOfMr(0.0, [&](const glm::dvec3& p) {
    using enum HeadLabel;
    const HeadParts parts(p);
    const double artery = 500.0 - arteries.valueAt(glm::round(transformPoint(indexFromRas, p)));
    for (const auto& [beyond, label] :
         {std::pair{parts.electrode, Electrodes},
          {artery, Vessels},
          {parts.tumour, Tumour},
          {parts.brain, Brain},
          {parts.skull, Skull},
          {std::max(parts.skin, kOuterTableMm - parts.envelope), Skin}}) {
      if (beyond < 0.0) return static_cast<double>(label);
    }
    return 0.0;
  });
  labels.labels = true;
  return labels;
}

}  // namespace vergence
