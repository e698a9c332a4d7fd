// A beam holds the rays of one tile of the picture. It is cut into slabs by distance from the eye,
// and each slab has a grade in 0..255 that bounds its levels. Layer 0 of a tile names its brightest
// slab. Each further pair of layers holds 32 grades as eight planes of bits, so that a ray compares
// them all at once.
#include "raycast/field.glsl"

uniform int uTileShift;
uniform float uFirstSlabMm;
uniform float uSlabMm;

// Grades end just short of where a grey level rounds up.
const float kGradeMargin = 1e-4;

uint gradeOf(float level) {
  float grade = min(1.0 + ceil((level + kGradeMargin) * 255.0 - 0.5), 255.0);
  return uint(level > 0.5 * kBlack ? grade : 0.0);
}

int slabAt(float fromEyeMm) { return clamp(int((fromEyeMm - uFirstSlabMm) / uSlabMm), 0, MOST_SLABS - 1); }
