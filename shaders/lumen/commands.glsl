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

layout(binding = 1) uniform sampler2D uDepth;

// Depth is reversed: 0 is the farthest.
float depthAt(ivec2 pixel) { return texelFetch(uDepth, min(pixel, uPixels - 1), 0).r; }

int tilesAcross() { return (uPixels.x + TILE_PIXELS - 1) / TILE_PIXELS; }
