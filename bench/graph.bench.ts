// How compiling and parsing grow with a graph's size. Linear growth keeps the time for a node level.
// Usage: npm run bench graph [NODES]
import { compile, concat, input, output, parse, type Graph } from '../ffmpeg/graph/index.ts'

const largest = Number(process.argv[2] ?? 10_000)

const shapes: Record<string, (nodes: number) => Graph> = {
  'one chain'(nodes) {
    let stream = input('in.mp4').video
    for (let count = 0; count < nodes; count++) stream = stream.filter('scale', { w: 'min(iw,640)', h: -2 })
    return output(stream, 'out.mp4')
  },
  'one stream split'(nodes) {
    const shared = input('in.mp4').video.filter('hflip')
    return output(
      concat(Array.from({ length: nodes }, (_, start) => shared.filter('trim', { start }))),
      'out.mp4',
    )
  },
}

function medianMilliseconds(work: () => unknown): number {
  const times = Array.from({ length: 7 }, () => {
    const start = performance.now()
    work()
    return performance.now() - start
  })
  return times.sort((a, b) => a - b)[3]!
}

console.log(
  `| Graph | Step | ${largest} nodes | Time for a node, against ${largest / 10} nodes |\n| --- | --- | --- | --- |`,
)
for (const [name, make] of Object.entries(shapes)) {
  const graphs = [make(largest), make(largest / 10)]
  const commands = graphs.map((graph) => compile(graph))
  const steps = {
    compile: graphs.map((graph) => medianMilliseconds(() => compile(graph))),
    parse: commands.map((args) => medianMilliseconds(() => parse(args))),
  }
  for (const [step, [large = NaN, small = NaN]] of Object.entries(steps))
    console.log(`| ${name} | ${step} | ${large.toFixed(0)} ms | ${(large / small / 10).toFixed(2)}× |`)
}
