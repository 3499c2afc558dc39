import { GraphContext } from './context.ts'
import { GraphError } from './errors.ts'
import { filterNode, outputsOf, Stream, type FilterNode, type Graph, type GraphNode } from './nodes.ts'
import { readFilterOptions } from './options.ts'

const isSplit = (node: GraphNode): node is FilterNode =>
  node.kind === 'filter' && (node.name === 'split' || node.name === 'asplit') && node.inputs.length === 1

/** Copies a graph, and lets `reroute` choose what stands for each use of a stream, given the stream's copy. */
function rebuild(context: GraphContext, reroute: (copy: Stream, original: Stream) => Stream): Graph {
  const copies = new Map<GraphNode, GraphNode>()
  const copyOf = <Node extends GraphNode>(node: Node): Node => (copies.get(node) ?? node) as Node
  for (const node of context.nodes) {
    if (node.kind === 'global') {
      copies.set(node, Object.freeze({ ...node, outputs: Object.freeze(node.outputs.map(copyOf)) }))
    } else if (node.kind !== 'input') {
      const inputs = node.inputs.map((each) =>
        reroute(new Stream(copyOf(each.node), each.pad, each.type), each),
      )
      copies.set(node, Object.freeze({ ...node, inputs: Object.freeze(inputs) }))
    }
  }
  return copyOf(context.root as Graph)
}

/** The same graph with every `split` and `asplit` taken out, so that their users share one stream. */
export function removeSplits(root: Graph): Graph {
  const context = new GraphContext(root)
  if (!context.nodes.some(isSplit)) return root
  return rebuild(context, (stream) => {
    if (!isSplit(stream.node)) return stream
    const { node, pad } = stream.node.inputs[0]!
    // A filter reads the first stream that `0:v` matches, but an output would take them all.
    const several = node.kind === 'input' && /^[va]?$/.test(String(pad))
    return new Stream(node, several ? `${stream.type[0]}:0` : pad, stream.type)
  })
}

/** The same graph with a split after each filter output that has several users. FFmpeg shares inputs itself. */
export function addSplits(root: Graph): Graph {
  const context = new GraphContext(root)
  const spare = new Map<unknown, Stream[]>()
  return rebuild(context, (stream, original) => {
    const edges = context.outgoingEdges(original)
    if (stream.node.kind === 'input' || edges.length < 2) return stream
    if (stream.type !== 'video' && stream.type !== 'audio')
      throw new GraphError(
        `${stream.node.name}'s output is used twice, so state its type with multiFilter().`,
      )
    if (!spare.has(edges)) {
      const name = stream.type === 'audio' ? 'asplit' : 'split'
      spare.set(edges, outputsOf(filterNode(name, [stream], readFilterOptions(name, edges.length))).reverse())
    }
    return spare.get(edges)!.pop()!
  })
}
