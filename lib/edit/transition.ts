import { defaults } from '../mash/defaults.ts'
import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { SettledMash, Transition } from '../mash/types.ts'
import { arranged, shiftRun, transitionRoom } from './arrange.ts'
import { checkedClip } from './checked.ts'
import { clamp, merged, overlapOf, replaced, shifted, unlockedClips } from './clips.ts'

/**
 * Sets a clip's transition, keeping what `transition` leaves out, or removes it. A clip that touches the one
 * before it moves to overlap it, with the clips that follow; after a gap it comes in from nothing. The length
 * is cut to what the clips allow.
 */
export function setTransition(
  mash: SettledMash,
  id: string,
  transition: Transition | undefined,
): SettledMash {
  const [found] = unlockedClips(mash, id)
  if (!found) return mash
  const { fps } = mash
  const { clip, track, index, trackIndex } = found
  const [previous, next] = [track.clips[index - 1], track.clips[index + 1]]
  const { start, end } = clipFrames(clip, fps)
  const length = end - start - Math.max(0, next ? overlapOf(clip, next, fps) : 0)
  const overlap = previous ? overlapOf(previous, clip, fps) : -1
  const touching = previous && (overlap >= 0 || track.dense)
  const room = touching ? transitionRoom(length, previous, track.clips[index - 2], fps) : length

  const wanted = transition && { ...defaults.transition, ...clip.transition, ...transition }
  checkedClip({ transition: wanted })
  const frames = wanted && room ? clamp(toFrame(wanted.duration ?? 0, fps), 1, room) : 0
  const shift = touching ? overlap - frames : 0
  const changed = merged(shifted(clip, shift, fps), {
    transition: frames ? { ...wanted, duration: toSeconds(frames, fps) } : undefined,
  })
  return arranged(mash, trackIndex, replaced(shiftRun(track.clips, index, shift, fps), index, changed))
}
