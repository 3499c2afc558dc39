import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { describe, test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import fc from 'fast-check'
import { anyText } from '../testing/text.ts'
import {
  addSplits,
  call,
  compile,
  compileFilters,
  compileLine,
  concat,
  discard,
  filter,
  graph,
  GraphContext,
  input,
  metadataOf,
  multiFilter,
  output,
  parse,
  parseExpression,
  parseFilters,
  removeSplits,
  symbol,
  validate,
} from './index.ts'

const file = input('in.mp4')
const filtersOf = (...streams) => compileFilters(output(streams, 'out.mp4'))

describe('compile', () => {
  test('orders global options, inputs, filters and outputs', () => {
    const source = input('input.mp4', { t: 5 })
    const scaled = source.video.filter('scale', { w: 1280, h: 720 })
    const out = output([scaled, source.select('a')], 'output.mp4', { 'c:v': 'libx264', 'c:a': 'aac' })
    assert.equal(
      compileLine(graph({ outputs: [out], options: { loglevel: 'level+info', y: true } })),
      "ffmpeg -loglevel level+info -y -t 5 -i input.mp4 -filter_complex '[0:v:0]scale=w=1280:h=720[s0]' -map '[s0]' -map 0:a -c:v libx264 -c:a aac output.mp4",
    )
  })

  test('takes options as an object, a list or a string', () => {
    const expected = ['-an', '-metadata', 'a=b c', '-metadata', 'd=e', '-itsoffset', '-1', 'o.mp4']
    for (const options of [
      { an: true, metadata: ['a=b c', 'd=e'], itsoffset: -1, skipped: undefined },
      { '-an': null, metadata: ['a=b c', 'd=e'], itsoffset: '-1' },
      ['an', '-metadata', 'a=b c', '-metadata', 'd=e', '-itsoffset', -1],
      `-an -metadata "a=b c" \\\n -metadata d=e -itsoffset -1`,
    ])
      assert.deepEqual(compile(output([], 'o.mp4', options)), expected)
  })

  test('writes booleans and tiny numbers in forms that FFmpeg reads', () => {
    const options = {
      autorotate: false,
      accurate_seek: false,
      autoscale: true,
      lossless: true,
      ss: 1.5e-7,
      fs: 1e21,
    }
    assert.equal(
      compileLine(output([], 'o', options)),
      'ffmpeg -noautorotate -noaccurate_seek -lossless 1 -ss 0.00000015 -fs 1000000000000000000000 o',
    )
  })

  test('selects streams', () => {
    const streams = [file.subtitle, file.select('a:1'), file.select(3), file.select(''), file.select('a?')]
    assert.deepEqual(
      streams.map(({ type }) => type),
      ['subtitle', 'audio', 'unknown', 'unknown', 'audio'],
    )
    assert.equal(
      compileLine(output(streams, 'o')),
      "ffmpeg -i in.mp4 -map 0:s:0 -map 0:a:1 -map 0:3 -map 0 -map '0:a?' o",
    )
  })

  test('names a script file by the option of each version', () => {
    const out = output(file.video.filter('hflip'), 'o')
    assert.deepEqual(compile(out, { script: { path: 'g', major: 6 } }).slice(2, 4), [
      '-filter_complex_script',
      'g',
    ])
    assert.deepEqual(compile(out, { script: { path: 'g', major: 7 } }).slice(2, 4), ['-/filter_complex', 'g'])
  })

  test('a shell reads the line back as the same arguments', () => {
    const out = output([], 'o', { metadata: fc.sample(anyText, { seed: 1, numRuns: 300 }) })
    const printed = execFileSync('sh', ['-c', `ffmpeg() { printf '%s\\0' "$@"; }; ${compileLine(out)}`])
    assert.deepEqual(printed.toString().split('\0').slice(0, -1), compile(out))
  })

  test('10,000 nodes, deep or wide, compile, parse and trace', () => {
    let deep = input('a', {}, [{ type: 'video', width: 4, height: 2 }]).video
    for (let count = 0; count < 10_000; count++)
      deep = count % 2 ? deep.filter('hflip') : deep.filter('blend', {}, deep)
    const shared = file.video.filter('null')
    const wide = concat(Array.from({ length: 10_000 }, () => shared.filter('vflip')))
    for (const stream of [deep, wide]) {
      const args = compile(output(stream, 'o'))
      assert.deepEqual(compile(parse(args)), args)
    }
    assert.equal(metadataOf(deep).width, 4)
  })

  test('the graph half bundles for a browser and runs without Node', async () => {
    const entryPoints = [fileURLToPath(new URL('index.ts', import.meta.url))]
    const { outputFiles } = await build({
      entryPoints,
      bundle: true,
      write: false,
      platform: 'browser',
      globalName: 'ff',
    })
    const line = runInNewContext(`${outputFiles[0].text}; ff.compileLine(ff.parse('-i a -lavfi hflip b'))`)
    assert.equal(line, "ffmpeg -i a -filter_complex '[0:v:0]hflip' b")
  })
})

describe('validate', () => {
  test('adds split and asplit where a filter has several users', () => {
    const [video, audio] = [file.video.filter('hflip'), file.audio.filter('volume', 2)]
    assert.equal(
      filtersOf(video.filter('overlay', {}, video), audio, audio),
      '[0:v:0]hflip,split=2[s1_0][s1_1];[s1_0][s1_1]overlay[s2];[0:a:0]volume=2,asplit=2[s4_0][s4_1]',
    )
  })

  test('removes splits that are not needed, and leaves the original alone', () => {
    const [one] = multiFilter('split', [file.video.filter('hflip')], 3, ['video', 'video', 'video'])
    const out = output(one, 'o')
    assert.equal(compileFilters(out), '[0:v:0]hflip[s0]')
    assert.equal(out.inputs[0], one)
    assert.throws(() => validate(out, { autoSplit: false }), /split's output 2 goes nowhere/)
    assert.throws(() => (one.node.name = 'other'), TypeError)
    assert.throws(() => out.inputs.push(one), TypeError)
  })

  const flipped = file.video.filter('hflip')
  const both = multiFilter('concat', [file.video, file.audio], { n: 1, v: 1, a: 1 }, ['video', 'audio'])
  for (const [attempt, message] of [
    [() => filtersOf(file.audio.filter('scale')), /scale's input 1 must be video, but is audio/],
    [() => filtersOf(file.subtitle.filter('volume')), /must be audio, but is subtitle/],
    [() => filtersOf(file.video.filter('overlay')), /overlay has 2 input\(s\), but was given 1/],
    [() => filtersOf(filter('amix', [file.audio, file.audio], { inputs: 3 })), /amix has 3 input/],
    [() => filtersOf(both[0]), /concat's output 2 goes nowhere/],
    [() => filtersOf(file.select('a?').filter('anull')), /optional stream/],
    [() => validate(output([flipped, flipped], 'o'), { autoSplit: false }), /used 2 times without a split/],
    [() => compile(graph({ outputs: [] })), /no output/],
    [() => compile(flipped), /output\(\) or graph\(\)/],
    [() => file.video.filter('scale', { w: NaN }), /scale's w must be text, a finite number/],
    [() => file.video.filter('scale', [{ w: 1 }, 2]), /positional options must come before/],
    [() => file.video.filter('null;movie=x'), /cannot name a filter/],
    [() => file.video.filter('scale', { 'w=1,h': 1 }), /cannot name an option/],
    [() => file.select('v]x['), /not a stream specifier/],
    [() => filter('hflip', [file]), /Input 1 of hflip must be a stream/],
    [() => filter('split', [flipped]), /split has 2 outputs/],
    [() => input(''), /needs a path/],
    [() => output([undefined], 'o'), /must be a stream/],
    [() => input('a\0b'), /NUL/],
    [() => input('a', '-ss'), /-ss needs a value/],
  ])
    test(`refuses: ${message.source}`, () => assert.throws(attempt, { name: 'GraphError', message }))

  test('a loose end can be discarded', () => {
    const root = graph({ outputs: [output(both[0], 'o'), discard(both[1])] })
    assert.equal(compileFilters(root), '[0:v:0][0:a:0]concat=n=1:v=1:a=1[s0_0][s0_1];[s0_1]anullsink')
  })
})

test('a context gives order, labels and outgoing edges', () => {
  const scaled = file.video.filter('scale', [64, 36])
  const laid = input('b.mp4').video.filter('overlay', { x: 2 }, scaled)
  const out = output([laid, scaled], 'o.mp4')
  const context = new GraphContext(out)
  assert.deepEqual(
    context.streams.map((stream) => context.label(stream)),
    ['0:v:0', '1:v:0', 's0', 's1'],
  )
  assert.deepEqual(context.outgoingEdges(scaled), [
    { node: laid.node, index: 1 },
    { node: out, index: 1 },
  ])
  assert.deepEqual(context.outgoingStreams(file), [file.video])
  assert.deepEqual(String(context).split('\n'), [
    '0: input "b.mp4"',
    '1: input "in.mp4"',
    's0: scale 64 36 <- 1:v:0',
    's1: overlay x=2 <- 0:v:0 s0',
    'out0: output "o.mp4" <- s1 s0',
  ])
})

describe('parse', () => {
  const again = (line) => compileLine(parse(line))

  test('finds global options anywhere, and gives the rest to the next file', () => {
    assert.equal(
      again(
        `/bin/ffmpeg -ss 1 -noautorotate -i "a b.mp4" -y -filter_complex '[0:v] scale = 1280:720 [v];' -map [v] -map 0 -map -0:a -v 0 -f mp4 pipe:1`,
      ),
      "ffmpeg -y -v 0 -ss 1 -noautorotate -i 'a b.mp4' -filter_complex '[0:v]scale=1280:720[s0]' -map '[s0]' -map 0 -map -0:a -f mp4 pipe:1",
    )
  })

  test('follows labels forwards, reused, and before a chained input', () => {
    const filters = (text) =>
      compileFilters(parse(['-i', 'a', '-i', 'b', '-lavfi', text, '-map', '[v]', 'o']))
    assert.equal(filters('[x]vflip[v];[0]hflip[x]'), '[0]hflip,vflip[s1]')
    assert.equal(filters('[0]hflip[v];[v]vflip[v]'), '[0]hflip,vflip[s1]')
    assert.equal(filters('[0]hflip,[1]overlay[v]'), '[0]hflip[s0];[1][s0]overlay[s1]')
    assert.equal(filters('overlay[v]'), '[0:v:0][1:v:0]overlay[s0]')
  })

  test('a split of every video stream maps only the first', () => {
    assert.equal(
      again('-i a -lavfi [0:v]split[a][b] -map [a] x -map [b] y'),
      'ffmpeg -i a -map 0:v:0 x -map 0:v:0 y',
    )
  })

  test('reads a bare chain onto a stream', () => {
    const { unlabelled } = parseFilters('yadif,crop=0:10:1920:1060,scale=1280:720', [file.video])
    assert.equal(filtersOf(...unlabelled), '[0:v:0]yadif,crop=0:10:1920:1060,scale=1280:720[s2]')
  })

  for (const [line, message] of [
    ['-i a -lavfi [x]hflip[y];[y]vflip[x] o', /cycle/],
    ['-i a -lavfi [x]hflip[y] -map [y] o', /Nothing makes \[x\]/],
    ['-i a -lavfi [0]hflip[y] o', /\[y\] goes nowhere/],
    ['-i a -lavfi [0]hflip[y] -map [y] -map [y] o', /used twice/],
    ['-i a -lavfi [0:a]hflip o', /must be video/],
    ['-i a -lavfi [0]hflip[y o', /Expected a label and \]/],
    ['-i a -lavfi hflip, o', /Expected a filter's name/],
    ['-i a -map 1:v o', /needs input 1/],
    ['-i a o -t 1', /No file follows -t 1/],
    ['-i a -filter_complex_script g o', /names a file/],
    ["-i 'a o", /unfinished '/],
    ['-i', /needs a value/],
  ])
    test(`refuses ${line}`, () => assert.throws(() => parse(line), { name: 'GraphError', message }))

  /** All that a graph holds, with nodes as numbers, so that sharing is compared too. */
  function shape(root) {
    const { nodes } = new GraphContext(root)
    const edge = (stream) => [nodes.indexOf(stream.node), stream.pad, stream.type]
    return nodes.map((node) => ({
      ...node,
      inputs: node.inputs?.map((each) => (node.kind === 'global' ? nodes.indexOf(each) : edge(each))),
      outputs: node.outputs?.map((each) => nodes.indexOf(each)),
    }))
  }

  const name = anyText.filter(Boolean)
  const step = fc.record({
    kind: fc.nat(6),
    a: fc.nat(),
    b: fc.nat(),
    positional: fc.array(anyText, { maxLength: 2 }),
    named: anyText,
  })
  const graphs = fc
    .tuple(
      fc.array(fc.tuple(name, anyText), { minLength: 1, maxLength: 3 }),
      fc.array(step, { maxLength: 15 }),
      fc.array(fc.tuple(name, anyText, fc.nat()), { minLength: 1, maxLength: 3 }),
    )
    .map(([sources, steps, targets]) => {
      const inputs = sources.map(([path, text]) => input(path, { re: true, user_agent: text }))
      const videos = inputs.map((each) => each.video)
      const audios = inputs.map((each) => each.select('a:1'))
      const sinks = []
      for (const { kind, a, b, positional, named } of steps) {
        const [v, w, s, t] = [
          videos[a % videos.length],
          videos[b % videos.length],
          audios[a % audios.length],
          audios[b % audios.length],
        ]
        const options = [...positional, { text: named }]
        if (kind === 0) videos.push(v.filter('drawtext', options))
        if (kind === 1) videos.push(v.filter('overlay@mine', options, w))
        if (kind === 2) audios.push(s.filter('volume', positional))
        if (kind === 3) audios.push(s.filter('amix', {}, t))
        if (kind === 4) videos.push(filter('color', [], options), s.filter('showwaves'))
        if (kind === 5) videos.push(v.filter('filter_of_the_future', options))
        if (kind === 6) {
          const joined = concat([
            { video: v, audio: s },
            { video: w, audio: t },
          ])
          videos.push(joined.video.filter('null'))
          sinks.push(joined)
        }
      }
      const all = [...videos, ...audios]
      const outputs = targets.map(([path, text, pick], at) =>
        output([all[pick % all.length], videos.at(-1), audios.at(-1), ...(at ? [] : sinks)], path, {
          metadata: text,
          sn: true,
        }),
      )
      return graph({ inputs, outputs, options: { y: true, loglevel: 'error' } })
    })

  test('parse(compile(g)) equals g, as arguments and as a line', () => {
    fc.assert(
      fc.property(graphs, (root) => {
        assert.deepEqual(shape(parse(compile(root))), shape(root))
        assert.deepEqual(shape(parse(compileLine(root))), shape(root))
        assert.deepEqual(shape(removeSplits(addSplits(root))), shape(root))
      }),
      { seed: 4, numRuns: 200 },
    )
  })
})

describe('expressions', () => {
  const [width, height] = [symbol('width'), symbol('height')]

  test('keys, ready, partial and eval', () => {
    const area = width.mul(height).add(1)
    assert.deepEqual([...area.keys()], ['width', 'height'])
    assert.equal(area.ready(), false)
    assert.equal(call('max', 1, 2).ready(), true)
    assert.equal(String(area.partial({ width: 4 })), '4*height+1')
    assert.equal(String(area.partial({ width: height.sub(2) })), '(height-2)*height+1')
    assert.equal(area.partial({ width: 0, height: 3 }), 1)
    assert.equal(width.partial({}), width)
    assert.throws(() => area.eval({ width: 4 }), /needs a value for height/)
    assert.throws(() => symbol('constructor').eval(), /needs a value/)
  })

  test('operators', () => {
    const all = [
      width.sub(9),
      width.div(2),
      width.floorDiv(2),
      width.mod(3),
      width.pow(2),
      width.neg(),
      width.abs(),
    ]
    assert.deepEqual(
      all.map((each) => each.eval({ width: -7 })),
      [-16, -3.5, -4, 2, 49, 7, 7],
    )
    assert.equal(
      String(width.sub(height.sub(-1)).neg().div(width.mul(2))),
      '(-(width-(height-(-1))))/(width*2)',
    )
  })

  test('a sum of 20,000 terms prints and evaluates', () => {
    let sum = width
    for (let count = 0; count < 20_000; count++) sum = sum.add(1)
    assert.equal(parseExpression(String(sum)).eval({ width: 1 }), 20_001)
  })

  test('refuses what it cannot read', () => {
    for (const text of ['', '1+', '(1', '1)', 'random(0)', 'max(1)', '2 $', '('.repeat(9999)])
      assert.throws(() => parseExpression(text), { name: 'GraphError' }, text)
    assert.throws(() => symbol('a+b'), /cannot name a symbol/)
  })
})
