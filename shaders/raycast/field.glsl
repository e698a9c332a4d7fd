// The only access to voxels. Values come back as levels: 0 and 1 are the ends of the window, and
// they are not clamped. `scan` must be a constant; without one, it is the first.

layout(binding = 8) uniform sampler3D uVoxels[SCANS];
uniform vec2 uLevelFromTexel[SCANS];
uniform vec3 uVoxelCount[SCANS];
layout(binding = 1) uniform sampler3D uBlockMaxima;
uniform vec2 uLevelFromBlock;

// Levels up to this are black. It absorbs the rounding of a value that equals the window's low end.
const float kBlack = 1e-4;

uint gFetches = 0u;

void countFetch() {
#if COUNTING
  ++gFetches;
#endif
}

float levelOf(float texel, vec2 levelFromTexel) {
  countFetch();
  return texel * levelFromTexel.x + levelFromTexel.y;
}

float levelAt(int scan, vec3 index) {
  return levelOf(textureLod(uVoxels[scan], (index + 0.5) * (1.0 / uVoxelCount[scan]), 0.0).r,
                 uLevelFromTexel[scan]);
}

float levelAt(vec3 index) { return levelAt(0, index); }

// Central differences, from `reach` voxels before to as many after.
vec3 riseAcross(int scan, vec3 index, vec3 reach) {
  vec4 e = vec4(reach, 0.0);
  return vec3(levelAt(scan, index + e.xww) - levelAt(scan, index - e.xww),
              levelAt(scan, index + e.wyw) - levelAt(scan, index - e.wyw),
              levelAt(scan, index + e.wwz) - levelAt(scan, index - e.wwz));
}

vec3 slopePerVoxel(vec3 index) { return riseAcross(0, index, vec3(1.0)); }

float voxelLevel(ivec3 voxel) {
  return levelOf(texelFetch(uVoxels[0], clamp(voxel, ivec3(0), ivec3(uVoxelCount[0]) - 1), 0).r,
                 uLevelFromTexel[0]);
}

float blockMaximum(vec3 block) {
  ivec3 last = textureSize(uBlockMaxima, 0) - 1;
  return levelOf(texelFetch(uBlockMaxima, clamp(ivec3(block), ivec3(0), last), 0).r,
                 uLevelFromBlock);
}
