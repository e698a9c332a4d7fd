// A strand's colour before it is lit, sRGB-encoded.
#include "tree/strand.glsl"

uniform vec3 uPlain;
uniform vec2 uShade;  // the most that is taken away, and the diameter at which that begins
uniform int uSource;  // ColourScale::Source
uniform int uScale;   // vtree::Scale
uniform vec2 uRange;
uniform vec3 uRamp[STOPS];
uniform vec3 uPalette[CATEGORIES];
uniform float uFog;
uniform float uChroma;
uniform vec2 uCueRange;

const vec3 kMarkColour = vec3(0.45, 1.0, 0.95);

float valueOf(Strand strand, float radius, float level) {
  if (uSource <= 1) return 2.0 * radius;
  if (uSource == 2) return strand.order;
  if (uSource == 3) return float(strand.traits >> 4) + 1.0;
  if (uSource == 4) return level;
  return level < 0.0 ? uintBitsToFloat(0x7FC00000u) : strand.value;
}

vec3 colourOf(float value) {
  // In a thicket the finest lie in the shade of all the others, or it would look like a flat patch.
  if (uSource == 0) return uPlain * (1.0 - uShade.x * clamp(log2(uShade.y / value) / 6.0, 0.0, 1.0));
  if (isnan(value) || isinf(value)) return vec3(0.45);
  if (uScale == 2) return uPalette[clamp(int(mod(round(value) + 0.5, CATEGORIES)), 0, CATEGORIES - 1)];
  float place = uScale == 1 ? log2(max(value, 1e-37)) : value;
  float stop = (STOPS - 1) * clamp((place - uRange.x + 1e-30) / (uRange.y - uRange.x + 2e-30), 0.0, 1.0);
  int below = min(int(stop), STOPS - 2);
  return mix(uRamp[below], uRamp[below + 1], stop - float(below));
}

float cueDepth(vec3 position) {
  return clamp((distance(position, uHead) - uCueRange.x) / (uCueRange.y - uCueRange.x), 0.0, 1.0);
}

// Pseudo-chromadepth, after Ropinski, Steinicke and Hinrichs.
vec3 tinted(vec3 colour, float depth) {
  return mix(colour, vec3(1.0 - depth, 0.12, depth) / max(depth, 1.0 - depth), uChroma);
}

vec3 fogged(vec3 lit, float depth) { return lit * (1.0 - uFog * depth); }
