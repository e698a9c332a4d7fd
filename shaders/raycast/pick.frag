// Casts the one ray along the eye's axis, and stores how far away it shows most.
#include "raycast/ray.glsl"
#include MODE

layout(binding = 0, std430) buffer Picks { float bDistancesMm[]; };
uniform int uPick;

out vec4 oColour;

void main() {
  Ray ray = makeRay(vec3(0.0, 0.0, -1.0), kFar);
  oColour = vec4(ray.lengthMm > 0.0 ? composite(ray, vec3(0.0)) : vec3(0.0), 1.0);
  bDistancesMm[uPick] = gStrongest.y > 0.0 ? distance(positionAt(ray, gStrongest.x), uEyeMm) : -1.0;
}
