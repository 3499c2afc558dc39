import { clipFrames, toFrame } from '../mash/time.ts'
import type { Container, Content, Effect, SettledClip, SettledMash } from '../mash/types.ts'
import { arranged, shiftRun } from './arrange.ts'
import { checkedClip } from './checked.ts'
import { mapClips, merged, placed, replaced, unlockedClips, type ClipIds, type FoundClip } from './clips.ts'
import { retimeKeyframes } from './keyframes.ts'
import { moveClips } from './move.ts'

/** `content` and `container` are merged field by field, and undefined removes a field. */
export interface ClipChange {
  label?: string
  content?: Content
  container?: Container
  effects?: Effect[]
}

export function patched(clip: SettledClip, change: ClipChange): SettledClip {
  const { content, container, ...rest } = change
  const part = <Part extends object>(base: Part | undefined, patch: Part | undefined): Part | undefined => {
    const result = patch ? merged(base ?? ({} as Part), patch) : base
    return result && Object.keys(result).length ? result : undefined
  }
  return merged(clip, {
    ...rest,
    ...(rest.effects?.length === 0 && { effects: undefined }),
    ...(content && { content: part(clip.content, content) }),
    ...(container && { container: part(clip.container, container) }),
  })
}

/** Throws an `InputError` that names a wrong field. */
export function changeClip(mash: SettledMash, ids: ClipIds, change: ClipChange): SettledMash {
  return mapClips(mash, ids, (clip, track) => checkedClip(patched(clip, change), track))
}

export function addEffect(mash: SettledMash, ids: ClipIds, effect: Effect): SettledMash {
  return mapClips(mash, ids, (clip) => checkedClip({ ...clip, effects: [...(clip.effects ?? []), effect] }))
}

/** Gives a clip another length. The clips that follow it without a gap stay joined to it. */
function resized(
  mash: SettledMash,
  { clip, track, index, trackIndex }: FoundClip,
  length: number,
): SettledMash {
  const { fps } = mash
  const { start, end } = clipFrames(clip, fps)
  const next = track.clips[index + 1]
  const joined = next && toFrame(next.start, fps) <= end
  const growth = Math.max(1, length) - (end - start)
  const clips = joined ? shiftRun(track.clips, index + 1, growth, fps) : track.clips
  return arranged(
    mash,
    trackIndex,
    replaced(clips, index, growth ? placed(clip, start, end + growth, fps) : clip),
  )
}

/** Sets a clip's start or duration from seconds, as nearly as its frames and its neighbours allow. */
export function setTiming(
  mash: SettledMash,
  id: string,
  timing: { start?: number; duration?: number },
): SettledMash {
  const [found] = unlockedClips(mash, id)
  if (!found) return mash
  const { start, duration } = checkedClip(timing)
  const sized = duration === undefined ? mash : resized(mash, found, toFrame(duration, mash.fps))
  if (start === undefined) return sized
  return moveClips(sized, id, { frames: toFrame(start, mash.fps) - toFrame(found.clip.start, mash.fps) })
}

/** The clip goes on showing the same stretch of its source, so its length and keyframes follow the speed. */
export function setSpeed(mash: SettledMash, id: string, speed: number): SettledMash {
  const [found] = unlockedClips(mash, id)
  if (!found) return mash
  const factor = (found.clip.content?.speed ?? 1) / speed
  if (factor === 1) return mash
  const sped = checkedClip(patched(found.clip, { content: { speed: speed === 1 ? undefined : speed } }))
  const clip = retimeKeyframes(sped, (time) => time * factor)
  return resized(mash, { ...found, clip }, toFrame(clip.duration * factor, mash.fps))
}
