import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createReadStream, createWriteStream, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough, Readable, Writable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { waitFor } from '../../tests/support/cli.ts'
import { scratchFolder } from '../../tests/support/folders.ts'
import { ffmpegPath, probeFile, runFfmpeg } from '../../tests/support/media.ts'
import {
  capabilities,
  color,
  Command,
  ffprobe,
  ffprobeLines,
  ffprobeSync,
  graph,
  info,
  input,
  output,
  silence,
  supports,
  trim,
  version,
  versionSync,
} from '../index.ts'

const folder = scratchFolder()
const at = (name) => join(folder, name)
const source = at('in.mkv')
writeFileSync(
  at('tags.txt'),
  ';FFMETADATA1\ntitle=Two\\\nlines\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=1\ntitle=One\n',
)
runFfmpeg([
  ...['-f', 'lavfi', '-i', 'testsrc=s=64x36:r=10:d=2', '-f', 'lavfi', '-i', 'sine=d=2', '-i', at('tags.txt')],
  ...['-map_metadata', '2', '-pix_fmt', 'yuv420p', '-c:a', 'pcm_s16le', '-disposition:a', 'forced', source],
])

const nowhere = (streams, options = {}) => new Command(output(streams, '-', { f: 'null', ...options }))
const endless = nowhere(color('red', 16, 16).filter('realtime'))
const raw = { f: 'rawvideo', pix_fmt: 'gray', s: '256x256' }
const frameBytes = 256 * 256

function isAlive(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)])
      .toString()
      .startsWith('Z')
  } catch (error) {
    if (error.status !== 1) throw error
    return false
  }
}

function script(name, body) {
  writeFileSync(at(name), `#!/bin/sh\n${body}\n`, { mode: 0o755 })
  return at(name)
}

describe('events', () => {
  test('come in order, with what FFmpeg says of its files', async () => {
    const events = []
    const running = new Command(output(input(source), at('out.mp4'), { flags: '+psnr' })).start()
    for (const name of ['start', 'codecData', 'progress', 'end', 'error'])
      running.on(name, (value) => events.push([name, value]))
    await running.done
    assert.match(events.map(([name]) => name).join(), /^start,codecData,(progress,)+end$/)
    const { start, codecData, progress } = Object.fromEntries(events)
    assert.equal(start.pid, running.pid)
    const [read] = codecData.inputs
    assert.deepEqual(
      [read.format, read.url, read.duration, read.metadata.title],
      ['matroska,webm', source, 2, 'Two\nlines'],
    )
    assert.deepEqual(read.chapters, [{ index: 0, start: 0, end: 1, metadata: { title: 'One' } }])
    assert.deepEqual(
      read.streams.map(({ type, codec }) => `${type} ${codec}`),
      ['video h264', 'audio pcm_s16le'],
    )
    assert.deepEqual(read.streams[1].dispositions, ['forced'])
    assert.match(read.streams[0].details[2], /^64x36/)
    assert.deepEqual(
      codecData.outputs[0].streams.map(({ codec }) => codec),
      ['h264', 'aac'],
    )
    assert.match(codecData.outputs[0].streams[0].sideData[0], /cpb/i)
    assert.deepEqual([progress.frame, progress.fraction, progress.last], [20, 1, true])
    assert.equal(progress.size, readFileSync(at('out.mp4')).length)
  })

  test('progress has a fraction of the traced length, and stop leaves a playable file', async () => {
    runFfmpeg(['-i', source, '-frames:v', '1', at('logo.png')])
    const looped = input(source, { stream_loop: 99_999 }).video
    const slow = trim(looped, 0, 100_000)
      .filter('fps', 10)
      .filter('overlay', {}, input(at('logo.png')).video)
    const running = new Command(output(slow, at('stopped.mp4'), { tune: 'zerolatency' })).start()
    const reports = []
    await running.on('progress', (each) => reports.push(each) === 1 && running.stop()).done
    assert.equal(reports[0].fraction, reports[0].time / 100_000)
    assert.equal(probeFile(at('stopped.mp4')).streams[0].codec_name, 'h264')
  })

  test('programs are listed', async () => {
    runFfmpeg(['-i', source, '-c:v', 'copy', at('in.ts')])
    const [data] = await once(nowhere(input(at('in.ts'))).start(), 'codecData')
    assert.deepEqual(
      data.inputs[0].programs.map(({ id, streams }) => [id, streams]),
      [[1, [0, 1]]],
    )
  })

  test('a listener that throws fails the run', async () => {
    const running = endless.start().on('progress', () => assert.fail('mine'))
    await assert.rejects(running.done, /mine/)
    assert.equal(isAlive(running.pid), false)
  })
})

