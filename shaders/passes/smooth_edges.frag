// Smooths the steps of a picture that was drawn with one sample a pixel. As in Lottes's FXAA, it
// blends along an edge where there is one, and leaves all other pixels as they are.

in vec2 vPicture;
out vec4 oColour;

layout(binding = 0) uniform sampler2D uPicture;
uniform vec2 uPixel;  // its size in the picture
uniform ivec2 uOrigin;
uniform ivec2 uLast;

vec3 colourOf(ivec2 pixel) { return texelFetch(uPicture, clamp(pixel, ivec2(0), uLast), 0).rgb; }

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - uOrigin;
  vec3 own = texelFetch(uPicture, pixel, 0).rgb;
  // Each pixel of a quad looks at its outer corner, so the derivatives span the 4×4 pixels round it.
  vec2 outwards = vec2(ivec2(gl_FragCoord.xy) & 1) - 0.5;
  float corner = textureLod(uPicture, vPicture + outwards * uPixel, 0.0).g;
  vec2 along = vec2(-dFdyFine(corner), dFdxFine(corner));
  float contrast = max(abs(along.x), abs(along.y));
  ivec2 next = ivec2(round(along / max(contrast, 1e-3)));
  float edge = smoothstep(0.015, 0.05, max(contrast, 2.0 * abs(corner - own.g)));
  oColour = vec4(mix(own, 0.5 * (colourOf(pixel + next) + colourOf(pixel - next)), 0.7 * edge), 0.0);
}
