import { GraphContext } from './context.ts'
import { GraphError } from './errors.ts'
import type { FilterNode, Graph, StreamType } from './nodes.ts'
import { padsOf } from './pads.ts'
import { addSplits, removeSplits } from './split.ts'

export interface ValidateOptions {
  /** With `false`, splits stay as you wrote them, and a missing one is an error. */
  readonly autoSplit?: boolean
}

function checkPads(name: string, side: string, given: readonly StreamType[], wanted = given): void {
  if (given.length !== wanted.length)
    throw new GraphError(`${name} has ${wanted.length} ${side}(s), but was given ${given.length}.`)
  given.forEach((type, at) => {
    if (type !== 'unknown' && type !== wanted[at])
      throw new GraphError(`${name}'s ${side} ${at + 1} must be ${wanted[at]}, but is ${type}.`)
  })
}

function checkFilter({ name, options, inputs, outputTypes }: FilterNode): void {
  const pads = padsOf(name, options)
  const inputTypes = inputs.map((stream) => stream.type)
  checkPads(name, 'input', inputTypes, pads.inputs)
  checkPads(name, 'output', outputTypes, pads.outputs)
  if (inputs.some(({ pad }) => String(pad).endsWith('?')))
    throw new GraphError(`${name} cannot take an optional stream. Only an output can.`)
}

/** Checks for cycles, wrong stream types and loose ends. Returns the graph with exactly the splits it needs. */
export function validate(root: Graph, { autoSplit = true }: ValidateOptions = {}): Graph {
  if (root?.kind !== 'output' && root?.kind !== 'global')
    throw new GraphError('Expected what output() or graph() returns.')
  const written = new GraphContext(root)
  written.filters.forEach(checkFilter)
  if (!written.outputs.length) throw new GraphError('The graph has no output.')
  const fixed = autoSplit ? addSplits(removeSplits(root)) : root
  const context = new GraphContext(fixed)
  for (const node of context.filters) {
    context.outgoingStreams(node).forEach((stream, at) => {
      const uses = context.outgoingEdges(stream).length
      if (uses === 0)
        throw new GraphError(`${node.name}'s output ${at + 1} goes nowhere. Use it or discard() it.`)
      if (uses > 1)
        throw new GraphError(`${node.name}'s output ${at + 1} is used ${uses} times without a split.`)
    })
  }
  return fixed
}