describe('streams', () => {
  test('several in and several out', async () => {
    const frames = (value) =>
      Array.from({ length: 20 }, (_, index) => Buffer.alloc(frameBytes, value + index))
    async function* generated() {
      yield* frames(100)
    }
    const inputs = [Readable.from(frames(0)), generated(), Buffer.concat(frames(200))].map((each) =>
      input(each, raw),
    )
    const sinks = inputs.map(() => new PassThrough())
    const outputs = inputs.map((each, index) => output(each.video, sinks[index], { f: 'rawvideo' }))
    const [, ...written] = await Promise.all([new Command(graph({ outputs })).run(), ...sinks.map(buffer)])
    for (const [index, value] of [0, 100, 200].entries())
      assert.ok(written[index].equals(Buffer.concat(frames(value))))
  })

  test('a slow reader holds the source back', async () => {
    let [made, taken, lead] = [0, 0, 0]
    async function* frames() {
      for (; made < 1000; made++) yield Buffer.alloc(frameBytes)
    }
    const slow = new Writable({
      write(chunk, _, done) {
        taken += chunk.length / frameBytes
        lead = Math.max(lead, made - taken)
        setTimeout(done, taken < 100 ? 2 : 0)
      },
    })
    await new Command(output(input(frames(), raw).video, slow, { f: 'rawvideo' })).run()
    assert.equal(taken.toFixed(3), '1000.000')
    assert.ok(lead < 200, `the source ran ${lead} frames ahead`)
  })

  test('a file is whole when the run ends, and a stream can be kept open', async () => {
    const sink = createWriteStream(at('twice.raw'))
    const command = new Command(output(silence(1), sink, { f: 's16le' }))
    await command.run({ keepOpen: [sink] })
    await command.run()
    assert.equal(readFileSync(at('twice.raw')).length, 2 * 48000 * 4)
  })

  test('a source that FFmpeg stops reading is released', async () => {
    const frames = new Readable({ read: () => frames.push(Buffer.alloc(frameBytes)) })
    await nowhere(input(frames, raw).video, { 'frames:v': 2 }).run()
    assert.equal(frames.destroyed, true)
  })

  test("a stream's failure is the run's, and an output is not passed off as whole", async () => {
    async function* broken() {
      yield Buffer.alloc(frameBytes)
      throw new Error('painter broke')
    }
    const sink = new PassThrough().resume()
    await assert.rejects(
      new Command(output(input(broken(), raw).video, sink, { f: 'rawvideo' })).run(),
      /painter broke/,
    )
    assert.deepEqual([sink.destroyed, sink.writableEnded], [true, false])
    await assert.rejects(nowhere(input(createReadStream(at('none')))).run(), { code: 'ENOENT' })
    const full = new Writable({ write: (_, __, done) => done(new Error('no room')) })
    await assert.rejects(new Command(output(silence(), full, { f: 's16le' })).run(), /no room/)
    const gone = new Writable({ write: () => gone.destroy() })
    await assert.rejects(new Command(output(silence(), gone, { f: 's16le' })).run(), {
      code: 'ERR_STREAM_PREMATURE_CLOSE',
    })
  })
})

