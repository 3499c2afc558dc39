// Graphs run through real FFmpeg, with what comes out checked.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import fc from 'fast-check'
import { scratchFolder } from '../tests/support/folders.ts'
import {
  frameNumber,
  levelOf,
  makeNumberedVideo,
  pixelAt,
  probeFile,
  readFrames,
  readSound,
  runFfmpeg,
} from '../tests/support/media.ts'
import {
  blackout,
  boxblur,
  call,
  color,
  Command,
  concat,
  detectBlackScenes,
  ffprobe,
  filter,
  graph,
  input,
  metadataOf,
  mute,
  output,
  parse,
  parseExpression,
  probedInput,
  separator,
  silence,
  symbol,
  trim,
} from './index.ts'
import { anyText } from './testing/text.ts'

const folder = scratchFolder()
const at = (name) => join(folder, name)
const source = at('in.mp4')
const numbered = makeNumberedVideo(at('numbered.mp4'), { rate: '10' })
runFfmpeg(['-i', numbered, '-f', 'lavfi', '-i', 'sine=r=48000:d=4', '-c:v', 'copy', source])
const near = (actual, expected, within, what = '') =>
  assert.ok(Math.abs(actual - expected) <= within, `${what} ${actual} is not within ${within} of ${expected}`)

describe('any text survives', () => {
  const texts = [
    ...new Set(['-', '-i', ' a ', 'a=b', 'C:\\x', ...fc.sample(anyText, { seed: 7, numRuns: 200 })]),
  ].filter(Boolean)
  const sample = filter('aevalsrc', [], { exprs: 0.5, s: 8000, d: 0.001 })

  test('as the name of an output, an input, a probed file and a file that a filter opens', async () => {
    const names = texts.filter((text) => !/^\.\.?$/.test(text)).slice(0, 80)
    const cwd = scratchFolder()
    await new Command(graph({ outputs: names.map((name) => output(sample, name, { f: 'wav' })) })).run({
      cwd,
    })
    assert.deepEqual(readdirSync(cwd).sort(), names.toSorted())
    const read = names.flatMap((name) => [input(name).audio, filter('amovie', [], `./${name}`)])
    const { stdout } = await new Command(output(concat(read), { url: 'pipe:1' }, { f: 's16le' })).run({ cwd })
    assert.deepEqual([...new Int16Array(new Uint8Array(stdout).buffer)], Array(names.length * 16).fill(16384))
    for (const name of names.slice(0, 5))
      assert.equal((await ffprobe(name, { cwd })).format.format_name, 'wav')
  })

  test("as a filter's named or positional value, inline and in a script file", async () => {
    for (const some of [texts.slice(0, 40), [...texts, ...texts, ...texts]]) {
      const tagged = some.reduce(
        (stream, value, index) =>
          stream.filter(
            'ametadata',
            index % 2 ? ['add', `k${index}`, value] : { mode: 'add', key: `k${index}`, value },
          ),
        sample,
      )
      const printed = tagged.filter('ametadata', { mode: 'print', file: at('tags.txt') })
      let args
      await new Command(output(printed, '-', { f: 'null' }))
        .start()
        .on('start', (started) => ({ args } = started)).done
      assert.equal(args.includes('-filter_complex'), some.length === 40)
      const expected = some.map((value, index) => `k${index}=${value}\n`).join('')
      assert.equal(readFileSync(at('tags.txt'), 'utf8').replace(/^.*\n/, ''), expected)
    }
  })

  test("as a command-line option's value", async () => {
    const metadata = texts.map((text, index) => `K${index}=${text}`)
    await new Command(output(sample, at('tags.mka'), { metadata, 'c:a': 'pcm_s16le' })).run()
    const { tags } = probeFile(at('tags.mka')).format
    assert.deepEqual(
      texts.map((_, index) => tags[`K${index}`]),
      texts,
    )
  })
})

