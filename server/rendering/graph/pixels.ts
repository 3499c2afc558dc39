import type { Size } from '../../../lib/scene/types.ts'

/** The alpha plane of RGBA pixels. Writing four at a time is quicker. */
export function alphaPlane(rgba: Uint8Array): Uint8Array {
  const count = rgba.length / 4
  const words = new Int32Array(Math.ceil(count / 4))
  const plane = new Uint8Array(words.buffer, 0, count)
  let pixel = 0
  for (let at = 3; pixel + 4 <= count; pixel += 4, at += 16)
    words[pixel >> 2] = rgba[at]! | (rgba[at + 4]! << 8) | (rgba[at + 8]! << 16) | (rgba[at + 12]! << 24)
  for (; pixel < count; pixel++) plane[pixel] = rgba[pixel * 4 + 3]!
  return plane
}

/** A copy of `planes` in which the last `count` bytes, the alpha plane, are scaled by `opacity`. */
export function faded(planes: Uint8Array, count: number, opacity: number): Uint8Array {
  if (opacity >= 1) return planes
  const levels = Uint8Array.from({ length: 256 }, (_, level) => Math.round(level * opacity))
  const result = planes.slice()
  for (let at = result.length - count; at < result.length; at++) result[at] = levels[result[at]!]!
  return result
}

/**
 * Premultiplied RGBA as planes of limited-range BT.709 and alpha, with one chroma sample for `step` by `step`
 * pixels. Chroma is weighted by alpha, where FFmpeg's scaler would mix the transparent pixels' grey into edges.
 */
export function toYuvaPlanes(rgba: Uint8Array, { width, height }: Size, step: number): Uint8Array {
  const lumaCount = width * height
  const chromaCount = lumaCount / (step * step)
  const alphaStart = lumaCount + 2 * chromaCount
  const planes = new Uint8Array(alphaStart + lumaCount)
    .fill(16, 0, lumaCount)
    .fill(128, lumaCount, alphaStart)
  let sample = lumaCount
  for (let top = 0; top < height; top += step) {
    for (let left = 0; left < width; left += step, sample++) {
      let blueSum = 0
      let redSum = 0
      let alphaSum = 0
      for (let y = top; y < top + step; y++) {
        for (let pixel = y * width + left, end = pixel + step; pixel < end; pixel++) {
          const alpha = rgba[pixel * 4 + 3]!
          if (!alpha) continue
          const red = rgba[pixel * 4]!
          const blue = rgba[pixel * 4 + 2]!
          const luma = 0.2126 * red + 0.7152 * rgba[pixel * 4 + 1]! + 0.0722 * blue
          planes[pixel] = 16.5 + (219 * luma) / alpha
          planes[alphaStart + pixel] = alpha
          blueSum += blue - luma
          redSum += red - luma
          alphaSum += alpha
        }
      }
      if (!alphaSum) continue
      planes[sample] = 128.5 + ((224 / 1.8556) * blueSum) / alphaSum
      planes[sample + chromaCount] = 128.5 + ((224 / 1.5748) * redSum) / alphaSum
    }
  }
  return planes
}
