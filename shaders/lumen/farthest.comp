// The farthest depth in each tile.
#include "lumen/commands.glsl"

uniform ivec2 uFirstTile;
uniform bool uAfresh;

void main() {
  ivec2 inGroup = ivec2(gl_LocalInvocationID.x % GROUP_SIDE, gl_LocalInvocationID.x / GROUP_SIDE);
  ivec2 tile = uFirstTile + GROUP_SIDE * ivec2(gl_WorkGroupID.xy) + inGroup;
  if (any(greaterThanEqual(tile * TILE_PIXELS, uPixels))) return;
  // Depth only comes nearer, so what an earlier wave found for a covered tile is still a bound.
  int index = tile.y * tilesAcross() + tile.x;
  if (!uAfresh && bFarthest[index] > 0.0) return;
  float farthest = 1.0;
  for (int i = 0; i < TILE_PIXELS * TILE_PIXELS && farthest > 0.0; ++i) {
    ivec2 pixel = tile * TILE_PIXELS + ivec2(i % TILE_PIXELS, i / TILE_PIXELS);
    farthest = min(farthest, depthAt(pixel));
  }
  bFarthest[index] = farthest;
}
