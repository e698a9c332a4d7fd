// A pixel's ray, cut to the volume and the clip planes. Positions named Mm are in RAS, measured
// from the volume's centre; `t` is millimetres from where the ray enters.

uniform vec4 uTangents;  // left, bottom, right, top
uniform ivec2 uOrigin;   // the picture's first pixel
uniform vec3 uEyeMm;
uniform mat3 uRasFromEye;
uniform mat3 uIndexFromRas;
uniform vec3 uCentreIndex;
uniform vec3 uHalfSizeIndex;
uniform vec4 uClipPlanes[MOST_CLIP_PLANES];
uniform int uClipPlaneCount;
uniform float uClipNearMm;

const float kFar = 1e30;

struct Ray {
  vec3 entryMm;
  vec3 direction;
  vec3 entryIndex;
  vec3 indexPerMm;  // never zero on any axis
  float fromMm;     // from the eye to where it enters
  float lengthMm;   // not positive if the ray misses
};

// The place on the ray that adds most to its pixel, and how much.
vec2 gStrongest = vec2(0.0);
// How much of what lies behind the ray is hidden.
float gCover = 0.0;

void noteShown(float t, float share) {
  if (share > gStrongest.y) gStrongest = vec2(t, share);
}

void noteOpaque(float t) {
  gStrongest = vec2(t, 1.0);
  gCover = 1.0;
}

vec3 directionThrough(vec2 picture) {
  return normalize(vec3(mix(uTangents.xy, uTangents.zw, picture), -1.0));
}

Ray makeRay(vec3 directionEye, float reachMm) {
  Ray ray;
  ray.direction = uRasFromEye * directionEye;
  vec3 slope = uIndexFromRas * ray.direction;
  ray.indexPerMm = mix(slope, vec3(1e-15), lessThan(abs(slope), vec3(1e-15)));

  vec3 toCentre = -(uIndexFromRas * uEyeMm);
  vec3 toFarSide = uHalfSizeIndex * sign(ray.indexPerMm);
  vec3 enters = (toCentre - toFarSide) / ray.indexPerMm;
  vec3 leaves = (toCentre + toFarSide) / ray.indexPerMm;
  float from = max(max(enters.x, enters.y), max(enters.z, uClipNearMm));
  float to = min(min(leaves.x, leaves.y), min(leaves.z, reachMm));

  for (int i = 0; i < uClipPlaneCount; ++i) {
    float outside = dot(uClipPlanes[i], vec4(uEyeMm, 1.0));
    float rate = dot(uClipPlanes[i].xyz, ray.direction);
    if (rate < 0.0) {
      from = max(from, -outside / rate);
    } else {
      to = min(to, -outside / max(rate, 1e-15));
    }
  }

  ray.entryMm = uEyeMm + from * ray.direction;
  ray.entryIndex = uCentreIndex + uIndexFromRas * ray.entryMm;
  ray.fromMm = from;
  ray.lengthMm = to - from;
  return ray;
}

vec3 indexAt(Ray ray, float t) { return ray.entryIndex + t * ray.indexPerMm; }

vec3 positionAt(Ray ray, float t) { return ray.entryMm + t * ray.direction; }
