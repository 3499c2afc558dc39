import type { Pixels } from '../../../lib/paint/context.ts'

export const bt709: VideoColorSpaceInit = {
  matrix: 'bt709',
  primaries: 'bt709',
  transfer: 'bt709',
  fullRange: false,
}

/**
 * Writes a picture with even sides as I420, in BT.709 and limited range. Browsers would convert a canvas by a
 * matrix of their own choosing. The factors are in 65536ths.
 */
export function writeI420({ data, width, height }: Pixels, planes: Uint8Array): void {
  const area = width * height
  const row = width * 4
  for (let pixel = 0, at = 0; pixel < area; pixel++, at += 4)
    planes[pixel] = (11966 * data[at]! + 40254 * data[at + 1]! + 4064 * data[at + 2]! + 0x108000) >> 16
  for (let y = 0, u = area, v = area + area / 4; y < height; y += 2)
    for (let at = y * row, end = at + row; at < end; at += 8) {
      const below = at + row
      const red = data[at]! + data[at + 4]! + data[below]! + data[below + 4]!
      const green = data[at + 1]! + data[at + 5]! + data[below + 1]! + data[below + 5]!
      const blue = data[at + 2]! + data[at + 6]! + data[below + 2]! + data[below + 6]!
      planes[u++] = (-6596 * red - 22188 * green + 28784 * blue + 0x2020000) >> 18
      planes[v++] = (28784 * red - 26145 * green - 2639 * blue + 0x2020000) >> 18
    }
}
