// Marks each block of the frame that touches a block that matters, of one scan or of the labels.

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE, local_size_z = GROUP_SIDE) in;

layout(binding = 0, r8) uniform writeonly image3D uOccupied;
layout(binding = 1) uniform sampler3D uBlockMaxima;
layout(binding = 5) uniform usampler3D uBlockLabels;
uniform mat4 uIndexFromBlock;
uniform vec3 uReach;  // from a block's centre, in the source's voxels
uniform vec3 uVoxels;
uniform vec2 uSourceBlocks;  // their side in its voxels, and how far before a voxel they begin
uniform ivec3 uFirstBlock;
uniform ivec3 uLastBlock;
uniform vec2 uLevelFromTexel;
uniform int uLabelBits;  // 0 for a scan

bool matters(ivec3 block) {
  if (uLabelBits != 0) {
    uint held = texelFetch(uBlockLabels, min(block, textureSize(uBlockLabels, 0) - 1), 0).r;
    return (held & uint(uLabelBits)) != 0u;
  }
  float texel = texelFetch(uBlockMaxima, min(block, textureSize(uBlockMaxima, 0) - 1), 0).r;
  return texel * uLevelFromTexel.x + uLevelFromTexel.y > 0.0;
}

ivec3 sourceBlockAt(vec3 index) {
  return ivec3(clamp(index, vec3(0.0), uVoxels - 1.0) + uSourceBlocks.y) / int(uSourceBlocks.x);
}

void main() {
  ivec3 block = ivec3(gl_GlobalInvocationID);
  vec3 centre = (uIndexFromBlock * vec4(vec3(block) + 0.5, 1.0)).xyz;
  vec3 low = centre - uReach;
  vec3 high = centre + uReach;
  if (block != clamp(block, uFirstBlock, uLastBlock) || any(lessThan(high, vec3(-0.5))) ||
      any(greaterThan(low, uVoxels - 0.5))) {
    return;
  }
  ivec3 first = sourceBlockAt(low);
  ivec3 count = sourceBlockAt(high) - first + 1;
  // A scan that is far finer than the frame is not worth searching.
  int total = count.x * count.y * count.z;
  bool found = total > 4096;
  for (int i = 0; i < total && !found; ++i)
    found = matters(first + ivec3(i % count.x, i / count.x % count.y, i / (count.x * count.y)));
  if (found) imageStore(uOccupied, block, vec4(1.0));
}
