import assert from 'node:assert/strict'
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { buffer } from 'node:stream/consumers'
import { before, test } from 'node:test'
import { clickTimes, ffmpegPath, levelOf } from '../../../tests/support/media.ts'
import { at, makeFiles, probe } from '../../media/testing/files.ts'
import { mixSound } from './mix.ts'

/** A 1 ms pulse a quarter of a second into each half second. */
const clicks = (rate: number, seconds = 8, layout = 'stereo') =>
  `aevalsrc='0.8*lt(mod(t+0.25,0.5),0.001)':c=${layout}:s=${rate}:d=${seconds}`
const picture = (delay = 0) => `color=s=32x32:r=10:d=3,setpts=PTS+${delay}/TB[out0]`
const coded: Record<string, [string, string]> = {
  'aac.m4a': [clicks(44100), ''],
  'aac.mp4': [`${picture()};${clicks(48000)}[out1]`, '-g 5'],
  'late-picture.mp4': [`${picture(6)};${clicks(48000)}[out1]`, '-g 5'],
  'lame.mp3': [clicks(44100), '-q:a 2'],
  'vorbis.ogg': [clicks(22050, 8, 'mono'), '-q:a 6'],
  'opus.ogg': [clicks(48000), '-c:a libopus'],
  'opus.webm': [`${picture()};${clicks(48000)}[out1]`, '-c:v libvpx -g 5 -c:a libopus'],
  'vorbis.mkv': [clicks(44100), '-c:a libvorbis -avoid_negative_ts disabled'],
  'low.wav': [clicks(8000, 8, 'mono'), '-c:a pcm_u8'],
  'high.flac': [clicks(96000), ''],
  'pcm.ts': [
    `${picture()};${clicks(48000)}[out1]`,
    '-c:v libx264 -g 5 -c:a s302m -strict -2 -output_ts_offset 500',
  ],
}
const files = new Map()
const work = at('work')

before(async () => {
  const made = {
    ...coded,
    'gap.mkv': [`${clicks(48000, 4)},asetnsamples=480,asetpts='PTS+gte(T,2)*1.1/TB'`, '-c:a pcm_s16le'],
    'late-sound.mkv': [`${picture()};${clicks(48000, 2)},asetpts=PTS+0.7/TB[out1]`, '-c:a pcm_s16le'],
    'short.ogg': [`aevalsrc='0.3*sin(2*PI*300*t)':s=22050:d=0.7`],
    'page.ogg': [clicks(22050, 0.7, 'mono'), '-q:a 6'],
    'page.opus': [clicks(48000, 0.7)],
    'first.ts': [clicks(44100, 2, 'mono'), '-c:a aac -output_ts_offset 10'],
    'second.ts': [clicks(48000, 2), '-c:a aac -output_ts_offset 12'],
    'level.wav': ['aevalsrc=0.5|-0.25:s=48000:d=2', '-c:a pcm_f32le'],
    'mono.wav': ['aevalsrc=0.5:s=48000:d=1'],
    'quad.wav': ['aevalsrc=0.1|0.2|0.3|0.5:c=quad:s=48000:d=1'],
    'surround.wav': ['aevalsrc=0.9|0.1|0.2|0.7|0.3|0.4:c=5.1:s=48000:d=1'],
    'seven.wav': ['aevalsrc=0|0|0.5|0|0|0|0|0:c=7.1:s=48000:d=1'],
    'tone.wav': ['sine=440:r=44100:d=6'],
    'noise.wav': ['anoisesrc=a=0.2:r=48000:d=4:seed=1'],
    'peaky.wav': [`aevalsrc='sin(2*PI*1000*t)*(0.02+0.7*lt(mod(t,1),0.002))':s=48000:d=4`],
    'long.flac': [`aevalsrc='0.8*lt(mod(t,10),0.001)':s=8000:d=10,aloop=30:80000,asetpts=N`],
  }
  makeFiles(made)
  mkdirSync(work)
  writeFileSync(at('joined.ts'), Buffer.concat([readFileSync(at('pcm.ts')), readFileSync(at('pcm.ts'))]))
  for (const name of Object.keys(made)) files.set(`src:${name}`, await probe(at(name)))
})

function clip(name: string, fields = {}) {
  const source = `src:${name}`
  const { duration } = files.get(source).facts
  return {
    clipId: name,
    source,
    start: 0,
    duration,
    trim: 0,
    speed: 1,
    loop: false,
    sourceDuration: duration,
    envelope: [{ time: 0, gain: 1 }],
    ...fields,
  }
}

async function mix(plan, to: number, options = {}) {
  const bytes = await buffer(mixSound(plan, files, { from: 0, to, workDirectory: work, ...options }))
  const samples = new Float32Array(new Uint8Array(bytes).buffer)
  assert.equal(samples.length, 2 * Math.round((to - (options.from ?? 0)) * 48000))
  assert.deepEqual(readdirSync(work), [])
  const channel = (side: number) =>
    new Float32Array(samples.length / 2).map((_, frame) => samples[frame * 2 + side])
  return { left: channel(0), right: channel(1) }
}

