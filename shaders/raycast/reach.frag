// Casts a small picture, and stores how far each ray had to go. What lies beyond needs no bricks.
#include "raycast/ray.glsl"
#include MODE

layout(binding = 0, std430) writeonly buffer Reaches { float bReachesMm[]; };
uniform int uFirstReach;
uniform int uSide;

in vec2 vPicture;
out vec4 oColour;

void main() {
  Ray ray = makeRay(directionThrough(vPicture), kFar);
  oColour = vec4(ray.lengthMm > 0.0 ? composite(ray, vec3(0.0)) : vec3(0.0), 1.0);
  float reachMm = ray.fromMm + (gLastNumber >= 0.0 ? sampleT(ray, gLastNumber + 2.0) : gLastT);
  bReachesMm[uFirstReach + int(gl_FragCoord.y) * uSide + int(gl_FragCoord.x)] =
      ray.lengthMm > 0.0 && !gWentThrough ? reachMm : kFar;
}
