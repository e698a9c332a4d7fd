#include "engine/phantom/coronary.h"

#include <glm/gtx/spline.hpp>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/phantom/blood_flow.h"
#include "engine/phantom/branching.h"
#include "engine/phantom/heart_wall.h"

namespace vergence {
namespace {

constexpr double kWholeHeartSegments = 1e7;
constexpr glm::ivec2 kWallCells{360, 160};

/// Where a branch leaves an artery on the surface, and the part of the wall that it feeds.
struct Takeoff {
  int32_t node = 0;
  glm::dvec3 aim{0.0};
  double headStartMm = 0.0;  ///< In the contest for the wall.
  bool septal = false;
  std::vector<std::pair<glm::ivec2, size_t>> cells{};  ///< And how many points lie in each.
  size_t points = 0;
};

/// Cells have equal solid angles.
glm::dvec2 placeOfCell(const glm::dvec2& cell) {
  const glm::dvec2 share = cell / glm::dvec2(kWallCells);
  const double height = glm::mix(1.0, std::cos(glm::radians(kHeartBaseDegrees)), share.y);
  return {360.0 * share.x, glm::degrees(std::acos(height))};
}

double volumeOfLayer(const WallLayer& layer) {
  return std::pow(layer.outer, 3) - std::pow(layer.inner, 3);
}

class HeartGrower {
 public:
  explicit HeartGrower(const ReadOptions::Coronary& options)
      : segments_(static_cast<size_t>(options.segments)),
        capillariesPerTip_(std::max(kWholeHeartSegments / options.segments, 1.0)),
        dice_(static_cast<uint64_t>(options.seed)) {}

  Tree tree(Progress& progress) && {
    for (const ArteryCourse& course : arteryCourses()) layArtery(course);
    const size_t nodes = segments_ + rootCount(tree_);
    const std::vector<size_t> sprigs = planSprigs();
    size_t points = nodes - tree_.parents.size();
    for (const size_t sprig : sprigs) points -= sprig;
    shareOutWall(points);
    sizeArteries();
    growBranches(nodes, progress);
    growSprigs(sprigs);

    TreeColumn branches{"branch", std::move(branches_), "", {{1, "RCA"}, {2, "LAD"}, {3, "LCx"}}};
    for (size_t node = branches.values.size(); node < nodes; ++node)
      branches.values.push_back(branches.values[tree_.parents[node]]);
    tree_.columns.push_back(std::move(branches));
    // A tip that is no capillary stands for a subtree, whose resistance is like that of the others.
    addBloodFlow(tree_, [](double radiusMm) {
      const double capillaries = std::max(capillariesFedBy(radiusMm), 1.0);
      return resistanceOf(0.2, 0.004, 0.004) * (1.7 - (1.5 * std::pow(capillaries, -0.32))) /
             capillaries;
    });
    tree_.description = "Synthetic coronary arteries, grown by Vergence";
    return std::move(tree_);
  }

 private:
  void layArtery(const ArteryCourse& course) {
    std::vector<glm::dvec2> controls = course.places;
    int32_t parent = Tree::kNoParent;
    if (course.parent >= 0) {
      const glm::ivec2 rows = arteryRows_[course.parent];
      parent = rows.x + static_cast<int32_t>(course.from * (rows.y - rows.x));
      controls.insert(controls.begin(), places_[parent]);
    }
    const auto last = static_cast<int>(controls.size()) - 1;
    const auto control = [&](int i) { return controls[std::clamp(i, 0, last)]; };
    const int perSpan = static_cast<int>(std::clamp<size_t>(segments_ / 250, 1, 16));
    const glm::dvec3 wave = 3.0 * dice_.inBall();
    const auto first = static_cast<int32_t>(places_.size());
    double nextTakeoff = 0.6;
    for (int step = parent == Tree::kNoParent ? 0 : 1; step <= last * perSpan; ++step) {
      const int span = step / perSpan;
      const double t = static_cast<double>(step) / perSpan;
      glm::dvec2 place = glm::catmullRom(control(span - 1), control(span), control(span + 1),
                                         control(span + 2), t - span);
      place += std::min(t, 1.0) * glm::dvec2(1.6 * std::sin((5.3 * t) + wave.x) +
                                                 (0.8 * std::sin((11.0 * t) + wave.y)),
                                             0.9 * std::sin((6.1 * t) + wave.z));
      const auto node = static_cast<int32_t>(places_.size());
      places_.push_back(place);
      branches_.push_back(static_cast<float>(course.branch));
      tree_.parents.push_back(std::exchange(parent, node));
      tree_.positions.emplace_back(heartPoint(place, freeWallAt(place).outer));
      if (t < nextTakeoff && step < last * perSpan) continue;
      nextTakeoff = t + dice_.between(0.2, 0.6);
      addTakeoff(node, place);
    }
    arteryRows_.emplace_back(first, places_.size());
  }

