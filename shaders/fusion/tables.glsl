// Transfer functions of value and gradient magnitude, each a layer of one texture.

layout(binding = 7) uniform sampler2DArray uTransferTables;

// `table` holds the first value, one over the range of values, one over the steepest gradient, and
// the layer. The result is linear colour, and the opacity of one voxel spacing.
vec4 lookUp(vec4 table, float value, float gradient) {
  vec2 size = vec2(textureSize(uTransferTables, 0).xy);
  vec2 place = vec2((value - table.x) * table.y, gradient * table.z);
  return textureLod(uTransferTables, vec3((place * (size - 1.0) + 0.5) / size, table.w), 0.0);
}
