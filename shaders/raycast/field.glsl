// The only access to voxels. Values come back as levels: 0 and 1 are the ends of the window, and
// they are not clamped.

layout(binding = 0) uniform sampler3D uVoxels;
layout(binding = 1) uniform sampler3D uBlockMaxima;
uniform vec2 uLevelFromTexel;
uniform vec3 uVoxelCount;

// Levels up to this are black. It absorbs the rounding of a value that equals the window's low end.
const float kBlack = 1e-4;

uint gFetches = 0u;

float levelOf(float texel) {
#if COUNTING
  ++gFetches;
#endif
  return texel * uLevelFromTexel.x + uLevelFromTexel.y;
}

float levelAt(vec3 index) {
  return levelOf(textureLod(uVoxels, (index + 0.5) * (1.0 / uVoxelCount), 0.0).r);
}

// Central differences, across two voxels.
vec3 slopePerVoxel(vec3 index) {
  const vec2 e = vec2(1.0, 0.0);
  return vec3(levelAt(index + e.xyy) - levelAt(index - e.xyy),
              levelAt(index + e.yxy) - levelAt(index - e.yxy),
              levelAt(index + e.yyx) - levelAt(index - e.yyx));
}

float voxelLevel(ivec3 voxel) {
  return levelOf(texelFetch(uVoxels, clamp(voxel, ivec3(0), ivec3(uVoxelCount) - 1), 0).r);
}

float blockMaximum(vec3 block) {
  ivec3 last = textureSize(uBlockMaxima, 0) - 1;
  return levelOf(texelFetch(uBlockMaxima, clamp(ivec3(block), ivec3(0), last), 0).r);
}