  void addTakeoff(int32_t node, const glm::dvec2& place) {
    const glm::dvec3 here = tree_.positions[node];
    const glm::dvec3 onward =
        glm::normalize(here - glm::dvec3(tree_.positions[tree_.parents[node]]));
    const double side = takeoffs_.size() % 2 == 0 ? 3.0 : -3.0;
    takeoffs_.push_back({node,
                         here + 4.0 * onward + side * glm::cross(onward, glm::normalize(here)),
                         dice_.between(0.0, 3.0)});
    const bool inGroove = std::abs(place.x) < 8.0 || std::abs(place.x + 168.0) < 8.0;
    if (inGroove && dice_.between(0.0, 1.0) < 0.5)
      takeoffs_.push_back({node, here + 6.0 * onward, place.x > -90.0 ? 10.0 : 0.0, true});
  }

  /// The sizes of the sprigs that lead from a tip to capillaries, each growing from the one before.
  std::vector<size_t> planSprigs() const {
    const double most = std::max(static_cast<double>(segments_) / 40.0, 4.0);
    const double stages = std::ceil(std::log(capillariesPerTip_) / std::log(most));
    if (capillariesPerTip_ < 2.0) return {};
    const double tips = std::pow(capillariesPerTip_, 1.0 / stages);
    return std::vector(static_cast<size_t>(stages),
                       std::min(static_cast<size_t>(2.0 * tips), segments_ / 20));
  }

  void shareOutWall(size_t points) {
    struct Share {
      glm::ivec2 cell;
      Takeoff* owner;
      double volumeSoFar;
    };
    std::vector<Share> shares;
    double volume = 0.0;
    for (int i = 0; i < 2 * kWallCells.x * kWallCells.y; ++i) {
      const bool septal = i % 2 == 1;
      const glm::ivec2 cell(i / 2 / kWallCells.y, i / 2 % kWallCells.y);
      const glm::dvec2 place = placeOfCell(glm::dvec2(cell) + 0.5);
      const WallLayer layer = septal ? septumAt(place) : freeWallAt(place);
      if (layer.outer == layer.inner) continue;
      const glm::dvec3 point = heartPoint(place, layer.outer);
      Takeoff& owner = *std::ranges::min_element(takeoffs_, {}, [&](const Takeoff& one) {
        return one.septal == septal ? glm::distance(point, one.aim) - one.headStartMm : 1e9;
      });
      if (owner.septal == septal) shares.push_back({cell, &owner, volume += volumeOfLayer(layer)});
    }
    size_t given = 0;
    for (const Share& share : shares) {
      const auto due =
          static_cast<size_t>(static_cast<double>(points) * (share.volumeSoFar / volume));
      if (due > given) share.owner->cells.emplace_back(share.cell, due - given);
      share.owner->points += due - std::exchange(given, due);
    }
  }

