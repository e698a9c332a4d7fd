// Marks the vertices of each drawn cluster that are in the picture, face the eye and are not hidden.
// Testing vertices against the depth, rather than recording fragments, counts triangles smaller than
// a pixel too.
#include "common/wet_tissue.glsl"
#include "lumen/commands.glsl"

layout(binding = 2, std430) readonly buffer Positions { float bPositions[]; };
layout(binding = 3, std430) readonly buffer Normals { int bNormals[]; };
layout(binding = 0, r8ui) uniform uimageBuffer uSeen;

uniform mat4 uClipFromOffset;
uniform vec3 uEyeRas;
uniform float uNearPlaneMm;
uniform float uMmPerM;
uniform float uSlackMm;
uniform float uPixelRadians;
uniform int uFirst;
uniform int uMark;  // 1, or 2 while the rest is painted

// A wall seen more than 85° from straight on is a mere line.
const float kLeastFacing = 0.087;

bool isDisplayed(int vertex) {
  vec3 ras = vec3(bPositions[3 * vertex], bPositions[3 * vertex + 1], bPositions[3 * vertex + 2]);
  vec3 offset = ras - uEyeRas;
  vec4 clip = uClipFromOffset * vec4(offset, 1.0);
  int bits = bNormals[vertex];
  vec3 normal = vec3(bitfieldExtract(bits, 0, 10), bitfieldExtract(bits, 10, 10), bitfieldExtract(bits, 20, 10));
  if (any(greaterThanEqual(abs(clip.xy), clip.ww))) return false;
  if (dimmingAt(offset - uLightMm) > 0.5) return false;
  float facing = -dot(normalize(normal), normalize(offset));
  if (facing < kLeastFacing) return false;

  // The pixel's depth is taken up to a pixel away, which on a slope is some way nearer or further.
  float distanceMm = clip.w * uMmPerM;
  float slackMm = uSlackMm + distanceMm * uPixelRadians / facing;
  float depth = depthAt(ivec2((0.5 * clip.xy / clip.w + 0.5) * vec2(uPixels)));
  return depth * (distanceMm - slackMm) <= uNearPlaneMm;
}

void main() {
  Command command = bCommands[uFirst + int(gl_WorkGroupID.x)];
  for (uint i = gl_LocalInvocationID.x; i < command.instances * command.vertices; i += GROUP_SIZE) {
    int vertex = int(command.firstVertex + i);
    uint mark = imageLoad(uSeen, vertex).r;
    if (mark != 1u && mark != uint(uMark) && isDisplayed(vertex)) imageStore(uSeen, vertex, uvec4(uMark));
  }
}
