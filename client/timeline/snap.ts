import { clipFrames, toFrame } from '../../lib/mash/time.ts'
import type { SettledClip, SettledMash } from '../../lib/mash/types.ts'
import { clipIndexAt } from '../../lib/scene/scene.ts'

const reachInPixels = 8

/** The edges of the clips around a frame on each track, with the start of the mash and its in and out points. */
export function edgesNear(
  { tracks, fps, range }: SettledMash,
  frame: number,
  counts: (clip: SettledClip) => boolean = () => true,
): number[] {
  const edges = tracks.flatMap(({ clips }) => {
    const index = clipIndexAt(clips, frame, fps)
    const near = clips.slice(Math.max(0, index - 2), index + 3).filter(counts)
    return near.flatMap((clip) => Object.values(clipFrames(clip, fps)) as number[])
  })
  const points = [0, range?.from, range?.to].flatMap((time) => (time === undefined ? [] : toFrame(time, fps)))
  return edges.concat(points)
}

export interface Snapping {
  mash: SettledMash
  /** Pixels a frame. */
  scale: number
  playhead?: number
  /** The ids of clips that are moving, whose edges therefore attract nothing. */
  moving?: ReadonlySet<string>
}

export interface Snapped {
  shift: number
  /** The frame that an edge has snapped to. */
  guide?: number
}

/** Corrects a shift of some edges so that one of them lands on a nearby edge or on the playhead. */
export function snap(
  edges: readonly number[],
  shift: number,
  { mash, scale, playhead, moving }: Snapping,
): Snapped {
  let best: Snapped = { shift: Math.round(shift) }
  let least = reachInPixels / scale
  for (const edge of edges) {
    const targets = edgesNear(mash, Math.round(edge + shift), ({ id }) => !moving?.has(id))
    for (const target of playhead === undefined ? targets : [playhead, ...targets]) {
      const distance = Math.abs(target - edge - shift)
      if (distance >= least) continue
      least = distance
      best = { shift: target - edge, guide: target }
    }
  }
  return best
}
