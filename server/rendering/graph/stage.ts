import { symbol, type VideoStream } from '../../../ffmpeg/index.ts'
import { rateOf } from '../../../lib/mash/time.ts'
import type { Point } from '../../../lib/scene/geometry.ts'
import type { Rect } from '../../../lib/scene/types.ts'
import type { Assets } from '../assets.ts'
import type { VideoReader } from './video-reader.ts'

/** How colour is stored: video halves it both ways, and images keep it whole, which allows odd sizes. */
export const samplings = {
  half: { step: 2, opaque: 'yuv420p', alpha: 'yuva420p', overlay: 'yuv420' },
  whole: { step: 1, opaque: 'yuv444p', alpha: 'yuva444p', overlay: 'yuv444' },
} as const

export type Sampling = (typeof samplings)[keyof typeof samplings]

/** What the filters of one segment are built on. */
export interface Stage {
  frame: Rect
  fps: number
  sampling: Sampling
  assets: Assets
  videos: VideoReader
}

/** Frames whose timestamps are their numbers. The last one holds, so what is still is worked out once. */
export interface Strip {
  stream: VideoStream
  length: number
}

/** A strip that belongs on a region of the frame. */
export interface Sheet extends Strip {
  region: Rect
  opaque: boolean
  /** How far from the region it lies on each frame, if it travels. The last one holds. */
  offsets?: readonly Point[]
}

export function rateText(fps: number): string {
  const { numerator, denominator } = rateOf(fps)
  return `${numerator}/${denominator}`
}

/** Numbers a stream's frames from 0, one tick each. */
export function renumber(stream: VideoStream, fps: number): VideoStream {
  const { numerator, denominator } = rateOf(fps)
  return stream.filter('settb', `${denominator}/${numerator}`).filter('setpts', symbol('N'))
}

/** The strip's stream, with its last frame repeated up to `length`. */
export function held({ stream, length: own }: Strip, length: number): VideoStream {
  if (own >= length) return stream
  return stream.filter('tpad', { stop: length - own, stop_mode: 'clone' }).filter('setpts', symbol('N'))
}

/** Puts two strips through a filter of two inputs. */
export function combine(
  main: Strip,
  other: Strip,
  join: (main: VideoStream, other: VideoStream) => VideoStream,
): Strip {
  const length = Math.max(main.length, other.length)
  return { stream: join(held(main, length), other.stream), length }
}

/** Drops the values at the end that only repeat the one before, as a strip holds its last frame. */
export function untilSteady<Value>(values: readonly Value[]): Value[] {
  const last = JSON.stringify(values.at(-1))
  return values.slice(0, values.findLastIndex((value) => JSON.stringify(value) !== last) + 2)
}
