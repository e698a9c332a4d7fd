// A lumen's wall from its voxels, lit as its surface is.
#include "common/wet_tissue.glsl"
#include "raycast/first_hit.glsl"

vec3 composite(Ray ray, vec3 behind) {
  float t;
  if (!firstHit(ray, t)) return behind;
  vec3 fromLight = positionAt(ray, t) - uLightMm;
  float light = lightAt(fromLight);
  return wetTissue(kMucosa * light, light, fromLight, slopePerVoxel(indexAt(ray, t)) * uIndexFromRas);
}
