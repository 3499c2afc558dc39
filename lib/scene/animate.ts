import { toRgba, type Rgba } from '../mash/color.ts'

/** Each maps the share of the time between two keyframes to the share of the way. */
export const easings = {
  linear: (share: number): number => share,
  hold: (): number => 0,
  'ease-in': (share: number): number => share * share,
  'ease-out': (share: number): number => share * (2 - share),
  'ease-in-out': (share: number): number => share * share * (3 - 2 * share),
}

export type Easing = keyof typeof easings

/** `time` is seconds from the clip's start. It may lie outside the clip, as it does after a trim or a split. */
export interface Keyframe<Value> {
  time: number
  value: Value
  easing?: Easing
}

export type Animatable<Value> = Value | Keyframe<Value>[]

// Frame times are quotients, and may fall a hair short of the keyframe that they are on.
const timeSlack = 1e-6

function between<Value>(keyframes: Keyframe<Value>[], time: number): [from: Value, to: Value, share: number] {
  let from: Keyframe<Value> | undefined
  let to: Keyframe<Value> | undefined
  for (const keyframe of keyframes) {
    if (keyframe.time > time + timeSlack) {
      if (!to || keyframe.time < to.time) to = keyframe
    } else if (!from || keyframe.time >= from.time) from = keyframe
  }
  if (!from || !to) {
    const only = (from ?? to)?.value as Value
    return [only, only, 0]
  }
  const share = Math.max(0, time - from.time) / (to.time - from.time)
  return [from.value, to.value, easings[from.easing ?? 'linear'](share)]
}

export function numberAt(value: Animatable<number>, time: number): number {
  if (!Array.isArray(value)) return value
  const [from, to, share] = between(value, time)
  return from + (to - from) * share
}

export function colorAt(value: Animatable<string>, time: number): Rgba {
  if (!Array.isArray(value)) return toRgba(value)
  const [fromText, toText, share] = between(value, time)
  const [from, to] = [toRgba(fromText), toRgba(toText)]
  const mix = (index: 0 | 1 | 2 | 3): number => from[index] + (to[index] - from[index]) * share
  return [Math.round(mix(0)), Math.round(mix(1)), Math.round(mix(2)), mix(3)]
}

export function varies<Value>(value: Animatable<Value> | undefined): boolean {
  return Array.isArray(value) && value.some((keyframe) => keyframe.value !== value[0]?.value)
}

export function largest(value: Animatable<number>): number {
  return Array.isArray(value) ? value.reduce((most, keyframe) => Math.max(most, keyframe.value), 0) : value
}
