import { checkLimit, defaultLimits } from '../mash/limits.ts'
import { overlapFault, transitionDuration } from '../mash/settle.ts'
import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { SettledClip, SettledMash, SettledTrack } from '../mash/types.ts'
import { clamp, merged, overlapOf, placed, shifted, withTrack } from './clips.ts'

const hair = 1e-9

/** The most frames that a clip of `length` frames can share with the clips before it. */
export function transitionRoom(
  length: number,
  previous: SettledClip,
  beforePrevious: SettledClip | undefined,
  fps: number,
): number {
  const { start, end } = clipFrames(previous, fps)
  const free = Math.max(start + 1, beforePrevious ? clipFrames(beforePrevious, fps).end : 0)
  return clamp(end - free, 0, length)
}

/** Where `clip` goes after the clips that are already `laid`: as near as is valid to where it is. */
function fitted(clip: SettledClip, laid: SettledClip[], dense: boolean, fps: number): SettledClip {
  const [previous, beforePrevious] = [laid.at(-1), laid.at(-2)]
  const { start, end } = clipFrames(clip, fps)
  const length = Math.max(1, end - start)
  const at = (frame: number): SettledClip =>
    frame === start && end > start ? clip : placed(clip, frame, frame + length, fps)
  if (!previous) return at(dense ? 0 : Math.max(0, start))

  const previousEnd = clipFrames(previous, fps).end
  const valid = clip.start >= previous.start && !overlapFault(clip, previous, beforePrevious, fps)
  const joined = clip.transition ? start < previousEnd : start === previousEnd
  if (valid && end > start && (joined || !dense)) return clip
  if (!dense && start >= previousEnd) return at(start)

  const wanted = Math.min(toFrame(transitionDuration(clip), fps), dense ? Infinity : previousEnd - start)
  const overlap = Math.min(wanted, transitionRoom(length, previous, beforePrevious, fps))
  const moved = at(previousEnd - overlap)
  if (!clip.transition) return moved
  return merged(moved, {
    transition: overlap ? { ...clip.transition, duration: toSeconds(overlap, fps) } : undefined,
  })
}

/** The ids of the clips whose transitions come from another clip, rather than from nothing. */
function joinedIds({ clips }: SettledTrack, fps: number): Set<string> {
  const joined = clips.filter(
    (clip, index) => clip.transition && index && overlapOf(clips[index - 1] as SettledClip, clip, fps) > 0,
  )
  return new Set(joined.map(({ id }) => id))
}

/**
 * Gives a track these clips, in this order, and makes it valid. Every change of timing ends here. A dense
 * track closes its gaps, a clip that is in the way is pushed later, a transition that no longer fits is
 * shortened, and one that has lost the clip before it is dropped.
 */
export function arranged(mash: SettledMash, trackIndex: number, clips: readonly SettledClip[]): SettledMash {
  const { fps } = mash
  const track = mash.tracks[trackIndex] as SettledTrack
  const dense = track.dense ?? false
  const joined = joinedIds(track, fps)
  const frameSeconds = toSeconds(1, fps) - hair
  const laid: SettledClip[] = []
  let reached = 0
  for (const given of clips) {
    const gap = given.start - reached
    // Most clips are plainly fine, and long tracks stay quick by not counting their frames.
    const fine = !given.transition && given.duration >= frameSeconds && gap > -hair && (!dense || gap < hair)
    let clip = fine ? given : fitted(given, laid, dense, fps)
    if (clip.transition && joined.has(clip.id)) {
      const previous = laid.at(-1)
      if (!previous || overlapOf(previous, clip, fps) <= 0) clip = merged(clip, { transition: undefined })
    }
    laid.push(clip)
    reached = clip.start + clip.duration
  }
  checkLimit(defaultLimits, 'seconds', reached, "The mash's length in seconds")
  const same = laid.length === track.clips.length && laid.every((clip, index) => clip === track.clips[index])
  if (same) return mash
  const result = withTrack(mash, trackIndex, { ...track, clips: laid })
  const count = result.tracks.reduce((sum, { clips }) => sum + clips.length, 0)
  checkLimit(defaultLimits, 'clips', count, 'The number of clips')
  return result
}

/** Whether `incoming` would overlap none of `clips`. Both are in order of time. */
export function hasRoom(
  clips: readonly SettledClip[],
  incoming: readonly SettledClip[],
  fps: number,
): boolean {
  let index = 0
  return incoming.every((clip) => {
    const { start, end } = clipFrames(clip, fps)
    const startSeconds = toSeconds(start + 0.5, fps)
    let other = clips[index]
    while (other && other.start + other.duration < startSeconds - hair) other = clips[++index]
    return !other || toFrame(other.start, fps) >= end
  })
}

/**
 * Puts `incoming` among `clips`, overwriting nothing. Where they would land on another clip they go to its
 * nearer side, and push what follows if the gap there is too small. The result still needs arranging.
 */
export function inserted(
  clips: readonly SettledClip[],
  incoming: readonly SettledClip[],
  dense: boolean,
  fps: number,
): SettledClip[] {
  const [first, last] = [incoming[0], incoming.at(-1)]
  if (!first || !last) return clips.slice()
  if (!dense && hasRoom(clips, incoming, fps)) return clips.concat(incoming).sort((a, b) => a.start - b.start)

  const [start, end] = [clipFrames(first, fps).start, clipFrames(last, fps).end]
  const later = clips.findIndex((clip) => clip.start + clip.duration / 2 > first.start)
  const index = later < 0 ? clips.length : later
  const [before, after] = [clips[index - 1], clips[index]]
  const earliest = before ? clipFrames(before, fps).end : 0
  const latest = after ? clipFrames(after, fps).start - (end - start) : Infinity
  const shift = clamp(start, earliest, latest) - start
  const block = incoming.map((clip) => shifted(clip, shift, fps))
  // The clip that follows starts clear of the newcomers, or its transition would take from them.
  const push = after && !dense ? Math.max(0, end + shift - clipFrames(after, fps).start) : 0
  return clips.slice(0, index).concat(block, shiftRun(clips.slice(index), 0, push, fps))
}

/** Shifts the clip at `index` and those that follow it without a gap. */
export function shiftRun(
  clips: readonly SettledClip[],
  index: number,
  frames: number,
  fps: number,
): SettledClip[] {
  const result = clips.slice()
  for (let at = index; frames && at < clips.length; at++) {
    const clip = clips[at] as SettledClip
    if (at > index && overlapOf(clips[at - 1] as SettledClip, clip, fps) < 0) break
    result[at] = shifted(clip, frames, fps)
  }
  return result
}
