#pragma once

#include <cstdint>

#include "engine/data/mesh.h"

namespace vergence {

enum class Shape : uint8_t {
  Ball,    ///< Radius 1, about the origin.
  Rod,     ///< Radius 1, from the origin to z = 1, with open ends.
  Square,  ///< Side 1, about the origin, facing +z.
  Ring,    ///< A flat band of outer radius 1, about the origin, facing +z.
  // The letters of the patient's directions, 1 high, about the origin, facing +z.
  LetterR,
  LetterL,
  LetterA,
  LetterP,
  LetterS,
  LetterI
};

inline constexpr size_t kShapeCount = static_cast<size_t>(Shape::LetterI) + 1;

Mesh meshOf(Shape shape);

}  // namespace vergence
