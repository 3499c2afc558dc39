import { call, symbol, type Expression, type VideoStream } from '../../../ffmpeg/index.ts'
import { toHex, toYuv } from '../../../lib/mash/color.ts'
import { blurSteps } from '../../../lib/paint/primitives.ts'
import type { Primitive } from '../../../lib/scene/types.ts'

/** Planar RGB, with or without alpha. */
export interface RgbStream {
  stream: VideoStream
  hasAlpha: boolean
}

const channels = ['r', 'g', 'b'] as const
const largestMixerFactor = 2
const largestSigma = 1024
const exactly = 'bicubic+accurate_rnd+full_chroma_int+full_chroma_inp'

export function rgbToYuv(stream: VideoStream, format: string): VideoStream {
  return stream
    .filter('scale', { flags: exactly, out_color_matrix: 'bt709', out_range: 'tv' })
    .filter('format', format)
}

export function yuvToRgb(stream: VideoStream, format: string): VideoStream {
  return stream
    .filter('scale', { flags: exactly, in_color_matrix: 'bt709', in_range: 'tv' })
    .filter('format', format)
}

function applyMatrix({ stream, hasAlpha }: RgbStream, values: readonly number[]): VideoStream {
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
  { stream, hasAlpha }: RgbStream,
  { color, similarity, blend }: Primitive & { kind: 'key' },
): VideoStream {
  const key = toHex([...toYuv(color), 1]).replace('#', '0x')
  const kept = rgbToYuv(stream, 'yuva444p')
    .filter('chromakey', { color: key, yuv: true, similarity: Math.max(0.01, similarity), blend })
    .filter('alphaextract')
  const alpha = hasAlpha
    ? kept.filter('blend', { all_mode: 'multiply' }, stream.filter('alphaextract'))
    : kept
  return stream.filter('format', 'gbrap').filter('alphamerge', [], alpha)
}

function applyPrimitive(picture: RgbStream, primitive: Primitive): RgbStream {
  const { stream, hasAlpha } = picture
  if (primitive.kind === 'key') return { stream: applyKey(picture, primitive), hasAlpha: true }
  if (primitive.kind === 'matrix') return { stream: applyMatrix(picture, primitive.values), hasAlpha }
  if (primitive.kind === 'convolve') {
    const planes = [0, 1, 2].flatMap((plane) => [
      [`${plane}m`, primitive.kernel.join(' ')] as const,
      [`${plane}rdiv`, 1 / primitive.divisor] as const,
    ])
    return { stream: stream.filter('convolution', [Object.fromEntries<string | number>(planes)]), hasAlpha }
  }
  const blur = (input: VideoStream): VideoStream =>
    input.filter('gblur', { sigma: Math.min(largestSigma, primitive.sigma), steps: blurSteps })
  if (!hasAlpha) return { stream: blur(stream), hasAlpha }
  return {
    stream: blur(stream.filter('premultiply', { inplace: true })).filter('unpremultiply', { inplace: true }),
    hasAlpha,
  }
}

/** FFmpeg's side of `applyPrimitives`. */
export function applyEffects(picture: RgbStream, primitives: readonly Primitive[]): RgbStream {
  return primitives.reduce((before, primitive) => {
    const { stream, hasAlpha } = applyPrimitive(before, primitive)
    return { stream: stream.filter('format', hasAlpha ? 'gbrap' : 'gbrp'), hasAlpha }
  }, picture)
}
