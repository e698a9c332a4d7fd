// The box round each piece.
uniform mat4 uClipFromLocal;

#include "trace/piece.glsl"

out vec3 vLocal;
flat out int vPiece;
flat out mat4 vBoxFromLocal;

void main() {
  const vec2 kSquare[6] = {vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 0), vec2(1, 1), vec2(0, 1)};
  int face = gl_VertexID / 6;
  vec2 square = kSquare[gl_VertexID % 6];
  vec3 onFace = face < 3 ? vec3(square, 1.0) : vec3(square.yx, 0.0);
  vec3 corner = face % 3 == 0 ? onFace : (face % 3 == 1 ? onFace.yzx : onFace.zxy);
  mat4 localFromBox = bPieces[gl_InstanceID].localFromBox;
  vLocal = (localFromBox * vec4(corner, 1.0)).xyz;
  vPiece = gl_InstanceID;
  vBoxFromLocal = inverse(localFromBox);
  gl_Position = uClipFromLocal * vec4(vLocal, 1.0);
}
