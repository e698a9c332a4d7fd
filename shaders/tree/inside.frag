// The wall round an eye inside a vessel: where each ray first leaves the union of the segments.
// They come as `walkFrom` lists them, so a ray meets them in order and skips what it cannot reach.
#include "tree/cone.glsl"
#include "tree/surface.glsl"

uniform int uStrandCount;
out vec4 oColour;

void main() {
  vec3 ray = rayThrough(gl_FragCoord.xy);
  float reach = 0.0;
  int wall = 0;
  int next = 0;
  while (next < uStrandCount) {
    Strand strand = strandAt(next);
    Cone cone = coneAround(ray, strand.start, strand.end);
    float nearest = clamp(outermostBall(cone), 0.0, 1.0);
    vec4 ball = cone.start + nearest * cone.step;
    bool met = length(ball.xyz) < ball.w;
    float exit = surfaceOf(cone, nearest, 1.0).x;
    if (met && exit > reach && surfaceOf(cone, nearest, -1.0).x <= reach + 1e-3 * ball.w) {
      reach = exit;
      wall = next;
    }
    next = met && exit > 0.0 ? next + 1 : int(strand.memberLength);
  }

  vec3 position = reach * ray;
#if CLIPPED
  for (int i = 0; i < uPlaneCount; ++i) {
    if (dot(uPlanes[i], vec4(position, 1.0)) > 0.0) discard;
  }
#endif
  Strand strand = strandAt(wall);
  Cone cone = coneAround(ray, strand.start, strand.end);
  vec2 surface = surfaceOf(cone, clamp(outermostBall(cone), 0.0, 1.0), 1.0);
  float radius = mix(strand.start.w, strand.end.w, surface.y);
  vec3 lit = litSurface(colourOf(valueOf(strand, radius, 0.0)), position, normalOf(cone, ray, surface));
  // The light fades with distance, or a bend far ahead would look as near as the wall beside.
  oColour = vec4(lit * min(1.5 / (1.0 + 0.12 * reach / radius), 1.2), 0.0);
  gl_FragDepth = bufferDepth(position.z);
}
