import { filtersByPads } from './generated/filter-pads.ts'
import type { StreamType } from './nodes.ts'
import { optionValue, type FilterOption } from './options.ts'

/** The types of a filter's inputs and outputs, where they are known. */
export interface Pads {
  readonly inputs?: readonly StreamType[]
  readonly outputs?: readonly StreamType[]
}

const typesOf = (letters: string): StreamType[] | undefined =>
  letters === 'N'
    ? undefined
    : [...letters.replace('|', '')].map((each) => (each === 'V' ? 'video' : 'audio'))

const fixed = new Map<string, Pads>()
for (const [pads, names] of Object.entries(filtersByPads)) {
  const [inputs, outputs] = pads.split('->').map(typesOf)
  for (const name of names.trim().split(/\s+/)) fixed.set(name, { inputs, outputs })
}

/** A filter's name without the `@instance` that commands are sent to. */
export const baseName = (name: string): string => name.split('@')[0]!

export function padsOf(name: string, options: readonly FilterOption[]): Pads {
  const base = baseName(name)
  const count = (position: number, fallback: number, ...names: string[]): number => {
    const positional = options[position]?.[0] === undefined ? options[position]?.[1] : undefined
    const value = Number(optionValue(options, ...names) ?? positional ?? fallback)
    return Number.isInteger(value) && value >= 0 && value < 2 ** 20 ? value : fallback
  }
  const many = (type: StreamType, length: number): StreamType[] => Array<StreamType>(length).fill(type)
  const type = base.startsWith('a') ? 'audio' : 'video'
  switch (base) {
    case 'concat': {
      const outputs = [...many('video', count(1, 1, 'v')), ...many('audio', count(2, 0, 'a'))]
      return { inputs: Array.from({ length: count(0, 2, 'n') }, () => outputs).flat(), outputs }
    }
    case 'split':
    case 'asplit':
      return { inputs: [type], outputs: many(type, count(0, 2, 'outputs')) }
    case 'select':
    case 'aselect':
      return { inputs: [type], outputs: many(type, count(1, 1, 'outputs', 'n')) }
    case 'amix':
    case 'amerge':
    case 'hstack':
    case 'vstack':
    case 'mix':
      return { inputs: many(type, count(0, 2, 'inputs')), outputs: [type] }
    case 'premultiply':
    case 'unpremultiply':
      return {
        inputs: many(type, /^(1|true)$/.test(optionValue(options, 'inplace') ?? '') ? 1 : 2),
        outputs: [type],
      }
    // From FFmpeg 7.1 it may have a second input, whose size it refers to.
    case 'scale':
      return {
        inputs: many(type, options.some(([, value]) => /\b(r[wh]|ref_\w+)\b/.test(value)) ? 2 : 1),
        outputs: [type],
      }
    default:
      return fixed.get(base) ?? {}
  }
}
