// Local MIP, after Sato et al.: the first local maximum above the threshold, or the greatest level
// if none reaches it.
#include "raycast/projection.glsl"
#include SKIPPING

uniform float uThreshold;

vec3 composite(Ray ray, vec3 behind) {
  float threshold = max(uThreshold, kBlack);
  float best = kBlack;
  float n = 0.0;
  Samples samples = beginSamples(ray, 0.0, 0.0);
  while (best <= threshold && nextBatch(ray, samples, best)) {
    while (best <= threshold && samples.wanted != 0u) {
      n = take(samples);
      best = max(best, sampleLevel(ray, n));
      noteShown(sampleT(ray, n), best);
    }
  }
  // Climb until the level falls. A shelf on the way up is not a maximum.
  bool climbing = best > threshold;
  while (climbing && best < 1.0 && ++n < samples.end) {
    float level = sampleLevel(ray, n);
    climbing = level > best - kBlack;
    best = max(best, level);
  }
  return projectOver(vec3(best), behind);
}
