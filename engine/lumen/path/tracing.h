#pragma once

#include "engine/lumen/centerline.h"
#include "engine/lumen/find/field.h"

namespace vergence {

/// A connected part of what looked like lumen.
struct Piece {
  glm::dvec3 centreRas{0.0};
  double volumeMl = 0.0;
  bool used = false;
};

struct Traced {
  Anatomy anatomy = Anatomy::Colon;
  /// Largest first. The user knows them by their place in this list, from 1.
  std::vector<Piece> pieces;
  Centerline centerline;
};

/// Chooses the pieces that make up the lumen, makes the field solid in all others, and lays the
/// centerline. Throws an Error about `name` if there is nothing like a tube.
Traced trace(Candidates& candidates, const LumenOptions& options, std::string_view name,
             Progress& progress);

}  // namespace vergence
