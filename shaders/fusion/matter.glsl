// What is at a point: a body that has a surface, and matter that absorbs and glows.
#include "fusion/objects.glsl"
#include "fusion/peel.glsl"
#include "fusion/tables.glsl"

uniform vec4 uTables[SCANS];
uniform float uWeights[SCANS];
uniform float uVoxelsPerMm[SCANS];
uniform float uSurfaceValues[SCANS];
uniform float uWinsAbove;

struct Place {
  vec3 mm;
  int id;
  int drawing;  // kHidden where its object is clipped
  bvec2 left;   // as leftByPeel
};

Place placeAt(vec3 mm) {
  int id = idAt(mm);
  Object object = objectOf(id);
  bool clipped = OBJECT_CLIPS != 0 && mm != clamp(mm, object.keptLow, object.keptHigh);
  return Place(mm, id, clipped ? kHidden : drawingOf(object), leftByPeel(mm));
}

bool isLeft(int scan, Place place) { return has(SKULL, scan) ? place.left.y : place.left.x; }

// Bodies are numbered: 0 is none, then come the objects by id, and then the scans.
const int kFirstObjectBody = 1;
const int kFirstScanBody = 257;

int bodyOfScan(int scan, Place place, int otherwise) {
  Object object = objectOf(place.id);
  float value = valueAt(scan, place.mm);
  if (!covers(scan, place.mm) || !isLeft(scan, place)) return otherwise;
  if (has(SURFACES, scan) && place.drawing == kBlend && value > uSurfaceValues[scan])
    return kFirstScanBody + scan;
  bool own = has(OBJECT_SURFACES, scan) && place.drawing == kIsosurface && scanOf(object) == scan;
  return own && value > object.level ? kFirstObjectBody + place.id : otherwise;
}

int bodyAt(Place place) {
  int body =
      SOLIDS != 0 && place.drawing == kSolid && place.left.x ? kFirstObjectBody + place.id : 0;
  EACH_SCAN(if (has(SURFACES | OBJECT_SURFACES, scan)) body = bodyOfScan(scan, place, body))
  return body;
}

struct Matter {
  vec3 colour;
  float depth;   // optical, over the step
  int shadedBy;  // the scan that adds most to it, or -1 if that is unshaded
  float flatBelow;  // a gradient of that scan that is mere noise
};

// One sample's scans, as they are gathered.
struct Blend {
  vec4 sum;     // colour times depth, and depth
  vec4 winner;  // the same
  vec4 tint;    // colour times strength, and strength
  float most;
  int shadedBy;
  float flatBelow;
};

void addScan(int scan, Place place, float lengthMm, inout Blend blend) {
  Object object = objectOf(place.id);
  bool own = has(OF_OBJECTS, scan) && scanOf(object) == scan &&
             (place.drawing == kShaded || place.drawing == kUnshaded);
  bool blended = has(WEIGHTED | WINNING | COLOURING, scan) && place.drawing == kBlend;
  if (!(own || blended) || lengthMm <= 0.0 || !isLeft(scan, place)) return;

  vec4 table = own ? object.table : uTables[scan];
  float gradient = has(BY_GRADIENT, scan) ? length(gradientAt(scan, place.mm)) : 0.0;
  vec4 tissue = lookUp(table, valueAt(scan, place.mm), gradient);
  tissue.a = weighedByEdges(scan, indexIn(scan, place.mm), tissue.a);
  if (has(COLOURING, scan) && !own) {
    blend.tint = mix(blend.tint, vec4(tissue.rgb, 1.0), uWeights[scan] * tissue.a);
    return;
  }
  float depth = -log(max(1.0 - tissue.a, 1e-6)) * lengthMm * uVoxelsPerMm[scan];
  depth *= own ? 1.0 : uWeights[scan];
  float rank = depth;
  if (has(WINNING, scan) && !own) {
    if (tissue.a <= uWinsAbove || depth <= blend.winner.a) return;
    blend.winner = depth * vec4(tissue.rgb, 1.0);
    rank += 1e4;
  } else {
    blend.sum += depth * vec4(tissue.rgb, 1.0);
  }
  if (rank <= blend.most) return;
  blend.most = rank;
  blend.shadedBy = (own ? place.drawing == kShaded : has(SHADED, scan)) ? scan : -1;
  blend.flatBelow = 0.015 * uVoxelsPerMm[scan] / (table.y * coarsenessOf(scan));
}

// `stretch` is the part of the ray that the sample stands for, and `spans` the part in each scan.
// Counting only what they share makes the integral exact at a scan's faces, whatever the step.
Matter matterAt(Place place, vec2 stretch, vec2 spans[SCANS]) {
  Blend blend = Blend(vec4(0.0), vec4(0.0), vec4(0.0), 0.0, -1, 1.0);
  EACH_SCAN(if (has(WEIGHTED | WINNING | COLOURING | OF_OBJECTS, scan)) {
    addScan(scan, place, min(stretch.y, spans[scan].y) - max(stretch.x, spans[scan].x), blend);
  })
  bool won = blend.winner.a > 0.0;
  vec4 sum = won ? blend.winner : blend.sum;
  vec3 colour = sum.rgb / max(sum.a, 1e-20);
  if (!won) colour = blend.tint.rgb + (1.0 - blend.tint.a) * colour;
  return Matter(colour, sum.a * objectOf(place.id).colour.a, blend.shadedBy, blend.flatBelow);
}
