// Opacity peeling (Rezk-Salama and Kolb, 2006), for when there is no CT. A layer ends at the first
// clear sample after it has become opaque. Bone is clear in MR, so the first layer is the scalp.
#include "fusion/tables.glsl"

uniform vec4 uTable;
uniform float uClearUpTo;
uniform float uSpacingMm;
uniform int uLayers;
uniform float uOpaque;
uniform float uClear;

// Marrow and dura are bright sheets within the skull. They go with the scalp if no thicker than this.
const float kSheetMm = 5.0;

vec2 findSkull(Ray ray) {
  float end = -1.0;
  float lastLayerEnd = 0.0;
  float from = -1.0;  // where the present layer began
  float gathered = 0.0;
  int layers = 0;
  float last = -1.0;
  bool done = ray.entryMm == uEyeMm && sampleLevel(ray, 0.0) > uClearUpTo;  // from inside the head
  Samples samples = beginSamples(ray, 0.0, 0.0);
  while (!done && nextBatch(ray, samples, uClearUpTo)) {
    while (!done && samples.wanted != 0u) {
      float n = take(samples);
      float t = sampleT(ray, n);
      float opacity = lookUp(uTable, sampleLevel(ray, n), 0.0).a;
      if (from >= 0.0 && (opacity < uClear || n != last + 1.0)) {
        float gap = sampleT(ray, last + 1.0);
        if (layers >= uLayers || gathered > uOpaque) end = gap;
        if (layers < uLayers && gathered > uOpaque) {
          lastLayerEnd = gap;
          gathered = 0.0;
          ++layers;
        }
        from = -1.0;
      }
      if (from < 0.0 && opacity >= uClear) from = t;
      if (from >= 0.0) {
        gathered += (1.0 - gathered) * (1.0 - pow(max(1.0 - opacity, 1e-6), uStepMm / uSpacingMm));
        bool pastSheets = t - from > kSheetMm || t - lastLayerEnd > uBetweenBonesMm;
        done = layers >= uLayers ? pastSheets : t - from > uSkinToBoneMm;
      }
      last = n;
    }
  }
  // A layer after which all was skipped has ended too.
  bool open = !done && from >= 0.0 && last + 1.0 < samples.end;
  return vec2(open && (layers >= uLayers || gathered > uOpaque) ? sampleT(ray, last + 1.0) : end);
}
