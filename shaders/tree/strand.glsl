// Reads vtree::Strand.
#include "tree/eye.glsl"

layout(binding = 0) uniform usamplerBuffer uStrands;
uniform vec3 uEyeCoarse;  // the eye in RAS, as the sum of two floats
uniform vec3 uEyeFine;
uniform mat3 uEyeFromRas;

const uint kSideBranch = 1u, kTip = 2u, kTuft = 4u, kMarked = 8u;

struct Strand {
  vec4 start;
  vec4 end;
  float memberLength;
  int node;
  float order;
  uint traits;
  float alignment;
  float spread;  // in doublings
  float value;
};

// Near the eye the first subtraction is exact, so nothing jitters however far one zooms in.
vec4 ballFromEye(uvec4 bits) {
  vec4 ball = uintBitsToFloat(bits);
  precise vec3 offset = (ball.xyz - uEyeCoarse) - uEyeFine;
  return vec4(uEyeFromRas * offset, ball.w);
}

Strand strandAt(int index) {
  uvec4 rest = texelFetch(uStrands, 3 * index + 2);
  vec4 bytes = vec4((uvec4(rest.z) >> uvec4(0, 8, 16, 24)) & 255u);
  return Strand(ballFromEye(texelFetch(uStrands, 3 * index)),
                ballFromEye(texelFetch(uStrands, 3 * index + 1)), uintBitsToFloat(rest.x),
                int(rest.y), bytes.x / 8.0, (rest.z >> 8) & 255u, bytes.z / 170.0 - 0.5,
                bytes.w / 32.0, uintBitsToFloat(rest.w));
}

bool has(Strand strand, uint trait) { return (strand.traits & trait) != 0u; }
