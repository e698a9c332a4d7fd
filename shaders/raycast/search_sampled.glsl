// Searches by trilinear samples at even steps. `notBefore` is a sample's number.
#include SKIPPING

float maximumAlong(Ray ray, float tolerance, out float notBefore) {
  float best = kBlack;
  notBefore = 0.0;
  Samples samples = beginSamples(ray, 0.0, 0.0);
  leadWithBrightest(samples);
  while (!mayStop(best >= 1.0) && nextBatch(ray, samples, best)) {
    if (samples.wanted == 0u) continue;
    do {
      for (int i = 0; i < kTakenTogether; ++i) {
        float n = take(samples);
        float level = min(sampleLevel(ray, n), 1.0);
        if (mayStop(level > best + tolerance) && !isLead(samples)) notBefore = n;
        best = max(best, level);
        noteShown(sampleT(ray, n), level);
      }
    } while (samples.wanted != 0u);
  }
  return best;
}

float firstAlong(Ray ray, float threshold, float notBefore) {
  float level = -kFar;
  float n = notBefore;
  Samples samples = beginSamples(ray, notBefore, 0.0);
  while (level < threshold && nextBatch(ray, samples, threshold - 1e-6)) {
    if (samples.wanted == 0u) continue;
    do {
      n = take(samples);
      level = sampleLevel(ray, n);
    } while (level < threshold && samples.wanted != 0u);
  }
  // Interpolating back to the crossing keeps the steps from showing as bands of depth.
  float before = max(n - 1.0, 0.0);
  float rise = max(level - sampleLevel(ray, before), 1e-20);
  return mix(sampleT(ray, n), sampleT(ray, before), clamp((level - threshold) / rise, 0.0, 1.0));
}
