// The export converts only the matrix and the range of SDR video. Browsers also convert primaries and transfer,
// by tags in the bitstream that a decoder's settings do not override, and Chromium without a GPU caps the factor
// from U to blue at 2, which is up to 12 levels out. So frames are corrected here.
import type { Size } from '../../../lib/scene/types.ts'
import { createContext, scaledSize } from '../canvas.ts'
import { bitsOf, factorsOf, halved, isYuv, toRgba, type Factors, type Planes } from './yuv.ts'

const hdrTransfers = ['pq', 'hlg']
const cappedBlue = 2
/** Levels by which the browser's own drawing may be out in the preview. */
const tolerance = 3

/** The colour space in which a browser should draw a video as the export does. HDR is the browser's to tone-map. */
export function exportedColorSpace(
  tags: VideoColorSpaceInit | undefined,
  lines: number,
): VideoColorSpaceInit {
  if (tags && hdrTransfers.includes(tags.transfer ?? '')) return tags
  return {
    matrix: tags?.matrix ?? (lines >= 720 ? 'bt709' : 'smpte170m'),
    fullRange: tags?.fullRange ?? false,
    primaries: 'bt709',
    transfer: 'iec61966-2-1',
  }
}

const trials = new Map<string, boolean>()

/** Tries whether this browser draws a frame with these tags as `factors` would. */
function drawsTruly(tags: VideoColorSpaceInit, factors: Factors): boolean {
  if (!tags.matrix || !tags.primaries || !tags.transfer) return false
  const key = JSON.stringify([tags, factors])
  if (!trials.has(key)) {
    const bytes = Uint8Array.of(84, 84, 84, 84, 200, 110)
    const layout = [0, 4, 5].map((offset) => ({ offset, stride: offset ? 1 : 2 }))
    const expected = toRgba({ format: 'I420', bytes, layout, width: 2, height: 2 }, factors)
    const frame = new VideoFrame(bytes, {
      format: 'I420',
      codedWidth: 2,
      codedHeight: 2,
      timestamp: 0,
      colorSpace: tags,
    })
    // Large enough to be put on the GPU, as the player's canvas is.
    const context = createContext({ width: 256, height: 256 })
    context.drawImage(frame, 0, 0, 256, 256)
    frame.close()
    const drawn = context.getImageData(128, 128, 1, 1).data
    trials.set(
      key,
      drawn.every((level, index) => Math.abs(level - expected[index]!) <= tolerance),
    )
  }
  return trials.get(key)!
}

/** Widens U, so that a capped factor gives the right blue. It costs green a level at most. */
function widenBlue({ format, bytes, layout: [, u, v] }: Planes, { blueU }: Factors): void {
  const levels = 2 ** bitsOf(format)
  const data = levels > 256 ? new Uint16Array(bytes.buffer) : bytes
  const widened = Uint16Array.from({ length: levels }, (_, level) =>
    Math.max(0, Math.min(levels - 1, Math.round(levels / 2 + ((level - levels / 2) * blueU) / cappedBlue))),
  )
  const end = (v?.offset ?? bytes.length) / data.BYTES_PER_ELEMENT
  for (let at = u!.offset / data.BYTES_PER_ELEMENT, step = v ? 1 : 2; at < end; at += step)
    data[at] = widened[data[at]!]!
}

/**
 * A new frame, neither turned nor mirrored, with the colours of `colorSpace`; undefined where the given one will do
 * or cannot be read. With `share` 'exact' it is converted in script. Otherwise it is left to the browser, at as
 * little as that share of `size`, since without a GPU the cost of drawing goes by the source's pixels.
 */
export async function recolored(
  frame: VideoFrame,
  colorSpace: VideoColorSpaceInit,
  size: Size,
  share: number | 'exact',
): Promise<VideoFrame | undefined> {
  const { format, visibleRect } = frame
  const factors = factorsOf(colorSpace)
  const isHdr = [colorSpace, frame.colorSpace].some(({ transfer }) => hdrTransfers.includes(transfer ?? ''))
  if (isHdr || !factors || !visibleRect || !isYuv(format)) return undefined
  if (share !== 'exact' && drawsTruly(frame.colorSpace.toJSON(), factors)) return undefined

  const bytes = new Uint8Array(frame.allocationSize())
  const { width, height } = visibleRect
  let planes: Planes = { format, bytes, layout: await frame.copyTo(bytes), width, height }
  const wrap = (data: Uint8Array | Uint8ClampedArray, kind: Partial<VideoFrameBufferInit>): VideoFrame => {
    const { width: displayWidth, height: displayHeight } = scaledSize(size, planes.width / width)
    const sizes = { codedWidth: planes.width, codedHeight: planes.height, displayWidth, displayHeight }
    return new VideoFrame(data, {
      ...sizes,
      ...kind,
      timestamp: 0,
      transfer: [data.buffer],
    } as VideoFrameBufferInit)
  }
  if (share === 'exact')
    return wrap(toRgba(planes, factors), { format: format.includes('A') ? 'RGBA' : 'RGBX' })
  for (let half; planes.width / 2 >= width * share && (half = halved(planes));) planes = half
  if (!drawsTruly(colorSpace, factors)) widenBlue(planes, factors)
  return wrap(planes.bytes, { format: planes.format, layout: planes.layout, colorSpace })
}