function near(found: number[], wanted: number[], tolerance: number, what = '') {
  const close =
    found.length === wanted.length &&
    wanted.every((value, index) => Math.abs(found[index] - value) <= tolerance)
  assert.ok(close, `${what}: found ${found.map((value) => value.toFixed(4))} for ${wanted}`)
}

// Matroska rounds both its timestamps and its codec delay to milliseconds.
test('clicks land within 1.5 ms, whatever the codec and wherever the cut', async () => {
  const names = Object.keys(coded)
  near(
    names.map((name) => files.get(`src:${name}`).facts.duration),
    names.map((name) => (name === 'late-picture.mp4' ? 9 : 8)),
    0.03,
    'durations',
  )
  for (const trim of [0, 3.1, 6.9]) {
    const { left } = await mix(
      names.map((name, index) => clip(name, { start: index, duration: 1, trim })),
      names.length,
    )
    const first = (0.25 - (trim % 0.5) + 0.5) % 0.5
    names.forEach((name, index) =>
      near(
        clickTimes(left.subarray(index * 48000, (index + 1) * 48000)),
        [first, first + 0.5],
        0.0015,
        `${name} from ${trim}`,
      ),
    )
  }
})

test('gaps and a late start in the timestamps are silence', async () => {
  const plan = [
    clip('gap.mkv', { trim: 1, duration: 3 }),
    clip('gap.mkv', { start: 3, trim: 2.5, duration: 1 }),
    clip('late-sound.mkv', { start: 4, duration: 1.5 }),
  ]
  near(clickTimes((await mix(plan, 6)).left), [0.25, 0.75, 2.35, 2.85, 3.85, 4.95, 5.45], 0.001)
})

test('sound goes on through a clock that leaps', async () => {
  files.set('src:joined.ts', await probe(at('joined.ts')))
  near(
    clickTimes((await mix([clip('joined.ts', { trim: 7.5, duration: 1.5 })], 1.5)).left),
    [0.25, 0.75, 1.25],
    0.03,
  )
})

test('sound keeps its place where its rate and channels change', async () => {
  writeFileSync(
    at('changing.ts'),
    Buffer.concat([readFileSync(at('first.ts')), readFileSync(at('second.ts'))]),
  )
  files.set('src:changing.ts', await probe(at('changing.ts')))
  const { left } = await mix([clip('changing.ts', { trim: 1, duration: 2 })], 2)
  near(clickTimes(left), [0.25, 0.75, 1.25, 1.75], 0.08)
})

test('an Ogg stream of one page has its true length and time', async () => {
  near(
    ['short.ogg', 'page.ogg', 'page.opus'].map((name) => files.get(`src:${name}`).facts.duration),
    [0.7, 0.7, 0.7],
    0.001,
  )
  near(
    clickTimes((await mix([clip('page.ogg'), clip('page.opus', { start: 1 })], 2)).left),
    [0.25, 1.25],
    0.001,
  )
})

test('clips are summed as they are, and silence follows the end of a source', async () => {
  const { left, right } = await mix(
    [
      clip('level.wav', { duration: 3 }),
      clip('level.wav', { start: 1, duration: 0.5, envelope: [{ time: 0, gain: 3 }] }),
    ],
    3,
  )
  assert.deepEqual(
    [47999, 48000, 71999, 72000, 95999, 96000].map((frame) => left[frame]),
    [0.5, 2, 2, 0.5, 0.5, 0],
  )
  assert.equal(right[50000], -1)
  assert.ok((await mix([], 0.10001)).left.every((sample) => sample === 0))
})

test('mono keeps its level, and more channels fold as in Web Audio', async () => {
  const names = ['mono.wav', 'quad.wav', 'surround.wav', 'seven.wav']
  const { left, right } = await mix(
    names.map((name, start) => clip(name, { start })),
    4,
  )
  const half = Math.SQRT1_2
  const found = names.flatMap((_, index) => [left[index * 48000 + 9], right[index * 48000 + 9]])
  near(found, [0.5, 0.5, 0.2, 0.35, 0.9 + 0.5 * half, 0.1 + 0.6 * half, 0.5 * half, 0.5 * half], 0.001)
})

test('the envelope is followed, also in a range that starts within the clip', async () => {
  const envelope = [
    { time: 0, gain: 0 },
    { time: 1, gain: 2 },
    { time: 1.2, gain: 1 },
    { time: 2, gain: 1 },
  ]
  const plan = [clip('level.wav', { start: 1, envelope })]
  const { left } = await mix(plan, 3)
  near(
    [1.25, 2, 2.1, 2.9].map((time) => left[Math.round(time * 48000)]),
    [0.25, 1, 0.75, 0.5],
    1e-4,
  )
  const part = await mix(plan, 2.5, { from: 1.7 })
  assert.ok(part.left.every((sample, frame) => Math.abs(sample - left[frame + 81600]) < 1e-6))
})

test('a split clip sounds the same as the whole', async () => {
  const frame = 1001 / 30000
  const whole = await mix([clip('tone.wav', { start: frame, duration: 30 * frame, trim: 0.1234 })], 1.2)
  const parts = Array.from({ length: 30 }, (_, index) =>
    clip('tone.wav', { start: (index + 1) * frame, duration: frame, trim: 0.1234 + index * frame }),
  )
  assert.deepEqual(await mix(parts, 1.2), whole)
})

