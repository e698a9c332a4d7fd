// Stores each voxel beside its central differences, so that a shaded sample takes one fetch.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler3D uVoxels;
layout(binding = 0, rgba16) uniform writeonly image3D uSlopes;

float voxelAt(ivec3 voxel) { return texelFetch(uVoxels, clamp(voxel, ivec3(0), textureSize(uVoxels, 0) - 1), 0).r; }

void main() {
  ivec3 at = ivec3(gl_GlobalInvocationID);
  ivec2 e = ivec2(1, 0);
  vec3 rise = vec3(voxelAt(at + e.xyy) - voxelAt(at - e.xyy), voxelAt(at + e.yxy) - voxelAt(at - e.yxy),
                   voxelAt(at + e.yyx) - voxelAt(at - e.yyx));
  imageStore(uSlopes, at, vec4(voxelAt(at), 0.5 * rise + 32768.0 / 65535.0));
}
