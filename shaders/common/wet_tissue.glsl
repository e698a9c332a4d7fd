// A moist wall under a light at the viewer's head. It has no texture: all that shows is its shape.
// Most of a wall's triangles cover a pixel or two, so every operation here is paid for many times
// over. It therefore works on sRGB-encoded colour, with square roots for the encoding's curve.
#include "common/headlight.glsl"

const vec3 kMucosa = vec3(0.96, 0.60, 0.52);

// `lit` is the wall's colour times `light`.
vec3 wetTissue(vec3 lit, float light, vec3 fromLight, vec3 normal) {
  float facing = abs(dot(fromLight, normal)) *
                 inversesqrt(max(dot(fromLight, fromLight) * dot(normal, normal), 1e-30));
  float glint = max(60.0 * facing - 59.0, 0.0);
  glint *= glint;
  // Light that comes back out of the tissue keeps slopes from going black, and reddens them.
  return lit * mix(vec3(0.42, 0.26, 0.24), vec3(1.0), facing * (1.5 - 0.5 * facing)) +
         0.3 * light * glint * glint;
}
