// Each of these does what its namesake in `lib/paint/primitives.ts` does, on straight RGBA from 0 to 1.

/** One triangle that covers the viewport. */
export const vertexShader = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3. : -1., gl_VertexID == 2 ? 3. : -1., 0., 1.); }`

/** How many pixels one pass of a blur reads. */
export const blurTaps = 8

/** `p` holds the pass's numbers, and `at` reads a neighbour, repeating the edges. */
const shader = (body: string): string => `#version 300 es
precision highp float;
uniform highp sampler2D source;
uniform float p[12];
out vec4 result;
const vec3 luma = vec3(.2126, .7152, .0722);
vec4 at(int x, int y) {
  return texelFetch(source, clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(source, 0) - 1), 0);
}
void main() { vec4 c = at(0, 0); ${body} }`

export const fragmentShaders = {
  matrix: shader(`
    vec4 v = vec4(c.rgb, 1. / 255.);
    vec3 rgb = v * mat3x4(p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11]);
    result = vec4(clamp(rgb, 0., 1.), c.a);`),
  convolve: shader(`
    vec3 sum = vec3(0);
    for (int i = 0; i < 9; i++) sum += p[i] * at(i % 3 - 1, i / 3 - 1).rgb;
    result = vec4(clamp(c.rgb + dot(sum / p[9] - c.rgb, luma), 0., 1.), c.a);`),
  // The key's U and V from their middle, the similarity and the blend.
  key: shader(`
    float far = 0.;
    for (int i = 0; i < 9; i++) {
      vec3 rgb = at(i % 3 - 1, i / 3 - 1).rgb;
      vec2 chroma = (rgb.br - dot(rgb, luma)) / vec2(1.8556, 1.5748) * 224.;
      far += distance(chroma, vec2(p[0], p[1])) / (sqrt(2.) * 255. * 9.);
    }
    result = vec4(c.rgb, c.a * (p[3] > .0001 ? clamp((far - p[2]) / p[3], 0., 1.) : float(far > p[2])));`),
  premultiply: shader(`result = vec4(c.rgb * c.a, c.a);`),
  unpremultiply: shader(`result = c.a > 0. ? vec4(c.rgb / c.a, c.a) : vec4(0);`),
  // A mean of pixels that lie a step apart, each weighing a fixed share of the one before.
  decay: shader(`
    float weight = 1., total = 1.;
    for (int i = 1; i < ${blurTaps}; i++) {
      weight *= p[2];
      total += weight;
      c += weight * at(int(p[0]) * i, int(p[1]) * i);
    }
    result = c / total;`),
  // The screen's rows run upwards.
  present: shader(`
    c = at(0, textureSize(source, 0).y - 1 - 2 * int(gl_FragCoord.y));
    result = vec4(c.rgb * c.a, c.a);`),
}
