// Steps along the ray within one piece, and bisects where it meets the surface.
#include "common/lighting.glsl"
#include "common/srgb.glsl"
#include "trace/piece.glsl"

uniform mat4 uClipFromLocal;
uniform vec3 uEyeLocal;
uniform vec3 uHeadLocal;
uniform vec3 uColour;

in vec3 vLocal;
flat in int vPiece;
flat in mat4 vBoxFromLocal;
out vec4 oColour;

// Narrows `span` to where `height + t * rate` is positive.
void keepAbove(inout vec2 span, float height, float rate) {
  float t = -height / (abs(rate) < 1e-12 ? 1e-12 : rate);
  span = rate > -1e-12 ? vec2(max(span.x, t), span.y) : vec2(span.x, min(span.y, t));
}

void main() {
  const float kSteps = 20.0;
  Piece piece = bPieces[vPiece];
  // From the box backwards, which is precise however far away the eye is.
  vec3 direction = normalize(vLocal - uEyeLocal);
  vec2 span = vec2(-distance(vLocal, uEyeLocal), 1e30);
  vec3 inBox = (vBoxFromLocal * vec4(vLocal, 1.0)).xyz;
  vec3 rate = mat3(vBoxFromLocal) * direction;
  for (int i = 0; i < 3; ++i) {
    keepAbove(span, inBox[i], rate[i]);
    keepAbove(span, 1.0 - inBox[i], -rate[i]);
  }
  for (int i = 0; i < 2; ++i)
    keepAbove(span, dot(piece.faces[i], vec4(vLocal, 1.0)) + piece.caps[i] + 1e-3, dot(piece.faces[i].xyz, direction));
  if (span.x >= span.y) discard;

  bool startsInside = fieldOf(piece, vLocal + span.x * direction) < 0.0;
  bool met = false;
  float stride = (span.y - span.x) / kSteps;
  float t = span.x;
  for (float i = 0.0; i < kSteps && !met; ++i) {
    t += stride;
    met = (fieldOf(piece, vLocal + t * direction) < 0.0) != startsInside;
  }
  if (!met) discard;
  for (int i = 0; i < 8; ++i) {
    stride *= 0.5;
    if ((fieldOf(piece, vLocal + (t - stride) * direction) < 0.0) != startsInside) t -= stride;
  }
  vec3 point = vLocal + t * direction;
  const vec2 e = vec2(4e-3, 0.0);
  vec3 gradient = vec3(fieldOf(piece, point + e.xyy) - fieldOf(piece, point - e.xyy),
                       fieldOf(piece, point + e.yxy) - fieldOf(piece, point - e.yxy),
                       fieldOf(piece, point + e.yyx) - fieldOf(piece, point - e.yyx));
  float facing = abs(dot(normalize(gradient), normalize(uHeadLocal - point)));
  vec4 clip = uClipFromLocal * vec4(point, 1.0);
  gl_FragDepth = clip.z / clip.w;
  oColour = vec4(srgbFromLinear(headlit(linearFromSrgb(uColour), facing)), 0.0);
}
