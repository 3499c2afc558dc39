import { clipFrames, toSeconds } from '../mash/time.ts'
import type { SettledClip } from '../mash/types.ts'
import { numberAt, type Keyframe } from '../scene/animate.ts'
import { patched } from './change.ts'
import { keyframesOf } from './fields.ts'

/** How far straight lines between keyframes may stray from a curve of gain. */
const tolerance = 0.005

/** The times from `from` up to `to` between which `curve` is straight, no closer than `step`. */
function straightPieces(curve: (time: number) => number, from: number, to: number, step: number): number[] {
  const strays = (share: number): boolean =>
    Math.abs(curve(from + (to - from) * share) - curve(from) * (1 - share) - curve(to) * share) > tolerance
  const middle = Math.round((from + to) / 2 / step) * step
  if (to - from < step * 1.5 || ![0.25, 0.5, 0.75].some(strays)) return [from]
  return [...straightPieces(curve, from, middle, step), ...straightPieces(curve, middle, to, step)]
}

/** Turns the fades that run through a frame into gain keyframes, which a cut there leaves as they sound. */
export function withFadesAsKeyframes(clip: SettledClip, frame: number, fps: number): SettledClip {
  const { start, end } = clipFrames(clip, fps)
  const [at, length] = [toSeconds(frame - start, fps), toSeconds(end - start, fps)]
  const { gain = 1, fadeIn = 0, fadeOut = 0 } = clip.content ?? {}
  const [rise, fall] = [at < fadeIn ? fadeIn : 0, length - at < fadeOut ? fadeOut : 0]
  if (!rise && !fall) return clip

  const ramp = (elapsed: number, whole: number): number =>
    whole ? Math.max(0, Math.min(1, elapsed / whole)) : 1
  const heard = (time: number): number => numberAt(gain, time) * ramp(time, rise) * ramp(length - time, fall)
  const old = keyframesOf(clip, 'gain') as Keyframe<number>[]
  const bends = [...(rise ? [0, rise] : []), ...(fall ? [length - fall, length] : [])]
  const corners = [...new Set([...bends, ...old.map(({ time }) => time)])].sort((a, b) => a - b)
  const keyframes = corners.flatMap((from, index): Keyframe<number>[] => {
    const to = corners[index + 1] ?? from
    const kept = old.find(({ time }) => time === from)
    const untouched = (!rise || from >= rise) && (!fall || to <= length - fall)
    if (kept && untouched && old.some(({ time }) => time === to)) return [kept]
    return straightPieces(heard, from, to, toSeconds(1, fps)).map((time) => ({ time, value: heard(time) }))
  })
  const spent = { ...(rise && { fadeIn: undefined }), ...(fall && { fadeOut: undefined }) }
  return patched(clip, { content: { gain: keyframes, ...spent } })
}
