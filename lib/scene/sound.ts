import { sourceKey } from '../mash/sources.ts'
import { clipFrames, toSeconds } from '../mash/time.ts'
import type { FactsOf, SettledClip, SettledMash, SourceKey } from '../mash/types.ts'
import { numberAt, varies } from './animate.ts'
import { transitionFrames } from './scene.ts'

export interface GainPoint {
  /** Seconds from the clip's start. */
  time: number
  gain: number
}

/** A stretch of a source's sound. The mix is the plain sum of them all. */
export interface SoundClip {
  clipId: string
  source: SourceKey
  /** Seconds of the mash, on the frames that the clip covers. */
  start: number
  duration: number
  /** Seconds into the source at `start`. A loop wraps to the source's very beginning; otherwise silence follows. */
  trim: number
  speed: number
  loop: boolean
  sourceDuration: number
  /** Gain, fades and crossfades in one: straight lines between points from 0 to `duration`, or one point if constant. */
  envelope: GainPoint[]
}

/** Curves are followed in straight pieces of about this many seconds, and a jump takes the shortest. */
const curveStep = 0.02
const mostCurvePieces = 64
const jumpSeconds = 0.002

function envelopeOf(clip: SettledClip, duration: number, crossIn: number, crossOut: number): GainPoint[] {
  const { gain = 1, fadeIn = 0, fadeOut = 0 } = clip.content ?? {}
  const ramp = (elapsed: number, length: number): number => (length ? Math.min(1, elapsed / length) : 1)
  const gainAt = (time: number): number =>
    numberAt(gain, time) *
    ramp(time, fadeIn) *
    ramp(time, crossIn) *
    ramp(duration - time, fadeOut) *
    ramp(duration - time, crossOut)
  if (!varies(gain) && !(fadeIn || fadeOut || crossIn || crossOut)) return [{ time: 0, gain: gainAt(0) }]

  const keyTimes = Array.isArray(gain) ? gain.flatMap(({ time }) => [time - jumpSeconds, time]) : []
  const corners = [
    ...new Set([0, fadeIn, crossIn, duration - fadeOut, duration - crossOut, duration, ...keyTimes]),
  ]
    .filter((time) => time >= 0 && time <= duration)
    .sort((a, b) => a - b)
  const times = corners.flatMap((from, index) => {
    const to = corners[index + 1] ?? from
    const onLine = (share: number): boolean =>
      Math.abs(gainAt(from + (to - from) * share) - gainAt(from) * (1 - share) - gainAt(to) * share) < 1e-6
    const pieces =
      onLine(0.25) && onLine(0.5) ? 1 : Math.min(mostCurvePieces, Math.ceil((to - from) / curveStep))
    return Array.from({ length: pieces }, (_, piece) => from + ((to - from) * piece) / pieces)
  })
  return times.map((time) => ({ time, gain: gainAt(time) }))
}

/** Every clip that can be heard, in order of time. */
export function soundPlan(mash: SettledMash, factsOf: FactsOf): SoundClip[] {
  const { fps } = mash
  const plan: SoundClip[] = []
  for (const { clips } of mash.tracks.filter((track) => !track.muted)) {
    clips.forEach((clip, index) => {
      const source = sourceKey(clip.content)
      const facts = source && factsOf(source)
      const { trim = 0, speed = 1, loop = false, muted = false } = clip.content ?? {}
      const { start, end } = clipFrames(clip, fps)
      if (!source || !facts?.hasAudio || muted || end === start || (!loop && trim >= facts.duration)) return
      const next = clips[index + 1]
      const crossIn = transitionFrames(clip, clips[index - 1], fps)
      const crossOut = next?.transition ? Math.max(0, end - clipFrames(next, fps).start) : 0
      const duration = toSeconds(end - start, fps)
      const envelope = envelopeOf(clip, duration, toSeconds(crossIn, fps), toSeconds(crossOut, fps))
      if (envelope.every(({ gain }) => gain === 0)) return
      plan.push({
        clipId: clip.id,
        source,
        start: toSeconds(start, fps),
        duration,
        trim: loop && facts.duration > 0 ? trim % facts.duration : trim,
        speed,
        loop,
        sourceDuration: facts.duration,
        envelope,
      })
    })
  }
  return plan.sort((a, b) => a.start - b.start)
}
