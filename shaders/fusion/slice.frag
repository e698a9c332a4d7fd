// A plane through the first scan in grey, with the second and the labels over it.
#include "common/srgb.glsl"
#include "fusion/scans.glsl"
#include "fusion/tables.glsl"
#if LABELS
#include "fusion/labels.glsl"
layout(binding = 0, std430) readonly buffer Colours { vec4 bObjectColours[]; };
#endif

struct Dot {
  vec4 ball;  // its centre and its radius
  vec4 colour;
};
layout(binding = 1, std430) readonly buffer Dots { Dot bDots[]; };
uniform int uDotCount;

// A trace in one section: a disc of radius 1, from -1 to 1 thick.
struct Ring {
  mat4 unitFromPicture;
  vec4 colour;
};
layout(binding = 2, std430) readonly buffer Rings { Ring bRings[]; };
uniform int uRingCount;

in vec2 vPicture;
out vec4 oColour;

uniform mat4 uMmFromPicture;  // from -1 to 1 across it
uniform float uPixels;
uniform vec2 uCursor;  // in the picture
uniform vec4 uRuler;   // both ends
uniform vec3 uFrameColour;
uniform bool uMarks;
uniform vec4 uTable;
uniform vec2 uValueFromLevel;
uniform int uComparison;

// The values of Comparison, after Automatic.
const int kTransfer = 1;
const int kTwoColours = 2;
const int kChequers = 3;

vec3 mmAt(vec2 picture) { return (uMmFromPicture * vec4(picture, 0.0, 1.0)).xyz; }

float greyAt(int scan, vec3 mm) {
  return covers(scan, mm) ? clamp(valueAt(scan, mm), 0.0, 1.0) : 0.0;
}

// 1 on a line, fading out within a pixel of it.
float ink(float away) { return 1.0 - smoothstep(0.5, 1.2, 0.5 * away * uPixels); }

vec3 withSecondScan(float grey, vec2 picture) {
#if SCANS > 1
  vec3 mm = mmAt(picture);
  float other = greyAt(1, mm);
  if (uComparison == kTwoColours) return vec3(other, 0.5 * (grey + other), grey);
  ivec2 square = ivec2(floor(4.0 * (picture - uCursor)));
  if (uComparison == kChequers) return vec3(((square.x + square.y) & 1) == 0 ? grey : other);
  vec4 tissue = lookUp(uTable, dot(uValueFromLevel, vec2(valueAt(1, mm), 1.0)), 0.0);
  if (covers(1, mm)) return mix(vec3(grey), srgbFromLinear(tissue.rgb), 0.75 * tissue.a);
#endif
  return vec3(grey);
}

void main() {
  vec2 picture = 2.0 * vPicture - 1.0;
  vec3 mm = mmAt(picture);
  vec3 colour = withSecondScan(greyAt(0, mm), picture);
  if (TINTED != 0) colour *= gTint;
#if LABELS
  int id = nearestId(labelIndexAt(mm));
  bool onEdge = false;
  for (int i = 0; i < 4; ++i) {
    vec2 next = (i < 2 ? vec2(2.0, 0.0) : vec2(0.0, 2.0)) * ((i & 1) == 0 ? 1.0 : -1.0) / uPixels;
    onEdge = onEdge || nearestId(labelIndexAt(mmAt(picture + next))) != id;
  }
  colour = mix(colour, bObjectColours[id].rgb, bObjectColours[id].a * (onEdge ? 0.9 : 0.16));
#endif
  for (int i = 0; i < uRingCount; ++i) {
    mat4 unitFromPicture = bRings[i].unitFromPicture;
    vec3 unit = (unitFromPicture * vec4(picture, 0.0, 1.0)).xyz;
    float radius = max(length(unit.xy), 1e-6);
    float rim = ink(0.6 * abs(radius - 1.0) / max(length(unit.xy / radius * mat2(unitFromPicture)), 1e-6));
    if (abs(unit.z) <= 1.0) colour = mix(colour, bRings[i].colour.rgb, max(rim, radius < 1.0 ? 0.15 : 0.0));
  }
  for (int i = 0; i < uDotCount; ++i) {
    if (distance(mm, bDots[i].ball.xyz) < bDots[i].ball.w) colour = bDots[i].colour.rgb;
  }
  if (uMarks) {
    vec2 fromCursor = abs(picture - uCursor);
    if (length(fromCursor) > 0.04)
      colour = mix(colour, vec3(1.0, 0.85, 0.2), 0.55 * ink(min(fromCursor.x, fromCursor.y)));
    vec2 along = uRuler.zw - uRuler.xy;
    if (along != vec2(0.0)) {
      float share = clamp(dot(picture - uRuler.xy, along) / dot(along, along), 0.0, 1.0);
      colour = mix(colour, vec3(0.3, 0.95, 1.0), ink(distance(picture, uRuler.xy + share * along)));
    }
  }
  oColour = vec4(mix(colour, uFrameColour, ink(1.0 - max(abs(picture.x), abs(picture.y)))),
                 float(covers(0, mm)));
}
