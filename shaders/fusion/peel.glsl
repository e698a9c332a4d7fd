// What a peel leaves; see PeelMap.

#if PEELED
layout(binding = 6) uniform sampler2D uPeelDepths;
uniform vec3 uPeelEyeMm;
uniform mat3 uPeelFromRas;
uniform vec4 uPeelRectangle;  // its low corner, and one over its size

// Whether soft tissue is left at a point, and whether the skull is.
bvec2 leftByPeel(vec3 mm) {
  vec3 seen = uPeelFromRas * (mm - uPeelEyeMm);
  float away = length(seen);
  vec2 place = (seen.xy / max(away - seen.z, 1e-9) - uPeelRectangle.xy) * uPeelRectangle.zw;
  return greaterThanEqual(vec2(away), textureLod(uPeelDepths, place, 0.0).xy);
}
#else
bvec2 leftByPeel(vec3 mm) { return bvec2(true); }
#endif
