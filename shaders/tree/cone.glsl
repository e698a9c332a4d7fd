// A ray from the eye and the hull of two balls; see engine/tree/cone.cpp. Ball s is the one at
// `start + s * step`. Everything is taken across the ray, which keeps far, thin cones exact.
struct Cone {
  vec4 start;  // xyz is from the ray
  vec4 step;
  vec2 depth;  // along the ray: of the start, and its step
};

Cone coneAround(vec3 ray, vec4 start, vec4 end) {
  vec2 depth = vec2(dot(start.xyz, ray), dot(end.xyz - start.xyz, ray));
  return Cone(start - vec4(depth.x * ray, 0.0), end - start - vec4(depth.y * ray, 0.0), depth);
}

// The ball whose outline is furthest out at this ray, if the cone had no ends.
float outermostBall(Cone cone) {
  float span = dot(cone.step.xyz, cone.step.xyz);
  float slack = span - cone.step.w * cone.step.w;
  float foot = -dot(cone.start.xyz, cone.step.xyz) / span;
  float lean = cone.step.w * inversesqrt(span) * inversesqrt(slack);
  if (slack <= 1e-30) return cone.step.w > 0.0 ? 2.0 : -1.0;
  return foot + lean * length(cone.start.xyz + foot * cone.step.xyz);
}

// Where a ray that meets it enters, with `side` -1, or leaves, with 1: the distance, and the ball.
vec2 surfaceOf(Cone cone, float outermost, float side) {
  float a = cone.step.w * cone.step.w - dot(cone.step.xyz, cone.step.xyz);
  float b = cone.start.w * cone.step.w - dot(cone.start.xyz, cone.step.xyz);
  float c = cone.start.w * cone.start.w - dot(cone.start.xyz, cone.start.xyz);
  float room = cone.depth.y * cone.depth.y - a;
  float chord = max(b * b - a * c, 0.0) / room;
  float slope = -side * cone.depth.y * sqrt(chord);
  float s = slope * b > 0.0 ? (chord - c) / (slope + b) : (slope - b) / a;
  if (a >= 0.0 && slope * cone.step.w < 0.0) s = step(0.0, cone.step.w);
  if (a == 0.0 && b == 0.0) s = step(0.0, side * cone.depth.y);
  s = room > 0.0 ? clamp(s, 0.0, 1.0) : outermost;
  float halfChord = sqrt(max((a * s + 2.0 * b) * s + c, 0.0));
  return vec2(cone.depth.x + s * cone.depth.y + side * halfChord, s);
}

vec3 normalOf(Cone cone, vec3 ray, vec2 surface) {
  return normalize((surface.x - cone.depth.x - surface.y * cone.depth.y) * ray -
                   (cone.start.xyz + surface.y * cone.step.xyz));
}
