// Fills the outer texels of smooth bricks with the field on their faces. Where a coarser brick touches
// a face, an edge or a corner, that is the coarsest such brick's field. Elsewhere it lies between the
// outermost samples of the neighbours. No sample is changed.
#include "raycast/bricks.glsl"

layout(local_size_x = GROUP_TEXELS) in;

struct Job {
  ivec3 brick;
  uint face;  // twice its axis, and one more for the high side
  uint entries[27];
  uint sidesWithin;  // a bit for each of +x, +y, +z, -x, -y, -z that has a neighbour
};
layout(binding = 0, std430) readonly buffer Jobs { Job bJobs[]; };
layout(binding = 0) uniform sampler3D uBricks;
layout(binding = 0) uniform writeonly image3D uJoined;

uint entryTowards(ivec3 way) { return bJobs[gl_WorkGroupID.y].entries[13 + way.x + 3 * way.y + 9 * way.z]; }

ivec3 cornerOf(int number) { return ivec3(number) >> ivec3(0, 1, 2) & 1; }

void main() {
  int number = int(gl_GlobalInvocationID.x);
  if (number >= 34 * 34) return;
  uint face = bJobs[gl_WorkGroupID.y].face;
  ivec3 onFace = ivec3(number % 34, number / 34, (face & 1u) * 33u) - 1;
  ivec3 texel = face < 2u ? onFace.zxy : (face < 4u ? onFace.xzy : onFace);
  ivec3 side = ivec3(equal(texel, ivec3(32))) - ivec3(equal(texel, ivec3(-1)));
  uvec3 sideBits = uvec3(0u, 1u, 2u) + 3u * uvec3(lessThan(side, ivec3(0)));
  ivec3 way = side * ivec3(uvec3(bJobs[gl_WorkGroupID.y].sidesWithin) >> sideBits & 1u);

  // No axis is finer in a coarser level, so the greatest entry is the coarsest.
  uint own = entryTowards(ivec3(0));
  uint entries[8];
  uint coarsest = own;
  ivec3 towardsCoarsest = ivec3(0);
  for (int i = 0; i < 8; ++i) {
    entries[i] = entryTowards(way * cornerOf(i));
    bool coarser = entries[i] >> 18u > coarsest >> 18u;
    coarsest = coarser ? entries[i] : coarsest;
    towardsCoarsest = coarser ? way * cornerOf(i) : towardsCoarsest;
  }

  vec3 gap = firstSampleGap(halvingsOf(own));
  ivec3 brick = bJobs[gl_WorkGroupID.y].brick;
  uvec3 further = halvingsOf(coarsest) - halvingsOf(own);
  ivec3 bricksIn = brick - (brick + towardsCoarsest >> further << further);
  vec3 within = (vec3(bricksIn) * kBrickSide + clamp(vec3(texel) + gap, 0.0, kBrickSide)) * halved(further);
  vec3 inCoarsest = clamp(stretched(within, halvingsOf(coarsest)), -1.0, kBrickSide);
  vec3 below = min(floor(inCoarsest), kBrickSide - 1.0);

  bool alike = coarsest == own;
  vec3 beyond = alike ? abs(vec3(way)) * mix(gap, 1.0 - gap, greaterThan(side, ivec3(0))) : inCoarsest - below;
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 8; ++i) {
    ivec3 corner = cornerOf(i);
    ivec3 source = alike ? firstTexelOf(entries[i]) + texel - side - 31 * way * corner
                         : firstTexelOf(coarsest) + ivec3(below) + corner;
    vec3 shares = mix(1.0 - beyond, beyond, bvec3(corner));
    sum += shares.x * shares.y * shares.z * texelFetch(uBricks, source, 0);
  }
  imageStore(uJoined, firstTexelOf(own) + texel, sum);
}
