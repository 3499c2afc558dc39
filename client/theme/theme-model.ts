import { coreVariables } from './core.ts'

export const groups = Object.entries({
  color: 'themeColors',
  size: 'themeSizes',
  pad: 'themePadding',
  border: 'themeBorders',
  view: 'themeVisibility',
}).map(([prefix, phrase]) => ({
  phrase,
  names: Object.keys(coreVariables).filter((name) => name.startsWith(`--${prefix}-`)),
}))

export interface VariableRange {
  min: number
  max: number
  step: number
  unit: string
  /** A CSS property that takes the same kind of value. */
  property: string
}

export function rangeOf(name: string): VariableRange {
  const range = (min: number, max: number, step: number, unit: string): VariableRange => ({
    min,
    max,
    step,
    unit,
    property: unit ? 'padding-top' : 'flex-grow',
  })
  if (name.endsWith('-per')) return range(0, 100, 1, '%')
  if (name.endsWith('-deg')) return range(0, 360, 1, '')
  if (name.endsWith('-rat')) return range(0.1, 1, 0.01, '')
  if (name.endsWith('-str')) return range(1.25, 3.5, 0.05, 'rem')
  if (name === '--size-aside-pix') return range(180, 480, 1, 'px')
  if (name === '--size-player-pix') return range(160, 1280, 1, 'px')
  return range(0, name.includes('stroke') ? 10 : 40, 1, 'px')
}

export function valueOf(element: HTMLElement, name: string): string {
  return getComputedStyle(element).getPropertyValue(name).trim()
}

/** For each changed variable, what it was before: on the element's `style`, and in effect. */
const originals = new WeakMap<HTMLElement, Map<string, { inline: string; computed: string }>>()

/** Undefined puts back the page's own value. */
export function setVariable(element: HTMLElement, name: string, value: string | undefined): void {
  const changed = originals.get(element) ?? new Map<string, { inline: string; computed: string }>()
  originals.set(element, changed)
  const before = changed.get(name) ?? {
    inline: element.style.getPropertyValue(name),
    computed: valueOf(element, name),
  }
  const isChange = value !== undefined && value !== before.computed
  element.style.setProperty(name, isChange ? value : before.inline)
  if (isChange) changed.set(name, before)
  else changed.delete(name)
}

export function changedVariables(element: HTMLElement): string[] {
  return Object.keys(coreVariables).filter((name) => originals.get(element)?.has(name))
}

export function themeCss(element: HTMLElement): string {
  const lines = changedVariables(element).map(
    (name) => `  ${name}: ${element.style.getPropertyValue(name)};\n`,
  )
  return `media-masher {\n${lines.join('')}}\n`
}
