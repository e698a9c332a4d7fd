// The first voxel above the window's low end, in a colour for its value. Voxels are visited one by
// one and never blended, since a value between two labels is some third label.
#include "common/lighting.glsl"
#include "common/srgb.glsl"
#include "raycast/depth.glsl"
#include SKIPPING

uniform float uValueAtLevelZero;  // one level is one unit of value here

// Steps of the golden ratio keep the hues of nearby numbers apart.
vec3 colourOfLabel(float label) {
  float hue = fract(0.618034 * mod(round(label), 4181.0) + 0.42);
  return 0.62 + 0.36 * cos(radians(360.0) * (hue - vec3(0.0, 1.0, 2.0) / 3.0));
}

// Points away from the labelled voxels nearby, which smooths the steps of their faces.
vec3 outwardAt(ivec3 voxel) {
  vec3 outward = vec3(0.0);
  for (int i = 0; i < 27; ++i) {
    ivec3 offset = ivec3(i % 3, i / 3 % 3, i / 9) - 1;
    for (int reach = 1; reach <= 2; ++reach) {
      if (voxelLevel(voxel + reach * offset) > kBlack) outward -= vec3(offset);
    }
  }
  return outward / strideOf(0) * uIndexFromRas;
}

vec3 composite(Ray ray, vec3 behind) {
  // So that whole numbers are the voxels' faces, not their centres.
  Ray shifted = onLattice(ray, vec3(-0.5), strideOf(0));
  float level = 0.0;
  Walk hit;
  vec2 span;
  Spans spans = beginSpans(ray, 0.0);
  while (level <= kBlack && nextSpan(ray, spans, kBlack, span)) {
    Walk voxels = beginWalk(shifted, 1.0, span.x);
    do {
      hit = voxels;
      level = voxelLevel(ivec3(hit.cube));
      advance(voxels, shifted, 1.0);
    } while (level <= kBlack && voxels.t < span.y);
  }
  if (level <= kBlack) return behind;

  noteOpaque(hit.t);
  vec3 outward = outwardAt(ivec3(hit.cube));
  vec3 toHead = normalize(uHeadMm - positionAt(ray, hit.t) - 1e-6 * ray.direction);
  // A cut face has no outside to go by, and is lit evenly.
  float facing = hit.t > 0.0 && outward != vec3(0.0) ? abs(dot(normalize(outward), toHead)) : 0.85;
  return srgbFromLinear(headlit(linearFromSrgb(colourOfLabel(uValueAtLevelZero + level)), facing));
}
