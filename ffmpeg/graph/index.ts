// The half of the toolkit that runs anywhere, browsers included.
export { compile, compileFilters, compileLine, type CompileOptions } from './compile.ts'
export { GraphContext, type Edge } from './context.ts'
export { GraphError } from './errors.ts'
export { call, symbol, type Expression, type Operand } from './expression.ts'
export { discard, filter, graph, input, multiFilter, output } from './nodes.ts'
export type {
  Address,
  AudioStream,
  FilterNode,
  FilterOptions,
  GlobalNode,
  Graph,
  GraphNode,
  InputNode,
  InputSource,
  OutputNode,
  OutputTarget,
  Stream,
  StreamType,
  SubtitleStream,
  VideoStream,
} from './nodes.ts'
export type { Options, Value } from './options.ts'
export { addSplits, removeSplits } from './split.ts'
export { validate, type ValidateOptions } from './validate.ts'
export { blackout, boxblur, color, concat, mute, separator, silence, trim } from './composites.ts'
export { metadataOf, type Metadata } from './metadata.ts'
export type { Clip } from './nodes.ts'
export { parse } from './parse.ts'
export { parseExpression } from './parse-expression.ts'
export { parseFilters, type ParsedFilters } from './parse-filters.ts'
