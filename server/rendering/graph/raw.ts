import { filter, input, type VideoStream } from '../../../ffmpeg/index.ts'
import { toYuv, type Rgba } from '../../../lib/mash/color.ts'
import type { Size } from '../../../lib/scene/types.ts'
import { rateText, untilSteady, type Stage, type Strip } from './stage.ts'

export function sizeText({ width, height }: Size): string {
  return `${width}x${height}`
}

/** FFmpeg 7.1 and later would convert untagged YUV where it meets tagged. */
export function tagBt709(stream: VideoStream): VideoStream {
  return stream.filter('setparams', {
    range: 'tv',
    colorspace: 'bt709',
    color_primaries: 'bt709',
    color_trc: 'bt709',
  })
}

interface RawFormat {
  format: string
  size: Size
  fps: number
}

export function rawStream(frames: AsyncIterable<Uint8Array>, { format, size, fps }: RawFormat): VideoStream {
  const options = {
    f: 'rawvideo',
    pixel_format: format,
    video_size: sizeText(size),
    framerate: rateText(fps),
    probesize: 32,
    threads: 1,
    // Each waiting frame is megabytes, for each of a segment's layers.
    thread_queue_size: 2,
  }
  const stream = input(frames, options).video
  return format.startsWith('yuv') ? tagBt709(stream) : stream
}

/** Frames made here, one at a time as FFmpeg takes them. Nothing is made for a strip that goes unused. */
export function rawStrip<Frame>(
  frames: readonly Frame[],
  make: (frame: Frame) => Uint8Array | Promise<Uint8Array>,
  format: RawFormat,
): Strip {
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (const frame of frames) yield await make(frame)
  }
  return { stream: rawStream(bytes(), format), length: frames.length }
}

const swatch = { width: 2, height: 2 }

/** Flat frames, each given by one value for each plane of `format`. */
function flatStrip(frames: readonly number[][], format: string, size: Size, { fps }: Stage): Strip {
  const planes = (values: number[]): Uint8Array =>
    Uint8Array.from(
      values.flatMap((value) => Array<number>(swatch.width * swatch.height).fill(Math.round(value))),
    )
  const { stream, length } = rawStrip(untilSteady(frames), planes, { format, size: swatch, fps })
  return { stream: stream.filter('scale', { w: size.width, h: size.height, flags: 'neighbor' }), length }
}

/** Opaque flat colours. FFmpeg's own `color` would convert them by BT.601. */
export function colorStrip(colors: readonly Rgba[], size: Size, stage: Stage): Strip {
  const values = untilSteady(colors.map((color) => toYuv(color).map(Math.round)))
  const { opaque } = stage.sampling
  if (values.length > 1) {
    const { stream, length } = flatStrip(values, 'yuv444p', size, stage)
    return { stream: stream.filter('format', opaque), length }
  }
  const [y, u, v] = values[0] ?? []
  const blank = filter('color', [], { s: sizeText(size), r: rateText(stage.fps) }).filter('format', opaque)
  return { stream: tagBt709(blank.filter('trim', { end_frame: 1 }).filter('lutyuv', { y, u, v })), length: 1 }
}

/** Flat masks, each from 0 to 1. */
export function levelStrip(levels: readonly number[], size: Size, stage: Stage): Strip {
  return flatStrip(
    levels.map((level) => [Math.round(level * 255)]),
    'gray',
    size,
    stage,
  )
}

/** Masks that are each one level, from 0 to 1, between two columns, and clear on either side. */
export function bandStrip(
  bands: readonly { level: number; left: number; right: number }[],
  size: Size,
  { fps }: Stage,
): Strip {
  const { width, height } = size
  const within = (column: number): number => Math.max(0, Math.min(width, column))
  const row = ({ level, left, right }: (typeof bands)[number]): Uint8Array =>
    new Uint8Array(width).fill(Math.round(level * 255), within(left), within(right))
  const { stream, length } = rawStrip(untilSteady(bands), row, {
    format: 'gray',
    size: { width, height: 1 },
    fps,
  })
  return { stream: stream.filter('scale', { w: width, h: height, flags: 'neighbor' }), length }
}
