// What a peel leaves; see PeelMap.

#if PEELED
layout(binding = 6) uniform sampler2D uPeelDepths;
uniform vec3 uPeelEyeMm;
uniform mat3 uPeelFromRas;
uniform vec4 uPeelRectangle;  // its low corner, and one over its size
uniform float uCutSkinMm;
uniform float uSkullReachMm;  // beyond the cut; an incision must not bare the far side of the head

// How far a point lies beyond where soft tissue begins again, and where the skull does.
vec2 beyondPeel(vec3 mm) {
  vec3 seen = uPeelFromRas * (mm - uPeelEyeMm);
  float away = length(seen);
  vec2 place = (seen.xy / max(away - seen.z, 1e-9) - uPeelRectangle.xy) * uPeelRectangle.zw;
  return away - textureLod(uPeelDepths, place, 0.0).xy;
}

bvec2 leftByPeel(vec3 mm) {
  vec2 beyond = beyondPeel(mm);
  return bvec2(beyond.x >= 0.0, beyond.y >= 0.0 && beyond.x < uSkullReachMm);
}

// Where the peel cuts through tissue, a scan's gradient there is noise, and the cut is the surface.
// This is its normal, and then how much that counts at the point.
vec4 cutSurfaceAt(vec3 mm) {
  vec2 e = vec2(uCutSkinMm, 0.0);
  float beyond = beyondPeel(mm).x;
  vec3 normal =
      vec3(beyondPeel(mm + e.xyy).x, beyondPeel(mm + e.yxy).x, beyondPeel(mm + e.yyx).x) - beyond;
  return vec4(normal, 1.0 - smoothstep(0.5, 1.0, abs(beyond) / uCutSkinMm));
}
#else
bvec2 leftByPeel(vec3 mm) { return bvec2(true); }
vec4 cutSurfaceAt(vec3 mm) { return vec4(0.0); }
#endif
