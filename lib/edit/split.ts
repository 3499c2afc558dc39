import { createId } from '../mash/id.ts'
import { clipFrames, toFrame } from '../mash/time.ts'
import type { FactsOf, SettledMash } from '../mash/types.ts'
import { transitionFrames } from '../scene/scene.ts'
import { arranged } from './arrange.ts'
import { patched } from './change.ts'
import { merged, replaced, unlockedClips, type Added, type ClipIds, type FoundClip } from './clips.ts'
import { withFadesAsKeyframes } from './fades.ts'
import { withEdge } from './trim.ts'

/** A split inside a transition could not keep the picture, so there is none. */
function canSplit({ clip, track, index }: FoundClip, frame: number, fps: number): boolean {
  const { start, end } = clipFrames(clip, fps)
  const next = track.clips[index + 1]
  const first = start + Math.max(1, transitionFrames(clip, track.clips[index - 1], fps))
  return frame >= first && frame < Math.min(end, next ? toFrame(next.start, fps) : end)
}

/** Cuts in two those of the clips that the frame runs through. The added clips are the later halves. */
export function splitClips(mash: SettledMash, ids: ClipIds, frame: number, factsOf?: FactsOf): Added {
  const clipIds: string[] = []
  const cut = (result: SettledMash, { clip: whole, track, index, trackIndex }: FoundClip): SettledMash => {
    const clip = withFadesAsKeyframes(whole, frame, mash.fps)
    const { start, end } = clipFrames(clip, mash.fps)
    const earlier = patched(withEdge(mash, clip, 'end', frame - end), { content: { fadeOut: undefined } })
    const later = merged(
      patched(withEdge(mash, clip, 'start', frame - start, factsOf), { content: { fadeIn: undefined } }),
      { id: createId(), transition: undefined },
    )
    clipIds.push(later.id)
    return arranged(result, trackIndex, replaced(track.clips, index, earlier, later))
  }
  const crossed = unlockedClips(mash, ids).filter((found) => canSplit(found, frame, mash.fps))
  return { mash: crossed.reduce(cut, mash), clipIds }
}
