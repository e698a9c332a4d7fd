// Smooths the steps of a picture that was drawn with one sample a pixel. As in Lottes's FXAA, it
// blends along an edge where there is one, and leaves all other pixels as they are.
//
// A pixel fetches only its two neighbours outside its quad; derivatives give it the two inside.

out vec4 oColour;

layout(binding = 0) uniform sampler2D uPicture;
uniform ivec2 uOrigin;
uniform ivec2 uLast;

vec3 colourOf(ivec2 pixel) { return texelFetch(uPicture, pixel, 0).rgb; }

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - uOrigin;
  ivec2 outwards = 2 * (ivec2(gl_FragCoord.xy) & 1) - 1;
  ivec2 outer = clamp(pixel + outwards, ivec2(0), uLast);
  pixel = clamp(pixel, ivec2(0), uLast);  // A quad may reach beyond the picture.
  vec3 own = colourOf(pixel);
  vec2 side = vec2(outwards);
  vec3 outerX = colourOf(ivec2(outer.x, pixel.y)) - own;
  vec3 outerY = colourOf(ivec2(pixel.x, outer.y)) - own;
  vec3 innerX = -side.x * dFdxFine(own);
  vec3 innerY = -side.y * dFdyFine(own);

  vec2 slope = side * vec2(outerX.g - innerX.g, outerY.g - innerY.g);
  // With the next row's and column's, so that a step does not pass for a corner.
  slope -= 0.5 * side.yx * vec2(dFdyFine(slope.x), dFdxFine(slope.y));
  vec2 contrast = slope * slope;
  float total = contrast.x + contrast.y;
  vec2 share = contrast.yx * (0.3 * smoothstep(0.0004, 0.005, total) / max(total, 1e-6));
  oColour = vec4(own + share.x * (outerX + innerX) + share.y * (outerY + innerY), 0.0);
}
