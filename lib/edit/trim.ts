import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { FactsOf, SettledClip, SettledMash } from '../mash/types.ts'
import { arranged } from './arrange.ts'
import { patched } from './change.ts'
import {
  clamp,
  mapClips,
  overlapOf,
  placed,
  replaced,
  shifted,
  unlockedClips,
  type FoundClip,
} from './clips.ts'
import { retimeKeyframes } from './keyframes.ts'
import { contentFacts, isTimed } from './kind.ts'

export type Edge = 'start' | 'end'

// Keeps sums of seconds tidy in the saved mash, far below what a frame or a sample could show.
const tidy = (seconds: number): number => Number(seconds.toFixed(9))

function withTrim(mash: SettledMash, clip: SettledClip, frames: number, factsOf?: FactsOf): SettledClip {
  if (!isTimed(mash, clip, factsOf)) return clip
  const { trim = 0, speed = 1, loop } = clip.content ?? {}
  const wanted = trim + toSeconds(frames, mash.fps) * speed
  const cycle = (loop && contentFacts(mash, clip, factsOf)?.duration) || 0
  const wrapped = wanted < 0 && cycle ? wanted + Math.ceil(-wanted / cycle) * cycle : wanted
  return patched(clip, { content: { trim: Math.max(0, tidy(wrapped)) || undefined } })
}

/** Moves one edge of a clip by some frames, and leaves every other frame showing what it did. */
export function withEdge(
  mash: SettledMash,
  clip: SettledClip,
  edge: Edge,
  frames: number,
  factsOf?: FactsOf,
): SettledClip {
  const { fps } = mash
  const { start, end } = clipFrames(clip, fps)
  if (edge === 'end') return placed(clip, start, end + frames, fps)
  const keyed = retimeKeyframes(clip, (time) => tidy(time - toSeconds(frames, fps)))
  return placed(withTrim(mash, keyed, frames, factsOf), start + frames, end, fps)
}

/** How many frames of its source a clip leaves unused before its start and after its end. */
function spareFrames(mash: SettledMash, clip: SettledClip, factsOf?: FactsOf): Record<Edge, number> {
  const { trim = 0, speed = 1, loop } = clip.content ?? {}
  const duration = contentFacts(mash, clip, factsOf)?.duration
  if (!isTimed(mash, clip, factsOf) || (loop && duration)) return { start: Infinity, end: Infinity }
  const { start, end } = clipFrames(clip, mash.fps)
  return {
    start: Math.floor(trim / speed / toSeconds(1, mash.fps) + 1e-4),
    end: duration ? Math.max(0, toFrame((duration - trim) / speed, mash.fps) - (end - start)) : Infinity,
  }
}

/** A clip's length, and the frames that it shares with its neighbours; negative for a gap. */
function surroundings({ clip, track, index }: FoundClip, fps: number): Record<Edge | 'length', number> {
  const [previous, next] = [track.clips[index - 1], track.clips[index + 1]]
  const { start, end } = clipFrames(clip, fps)
  return {
    length: end - start,
    start: previous ? overlapOf(previous, clip, fps) : -start,
    end: next ? overlapOf(clip, next, fps) : -Infinity,
  }
}

/** How many frames a clip can lose and still hold both its transitions. */
function slack(found: FoundClip, fps: number): number {
  const { length, start, end } = surroundings(found, fps)
  return Math.max(0, length - Math.max(1, start) - Math.max(0, end))
}

export interface TrimOptions {
  /** Later clips on the track follow the change of length, as they always do on a dense track. */
  ripple?: boolean
  factsOf?: FactsOf
}

/** Moves an edge later by `frames`, or earlier when negative, as far as the source and the neighbours allow. */
export function trimClip(
  mash: SettledMash,
  id: string,
  edge: Edge,
  frames: number,
  { ripple, factsOf }: TrimOptions = {},
): SettledMash {
  const [found] = unlockedClips(mash, id)
  if (!found) return mash
  const { fps } = mash
  const { clip, track, index, trackIndex } = found
  const ripples = ripple || track.dense
  const around = surroundings(found, fps)
  const reserved = edge === 'start' ? 1 + Math.max(0, around.end) : Math.max(1, around.start)
  const mostLost = ripples ? slack(found, fps) : Math.max(0, around.length - reserved)
  const mostGained = Math.min(
    spareFrames(mash, clip, factsOf)[edge],
    ripples ? Infinity : Math.max(0, -around[edge]),
  )
  const outward = edge === 'start' ? -1 : 1
  const growth = clamp(Math.round(frames) * outward, -mostLost, mostGained)
  if (!growth) return mash

  const trimmed = withEdge(mash, clip, edge, growth * outward, factsOf)
  if (!ripples) return arranged(mash, trackIndex, replaced(track.clips, index, trimmed))
  const anchored = edge === 'start' ? shifted(trimmed, growth, fps) : trimmed
  const clips = track.clips.map((other, at) =>
    at < index ? other : at === index ? anchored : shifted(other, growth, fps),
  )
  return arranged(mash, trackIndex, clips)
}

/** Moves the cut at one edge of a clip, so that its neighbour gains what it loses. With no neighbour it trims. */
export function rollCut(
  mash: SettledMash,
  id: string,
  edge: Edge,
  frames: number,
  factsOf?: FactsOf,
): SettledMash {
  const [found] = unlockedClips(mash, id)
  if (!found) return mash
  const { fps } = mash
  const { track, trackIndex } = found
  const index = edge === 'start' ? found.index - 1 : found.index
  const [left, right] = [track.clips[index], track.clips[index + 1]]
  if (!left || !right || overlapOf(left, right, fps) < 0) return trimClip(mash, id, edge, frames, { factsOf })
  const shift = clamp(
    Math.round(frames),
    -Math.min(slack({ ...found, clip: left, index }, fps), spareFrames(mash, right, factsOf).start),
    Math.min(slack({ ...found, clip: right, index: index + 1 }, fps), spareFrames(mash, left, factsOf).end),
  )
  if (!shift) return mash
  const clips = track.clips.slice()
  clips.splice(index, 2, withEdge(mash, left, 'end', shift), withEdge(mash, right, 'start', shift, factsOf))
  return arranged(mash, trackIndex, clips)
}

/** Shows a later stretch of the source, or an earlier one when `frames` is negative, in the same place. */
export function slipClip(mash: SettledMash, id: string, frames: number, factsOf?: FactsOf): SettledMash {
  return mapClips(mash, id, (clip) => {
    const spare = spareFrames(mash, clip, factsOf)
    const shift = clamp(Math.round(frames), -spare.start, spare.end)
    return shift ? withTrim(mash, clip, shift, factsOf) : clip
  })
}
