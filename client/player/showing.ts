import { clipFrames, toSeconds } from '../../lib/mash/time.ts'
import type { FactsOf, SettledClip, SettledMash, SettledTrack } from '../../lib/mash/types.ts'
import type { TextPainter } from '../../lib/paint/context.ts'
import { grow, intersect, localRect, toLocalPoint, type Point } from '../../lib/scene/geometry.ts'
import { boxAt, clipLayers } from '../../lib/scene/layers.ts'
import { containerOf } from '../../lib/mash/sources.ts'
import { clipIndexAt } from '../../lib/scene/scene.ts'
import type { Box, Layer } from '../../lib/scene/types.ts'

/** A clip under the playhead. Sound has no layer. */
export interface Showing {
  clip: SettledClip
  track: SettledTrack
  box: Box
  layer?: Layer
}

/** Topmost first. */
export function showingAt(mash: SettledMash, frame: number, factsOf: FactsOf): Showing[] {
  const all = mash.tracks.flatMap((track) => {
    const index = clipIndexAt(track.clips, frame, mash.fps)
    return track.clips.slice(Math.max(0, index - 1), index + 1).flatMap((clip) => {
      const { start, end } = clipFrames(clip, mash.fps)
      if (frame >= end) return []
      const time = toSeconds(frame - start, mash.fps)
      const layer = track.hidden ? undefined : clipLayers(mash, track, clip, time, factsOf).at(-1)
      return [{ clip, track, box: boxAt(containerOf(clip, track), mash, time), layer }]
    })
  })
  return all.reverse()
}

/** Whether a point of the frame is on what a clip draws, rather than on an empty part of its box. */
export function isOn({ box, layer }: Showing, point: Point, text: TextPainter, margin: number): boolean {
  if (!layer) return false
  const { mask, fill } = layer
  const whole = localRect(box)
  const drawn =
    mask.kind === 'text' && mask.text.text.trim()
      ? text.bounds({ ...mask.text, shadow: undefined }, box)
      : fill.kind === 'source'
        ? intersect(fill.target, whole)
        : whole
  const { x, y, width, height } = grow(drawn, margin)
  const [across, down] = toLocalPoint(box, point)
  return across >= x && across <= x + width && down >= y && down <= y + height
}
