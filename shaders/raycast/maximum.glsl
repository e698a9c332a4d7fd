// The two rays of Díaz and Vázquez, "Depth-Enhanced Maximum Intensity Projection", section 3.1: one
// finds the maximum, the other the first point of the same material. SEARCH supplies both:
//
//   maximumAlong  the greatest level, within kBlack..1. Its `notBefore` marks the last jump by more
//                 than the tolerance: nothing earlier can be of the same material.
//   firstAlong    the `t` at which the level first reaches a threshold, searching from there.
#include SEARCH

struct Maximum {
  float level;      // 0 if the ray meets nothing in the window
  float threshold;  // where the same material begins
  float notBefore;
};

// So that a plateau is one material even with no tolerance, however its samples were rounded.
const float kLeastTolerance = 5e-4;

Maximum findMaximum(Ray ray, float tolerance) {
  tolerance = max(tolerance, kLeastTolerance);
  float notBefore;
  float best = maximumAlong(ray, tolerance, notBefore);
  // Black is no material, however near a faint maximum is to it.
  return Maximum(best > kBlack ? best : 0.0, max(best - tolerance, kBlack), notBefore);
}

float findFirst(Ray ray, Maximum maximum) {
  gStrongest.x = firstAlong(ray, maximum.threshold, maximum.notBefore);
  return gStrongest.x;
}
