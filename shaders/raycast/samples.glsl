// Samples are numbered from the ray's entry, so skipping leaves the remaining ones where they were.
// They are handed out in batches, one bit for each that is wanted. Neighbouring rays then sample in
// step, wherever their blocks begin and end, which keeps a GPU's lanes busy.
#include "raycast/field.glsl"
#include "raycast/walk.glsl"

uniform float uStepMm;

// How far a ray has looked, for reach.frag.
float gLastNumber = -1.0;
float gLastT = 0.0;
bool gWentThrough = false;

const float kBatch = 31.0;

struct Samples {
  float phase;  // in 0..1: shifts every sample by this part of a step
  float end;    // one past the last number; the last sample lies on the ray's end
  float first;  // the number of the batch's bit 0
  uint wanted;
  float next;   // where the next batch begins
  Walk blocks;  // the block that holds `next`
};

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

Samples beginSamples(Ray ray, float first, float phase) {
  return Samples(phase, ceil(numberAt(ray, ray.lengthMm) - phase) + 1.0, first, 0u, first,
                 beginBlocks(ray, sampleT(ray, first + phase)));
}

void want(inout Samples samples, float from, float to) {
  samples.wanted |= (1u << uint(to - samples.first)) - (1u << uint(from - samples.first));
}

// The number of the batch's next sample. There must be one.
float take(inout Samples samples) {
  float number = samples.first + float(findLSB(samples.wanted));
  samples.wanted &= samples.wanted - 1u;
  gLastNumber = max(gLastNumber, number);
  return number;
}
