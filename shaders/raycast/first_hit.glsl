// Finds where a ray first crosses level 0.5, from whichever side it starts on.
#include "raycast/depth.glsl"
#include SKIPPING

const float kSurface = 0.5;

// False if it never does.
bool firstHit(Ray ray, out float t) {
  bool startsAbove = sampleLevel(ray, 0.0) > kSurface;
  bool crossed = false;
  float n = 0.0;
  Samples samples = beginSamples(ray, 1.0, 0.0);
  while (!crossed && nextBatch(ray, samples, startsAbove ? -kFar : kSurface - kBlack)) {
    while (!crossed && samples.wanted != 0u) {
      n = take(samples);
      crossed = (sampleLevel(ray, n) > kSurface) != startsAbove;
    }
  }
  vec2 between = vec2(sampleT(ray, n - 1.0), sampleT(ray, n));
  for (int i = 0; i < 7 && crossed; ++i) {
    float middle = 0.5 * (between.x + between.y);
    bool beyond = (levelAt(indexAt(ray, middle)) > kSurface) != startsAbove;
    between = beyond ? vec2(between.x, middle) : vec2(middle, between.y);
  }
  t = 0.5 * (between.x + between.y);
  if (crossed) noteOpaque(t);
  return crossed;
}