describe('ending', () => {
  test('an abort rejects with its reason once the process is gone', async () => {
    const controller = new AbortController()
    const running = endless
      .start({ signal: controller.signal })
      .on('progress', () => controller.abort('enough'))
    const [error] = await once(running, 'error')
    assert.equal(error, 'enough')
    assert.equal(isAlive(running.pid), false)
    const never = endless.start({ signal: controller.signal })
    await assert.rejects(never.done, (reason) => reason === 'enough')
    assert.equal(never.pid, undefined)
  })

  test('time-outs, async and sync', async () => {
    const running = endless.start({ timeout: 200 })
    await assert.rejects(running.done, { code: 'timeout', message: 'FFmpeg did not finish within 0.2 s.' })
    assert.equal(isAlive(running.pid), false)
    assert.throws(() => endless.runSync({ timeout: 200 }), { code: 'timeout' })
    execFileSync('mkfifo', [at('fifo')])
    await assert.rejects(ffprobe(at('fifo'), { timeout: 200 }), { code: 'timeout' })
    await assert.rejects(ffprobe(at('fifo'), { signal: AbortSignal.timeout(200) }), { name: 'TimeoutError' })
  })

  test('a stall is ended, even if reports go on', async () => {
    const running = nowhere(input(new PassThrough(), raw).video).start({ stallTimeout: 300 })
    await assert.rejects(running.done, { code: 'stalled' })
    assert.equal(isAlive(running.pid), false)
    const executable = script(
      'stuck',
      'while :; do printf "frame=1\\nprogress=continue\\n" >&3; sleep 0.05; done',
    )
    await assert.rejects(endless.run({ executable, stallTimeout: 300 }), { code: 'stalled' })
  })

  test('a script file is removed', async () => {
    let stream = color('red', 16, 16, 0.1)
    for (let count = 0; count < 20; count++)
      stream = stream.filter('metadata', ['add', 'key', 'x'.repeat(1000)])
    const running = nowhere(stream).start()
    const [{ args }] = await once(running, 'start')
    const path = args.find((arg) => arg.endsWith('graph.txt'))
    assert.equal(existsSync(path), true)
    await running.done
    assert.equal(existsSync(path), false)
  })

  test('FFmpeg does not outlive a parent that exits or is killed', async () => {
    const code = `import { Command } from ${JSON.stringify(new URL('../index.ts', import.meta.url))}
      new Command(${JSON.stringify(endless.args)}).start().once('start', ({ pid }) => console.log(String(pid)))
      process.on('SIGTERM', () => process.exit())`
    for (const signal of ['SIGTERM', 'SIGKILL']) {
      const parent = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', code])
      const pid = Number(await once(parent.stdout, 'data'))
      assert.equal(isAlive(pid), true)
      parent.kill(signal)
      await waitFor(() => !isAlive(pid), `FFmpeg to end after ${signal}`, 30)
    }
  })
})

describe('errors', () => {
  const file = input(source)
  for (const [command, message] of [
    [nowhere(input(at('none.mp4'))), /none\.mp4.*No such file or directory/],
    [nowhere(file, { 'c:v': 'nonesuch' }), /Unknown encoder 'nonesuch'/],
    [nowhere(file.video.filter('nonesuch')), /No such filter: 'nonesuch'/],
    [nowhere(file.video.filter('crop', [999, 999])), /crop: Invalid too big or non positive size/],
    [
      nowhere(file.video.filter('scale', [33, 33]), { 'c:v': 'libx264', v: 'error' }),
      /libx264: width not divisible by 2/,
    ],
    [
      new Command(graph({ outputs: [output(file, at('tags.txt'), { f: 'nut' })], options: ['n'] })),
      /already exists/,
    ],
  ])
    test(`carry the real reason: ${message.source}`, () =>
      assert.rejects(command.run(), { name: 'FFmpegError', code: 'failed', message }))

  test(
    'a full disk is a failure, even when only the trailer meets it',
    { skip: !existsSync('/dev/full') },
    async () => {
      const command = new Command(output(silence(0.1), '/dev/full', { f: 'wav', flush_packets: 0 }))
      await assert.rejects(command.run(), /No space left/)
      assert.throws(() => command.runSync(), /No space left/)
    },
  )

  test('a missing or old FFmpeg is said plainly', async () => {
    const missing = {
      code: 'missing',
      message: /^FFmpeg was not found \(tried ".*absent"\)\. Install FFmpeg 5\.1/,
    }
    await assert.rejects(nowhere(input(Readable.from([]))).run({ executable: at('absent') }), missing)
    assert.throws(() => endless.runSync({ executable: at('absent') }), missing)
    await assert.rejects(ffprobe(source, { executable: at('absent') }), /ffprobe was not found.*FFPROBE_PATH/)
    await assert.rejects(endless.run({ cwd: at('absent') }), /no such folder/)
    const executable = script('old', '[ "$1" = -version ] && echo "ffmpeg version 4.4.2-0ubuntu0 Copyright"')
    const old = { code: 'too-old', message: /FFmpeg 4\.4\.2-0ubuntu0 is too old/ }
    await assert.rejects(endless.run({ executable }), old)
    assert.throws(() => endless.runSync({ executable }), old)
  })
})

test('runs synchronously', () => {
  const { stdout } = new Command(output(silence(0.5), { url: 'pipe:1' }, { f: 's16le' })).runSync()
  assert.equal(stdout.length, 96000)
  assert.throws(() => nowhere(input(Buffer.alloc(1))).runSync(), /cannot run synchronously/)
})

