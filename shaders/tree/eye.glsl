// Positions are in millimetres from the eye, along its axes. A tangent is x or y over the depth.
uniform vec4 uTangents;  // left, bottom, right, top
uniform vec2 uTangentsPerPixel;
uniform float uPixel;  // their mean
uniform float uNearMm;
uniform vec3 uHead;
uniform vec3 uHeadForward;
uniform vec4 uPlanes[MOST_PLANES];  // beyond which things are cut away
uniform int uPlaneCount;

vec2 pictureOf(vec2 tangents) {
  return 2.0 * (tangents - uTangents.xy) / (uTangents.zw - uTangents.xy) - 1.0;
}

vec3 rayThrough(vec2 pixel) {
  return normalize(vec3(uTangents.xy + pixel * uTangentsPerPixel, -1.0));
}

// What the depth buffer holds. Nothing is cut off for being near.
float bufferDepth(float z) { return uNearMm / max(-z, uNearMm); }
