#include "engine/phantom/bones.h"

#include <cmath>

#include "engine/phantom/paint.h"

namespace vergence {
namespace {

/// Paints each bone on both sides of x = 0.
class BonePainter {
 public:
  BonePainter(const glm::ivec3& size, double spacingMm)
      : volume(blankVolume(size, glm::dvec3(spacingMm))), edgeMm_(1.5 * spacingMm) {}

  /// Through points that are (x, y, z, radius), on their own side alone.
  void single(std::initializer_list<glm::dvec4> points, double side) {
    const auto ballAt = [&](const glm::dvec4& point) {
      return Ball{place * glm::dvec3(side * point.x, point.y, point.z), place.scale * point.w};
    };
    for (const glm::dvec4* point = points.begin() + 1; point < points.end(); ++point)
      paintTube(volume, ballAt(point[-1]), ballAt(*point), kBoneValue, edgeMm_);
  }

  void pair(std::initializer_list<glm::dvec4> points) {
    single(points, 1.0);
    single(points, -1.0);
  }

  /// Along `centre + cos(a) × from + sin(a) × towards`, for a from 0 to `degrees`.
  void arc(const glm::dvec3& centre, const glm::dvec3& from, const glm::dvec3& towards,
           double degrees, double radiusMm) {
    constexpr int kPieces = 18;
    const auto at = [&](int piece) {
      const double angle = glm::radians(degrees * piece / kPieces);
      return glm::dvec4(centre + std::cos(angle) * from + std::sin(angle) * towards, radiusMm);
    };
    for (int piece = 0; piece < kPieces; ++piece) pair({at(piece), at(piece + 1)});
  }

  Volume volume;
  Similarity place;