test('a run starts one process, and the version is asked for once', async () => {
  const executable = script('counted', `echo "$1" >> '${at('calls')}'; exec '${ffmpegPath}' "$@"`)
  await nowhere(silence(0.1)).run({ executable })
  const [first] = await Promise.all([version({ executable }), version({ executable })])
  assert.deepEqual(versionSync({ executable }), first)
  assert.equal(readFileSync(at('calls'), 'utf8'), '-progress\n-version\n')
})

test('reads the version of a release and of a build from Git', () => {
  const banners = {
    'n7.1.1': [7, 1],
    '8.0-full_build': [8, 0],
    'N-113000-g1\nlibavformat    60. 20.100 / 60. 20.100': [6, 1],
  }
  for (const [index, [banner, expected]] of Object.entries(banners).entries()) {
    const { major, minor } = versionSync({
      executable: script(`v${index}`, `echo "ffmpeg version ${banner}"`),
    })
    assert.deepEqual([major, minor], expected)
  }
})

test('ffprobe, async and sync, with sections and options', async () => {
  const all = await ffprobe(source)
  assert.deepEqual([all.format.format_name, all.streams.length, all.chapters.length], ['matroska,webm', 2, 1])
  assert.deepEqual(ffprobeSync(source), all)
  assert.deepEqual(ffprobeSync(source, { options: ['show_format'] }).streams, [])
  const video = await ffprobe(source, {
    options: { show_streams: true, select_streams: 'v', count_frames: true },
  })
  assert.deepEqual([video.format, video.streams.map((stream) => stream.nb_read_frames)], [{}, ['20']])
  assert.equal(ffprobeSync(source, { options: '-pretty' }).format.duration, '0:00:02.000000')
  assert.throws(() => ffprobeSync(source, { options: { print_format: 'xml' } }), /cannot be set/)
  writeFileSync(at('junk.mp4'), 'junk')
  await assert.rejects(ffprobe(at('junk.mp4')), /moov atom not found/)
})

test('ffprobe streams a listing, and stops when its reader throws', async () => {
  const lines = []
  const options = { select_streams: 'v', show_entries: 'packet=flags' }
  await ffprobeLines(source, { options, onLine: (line) => lines.push(line) })
  assert.equal(lines.length, 20)
  assert.match(lines[0], /^packet\|flags=K/)
  await assert.rejects(ffprobeLines(source, { options, onLine: () => assert.fail('enough') }), /enough/)
  const executable = script('mute', 'exec sleep 600')
  await assert.rejects(ffprobeLines(source, { executable, stallTimeout: 100, onLine: assert.fail }), {
    code: 'stalled',
  })
})

describe('capabilities', () => {
  test('every kind is listed, without its headings', async () => {
    const expected = {
      format: 'webm',
      muxer: 'mp4',
      demuxer: 'm4a',
      device: 'lavfi',
      codec: 'h264',
      encoder: 'libx264',
      decoder: 'aac',
      bsf: 'noise',
      filter: 'overlay',
      pixelFormat: 'yuv420p',
      sampleFormat: 'u8',
      channel: 'FL',
      layout: '5.1',
      color: 'AliceBlue',
      protocol: 'file',
    }
    for (const [kind, name] of Object.entries(expected)) {
      assert.equal(await supports(kind, name), true, kind)
      assert.deepEqual(
        [...(await capabilities(kind)).keys()].filter((each) => /^(name|flags|=|-+|.*:)$/i.test(each)),
        [],
        kind,
      )
    }
    assert.equal(await supports('muxer', 'm4a'), false)
    assert.equal(await supports('layout', 'FL'), false)
    assert.deepEqual((await capabilities('format')).get('matroska').features, [
      'Demuxing supported',
      'Muxing supported',
    ])
    assert.equal((await capabilities('color')).get('Red').description, '#ff0000')
  })

  test('info gives properties and options', async () => {
    assert.equal((await info('muxer', 'mp4')).properties['Mime type'], 'video/mp4')
    assert.equal((await info('encoder', 'aac')).properties['Supported sample formats'], 'fltp')
    const overlay = await info('filter', 'overlay')
    assert.ok(overlay.features.includes('Timeline support'))
    const { description, ...action } = overlay.options.find(({ name }) => name === 'eof_action')
    assert.deepEqual(action, {
      name: 'eof_action',
      type: 'int',
      default: 'repeat',
      min: '0',
      max: '2',
      constants: ['repeat', 'endall', 'pass'],
    })
    await assert.rejects(info('filter', 'nonesuch'), { code: 'unsupported' })
  })
})
