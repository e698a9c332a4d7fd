// A veil over an opaque picture.
layout(binding = 0) uniform sampler2D uOpaque;
layout(binding = 1) uniform sampler2D uVeil;
uniform ivec2 uOrigin;
out vec4 oColour;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - uOrigin;
  vec4 veil = texelFetch(uVeil, pixel, 0);
  oColour = vec4(veil.rgb + (1.0 - veil.a) * texelFetch(uOpaque, pixel, 0).rgb, 1.0);
}
