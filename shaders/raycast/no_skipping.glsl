// The slow path that skipping.glsl is checked against: every sample, and the whole ray.
#include "raycast/batches.glsl"

bool nextBatch(Ray ray, inout Samples samples, float floorLevel) {
  if (samples.next >= samples.end) return false;
  samples.first = samples.next;
  samples.next = min(samples.first + kBatch, samples.end);
  samples.wanted = 0u;
  want(samples, samples.first, samples.next);
  return true;
}

bool nextSpan(Ray ray, inout Walk blocks, float floorLevel, out vec2 span) {
  span = vec2(blocks.t, ray.lengthMm);
  blocks.t = ray.lengthMm;
  return span.x < span.y;
}

bool mayStop(bool settled) { return false; }
