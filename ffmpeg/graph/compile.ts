import { GraphContext } from './context.ts'
import { escapeFilterValue, escapePath, joinShell } from './escape.ts'
import type {
  Address,
  FilterNode,
  Graph,
  InputNode,
  InputSource,
  OutputNode,
  OutputTarget,
  Stream,
} from './nodes.ts'
import { optionArgs } from './options.ts'
import { validate, type ValidateOptions } from './validate.ts'

export interface CompileOptions extends ValidateOptions {
  /** Names a file in place of the filter graph. Write `compileFilters` to it. `major` is FFmpeg's version. */
  readonly script?: { readonly path: string; readonly major: number }
}

/** Streams are given the descriptors after stdin, stdout and stderr: first the inputs, then the outputs. */
export const firstPipe = 3

export function isPipe(place: InputSource | OutputTarget): place is Exclude<typeof place, string | Address> {
  // An HTTP request is a stream that has a `url` too.
  return typeof place !== 'string' && (Symbol.asyncIterator in place || 'write' in place || !('url' in place))
}

function filterText({ name, options }: FilterNode): string {
  const parts = options.map(([key, value]) => (key ? `${key}=` : '') + escapeFilterValue(value, !key))
  return parts.length ? `${name}=${parts.join(':')}` : name
}

function automaticOutput({ outputs: [first] }: GraphContext): OutputNode | undefined {
  return first?.automatic ? first : undefined
}

function filtersText(context: GraphContext): string {
  const labels = (streams: readonly Stream[]): string =>
    streams.map((each) => `[${context.label(each)}]`).join('')
  const continues = (from?: FilterNode, to?: FilterNode): boolean =>
    from?.outputTypes.length === 1 && to?.inputs.length === 1 && to.inputs[0]!.node === from
  // FFmpeg gives outputs that have no label to the first file, and still chooses that file's other streams.
  const unmapped = automaticOutput(context)?.inputs ?? []
  const direct = new Set(
    unmapped
      .map(({ node }) => node)
      .filter((node) => node.kind === 'filter' && node.outputTypes.length === 1),
  )
  const relays = unmapped
    .filter(({ node }) => !direct.has(node))
    .map((each) => `${labels([each])}${each.type === 'audio' ? 'a' : ''}null`)
  const chains = context.filters
    .map((node, at, nodes) => {
      const before = continues(nodes[at - 1], node) ? ',' : (at ? ';' : '') + labels(node.inputs)
      return (
        before +
        filterText(node) +
        (continues(node, nodes[at + 1]) || direct.has(node) ? '' : labels(context.outgoingStreams(node)))
      )
    })
    .join('')
  return [chains, ...relays].filter(Boolean).join(';')
}

export interface Compiled {
  /** Absent for arguments that were never a graph. */
  readonly context?: GraphContext
  readonly global: readonly string[]
  readonly filters: string
  readonly pipes: readonly (InputNode | OutputNode)[]
  args(script?: CompileOptions['script']): string[]
}

export function compileParts(root: Graph, options?: ValidateOptions): Compiled {
  const context = new GraphContext(validate(root, options))
  const pipes: (InputNode | OutputNode)[] = []
  const address = (node: InputNode | OutputNode): string => {
    const place = node.kind === 'input' ? node.source : node.target
    if (isPipe(place)) return `pipe:${firstPipe + pipes.push(node) - 1}`
    return typeof place === 'string' ? escapePath(place) : place.url
  }
  const map = (stream: Stream): string[] => {
    const label = context.label(stream)
    return ['-map', stream.node.kind === 'input' ? label : `[${label}]`]
  }
  const global = root.kind === 'global' ? optionArgs(root.options) : []
  const inputs = context.inputs.flatMap((node) => [...optionArgs(node.options), '-i', address(node)])
  const automatic = automaticOutput(context)
  const outputs = context.outputs.flatMap((node) => [
    ...(node === automatic ? [] : node.inputs.flatMap(map)),
    ...optionArgs(node.options),
    address(node),
  ])
  const filters = filtersText(context)
  const filterArgs = (script: CompileOptions['script']): string[] => {
    if (!filters) return []
    if (!script) return ['-filter_complex', filters]
    return [script.major >= 7 ? '-/filter_complex' : '-filter_complex_script', escapePath(script.path)]
  }
  return {
    context,
    global,
    filters,
    pipes,
    args: (script) => [...global, ...inputs, ...filterArgs(script), ...outputs],
  }
}

/** FFmpeg's arguments, without the program's name. */
export function compile(root: Graph, options: CompileOptions = {}): string[] {
  return compileParts(root, options).args(options.script)
}

/** The whole command, quoted for a POSIX shell. */
export function compileLine(root: Graph, options?: CompileOptions): string {
  return joinShell(['ffmpeg', ...compile(root, options)])
}

/** The filter graph alone: the value of `-filter_complex`, or the text of a script file. */
export function compileFilters(root: Graph, options?: ValidateOptions): string {
  return compileParts(root, options).filters
}
