// Which part of a strand is drawn, and by which program.
#include "tree/strand.glsl"

uniform vec2 uDiameters;
uniform vec2 uOrders;
uniform ivec2 uNodes;
uniform float uSolidWidth;

// A tuft's members are taken to be spread evenly round its mean.
float shareShown(Strand strand) {
  vec2 own = vec2(2.0 * strand.end.w, strand.order);
  vec2 low = vec2(uDiameters.x, uOrders.x);
  vec2 high = vec2(uDiameters.y, uOrders.y);
  float share = float(own == clamp(own, low, high));
  if (has(strand, kTuft)) {
    vec2 reach = vec2(own.x * min(0.5 * strand.spread + 1e-4, 0.6), min(own.y - 0.5, 1.0));
    vec2 kept = min(own + reach, high + vec2(0.0, 0.5)) - max(own - reach, low - vec2(0.0, 0.5));
    kept = clamp((kept + 1e-30) / (2.0 * reach + 1e-30), 0.0, 1.0);
    share = kept.x * kept.y;
  }
  bool isolated = strand.node >= uNodes.x && strand.node < uNodes.y;
  return has(strand, kMarked) ? 1.0 : share * float(isolated);
}

// Narrows a part of 0..1 to where a linear function, given at 0 and at 1, is not negative.
void keep(inout vec2 part, vec2 ends) {
  float crossing = ends.x / (ends.x - ends.y);
  if (ends.x < 0.0) part.x = max(part.x, ends.y < 0.0 ? 2.0 : crossing);
  else if (ends.y < 0.0) part.y = min(part.y, crossing);
}

// At each end, positive if it is wide enough to be a solid. Both eyes get the same answer.
vec2 widthBeyondThin(Strand strand) {
  vec2 depths = vec2(dot(strand.start.xyz - uHead, uHeadForward), dot(strand.end.xyz - uHead, uHeadForward));
  return 2.0 * vec2(strand.start.w, strand.end.w) - uSolidWidth * uPixel * depths;
}

// Keeps the balls along it that come within `margin` pixels of the picture.
void keepInView(inout vec2 part, vec4 start, vec4 end, float margin) {
  vec4 sides = uTangents + margin * uPixel * vec4(-1.0, -1.0, 1.0, 1.0);
  vec4 lengths = sqrt(1.0 + sides * sides);
  vec4 outward = vec4(-1.0, -1.0, 1.0, 1.0);
  vec4 first = start.w * lengths - outward * (start.xyxy + sides * start.z);
  vec4 last = end.w * lengths - outward * (end.xyxy + sides * end.z);
  keep(part, vec2(first.x, last.x));
  keep(part, vec2(first.y, last.y));
  keep(part, vec2(first.z, last.z));
  keep(part, vec2(first.w, last.w));
  keep(part, vec2(start.w - start.z, end.w - end.z) - 0.01 * uNearMm);
}

// All four corners of a quad that is not drawn go here.
const vec4 kNowhere = vec4(2.0, 2.0, 2.0, 1.0);
