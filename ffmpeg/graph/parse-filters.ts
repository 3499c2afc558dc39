import { sortAfter } from './context.ts'
import { GraphError } from './errors.ts'
import { readFilters, type WrittenFilter } from './filter-syntax.ts'
import { filterNode, InputNode, Stream, type FilterNode, type StreamType } from './nodes.ts'
import { baseName, padsOf, type Pads } from './pads.ts'

/** The ends of a parsed filter graph that are left open. */
export interface ParsedFilters {
  readonly labelled: ReadonlyMap<string, Stream>
  readonly unlabelled: readonly Stream[]
  /** Filters that have no output. List them among a graph's outputs. */
  readonly sinks: readonly FilterNode[]
}

/** What feeds an input: an output of another filter, or else a source by its label or by its type. */
interface Link {
  label?: string
  from?: Outlet
}

interface Outlet {
  readonly draft: Draft
  readonly pad: number
}

interface Draft extends WrittenFilter {
  readonly pads: Pads
  readonly links: Link[]
  readonly outputCount: number
  node?: FilterNode
}

function enqueue<Item>(queues: Map<string, Item[]>, label: string, item: Item): void {
  if (!queues.get(label)?.push(item)) queues.set(label, [item])
}

/** Joins filters as FFmpeg does: labels take a filter's first pads, and a label may be used again once joined. */
function connect(filters: readonly WrittenFilter[]): {
  drafts: Draft[]
  open: Map<string, Outlet[]>
  loose: Outlet[]
} {
  const open = new Map<string, Outlet[]>()
  const waiting = new Map<string, Link[]>()
  const loose: Outlet[] = []
  let chained: Outlet[] = []
  const drafts = filters.map((written) => {
    const { name, inputLabels, outputLabels, continues } = written
    const pads = padsOf(name, written.options)
    const links: Link[] = inputLabels.map((label) => {
      const link = { label, from: open.get(label)?.shift() }
      if (!link.from) enqueue(waiting, label, link)
      return link
    })
    for (const from of chained) links.push({ from })
    while (links.length < (pads.inputs?.length ?? 1)) links.push({})
    const outputCount = pads.outputs?.length ?? Math.max(1, outputLabels.length + Number(continues))
    if (outputLabels.length > outputCount)
      throw new GraphError(`${name} has ${outputCount} output(s), but ${outputLabels.length} labels.`)
    const draft: Draft = { ...written, pads, links, outputCount }
    chained = []
    for (let pad = 0; pad < outputCount; pad++) {
      const label = outputLabels[pad]
      const link = label === undefined ? undefined : waiting.get(label)?.shift()
      if (link) link.from = { draft, pad }
      else if (label !== undefined) enqueue(open, label, { draft, pad })
      else (continues ? chained : loose).push({ draft, pad })
    }
    return draft
  })
  return { drafts, open, loose }
}

/** An input's stream from a label such as `0:v` or `1:a:0?`. */
export function selectSource(
  label: string,
  sources: readonly (InputNode | Stream)[],
  type?: StreamType,
): Stream {
  const [, index, selector = ''] = /^(\d+)(?::|(?=\??$))(.*)$/.exec(label) ?? []
  if (index === undefined)
    throw new GraphError(`Nothing makes [${label}], or it is used twice without a split.`)
  const source = sources[Number(index)]
  if (!source) throw new GraphError(`${label} needs input ${index}, but there are only ${sources.length}.`)
  return source instanceof InputNode ? source.select(selector, type ?? 'unknown') : source
}

function outputTypes({ name, pads, outputCount }: Draft, inputs: readonly Stream[]): readonly StreamType[] {
  const byName = { movie: 'video', amovie: 'audio' }[baseName(name)] as StreamType | undefined
  const mixed =
    outputCount > 1 && /^(a?movie|ebur128|aphasemeter|aiir|afir|anequalizer)$/.test(baseName(name))
  return (
    pads.outputs ??
    Array<StreamType>(outputCount).fill(mixed ? 'unknown' : (byName ?? inputs[0]?.type ?? 'unknown'))
  )
}

/**
 * Reads the text of `-filter_complex` or `-vf`. A label's number is a place in `sources`, and an input with no
 * label takes the next source of its type.
 */
export function parseFilters(text: string, sources: readonly (InputNode | Stream)[] = []): ParsedFilters {
  const { drafts, open, loose } = connect(readFilters(text))
  const streamOf = ({ draft: { node }, pad }: Outlet): Stream =>
    new Stream(node!, pad, node!.outputTypes[pad]!)
  const unused = { video: new Set(sources), audio: new Set(sources) }
  const nextSource = (name: string, type: 'video' | 'audio'): Stream => {
    for (const source of unused[type]) {
      if (source instanceof Stream && source.type !== type && source.type !== 'unknown') continue
      unused[type].delete(source)
      return source instanceof InputNode ? source[type] : source
    }
    throw new GraphError(`No source is left for an input of ${name} that has no label.`)
  }
  const outside = new Map<Link, Stream>()
  for (const { name, links, pads } of drafts) {
    links.forEach((link, at) => {
      const type = pads.inputs?.[at]
      if (link.from) return
      const fallback = (type ?? pads.outputs?.[0]) === 'audio' ? 'audio' : 'video'
      outside.set(link, link.label ? selectSource(link.label, sources, type) : nextSource(name, fallback))
    })
  }
  const feeders = (draft: Draft): Draft[] => draft.links.flatMap(({ from }) => from?.draft ?? [])
  for (const draft of sortAfter(drafts, feeders, ({ name }) => name)) {
    const inputs = draft.links.map((link) => outside.get(link) ?? streamOf(link.from!))
    draft.node = filterNode(draft.name, inputs, draft.options, outputTypes(draft, inputs))
  }
  const labelled = new Map<string, Stream>()
  for (const [label, [outlet, second]] of open) {
    if (second) throw new GraphError(`Two outputs have the label [${label}].`)
    if (outlet) labelled.set(label, streamOf(outlet))
  }
  return {
    labelled,
    unlabelled: loose.map(streamOf),
    sinks: drafts.flatMap(({ node, outputCount }) => (outputCount ? [] : node!)),
  }
}
