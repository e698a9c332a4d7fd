#include "engine/tree/haze.h"

#include <glm/gtc/constants.hpp>

#include <algorithm>

#include "engine/core/error.h"

namespace vergence {

namespace {

/// A damaged page merely hides nothing. It is reported if it is ever to be drawn.
std::vector<vtree::Strand> soundStrands(const vtree::File& file, uint32_t page) {
  try {
    return file.strands(page);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

Haze::Haze(const vtree::File& file)
    : box_(file.pages().front().box()), cells_(size_t{kSide} * kSide * kSide) {
  constexpr uint32_t kEnoughPages = 16;
  const glm::dvec3 size = box_.high - box_.low;
  cellMm_ = std::max({size.x, size.y, size.z, 1e-6}) / kSide;

  const std::span<const vtree::PlacedPage> pages = file.pages();
  glm::uvec2 level(0, 1);
  while (level.y - level.x < kEnoughPages && level.x < file.firstLeaf())
    level = {level.y, pages[level.y - 1].firstChild + pages[level.y - 1].children};
  for (uint32_t page = level.x; page < level.y; ++page) {
    for (const vtree::Strand& strand : soundStrands(file, page)) {
      const glm::dvec4 start = strand.start;
      const glm::dvec4 end = strand.end;
      const double span = glm::length(glm::dvec3(end - start));
      const double area = strand.isTuft() ? 2.0 * end.w * strand.length : (start.w + end.w) * span;
      const int steps = 1 + static_cast<int>(std::min(span / cellMm_, 2.0 * kSide));
      // Seen from a random side, a cylinder shows this much of its side's area.
      const double each = glm::quarter_pi<double>() * area / (steps * std::pow(cellMm_, 3));
      for (int step = 0; step < steps; ++step) {
        cells_[cellAt(glm::mix(start, end, (step + 0.5) / steps))] +=
            static_cast<float>(std::min(each, 1e30));
      }
    }
  }
}

size_t Haze::cellAt(const glm::dvec3& point) const {
  const glm::ivec3 cell(glm::clamp((point - box_.low) / cellMm_, 0.0, kSide - 1.0));
  return static_cast<size_t>(cell.x) + (kSide * (cell.y + (size_t{kSide} * cell.z)));
}

double Haze::transmittance(const glm::dvec3& from, const glm::dvec3& to,
                           std::span<const glm::dvec4> planes) const {
  glm::dvec2 within(0.0, 1.0);
  const auto keepInside = [&](double outsideAtFrom, double outsideAtTo) {
    const double crossing = outsideAtFrom / (outsideAtFrom - outsideAtTo);
    if (outsideAtFrom > 0.0) within.x = std::max(within.x, outsideAtTo > 0.0 ? 1.0 : crossing);
    if (outsideAtFrom <= 0.0 && outsideAtTo > 0.0) within.y = std::min(within.y, crossing);
  };
  for (int axis = 0; axis < 3; ++axis) {
    keepInside(box_.low[axis] - from[axis], box_.low[axis] - to[axis]);
    keepInside(from[axis] - box_.high[axis], to[axis] - box_.high[axis]);
  }
  for (const glm::dvec4& plane : planes)
    keepInside(glm::dot(plane, {from, 1.0}), glm::dot(plane, {to, 1.0}));
  if (within.x >= within.y) return 1.0;

  const double lengthMm = (within.y - within.x) * glm::distance(from, to);
  const int steps = 1 + static_cast<int>(std::min(lengthMm / cellMm_, 2.0 * kSide));
  double sum = 0.0;
  for (int step = 0; step < steps; ++step)
    sum += cells_[cellAt(glm::mix(from, to, glm::mix(within.x, within.y, (step + 0.5) / steps)))];
  return std::exp(-sum * lengthMm / steps);
}

}  // namespace vergence
