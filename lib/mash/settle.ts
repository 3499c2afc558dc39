import { InputError } from '../errors.ts'
import { defaults } from './defaults.ts'
import { createId } from './id.ts'
import { checkLimit, defaultLimits, type Limits } from './limits.ts'
import { sourceKey } from './sources.ts'
import { clipFrames, toSeconds } from './time.ts'
import type { Clip, FactsOf, Mash, SettledClip, SettledMash, Track } from './types.ts'

export function transitionDuration({ transition }: Clip): number {
  return transition ? (transition.duration ?? defaults.transition.duration) : 0
}

function naturalDuration({ content }: Clip, factsOf: FactsOf, place: string): number {
  const source = sourceKey(content)
  const facts = source && factsOf(source)
  if (!facts || facts.type === 'image') return defaults.stillDuration
  const { trim = 0, speed = 1 } = content ?? {}
  if (trim >= facts.duration)
    throw new InputError(
      `${place}.content.trim: ${trim} s is past the end of its source, which lasts ${facts.duration} s`,
      'invalid_mash',
    )
  return (facts.duration - trim) / speed
}

/** Why `clip` may not follow these two on a track, or undefined when it may. */
export function overlapFault(
  clip: SettledClip,
  previous: SettledClip | undefined,
  beforePrevious: SettledClip | undefined,
  fps: number,
): string | undefined {
  if (!previous) return undefined
  const { start, end } = clipFrames(clip, fps)
  const overlap = clipFrames(previous, fps).end - start
  if (overlap <= 0) return undefined
  const length = transitionDuration(clip)
  const seconds = Number(toSeconds(overlap, fps).toFixed(3))
  if (!length)
    return `it overlaps the clip before it by ${seconds} s, which needs a transition of that length`
  const exact = Math.abs(previous.start + previous.duration - clip.start - length) < 1e-6
  if (!exact && Math.abs(toSeconds(overlap, fps) - length) > toSeconds(0.999, fps))
    return `it overlaps the clip before it by ${seconds} s, but its transition lasts ${length} s`
  if (start + overlap > end) return 'its transition is longer than the clip'
  if (beforePrevious && clipFrames(beforePrevious, fps).end > start)
    return "its transition overlaps the previous clip's transition"
  return undefined
}

function settleClips(
  track: Track,
  trackPlace: string,
  { fps, factsOf, limits, uniqueId }: Settling,
): SettledClip[] {
  let previous: SettledClip | undefined
  const placed = (track.clips ?? []).map((clip, index) => {
    const place = `${trackPlace}.clips[${index}]`
    const length = transitionDuration(clip)
    if (previous && clip.start === undefined && length > previous.duration + 1e-6)
      throw new InputError(
        `${place}.transition.duration: it is longer than the clip before it`,
        'invalid_mash',
      )
    const start = clip.start ?? (previous ? Math.max(0, previous.start + previous.duration - length) : 0)
    const duration = clip.duration ?? naturalDuration(clip, factsOf, place)
    checkLimit(limits, 'seconds', start + duration, `The end of ${place}`)
    previous = { ...clip, id: uniqueId(clip.id), start, duration }
    return { clip: previous, place }
  })
  placed.sort((a, b) => a.clip.start - b.clip.start)
  return placed.map(({ clip, place }, index) => {
    const fault = overlapFault(clip, placed[index - 1]?.clip, placed[index - 2]?.clip, fps)
    if (fault) throw new InputError(`${place}: ${fault}`, 'invalid_mash')
    return clip
  })
}

interface Settling {
  fps: number
  factsOf: FactsOf
  limits: Limits
  uniqueId: (wanted: string | undefined) => string
}

/** Writes out a valid mash's ids, size and timing, and refuses clips that overlap. */
export function settleMash(mash: Mash, factsOf: FactsOf, limits: Limits = defaultLimits): SettledMash {
  const taken = new Set<string>()
  const uniqueId = (wanted: string | undefined): string => {
    const id = wanted && !taken.has(wanted) ? wanted : createId()
    taken.add(id)
    return id
  }
  const given: Mash = Object.fromEntries(Object.entries(mash).filter(([, value]) => value !== undefined))
  const whole = { version: 1, ...defaults.mash, media: [], ...given, id: mash.id || createId() }
  const settling = { fps: whole.fps, factsOf, limits, uniqueId }
  const tracks = (mash.tracks?.length ? mash.tracks : [{}]).map((track: Track, index) => ({
    ...track,
    id: uniqueId(track.id),
    clips: settleClips(track, `tracks[${index}]`, settling),
  }))
  return { ...whole, tracks }
}

/** The mash's length in frames: it ends with its last clip. */
export function frameCount(mash: SettledMash): number {
  const ends = mash.tracks
    .map(({ clips }) => clips.at(-1))
    .map((last) => (last ? clipFrames(last, mash.fps).end : 0))
  return Math.max(0, ...ends)
}

export function mashDuration(mash: SettledMash): number {
  return toSeconds(frameCount(mash), mash.fps)
}

/** The same edit at another size or rate. Cuts stay on the moments that the mash's own rate gave them. */
export function retarget(
  mash: SettledMash,
  target: { width: number; height: number; fps: number },
): SettledMash {
  const onFrames = (clip: SettledClip): SettledClip => {
    const { start, end } = clipFrames(clip, mash.fps)
    return { ...clip, start: toSeconds(start, mash.fps), duration: toSeconds(end - start, mash.fps) }
  }
  const tracks =
    target.fps === mash.fps
      ? mash.tracks
      : mash.tracks.map((track) => ({ ...track, clips: track.clips.map(onFrames) }))
  return { ...mash, width: target.width, height: target.height, fps: target.fps, tracks }
}