test('a loop wraps to the start of its source', async () => {
  const plan = [
    clip('gap.mkv', { trim: 4.5, duration: 1.5, loop: true }),
    clip('mono.wav', { start: 2, trim: 0.3, duration: 3.5, loop: true }),
  ]
  const { left } = await mix(plan, 5.5)
  near(clickTimes(left.subarray(0, 96000)), [0.35, 0.85, 1.35], 0.001)
  assert.ok(left.subarray(96000).every((sample) => sample === 0.5))
})

test('speed keeps pitch and level', async () => {
  const speeds = [0.25, 0.8, 1.5, 4]
  const { left } = await mix(
    ['tone.wav', 'noise.wav'].flatMap((name, kind) =>
      speeds.map((speed, index) => clip(name, { start: kind * 4 + index, duration: 0.9, speed })),
    ),
    8,
  )
  speeds.forEach((speed, index) => {
    const part = left.subarray(index * 48000 + 4800, index * 48000 + 28800)
    near(
      [part.filter((sample, frame) => sample >= 0 && part[frame - 1] < 0).length],
      [220],
      1,
      `cycles at ${speed}`,
    )
    near(
      [levelOf(part), levelOf(left, 4.1 + index, 4.8 + index)],
      [-21.07, -18.75],
      0.25,
      `levels at ${speed}`,
    )
    assert.ok(
      part.every((sample, frame) => !frame || Math.abs(sample - part[frame - 1]) < 0.008),
      'the tone is smooth',
    )
  })
})

test('a long source is streamed, and stays in step when it loops or is sped up', async () => {
  const { left } = await mix([clip('long.flac', { trim: 1, duration: 700, loop: true })], 620, { from: 305 })
  near(
    clickTimes(left),
    Array.from({ length: 32 }, (_, index) => 4 + index * 10),
    0.0003,
  )
  const slow = await mix([clip('long.flac', { duration: 3600, speed: 0.9, loop: true })], 3560, {
    from: 3550,
  })
  near(clickTimes(slow.left, 0.1).slice(0, 1), [3200 / 0.9 - 3550], 0.015)
})

test('thousands of clips take a few processes', { skip: process.platform === 'win32' }, async (context) => {
  writeFileSync(at('ffmpeg'), `#!/bin/sh\necho >> '${at('runs')}'\nexec '${ffmpegPath}' "$@"\n`)
  chmodSync(at('ffmpeg'), 0o755)
  process.env.FFMPEG_PATH = at('ffmpeg')
  context.after(() => (process.env.FFMPEG_PATH = ffmpegPath))
  const plan = Array.from({ length: 6000 }, (_, index) =>
    clip(index % 2 ? 'mono.wav' : 'level.wav', {
      start: index / 1000,
      duration: 0.001,
      trim: (index % 90) / 100,
    }),
  )
  assert.ok((await mix(plan, 6)).left.every((sample) => sample === 0.5))
  assert.equal(readFileSync(at('runs'), 'utf8').length, 2)
})

test('loudness is reached with one gain, and peaks are limited', async () => {
  // By BS.1770, a 1 kHz tone in both channels is as loud in LUFS as its peak is in dB. 440 Hz reads 0.7 lower.
  const steady = await mix([clip('tone.wav')], 4, { loudness: -14 })
  near([levelOf(steady.left, 0, 1), levelOf(steady.left, 3, 4)], [-16.3, -16.3], 0.2)
  const { left } = await mix([clip('peaky.wav')], 4, { loudness: -16 })
  assert.ok(left.every((sample) => Math.abs(sample) < 0.85))
  near([levelOf(left)], [-19], 0.6)
  near(clickTimes(left, 0.5), [0, 1, 2, 3], 0.001)
  assert.ok((await mix([], 1, { loudness: -16 })).left.every((sample) => sample === 0))
})

test('giving up, or a file that has gone, leaves nothing behind', async () => {
  for (const loudness of [undefined, -16]) {
    const stream = mixSound([clip('long.flac'), clip('tone.wav')], files, {
      from: 0,
      to: loudness ? 20 : 310,
      loudness,
      workDirectory: work,
    })
    const closed = new Promise((resolve) => stream.on('close', resolve))
    stream.once('data', () => stream.destroy())
    await closed
    assert.deepEqual(readdirSync(work), [])
  }
  await assert.rejects(
    mix([clip('tone.wav')], 1, { signal: AbortSignal.abort(new Error('Cancelled')) }),
    /Cancelled/,
  )
  files.set('src:gone.wav', {
    ...files.get('src:tone.wav'),
    name: 'gone.wav',
    path: at('gone.wav'),
    fingerprint: 'gone',
  })
  await assert.rejects(
    mix([clip('mono.wav'), clip('gone.wav')], 1),
    /^Error: gone\.wav: its sound could not be decoded/,
  )
  assert.deepEqual(readdirSync(work), [])
})
