import type { Size } from '../../../lib/scene/types.ts'

/** The shares of red and blue in luma. */
const weights: Record<string, [red: number, blue: number]> = {
  bt709: [0.2126, 0.0722],
  bt470bg: [0.299, 0.114],
  smpte170m: [0.299, 0.114],
  'bt2020-ncl': [0.2627, 0.0593],
}

/** What each 8-bit plane adds to red, green and blue, once black and the chroma's middle are taken off. */
export interface Factors {
  black: number
  luma: number
  redV: number
  greenU: number
  greenV: number
  blueU: number
}

export function factorsOf({ matrix, fullRange }: VideoColorSpaceInit): Factors | undefined {
  const [red, blue] = weights[matrix ?? ''] ?? []
  if (!red || !blue) return undefined
  const chroma = fullRange ? 1 : 255 / 224
  const [redV, blueU] = [2 * (1 - red) * chroma, 2 * (1 - blue) * chroma]
  const green = 1 - red - blue
  return {
    black: fullRange ? 0 : 16,
    luma: fullRange ? 1 : 255 / 219,
    redV,
    greenU: (-blue * blueU) / green,
    greenV: (-red * redV) / green,
    blueU,
  }
}

/** A frame's visible pixels as `VideoFrame.copyTo` lays them out. */
export interface Planes extends Size {
  format: VideoPixelFormat
  bytes: Uint8Array<ArrayBuffer>
  layout: PlaneLayout[]
}

export function isYuv(format: string | null): format is VideoPixelFormat {
  return /^(NV12|I4(20|22|44)A?(P1[02])?)$/.test(format ?? '')
}

export function bitsOf(format: string): number {
  return Number(/P(1\d)$/.exec(format)?.[1] ?? 8)
}

const unit = 1 << 14

/** Straight RGBA. Chroma is interpolated from where MPEG puts it: on the left pixel, between two rows. */
export function toRgba(
  { format, bytes, layout, width, height }: Planes,
  factors: Factors,
): Uint8ClampedArray<ArrayBuffer> {
  const extraBits = bitsOf(format) - 8
  const data = extraBits ? new Uint16Array(bytes.buffer) : bytes
  const [yPlane, uPlane, givenV, alpha] = layout.map(({ offset, stride }) => ({
    offset: offset / data.BYTES_PER_ELEMENT,
    stride: stride / data.BYTES_PER_ELEMENT,
  }))
  const step = givenV ? 1 : 2
  const vPlane = givenV ?? { offset: uPlane!.offset + 1, stride: uPlane!.stride }
  const halfAcross = format.startsWith('I444') ? 0 : 1
  const halfDown = /^(NV12|I420)/.test(format) ? 1 : 0
  const [columns, rows] = [(width + halfAcross) >> halfAcross, (height + halfDown) >> halfDown]

  // Whole numbers are much quicker here. Chroma counts in eighths: quarters down, and halves across.
  const scale = unit / 2 ** extraBits
  const luma = Math.round(factors.luma * scale)
  const [redV, greenU, greenV, blueU] = [factors.redV, factors.greenU, factors.greenV, factors.blueU].map(
    (factor) => Math.round((factor * scale) / 8),
  ) as [number, number, number, number]
  const lift = unit / 2 - (factors.black << extraBits) * luma
  const middle = 512 << extraBits
  const [us, vs] = [new Int32Array(columns + 1), new Int32Array(columns + 1)]
  const rgba = new Uint8ClampedArray(width * height * 4)

  for (let y = 0, out = 0; y < height; y++) {
    const near = y >> halfDown
    const far = halfDown ? Math.max(0, Math.min(rows - 1, near + (y & 1 ? 1 : -1))) : near
    for (const [line, { offset, stride }] of [
      [us, uPlane!],
      [vs, vPlane],
    ] as const) {
      for (
        let x = 0, a = offset + near * stride, b = offset + far * stride;
        x < columns;
        x++, a += step, b += step
      )
        line[x] = 3 * data[a]! + data[b]! - middle
      line[columns] = line[columns - 1]!
    }
    const lumaRow = yPlane!.offset + y * yPlane!.stride
    const alphaRow = alpha ? alpha.offset + y * alpha.stride : -1
    for (let x = 0; x < width; x++, out += 4) {
      const left = x >> halfAcross
      const right = (x + halfAcross) >> halfAcross
      const u = us[left]! + us[right]!
      const v = vs[left]! + vs[right]!
      const grey = data[lumaRow + x]! * luma + lift
      rgba[out] = (grey + redV * v) >> 14
      rgba[out + 1] = (grey + greenU * u + greenV * v) >> 14
      rgba[out + 2] = (grey + blueU * u) >> 14
      rgba[out + 3] = alphaRow < 0 ? 255 : data[alphaRow + x]! >> extraBits
    }
  }
  return rgba
}

/** Writes the mean of each 2 by 2 square of a plane. It reads four pixels at a time. */
function halvePlane(from: Uint8Array, to: Uint8Array, { width, height }: Size): void {
  const words = new Uint32Array(from.buffer, from.byteOffset, (width * height) / 4)
  const pairs = new Uint16Array(to.buffer, to.byteOffset, (width * height) / 8)
  const row = width / 4
  const lanes = 0x00ff00ff
  for (let y = 0, out = 0; y < height; y += 2)
    for (let at = y * row, end = at + row; at < end; at++) {
      const upper = words[at]!
      const lower = words[at + row]!
      const means =
        ((upper & lanes) + ((upper >>> 8) & lanes) + (lower & lanes) + ((lower >>> 8) & lanes) + 0x20002) >>>
        2
      pairs[out++] = (means & 0xff) | ((means >>> 8) & 0xff00)
    }
}

/** The picture at half the size, where its format and size make that quick. Chroma that is half already is kept. */
export function halved(planes: Planes): Planes | undefined {
  const { format, bytes, layout, width, height } = planes
  if ((format !== 'I420' && format !== 'I444') || width % 4 || height % 2) return undefined
  const area = (width * height) / 4
  const result = new Uint8Array(area * 3)
  layout.forEach(({ offset }, index) => {
    if (index && format === 'I420') result.set(bytes.subarray(offset, offset + area), index * area)
    else halvePlane(bytes.subarray(offset), result.subarray(index * area), planes)
  })
  const half = { width: width / 2, height: height / 2 }
  return {
    ...half,
    format: 'I444',
    bytes: result,
    layout: layout.map((_, index) => ({ offset: index * area, stride: half.width })),
  }
}
