import { clipFrames } from '../mash/time.ts'
import type { SettledClip, SettledMash } from '../mash/types.ts'
import { arranged } from './arrange.ts'
import { shifted, unlockedClips, type ClipIds } from './clips.ts'

/** The clips that stay, each moved earlier by the frames that only removed clips covered before it. */
function rippled(clips: readonly SettledClip[], gone: Set<SettledClip>, fps: number): SettledClip[] {
  const kept: SettledClip[] = []
  let [covered, freed] = [0, 0]
  for (const clip of clips) {
    const { start, end } = clipFrames(clip, fps)
    if (gone.has(clip)) freed += end - Math.max(start, covered)
    else {
      const last = kept.at(-1)
      // A clip whose transition came from a removed clip takes the place of that clip's start.
      const floor = last && start >= clipFrames(last, fps).end + freed ? clipFrames(last, fps).end : 0
      freed = Math.min(freed, start - floor)
      kept.push(shifted(clip, -freed, fps))
    }
    covered = end
  }
  return kept
}

/** With `ripple`, later clips on the same tracks move up, as they always do on a dense track. */
export function removeClips(mash: SettledMash, ids: ClipIds, { ripple = false } = {}): SettledMash {
  const found = unlockedClips(mash, ids)
  const gone = new Set(found.map(({ clip }) => clip))
  return [...new Map(found.map(({ trackIndex, track }) => [trackIndex, track]))].reduce(
    (result, [trackIndex, { clips, dense }]) =>
      arranged(
        result,
        trackIndex,
        ripple && !dense ? rippled(clips, gone, mash.fps) : clips.filter((clip) => !gone.has(clip)),
      ),
    mash,
  )
}

/** Closes the gap at a frame of a track, moving every later clip up. */
export function closeGap(mash: SettledMash, trackIndex: number, frame: number): SettledMash {
  const { fps } = mash
  const { clips = [], locked } = mash.tracks[trackIndex] ?? {}
  const index = clips.findIndex((clip) => clipFrames(clip, fps).end > frame)
  const [before, after] = [clips[index - 1], clips[index]]
  if (locked || !after || clipFrames(after, fps).start <= frame) return mash
  const gap = clipFrames(after, fps).start - (before ? clipFrames(before, fps).end : 0)
  return arranged(
    mash,
    trackIndex,
    clips.map((clip, at) => (at < index ? clip : shifted(clip, -gap, fps))),
  )
}
