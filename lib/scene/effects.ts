import { toRgba } from '../mash/color.ts'
import type { Primitive } from './types.ts'

/** `min` and `max` bound what a mash may hold; `usual` is the top of a slider. */
export type EffectParameter =
  | { kind: 'number'; default: number; min: number; max: number; usual: number }
  | { kind: 'color'; default: string }

interface EffectDefinition {
  parameters: Record<string, EffectParameter>
  primitives(values: Record<string, unknown>, frameHeight: number): Primitive[]
}

function define<Parameters extends Record<string, EffectParameter>>(
  parameters: Parameters,
  primitives: (
    values: { [Name in keyof Parameters]: Parameters[Name]['default'] },
    frameHeight: number,
  ) => Primitive[],
): EffectDefinition {
  return { parameters, primitives }
}

function amount(initial: number, max: number, usual = max): EffectParameter & { kind: 'number' } {
  return { kind: 'number', default: initial, min: 0, max, usual }
}

const luma = [0.2126, 0.7152, 0.0722]

/** Brightness, and then contrast about mid grey, as CSS defines them. */
function tone(brightness: number, contrast: number): Primitive[] {
  const [gain, offset] = [brightness * contrast, 127.5 * (1 - contrast)]
  if (gain === 1 && !offset) return []
  return [{ kind: 'matrix', values: [gain, 0, 0, offset, 0, gain, 0, offset, 0, 0, gain, offset] }]
}

/** In steps of at most 2, which FFmpeg has a quick filter for. */
function saturate(saturation: number): Primitive[] {
  if (saturation > 2) return [...saturate(2), ...saturate(saturation / 2)]
  const row = (channel: number): number[] => [
    ...luma.map((weight, index) => weight * (1 - saturation) + (index === channel ? saturation : 0)),
    0,
  ]
  return saturation === 1 ? [] : [{ kind: 'matrix', values: [0, 1, 2].flatMap(row) }]
}

/** To add an effect, add an entry: the schema, the inspector and both back ends follow from it. */
export const effects = {
  blur: define({ radius: amount(0.01, 1, 0.05) }, ({ radius }, frameHeight) =>
    radius ? [{ kind: 'blur', sigma: radius * frameHeight }] : [],
  ),
  chromakey: define(
    {
      color: { kind: 'color', default: '#00ff00' },
      similarity: amount(0.15, 1),
      blend: amount(0.05, 1),
    },
    ({ color, similarity, blend }) => [{ kind: 'key', color: toRgba(color), similarity, blend }],
  ),
  adjust: define(
    { brightness: amount(1, 10, 2), contrast: amount(1, 10, 2), saturation: amount(1, 10, 2) },
    ({ brightness, contrast, saturation }) => [...tone(brightness, contrast), ...saturate(saturation)],
  ),
  grayscale: define({}, () => saturate(0)),
  sepia: define({}, () => [
    { kind: 'matrix', values: [0.393, 0.769, 0.189, 0, 0.349, 0.686, 0.168, 0, 0.272, 0.534, 0.131, 0] },
  ]),
  sharpen: define({}, () => [{ kind: 'convolve', kernel: [0, -1, 0, -1, 6, -1, 0, -1, 0], divisor: 2 }]),
  emboss: define({}, () => [{ kind: 'convolve', kernel: [-2, -1, 0, -1, 2, 1, 0, 1, 2], divisor: 2 }]),
}

export type EffectType = keyof typeof effects

export function effectPrimitives(
  effect: { type: EffectType; [parameter: string]: unknown },
  frameHeight: number,
): Primitive[] {
  const { parameters, primitives } = effects[effect.type]
  const values = Object.entries(parameters).map(
    ([name, parameter]) => [name, effect[name] ?? parameter.default] as const,
  )
  return primitives(Object.fromEntries(values), frameHeight)
}
