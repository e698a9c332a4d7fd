#include "tree/filter.glsl"

noperspective in vec4 vEdges;
flat in vec4 vColourAndGain;
flat in float vCrowding;
layout(location = 0) out vec4 oColour;
layout(location = 1) out vec4 oDepth;

void main() {
  vec4 below = tentBelow(vEdges);
  float along = below.x - below.y;
  float across = below.z - below.w;
  // Blending takes layers to overlap at random, which the segments of one vessel do not. The divisor
  // makes up for it: together they cover `across`, however short each is.
  float opticalDepth = vColourAndGain.a * along * across / (1.0 - vCrowding * across);
  oColour = vec4(vColourAndGain.rgb, 1.0) * (1.0 - exp(-opticalDepth));
  oDepth = vec4(gl_FragCoord.z);
}
