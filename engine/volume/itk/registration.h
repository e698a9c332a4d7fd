#pragma once

#include "engine/core/job.h"
#include "engine/data/volume.h"

namespace vergence {

struct Registration {
  Similarity fixedFromMoving;  ///< Between the two files' RAS millimetres.
  double information = 0.0;    ///< Mutual, in nats, where they overlap.
  double overlap = 0.0;        ///< The share of the fixed scan that the moving one covers.

  /// Two scans of one head have 0.5 or so.
  bool doubtful() const { return information < 0.15; }
};

/// Rigid registration by Mattes's mutual information, coarse to fine. It starts from `start` and
/// from where the centres of mass meet, and goes on with the better. The same input gives the same
/// result. Throws an Error about `name` if there is nothing to align.
Registration registerRigidly(const Volume& fixed, const Volume& moving, const Similarity& start,
                             std::string_view name, Progress& progress);

}  // namespace vergence
