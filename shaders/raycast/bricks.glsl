// Where a point of a volume lies in its cache of bricks; docs/large-volumes-method.md has the method.
//
// A brick has 32 samples a side, and one more texel all round. Its faces lie a third of a finest
// voxel before a multiple of 32 of its own voxels.
//
// In a plain brick the samples are its level's voxels, and the outer texels are the neighbours'.
//
// In a smooth one the first sample lies one third of a voxel from the face, or two thirds after an odd
// number of halvings. Every sample of a level is then also a place where each finer level has one,
// so a finer brick can hold a coarser one's field exactly. The outer texels hold the field on the
// faces themselves (see join.comp), and the gaps to them are stretched to a whole texel.

const float kBrickSide = 32.0;
const float kBrickLead = 1.0 / 3.0;

uvec3 halvingsOf(uint entry) { return uvec3(entry) >> uvec3(18u, 22u, 26u) & 15u; }

// The texel of its first sample.
ivec3 firstTexelOf(uint entry) { return ivec3(uvec3(entry) >> uvec3(0u, 6u, 12u) & 63u) * 34 + 1; }

vec3 halved(uvec3 times) { return uintBitsToFloat(127u - times << 23u); }

ivec3 cellAt(vec3 index) { return ivec3((index + kBrickLead) * (1.0 / kBrickSide)); }

vec3 firstSampleGap(uvec3 halvings) { return (1.0 + vec3(halvings & 1u)) * (1.0 / 3.0); }

// From a smooth brick's own voxels past its low faces, to texels past its first sample.
vec3 stretched(vec3 within, uvec3 halvings) {
  vec3 odd = vec3(halvings & 1u);
  vec3 low = within * (3.0 - 1.5 * odd) - 1.0;
  vec3 high = kBrickSide - (kBrickSide - within) * (1.5 + 1.5 * odd);
  return max(min(low, within - firstSampleGap(halvings)), high);
}

// In texels of the cache, with their centres at whole numbers.
vec3 texelAt(uint entry, vec3 index, bool isSmooth) {
  uvec3 halvings = halvingsOf(entry);
  vec3 scale = halved(halvings);
  vec3 bricks = (index + kBrickLead) * (1.0 / kBrickSide) * scale;
  vec3 within = fract(bricks) * kBrickSide;
  vec3 plain = (index + 0.5) * scale - 0.5 - floor(bricks) * kBrickSide;
  return vec3(firstTexelOf(entry)) + (isSmooth ? stretched(within, halvings) : plain);
}

vec3 tintOfLevel(uint entry) {
  const vec3 kTints[6] = {vec3(0.3, 1.0, 0.35), vec3(1.0, 0.95, 0.25), vec3(1.0, 0.55, 0.15),
                          vec3(1.0, 0.2, 0.2),  vec3(0.8, 0.35, 1.0),  vec3(0.3, 0.55, 1.0)};
  uvec3 halvings = halvingsOf(entry);
  return kTints[min(max(halvings.x, max(halvings.y, halvings.z)), 5u)];
}
