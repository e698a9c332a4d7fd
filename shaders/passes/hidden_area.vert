layout(location = 0) in vec2 aTangents;
uniform vec4 uSides;

void main() { gl_Position = vec4(2.0 * (aTangents - uSides.xy) / (uSides.zw - uSides.xy) - 1.0, 0.0, 1.0); }
