import { GraphError } from './errors.ts'
import { numberText, splitShell } from './escape.ts'
import { Expression } from './expression.ts'

export type Value = string | number | Expression

/**
 * Command-line options: `{ 'c:v': 'libx264', an: true }`, `['-c:v', 'libx264', '-an']` or `'-c:v libx264 -an'`.
 * In an object a list repeats its option, `undefined` leaves it out and `null` gives it no value.
 */
export type Options =
  | Readonly<Record<string, Value | boolean | null | undefined | readonly Value[]>>
  | readonly (string | number)[]
  | string

/** One command-line option: its name without the dash, and its value unless it is a switch. */
export type Option = readonly [name: string, value?: string]

export type NamedFilterOptions = Readonly<Record<string, Value | boolean | undefined>>

/** One filter option. A positional one has no name. */
export type FilterOption = readonly [name: string | undefined, value: string]

const words = (text: string): Set<string> => new Set(text.split(/\s+/))

/** The options of ffmpeg 5.1 to 8 that take no value. */
const switches = words(`accurate_seek an auto_conversion_filters autorotate autoscale benchmark benchmark_all
  bitexact copy_unknown copyinkf copyts debug_ts display_hflip display_vflip dn dump find_stream_info
  fix_sub_duration fix_sub_duration_heartbeat force_fps hex hide_banner ignore_unknown n print_graphs psnr qphist
  re recast_media report shortest sn start_at_zero stats stdin vn vstats xerror y`)

export function isSwitch(name: string): boolean {
  const base = name.split(':')[0]!
  return switches.has(base) || (base.startsWith('no') && switches.has(base.slice(2)))
}

export function valueText(name: string, value: Value): string {
  if (typeof value === 'number' && Number.isFinite(value)) return numberText(value)
  if (value instanceof Expression) return value.toString()
  if (typeof value !== 'string')
    throw new GraphError(`${name} must be text, a finite number or an expression, but is ${String(value)}.`)
  if (value.includes('\0')) throw new GraphError(`${name} must not contain a NUL character.`)
  return value
}

export const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value)

function optionName(key: string): string {
  const name = key.replace(/^-/, '')
  if (!/^[\w/][^\s\0]*$/.test(name)) throw new GraphError(`${JSON.stringify(key)} cannot name an option.`)
  return name
}

function booleanOption(name: string, on: boolean, hasNoValue: typeof isSwitch): Option[] {
  if (!hasNoValue(name)) return [[name, on ? '1' : '0']]
  // These two are on by default, and whether their positive form takes a value depends on the version.
  if (on) return /^auto(rotate|scale)\b/.test(name) ? [] : [[name]]
  return switches.has(name.split(':')[0]!) && !/^(report|vstats)$/.test(name) ? [[`no${name}`]] : []
}

/** Any form of options as one ordered list. */
export function readOptions(options: Options = {}, hasNoValue = isSwitch): readonly Option[] {
  const result: Option[] = []
  if (typeof options === 'string' || isList(options)) {
    const list = typeof options === 'string' ? splitShell(options) : options
    for (let at = 0; at < list.length; at++) {
      const word = String(list[at])
      const name = optionName(word)
      if (!word.startsWith('-') || hasNoValue(name)) result.push([name])
      else if (++at < list.length) result.push([name, valueText(word, list[at]!)])
      else throw new GraphError(`The option ${word} needs a value.`)
    }
  } else {
    for (const [key, value] of Object.entries(options)) {
      const name = optionName(key)
      if (value === null) result.push([name])
      else if (typeof value === 'boolean') result.push(...booleanOption(name, value, hasNoValue))
      else if (value !== undefined)
        for (const each of isList(value) ? value : [value]) result.push([name, valueText(`-${name}`, each)])
    }
  }
  return Object.freeze(result.map((option) => Object.freeze(option)))
}

export function optionArgs(options: readonly Option[]): string[] {
  return options.flatMap(([name, value]) => (value === undefined ? [`-${name}`] : [`-${name}`, value]))
}

/** The value that counts: the last one given under any of the names. */
export function optionValue(
  options: readonly (Option | FilterOption)[],
  ...names: string[]
): string | undefined {
  return options.findLast(([name]) => name !== undefined && names.includes(name))?.[1]
}

export function readFilterOptions(
  filter: string,
  options: Value | NamedFilterOptions | readonly (Value | NamedFilterOptions)[] = [],
): readonly FilterOption[] {
  const result: FilterOption[] = []
  for (const part of isList(options) ? options : [options]) {
    if (typeof part !== 'object' || part === null || part instanceof Expression) {
      if (result.at(-1)?.[0])
        throw new GraphError(`${filter}: positional options must come before named ones.`)
      result.push([undefined, valueText(`${filter}'s option`, part)])
      continue
    }
    for (const [name, value] of Object.entries(part)) {
      if (!/^[\w./-]+$/.test(name))
        throw new GraphError(`${filter}: ${JSON.stringify(name)} cannot name an option.`)
      if (value === undefined) continue
      result.push([
        name,
        valueText(`${filter}'s ${name}`, typeof value === 'boolean' ? Number(value) : value),
      ])
    }
  }
  return Object.freeze(result.map((option) => Object.freeze(option)))
}
