import { toFrame } from '../mash/time.ts'
import type { Clip, SettledClip } from '../mash/types.ts'
import type { Keyframe } from '../scene/animate.ts'

export const animatedFields = ['x', 'y', 'width', 'height', 'rotation', 'opacity', 'color', 'gain'] as const

export type AnimatedField = (typeof animatedFields)[number]

export function partOf(field: AnimatedField): 'content' | 'container' {
  return field === 'color' || field === 'gain' ? 'content' : 'container'
}

/** Empty for a field that is constant. */
export function keyframesOf(clip: Clip, field: AnimatedField): Keyframe<string | number>[] {
  const value = field === 'color' || field === 'gain' ? clip.content?.[field] : clip.container?.[field]
  return Array.isArray(value) ? value : []
}

/** The frames of the mash on which the fields have keyframes, in order. Some may lie outside the clip. */
export function keyframeFrames(
  clip: SettledClip,
  fps: number,
  fields: readonly AnimatedField[] = animatedFields,
): number[] {
  const start = toFrame(clip.start, fps)
  const frames = fields.flatMap((field) =>
    keyframesOf(clip, field).map(({ time }) => start + toFrame(time, fps)),
  )
  return [...new Set(frames)].sort((a, b) => a - b)
}
