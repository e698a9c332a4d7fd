// The first surface at one value, opaque and shaded.
#include "common/headlight.glsl"
#include "common/lighting.glsl"
#include "common/srgb.glsl"
#include "raycast/first_hit.glsl"

const vec3 kIvory = vec3(0.86, 0.78, 0.62);

vec3 composite(Ray ray, vec3 behind) {
  float t;
  if (!firstHit(ray, t)) return behind;
  vec3 gradient = slopePerVoxel(indexAt(ray, t)) * uIndexFromRas;
  vec3 toHead = uHeadMm - positionAt(ray, t);
  float facing = abs(dot(gradient, toHead)) / max(length(gradient) * length(toHead), 1e-20);
  return srgbFromLinear(headlit(kIvory, facing)) * lightAt(positionAt(ray, t) - uLightMm);
}