  void sizeArteries() {
    std::vector<double> below(places_.size(), 1.0);
    for (const Takeoff& takeoff : takeoffs_)
      below[takeoff.node] += static_cast<double>(takeoff.points);
    tree_.radii.resize(below.size());
    for (size_t node = below.size(); node-- > 0;) {
      if (tree_.parents[node] != Tree::kNoParent) below[tree_.parents[node]] += below[node];
      const double radius =
          radiusFeeding(capillariesPerTip_ * 0.5 * (below[node] + 1.0) *
                        std::min(kWholeHeartSegments / static_cast<double>(segments_), 1.0));
      tree_.radii[node] = static_cast<float>(radius);
      tree_.positions[node] = atHeartDepth(tree_.positions[node], -0.5 * radius);
    }
  }

  void growBranches(size_t nodes, Progress& progress) {
    std::vector<Sprout> sprouts;
    nextRow_ = static_cast<int32_t>(places_.size());
    for (const Takeoff& takeoff : takeoffs_) {
      sprouts.push_back(
          {takeoff.node, nextRow_, {}, capillariesPerTip_, !takeoff.septal, dice_.bits()});
      nextRow_ += static_cast<int32_t>(takeoff.points);
    }
    tree_.positions.resize(nodes);
    tree_.radii.resize(nodes);
    tree_.parents.resize(nodes);
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, sprouts.size(), [&](size_t i) {
      progress.report(static_cast<double>(done++) / static_cast<double>(sprouts.size()), "Growing");
      Dice dice(~sprouts[i].seed);
      std::vector<glm::vec3> points;
      for (const auto& [cell, count] : takeoffs_[i].cells) {
        for (size_t n = 0; n < count; ++n) {
          const glm::dvec2 place =
              placeOfCell(glm::dvec2(cell) + glm::dvec2{dice.between(0, 1), dice.between(0, 1)});
          const WallLayer layer = takeoffs_[i].septal ? septumAt(place) : freeWallAt(place);
          points.emplace_back(heartPoint(
              place, std::cbrt(dice.between(std::pow(layer.inner, 3), std::pow(layer.outer, 3)))));
        }
      }
      sprouts[i].points = points;
      grow(tree_, sprouts[i]);
    });
  }

  void growSprigs(std::span<const size_t> sprigs) {
    constexpr double kMusclePerCapillaryMm3 = 0.035;
    const glm::vec3 front(heartPoint({-8.0, 76.0}, 1.1));
    double perTip = capillariesPerTip_;
    auto from = static_cast<int32_t>(places_.size());
    for (const size_t& count : sprigs) {
      int32_t tip = nextRow_ - 1;
      for (int32_t row = from; row + 1 < nextRow_; ++row) {
        const bool nearer =
            glm::distance(tree_.positions[row], front) < glm::distance(tree_.positions[tip], front);
        if (nearer && tree_.parents[row + 1] != row) tip = row;
      }
      const double radius = 0.62 * std::cbrt(kMusclePerCapillaryMm3 * perTip);
      const glm::dvec3 end = tree_.positions[tip];
      const glm::dvec3 centre =
          end +
          0.8 * radius * glm::normalize(end - glm::dvec3(tree_.positions[tree_.parents[tip]]));
      std::vector<glm::vec3> points(count);
      for (glm::vec3& point : points) point = centre + radius * dice_.inBall();
      perTip = &count == &sprigs.back() ? 1.0 : perTip / (0.5 * static_cast<double>(count + 1));
      grow(tree_, {tip, nextRow_, points, perTip, false, dice_.bits()});
      from = std::exchange(nextRow_, nextRow_ + static_cast<int32_t>(count));
    }
  }

  size_t segments_;
  double capillariesPerTip_;
  Dice dice_;
  Tree tree_;
  std::vector<glm::dvec2> places_;  // these two are of the arteries' nodes, which come first
  std::vector<float> branches_;
  std::vector<glm::ivec2> arteryRows_;
  std::vector<Takeoff> takeoffs_;
  int32_t nextRow_ = 0;
};

}  // namespace

Tree coronaryPhantom(const ReadOptions::Coronary& options, Progress& progress) {
  return HeartGrower(options).tree(progress);
}

}  // namespace vergence
