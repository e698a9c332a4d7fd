// Passes over the blocks whose maximum does not exceed `floorLevel`.
#include "raycast/batches.glsl"

// False at the ray's end. A batch may be empty.
bool nextBatch(Ray ray, inout Samples samples, float floorLevel) {
  gWentThrough = gWentThrough || samples.next >= samples.end;
  if (samples.next >= samples.end) return false;
  samples.first = samples.next;
  samples.wanted = 0u;
  float limit = min(samples.first + kBatch, samples.end);
  do {
    bool matters = blockMaximum(samples.blocks.cube) > floorLevel;
    Walk beyond = samples.blocks;
    nextBlock(beyond, ray);
    float to = beyond.t < ray.lengthMm ? ceil(numberAt(ray, beyond.t) - samples.phase) : samples.end;
    to = max(to, samples.next);
    if (matters) want(samples, samples.next, min(to, limit));
    // A block that matters and does not fit is met again by the next batch.
    bool finished = !matters || to <= limit;
    if (finished) samples.blocks = beyond;
    samples.next = finished ? to : limit;
  } while (samples.next < limit);
  return true;
}

// For searches that need no samples: the next stretch of the ray that matters.
bool nextSpan(Ray ray, inout Walk blocks, float floorLevel, out vec2 span) {
  bool found;
  do {
    found = blocks.t < ray.lengthMm && blockMaximum(blocks.cube) > floorLevel;
    span.x = blocks.t;
    nextBlock(blocks, ray);
  } while (!found && blocks.t < ray.lengthMm);
  span.y = min(blocks.t, ray.lengthMm);
  gWentThrough = gWentThrough || !found;
  gLastT = max(gLastT, span.y);
  return found;
}

// Whether a ray may stop, now that nothing further on can matter.
bool mayStop(bool settled) { return settled; }
