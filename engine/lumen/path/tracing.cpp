#include "engine/lumen/path/tracing.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/lumen/path/itinerary.h"
#include "engine/lumen/path/relax.h"

namespace vergence {
namespace {

constexpr size_t kMostPieces = 20;
constexpr double kLeastShareOfLargest = 0.001;

/// Lays a centerline along walks through the graph.
class PathLayer {
 public:
  explicit PathLayer(const LumenGraph& graph)
      : graph_(graph), indexFromRas_(glm::inverse(graph.clearance().grid.rasFromIndex)) {}

  Centerline lay(const Itinerary& itinerary) {
    std::vector<glm::dvec3> line;
    for (const Leg& leg : itinerary.legs) {
      std::vector<glm::dvec3> next = relaxed(lineAlong(leg.spine), graph_.clearance());
      if (!line.empty()) {
        endTowards(line, next.front());
        std::ranges::reverse(next);
        endTowards(next, line.back());
        std::ranges::reverse(next);
        extend(line);
        crossTo(next.front());
      }
      line = std::move(next);
    }
    extend(line);
    for (const Leg& leg : itinerary.legs) layBranches(leg);
    for (const Leg& aside : itinerary.asides) {
      line = relaxed(lineAlong(aside.spine), graph_.clearance());
      const auto awayMm = [&](const glm::dvec3& end) {
        return glm::distance(glm::dvec3(points_[pointNear(points_, end)].ras), end);
      };
      if (awayMm(line.back()) < awayMm(line.front())) std::ranges::reverse(line);
      forkAt(pointNear(points_, line.front()));
      crossTo(line.front());
      extend(line);
      layBranches(aside);
    }
    return std::move(points_);
  }

 private:
  std::vector<glm::dvec3> lineAlong(const Walk& walk) const {
    std::vector<glm::dvec3> line;
    for (const glm::ivec3& voxel : graph_.voxelsAlong(walk))
      line.push_back(transformPoint(graph_.clearance().grid.rasFromIndex, voxel));
    return line;
  }

  double clearanceAt(const glm::dvec3& pointRas) const {
    return trilinear(graph_.clearance(), transformPoint(indexFromRas_, pointRas));
  }

  /// Drops the last points if they lead away from where the path goes next, which would be a hook.
  void endTowards(std::vector<glm::dvec3>& line, const glm::dvec3& targetRas) const {
    const double voxelMm = graph_.clearance().grid.finestSpacingMm();
    const auto most = std::min(std::ssize(line) / 3,
                               static_cast<ptrdiff_t>(4.0 * clearanceAt(line.back()) / voxelMm));
    const auto nearest = std::ranges::min_element(
        line.end() - most - 1, line.end(), {},
        [&](const glm::dvec3& point) { return glm::distance(point, targetRas); });
    line.erase(nearest + 1, line.end());
  }

  void add(const glm::dvec3& pointRas, double radiusMm) {
    PathPoint point{pointRas, static_cast<float>(radiusMm), 0.0F, last_, branch_};
    if (last_ >= 0)
      point.distanceMm = points_[last_].distanceMm + glm::distance(points_[last_].ras, point.ras);
    last_ = static_cast<int32_t>(points_.size());
    points_.push_back(point);
  }

  void extend(std::span<const glm::dvec3> line) {
    for (const glm::dvec3& point : line) add(point, std::max(clearanceAt(point), 1e-6));
  }

  void forkAt(size_t point) {
    last_ = static_cast<int32_t>(point);
    branch_ = points_.back().branch + 1;
  }

  /// All from where the straight line leaves the lumen to where it last enters it is one gap.
  void crossTo(const glm::dvec3& targetRas) {
    const double voxelMm = graph_.clearance().grid.finestSpacingMm();
    std::vector<glm::dvec3> line =
        evenlySpaced(std::array{glm::dvec3(points_[last_].ras), targetRas}, 0.5 * voxelMm);
    const auto outside = [&](const glm::dvec3& point) {
      return clearanceAt(point) < 0.8 * voxelMm;
    };
    const auto leaves = std::ranges::find_if(line, outside);
    const auto enters = std::ranges::find_if(line.rbegin(), line.rend(), outside).base();
    for (auto point = line.begin() + 1; point + 1 < line.end(); ++point)
      add(*point, point >= leaves && point < enters ? 0.0 : clearanceAt(*point));
  }

  /// A branch leaves its parent a little upstream of where it hangs, so that the two part gently.
  void layBranches(const Leg& leg) {
    for (const Walk& branch : leg.branches) {
      std::vector<glm::dvec3> line = lineAlong(branch);
      size_t fork = pointNear(points_, line.front());
      const double reachMm = 0.8 * clearanceAt(line.front());
      for (int32_t above = points_[fork].parent;
           above >= 0 && glm::distance(glm::dvec3(points_[above].ras), line.front()) < reachMm;
           above = points_[above].parent) {
        fork = above;
      }
      line.insert(line.begin(), points_[fork].ras);
      line = relaxed(line, graph_.clearance());
      forkAt(fork);
      extend(std::span(line).subspan(1));
    }
  }

