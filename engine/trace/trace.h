#pragma once

#include "engine/data/tree.h"
#include "engine/data/volume.h"

namespace vergence {

/// Where a process crosses a section, in the scan's own RAS. The axes are from the centre to the
/// rim.
struct Ellipse {
  glm::dvec3 centre{0.0};
  glm::dvec3 major{1.0, 0.0, 0.0};
  glm::dvec3 minor{0.0, 1.0, 0.0};

  /// Towards the next section of its trace.
  glm::dvec3 normal() const { return glm::normalize(glm::cross(major, minor)); }
  /// That of the circle with its area.
  double radius() const { return std::sqrt(glm::length(major) * glm::length(minor)); }
  bool operator==(const Ellipse&) const = default;
};

struct Trace {
  std::vector<Ellipse> sections;  ///< In their order along it; at least one.
  size_t seed = 0;                ///< The one that was outlined first.

  double lengthMm() const;
  /// Half the way to its neighbours, along its normal.
  double halfThicknessMm(size_t section) const;
  bool operator==(const Trace&) const = default;
};

using Traces = std::vector<Trace>;

/// At the same voxels, of a scan that has been opened again with another spacing or frame.
Traces tracesOn(const Grid& grid, Traces traces, const Grid& before);

/// A root for each trace, and a node for each ellipse, where `placement` puts them.
Tree treeOfTraces(const Traces& traces, const Similarity& placement);

}  // namespace vergence
