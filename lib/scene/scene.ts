import { toRgba } from '../mash/color.ts'
import { defaults } from '../mash/defaults.ts'
import { transitionDuration } from '../mash/settle.ts'
import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { FactsOf, SettledClip, SettledMash, SettledTrack } from '../mash/types.ts'
import { clipLayers } from './layers.ts'
import { transitions } from './transitions.ts'
import type { Layer, Scene, SceneItem } from './types.ts'

/** The index of the last clip that starts at or before `frame`, or -1. */
export function clipIndexAt(clips: readonly SettledClip[], frame: number, fps: number): number {
  let [low, high] = [0, clips.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (toFrame(clips[middle]?.start ?? 0, fps) <= frame) low = middle + 1
    else high = middle
  }
  return low - 1
}

/** How many of a clip's first frames its transition takes: the overlap, or its own length after a gap. */
export function transitionFrames(clip: SettledClip, previous: SettledClip | undefined, fps: number): number {
  if (!clip.transition) return 0
  const { start, end } = clipFrames(clip, fps)
  const overlap = previous ? clipFrames(previous, fps).end - start : 0
  const length = transitionDuration(clip)
  // At a low rate an overlap can round away to nothing, and that is no gap.
  const overlaps = overlap > 0 || (previous && previous.start + previous.duration - clip.start > length / 2)
  return Math.min(end - start, overlaps ? overlap : toFrame(length, fps))
}

function trackItems(mash: SettledMash, track: SettledTrack, frame: number, factsOf: FactsOf): SceneItem[] {
  const layersOf = (clip: SettledClip | undefined): Layer[] => {
    if (!clip) return []
    const { start, end } = clipFrames(clip, mash.fps)
    return frame < end ? clipLayers(mash, track, clip, toSeconds(frame - start, mash.fps), factsOf) : []
  }
  const index = clipIndexAt(track.clips, frame, mash.fps)
  const [previous, clip] = [track.clips[index - 1], track.clips[index]]
  if (!clip) return []
  const into = frame - toFrame(clip.start, mash.fps)
  const length = transitionFrames(clip, previous, mash.fps)
  if (into >= length) return layersOf(clip)
  const transition = transitions[clip.transition?.type ?? defaults.transition.type]
  return transition(layersOf(previous), layersOf(clip), into / length, mash)
}

/** What the mash shows at a frame. Both the player and the renderer draw this and nothing else. */
export function sceneAt(mash: SettledMash, frame: number, factsOf: FactsOf): Scene {
  const [red, green, blue, alpha] = toRgba(mash.color)
  return {
    width: mash.width,
    height: mash.height,
    // Video has no alpha, so the background lies over black.
    color: [Math.round(red * alpha), Math.round(green * alpha), Math.round(blue * alpha), 1],
    items: mash.tracks.flatMap((track) => (track.hidden ? [] : trackItems(mash, track, frame, factsOf))),
  }
}

export function layersIn(items: readonly SceneItem[]): Layer[] {
  return items.flatMap((item) => (item.kind === 'layer' ? [item] : [...item.from, ...item.to]))
}
