// The integral of a tent that reaches from -1 to 1. Tents a pixel apart add up to the same
// everywhere, so what is drawn through them keeps its area wherever it lies.
vec4 tentBelow(vec4 x) {
  x = clamp(x, -1.0, 1.0);
  return 0.5 + x * (1.0 - 0.5 * abs(x));
}
