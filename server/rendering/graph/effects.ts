import { call, symbol, type Expression, type VideoStream } from '../../../ffmpeg/index.ts'
import { toHex, toYuv } from '../../../lib/mash/color.ts'
import { blurSteps } from '../../../lib/paint/primitives.ts'
import type { Primitive, Size } from '../../../lib/scene/types.ts'
import type { PictureFormat } from '../../media/picture.ts'
import { tagBt709 } from './raw.ts'

/** A picture with whole colour, in planar RGB or limited-range BT.709. */
export interface Planes {
  stream: VideoStream
  size: Size
  isRgb: boolean
  hasAlpha: boolean
}

export function formatOf({ isRgb, hasAlpha }: Pick<Planes, 'isRgb' | 'hasAlpha'>): PictureFormat {
  return isRgb ? (hasAlpha ? 'gbrap' : 'gbrp') : hasAlpha ? 'yuva444p' : 'yuv444p'
}

/** Whether a primitive needs RGB; undefined when either does. */
export function needsRgb({ kind }: Primitive, hasAlpha: boolean): boolean | undefined {
  return kind === 'blur' ? hasAlpha || undefined : kind === 'matrix'
}

const channels = ['r', 'g', 'b'] as const
const largestMixerFactor = 2
const largestSigma = 1024
/** In FFmpeg 5.1, `gblur` goes wrong on a picture of 16 pixels or less a side, so such a one is enlarged for it. */
const leastBlurSide = 17
const exactly = 'bicubic+accurate_rnd+full_chroma_int+full_chroma_inp'

export function rgbToYuv(stream: VideoStream, format: string): VideoStream {
  return tagBt709(
    stream
      .filter('scale', { flags: exactly, out_color_matrix: 'bt709', out_range: 'tv' })
      .filter('format', format),
  )
}

export function yuvToRgb(stream: VideoStream, format: string): VideoStream {
  return stream
    .filter('scale', { flags: exactly, in_color_matrix: 'bt709', in_range: 'tv' })
    .filter('format', format)
}

function applyMatrix({ stream, hasAlpha }: Planes, values: readonly number[]): VideoStream {
  const at = (row: number, column: number): number => values[row * 4 + column] ?? 0
  const byChannel = <Value>(value: (row: number) => Value): Record<string, Value> =>
    Object.fromEntries(channels.map((channel, row) => [channel, value(row)]))
  const factors = channels.flatMap((to, row) =>
    channels.map((from, column) => [to + from, at(row, column)] as const),
  )
  const offsets = channels.some((_, row) => at(row, 3))

  if (factors.every(([name, factor]) => name[0] === name[1] || !factor)) {
    const line = (row: number): Expression =>
      call(
        'clip',
        symbol('val')
          .mul(at(row, row))
          .add(at(row, 3) + 0.5),
        0,
        255,
      )
    return stream.filter('lutrgb', [byChannel(line)])
  }
  if (!offsets && factors.every(([, factor]) => Math.abs(factor) <= largestMixerFactor))
    return stream.filter('colorchannelmixer', [Object.fromEntries(factors)])

  // The mixer takes no offsets or large factors. This does, but slowly.
  const sum = (row: number): string =>
    `clip(${channels.map((from, column) => `${at(row, column)}*${from}(X,Y)`).join('+')}+${at(row, 3) + 0.5},0,255)`
  return stream.filter('geq', [
    { ...byChannel(sum), a: hasAlpha ? 'alpha(X,Y)' : undefined, interpolation: 'nearest' },
  ])
}

function applyKey(
  { stream, hasAlpha }: Planes,
  { color, similarity, blend }: Primitive & { kind: 'key' },
): VideoStream {
  const key = toHex([...toYuv(color), 1]).replace('#', '0x')
  const keyed = stream
    .filter('format', 'yuva444p')
    .filter('chromakey', { color: key, yuv: true, similarity: Math.max(0.01, similarity), blend })
  if (!hasAlpha) return keyed
  // The filter replaces the alpha that was there.
  const both = keyed
    .filter('alphaextract')
    .filter('blend', { all_mode: 'multiply' }, stream.filter('alphaextract'))
  return stream.filter('alphamerge', [], both)
}

function blurred(stream: VideoStream, { width, height }: Size, sigma: number): VideoStream {
  const [across, down] = [Math.ceil(leastBlurSide / width), Math.ceil(leastBlurSide / height)]
  const options = {
    sigma: Math.min(largestSigma, sigma * across),
    sigmaV: Math.min(largestSigma, sigma * down),
    steps: blurSteps,
  }
  if (across * down === 1) return stream.filter('gblur', options)
  return stream
    .filter('scale', { w: width * across, h: height * down, flags: 'neighbor' })
    .filter('gblur', options)
    .filter('scale', { w: width, h: height, flags: 'area' })
}

function applyPrimitive(picture: Planes, primitive: Primitive): VideoStream {
  const { stream, hasAlpha } = picture
  if (primitive.kind === 'key') return applyKey(picture, primitive)
  if (primitive.kind === 'matrix') return applyMatrix(picture, primitive.values)
  if (primitive.kind === 'convolve')
    return stream.filter('convolution', [
      { '0m': primitive.kernel.join(' '), '0rdiv': 1 / primitive.divisor },
    ])
  if (!hasAlpha) return blurred(stream, picture.size, primitive.sigma)
  const weighted = stream.filter('premultiply', { inplace: true })
  return blurred(weighted, picture.size, primitive.sigma).filter('unpremultiply', { inplace: true })
}

/** FFmpeg's side of `applyPrimitives`. It converts between RGB and YUV only where a primitive needs it. */
export function applyEffects(picture: Planes, primitives: readonly Primitive[]): Planes {
  return primitives.reduce((before, primitive) => {
    const ready = { ...before, isRgb: needsRgb(primitive, before.hasAlpha) ?? before.isRgb }
    if (ready.isRgb !== before.isRgb)
      ready.stream = (ready.isRgb ? yuvToRgb : rgbToYuv)(before.stream, formatOf(ready))
    const after = { ...ready, hasAlpha: ready.hasAlpha || primitive.kind === 'key' }
    return { ...after, stream: applyPrimitive(ready, primitive).filter('format', formatOf(after)) }
  }, picture)
}
