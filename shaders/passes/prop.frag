#include "common/lighting.glsl"
#include "common/sphere_map.glsl"
#include "common/srgb.glsl"

in vec3 vLocal;
in vec3 vNormalLocal;
out vec4 oColour;

layout(binding = 0) uniform sampler2D uPicture;
uniform vec4 uColour;  // alpha is 1 for a prop that no volume may cover
uniform vec3 uHeadLocal;
uniform mat3 uSphereFromLocal;

// The values of Finish.
#define LIT 0
#define FLAT 1
#define SPHERE_MAP 2
#define PICTURE 3
#define SLICE 4

// Three great circles, which show that the sphere turns even where its colours do not.
float graticule(vec3 unit) {
  vec3 pixelsAway = abs(unit) / max(fwidth(unit), 1e-6);
  return 1.0 - smoothstep(0.2, 1.0, min(pixelsAway.x, min(pixelsAway.y, pixelsAway.z)));
}

void main() {
  vec3 colour = uColour.rgb;
  float facing = abs(dot(normalize(vNormalLocal), normalize(uHeadLocal - vLocal)));
#if FINISH == LIT
  colour = srgbFromLinear(headlit(linearFromSrgb(colour), facing));
#elif FINISH == SPHERE_MAP
  vec3 unit = normalize(uSphereFromLocal * vLocal);
  // Shaded only lightly, since it is the key to the scan's colours.
  colour = mix(sphereColour(unit), vec3(1.0), 0.3 * graticule(unit)) * (0.65 + 0.35 * facing);
#elif FINISH == PICTURE
  colour = texture(uPicture, vLocal.xy + 0.5, -0.5).rgb;
  if (!gl_FrontFacing) colour = vec3(0.16);
#elif FINISH == SLICE
  vec4 texel = texture(uPicture, vLocal.xy + 0.5);
  if (texel.a < 0.5) discard;
  colour = texel.rgb;
#endif
  oColour = vec4(colour, uColour.a);
}
