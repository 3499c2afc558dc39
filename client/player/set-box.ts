import { changeClip } from '../../lib/edit/change.ts'
import { setValues } from '../../lib/edit/keyframes.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import type { Box } from '../../lib/scene/types.ts'
import type { Showing } from './showing.ts'

const tidy = (value: number): number => Number(value.toFixed(5))

/**
 * Gives a clip another box at a frame. Only what changed is written, so that a move makes no keyframe of size.
 * With `scaleText`, letters grow with the box.
 */
export function setBox(
  mash: SettledMash,
  showing: Showing,
  box: Box,
  frame: number,
  scaleText = false,
): SettledMash {
  const { clip, layer, box: before } = showing
  const units = { x: mash.width, y: mash.height, width: mash.width, height: mash.height, rotation: 1 }
  const values = (Object.keys(units) as (keyof Box)[])
    .filter((field) => Math.abs(box[field] - before[field]) > 1e-6)
    .map((field) => [field, tidy(box[field] / units[field])] as const)
  if (!values.length) return mash
  const changed = setValues(mash, clip.id, Object.fromEntries(values), frame)
  // The size of text cannot be animated, so it is left alone in a box whose size is.
  if (!scaleText || layer?.mask.kind !== 'text' || !before.width || Array.isArray(clip.container?.width))
    return changed
  const size = (layer.mask.text.size / mash.height) * (box.width / before.width)
  return changeClip(changed, clip.id, { container: { size: tidy(Math.min(2, Math.max(0.005, size))) } })
}
