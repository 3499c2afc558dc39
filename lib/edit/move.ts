import { toFrame } from '../mash/time.ts'
import type { SettledClip, SettledMash, SettledTrack } from '../mash/types.ts'
import { arranged, inserted } from './arrange.ts'
import { clamp, merged, overlapOf, shifted, unlockedClips, type ClipIds, type FoundClip } from './clips.ts'
import { addTrack } from './tracks.ts'

/** A clip as it travels: it leaves behind a transition from a clip that does not come along. */
export function lifted(
  { clip, track, index }: FoundClip,
  company: Set<SettledClip>,
  fps: number,
): SettledClip {
  const previous = track.clips[index - 1]
  const parted = previous && !company.has(previous) && overlapOf(previous, clip, fps) > 0
  return parted ? merged(clip, { transition: undefined }) : clip
}

/** Slides clips along a dense track: they pass a neighbour once their leading edge passes its middle. */
function reordered(track: SettledTrack, moving: Set<SettledClip>, seconds: number): SettledClip[] {
  const block = track.clips.filter((clip) => moving.has(clip))
  const others = track.clips.filter((clip) => !moving.has(clip))
  const [first, last] = [block[0], block.at(-1)] as [SettledClip, SettledClip]
  const edge = seconds + (seconds < 0 ? first.start : last.start + last.duration)
  const index = others.findIndex(({ start, duration }) => start + duration / 2 > edge)
  return index < 0 ? others.concat(block) : others.slice(0, index).concat(block, others.slice(index))
}

/** Whether a clip may go to the track `rise` above its own. */
function accepts(mash: SettledMash, { track, trackIndex }: FoundClip, rise: number): boolean {
  const target = mash.tracks[trackIndex + rise]
  return !target?.locked && !target?.captions === !track.captions
}

/**
 * Moves clips together by some frames and tracks. One track past the top or the bottom makes a new track.
 * Nothing is overwritten. They stay on their own tracks if one would land on a locked track, or would cross
 * between captions and other clips.
 */
export function moveClips(
  mash: SettledMash,
  ids: ClipIds,
  { frames = 0, tracks = 0 }: { frames?: number; tracks?: number },
): SettledMash {
  const { fps } = mash
  const found = unlockedClips(mash, ids)
  const [lowest, highest] = [found[0]?.trackIndex, found.at(-1)?.trackIndex]
  if (lowest === undefined || highest === undefined) return mash
  const earliest = found.reduce((least, { clip }) => Math.min(least, toFrame(clip.start, fps)), Infinity)
  const shift = Math.max(Math.round(frames), -earliest)
  const wanted = clamp(tracks, -1 - lowest, mash.tracks.length - highest)
  const rise = found.every((item) => accepts(mash, item, wanted)) ? wanted : 0
  if (!shift && !rise) return mash
  if (lowest + rise < 0) return moveClips(addTrack(mash, {}, 0), ids, { frames, tracks: rise })
  if (highest + rise === mash.tracks.length) return moveClips(addTrack(mash), ids, { frames, tracks: rise })

  const moving = new Set(found.map(({ clip }) => clip))
  return mash.tracks.reduce((result, track, index) => {
    const incoming = found.filter(({ trackIndex }) => trackIndex + rise === index)
    if (!incoming.length && !found.some(({ trackIndex }) => trackIndex === index)) return result
    if (track.dense && !rise) return arranged(result, index, reordered(track, moving, shift / fps))
    const arrivals = incoming.map((item) => shifted(lifted(item, moving, fps), shift, fps))
    const staying = track.clips.filter((clip) => !moving.has(clip))
    // Arranging what stays first drops the transitions that came from the clips that left.
    const left = arranged(result, index, staying)
    const { clips } = left.tracks[index] as SettledTrack
    return arranged(left, index, inserted(clips, arrivals, track.dense ?? false, fps))
  }, mash)
}
