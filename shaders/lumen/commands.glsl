// What the wall's compute shaders share: its draw commands, and the depth drawn so far.

#define GROUP_SIZE (GROUP_SIDE * GROUP_SIDE)
layout(local_size_x = GROUP_SIZE) in;

struct Command {
  uint indices;
  uint instances;
  uint firstIndex;
  uint baseVertex;
  uint baseInstance;
  uint firstVertex;
  uint vertices;
  float nearestDepth;
  ivec4 rectangle;
};

layout(binding = 0, std430) buffer Commands { Command bCommands[]; };
layout(binding = 1, std430) buffer Tiles { float bFarthest[]; };

uniform ivec2 uPixels;

#if SAMPLES > 1
layout(binding = 1) uniform sampler2DMS uDepth;
#else
layout(binding = 1) uniform sampler2D uDepth;
#endif

// Depth is reversed: 0 is the farthest. With one sample, `which` is the level, and so 0 as well.
float depthAt(ivec2 pixel, int which) {
  return texelFetch(uDepth, clamp(pixel, ivec2(0), uPixels - 1), which).r;
}

int tilesAcross() { return (uPixels.x + TILE_PIXELS - 1) / TILE_PIXELS; }
