// Skull peeling (section 3.3 of Beyer's thesis). The search ends at the first stretch of tissue that
// is long enough to be brain: uBetweenBonesMm after bone, or uSkinToBoneMm after air.

uniform float uBoneHu;
uniform float uMetalHu;

const float kAirHu = -500.0;
// A bone is recognised by its core, but ends only where the soft tissue begins.
const float kAboveSoftTissueHu = 200.0;
// Metal blurs into a halo with the values of bone, but none as thick as this.
const float kHaloMm = 2.5;

vec2 findSkull(Ray ray) {
  vec2 skull = vec2(-1.0);
  float edgeHu = min(uBoneHu, kAboveSoftTissueHu);
  bool done = ray.entryMm == uEyeMm && sampleLevel(ray, 0.0) > kAirHu;  // from inside the head
  bool inBone = false;
  float boneFrom = 0.0;
  float endBefore = -1.0;
  float brainAt = uSkinToBoneMm;
  float last = -1.0;
  float lastHu = kAirHu;
  Samples samples = beginSamples(ray, 0.0, 0.0);
  while (!done && nextBatch(ray, samples, kAirHu)) {
    while (!done && samples.wanted != 0u) {
      float n = take(samples);
      float t = sampleT(ray, n);
      float hu = max(sampleLevel(ray, n), kAirHu);
      if (n != last + 1.0 || lastHu == kAirHu) {
        lastHu = kAirHu;
        inBone = false;
        brainAt = t + uSkinToBoneMm;
      }
      bool bone = hu > (inBone ? edgeHu : uBoneHu);
      if (hu > uMetalHu && skull.x >= 0.0) {
        if (inBone)
          skull.y = t - boneFrom < kHaloMm && endBefore >= 0.0 ? endBefore : t - 2.0 * kHaloMm;
        done = true;
      } else if (bone) {
        if (skull.x < 0.0) skull.x = max(t - uStepMm * (hu - uBoneHu) / (hu - lastHu), 0.0);
        if (!inBone) {
          boneFrom = t;
          endBefore = skull.y;
        }
        skull.y = t;
        brainAt = t + uBetweenBonesMm;
      } else if (inBone && hu > kAirHu) {
        skull.y = t - uStepMm * (edgeHu - hu) / (lastHu - hu);
      }
      done = done || (hu > kAirHu && t > brainAt);
      inBone = bone;
      last = n;
      lastHu = hu;
    }
  }
  return skull;
}
