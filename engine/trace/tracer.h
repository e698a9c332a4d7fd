// Follows a process through a volume's sections. Any of it may run on any thread.
#pragma once

#include "engine/data/large/voxel_source.h"
#include "engine/trace/trace.h"

namespace vergence {

/// The end of a trace that is growing.
struct TraceTip {
  int axis = 2;       ///< Of the grid; the sections lie across it.
  int direction = 1;  ///< Along that axis, in which the trace's order runs.
  std::vector<glm::dvec3> rimRas;
  Ellipse ellipse{};
  glm::dvec3 driftRas{0.0};  ///< Within the sections, from one to the next.
  double merit = 0.0;        ///< As `meritOf`.
  bool doubtful = false;     ///< Its membrane was faint. One such section is bridged, but not two.
};

enum class TraceEnd : uint8_t { VolumeEnds, MembraneLost };
using TraceStep = std::variant<TraceTip, TraceEnd>;

struct Tracer {
  VoxelSource voxels;
  Volume header;
  bool brightMembranes = false;

  /// From an outline that was drawn roughly, or from one point inside. It is taken into the section
  /// that lies most nearly across `forwardRas`, which is the way that the trace's order will run.
  TraceStep start(std::span<const glm::dvec3> outlineRas, const glm::dvec3& forwardRas,
                  Progress& progress) const;
  TraceTip tipAt(const Ellipse& ellipse) const;
  /// Into the next section, or the one before.
  TraceStep advance(const TraceTip& tip, bool backwards, Progress& progress) const;
};

/// Puts a corrected section into a trace, and drops all that had been followed from the one that it
/// replaces. Returns whether that was the part before the seed.
bool correctTrace(Trace& trace, const Ellipse& corrected);
/// The one that lies nearest to a point, first by its section and then within that.
size_t nearestSection(const Trace& trace, const glm::dvec3& ras);

}  // namespace vergence