test('FFmpeg computes what eval does, from printed and from parsed expressions', async () => {
  const leaf = fc.oneof(
    fc.constant(symbol('s')),
    fc.integer({ min: -12, max: 12 }).map((value) => value / 4),
  )
  const arities = {
    1: 'abs acos asin atan ceil cos exp floor log neg not round sgn sin sqrt tan trunc',
    2: '+ - * / + - * / atan2 eq gt gte hypot if ifnot lt lte max min mod pow',
    3: 'between clip if ifnot lerp',
  }
  const tree = (depth) =>
    fc.oneof(
      ...Object.entries(arities).map(([count, names]) =>
        fc
          .tuple(
            fc.constantFrom(...names.split(' ')),
            ...Array(Number(count)).fill(depth ? fc.oneof(leaf, tree(depth - 1)) : leaf),
          )
          .map((parts) => call(...parts)),
      ),
    )
  const finite = (part) =>
    typeof part === 'number' || (Number.isFinite(part.eval({ s: 8 })) && part.operands.every(finite))
  const cases = [
    ...fc
      .sample(tree(2).filter(finite), { seed: 12, numRuns: 200 })
      .map((each) => [each, each.eval({ s: 8 })]),
    ...['-2^2+s', '2^3^2+s', 's*2^-1', '1.5k/s', 's - 2*-PI', '.5e1*s'].map((text) => [
      text,
      parseExpression(text).eval({ s: 8 }),
    ]),
  ]
  const samples = cases.map(([exprs]) => filter('aevalsrc', [], { exprs, s: 8, n: 1, d: 0.125 }))
  const { stdout } = await new Command(output(concat(samples), { url: 'pipe:1' }, { f: 'f64le' })).run()
  cases.forEach(([text, value], index) => {
    near(stdout.readDoubleLE(index * 8), value, 1e-9 * Math.max(1, Math.abs(value)), `${text}:`)
    assert.equal(parseExpression(String(text)).eval({ s: 8 }), value)
  })
})

describe('composites', () => {
  test('trims, separates and joins picture and sound', async () => {
    const file = input(source)
    const parts = [
      [0.5, 1],
      [2, 2.5],
      [3, 3.5],
    ].map(([start, end]) => trim(file, start, end))
    const joined = concat(
      separator(parts, () => ({ video: color('red', 192, 108, 0.3, 10), audio: silence(0.3) })),
    )
    await new Command(output(joined, at('joined.mkv'), { 'c:a': 'pcm_s16le', r: 10 })).run()
    const shown = readFrames(at('joined.mkv')).map((frame) => {
      const [red, green] = pixelAt(frame, 0.5, 0.5)
      return red - green > 200 ? 'red' : frameNumber(frame)
    })
    assert.equal(shown.join(' '), '5 6 7 8 9 red red red 20 21 22 23 24 red red red 30 31 32 33 34')
    const sound = readSound(at('joined.mkv'))
    assert.equal(sound.length, 2.1 * 48000)
    assert.deepEqual(
      [0.1, 0.55, 0.9, 1.35, 1.7].map((time) => levelOf(sound, time, time + 0.2) > -40),
      [true, false, true, false, true],
    )
  })

  test("blacks out, blurs and mutes only their ranges, and chains the user's own", async () => {
    const file = input(source)
    const hide = (video, start) =>
      video.pipe(blackout, start, start + 1).pipe(boxblur, 60, start + 1, start + 2)
    await new Command(
      output([file.video.pipe(hide, 1), file.audio.pipe(mute, 1, 2)], at('hidden.mkv'), {
        'c:a': 'pcm_s16le',
      }),
    ).run()
    const looks = readFrames(at('hidden.mkv')).map(({ data }) => {
      const row = data.subarray(0, 192 * 3)
      if (Math.max(...row) < 10) return 'b'
      return row.some((value, index) => Math.abs(value - row[index + 3]) > 100) ? '.' : '~'
    })
    assert.equal(looks.slice(1).join(''), '.........bbbbbbbbbb~~~~~~~~~~..........')
    const sound = readSound(at('hidden.mkv'))
    assert.equal(levelOf(sound, 1.002, 1.998), -Infinity)
    assert.ok(levelOf(sound, 0.995, 0.999) > -30 && levelOf(sound, 2.002, 2.006) > -30)
    assert.throws(() => mute(file.audio, 2, 1), /mute needs a start/)
    assert.throws(() => concat([]), /at least one/)
  })

  test('finds black scenes', async () => {
    const video = color('white', 32, 32, 8, 10).pipe(blackout, 1, 1.5).pipe(blackout, 3, 6)
    assert.deepEqual(await detectBlackScenes(video), [{ start: 3, end: 6 }])
    assert.deepEqual(await detectBlackScenes(video, { minDuration: 0.2 }), [
      { start: 1, end: 1.5 },
      { start: 3, end: 6 },
    ])
  })
})

