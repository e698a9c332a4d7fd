// Depth-shaded MIP, after Heidrich, McCool and Stevens: levels are dimmed before they compete.
#include "raycast/depth.glsl"
#include "raycast/projection.glsl"
#include SKIPPING

uniform float uDimming;

vec3 composite(Ray ray, vec3 behind) {
  float best = kBlack;
  Samples samples = beginSamples(ray, 0.0, 0.0);
  leadWithBrightest(samples);
  while (nextBatch(ray, samples, best)) {
    while (samples.wanted != 0u) {
      float n = take(samples);
      float weight = 1.0 - uDimming * exactDepth(positionAt(ray, sampleT(ray, n)));
      best = max(best, weight * min(sampleLevel(ray, n), 1.0));
      noteShown(sampleT(ray, n), best);
    }
  }
  return projectOver(vec3(best), behind);
}
