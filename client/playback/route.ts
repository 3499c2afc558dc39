import { frameCount } from '../../lib/mash/settle.ts'
import { toFrame, toSeconds, type FrameRange } from '../../lib/mash/time.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import type { Course } from './picture/stage.ts'
import { overlapping, repeated, sampleRate, skipped, toSamples, type Sound } from './sound/sound.ts'
import { atSpeed } from './sound/speed.ts'

/** The way that one spell of playing takes through a mash. */
export interface Route extends Course {
  /** The sound along it. `mix` gives the mash's sound, each time afresh. */
  sound(mix: () => Sound): Sound
}

/** A loop keeps to the in and out points if it starts between them. */
function loopRange(mash: SettledMash, frame: number): FrameRange {
  const count = frameCount(mash)
  const start = toFrame(mash.range?.from ?? 0, mash.fps)
  const end = mash.range?.to === undefined ? count : Math.min(count, toFrame(mash.range.to, mash.fps))
  return frame >= start && frame < end ? { start, end } : { start: 0, end: count }
}

export function routeOf(mash: SettledMash, frame: number, rate: number, loop: boolean): Route {
  const { start, end } = loop ? loopRange(mash, frame) : { start: 0, end: frameCount(mash) }
  const first = Math.min(frame, end - 1)
  const length = end - start
  const samplesAt = (at: number): number => toSamples(toSeconds(at, mash.fps))
  return {
    stepSeconds: toSeconds(1, mash.fps) / Math.abs(rate),
    frameAt(step) {
      const at = first + step * Math.sign(rate)
      if (loop) return start + ((((at - start) % length) + length) % length)
      return at >= 0 && at < end ? at : undefined
    },
    sound(mix) {
      const lap = (): Sound => skipped(mix(), samplesAt(start))
      const whole = skipped(
        loop ? repeated(lap, toSeconds(length, mash.fps) * sampleRate) : mix(),
        samplesAt(first - start),
      )
      return rate === 1 ? whole : atSpeed(overlapping(whole), rate)
    },
  }
}