describe('metadata', () => {
  test('what is traced is what FFmpeg writes', async () => {
    const file = await probedInput(source)
    const { video, audio } = file
    const short = video.filter('trim', { end: 1 })
    const streams = [
      video.filter('scale', { w: 'iw/2', h: -4 }),
      video.filter('scale', {
        w: 100,
        h: 100,
        force_original_aspect_ratio: 'decrease',
        force_divisible_by: 2,
      }),
      video.filter('scale', { s: '64x48' }).filter('transpose', 'clock').filter('pad', ['iw+16', 'ow']),
      video.filter('crop', { w: 'min(iw,ih)', h: 'ow/2' }).filter('fps', '25/2'),
      video
        .filter('trim', { start_frame: 5, end_frame: 25 })
        .filter('setpts', '(PTS-STARTPTS)/2')
        .filter('fps', 20),
      short.filter('tpad', { start_duration: 0.5, stop: 3 }),
      short.filter('loop', { loop: 2, size: 10 }),
      short.filter('overlay', {}, video.filter('scale', [20, 20])),
      video.filter('overlay', { shortest: true }, short),
      video.filter('hstack', {}, video).filter('yadif', 'send_field'),
      video.filter('xfade', { offset: 3, duration: 1 }, video),
      concat([short, color('red', 192, 108, 0.5, 10)]),
      (await probedInput(source, { ss: 1, t: 2 })).video,
      (await probedInput(source, { stream_loop: 1 })).video,
      trim(audio, 1, 3).filter('atempo', 2).filter('aresample', 8000),
      audio.filter('adelay', '500').filter('apad', { pad_dur: 1 }).filter('pan', 'stereo|c0=c0|c1=c0'),
      filter('amix', [audio, trim(audio, 0, 1)], { duration: 'shortest' }).filter('aformat', {
        r: 22050,
        cl: '5.1',
      }),
      silence(1.5),
    ]
    const outputs = streams.map((stream, index) =>
      output(stream, at(`m${index}.${stream.type === 'video' ? 'mp4' : 'wav'}`), {
        preset: stream.type === 'video' ? 'ultrafast' : undefined,
      }),
    )
    await new Command(graph({ outputs })).run()
    for (const [index, stream] of streams.entries()) {
      const traced = metadataOf(stream)
      const [real] = probeFile(outputs[index].target).streams
      const [frames, seconds] = real.r_frame_rate.split('/')
      assert.deepEqual(
        stream.type === 'video'
          ? [traced.width, traced.height, traced.rate]
          : [traced.sampleRate, traced.channels],
        stream.type === 'video'
          ? [real.width, real.height, frames / seconds]
          : [Number(real.sample_rate), real.channels],
        `stream ${index}`,
      )
      near(traced.duration, Number(real.duration), 0.101, `stream ${index}:`)
    }
  })

  test('several outputs from one graph, each with its codecs', async () => {
    const file = await probedInput(source)
    const logo = file.video.filter('scale', [20, 20])
    const marked = file.video.filter('overlay', { x: 160, y: 10 }, logo)
    const outputs = [
      output([marked, file.audio], at('big.mp4'), { 'c:v': 'libx264', 'c:a': 'copy' }),
      output([marked, file.audio], at('small.avi'), {
        'c:v': 'mpeg4',
        'c:a': 'pcm_s16le',
        s: '96x54',
        ar: 8000,
        t: 2,
      }),
    ]
    await new Command(graph({ outputs })).run()
    assert.deepEqual(metadataOf(outputs[1]), [
      { type: 'video', codec: 'mpeg4', width: 96, height: 54, rate: 10, start: 0, duration: 2 },
      { type: 'audio', codec: 'pcm_s16le', sampleRate: 8000, channels: 1, start: 0, duration: 2 },
    ])
    assert.deepEqual(
      metadataOf(outputs[0]).map(({ codec }) => codec),
      ['libx264', 'aac'],
    )
    const written = outputs.map(({ target }) =>
      probeFile(target).streams.map((each) => `${each.codec_name} ${each.width ?? each.sample_rate}`),
    )
    assert.deepEqual(written, [
      ['h264 192', 'aac 48000'],
      ['mpeg4 96', 'pcm_s16le 8000'],
    ])
  })

  test('what cannot be known is left out', () => {
    const { video } = input('a', {}, [{ type: 'video', width: 64, height: 36, rate: 10, duration: 2 }])
    assert.deepEqual(metadataOf(video.filter('tile')), { type: 'video' })
    assert.deepEqual(metadataOf(video.filter('setpts', 'PTS+5')), { type: 'video', width: 64, height: 36 })
    assert.equal(metadataOf(video.filter('crop', [33, 20])).width, undefined)
    assert.equal(metadataOf(input('b').video.filter('scale', [64, 36])).width, 64)
    assert.equal(metadataOf(silence()).duration, Infinity)
  })
})

