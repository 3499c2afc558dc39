import { GraphError } from './errors.ts'
import type { KnownFilterOptions } from './generated/filter-options.ts'
import type { MakesAudio, MakesVideo } from './generated/filter-pads.ts'
import type { Metadata } from './metadata.ts'
import { isList, readFilterOptions, readOptions, valueText } from './options.ts'
import type { FilterOption, NamedFilterOptions, Option, Options, Value } from './options.ts'
import { padsOf } from './pads.ts'

/** `unknown` is a stream whose selector does not tell, such as one chosen by its index. */
export type StreamType = 'video' | 'audio' | 'subtitle' | 'unknown'
export type VideoStream = Stream<'video'>
export type AudioStream = Stream<'audio'>
export type SubtitleStream = Stream<'subtitle'>

/** A picture with its sound. An input is one. */
export interface Clip {
  readonly video: VideoStream
  readonly audio: AudioStream
}

/** Anything that is not a file, given to FFmpeg as it is: `{ url: 'rtmp://…' }`, `{ url: 'pipe:1' }`. */
export interface Address {
  readonly url: string
}

/** A Node `Writable`, described by shape so that browsers need no Node types. */
export interface ByteSink {
  write(chunk: Uint8Array): boolean
  end(): unknown
}

/** Text is always a file's path, whatever characters it has. A Node `Readable` is an async iterable. */
export type InputSource = string | Address | Uint8Array | AsyncIterable<Uint8Array>
export type OutputTarget = string | Address | ByteSink

/** Named options, one positional value, or a list of positional values that may end with named ones. */
export type FilterOptions<Name extends string = string> =
  | (Name extends keyof KnownFilterOptions ? KnownFilterOptions[Name] : NamedFilterOptions)
  | Value
  | readonly (Value | NamedFilterOptions)[]

type Made<Name extends string, From extends StreamType> = Name extends MakesVideo
  ? 'video'
  : Name extends MakesAudio
    ? 'audio'
    : From

type Starting<Letter extends string> = `${Letter}${'' | '?' | `:${string}`}`
type Selected<Selector> =
  Selector extends Starting<'v' | 'V'>
    ? 'video'
    : Selector extends Starting<'a'>
      ? 'audio'
      : Selector extends Starting<'s'>
        ? 'subtitle'
        : 'unknown'

export interface FilterNode {
  readonly kind: 'filter'
  readonly name: string
  readonly options: readonly FilterOption[]
  readonly inputs: readonly Stream[]
  readonly outputTypes: readonly StreamType[]
}

export interface OutputNode {
  readonly kind: 'output'
  readonly target: OutputTarget
  /** Parsed from a command with no `-map`, so that FFmpeg adds streams of the types that it lacks. */
  readonly automatic?: boolean
  readonly options: readonly Option[]
  readonly inputs: readonly Stream[]
}

/** The root of a whole command. */
export interface GlobalNode {
  readonly kind: 'global'
  readonly options: readonly Option[]
  /** Inputs that come first and in this order, whether or not a stream of theirs is used. */
  readonly inputs: readonly InputNode[]
  /** Files, and filters that have no output. */
  readonly outputs: readonly (OutputNode | FilterNode)[]
}

export type GraphNode = InputNode | FilterNode | OutputNode | GlobalNode

/** What can be compiled and run. */
export type Graph = GlobalNode | OutputNode

const selectorTypes: Partial<Record<string, StreamType>> = {
  v: 'video',
  V: 'video',
  a: 'audio',
  s: 'subtitle',
}

export class InputNode {
  readonly kind = 'input'

  constructor(
    readonly source: InputSource,
    readonly options: readonly Option[],
    readonly streams?: readonly Metadata[],
  ) {
    Object.freeze(this)
  }

  /** The first video stream. */
  get video(): VideoStream {
    return this.select('v:0')
  }

  /** The first audio stream. */
  get audio(): AudioStream {
    return this.select('a:0')
  }

  /** The first subtitle stream. */
  get subtitle(): SubtitleStream {
    return this.select('s:0')
  }

