// Cancels a cluster's draw unless some tile of its rectangle is still open at its depth. Hong et al.
// (1997) narrow the rectangle by reading the depth back; this needs no read-back.
#include "lumen/commands.glsl"

uniform ivec2 uRange;

void main() {
  int index = uRange.x + int(gl_GlobalInvocationID.x);
  if (index >= uRange.y) return;
  ivec4 tiles = bCommands[index].rectangle / TILE_PIXELS;
  float depth = bCommands[index].nearestDepth;
  bool open = false;
  for (int y = tiles.y; y <= tiles.w && !open; ++y) {
    for (int x = tiles.x; x <= tiles.z && !open; ++x) open = bFarthest[y * tilesAcross() + x] <= depth;
  }
  bCommands[index].instances = uint(open);
}
