// A veil over an opaque picture.
layout(binding = 0) uniform sampler2D uOpaque;
layout(binding = 1) uniform sampler2D uVeil;
layout(binding = 2) uniform sampler2D uOpaqueDepth;
layout(binding = 3) uniform sampler2D uVeilDepth;
uniform ivec2 uOrigin;
out vec4 oColour;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - uOrigin;
  vec4 veil = texelFetch(uVeil, pixel, 0);
  oColour = vec4(veil.rgb + (1.0 - veil.a) * texelFetch(uOpaque, pixel, 0).rgb, 1.0);
#ifdef AS_LAYER
  float depth = texelFetch(uOpaqueDepth, pixel, 0).r;
  oColour.a = depth > 0.0 ? 1.0 : veil.a;
  gl_FragDepth = veil.a > 0.1 ? max(depth, texelFetch(uVeilDepth, pixel, 0).r) : depth;
#endif
}