  const LumenGraph& graph_;
  glm::dmat4 indexFromRas_;
  Centerline points_;
  int32_t last_ = -1;
  uint32_t branch_ = 0;
};

void checkPieceNumbers(const LumenOptions& options, size_t count, std::string_view name) {
  for (const NumberSet* numbers : {&options.added, &options.dropped}) {
    if (numbers->empty() || std::cmp_less_equal(*numbers->rbegin(), count)) continue;
    throw Error(name, fmt::format("it has no piece {}", *numbers->rbegin()),
                fmt::format("Give lumen.add and lumen.drop numbers from 1 to {}", count));
  }
  if (options.dropped.size() == count)
    throw Error(name, "every piece of its lumen is dropped", "Take one out of lumen.drop");
}

void checkEnds(const Centerline& centerline, const LumenOptions& options, std::string_view name) {
  for (const auto& [key, end] :
       {std::pair("lumen.start", options.startRas), {"lumen.end", options.endRas}}) {
    if (end.automatic) continue;
    const double awayMm =
        glm::distance(glm::dvec3(centerline[pointNear(centerline, end.chosen)].ras), end.chosen);
    if (awayMm > 5.0 * usualRadiusMm(centerline)) {
      throw Error(name, fmt::format("{} is {:.0f} mm from its lumen", key, awayMm),
                  "Give a point inside it, in RAS millimetres");
    }
  }
}

/// Sinuses, a stomach's bubble and a segmented organ are hollow too, but nothing to fly along.
void checkIsATube(const Traced& traced, const Candidates& candidates, const LumenOptions& options,
                  std::string_view name) {
  const Centerline& centerline = traced.centerline;
  double lumenMm = 0.0;
  double tubeMl = 0.0;
  for (const PathPoint& point : std::span(centerline).subspan(1)) {
    const double stepMm =
        point.inGap() ? 0.0 : point.distanceMm - centerline[point.parent].distanceMm;
    lumenMm += stepMm;
    tubeMl += glm::pi<double>() * point.radiusMm * point.radiusMm * stepMm / 1000.0;
  }
  double usedMl = 0.0;
  for (const Piece& piece : traced.pieces) usedMl += piece.used ? piece.volumeMl : 0.0;
  const double radii = lumenMm / usualRadiusMm(centerline);
  const bool likeSinuses = usedMl < 150.0 && tubeMl < 0.4 * usedMl;
  const bool guessing = options == LumenOptions{.cleanse = options.cleanse, .label = options.label};
  const bool anyGas = candidates.fromCt && candidates.anatomy == Anatomy::Automatic;
  if (lumenMm <= 0.0 && !guessing) {
    throw Error(name, "its path would end where it starts",
                "Set lumen.start and lumen.end further apart");
  }
  if (guessing && (radii < (anyGas ? 8.0 : 3.0) || (anyGas && likeSinuses))) {
    throwNoLumen(
        name, fmt::format("its largest hollow, of {:.3g} ml, is not shaped like a tube", usedMl));
  }
}

}  // namespace

Traced trace(Candidates& candidates, const LumenOptions& options, std::string_view name,
             Progress& progress) {
  Field& field = candidates.field;
  RunMap open = runsWhere(field, isOpen);
  Traced traced;
  const std::vector<Region> regions = labelRegions(open, Joining::Faces);
  for (const Region& region : regions) {
    const auto voxels = static_cast<double>(region.voxels);
    if (traced.pieces.size() == kMostPieces ||
        voxels < kLeastShareOfLargest * static_cast<double>(regions.front().voxels)) {
      break;
    }
    traced.pieces.push_back({transformPoint(field.grid.rasFromIndex, region.centreIndex),
                             voxels * field.grid.voxelMm3() / 1000.0});
  }
  const size_t count = traced.pieces.size();
  checkPieceNumbers(options, count, name);
  fillRuns(field, open, kSolid, [&](uint32_t label) { return label >= count; });

  const LumenGraph graph(field);
  progress.report(0.5);
  std::vector<Walk> members(count);
  for (LumenGraph::Id id = 0; id < graph.nodes().size(); ++id)
    members[open.labelAt(graph.nodes()[id].peak)].push_back(id);
  std::vector<Skeleton> skeletons;
  skeletons.reserve(count);
  for (Walk& nodes : members) skeletons.emplace_back(graph, std::move(nodes));

  LumenOptions settled = options;
  if (settled.anatomy == Anatomy::Automatic) settled.anatomy = candidates.anatomy;
  const Itinerary itinerary = planItinerary(graph, skeletons, settled, candidates.fromCt);
  traced.anatomy = itinerary.anatomy;
  for (const auto* legs : {&itinerary.legs, &itinerary.asides}) {
    for (const Leg& leg : *legs) traced.pieces[leg.piece].used = true;
  }
  traced.centerline = PathLayer(graph).lay(itinerary);
  checkEnds(traced.centerline, options, name);
  checkIsATube(traced, candidates, options, name);
  fillRuns(field, open, kSolid,
           [&](uint32_t label) { return label < count && !traced.pieces[label].used; });
  return traced;
}

}  // namespace vergence
