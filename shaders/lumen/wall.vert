#include "common/wet_tissue.glsl"

layout(location = 0) in vec3 aRas;
layout(location = 1) in vec4 aNormal;  // w is 1 if it lay under fluid

uniform mat4 uClipFromOffset;
uniform vec3 uEyeRas;
uniform float uTint;

out vec4 vFromLight;  // w is the light's brightness
out vec4 vNormal;     // w is the tint

#if CELLS
layout(location = 2) in float aCell;
out float vCell;
#endif

#if PAINT
layout(binding = 0) uniform usamplerBuffer uSeen;
uniform bool uInside;
out float vMissed;
#endif

void main() {
  vec3 offset = aRas - uEyeRas;
  gl_Position = uClipFromOffset * vec4(offset, 1.0);
  vFromLight = vec4(offset - uLightMm, lightAt(offset - uLightMm));
  vNormal = vec4(aNormal.xyz, uTint * aNormal.w);
#if CELLS
  vCell = aCell;
#endif
#if PAINT
  // From inside, what is first seen painted stays so, or the paint would vanish under the gaze.
  uint seen = texelFetch(uSeen, gl_VertexID).r;
  vMissed = float(seen == 0u || (uInside && seen == 2u));
#endif
}
