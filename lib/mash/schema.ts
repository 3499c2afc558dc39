import * as v from 'valibot'
import { easings } from '../scene/animate.ts'
import { effects, type EffectParameter } from '../scene/effects.ts'
import { transitions } from '../scene/transitions.ts'
import { colorChoices, parseColor } from './color.ts'
import { pathBounds } from './path.ts'

export const formatVersion = 1

/** Valibot's own object schema lets an array pass. */
function object<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<v.InferInput<v.ObjectSchema<Entries, undefined>>> {
  const schema = v.object(entries)
  return v.lazy((input) => (Array.isArray(input) ? v.never('an object') : schema))
}

function choice<const Name extends string>(names: readonly Name[]): v.GenericSchema<Name> {
  return v.picklist(names, `one of ${names.join(', ')}`)
}

function keysOf<Name extends string>(record: Record<Name, unknown>): Name[] {
  return Object.keys(record) as Name[]
}

function between(min: number, max: number): v.GenericSchema<number> {
  const expected = `a number from ${min} to ${max}`
  return v.pipe(v.number(expected), v.minValue(min, expected), v.maxValue(max, expected))
}

const finite = v.pipe(v.number(), v.finite('a finite number'))
const atLeastZero = v.pipe(finite, v.minValue(0, 'a number of 0 or more'))
const positive = v.pipe(finite, v.gtValue(0, 'a number above 0'))
const pixels = v.pipe(positive, v.integer('a whole number'))
const fraction = between(0, 1)
const text = v.optional(v.string())
const name = v.pipe(v.string(), v.nonEmpty('text that is not empty'))
const flag = v.optional(v.boolean())
const color = v.pipe(
  v.string(`a colour: ${colorChoices}`),
  v.check((value) => parseColor(value) !== undefined, `a colour: ${colorChoices}`),
)
const path = v.pipe(
  v.string(),
  v.check(
    (value) => pathBounds(value) !== undefined,
    'SVG path data that encloses an area, made of the commands M, L, H, V, C, S, Q, T, A and Z',
  ),
)

function animatable<Value>(
  value: v.GenericSchema<Value>,
): v.GenericSchema<Value | { time: number; value: Value; easing?: keyof typeof easings }[]> {
  const keyframes = v.pipe(
    v.array(object({ time: finite, value, easing: v.optional(choice(keysOf(easings))) })),
    v.nonEmpty('at least one keyframe'),
  )
  // Picking the branch by the input keeps errors exact. The JSON Schema generator passes no input.
  return v.lazy((input) =>
    input === undefined ? v.union([value, keyframes]) : Array.isArray(input) ? keyframes : value,
  )
}

export const requestSchema = object({
  endpoint: text,
  init: v.optional(v.record(v.string(), v.unknown())),
})

export const resourceSchema = object({
  id: text,
  type: text,
  source: text,
  decoded: v.optional(v.record(v.string(), v.unknown())),
  request: v.optional(requestSchema),
})

export const mediaSchema = object({
  id: name,
  label: text,
  type: text,
  source: text,
  path: v.optional(path),
  resources: v.optional(v.array(resourceSchema)),
})

const cropSide = v.optional(fraction)

export const contentSchema = object({
  mediaId: v.optional(name),
  src: v.optional(name),
  color: v.optional(animatable(color)),
  trim: v.optional(atLeastZero),
  speed: v.optional(between(0.01, 100)),
  loop: flag,
  fit: v.optional(choice(['contain', 'cover', 'stretch'])),
  crop: v.optional(
    v.pipe(
      object({ left: cropSide, top: cropSide, right: cropSide, bottom: cropSide }),
      v.check(
        ({ left = 0, top = 0, right = 0, bottom = 0 }) => left + right < 1 && top + bottom < 1,
        'opposite sides that add up to less than 1',
      ),
    ),
  ),
  flipX: flag,
  flipY: flag,
  gain: v.optional(animatable(between(0, 1000))),
  fadeIn: v.optional(atLeastZero),
  fadeOut: v.optional(atLeastZero),
  muted: flag,
})

const position = v.optional(animatable(between(-100, 100)))
const extent = v.optional(animatable(between(0, 100)))
const offset = v.optional(between(-10, 10))
const ems = v.optional(between(0, 10))

export const containerSchema = object({
  type: v.optional(choice(['rect', 'shape', 'text', 'image'])),
  path: v.optional(path),
  mediaId: v.optional(name),
  src: v.optional(name),
  x: position,
  y: position,
  width: extent,
  height: extent,
  rotation: v.optional(animatable(finite)),
  opacity: v.optional(animatable(fraction)),
  radius: v.optional(atLeastZero),
  text,
  font: v.optional(name),
  size: v.optional(v.pipe(positive, v.maxValue(10, 'a fraction of the frame height, at most 10'))),
  align: v.optional(choice(['left', 'center', 'right'])),
  lineHeight: ems,
  weight: v.optional(between(1, 1000)),
  stroke: v.optional(object({ color: v.optional(color), width: ems })),
  shadow: v.optional(object({ color: v.optional(color), blur: ems, x: offset, y: offset })),
  background: v.optional(object({ color: v.optional(color), padding: ems, radius: ems })),
})

function parameterSchema(parameter: EffectParameter): v.GenericSchema {
  return v.optional(parameter.kind === 'color' ? color : between(parameter.min, parameter.max))
}

const effectType = choice(keysOf(effects))
const effectVariants = Object.entries(effects).map(([type, { parameters }]) =>
  v.object({
    ...Object.fromEntries(Object.entries(parameters).map(([key, value]) => [key, parameterSchema(value)])),
    type: v.literal(type),
  }),
)

export const effectSchema = v.lazy((input) =>
  input === undefined || v.is(object({ type: effectType }), input)
    ? v.variant('type', effectVariants)
    : object({ type: effectType }),
) as v.GenericSchema<{ type: keyof typeof effects; [parameter: string]: unknown }>

export const transitionSchema = object({
  type: v.optional(choice(keysOf(transitions))),
  duration: v.optional(atLeastZero),
})

export const clipSchema = object({
  id: text,
  label: text,
  start: v.optional(atLeastZero),
  duration: v.optional(positive),
  content: v.optional(contentSchema),
  container: v.optional(containerSchema),
  effects: v.optional(v.array(effectSchema)),
  transition: v.optional(transitionSchema),
})

export const trackSchema = object({
  id: text,
  label: text,
  clips: v.optional(v.array(clipSchema)),
  dense: flag,
  muted: flag,
  hidden: flag,
  locked: flag,
  /** Makes this a caption track, and holds the one style that its clips share. */
  captions: v.optional(object({ color: v.optional(color), container: v.optional(containerSchema) })),
})

export const mashSchema = object({
  version: v.optional(pixels),
  id: text,
  label: text,
  type: text,
  source: text,
  width: v.optional(pixels),
  height: v.optional(pixels),
  fps: v.optional(v.pipe(finite, v.minValue(0.01, 'a number of 0.01 or more'))),
  color: v.optional(color),
  /** The in and out points, in seconds. */
  range: v.optional(object({ from: v.optional(atLeastZero), to: v.optional(atLeastZero) })),
  media: v.optional(v.array(mediaSchema)),
  tracks: v.optional(v.array(trackSchema)),
})
