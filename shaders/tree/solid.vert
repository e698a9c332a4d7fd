// A rectangle round the part of a vessel that is wide enough to be ray-cast.
#include "tree/colour.glsl"
#include "tree/selection.glsl"

layout(location = 0) in vec2 aWeightAndLevel;

flat out vec4 vStart;
flat out vec4 vEnd;
flat out vec4 vValuesAndTraits;  // the value at each end; whether it ends freely; whether marked

// The tangents between which a ball is seen, along one direction of the picture.
vec2 extentOf(vec4 ball, vec2 way) {
  float x = dot(ball.xy, way);
  float beyond = ball.z * ball.z - ball.w * ball.w;
  return (-x * ball.z + ball.w * sqrt(x * x + beyond) * vec2(-1.0, 1.0)) / beyond;
}

vec2 extentOf(vec4 first, vec4 last, vec2 way) {
  vec4 both = vec4(extentOf(first, way), extentOf(last, way));
  return vec2(min(both.x, both.z) - uPixel, max(both.y, both.w) + uPixel);
}

void main() {
  Strand strand = strandAt(gl_VertexID >> 2);
  // So the ball at a joint always has the colour of the segment that ends in it.
  vec4 start = strand.start * vec4(1.0, 1.0, 1.0, 0.998);
  vec2 part = vec2(0.0, 1.0);
  keep(part, widthBeyondThin(strand));
  vStart = mix(start, strand.end, part.x);
  vEnd = mix(start, strand.end, part.y);
  bool free = has(strand, kTip) && part.y == 1.0 || strand.start.xyz == strand.end.xyz;
  vValuesAndTraits = vec4(valueOf(strand, vStart.w, aWeightAndLevel.y), valueOf(strand, vEnd.w, aWeightAndLevel.y),
                          free, has(strand, kMarked));

  keepInView(part, start, strand.end, 1.0);
  vec4 first = mix(start, strand.end, part.x);
  vec4 last = mix(start, strand.end, part.y);
  vec2 way = last.xy * -first.z - first.xy * -last.z;
  way = dot(way, way) > 1e-30 ? normalize(way) : vec2(1.0, 0.0);
  vec2 across = vec2(-way.y, way.x);
  ivec2 corner = ivec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1);
  vec2 place = mix(extentOf(first, last, way).x, extentOf(first, last, way).y, corner.x) * way +
               mix(extentOf(first, last, across).x, extentOf(first, last, across).y, corner.y) * across;
  // A ball that reaches past the eye has no bounds in the picture.
  bool bounded = -first.z > 1.05 * first.w && -last.z > 1.05 * last.w;
  // The quad lies in front of all of it, so the depth test can still come early.
  gl_Position = vec4(bounded ? pictureOf(place) : vec2(2 * corner - 1),
                     bufferDepth(max(first.z + first.w, last.z + last.w)), 1.0);
  if (part.x > part.y || has(strand, kTuft) || shareShown(strand) == 0.0) gl_Position = kNowhere;
}
