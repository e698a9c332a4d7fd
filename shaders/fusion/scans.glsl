// Scans that each lie on a grid of their own. Their levels are their own values. FusionVariant has the
// sets of scans, such as SHADED.
#include "raycast/field.glsl"

uniform mat4 uIndexFromMm[SCANS];
uniform vec3 uLowIndex[SCANS];
uniform vec3 uHighIndex[SCANS];
uniform vec3 uGradientReach[SCANS];  // in voxels

vec3 indexIn(int scan, vec3 mm) { return (uIndexFromMm[scan] * vec4(mm, 1.0)).xyz; }

float valueAt(int scan, vec3 mm) { return levelAt(scan, indexIn(scan, mm)); }

// With a hair's breadth to spare, as a ray may start on the very face.
bool covers(int scan, vec3 mm) {
  vec3 index = indexIn(scan, mm);
  return index == clamp(index, uLowIndex[scan] - 1e-3, uHighIndex[scan] + 1e-3);
}

// In values per millimetre.
vec3 gradientAt(int scan, vec3 mm) {
  vec3 reach = max(uGradientReach[scan], has(BRICKED, scan) ? strideOf(scan) * step(2.0, strideOf(scan)) : vec3(0.0));
  return riseAcross(scan, indexIn(scan, mm), reach) / (2.0 * reach) * mat3(uIndexFromMm[scan]);
}

// Where a line enters and leaves the scan.
vec2 spanIn(int scan, vec3 fromMm, vec3 direction) {
  vec3 slope = mat3(uIndexFromMm[scan]) * direction;
  slope = mix(slope, vec3(1e-15), lessThan(abs(slope), vec3(1e-15)));
  vec3 low = (uLowIndex[scan] - indexIn(scan, fromMm)) / slope;
  vec3 high = (uHighIndex[scan] - indexIn(scan, fromMm)) / slope;
  vec3 enters = min(low, high);
  vec3 leaves = max(low, high);
  return vec2(max(max(enters.x, enters.y), enters.z), min(min(leaves.x, leaves.y), leaves.z));
}
