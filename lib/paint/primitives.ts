import { toYuv } from '../mash/color.ts'
import type { Primitive } from '../scene/types.ts'
import type { Pixels } from './context.ts'

function applyMatrix({ data }: Pixels, m: readonly number[]): void {
  for (let at = 0; at < data.length; at += 4) {
    const red = data[at]!
    const green = data[at + 1]!
    const blue = data[at + 2]!
    data[at] = m[0]! * red + m[1]! * green + m[2]! * blue + m[3]!
    data[at + 1] = m[4]! * red + m[5]! * green + m[6]! * blue + m[7]!
    data[at + 2] = m[8]! * red + m[9]! * green + m[10]! * blue + m[11]!
  }
}

/** Sums the 3 by 3 neighbourhood of each value in a plane by a kernel, repeating the edges. */
function neighbourhoods(
  values: Float32Array,
  { width, height }: Pixels,
  k: readonly number[],
  use: (pixel: number, sum: number) => void,
): void {
  for (let y = 0; y < height; y++) {
    const up = y > 0 ? -width : 0
    const down = y < height - 1 ? width : 0
    for (let x = 0; x < width; x++) {
      const at = y * width + x
      const left = x > 0 ? at - 1 : at
      const right = x < width - 1 ? at + 1 : at
      const above = k[0]! * values[left + up]! + k[1]! * values[at + up]! + k[2]! * values[right + up]!
      const level = k[3]! * values[left]! + k[4]! * values[at]! + k[5]! * values[right]!
      const below = k[6]! * values[left + down]! + k[7]! * values[at + down]! + k[8]! * values[right + down]!
      use(at, above + level + below)
    }
  }
}

/** One value for each pixel, worked out from the index of its first byte. */
function planeOf({ data }: Pixels, valueAt: (at: number) => number): Float32Array {
  const plane = new Float32Array(data.length / 4)
  for (let pixel = 0; pixel < plane.length; pixel++) plane[pixel] = valueAt(pixel * 4)
  return plane
}

function applyKernel(pixels: Pixels, kernel: readonly number[], divisor: number): void {
  const { data } = pixels
  const luma = planeOf(pixels, (at) => 0.2126 * data[at]! + 0.7152 * data[at + 1]! + 0.0722 * data[at + 2]!)
  neighbourhoods(luma, pixels, kernel, (pixel, sum) => {
    const change = sum / divisor - luma[pixel]!
    for (let at = pixel * 4; at < pixel * 4 + 3; at++) data[at]! += change
  })
}

/** How many passes each way a blur makes. FFmpeg's `gblur` is given the same number. */
export const blurSteps = 3

/** The recursive Gaussian of Alvarez and Mazorra, along `count` values that lie `stride` apart. Edges repeat. */
function blurLine(values: Float32Array, first: number, count: number, stride: number, decay: number): void {
  const last = first + (count - 1) * stride
  const gain = 1 - decay
  for (let step = 0; step < blurSteps; step++) {
    let carried = values[first]!
    for (let at = first; at <= last; at += stride) values[at] = carried = values[at]! * gain + carried * decay
    for (let at = last; at >= first; at -= stride) values[at] = carried = values[at]! * gain + carried * decay
  }
}

function applyBlur(pixels: Pixels, sigma: number): void {
  const { data, width, height } = pixels
  const lambda = (sigma * sigma) / (2 * blurSteps)
  const decay = (1 + 2 * lambda - Math.sqrt(1 + 4 * lambda)) / (2 * lambda)
  if (!(decay > 0)) return
  const blurred = (valueAt: (at: number) => number): Float32Array => {
    const plane = planeOf(pixels, valueAt)
    for (let y = 0; y < height; y++) blurLine(plane, y * width, width, 1, decay)
    for (let x = 0; x < width; x++) blurLine(plane, x, height, width, decay)
    return plane
  }
  // Weighting by alpha keeps the colour of transparent pixels from bleeding in.
  const alpha = blurred((at) => data[at + 3]!)
  for (const channel of [0, 1, 2]) {
    const plane = blurred((at) => data[at + channel]! * data[at + 3]!)
    for (let pixel = 0; pixel < plane.length; pixel++)
      data[pixel * 4 + channel] = plane[pixel]! / alpha[pixel]!
  }
  for (let pixel = 0; pixel < alpha.length; pixel++) data[pixel * 4 + 3] = alpha[pixel]!
}

/** Alpha follows the distance in chroma from the key, averaged over 3 by 3 pixels, as in FFmpeg's `chromakey`. */
function applyKey(pixels: Pixels, { color, similarity, blend }: Primitive & { kind: 'key' }): void {
  const { data } = pixels
  const [, keyU, keyV] = toYuv(color).map(Math.round)
  const distances = planeOf(pixels, (at) => {
    const [, u, v] = toYuv([data[at]!, data[at + 1]!, data[at + 2]!, 1])
    return Math.sqrt(((u - keyU!) ** 2 + (v - keyV!) ** 2) / 2) / 255
  })
  neighbourhoods(distances, pixels, Array<number>(9).fill(1 / 9), (pixel, distance) => {
    const kept = blend > 0.0001 ? (distance - similarity) / blend : Number(distance > similarity)
    data[pixel * 4 + 3]! *= Math.min(1, Math.max(0, kept))
  })
}

/** Applies effect primitives in place. It is plain arithmetic, since Safari lacks the canvas `filter`. */
export function applyPrimitives(pixels: Pixels, primitives: readonly Primitive[]): void {
  for (const primitive of primitives) {
    if (primitive.kind === 'matrix') applyMatrix(pixels, primitive.values)
    else if (primitive.kind === 'convolve') applyKernel(pixels, primitive.kernel, primitive.divisor)
    else if (primitive.kind === 'blur') applyBlur(pixels, primitive.sigma)
    else applyKey(pixels, primitive)
  }
}
