import { GraphError } from './errors.ts'
import { escapePath, splitShell } from './escape.ts'
import {
  graph,
  InputNode,
  output,
  type Address,
  type GlobalNode,
  type OutputNode,
  type Stream,
} from './nodes.ts'
import { isSwitch, optionArgs, type Option } from './options.ts'
import { parseFilters, selectSource } from './parse-filters.ts'
import { removeSplits } from './split.ts'
import { validate } from './validate.ts'

/** The options that belong to no file, wherever they are written. */
const globalNames = new Set(
  `abort_on adrift_threshold auto_conversion_filters benchmark benchmark_all copy_unknown copytb copyts cpucount
  cpuflags debug_ts dts_delta_threshold dts_error_threshold dump filter_buffered_frames filter_complex_threads
  filter_hw_device filter_threads frame_drop_threshold hex hide_banner ignore_unknown init_hw_device loglevel
  max_alloc max_error_rate n print_graphs progress qphist qsv_device recast_media report sdp_file start_at_zero stats
  stats_period stdin timelimit v vaapi_device vstats vstats_file vstats_version vsync xerror y`.split(/\s+/),
)

interface WrittenFile {
  readonly place: string | Address
  readonly options: readonly Option[]
}

function readPlace(text: string): string | Address {
  if (!text) throw new GraphError('The command line has an empty file name.')
  if (text.startsWith('file:')) return text.slice('file:'.length)
  return escapePath(text) === text ? text : { url: text }
}

function group(args: readonly string[]): {
  global: Option[]
  filters: string[]
  inputs: WrittenFile[]
  outputs: WrittenFile[]
} {
  const groups: ReturnType<typeof group> = { global: [], filters: [], inputs: [], outputs: [] }
  const pending: Option[] = []
  const file = (text: string): WrittenFile => ({
    place: readPlace(text),
    options: Object.freeze(pending.splice(0)),
  })
  for (let at = 0; at < args.length; at++) {
    const word = args[at]!
    if (word === '--') groups.outputs.push(file(escapePath(args[++at] ?? '')))
    else if (word === '-' || !word.startsWith('-')) groups.outputs.push(file(word))
    else {
      const name = word.slice(1)
      const value = isSwitch(name) ? undefined : args[++at]
      if (at >= args.length) throw new GraphError(`The option ${word} needs a value.`)
      if (/^(filter_complex_script|\/filter_complex|\/lavfi)$/.test(name))
        throw new GraphError(`${word} names a file. Put its text in -filter_complex to parse it.`)
      const option = Object.freeze<Option>(value === undefined ? [name] : [name, value])
      if (name === 'i') groups.inputs.push(file(value!))
      else if (name === 'filter_complex' || name === 'lavfi')
        groups.filters.push(value!.replace(/(?<!\\);\s*$/, ''))
      else
        (globalNames.has(name) || globalNames.has(name.replace(/^no/, '')) ? groups.global : pending).push(
          option,
        )
    }
  }
  if (pending.length) throw new GraphError(`No file follows ${optionArgs(pending).join(' ')}.`)
  return groups
}

/** Reads a command line, or a list of arguments, into a checked graph without splits. */
export function parse(command: string | readonly string[]): GlobalNode {
  const words = typeof command === 'string' ? splitShell(command) : command
  const written = group(/(^|[\\/])ffmpeg(\.exe)?$/i.test(words[0] ?? '') ? words.slice(1) : words)
  const inputs = written.inputs.map(({ place, options }) => new InputNode(place, options))
  const { labelled, unlabelled, sinks } = parseFilters(written.filters.join(';'), inputs)
  const unmapped = new Set(labelled.keys())
  const mapped = (text: string): Stream => {
    const label = /^\[(.*)\]$/.exec(text)?.[1]
    if (label === undefined) return selectSource(text, inputs)
    if (unmapped.delete(label)) return labelled.get(label)!
    throw new GraphError(`Nothing makes ${text}, or it is used twice without a split.`)
  }
  // A negative map takes streams away, so it is no edge.
  const isMap = ([name, value]: Option): boolean => name === 'map' && !value?.startsWith('-')
  const outputs = written.outputs.map(({ place, options }, at): OutputNode => {
    const maps = options.filter(isMap).map(([, value]) => mapped(value!))
    const loose = at === 0 ? unlabelled : []
    return Object.freeze({
      ...output([...loose, ...maps], place),
      options: Object.freeze(options.filter((option) => !isMap(option))),
      ...(loose.length && !maps.length ? { automatic: true } : {}),
    })
  })
  for (const label of unmapped) throw new GraphError(`[${label}] goes nowhere. Map it to an output.`)
  const root = Object.freeze({
    ...graph({ inputs, outputs: [...outputs, ...sinks] }),
    options: Object.freeze(written.global),
  })
  validate(root)
  return removeSplits(root) as GlobalNode
}
