// For each direction from one point, the distances up to which soft tissue and the skull are taken
// away. Clip planes are ignored, so cutting the head open cannot mislead the search.
#include "raycast/ray.glsl"
#include SKIPPING

uniform float uSkinToBoneMm;
uniform float uBetweenBonesMm;

// It defines `vec2 findSkull(Ray)`: where the skull begins and ends, or less than 0 if there is none.
#include SEARCH

in vec2 vPicture;
out vec4 oDepths;

uniform vec4 uRectangle;
uniform float uMarginMm;
uniform vec2 uIncision[MOST_POINTS];
uniform int uIncisionPoints;
uniform vec2 uWindow[MOST_POINTS];
uniform int uWindowPoints;

// What an edge adds to the number of times that its outline winds round this pixel.
int winding(vec2 from, vec2 to) {
  vec2 a = from - vPicture;
  vec2 b = to - vPicture;
  bool toTheLeft = a.x * b.y > a.y * b.x;
  return int(a.y <= 0.0 && b.y > 0.0 && toTheLeft) - int(a.y > 0.0 && b.y <= 0.0 && !toTheLeft);
}

void main() {
  ivec2 turns = ivec2(uIncisionPoints == 0);
  for (int i = 0; i < uIncisionPoints; ++i)
    turns.x += winding(uIncision[i], uIncision[(i + 1) % uIncisionPoints]);
  for (int i = 0; i < uWindowPoints; ++i)
    turns.y += winding(uWindow[i], uWindow[(i + 1) % uWindowPoints]);

  vec2 place = mix(uRectangle.xy, uRectangle.zw, vPicture);
  Ray ray =
      makeRay(normalize(vec3(2.0 * place, dot(place, place) - 1.0)), turns.x != 0 ? kFar : 0.0);
  vec2 skull = ray.lengthMm > 0.0 ? findSkull(ray) : vec2(-1.0);
  vec2 depths = distance(ray.entryMm, uEyeMm) + skull + vec2(0.0, uMarginMm);
  if (skull.y < 0.0) depths = vec2(0.0);
  // Under the skin the skull is left out: it cannot be seen there, but a head rest could.
  const float kAll = 1e6;
  oDepths = vec4(turns.x == 0 ? vec2(0.0, kAll) : (turns.y == 0 ? vec2(depths.x, 0.0) : depths.yy),
                 0.0, 0.0);
}
