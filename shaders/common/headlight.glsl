// A light at the viewer's head, or at an endoscope's tip. Its brightness is sRGB-encoded.

uniform vec3 uLightMm;
uniform vec3 uLightForward;
uniform float uLightReachMm;
uniform float uVignette;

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
