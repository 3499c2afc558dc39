import { GraphContext } from './context.ts'
import { traceFilter, unknownFacts, type Facts } from './metadata-rules.ts'
import { Stream, type GraphNode, type InputNode, type OutputNode, type StreamType } from './nodes.ts'
import { optionValue, type Option } from './options.ts'
import { parseFilters } from './parse-filters.ts'
import { readRatio, readSize, readTime } from './units.ts'

/** What is known of a stream. A field that cannot be known is left out. */
export interface Metadata {
  readonly type: StreamType
  readonly codec?: string
  readonly width?: number
  readonly height?: number
  /** Frames a second. */
  readonly rate?: number
  /** The first timestamp, in seconds. */
  readonly start?: number
  /** Seconds, or Infinity for a stream that never ends. */
  readonly duration?: number
  readonly sampleRate?: number
  readonly channels?: number
}

/** The streams of an input, in their order in the file. */
type Describe = (input: InputNode) => readonly Metadata[] | undefined

const known = <Fields extends object>(fields: Fields): Partial<Fields> =>
  Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined && !Number.isNaN(value)),
  ) as Partial<Fields>

/** Applies `-ss`, `-to` and `-t`, which inputs and outputs share. */
function cut(duration: number, options: readonly Option[]): number {
  const time = (name: string): number | undefined => readTime(optionValue(options, name))
  const from = time('ss') ?? 0
  return Math.max(0, Math.min(duration - from, time('t') ?? (time('to') ?? Infinity) - from))
}

/** The streams that a specifier picks, or undefined if that is not known. */
function select({ node, pad }: Stream, describe: Describe): Metadata[] | undefined {
  const [whole, letter, index] = /^([vVas])?:?(\d+)?\??$/.exec(String(pad)) ?? []
  const streams = whole === undefined ? undefined : describe(node as InputNode)
  const ofType = streams?.filter(({ type }) => !letter || type[0] === letter.toLowerCase())
  return index === undefined ? ofType : ofType?.slice(Number(index), Number(index) + 1)
}

function inputFacts({ options }: Stream['node'], metadata: Metadata | undefined): Facts {
  const facts: Facts = { ...unknownFacts, start: 0, ...known(metadata ?? {}) }
  const value = (name: string): string | undefined => optionValue(options, name)
  const loops = value('loop') === '1' ? -1 : Number(value('stream_loop') ?? 0)
  const whole = loops < 0 ? Infinity : facts.duration * (loops + 1)
  const rate = metadata?.type === 'video' ? readRatio(value('r')) : undefined
  const retimed = rate ? (whole * facts.rate) / rate : whole
  const fromEnd = readTime(value('sseof'))
  return {
    ...facts,
    rate: rate ?? facts.rate,
    start: (value('ss') ? 0 : facts.start) + (readTime(value('itsoffset')) ?? 0),
    duration: cut(fromEnd === undefined ? retimed : Math.min(retimed, -fromEnd), options as Option[]),
  }
}

/** Traces every filter that feeds `root`, once. */
function tracer(root: GraphNode, describe: Describe, given?: [Stream, Facts]): (stream: Stream) => Facts {
  const traced = new Map<GraphNode, Facts[]>()
  const factsOf = (stream: Stream): Facts =>
    stream === given?.[0]
      ? given[1]
      : stream.node.kind === 'input'
        ? inputFacts(
            stream.node,
            select(stream, describe)?.find(({ type }) => stream.type === 'unknown' || type === stream.type),
          )
        : (traced.get(stream.node)![stream.pad as number] ?? unknownFacts)
  for (const node of new GraphContext(root).filters)
    traced.set(node, traceFilter(node, node.inputs.map(factsOf)))
  return factsOf
}

function publish(
  type: StreamType,
  { width, height, rate, sampleRate, channels, start, duration }: Facts,
  codec?: string,
): Metadata {
  const own = type === 'video' ? { width, height, rate } : type === 'audio' ? { sampleRate, channels } : {}
  return { type, ...known({ codec, ...own, start, duration }) }
}

/** Traces `-vf` or `-af`. */
function traceChain(text: string | undefined, stream: Stream, facts: Facts): Facts {
  if (text === undefined) return facts
  try {
    const [end] = parseFilters(text, [stream]).unlabelled
    return tracer(end!.node, () => undefined, [stream, facts])(end!)
  } catch {
    // FFmpeg will say what is wrong with it.
    return unknownFacts
  }
}

export function outputMetadata(node: OutputNode, describe: Describe): Metadata[] {
  const { inputs, options } = node
  const factsOf = tracer(node, describe)
  const mapped = inputs.flatMap(
    (stream): { stream: Stream; type: StreamType; facts: Facts; codec?: string }[] => {
      const picked = stream.node.kind === 'input' ? select(stream, describe) : undefined
      const all = picked?.map((each) => ({
        stream,
        type: each.type,
        facts: inputFacts(stream.node, each),
        codec: each.codec,
      }))
      return all ?? [{ stream, type: stream.type, facts: factsOf(stream) }]
    },
  )
  const has = (wanted: string): boolean => options.some(([name]) => name === wanted)
  const counts = new Map<StreamType, number>()
  const streams = mapped
    .filter(({ type }) => !has(`${type[0]}n`))
    .map(({ stream, type, ...source }, index) => {
      const [letter, ordinal] = [type[0]!, counts.get(type) ?? 0]
      counts.set(type, ordinal + 1)
      const suffixes = ['', `:${letter}`, `:${letter}:${ordinal}`, `:${index}`]
      const value = (...names: string[]): string | undefined =>
        optionValue(options, ...names.flatMap((name) => suffixes.map((suffix) => name + suffix)))
      const facts: Facts = {
        ...traceChain(value('filter', `${letter}f`), stream, source.facts),
        ...known({
          ...readSize(value('s')),
          rate: readRatio(value('r')),
          sampleRate: Number(value('ar')),
          channels: Number(value('ac')),
        }),
      }
      const frames = value('frames', `${letter}frames`)
      const limit = frames === undefined ? Infinity : type === 'video' ? Number(frames) / facts.rate : NaN
      const codec = value('c', 'codec', `${letter}codec`)
      const end = Math.min(cut(facts.start + facts.duration, options), facts.start + limit)
      const start = Math.max(0, facts.start - (readTime(optionValue(options, 'ss')) ?? 0))
      return {
        type,
        codec: codec === 'copy' ? source.codec : codec,
        facts: { ...facts, start, duration: Math.max(0, end - start) },
      }
    })
  const shortest = has('shortest') ? Math.min(...streams.map(({ facts }) => facts.duration)) : Infinity
  return streams.map(({ type, codec, facts }) =>
    publish(type, { ...facts, duration: Math.min(facts.duration, shortest) }, codec),
  )
}

/** A stream's size, length and rate, traced from what its inputs were said to hold. */
export function metadataOf(stream: Stream): Metadata
/** Each stream of an output as it will be written, with its encoder. */
export function metadataOf(output: OutputNode): Metadata[]
export function metadataOf(item: Stream | OutputNode): Metadata | Metadata[] {
  const describe: Describe = (input) => input.streams
  if (!(item instanceof Stream)) return outputMetadata(item, describe)
  const [source] = (item.node.kind === 'input' && select(item, describe)) || []
  return publish(source?.type ?? item.type, tracer(item.node, describe)(item), source?.codec)
}
