import { findClip, type FoundClip } from '../../lib/edit/clips.ts'
import { clipFrames } from '../../lib/mash/time.ts'
import { clipIndexAt } from '../../lib/scene/scene.ts'
import type { Point } from '../state/drag.ts'
import { trackAt } from './rows.ts'
import type { Tracks } from './tracks.ts'

/** The clip at a point, whether or not it is an element. Overlapping clips meet half way through their transition. */
export function clipAt(tracks: Tracks, point: Point): FoundClip | undefined {
  const { mash } = tracks.editor.store
  const { y, frame } = tracks.locate(point)
  const trackIndex = trackAt(tracks.rows, y)
  const track = mash.tracks[trackIndex]
  if (!track) return undefined
  const later = clipIndexAt(track.clips, frame, mash.fps)
  const [previous, clip] = [track.clips[later - 1], track.clips[later]]
  if (!clip) return undefined
  const { start, end } = clipFrames(clip, mash.fps)
  if (previous && frame < (start + clipFrames(previous, mash.fps).end) / 2)
    return { clip: previous, track, index: later - 1, trackIndex }
  return frame < end ? { clip, track, index: later, trackIndex } : undefined
}

export interface Hit {
  found?: FoundClip
  /** The name of a handle, and the frame of one that stands for a keyframe. */
  grip?: string
  frame: number
}

export function hitOf(tracks: Tracks, event: MouseEvent): Hit {
  const target = event.target as HTMLElement
  const id = target.closest<HTMLElement>('[data-clip]')?.dataset.clip
  const { grip, frame } = target.dataset
  const inLanes = target.closest('.lanes')
  const found = id ? findClip(tracks.editor.store.mash, id) : inLanes ? clipAt(tracks, event) : undefined
  return { found, grip, frame: Number(frame) }
}
