// A moist wall under a light at the viewer's head. It has no texture: all that shows is its shape.
// Most of a wall's triangles cover a pixel or two, so every operation here is paid for many times
// over. It therefore works on sRGB-encoded colour, with square roots for the encoding's curve.

uniform vec3 uLightMm;
uniform vec3 uLightForward;
uniform float uLightReachMm;
uniform float uVignette;

const vec3 kMucosa = vec3(0.96, 0.60, 0.52);

// The share of the light that the vignette takes away.
float dimmingAt(vec3 fromLight) {
  float ahead = dot(fromLight, uLightForward) * inversesqrt(max(dot(fromLight, fromLight), 1e-20));
  return uVignette * (1.0 - smoothstep(0.72, 0.92, ahead));
}

// How bright the light is at a point. It varies slowly, so a vertex shader may work it out.
float lightAt(vec3 fromLight) {
  float squared = dot(fromLight, fromLight) / (uLightReachMm * uLightReachMm);
  return (1.0 - dimmingAt(fromLight)) * inversesqrt(1.0 + squared);
}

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
