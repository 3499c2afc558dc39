import type { GraphContext } from '../graph/context.ts'
import { outputMetadata, type Metadata } from '../graph/metadata.ts'
import { Stream, type InputNode, type OutputNode, type StreamType } from '../graph/nodes.ts'
import type { CodecData, FileSummary } from './codec-data.ts'
import { stillDuration } from './probed-input.ts'

function summarise({ streams, format, duration = stillDuration(format) }: FileSummary): Metadata[] {
  return streams.map(({ type, details }) => {
    const amount = (unit: string): number => parseFloat(details.find((detail) => detail.endsWith(unit)) ?? '')
    return { type: type as StreamType, duration, rate: amount(' fps'), sampleRate: amount(' Hz') }
  })
}

/** How long the longest output will be, from the graph and from what FFmpeg said of its inputs. */
export function expectedDuration(context: GraphContext, data: CodecData): number | undefined {
  const { inputs } = context
  const streams = new Map(data.inputs.map((file) => [inputs[file.index], summarise(file)]))
  const describe = (input: InputNode): readonly Metadata[] | undefined => input.streams ?? streams.get(input)
  // An output that maps nothing may be given any input's streams.
  const mapped = (node: OutputNode): OutputNode =>
    node.inputs.length ? node : { ...node, inputs: inputs.map((input) => new Stream(input, '', 'unknown')) }
  const ends = context.outputs
    .flatMap((node) => outputMetadata(mapped(node), describe))
    .map(({ start = 0, duration = NaN }) => start + duration)
  const longest = Math.max(...ends)
  return longest > 0 && Number.isFinite(longest) ? longest : undefined
}
