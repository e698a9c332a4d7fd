// Samples are numbered from the ray's entry, so skipping leaves the remaining ones where they were.
#include "raycast/field.glsl"
#include "raycast/walk.glsl"

uniform float uStepMm;

// How far a ray has looked, for reach.frag.
float gLastNumber = -1.0;
float gLastT = 0.0;
bool gWentThrough = false;

#if GROWING_STEPS
// Bricks are chosen to have voxels about as large as a pixel, so beyond some distance from the eye
// each step is this share of that distance.
uniform float uStepGrowth;

float evenStepsMm(Ray ray) { return max(uStepMm / uStepGrowth - ray.fromMm, 0.0); }

float tOfNumber(Ray ray, float number) {
  float even = evenStepsMm(ray);
  float t = number * uStepMm;
  return t <= even ? t : (ray.fromMm + even) * exp(uStepGrowth * (number - even / uStepMm)) - ray.fromMm;
}

float numberAt(Ray ray, float t) {
  float even = evenStepsMm(ray);
  return t <= even ? t / uStepMm : even / uStepMm + log((ray.fromMm + t) / (ray.fromMm + even)) / uStepGrowth;
}

float stepMmAt(Ray ray, float t) { return max(uStepMm, uStepGrowth * (ray.fromMm + t)); }
#else
float tOfNumber(Ray ray, float number) { return number * uStepMm; }
float numberAt(Ray ray, float t) { return t / uStepMm; }
float stepMmAt(Ray ray, float t) { return uStepMm; }
#endif

float sampleT(Ray ray, float number) { return min(tOfNumber(ray, number), ray.lengthMm); }

float sampleLevel(Ray ray, float number) { return levelAt(indexAt(ray, sampleT(ray, number))); }

// One past the last number. The last sample lies on the ray's end.
float endNumber(Ray ray, float phase) { return ceil(numberAt(ray, ray.lengthMm) - phase) + 1.0; }
