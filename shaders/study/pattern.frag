// The screening patterns. They lie in the plane z = 0 of their own space, within -1..1, and are
// worked out in linear light so that a dot's middle is where it is meant to be.
#include "common/srgb.glsl"

in vec2 vPicture;
out vec4 oColour;

uniform mat4 uPatternFromEye;
uniform vec4 uTangents;
uniform int uPattern;  // dots, eyes or crosstalk
uniform int uSeed;
uniform float uSigma;
uniform float uShift;  // of the left patch
uniform float uSide;
uniform bool uIsOpenEye;
uniform float uSteps[7];

// Chris Wellons's lowbias32.
uint scrambled(uint bits) {
  bits = (bits ^ (bits >> 16)) * 0x7feb352du;
  bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
  return bits ^ (bits >> 16);
}

vec2 randomPair(uint bits) {
  bits = scrambled(bits);
  return vec2(bits & 0xffffu, bits >> 16) / 65536.0;
}

// The field is endless and starts anywhere, and its window never moves. So one eye alone sees no
// trace of the shift.
float dotsAt(vec2 point, uint field) {
  vec2 cells = point / (5.0 * uSigma) + randomPair(field);
  float light = 0.2;
  for (int i = 0; i < 9; ++i) {
    ivec2 cell = ivec2(floor(cells)) + ivec2(i % 3, i / 3) - 1;
    uint bits = scrambled(scrambled(field + uint(cell.x)) + uint(cell.y));
    vec2 sigmas = 5.0 * (cells - vec2(cell) - randomPair(bits));
    light += ((bits & 1u) == 0u ? 0.16 : -0.16) * exp(-0.5 * dot(sigmas, sigmas));
  }
  return light;
}

bool within(vec2 point, vec2 centre, vec2 halfSize) {
  return all(lessThan(abs(point - centre), halfSize));
}

void main() {
  vec3 eye = uPatternFromEye[3].xyz;
  vec3 direction = mat3(uPatternFromEye) * vec3(mix(uTangents.xy, uTangents.zw, vPicture), -1.0);
  vec2 point = eye.xy - direction.xy * (eye.z / direction.z);
  if (direction.z * eye.z >= 0.0 || !within(point, vec2(0.0), vec2(1.0, 0.6))) discard;
  float side = point.x < 0.0 ? -1.0 : 1.0;
  float light = 0.0;
  if (uPattern == 0) {
    vec2 inside = vec2(0.44, 0.5) - abs(point - vec2(0.46 * side, 0.0));
    float field = dotsAt(point + vec2(side * uShift, 0.0), scrambled(uint(uSeed) + uint(side + 1.0)));
    light = mix(0.2, field, smoothstep(0.0, 0.06, min(inside.x, inside.y)));
  } else if (uPattern == 1) {
    if (within(point, vec2(0.5 * side, 0.0), vec2(0.25)))
      light = (side == uSide) == uIsOpenEye ? 0.8 : 0.03;
  } else {
    // The bar is black for the open eye, so all that it shows there has leaked from the other.
    int square = clamp(int(3.5 * (point.x + 1.0)), 0, 6);
    if (!uIsOpenEye && within(point, vec2(0.0, 0.14), vec2(1.0, 0.13))) light = 1.0;
    if (uIsOpenEye && within(point, vec2(float(square - 3) / 3.5, -0.14), vec2(0.13)))
      light = uSteps[square];
    if (within(point, vec2(float(square - 3) / 3.5, -0.34), vec2(0.1, 0.01))) light = 0.2;
  }
  oColour = vec4(srgbFromLinear(vec3(light)), 1.0);
}
