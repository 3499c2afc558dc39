import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { Mash, SettledClip, SettledMash } from '../mash/types.ts'
import { validateMash } from '../mash/validate.ts'
import { arranged } from './arrange.ts'
import { merged, placed } from './clips.ts'

export type MashChange = Pick<Mash, 'label' | 'width' | 'height' | 'fps' | 'color' | 'range'>

/** Every cut goes to the nearest frame of the new rate, and every clip keeps at least one frame. */
function atRate(mash: SettledMash, fps: number): SettledMash {
  const convert = (frame: number): number => toFrame(toSeconds(frame, mash.fps), fps)
  const converted = (clip: SettledClip, index: number, clips: SettledClip[]): SettledClip => {
    const { start, end } = clipFrames(clip, mash.fps)
    const previous = clips[index - 1]
    const previousEnd = previous ? clipFrames(previous, mash.fps).end : 0
    const moved = placed(clip, convert(start), convert(end), fps)
    if (previousEnd <= start) return moved
    const duration = toSeconds(convert(previousEnd) - convert(start), fps)
    return merged(moved, { transition: duration ? { ...clip.transition, duration } : undefined })
  }
  const emptied = { ...mash, fps, tracks: mash.tracks.map((track) => ({ ...track, clips: [] })) }
  return mash.tracks.reduce<SettledMash>(
    (result, { clips }, index) => arranged(result, index, clips.map(converted)),
    emptied,
  )
}

/** Throws an `InputError` that names a wrong field. A `range` of undefined removes the in and out points. */
export function changeMash(mash: SettledMash, change: MashChange): SettledMash {
  validateMash(change)
  const { fps = mash.fps, ...rest } = change
  const given = Object.entries(rest).filter(([key, value]) => value !== undefined || key === 'range')
  const changed = merged(mash, Object.fromEntries(given))
  return fps === mash.fps ? changed : atRate(changed, fps)
}

/** Puts the in or the out point on a frame boundary, and drops the other one if they would cross. */
export function setRangePoint(mash: SettledMash, point: 'from' | 'to', frame: number): SettledMash {
  const seconds = toSeconds(Math.max(point === 'to' ? 1 : 0, frame), mash.fps)
  const range = { ...mash.range, [point]: seconds }
  const crossed = (range.from ?? 0) >= (range.to ?? Infinity)
  return merged(mash, { range: crossed ? { [point]: seconds } : range })
}
