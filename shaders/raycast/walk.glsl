// Visits the cubes of a grid in the order that a ray meets them (Amanatides and Woo; section 3.1
// of Józsa and Csébfalvi). Each crossing is computed afresh from the cube's number, so no error
// builds up and no epsilon is needed at edges and corners.
#include "raycast/ray.glsl"

struct Walk {
  vec3 cube;
  float t;  // where the ray enters it
};

Walk beginWalk(Ray ray, float side, float t) { return Walk(floor(indexAt(ray, t) / side), t); }

void advance(inout Walk walk, Ray ray, float side) {
  vec3 farFaces = (walk.cube + step(0.0, ray.indexPerMm)) * side;
  vec3 crossings = (farFaces - ray.entryIndex) * (1.0 / ray.indexPerMm);
  float next = min(crossings.x, min(crossings.y, crossings.z));
  walk.cube += sign(ray.indexPerMm) * step(crossings, vec3(next));
  walk.t = max(walk.t, next);
}

// From where the ray enters the unit cube that holds `t`, so that no cube is met in part.
Walk beginWholeCubes(Ray ray, float t) {
  vec3 cube = beginWalk(ray, 1.0, t).cube;
  vec3 crossings = (cube + step(ray.indexPerMm, vec3(0.0)) - ray.entryIndex) * (1.0 / ray.indexPerMm);
  return Walk(cube, clamp(max(crossings.x, max(crossings.y, crossings.z)), 0.0, ray.lengthMm));
}

// The same ray, in indices that count from `origin` in steps of `stride`.
Ray onLattice(Ray ray, vec3 origin, vec3 stride) {
  ray.entryIndex = (ray.entryIndex - origin) / stride;
  ray.indexPerMm /= stride;
  return ray;
}

Ray amongBlocks(Ray ray) { return onLattice(ray, vec3(-BLOCK_LEAD), vec3(1.0)); }

Walk beginBlocks(Ray ray, float t) { return beginWalk(amongBlocks(ray), BLOCK_CELLS, t); }

void nextBlock(inout Walk blocks, Ray ray) { advance(blocks, amongBlocks(ray), BLOCK_CELLS); }
