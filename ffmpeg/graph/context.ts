import { GraphError } from './errors.ts'
import {
  outputsOf,
  Stream,
  type FilterNode,
  type GraphNode,
  type InputNode,
  type OutputNode,
} from './nodes.ts'

/** Where a stream goes: a node, and which of its inputs. */
export interface Edge {
  readonly node: FilterNode | OutputNode
  readonly index: number
}

function upstream(node: GraphNode): readonly GraphNode[] {
  if (node.kind === 'input') return []
  return node.kind === 'global' ? [...node.inputs, ...node.outputs] : node.inputs.map((stream) => stream.node)
}

/** Each item after all that it needs. It keeps its own stack, as a chain may be deeper than the engine's. */
export function sortAfter<Item>(
  roots: readonly Item[],
  needs: (item: Item) => readonly Item[],
  name: (item: Item) => string,
): Item[] {
  const sorted = new Set<Item>()
  const open = new Set<Item>()
  const stack: { item?: Item; rest: Iterator<Item, undefined> }[] = [{ rest: roots.values() }]
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { value: item } = top.rest.next()
    if (item === undefined) {
      if (top.item !== undefined) sorted.add(top.item)
      stack.pop()
    } else if (!sorted.has(item)) {
      if (open.has(item)) throw new GraphError(`The graph has a cycle: ${name(item)} feeds itself.`)
      open.add(item)
      stack.push({ item, rest: needs(item).values() })
    }
  }
  return [...sorted]
}

/** What nodes cannot know of themselves: their order, their labels and where their streams go. */
export class GraphContext {
  /** Every node, each after those that feed it. */
  readonly nodes: readonly GraphNode[]
  readonly #labels = new Map<GraphNode, string>()
  readonly #uses = new Map<GraphNode, Map<string | number, { stream: Stream; edges: Edge[] }>>()

  constructor(readonly root: GraphNode) {
    this.nodes = sortAfter([root], upstream, (node) => (node.kind === 'filter' ? node.name : node.kind))
    const counts = { input: 0, filter: 0, output: 0 }
    const prefixes = { input: '', filter: 's', output: 'out' }
    for (const node of this.nodes) {
      this.#uses.set(node, new Map())
      this.#labels.set(node, node.kind === 'global' ? 'global' : prefixes[node.kind] + counts[node.kind]++)
      if (node.kind === 'global' || node.kind === 'input') continue
      node.inputs.forEach((stream, index) => {
        const uses = this.#uses.get(stream.node)!
        if (!uses.has(stream.pad)) uses.set(stream.pad, { stream, edges: [] })
        uses.get(stream.pad)!.edges.push({ node, index })
      })
    }
  }

  get inputs(): InputNode[] {
    return this.nodes.filter((node) => node.kind === 'input')
  }

  get filters(): FilterNode[] {
    return this.nodes.filter((node) => node.kind === 'filter')
  }

  get outputs(): OutputNode[] {
    return this.nodes.filter((node) => node.kind === 'output')
  }

  /** Every stream, in the order of the nodes that make them. */
  get streams(): Stream[] {
    return this.nodes.flatMap((node) => this.outgoingStreams(node))
  }

  /** All of a filter's outputs, or those streams of an input that are used. */
  outgoingStreams(node: GraphNode): Stream[] {
    if (node.kind === 'filter') return outputsOf(node)
    return [...(this.#uses.get(node)?.values() ?? [])].map(({ stream }) => stream)
  }

  outgoingEdges(stream: Stream): readonly Edge[] {
    return this.#uses.get(stream.node)?.get(stream.pad)?.edges ?? []
  }

  /** Inputs are `0`, `1`…, filters `s0`, `s1`… and outputs `out0`, `out1`…; streams are `0:v:0`, `s0` or `s0_1`. */
  label(item: GraphNode | Stream): string {
    const label = this.#labels.get(item instanceof Stream ? item.node : item)
    if (label === undefined) throw new GraphError('That node is not part of this graph.')
    if (!(item instanceof Stream)) return label
    if (item.node.kind === 'filter') return item.node.outputTypes.length > 1 ? `${label}_${item.pad}` : label
    return item.pad === '' || item.pad === '?' ? label + item.pad : `${label}:${item.pad}`
  }

  /** One readable line for each node, for logs. */
  toString(): string {
    const describe = (node: GraphNode): string => {
      const from = node.kind === 'filter' || node.kind === 'output' ? node.inputs : []
      const place = node.kind === 'input' ? node.source : node.kind === 'output' ? node.target : undefined
      return [
        `${this.label(node)}:`,
        node.kind === 'filter' ? node.name : node.kind,
        ...(typeof place === 'string' ? [JSON.stringify(place)] : []),
        ...node.options.map((option) => option.filter((part) => part !== undefined).join('=')),
        ...(from.length ? ['<-', ...from.map((stream) => this.label(stream))] : []),
      ].join(' ')
    }
    return this.nodes.map(describe).join('\n')
  }
}
