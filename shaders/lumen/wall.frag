#include "common/wet_tissue.glsl"

in vec4 vFromLight;
in vec4 vNormal;
out vec4 oColour;

#if CELLS
in float vCell;
#endif
#if PAINT
in float vMissed;
#endif

const vec3 kUncovered = vec3(0.93, 0.72, 0.48);
const vec3 kMissed = vec3(0.30, 0.68, 1.0);

void main() {
  vec3 colour = mix(kMucosa, kUncovered, clamp(vNormal.w, 0.0, 1.0));
#if CELLS
  // Only the triangles that join two cells have corners of both; they make the portal's line.
  bool onPortal = fwidth(vCell) > 1e-3;
  colour = onPortal ? vec3(1.5) : 0.7 + 0.25 * cos(2.4 * round(vCell) + vec3(0.0, 2.1, 4.2));
#endif
#if PAINT
  colour = mix(colour, kMissed, smoothstep(0.3, 0.7, vMissed));
#endif
  oColour = vec4(wetTissue(colour * vFromLight.w, vFromLight.w, vFromLight.xyz, vNormal.xyz), 0.0);
}