 private:
  static constexpr double kBoneValue = 1200.0;
  double edgeMm_;
};

/// The teeth meet at z = 0.
void paintJaws(BonePainter& bones, const Ball& gap) {
  constexpr std::array<glm::dvec3, 7> kTeeth{{{3.6, 41, 2.7},
                                              {10.5, 38.5, 2.8},
                                              {16, 33, 3.1},
                                              {19.5, 25, 3.3},
                                              {22, 16.5, 3.4},
                                              {24, 6, 4.4},
                                              {26, -5.5, 4.4}}};
  for (const double up : {-1.0, 1.0}) {
    glm::dvec2 before(0.0, 41.0);
    for (const glm::dvec3& tooth : kTeeth) {
      const glm::dvec2 at(tooth);
      bones.pair({{before, 23 * up, 3.6}, {at, 23 * up, 3.6}});
      before = at;
      for (const double side : {-1.0, 1.0}) {
        if (glm::distance(glm::dvec3(side * at.x, at.y, 6 * up), gap.centre) < gap.radius) continue;
        bones.single({{at, (tooth.z + 1) * up, tooth.z}, {at, 9 * up, tooth.z}, {at, 21 * up, 1.2}},
                     side);
      }
    }
  }
  bones.pair({{0, 43, -30, 4}, {15, 35, -30, 3.5}, {27, 2, -28, 3.5}, {38, -28, -22, 4}});
  bones.pair({{26, -5.5, -23, 3.6}, {38, -28, -22, 4}, {43, -36, 24, 3}, {45, -38, 30, 4.5}});
  bones.pair({{39, -29, -8, 3}, {38, -18, 22, 2}});
}

/// An open cage over those jaws, through which the far side shows.
void paintSkull(BonePainter& bones) {
  constexpr glm::dvec3 kMiddle(0, -42, 78);
  paintJaws(bones, {});
  for (const double degrees : {0.0, 30.0, 60.0, 90.0, 120.0, 150.0, 180.0}) {
    const double angle = glm::radians(degrees);
    bones.arc(kMiddle, {0, 0, 66}, {68 * std::sin(angle), 86 * std::cos(angle), 0},
              degrees < 70.0 ? 90 : 140, 3.0);
  }
  bones.arc(kMiddle, {0, 86, 0}, {68, 0, 0}, 180, 3.5);
  bones.arc(kMiddle + glm::dvec3(0, 0, 42), {0, 66, 0}, {52, 0, 0}, 180, 3.0);
  bones.arc({29, 34, 60}, {18, -8, 0}, {0, 1, 16}, 360, 3.5);  // an orbit
  bones.pair({{0, 44, 76, 3.5}, {0, 54, 52, 3}, {12, 42, 30, 2.5}, {0, 44, 25, 3}});
  bones.pair({{22, 16, 23, 3.5}, {44, 24, 46, 5}, {59, -8, 42, 3}, {48, -42, 34, 4}});
  for (int vertebra = 0; vertebra < 5; ++vertebra) {
    const double z = 20.0 - (17.0 * vertebra);
    bones.pair({{0, -52, z, 7}, {17, -60, z, 3}, {0, -74, z - 2, 3}, {0, -86, z - 7, 2.5}});
  }
}

}  // namespace

Volume jawPhantom(const Ball& gap) {
  BonePainter bones({176, 176, 128}, 0.6);
  paintJaws(bones, gap);
  return std::move(bones.volume);
}

Volume skullPhantom() {
  BonePainter bones({140, 180, 200}, 1.1);
  bones.place = {{0, 37, -42}};
  paintSkull(bones);
  return std::move(bones.volume);
}

Volume bodyPhantom() {
  BonePainter bones({170, 110, 300}, 3.4);
  const auto spineY = [](double z) { return -62.0 - (20.0 * std::sin((z + 20.0) / 85.0)); };
  for (int vertebra = 0; vertebra < 17; ++vertebra) {
    const double z = 250.0 - (28.0 * vertebra);
    const double y = spineY(z);
    bones.pair({{22, y - 14, z, 4}, {0, y, z, 12}, {0, y - 36, z - 12, 4}});
  }
  for (int rib = 0; rib < 9; ++rib) {
    const double z = 222.0 - (28.0 * rib);
    const double width = 62.0 + (72.0 * std::sin(0.24 * (rib + 0.4)));
    const double half = 0.72 * width;
    bones.arc({0, spineY(z) + half - 8, z - 22}, {0, -half, 22}, {width, 0, -8},
              rib < 7 ? 180 : 125, 5.0);
  }
  bones.pair({{0, 18, 188, 11}, {0, 72, 110, 10}, {0, 104, 10, 8}});  // the breastbone
  bones.pair({{8, 20, 196, 7}, {90, 6, 214, 6}, {168, -34, 214, 8}});
  bones.pair({{168, -34, 214, 7}, {72, -104, 196, 5}, {92, -112, 80, 5}, {168, -34, 200, 7}});
  bones.pair({{178, -30, 196, 20}, {186, -32, 150, 10}, {216, -40, -60, 10}, {218, -40, -76, 14}});
  for (const double across : {-9.0, 9.0})
    bones.pair({{218 + across, -36, -84, 6}, {232 + across, 96, -236, 6}});
  for (const double finger : {-27.0, -9.0, 9.0, 27.0})
    bones.pair({{232, 100, -242, 5}, {236 + finger, 140, -290, 4}, {236 + finger, 166, -335, 3.5}});
  bones.arc({0, -8, -222}, {0, -52, 10}, {122, 10, 40}, 125, 11.0);
  bones.pair({{100, 30, -195, 10}, {84, 10, -280, 13}, {0, 50, -300, 9}});
  bones.pair({{0, -60, -205, 18}, {0, -84, -290, 6}});
  bones.pair({{0, -60, -215, 10}, {84, 10, -280, 12}, {52, -22, -338, 10}, {6, 48, -304, 7}});
  bones.pair({{92, 10, -284, 21}, {132, 0, -318, 15}, {104, 50, -485, 13}});
  bones.place = {{0, 4, 335}, kNoRotation, 1.05};
  paintSkull(bones);
  return std::move(bones.volume);
}

}  // namespace vergence
