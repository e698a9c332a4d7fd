#include "engine/trace/tracer.h"

#include <algorithm>
#include <numeric>

#include "engine/trace/membrane.h"
#include "engine/volume/filter/filtering.h"

namespace vergence {
namespace {

/// A square picture of one section, with square pixels.
struct SectionFrame {
  glm::dvec3 cornerRas{0.0};
  glm::dmat2x3 rasPerPixel{0.0};
  int pixels = 0;

  glm::dvec3 rasOf(const glm::dvec2& pixel) const { return cornerRas + rasPerPixel * pixel; }
  std::vector<glm::dvec2> pixelsOf(std::span<const glm::dvec3> points) const {
    std::vector<glm::dvec2> all;
    for (const glm::dvec3& ras : points)
      all.push_back((ras - cornerRas) * rasPerPixel / glm::dot(rasPerPixel[0], rasPerPixel[0]));
    return all;
  }
};

glm::dvec3 meanOf(std::span<const glm::dvec3> points) {
  return std::accumulate(points.begin(), points.end(), glm::dvec3(0.0)) /
         static_cast<double>(points.size());
}

/// Of the sections across an axis, towards higher indices.
glm::dvec3 sectionNormal(const Grid& grid, int axis) {
  return glm::normalize(glm::transpose(glm::inverse(glm::dmat3(grid.rasFromIndex)))[axis]);
}

double finestInSection(const Grid& grid, int axis) {
  return std::min(grid.spacingMm()[(axis + 1) % 3], grid.spacingMm()[(axis + 2) % 3]);
}

TraceTip tipAcross(const Grid& grid, const glm::dvec3& forwardRas) {
  const glm::dvec3 along(glm::dot(forwardRas, sectionNormal(grid, 0)),
                         glm::dot(forwardRas, sectionNormal(grid, 1)),
                         glm::dot(forwardRas, sectionNormal(grid, 2)));
  const glm::dvec3 size = glm::abs(along);
  const int axis = size.z >= std::max(size.x, size.y) ? 2 : (size.y >= size.x ? 1 : 0);
  return {axis, along[axis] < 0.0 ? -1 : 1, {}};
}

std::vector<glm::dvec3> rimOf(const Ellipse& ellipse) {
  std::vector<glm::dvec3> rim(Contour::kRays);
  for (size_t ray = 0; ray < rim.size(); ++ray) {
    rim[ray] =
        ellipse.centre + glm::dmat2x3(ellipse.major, ellipse.minor) * Contour::direction(ray);
  }
  return rim;
}

/// Round the tip's rim, in the section that is nearest to it. Large profiles get large pixels.
SectionFrame frameRound(const Grid& grid, const TraceTip& tip) {
  constexpr double kMostPixelsOfRadius = 64.0;
  const glm::dvec3 middle = meanOf(tip.rimRas);
  double reachMm = 0.0;
  for (const glm::dvec3& point : tip.rimRas)
    reachMm = std::max(reachMm, glm::distance(point, middle));
  const double pixelMm = std::max(finestInSection(grid, tip.axis), reachMm / kMostPixelsOfRadius);
  glm::dvec3 index = transformPoint(glm::inverse(grid.rasFromIndex), middle);
  index[tip.axis] = std::round(index[tip.axis]);
  const glm::dvec3 right = glm::normalize(glm::dvec3(grid.rasFromIndex[(tip.axis + 1) % 3]));
  const glm::dvec3 up =
      glm::cross(sectionNormal(grid, tip.axis), right) * static_cast<double>(tip.direction);
  const double half = std::ceil(2.2 * reachMm / pixelMm) + 8.0;
  return {transformPoint(grid.rasFromIndex, index) - half * pixelMm * (right + up),
          {pixelMm * right, pixelMm * up},
          (2 * static_cast<int>(half)) + 1};
}

/// Smoothed, with membranes dark, and NaN outside the volume.
Raster<float> readSection(const Tracer& tracer, const SectionFrame& frame, int axis,
                          Progress& progress) {
  const glm::dmat4 indexFromRas = glm::inverse(tracer.header.grid.rasFromIndex);
  const auto indexOf = [&](int x, int y) {
    return transformPoint(indexFromRas, frame.rasOf({x, y}));
  };
  Box box = kEmptyBox;
  for (const int x : {0, frame.pixels}) {
    for (const int y : {0, frame.pixels}) box = merged(box, {indexOf(x, y), indexOf(x, y)});
  }
  box = {glm::floor(box.low), glm::ceil(box.high)};
  box.low[axis] = box.high[axis] = std::round(indexOf(0, 0)[axis]);
  const glm::dvec3 size(tracer.voxels.size);
  const glm::ivec3 low(glm::clamp(box.low, glm::dvec3(0.0), size - 1.0));
  const VoxelBox held{low, glm::ivec3(glm::clamp(box.high, glm::dvec3(0.0), size - 1.0)) - low + 1};
  Raster<float> voxels;
  voxels.grid = {held.size};
  voxels.values = valuesOf(tracer.voxels.read(held, progress), tracer.header, glm::vec2(0.0F));

  const kernels::Filter blur{.flat = true, .radius = 3, .sigma = 1.3F};
  const int side = frame.pixels + (2 * blur.radius);
  kernels::Block block{{side, side, 1}, {}};
  forEachIndex(
      {-blur.radius, -blur.radius, 0}, {side - blur.radius - 1, side - blur.radius - 1, 0},
      [&](const glm::ivec3& pixel) {
        const double value = trilinear(voxels, indexOf(pixel.x, pixel.y) - glm::dvec3(held.low));
        block.values.push_back(static_cast<float>(tracer.brightMembranes ? -value : value));
      });
  Raster<float> section;
  section.grid = {{frame.pixels, frame.pixels, 1}};
  section.values = kernels::filterOnCpu(blur, std::move(block)).values;
  forEachIndex(glm::ivec3(0), section.grid.size - 1, [&](const glm::ivec3& pixel) {
    const glm::dvec3 index = indexOf(pixel.x, pixel.y);
    if (index != glm::clamp(index, glm::dvec3(-0.5), size - 0.5)) section[pixel] = NAN;
  });
  return section;
}

enum class Guess : uint8_t { Point, Drawn, LastSection };

TraceStep settle(const Tracer& tracer, TraceTip tip, Guess guess, Progress& progress) {
  constexpr double kLeastStrength = 0.33;
  const Grid& grid = tracer.header.grid;
  const glm::dvec3 middle = transformPoint(glm::inverse(grid.rasFromIndex), meanOf(tip.rimRas));
  if (middle != glm::clamp(middle, glm::dvec3(-0.5), glm::dvec3(grid.size) - 0.501))
    return TraceEnd::VolumeEnds;
  const SectionFrame frame = frameRound(grid, tip);
  const std::optional<Contour> drawn = contourOf(frame.pixelsOf(tip.rimRas));
  // No process is that wide, and its section might not fit memory.
  constexpr double kMostVoxelsAcross = 8192.0;
  const double across =
      frame.pixels * glm::length(frame.rasPerPixel[0]) / finestInSection(grid, tip.axis);
  if (!drawn || across > kMostVoxelsAcross) return TraceEnd::MembraneLost;
  const Raster<float> section = readSection(tracer, frame, tip.axis, progress);
  Raster<float> membranes = membraneness(section, *drawn, guess != Guess::Point);
  const double thickness =
      std::min(grid.spacingMm()[tip.axis] / glm::length(frame.rasPerPixel[0]), drawn->radius());
  Contour found = guess == Guess::LastSection
                      ? followMembrane(section, membranes, *drawn, thickness)
                      : findMembrane(membranes, *drawn, guess == Guess::Point ? 0.0 : 1.0);
  // From its true middle more of it can be seen, and its ellipse leads past organelles by the rim.
  for (int round = 0; round < 2 && guess != Guess::LastSection; ++round) {
    const std::optional<PlaneEllipse> rough = ellipseOf(found.points());
    if (!rough) break;
    const Contour again = contourOf(*rough);
    membranes = membraneness(section, again, true);
    found = findMembrane(membranes, again, 1.0);
  }

  const std::vector<glm::dvec2> rim = found.points();
  const std::optional<PlaneEllipse> ellipse = ellipseOf(rim);
  const double strength = strengthOf(section, membranes, found);
  const double growth = found.radius() / drawn->radius();
  if (!ellipse || strength < (tip.doubtful ? 1.0 : 0.6) * kLeastStrength ||
      (guess == Guess::LastSection && std::abs(std::log2(growth)) > 1.0))
    return TraceEnd::MembraneLost;
  tip.ellipse = {frame.rasOf(ellipse->centre), frame.rasPerPixel * ellipse->major,
                 frame.rasPerPixel * ellipse->minor};
  tip.doubtful = strength < kLeastStrength;
  tip.merit = meritOf(section, membranes, found);
  tip.rimRas.clear();
  for (const glm::dvec2& point : rim) tip.rimRas.push_back(frame.rasOf(point));
  return tip;
}

}  // namespace

TraceStep Tracer::start(std::span<const glm::dvec3> outlineRas, const glm::dvec3& forwardRas,
                        Progress& progress) const {
  TraceTip tip = tipAcross(header.grid, forwardRas);
  tip.rimRas.assign(outlineRas.begin(), outlineRas.end());
  const SectionFrame frame = frameRound(header.grid, tip);
  const std::optional<Contour> drawn = contourOf(frame.pixelsOf(outlineRas));
  if (drawn && drawn->radius() >= 2.0) return settle(*this, tip, Guess::Drawn, progress);
  // A point does not tell the size. A vesicle beside it may be as dark as a membrane, but is small.
  const auto worth = [](const TraceStep& step) {
    const auto* found = std::get_if<TraceTip>(&step);
    return found != nullptr ? found->merit + (0.06 * std::log2(found->ellipse.radius()))
                            : -HUGE_VAL;
  };
  const glm::dmat2x3 voxel = finestInSection(header.grid, tip.axis) /
                             glm::length(frame.rasPerPixel[0]) * frame.rasPerPixel;
  std::vector<TraceStep> tries;
  for (const double reach : {16.0, 32.0, 56.0, 96.0, 160.0}) {
    tip.rimRas = rimOf({meanOf(outlineRas), reach * voxel[0], reach * voxel[1]});
    tries.push_back(settle(*this, tip, Guess::Point, progress));
    if (reach > 16.0) tries.push_back(settle(*this, tip, Guess::Drawn, progress));
  }
  return std::ranges::max(tries, {}, worth);
}

TraceTip Tracer::tipAt(const Ellipse& ellipse) const {
  TraceTip tip = tipAcross(header.grid, ellipse.normal());
  tip.rimRas = rimOf(ellipse);
  tip.ellipse = ellipse;
  return tip;
}

TraceStep Tracer::advance(const TraceTip& tip, bool backwards, Progress& progress) const {
  const glm::dvec3 step = glm::dvec3(header.grid.rasFromIndex[tip.axis]) *
                          (backwards ? -1.0 : 1.0) * static_cast<double>(tip.direction);
  TraceTip next = tip;
  // Sections are not aligned so well that all of the last shift can be the process's own.
  for (glm::dvec3& point : next.rimRas) point += step + 0.5 * tip.driftRas;
  TraceStep result = settle(*this, next, Guess::LastSection, progress);
  if (auto* found = std::get_if<TraceTip>(&result)) {
    found->driftRas =
        glm::mix(tip.driftRas, found->ellipse.centre - tip.ellipse.centre - step, 0.4);
  }
  return result;
}

size_t nearestSection(const Trace& trace, const glm::dvec3& ras) {
  const auto distance = [&](const Ellipse& section) {
    return (100.0 * std::abs(glm::dot(ras - section.centre, section.normal()))) +
           glm::distance(ras, section.centre);
  };
  return std::ranges::min_element(trace.sections, {}, distance) - trace.sections.begin();
}

bool correctTrace(Trace& trace, const Ellipse& corrected) {
  std::vector<Ellipse>& sections = trace.sections;
  const size_t nearest = nearestSection(trace, corrected.centre);
  const double ahead =
      glm::dot(corrected.centre - sections[nearest].centre, sections[nearest].normal());
  const size_t replaced = std::abs(ahead) <= trace.halfThicknessMm(nearest) ? 1 : 0;
  const bool backwards =
      nearest < trace.seed || (nearest == trace.seed && replaced == 0 && ahead < 0.0);
  if (backwards) {
    const size_t dropped = nearest + replaced;
    sections.erase(sections.begin(), sections.begin() + static_cast<std::ptrdiff_t>(dropped));
    sections.insert(sections.begin(), corrected);
    trace.seed = trace.seed + 1 - dropped;
  } else {
    sections.resize(nearest + 1 - replaced);
    sections.push_back(corrected);
  }
  return backwards;
}

}  // namespace vergence
