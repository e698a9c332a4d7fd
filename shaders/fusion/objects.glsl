// Which object a point belongs to, and how that is drawn. With no labels, all is one that blends.
#include "fusion/scans.glsl"

// The values of ObjectDrawing, and then one for what is not drawn.
const int kSolid = 0;
const int kShaded = 1;
const int kUnshaded = 2;
const int kIsosurface = 3;
const int kBlend = 4;
const int kHidden = 7;

struct Object {
  vec4 colour;  // and opacity
  vec4 table;
  vec3 keptLow;
  float level;  // kNoLevel if it has none
  vec3 keptHigh;
  int bits;
};

const float kNoLevel = -1e30;

int drawingOf(Object object) { return object.bits & 7; }
bool isElectrode(Object object) { return (object.bits & 8) != 0; }
int scanOf(Object object) { return (object.bits >> 4) - 1; }

#if BOUNDARY < 0

int idAt(vec3 mm) { return 0; }
Object objectOf(int id) {
  return Object(vec4(1.0), vec4(0.0), vec3(0.0), kNoLevel, vec3(0.0), kBlend);
}

#else
#include "fusion/labels.glsl"

layout(binding = 0, std140) uniform Objects { Object uObjects[256]; };
uniform int uReachVoxels;

Object objectOf(int id) { return uObjects[id]; }

// Eq. 4.1, as far as one scan can tell. An object that has no level in this scan is taken to begin
// below all of its values: a sample goes to it only by falling short of its own object's level.
int reclassified(int scan, float value, int id, int adjacent) {
  float own = scanOf(uObjects[id]) == scan ? uObjects[id].level : kNoLevel;
  float other = scanOf(uObjects[adjacent]) == scan ? uObjects[adjacent].level : kNoLevel;
  return value > other && (other > own || value < own) ? adjacent : id;
}

// Looks both ways along the gradient for another object (section 4.5.5).
int smoothedIn(int scan, vec3 mm, int id) {
  float value = valueAt(scan, mm);
  vec3 uphill = mat3(uLabelsFromMm) * gradientAt(scan, mm);
  uphill *= inversesqrt(max(dot(uphill, uphill), 1e-30));
  vec3 index = labelIndexAt(mm);
  ivec2 adjacent = ivec2(id);
  for (int steps = uReachVoxels; steps > 0; --steps) {
    ivec2 met =
        ivec2(nearestId(index + float(steps) * uphill), nearestId(index - float(steps) * uphill));
    adjacent = mix(adjacent, met, notEqual(met, ivec2(id)));
  }
  // A sample that is too dark falls to what lies downhill; one that is bright enough rises.
  int smoothed = reclassified(scan, value, reclassified(scan, value, id, adjacent.y), adjacent.x);
  return covers(scan, mm) ? smoothed : id;
}

int idAt(vec3 mm) {
#if BOUNDARY == 0
  return nearestId(labelIndexAt(mm));
#else
  int id = trilinearId(labelIndexAt(mm));
  EACH_SCAN(if (has(SMOOTHING, scan)) id = smoothedIn(scan, mm, id))
  return id;
#endif
}

#endif
