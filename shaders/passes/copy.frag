// Copies a picture, stretched to the viewport.
#include "common/srgb.glsl"

in vec2 vPicture;
out vec4 oColour;

layout(binding = 0) uniform sampler2D uPicture;
uniform bool uDecode;  // for a destination that holds linear light
layout(binding = 1) uniform sampler2D uDepth;

void main() {
#ifdef WITH_DEPTH
  gl_FragDepth = texelFetch(uDepth, ivec2(gl_FragCoord.xy), 0).r;
#endif
  vec3 colour = textureLod(uPicture, vPicture, 0.0).rgb;
  oColour = vec4(uDecode ? linearFromSrgb(colour) : colour, 1.0);
}
