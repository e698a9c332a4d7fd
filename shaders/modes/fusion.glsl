// Several scans and their labels in one pass: emission and absorption, with surfaces among them.
#include "common/headlight.glsl"
#include "fusion/matter.glsl"
#include "raycast/accumulation.glsl"

uniform vec4 uSurfaceColours[SCANS];
uniform int uElectrodeScans;

// An electrode clears what lies before it unless that is as opaque as this (section 3.4.2).
const float kHidesElectrodes = 0.9995;
const bool kHasSurfaces = (SOLIDS | SURFACES | OBJECT_SURFACES) != 0;

struct Surface {
  float t;
  bool cut;  // by a plane or the peel, so it has no slope of its own
  vec4 colour;
  int scan;  // whose gradient is its normal, or -1 for that of the labels
  bool electrode;
};

// Bisects the step before `t`, in which the ray has entered `body`. With none, it does nothing.
Surface surfaceBefore(Ray ray, float t, int body) {
  vec2 between = vec2(max(t - stepMmAt(ray, t), 0.0), t);
  bool cut = between.x == 0.0;
  for (int i = 0; i < (body != 0 ? 6 : 0); ++i) {
    float middle = 0.5 * (between.x + between.y);
    Place place = placeAt(positionAt(ray, middle));
    bool inside = bodyAt(place) == body;
    between = inside ? vec2(between.x, middle) : vec2(middle, between.y);
    bool own = place.id == body - kFirstObjectBody;
    bool left =
        body < kFirstScanBody || !has(SKULL, body - kFirstScanBody) ? place.left.x : place.left.y;
    if (!inside) cut = !left || (own && place.drawing == kHidden);
  }
  Object object = objectOf(clamp(body - kFirstObjectBody, 0, 255));
  bool hasLevel = drawingOf(object) == kIsosurface || (BOUNDARY == 2 && object.level > kNoLevel);
  Surface surface =
      Surface(between.y, cut, object.colour, hasLevel ? scanOf(object) : -1, isElectrode(object));
  EACH_SCAN(if (has(SURFACES, scan) && body == kFirstScanBody + scan) {
    surface = Surface(between.y, cut, uSurfaceColours[scan], scan, has(uElectrodeScans, scan));
  })
  return surface;
}

vec3 gradientOf(int which, vec3 mm) {
  const int kLit = SHADED | OF_OBJECTS | SURFACES | OBJECT_SURFACES | SMOOTHING;
  vec3 gradient = vec3(0.0);
  EACH_SCAN(if (has(kLit, scan) && which == scan) gradient = gradientAt(scan, mm))
  return gradient;
}

float facingAt(vec3 mm, vec3 gradient) {
  vec3 toHead = uHeadMm - mm;
  return abs(dot(gradient, toHead)) / max(length(gradient) * length(toHead), 1e-20);
}

void accumulate(inout vec4 sum, Ray ray, float t, vec3 light, float opacity) {
  float brightness = lightAt(positionAt(ray, t) - uLightMm);
  float share = (1.0 - sum.a) * opacity;
  sum += share * vec4(light * brightness * brightness, 1.0);
  noteShown(t, share);
}

// A step that enters a body spends its one gradient on that, for its matter too.
void addSample(inout vec4 sum, Ray ray, float t, int entered, Matter matter) {
  Surface surface;
  if (kHasSurfaces) surface = surfaceBefore(ray, t, entered);
  bool hit = kHasSurfaces && entered != 0;
  vec3 mm = positionAt(ray, hit ? surface.t : t);
  vec3 gradient = gradientOf(hit ? surface.scan : matter.shadedBy, mm);
#if SOLIDS
  gradient += inwardsAt(mm, entered - kFirstObjectBody, hit && surface.scan < 0);
#endif
  float facing = facingAt(mm, gradient);
  if (hit) {
    if (surface.cut || gradient == vec3(0.0)) facing = 0.85;
    if (surface.electrode && sum.a < kHidesElectrodes) {
      sum = vec4(0.0);
      gStrongest = vec2(0.0);
    }
    // As with glass, a slanting look passes through more of it.
    float opacity = 1.0 - pow(max(1.0 - surface.colour.a, 1e-9), 1.0 / max(facing, 0.25));
    accumulate(sum, ray, surface.t, headlit(tinted(surface.colour.rgb), facing), opacity);
  }
  // Inside even tissue the gradient is noise, so shading fades out with it.
  float shading =
      uShading && matter.shadedBy >= 0 ? smoothstep(0.0, matter.flatBelow, length(gradient)) : 0.0;
  if (PEELED != 0 && !hit && uShading && matter.shadedBy >= 0 && !has(SKULL, matter.shadedBy)) {
    vec4 cut = cutSurfaceAt(mm);
    facing = mix(facing, facingAt(mm, cut.xyz), cut.w);
    shading = max(shading, cut.w);
  }
  matter.colour = tinted(matter.colour);
  accumulate(sum, ray, t, mix(matter.colour, headlit(matter.colour, facing), shading),
             1.0 - exp(-uDensity * matter.depth));
}

vec3 composite(Ray ray, vec3 behind) {
  vec2 spans[SCANS];
  EACH_SCAN(spans[scan] = min(spanIn(scan, ray.entryMm, ray.direction), ray.lengthMm))
  // An eye within a body looks out of it, where a plane through one shows its cut face.
  bool startsAtEye = ray.entryMm == uEyeMm;
  float phase = samplePhase();
  vec4 sum = vec4(0.0);
  float last = -1.0;
  int body = 0;
  Samples samples = beginSamples(ray, 0.0, phase);
  while (!mayStop(sum.a > kOpaque) && nextBatch(ray, samples, kBlack)) {
    while (!mayStop(sum.a > kOpaque) && samples.wanted != 0u) {
      float t = 0.0;
      int entered = 0;
      Matter matter = Matter(vec3(0.0), 0.0, -1, 1.0);
      // Rays that pass clear samples by together then shade together. The test comes first, as
      // Mesa 22's llvmpipe loses what a do-while loop leaves in the lanes that finish early.
      while (entered == 0 && matter.depth <= 0.0 && samples.wanted != 0u) {
        float n = take(samples);
        t = sampleT(ray, n + phase);
        Place place = placeAt(positionAt(ray, t));
        int before = n == last + 1.0 ? body : 0;  // There is no body in what was skipped.
        body = bodyAt(place);
        entered = body != before && !(n == 0.0 && startsAtEye) ? body : 0;
        last = n;
        matter = matterAt(place, vec2(tOfNumber(ray, n), tOfNumber(ray, n + 1.0)), spans);
      }
      addSample(sum, ray, t, entered, matter);
    }
  }
  return accumulatedOver(sum, behind);
}
