// The only access to the label volume.
#include "raycast/field.glsl"

uniform mat4 uLabelsFromMm;

vec3 labelIndexAt(vec3 mm) { return (uLabelsFromMm * vec4(mm, 1.0)).xyz; }

#if LABEL_BRICKS
layout(binding = 5) uniform sampler3D uLabels;
layout(binding = 24) uniform usampler3D uLabelLayout;
uniform ivec3 uLabelCount;
uniform vec3 uLabelStride;  // a voxel here is one of the finest bricks in sight

int idOfVoxel(ivec3 voxel) {
  countFetch();
  ivec3 kept = clamp(voxel, ivec3(0), uLabelCount - 1);
  vec3 index = vec3(kept) * uLabelStride;
  uint entry = texelFetch(uLabelLayout, cellAt(index), 0).r;
  if (TINTED != 0) gTint = tintOfLevel(entry);
  float texel = texelFetch(uLabels, ivec3(texelAt(entry, index, false) + 0.5), 0).r;
  return kept == voxel ? int(255.0 * texel + 0.5) : 0;
}
#else
layout(binding = 5) uniform usampler3D uLabels;

int idOfVoxel(ivec3 voxel) {
  countFetch();
  ivec3 kept = clamp(voxel, ivec3(0), textureSize(uLabels, 0) - 1);
  return kept == voxel ? int(texelFetch(uLabels, kept, 0).r) : 0;
}
#endif

int nearestId(vec3 index) { return idOfVoxel(ivec3(floor(index + 0.5))); }

// Filters each object as 1 inside and 0 outside, and takes the greatest (after Hadwiger, Berger and
// Hauser, 2003). A value between two ids would be some third object.
int trilinearId(vec3 index) {
  ivec3 low = ivec3(floor(index));
  const ivec2 e = ivec2(1, 0);
  ivec4 near = ivec4(idOfVoxel(low), idOfVoxel(low + e.xyy), idOfVoxel(low + e.yxy),
                     idOfVoxel(low + e.xxy));
  ivec4 far = ivec4(idOfVoxel(low + e.yyx), idOfVoxel(low + e.xyx), idOfVoxel(low + e.yxx),
                    idOfVoxel(low + e.xxx));
  vec3 share = index - vec3(low);
  vec4 inPlane = vec2(1.0 - share.x, share.x).xyxy * vec2(1.0 - share.y, share.y).xxyy;
  int best = 0;
  float most = 0.0;
  for (int i = 0; i < 8; ++i) {
    int id = i < 4 ? near[i & 3] : far[i & 3];
    float weight =
        dot(inPlane, mix(vec4(equal(near, ivec4(id))), vec4(equal(far, ivec4(id))), share.z));
    if (weight > most) best = id;
    most = max(most, weight);
  }
  return best;
}

// The gradient of the object, blurred over 4×4×4 voxels, which hides their steps. It is zero unless
// `wanted`, and then costs nothing.
vec3 inwardsAt(vec3 mm, int id, bool wanted) {
  vec3 index = labelIndexAt(mm);
  ivec3 low = ivec3(floor(index)) - 1;
  vec3 sum = vec3(0.0);
  for (int i = 0; i < (wanted ? 64 : 0); ++i) {
    ivec3 voxel = low + ivec3(i & 3, i >> 2 & 3, i >> 4);
    vec3 offset = vec3(voxel) - index;
    vec3 bell = 1.0 - 0.25 * offset * offset;
    if (idOfVoxel(voxel) == id) sum += offset * bell * bell.yzx * bell.yzx * bell.zxy * bell.zxy;
  }
  return sum * mat3(uLabelsFromMm);
}
