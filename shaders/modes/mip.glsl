#define SHOWS_ONLY_THE_MAXIMUM
#include "raycast/maximum.glsl"
#include "raycast/projection.glsl"

vec3 composite(Ray ray, vec3 behind) {
  return projectOver(vec3(findMaximum(ray, 0.0).level), behind);
}
