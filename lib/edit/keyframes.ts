import { toHex } from '../mash/color.ts'
import { defaults } from '../mash/defaults.ts'
import { containerOf } from '../mash/sources.ts'
import { toFrame, toSeconds } from '../mash/time.ts'
import type { Clip, SettledClip, SettledMash, Track } from '../mash/types.ts'
import { colorAt, numberAt, type Animatable, type Easing, type Keyframe } from '../scene/animate.ts'
import { checkedClip } from './checked.ts'
import { mapClips, merged, type ClipIds } from './clips.ts'
import { animatedFields, keyframesOf, partOf, type AnimatedField } from './fields.ts'

// Every `frame` here is a frame of the mash, such as the playhead's.

export type AnimatedValues = { [Field in AnimatedField]: Field extends 'color' ? string : number }
type Value = string | number

function timeIn(clip: SettledClip, frame: number, fps: number): number {
  return toSeconds(frame - toFrame(clip.start, fps), fps)
}

/** What a field comes to at a frame, whether it is absent, constant or animated. */
export function valueAt<Field extends AnimatedField>(
  { clip, track }: { clip: SettledClip; track: Track },
  field: Field,
  frame: number,
  fps: number,
): AnimatedValues[Field] {
  const time = timeIn(clip, frame, fps)
  const name: AnimatedField = field
  const color = clip.content?.color ?? track.captions?.color ?? defaults.content.color
  const value =
    name === 'color'
      ? toHex(colorAt(color, time))
      : name === 'gain'
        ? numberAt(clip.content?.gain ?? defaults.content.gain, time)
        : numberAt(containerOf(clip, track)[name] ?? defaults.container[name], time)
  return value as AnimatedValues[Field]
}

/** The keyframe of a field that lies on a frame, if there is one. */
export function keyframeAt(
  clip: SettledClip,
  field: AnimatedField,
  frame: number,
  fps: number,
): Keyframe<Value> | undefined {
  const into = frame - toFrame(clip.start, fps)
  return keyframesOf(clip, field).find(({ time }) => toFrame(time, fps) === into)
}

function withField<Given extends Clip>(clip: Given, field: AnimatedField, value: Animatable<Value>): Given {
  const part = partOf(field)
  return merged<Clip>(clip, { [part]: { ...clip[part], [field]: value } }) as Given
}

function withKeyframe(
  clip: SettledClip,
  field: AnimatedField,
  frame: number,
  fps: number,
  keyframe: Omit<Keyframe<Value>, 'time'>,
): SettledClip {
  const existing = keyframeAt(clip, field, frame, fps)
  const others = keyframesOf(clip, field).filter((other) => other !== existing)
  const keyframes = [...others, { ...existing, ...keyframe, time: timeIn(clip, frame, fps) }]
  return withField(
    clip,
    field,
    keyframes.sort((a, b) => a.time - b.time),
  )
}

/** Sets constants outright, and sets animated fields by a keyframe at the frame. */
export function setValues(
  mash: SettledMash,
  ids: ClipIds,
  values: Partial<AnimatedValues>,
  frame: number,
): SettledMash {
  const set = (clip: SettledClip, field: AnimatedField): SettledClip => {
    const value = values[field]
    if (value === undefined) return clip
    const animated = keyframesOf(clip, field).length > 0
    return animated ? withKeyframe(clip, field, frame, mash.fps, { value }) : withField(clip, field, value)
  }
  return mapClips(mash, ids, (clip, track) => checkedClip(animatedFields.reduce(set, clip), track))
}

/** Pins the value that the field has at the frame. */
export function addKeyframe(mash: SettledMash, id: string, field: AnimatedField, frame: number): SettledMash {
  return mapClips(mash, id, (clip, track) =>
    withKeyframe(clip, field, frame, mash.fps, { value: valueAt({ clip, track }, field, frame, mash.fps) }),
  )
}

/** Changes the keyframes on a frame: of one field, or of all when `field` is undefined. */
function mapKeyframes(
  mash: SettledMash,
  id: string,
  field: AnimatedField | undefined,
  frame: number,
  change: (clip: SettledClip, field: AnimatedField, keyframe: Keyframe<Value>) => SettledClip,
): SettledMash {
  return mapClips(mash, id, (given) =>
    (field ? [field] : [...animatedFields]).reduce((clip, name) => {
      const keyframe = keyframeAt(clip, name, frame, mash.fps)
      return keyframe ? change(clip, name, keyframe) : clip
    }, given),
  )
}

function without(clip: SettledClip, field: AnimatedField, keyframe: Keyframe<Value>): SettledClip {
  const others = keyframesOf(clip, field).filter((other) => other !== keyframe)
  return withField(clip, field, others.length ? others : keyframe.value)
}

/** A field that loses its last keyframe keeps that value as a constant. */
export function removeKeyframe(
  mash: SettledMash,
  id: string,
  field: AnimatedField | undefined,
  frame: number,
): SettledMash {
  return mapKeyframes(mash, id, field, frame, without)
}

/** A keyframe that is already on the frame `to` is replaced. */
export function moveKeyframe(
  mash: SettledMash,
  id: string,
  field: AnimatedField | undefined,
  from: number,
  to: number,
): SettledMash {
  if (from === to) return mash
  return mapKeyframes(mash, id, field, from, (clip, name, keyframe) =>
    withKeyframe(without(clip, name, keyframe), name, to, mash.fps, keyframe),
  )
}

export function setEasing(
  mash: SettledMash,
  id: string,
  field: AnimatedField | undefined,
  frame: number,
  easing: Easing,
): SettledMash {
  return mapKeyframes(mash, id, field, frame, (clip, name, { value }) =>
    checkedClip(withKeyframe(clip, name, frame, mash.fps, { value, easing })),
  )
}

export function retimeKeyframes(clip: SettledClip, retime: (time: number) => number): SettledClip {
  return animatedFields.reduce((result, field) => {
    const keyframes = keyframesOf(clip, field).map((keyframe) => ({
      ...keyframe,
      time: retime(keyframe.time),
    }))
    return keyframes.length ? withField(result, field, keyframes) : result
  }, clip)
}
