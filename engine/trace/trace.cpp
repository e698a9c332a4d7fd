#include "engine/trace/trace.h"

#include <algorithm>

namespace vergence {

double Trace::lengthMm() const {
  double length = 0.0;
  for (size_t i = 1; i < sections.size(); ++i)
    length += glm::distance(sections[i - 1].centre, sections[i].centre);
  return length;
}

double Trace::halfThicknessMm(size_t section) const {
  const size_t before = section - (section > 0 ? 1 : 0);
  const size_t after = std::min(section + 1, sections.size() - 1);
  if (before == after) return 0.1 * sections[section].radius();
  const glm::dvec3 way = sections[after].centre - sections[before].centre;
  const double half = 0.5 * std::abs(glm::dot(way, sections[section].normal())) /
                      static_cast<double>(after - before);
  return std::max(half, 1e-3 * sections[section].radius());
}

Traces tracesOn(const Grid& grid, Traces traces, const Grid& before) {
  if (grid == before) return traces;
  const glm::dmat4 map = grid.rasFromIndex * glm::inverse(before.rasFromIndex);
  const glm::dmat3 linear(map);
  const double handedness = glm::determinant(linear) < 0.0 ? -1.0 : 1.0;
  for (Trace& trace : traces) {
    for (Ellipse& one : trace.sections) {
      const glm::dvec3 a = linear * one.major;
      const glm::dvec3 b = handedness * (linear * one.minor);
      // Those are no longer at right angles, but these two are.
      const double angle = 0.5 * std::atan2(2.0 * glm::dot(a, b), glm::dot(a, a) - glm::dot(b, b));
      one = {transformPoint(map, one.centre), std::cos(angle) * a + std::sin(angle) * b,
             std::cos(angle) * b - std::sin(angle) * a};
    }
  }
  return traces;
}

Tree treeOfTraces(const Traces& traces, const Similarity& placement) {
  Tree tree;
  for (const Trace& trace : traces) {
    for (const Ellipse& section : trace.sections) {
      tree.parents.push_back(&section == trace.sections.data()
                                 ? Tree::kNoParent
                                 : static_cast<int32_t>(tree.radii.size()) - 1);
      tree.positions.emplace_back(placement * section.centre);
      tree.radii.push_back(static_cast<float>(section.radius()));
    }
  }
  return tree;
}

}  // namespace vergence
