// Samples in batches, one bit for each that is wanted. Neighbouring rays then sample in step,
// wherever their blocks begin and end, which keeps a GPU's lanes busy.
#include "raycast/samples.glsl"

const float kBatch = 31.0;

struct Samples {
  float phase;  // in 0..1: shifts every sample by this part of a step
  float end;    // one past the last number; the last sample lies on the ray's end
  float first;  // the number of the batch's bit 0
  uint wanted;
  float next;   // where the next batch begins
  Walk blocks;  // the block that holds `next`
};

Samples beginSamples(Ray ray, float first, float phase) {
  return Samples(phase, endNumber(ray, phase), first, 0u, first,
                 beginBlocks(ray, sampleT(ray, first + phase)));
}

void want(inout Samples samples, float from, float to) {
  samples.wanted |= (1u << uint(to - samples.first)) - (1u << uint(from - samples.first));
}

const int kTakenTogether = 1;

// The number of the batch's next sample. There must be one.
float take(inout Samples samples) {
  float number = samples.first + float(findLSB(samples.wanted));
  samples.wanted &= samples.wanted - 1u;
  gLastNumber = max(gLastNumber, number);
  return number;
}

#define Spans Walk

Spans beginSpans(Ray ray, float t) { return beginBlocks(ray, t); }

// Blocks are visited from front to back, whatever is asked for.
#define leadWithBrightest(samplesOrSpans)
#define isLead(samplesOrSpans) false