  /** Streams by FFmpeg's specifier: `a:1`, `v` (all video), `a:0?` (if there is one), `''` (all), or an index. */
  select<Selector extends string | number>(selector: Selector): Stream<Selected<Selector>>
  /** States the type where the specifier does not tell it: `select(2, 'audio')`. */
  select<Type extends StreamType>(selector: string | number, type: Type): Stream<Type>
  select(selector: string | number, type?: StreamType): Stream {
    const text = String(selector)
    if (/[[\]\\'\s\0]/.test(text)) throw new GraphError(`${JSON.stringify(text)} is not a stream specifier.`)
    return new Stream(this, text, selectorTypes[/^(\w)(:|\?|$)/.exec(text)?.[1] ?? ''] ?? type ?? 'unknown')
  }
}

/** An edge of the graph. It may be used any number of times: splits are added when the graph is compiled. */
export class Stream<Type extends StreamType = StreamType> {
  constructor(
    readonly node: InputNode | FilterNode,
    /** An input's stream specifier, or the index of a filter's output. */
    readonly pad: string | number,
    readonly type: Type,
  ) {
    Object.freeze(this)
  }

  /** Passes this stream, and any others that the filter takes after it, through a filter with one output. */
  filter<Name extends string>(
    name: Name,
    options?: FilterOptions<Name>,
    ...others: Stream[]
  ): Stream<Made<Name, Type>> {
    return filter<Name, Type>(name, [this, ...others], options)
  }

  /** Chains a composite, which is any function of a stream: `video.pipe(blackout, 5, 15)`. */
  pipe<Rest extends unknown[], Result>(
    composite: (stream: this, ...rest: Rest) => Result,
    ...rest: Rest
  ): Result {
    return composite(this, ...rest)
  }
}

function checkPlace(what: string, place: InputSource | OutputTarget, pipeMember: string | symbol): void {
  const isObject = typeof place === 'object' && place !== null
  if (isObject && (pipeMember in place || (what === 'input' && place instanceof Uint8Array))) return
  const text = isObject ? (place as Address).url : place
  if (typeof text !== 'string' || !valueText(`An ${what}'s name`, text))
    throw new GraphError(`An ${what} needs a path, a { url } or a stream.`)
}

function checkStreams(user: string, streams: readonly unknown[]): void {
  const at = streams.findIndex((stream) => !(stream instanceof Stream))
  if (at >= 0) throw new GraphError(`Input ${at + 1} of ${user} must be a stream, such as input(path).video.`)
}

/** A file or stream to read. `streams` says what it holds, in order, for `metadataOf`. */
export function input(source: InputSource, options?: Options, streams?: readonly Metadata[]): InputNode {
  checkPlace('input', source, Symbol.asyncIterator)
  return new InputNode(
    source,
    readOptions(options),
    streams && Object.freeze(streams.map((each) => Object.freeze({ ...each }))),
  )
}

export function filterNode(
  name: string,
  inputs: readonly Stream[],
  options: readonly FilterOption[],
  outputTypes?: readonly StreamType[],
): FilterNode {
  if (!/^\w+(@[\w.-]+)?$/.test(name)) throw new GraphError(`${JSON.stringify(name)} cannot name a filter.`)
  checkStreams(name, inputs)
  const types = outputTypes ?? padsOf(name, options).outputs ?? [inputs[0]?.type ?? 'unknown']
  return Object.freeze({
    kind: 'filter',
    name,
    options,
    inputs: Object.freeze([...inputs]),
    outputTypes: Object.freeze([...types]),
  })
}

export function outputsOf(node: FilterNode): Stream[] {
  return node.outputTypes.map((type, pad) => new Stream(node, pad, type))
}

/** Any filter with one output, by name. A source such as `color` has no inputs. */
export function filter<Name extends string, Type extends StreamType = 'unknown'>(
  name: Name,
  inputs: readonly [Stream<Type>, ...Stream[]] | readonly Stream<Type>[],
  options?: FilterOptions<Name>,
): Stream<Made<Name, Type>> {
  const streams = outputsOf(filterNode(name, inputs, readFilterOptions(name, options)))
  if (streams.length === 1) return streams[0] as Stream<Made<Name, Type>>
  throw new GraphError(
    `${name} has ${streams.length} outputs, not one. Use multiFilter(), or discard() for a sink.`,
  )
}

/** A filter with several outputs, whose types you list: `multiFilter('concat', parts, options, ['video', 'audio'])`. */
export function multiFilter<Name extends string, const Types extends readonly StreamType[]>(
  name: Name,
  inputs: readonly Stream[],
  options: FilterOptions<Name>,
  outputTypes: Types,
): { -readonly [Index in keyof Types]: Stream<Types[Index]> } {
  return outputsOf(filterNode(name, inputs, readFilterOptions(name, options), outputTypes)) as never
}

/** Ends a stream that nothing needs, such as one output of several. List it among a graph's outputs. */
export function discard(stream: Stream): FilterNode {
  return filterNode(stream.type === 'audio' ? 'anullsink' : 'nullsink', [stream], readFilterOptions(''))
}

/**
 * A file or stream to write. A whole input stands for its first video and first audio, if it has them.
 * With no streams at all, FFmpeg chooses among the graph's inputs.
 */
export function output(
  streams: Stream | Clip | readonly (Stream | Clip)[],
  target: OutputTarget,
  options?: Options,
): OutputNode {
  const inputs = (isList(streams) ? streams : [streams]).flatMap((each): Stream[] => {
    if (each instanceof InputNode) return [each.select('v:0?'), each.select('a:0?')]
    return each instanceof Stream || !each?.video ? [each as Stream] : [each.video, each.audio]
  })
  checkStreams('an output', inputs)
  checkPlace('output', target, 'write')
  return Object.freeze({
    kind: 'output',
    target,
    options: readOptions(options),
    inputs: Object.freeze(inputs),
  })
}

/** Joins several outputs into one command, with its global options. */
export function graph(parts: {
  outputs: GlobalNode['outputs']
  options?: Options
  inputs?: GlobalNode['inputs']
}): GlobalNode {
  return Object.freeze({
    kind: 'global',
    options: readOptions(parts.options),
    inputs: Object.freeze([...(parts.inputs ?? [])]),
    outputs: Object.freeze([...parts.outputs]),
  })
}