describe('whole commands', () => {
  test('a parsed command does what the original does', async () => {
    const lines = [
      ['-i', source, '-filter_complex', '[0:v]scale=64:36[v]', '-map', '[v]'],
      [
        '-i',
        source,
        '-i',
        source,
        '-filter_complex',
        '[0:0] [0:1] [1:0] [1:1] concat=n=2:v=1:a=1 [v] [a]',
        '-map',
        '[v]',
        '-map',
        '[a]',
      ],
      [
        '-i',
        source,
        '-lavfi',
        "[0]split[a][b];[a]scale=50:50,drawbox=enable='between(t,1,2)'[logo];[b][logo]overlay=x=W-w:y=min(t\\,5)",
      ],
      ['-i', source, '-lavfi', '[0:v][0:a]concat=n=1:v=1:a=1'],
      ['-ss', '1', '-i', source, '-vf', 'scale=w=32:h=24', '-an'],
    ]
    for (const line of lines) {
      const args = [...line, '-f', 'framemd5', '-']
      assert.equal(String((await new Command(parse(args)).run()).stdout), String(runFfmpeg(args)))
    }
  })

  test('a still, a sequence and a copy from one run', async () => {
    const file = input(source)
    const outputs = [
      output(file.video, at('still.png'), { ss: 2.5, 'frames:v': 1 }),
      output(file.video, at('thumb%04d.png'), '-vf fps=1:round=up -vframes 3'),
      output(file, at('copy.mkv'), ['-c', 'copy']),
    ]
    await new Command(graph({ outputs })).run()
    assert.equal(frameNumber(readFrames(at('still.png'))[0]), 25)
    assert.deepEqual(readFrames(at('thumb%04d.png')).map(frameNumber), [0, 10, 20])
    assert.deepEqual(
      probeFile(at('copy.mkv')).streams.map((stream) => stream.codec_name),
      ['h264', 'aac'],
    )
  })

  test('carries subtitles', async () => {
    writeFileSync(at('a.srt'), '1\n00:00:01,000 --> 00:00:02,000\nHello\n')
    const { stdout } = await new Command(
      output(input(at('a.srt')).subtitle, { url: 'pipe:1' }, { f: 'webvtt' }),
    ).run()
    assert.match(String(stdout), /00:01.000 --> 00:02.000\nHello/)
  })
})
