// Ray-casts a vessel. Without RIM, the pixels that it fills; with it, those on its outline.
#include "tree/cone.glsl"
#include "tree/filter.glsl"
#include "tree/surface.glsl"

flat in vec4 vStart;
flat in vec4 vEnd;
flat in vec4 vValuesAndTraits;
layout(location = 0) out vec4 oColour;
layout(location = 1) out vec4 oDepth;
layout(depth_less) out float gl_FragDepth;

// The outlines of neighbouring segments overlap, and each must count only for its part: along the
// vessel, its share of the straight outline; round a joint, as much as it is long.
float opacityOfOutline(Cone cone, float outermost, float covered, float radius, float pixelMm) {
  float lengthPx = length(cone.step.xyz) / pixelMm;
  vec4 below = tentBelow(vec4(lengthPx * outermost, lengthPx * (outermost - 1.0), 0.0, 0.0));
  float beside = 0.5 - (length(cone.start.xyz + outermost * cone.step.xyz) - radius) / pixelMm;
  float straight = pow(1.0 - max(min(beside, 0.95), covered), below.x - below.y);
  float truePx = distance(vStart.xyz, vEnd.xyz) / pixelMm;
  float radiusPx = radius / pixelMm;
  float rounded = smoothstep(1.0, 3.0, radiusPx) * truePx / (truePx + 4.0 * sqrt(radiusPx));
  bool freeEnd = vValuesAndTraits.z > 0.0 && (outermost > 1.0 || truePx == 0.0);
  return freeEnd ? covered : 1.0 - min(straight, pow(1.0 - covered, rounded));
}

void main() {
  vec3 ray = rayThrough(gl_FragCoord.xy);
  Cone cone = coneAround(ray, vStart, vEnd);
  float outermost = outermostBall(cone);
  float nearest = clamp(outermost, 0.0, 1.0);
  vec4 ball = cone.start + nearest * cone.step;
  float along = cone.depth.x + nearest * cone.depth.y;
  float pixelMm = uPixel * along * -ray.z;
  float gap = length(ball.xyz) - ball.w;
  float covered = 0.5 - gap / pixelMm;
  bool marked = vValuesAndTraits.w > 0.0;
#if RIM
  if (along <= 0.0 || covered <= 0.0 || covered >= 1.0 && !marked) discard;
#else
  if (along <= 0.0 || covered < 1.0) discard;
#endif

  vec2 surface = gap < 0.0 ? surfaceOf(cone, nearest, -1.0) : vec2(along, nearest);
  vec3 normal = normalOf(cone, ray, surface);
#if CLIPPED
  // A cut vessel is closed by a flat face.
  float exit = gap < 0.0 ? surfaceOf(cone, nearest, 1.0).x : along;
  for (int i = 0; i < uPlaneCount; ++i) {
    float rate = dot(uPlanes[i].xyz, ray);
    float crossing = -uPlanes[i].w / (rate < 0.0 ? rate : max(rate, 1e-20));
    if (rate >= 0.0) exit = min(exit, crossing);
    if (rate < 0.0 && crossing > surface.x) {
      surface.x = crossing;
      normal = uPlanes[i].xyz;
    }
  }
  if (surface.x > exit) discard;
#endif
  if (surface.x <= 0.0) discard;

  vec3 position = surface.x * ray;
  vec3 own = marked ? kMarkColour : colourOf(mix(vValuesAndTraits.x, vValuesAndTraits.y, surface.y));
  gl_FragDepth = min(bufferDepth(position.z), gl_FragCoord.z);
#if RIM
  // What a pixel on the outline shows of the surface is turned a little towards the eye.
  normal = normalize(normal - ray * sqrt(0.5 * max(pixelMm - abs(gap), 0.0) / max(ball.w, pixelMm)));
  float alpha = marked ? 0.7 * min(covered, 1.0) : opacityOfOutline(cone, outermost, covered, ball.w, pixelMm);
  oColour = vec4(litSurface(own, position, normal), 1.0) * alpha;
  oDepth = vec4(bufferDepth(position.z));
#else
  oColour = vec4(litSurface(own, position, normal), 0.0);
#endif
}
