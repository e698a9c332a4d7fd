#include "common/lighting.glsl"
#include "common/srgb.glsl"
#include "tree/colour.glsl"

vec3 litSurface(vec3 colour, vec3 position, vec3 normal) {
  float depth = cueDepth(position);
  float facing = abs(dot(normal, normalize(uHead - position)));
  return fogged(srgbFromLinear(headlit(linearFromSrgb(tinted(colour, depth)), facing)), depth);
}
