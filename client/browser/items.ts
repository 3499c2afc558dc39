import type { Media } from '../../lib/mash/types.ts'
import { effects, type EffectType } from '../../lib/scene/effects.ts'
import { transitions, type TransitionType } from '../../lib/scene/transitions.ts'
import type { Item } from '../state/drag.ts'

/** Each is also the id of its button's phrase and icon. */
export const filters = [
  'showAll',
  'showVideo',
  'showAudio',
  'showImages',
  'showText',
  'showShapes',
  'showTransitions',
  'showEffects',
] as const

export type Filter = (typeof filters)[number]

export interface Entry {
  key: string
  item: Item
  label: string
  /** The filter that it belongs to. */
  kind: Filter
}

const colors = { black: '#000000', white: '#ffffff', blue: '#2563eb', red: '#e11d48' }

/** The filters that show one API's media. Fonts and shapes come from every API. */
export function followsApi(filter: Filter): boolean {
  return filters.indexOf(filter) < filters.indexOf('showText')
}

function kindOf({ source, type }: Media): Filter {
  if (source === 'text') return 'showText'
  if (source === 'shape') return 'showShapes'
  return type === 'audio' ? 'showAudio' : type === 'image' ? 'showImages' : 'showVideo'
}

export function entriesOf(filter: Filter, found: readonly Media[], phrase: (id: string) => string): Entry[] {
  const own = (name: string, item: Item): Entry => ({
    key: `own ${name}`,
    item,
    label: phrase(name),
    kind: filter,
  })
  if (filter === 'showEffects')
    return Object.keys(effects).map((type) => own(type, { kind: 'effect', type: type as EffectType }))
  if (filter === 'showTransitions')
    return Object.keys(transitions).map((type) =>
      own(type, { kind: 'transition', type: type as TransitionType }),
    )
  const unique = new Map(found.map((media) => [media.id, media]))
  const entries = [...unique.values()]
    .filter((media) => media.source !== 'mash' && (filter === 'showAll' || kindOf(media) === filter))
    .map((media): Entry => ({
      key: `id:${media.id}`,
      item: { kind: 'media', media },
      label: String(media.label || media.id),
      kind: kindOf(media),
    }))
  if (filter === 'showText') entries.unshift(own('titleText', { kind: 'title' }))
  if (filter === 'showShapes')
    entries.push(...Object.entries(colors).map(([name, color]) => own(name, { kind: 'color', color })))
  return entries
}

function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()
}

/** Every word must be in the label, whatever its case and accents. */
export function matching<Row extends { label: string }>(entries: Row[], search: string): Row[] {
  const words = folded(search).split(/\s+/).filter(Boolean)
  if (!words.length) return entries
  return entries.filter(({ label }) => words.every((word) => folded(label).includes(word)))
}
